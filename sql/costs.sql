-- An index changes no plan or cost of a statement that does not search its column, and leaves
-- equality to a btree.
CREATE SCHEMA costs;
SET search_path = costs, public;
\pset tuples_only on
CREATE FUNCTION plan_of(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan text;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || statement INTO plan;
    RETURN plan;
END $$;
CREATE FUNCTION indexes_in(statement text) RETURNS jsonb LANGUAGE sql
    RETURN jsonb_path_query_array(plan_of(statement)::jsonb, 'strict $.**."Index Name"', silent => true);

CREATE TABLE docs (id int PRIMARY KEY, author int, live bool, body text) WITH (autovacuum_enabled = off);
INSERT INTO docs SELECT i, i % 50, i % 7 > 1, repeat('lorem ipsum ' || i || ' ', 150) FROM generate_series(1, 600) i;
CREATE INDEX ON docs (author);
VACUUM ANALYZE docs;
CREATE TABLE statements AS SELECT unnest(ARRAY[
    'SELECT count(*) FROM docs', 'SELECT count(*) FROM docs WHERE live', 'SELECT id FROM docs LIMIT 1',
    'SELECT sum(id) FROM docs WHERE live AND author = 3', 'SELECT id FROM docs WHERE live OR author = 3',
    'SELECT body FROM docs WHERE live ORDER BY id DESC LIMIT 5', 'SELECT body FROM docs WHERE body IS NOT NULL',
    'SELECT count(*) FROM docs a JOIN docs b ON b.id = a.author WHERE a.live AND b.live']) AS statement;
CREATE TABLE plans AS SELECT statement, plan_of(statement) AS plan FROM statements;
SET enable_seqscan = off;
CREATE TABLE forced_plans AS SELECT statement, plan_of(statement) AS plan FROM statements;
RESET enable_seqscan;
\set ECHO none
SELECT format('CREATE INDEX ON docs USING %s (body) %s', method, predicate)
FROM unnest('{csi,sieve,fuse,suffix_tree}'::text[]) method, unnest('{"",WHERE live}'::text[]) predicate \gexec
\set ECHO all
SELECT count(*) FILTER (WHERE plan = plan_of(statement)), count(*) FROM plans;
SET enable_seqscan = off;
SELECT count(*) FILTER (WHERE plan = plan_of(statement)), count(*) FROM forced_plans;
RESET enable_seqscan;

-- A search of the column leaves the other paths' costs alone, and a lookup by key in place.
SET enable_indexscan = off;
SET enable_bitmapscan = off;
SELECT plan_of($$SELECT id FROM docs WHERE body LIKE '%ipsum 7 %'$$) AS with_indexes \gset
CREATE TABLE bare WITH (autovacuum_enabled = off) AS TABLE docs;
ANALYZE bare;
SELECT :'with_indexes'::jsonb #> '{0,Plan,Total Cost}'
    = plan_of($$SELECT id FROM bare WHERE body LIKE '%ipsum 7 %'$$)::jsonb #> '{0,Plan,Total Cost}';
RESET enable_indexscan;
RESET enable_bitmapscan;
SELECT indexes_in($$SELECT id FROM docs WHERE id = 7 AND body LIKE '%ipsum 7 %' AND body @@@ '7'$$);

-- A few huge values take one page of the table, and are still searched by the index.
CREATE TABLE books AS SELECT i AS id, repeat(md5(i::text) || ' ', 20000) AS body FROM generate_series(1, 3) i;
CREATE INDEX books_body ON books USING csi (body);
ANALYZE books;
SELECT indexes_in($$SELECT id FROM books WHERE body LIKE '%c4ca42%'$$);

-- Equality, at any size, however it is spelled, and on a btree's later column.
CREATE TABLE users (email varchar PRIMARY KEY, tenant int, name text, UNIQUE (tenant, name))
    WITH (autovacuum_enabled = off);
\set ECHO none
SELECT format('CREATE INDEX by_%s_%s ON users USING %1$s (%2$s)', method, name)
FROM unnest('{csi,fuse,suffix_tree}'::text[]) method, unnest('{email,name}'::text[]) name \gexec
\set ECHO all
CREATE FUNCTION displaced_at(size int) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    TRUNCATE users;
    INSERT INTO users SELECT 'user' || i || '@example.com', i % 3, 'name' || i FROM generate_series(1, size) i;
    REINDEX TABLE users;
    ANALYZE users;
    RETURN count(*) FROM unnest(ARRAY[
        $q$WHERE email = 'user1a'$q$, $q$WHERE 'user1a' = email LIMIT 1$q$, $q$WHERE email IN ('a', 'b', 'c')$q$,
        $q$WHERE email = 'a' OR email = 'b'$q$, $q$WHERE email = 'user1a' AND email LIKE '%user%'$q$,
        $q$WHERE tenant = 1 AND name = 'name1'$q$, $q$WHERE 1 = tenant AND name IN ('name1', 'name4')$q$,
        $q$JOIN (VALUES ('a'), ('b')) v (e) ON email = e$q$]) rest
    WHERE indexes_in('SELECT email FROM users ' || rest)::text ~ 'by_';
END $$;
SELECT size, displaced_at(size) FROM unnest('{10,300,2000,20000}'::int[]) size;
SELECT indexes_in($$SELECT email FROM users WHERE name = 'name1'$$)::text ~ 'by_' AS without_a_btree;

-- An argument that reads the index is estimated once, however many partitions there are.
CREATE TABLE parted (id int, body text) PARTITION BY HASH (id);
\set ECHO none
SELECT format('CREATE TABLE parted_%s PARTITION OF parted FOR VALUES WITH (MODULUS 5, REMAINDER %1$s)', i)
FROM generate_series(0, 4) i \gexec
\set ECHO all
INSERT INTO parted SELECT i, 'mario ' || i FROM generate_series(1, 500) i;
CREATE INDEX words ON parted USING sieve (body);
ANALYZE parted;
SET track_functions = 'all';
BEGIN;
SELECT plan_of($$SELECT id FROM parted WHERE body @@@ sieve_cascade('words', 'mraio')
    ORDER BY body <=> sieve_cascade('words', 'mraio') LIMIT 10$$) IS NOT NULL;
SELECT calls FROM pg_stat_xact_user_functions WHERE funcname = 'sieve_cascade';

-- Further calls read no page, until the rows that the statement can see have changed.
CREATE VIEW pages_read AS SELECT sum(pg_stat_get_xact_blocks_fetched(relid)) FROM pg_partition_tree('words');
SELECT sieve_cascade('words', 'luigi'), (TABLE pages_read) AS before \gset
SELECT count(sieve_cascade('words', 'luigi' || left('x', id - id))) FROM generate_series(1, 50) id;
SELECT sum = :before FROM pages_read;
SAVEPOINT before_luigi;
INSERT INTO parted VALUES (0, 'luigi');
SELECT sieve_cascade('words', 'luigi');
ROLLBACK TO before_luigi;
SELECT sieve_cascade('words', 'luigi');
COMMIT;

SET client_min_messages = warning;
DROP SCHEMA costs CASCADE;
