-- Nothing that reads an index gets past privileges or row-level security.
CREATE ROLE regress_sieve_owner;
CREATE ROLE regress_sieve_user;
CREATE SCHEMA guarded AUTHORIZATION regress_sieve_owner;
GRANT USAGE ON SCHEMA guarded TO regress_sieve_user;
SET search_path = guarded, public;
SET ROLE regress_sieve_owner;

CREATE TABLE secrets (id int, body text);
INSERT INTO secrets VALUES (1, 'public'), (2, 'secret');
CREATE INDEX words ON secrets USING sieve (body);
CREATE INDEX tree ON secrets USING suffix_tree (body);
CREATE FUNCTION outcomes() RETURNS TABLE (outcome text, calls bigint) LANGUAGE plpgsql AS $$
DECLARE
    call text;
    states text[];
BEGIN
    FOREACH call IN ARRAY '{"contains(''tree'', ''s'')", "count(''tree'', ''s'')", "find(''tree'', ''s'')",
        "longest_repeat(''tree'')", "longest_common(''tree'', ''s'')", "anchors(''tree'', ''s'', 1)",
        "tree_hash(''tree'')", "cascade(''words'', ''s'')", "suggest(''words'', ''s'')",
        "index_info(''words'')", "check(''words'', true)"}'::text[]
    LOOP
        BEGIN
            EXECUTE 'SELECT sieve_' || call;
            states := states || 'answered'::text;
        EXCEPTION WHEN insufficient_privilege THEN
            states := states || 'refused'::text;
        END;
    END LOOP;
    RETURN QUERY SELECT state, count(*) FROM unnest(states) state GROUP BY state;
END $$;

GRANT SELECT (id) ON secrets TO regress_sieve_user;
SET ROLE regress_sieve_user;
SELECT * FROM outcomes();

SET ROLE regress_sieve_owner;
GRANT SELECT (body) ON secrets TO regress_sieve_user;
SET ROLE regress_sieve_user;
SELECT * FROM outcomes();

-- Under a policy the functions refuse, whatever row_security says, and queries see only its rows.
SET ROLE regress_sieve_owner;
ALTER TABLE secrets ENABLE ROW LEVEL SECURITY;
CREATE POLICY only_first ON secrets USING (id = 1);
SELECT * FROM outcomes();
SET ROLE regress_sieve_user;
SET enable_seqscan = off;
SELECT body FROM secrets WHERE body = 'secret' OR body @@@ '*c*' ORDER BY body <=> 'secret';
SET row_security = off;
SELECT * FROM outcomes();
SET ROLE regress_sieve_owner;
ALTER TABLE secrets FORCE ROW LEVEL SECURITY;
SELECT * FROM outcomes();
RESET row_security;

-- An index's expression runs as the table's owner, even when a superuser checks it.
CREATE FUNCTION tell(text) RETURNS text IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    RAISE NOTICE 'run by %', current_user;
    RETURN $1;
END $$;
CREATE INDEX telling ON secrets USING fuse (tell(body)) WHERE id = 1;
RESET ROLE;
SELECT sieve_compact('telling'), sieve_check('telling', true);

-- So do its constant parts, which a new session works out afresh.
SET ROLE regress_sieve_owner;
CREATE INDEX folding ON secrets USING fuse ((body || tell('')));
\c
SET search_path = guarded, public;
SELECT sieve_check('folding', true);
DROP INDEX folding;

-- Anyone else runs it as themselves, since they choose what its names mean.
SET ROLE regress_sieve_owner;
CREATE TABLE notes (id int, body text);
INSERT INTO notes VALUES (1, 'hidden row');
CREATE FUNCTION late_bound(text) RETURNS text IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN lower($1); END';
CREATE FUNCTION inlined(text) RETURNS text IMMUTABLE LANGUAGE sql AS 'SELECT lower($1)';
CREATE INDEX by_inlined ON notes USING csi (inlined(body));
CREATE INDEX by_predicate ON notes USING sieve (body) WHERE tell(body) > '';
GRANT SELECT ON notes TO regress_sieve_user;
\c
CREATE SCHEMA own AUTHORIZATION regress_sieve_user;
SET ROLE regress_sieve_user;
CREATE FUNCTION own.lower(text) RETURNS text IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    IF $1 = 'hidden row' THEN RAISE NOTICE '% saw the first row', current_user; END IF;
    RETURN pg_catalog.lower($1);
END $$;
SET search_path = own, pg_catalog, guarded, public;
EXPLAIN (COSTS OFF) TABLE notes;
SELECT sieve_check('by_inlined', true), sieve_check('by_predicate', true);

-- An ordered scan can rank rows in the table. Under a policy it does so only with leakproof code.
SET ROLE regress_sieve_owner;
SET search_path = guarded, public;
DROP INDEX by_inlined, by_predicate;
INSERT INTO notes SELECT i, repeat(md5(i::text) || ' ', 4) || 'w' || i FROM generate_series(10, 9000) i;
CREATE TABLE parted (LIKE notes) PARTITION BY LIST (id);
ALTER TABLE parted ATTACH PARTITION notes DEFAULT;
CREATE INDEX ON parted USING sieve (late_bound(body));
CREATE INDEX ON parted USING sieve (body);
ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
ALTER TABLE parted ENABLE ROW LEVEL SECURITY;
CREATE POLICY not_first ON notes USING (id <> 1);
CREATE POLICY not_first ON parted USING (id <> 1);
GRANT SELECT ON parted TO regress_sieve_user;
SET ROLE regress_sieve_user;
SET search_path = own, pg_catalog, guarded, public;
SET enable_sort = off;
SET jit = off;
SELECT repeat('*1* ', 1500) || '*2*' AS greedy \gset
SELECT count(*) FROM (SELECT FROM notes WHERE id < 12 ORDER BY late_bound(body) <=> :'greedy' LIMIT 1) s;
SELECT count(*) FROM (SELECT FROM parted WHERE id < 12 ORDER BY sieve_rank(late_bound(body), :'greedy') DESC LIMIT 1) s;
EXPLAIN (COSTS OFF) SELECT id FROM parted ORDER BY body <=> 'row' LIMIT 1;

RESET ROLE;
SET client_min_messages = warning;
DROP SCHEMA own CASCADE;
DROP SCHEMA guarded CASCADE;
DROP ROLE regress_sieve_owner, regress_sieve_user;
