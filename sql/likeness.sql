-- sieve_trgm: a sieve index serves pg_trgm's operators and orders.
CREATE SCHEMA likeness;
SET search_path = likeness, public;
SET client_min_messages = warning;
CREATE EXTENSION sieve_trgm CASCADE;
SELECT amvalidate(oid) FROM pg_opclass WHERE opcname = 'sieve_trgm_ops';

CREATE TABLE people (id serial, tenant int, name varchar(80));
INSERT INTO people (tenant, name) SELECT i % 4, md5(i::text) FROM generate_series(1, 3000) i;
INSERT INTO people (tenant, name) VALUES (7, 'John Smith'), (7, 'Joan Smithson'), (8, 'Jon Smith'), (7, ''), (7, '?!'), (7, NULL);
CREATE INDEX people_names ON people USING sieve (name sieve_trgm_ops, tenant);
INSERT INTO people (tenant, name) VALUES (7, 'Smith, Jonathan');
VACUUM ANALYZE people;
INSERT INTO people (tenant, name) VALUES (7, 'Jon Smythe'), (7, NULL);

SELECT name, name <-> 'Jon Smiht' AS distance FROM people WHERE tenant = 7 ORDER BY 2, 1 LIMIT 8;
SELECT name, word_similarity('smith', name) FROM people WHERE 'smith' <% name ORDER BY 2 DESC, 1;
SELECT name FROM people WHERE 'smithso' <<% name;

-- Whether the index searches, and orders. The column has to be the text in which words are sought.
CREATE FUNCTION scan_of(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || statement INTO plan;
    RETURN concat_ws(', ', plan @? '$.**."Index Cond"', plan @? '$.**."Order By"');
END $$;
SELECT ending, scan_of('SELECT id FROM people ' || ending) AS "searches, orders" FROM unnest(ARRAY[
    $$WHERE name % 'jon'$$, $$WHERE 'jon' % name$$, $$WHERE 'jon' <% name$$, $$WHERE name %>> 'jon'$$, $$WHERE name <% 'jon'$$,
    $$ORDER BY 'jon' <-> name LIMIT 3$$, $$WHERE 'jon' <% name AND tenant = 1 ORDER BY 'jon' <<-> name LIMIT 1$$,
    $$ORDER BY 'jon' <<<-> name LIMIT 3$$, $$ORDER BY name <<-> 'jon' LIMIT 3$$, $$ORDER BY name <-> 'jon' DESC LIMIT 3$$,
    $$ORDER BY similarity('jon', name) DESC LIMIT 3$$, $$ORDER BY similarity(name, 'jon') LIMIT 3$$,
    $$ORDER BY word_similarity('jon', name) DESC NULLS LAST LIMIT 3$$, $$ORDER BY word_similarity(name, 'jon') DESC LIMIT 3$$,
    $$WHERE name @@@ 'jon'$$]) ending;

-- A threshold counts to its last digit. At 0 every string is alike, even one with no trigram.
SET enable_seqscan = off;
SELECT similarity('John Smith', 'Jon Smith')::float8 AS exact \gset
SELECT set_config('pg_trgm.similarity_threshold', :'exact', false) IS NOT NULL AS at_it, (SELECT count(*) FROM people WHERE name % 'Jon Smith');
SELECT set_config('pg_trgm.similarity_threshold', (:exact + 1e-12)::text, false) IS NOT NULL AS above_it, (SELECT count(*) FROM people WHERE name % 'Jon Smith');
SET pg_trgm.similarity_threshold = 0;
SELECT count(*) FROM people WHERE name % '' AND tenant = 7;
RESET pg_trgm.similarity_threshold;
SELECT count(*) FROM people WHERE name % '?!';
RESET enable_seqscan;

-- Two tables are joined by likeness, over partitions that were built in parallel.
CREATE TABLE parted (LIKE people) PARTITION BY HASH (id);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0) WITH (parallel_workers = 2);
CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1) WITH (parallel_workers = 2);
INSERT INTO parted TABLE people;
SET maintenance_work_mem = '256MB';
CREATE INDEX ON parted USING sieve (lower(name) sieve_trgm_ops);
ANALYZE parted;
CREATE VIEW matches AS SELECT typed, best.name FROM unnest(ARRAY['jon smyth', 'smithson joan', NULL]) typed,
    LATERAL (SELECT name FROM parted WHERE typed <% lower(name) ORDER BY typed <<-> lower(name) LIMIT 1) best;
SELECT scan_of('TABLE matches'), * FROM matches;
SELECT count(*) FROM people a JOIN parted b ON a.name % lower(b.name) WHERE a.tenant = 8;
SELECT sieve_check('parted', true), sieve_check('people', true), sieve_index_info('people')->'kind' AS kind;

-- A scan that measures rows in the table computes no filter, which the reader may be unable to.
CREATE ROLE regress_likeness;
GRANT USAGE ON SCHEMA likeness TO regress_likeness;
CREATE FUNCTION shelf(int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN $1 % 10; END';
REVOKE EXECUTE ON FUNCTION shelf FROM PUBLIC;
CREATE TABLE shelved AS SELECT id, 'Ann ' || md5(id::text) AS name FROM generate_series(1, 3000) id;
CREATE INDEX ON shelved USING sieve (shelf(id), upper(name) sieve_trgm_ops, shelf(-id));
ANALYZE shelved;
GRANT SELECT ON shelved TO regress_likeness;
CREATE VIEW nearest WITH (security_invoker) AS SELECT id FROM shelved ORDER BY left(md5('77'), 9) <<-> upper(name) LIMIT 1;
GRANT SELECT ON nearest TO regress_likeness;
SET ROLE regress_likeness;
SELECT scan_of('TABLE nearest'), * FROM nearest;
RESET ROLE;

-- A policy hides rows from an ordered scan.
GRANT SELECT ON people TO regress_likeness;
ALTER TABLE people ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON people USING (tenant = 8);
SET ROLE regress_likeness;
SELECT name FROM people ORDER BY 'John Smith' <<-> name LIMIT 3;
RESET ROLE;

-- It has no words, so the functions that need them take the table's other index.
SELECT sieve_search('people', 'jon');
SELECT sieve_suggest('people_names', 'jon');
CREATE INDEX ON people USING sieve (name);
SELECT word FROM sieve_suggest('people', 'smy');
CREATE INDEX ON people USING sieve (lower(name), name sieve_trgm_ops);

DROP SCHEMA likeness CASCADE;
DROP ROLE regress_likeness;
