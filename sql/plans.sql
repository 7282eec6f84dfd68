-- Arrays, joins, generic plans and ORDER BY sieve_rank() use the indexes, with no setting to force them.
CREATE TABLE posts (id int, body text) WITH (autovacuum_enabled = off);
INSERT INTO posts SELECT i, repeat(md5(i::text) || ' ', 4) || 'w' || i FROM generate_series(10, 9000) i;
INSERT INTO posts VALUES (1, 'Mario'), (2, 'mario and luigi'), (3, 'then, at long last, Mario'), (4, NULL);
CREATE INDEX posts_csi ON posts USING csi (body);
INSERT INTO posts VALUES (5, 'pending Luigi'), (6, NULL);
CREATE TABLE wanted (word text);
INSERT INTO wanted VALUES ('mario'), ('luigi'), (NULL);
VACUUM ANALYZE posts, wanted;
\pset tuples_only on

\set any 'SELECT id FROM posts WHERE body ILIKE ANY (''{%mario%,%LUIGI%,NULL}'')'
EXPLAIN (COSTS OFF) :any;
SELECT ARRAY(:any ORDER BY id), ARRAY(:any AND body LIKE ANY ('{M%,%i}') AND body @@@ '-pending' ORDER BY id);
SELECT count(*) FROM posts WHERE body LIKE ANY ('{}');
SELECT count(*) FROM posts WHERE body = ANY (ARRAY(SELECT body FROM posts WHERE id <= 2000));

-- An element that can raise an error leaves the whole array to the executor.
SET enable_seqscan = off;
SELECT id FROM posts WHERE body LIKE ANY ((SELECT ARRAY['Mario', 'zz\'])::text[]);
SELECT id FROM posts WHERE body LIKE ANY ((SELECT ARRAY['Mario', 'then\'])::text[]);
RESET enable_seqscan;

\set join 'SELECT word, id FROM wanted JOIN posts ON body ILIKE ''%'' || word || ''%'''
EXPLAIN (COSTS OFF) :join;
:join ORDER BY 1, 2;

SET plan_cache_mode = force_generic_plan;
PREPARE contains (text, text[]) AS SELECT id FROM posts WHERE body LIKE $1 OR body ~ ANY ($2);
EXPLAIN (COSTS OFF) EXECUTE contains('%Luigi', '{^M}');
EXECUTE contains('%Luigi', '{^M}');

DROP INDEX posts_csi;
CREATE INDEX posts_sieve ON posts USING sieve (body);
INSERT INTO posts VALUES (7, NULL);
EXPLAIN (COSTS OFF) SELECT word, id FROM wanted JOIN posts ON body @@@ word;
PREPARE best (text) AS
    SELECT id FROM posts WHERE body @@@ $1 ORDER BY sieve_rank(body, $1) DESC LIMIT 2;
EXPLAIN (COSTS OFF) EXECUTE best('mario');
EXECUTE best('mario');

-- The first statement of a session, which has not loaded the library yet.
\c
EXPLAIN (COSTS OFF) SELECT id, sieve_rank(body, current_user::text) AS rank FROM posts
    ORDER BY rank DESC NULLS LAST LIMIT 3;

-- DESC puts NULLs first.
\set best 'SELECT id, body FROM posts ORDER BY sieve_rank(body, ''mario'') DESC, id LIMIT 6'
EXPLAIN (COSTS OFF) :best;
:best;
SELECT NULL::text <<=> 'a', 'a'::text <<=> NULL, ('a'::text <<=> 'a') = ('a'::text <=> 'a');

-- Ties are broken above the scan. The wrong direction, or a query that depends on the row, is sorted.
EXPLAIN (COSTS OFF) SELECT id FROM posts ORDER BY body <=> 'mario', id LIMIT 3;
EXPLAIN (COSTS OFF) SELECT id FROM posts ORDER BY sieve_rank(body, 'mario'), id LIMIT 3;
EXPLAIN (COSTS OFF) SELECT id FROM posts ORDER BY body <=> 'mario' DESC LIMIT 3;
EXPLAIN (COSTS OFF) SELECT id FROM posts ORDER BY sieve_rank(body, body) DESC LIMIT 3;
SELECT id FROM posts WHERE id < 4 ORDER BY sieve_rank(body, unnest('{kart,luigi}'::sieve_query[])) DESC LIMIT 1;
SELECT id FROM posts ORDER BY body <=> unnest('{kart,last}'::sieve_query[]) LIMIT 1;
SET enable_sort = off;
SELECT id FROM posts ORDER BY body <=> ('w' || count(*) OVER ()) LIMIT 1;
SELECT id FROM posts ORDER BY sieve_rank(body, 'w' || max(1) OVER () || '0') DESC NULLS LAST LIMIT 1;
SELECT id FROM posts ORDER BY body <=> unnest('{kart,last}'::sieve_query[]) LIMIT 1;
RESET enable_sort;
EXPLAIN (COSTS OFF) SELECT id FROM posts WHERE body @@@ ANY ('{mario,luigi}') ORDER BY body <<=> 'mario' LIMIT 3;
CREATE FUNCTION other_rank(text, sieve_query) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
EXPLAIN (COSTS OFF) SELECT id FROM posts ORDER BY other_rank(body, 'mario') DESC LIMIT 3;

-- Partitions, expressions and partial indexes.
CREATE TABLE parted (LIKE posts) PARTITION BY HASH (id);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parted TABLE posts;
CREATE INDEX ON parted USING sieve (sieve_part('title', body)) WHERE id > 1;
ANALYZE parted;
\set order 'ORDER BY sieve_rank(sieve_part(''title'', body), ''mario'') DESC NULLS LAST LIMIT 2'
EXPLAIN (COSTS OFF) SELECT id FROM parted WHERE id > 1 :order;
SELECT ARRAY(SELECT id FROM parted WHERE id > 1 :order), ARRAY(SELECT id FROM parted :order);

-- Where postings outgrow memory the rows are ranked in the table, and keep their ctids.
SELECT repeat('*1* ', 1500) || '*2*' AS greedy \gset
SET work_mem = '64kB';
SET enable_indexscan = off;
SELECT ARRAY(SELECT sieve_rank(body, :'greedy') FROM posts WHERE id < 40 ORDER BY 1 DESC LIMIT 9) AS sorted \gset
RESET enable_indexscan;
SET enable_sort = off;
SELECT ARRAY(SELECT sieve_rank(body, :'greedy') FROM posts WHERE id < 40 ORDER BY 1 DESC LIMIT 9) = :'sorted';
SELECT count(*) FROM (SELECT ctid, id FROM posts WHERE id < 40 ORDER BY body <=> :'greedy' LIMIT 9) best
    WHERE best.ctid = (SELECT ctid FROM posts WHERE id = best.id);

DROP TABLE posts, wanted, parted;
DROP FUNCTION other_rank;
