-- Every kind of index stays right through whatever rewrites it or its table.
CREATE SCHEMA life_cycle;
SET search_path = life_cycle, public;
SET client_min_messages = warning;
\set ECHO none
\i test/lib/differential.sql
\set ECHO all
\pset tuples_only on
CREATE FUNCTION survives(statement text) RETURNS boolean LANGUAGE sql
    RETURN (SELECT compare_subjects(10) FROM for_each_subject(statement) a, add_rows(80) b);
SELECT setseed(0.75), create_subjects(150);

SELECT survives('ALTER TABLE %I SET UNLOGGED');
SELECT survives('ALTER TABLE %I SET LOGGED');
SELECT survives('TRUNCATE %I');
SELECT survives('ALTER INDEX %2$I SET (pending_limit = 8)');
SELECT survives('CREATE INDEX %1$s_id ON %1$I (id); CLUSTER %1$I USING %1$s_id');
SELECT survives('ALTER TABLE %I ALTER body TYPE varchar');
SELECT survives('ALTER TABLE %I ALTER body TYPE text COLLATE "POSIX" USING reverse(body)');
SELECT survives('ALTER INDEX IF EXISTS csi_index SET (anchor_length = 3, gaps = ''none'')');
\set ECHO none
SELECT 'VACUUM FULL ' || name FROM subjects \gexec
SELECT 'REINDEX INDEX CONCURRENTLY ' || name || '_index' FROM subjects \gexec
\set ECHO all
SELECT survives('ANALYZE %I');

-- A rollback takes the table back to its old files.
BEGIN;
SELECT survives('TRUNCATE %I');
ROLLBACK;
SELECT survives('');

-- Temporary tables, partial and expression indexes, and partitions that come and go.
CREATE TEMP TABLE parted (id int, body text) PARTITION BY RANGE (id);
CREATE TEMP TABLE low PARTITION OF parted FOR VALUES FROM (0) TO (100) ON COMMIT DELETE ROWS;
CREATE TEMP TABLE high (id int, body text);
INSERT INTO high SELECT i, 'Mario ' || i FROM generate_series(100, 4000) i;
CREATE FUNCTION found_with(method text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    condition text := CASE method WHEN 'sieve' THEN '@@@ ''mario''' ELSE 'LIKE ''mario%''' END;
    counts text;
BEGIN
    EXECUTE format('CREATE INDEX some_rows ON parted USING %s (lower(body)) WHERE id %% 2 = 0', method);
    INSERT INTO parted VALUES (1, 'Mario'), (2, 'Mario');
    ALTER TABLE parted ATTACH PARTITION high FOR VALUES FROM (100) TO (MAXVALUE);
    PERFORM sieve_compact('some_rows'), sieve_check('some_rows', true);
    counts := result_by('indexscan', 'SELECT count(*) FROM parted WHERE id % 2 = 0 AND lower(body) ' || condition);
    ALTER TABLE parted DETACH PARTITION high;
    counts := counts || ' ' || (sieve_index_info('some_rows')->>'live_rows');
    DROP INDEX some_rows;
    RETURN counts;
END $$;
SELECT found_with('csi');
SELECT found_with('sieve');
SELECT found_with('fuse');
SELECT found_with('suffix_tree');

DROP SCHEMA life_cycle CASCADE;
