-- Parallel builds give sound indexes, and a build reports its progress.
CREATE SCHEMA parallel_build;
SET search_path = parallel_build, public;
\set ECHO none
\i test/lib/differential.sql
\set ECHO all
\pset tuples_only on
SELECT setseed(0.5), create_subjects(1500), churn(200);
SELECT for_each_subject('ALTER TABLE %I SET (parallel_workers = 3)');
ALTER FUNCTION as_document PARALLEL SAFE;
SET max_parallel_maintenance_workers = 3;

-- With this little memory, a suffix_tree worker publishes several segments.
SET maintenance_work_mem = '4MB';
SELECT for_each_subject('REINDEX INDEX %2$I'), compare_subjects(20);
SET parallel_leader_participation = off;
REINDEX SCHEMA CONCURRENTLY parallel_build;
SELECT compare_subjects(20);

-- The workers do the work, if there are any to be had and the expression allows it.
CREATE FUNCTION leader_only(body text, leader int) RETURNS text IMMUTABLE PARALLEL SAFE LANGUAGE plpgsql AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM pg_stat_get_activity(NULL) WHERE leader_pid = leader AND pid <> leader) THEN
        RETURN body;
    END IF;
    RAISE 'there are workers';
END $$;
\set VERBOSITY terse
SELECT pg_backend_pid() AS leader \gset
SET max_parallel_workers = 0;
CREATE INDEX ON csi USING csi (leader_only(body, :leader));
RESET max_parallel_workers;
CREATE INDEX ON csi USING csi (leader_only(body, :leader));
ALTER FUNCTION leader_only PARALLEL UNSAFE;
CREATE INDEX ON fuse USING fuse (leader_only(body, :leader));
\set VERBOSITY default

-- A HOT chain that a worker finds broken keeps older snapshots off the index.
BEGIN;
CREATE TABLE chained WITH (parallel_workers = 1, fillfactor = 50) AS SELECT 'old' AS body FROM generate_series(1, 999);
UPDATE chained SET body = 'new';
CREATE INDEX chained_body ON chained USING csi (body);
SELECT indcheckxmin, reltuples FROM pg_index JOIN pg_class ON oid = indexrelid WHERE relname = 'chained_body';
COMMIT;

CREATE FUNCTION reporting(id int) RETURNS text IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    IF id = 200 THEN
        PERFORM pg_stat_clear_snapshot();
        RAISE NOTICE '%', (SELECT (phase, tuples_done, tuples_total, blocks_total) FROM pg_stat_progress_create_index
                           WHERE pid = pg_backend_pid());
    END IF;
    RETURN id;
END $$;
CREATE TABLE counted AS SELECT generate_series(1, 300) AS id;
ANALYZE counted;
CREATE INDEX ON counted USING sieve (reporting(id));

SET client_min_messages = warning;
DROP SCHEMA parallel_build CASCADE;
