-- csi: operators, plans, options and the kinds of table and index that it can be on.
CREATE TABLE posts (id int, body text) WITH (autovacuum_enabled = off);
INSERT INTO posts VALUES (1, 'Super Mario Kart'), (2, '100% of a_b\c'), (3, ''), (4, NULL),
    (5, '東京都の地図'), (6, 'Café, s''il vous plaît'), (7, 'mario');
INSERT INTO posts SELECT i, 'filler ' || md5(i::text) FROM generate_series(100, 10000) i;
CREATE INDEX posts_body ON posts USING csi (body);
VACUUM ANALYZE posts;

-- With default settings, the planner takes the index wherever it is faster.
EXPLAIN (COSTS OFF) SELECT id FROM posts WHERE body @@@ 'mario' LIMIT 10;
EXPLAIN (COSTS OFF) SELECT count(*) FROM posts WHERE body ILIKE '%e%';
EXPLAIN (COSTS OFF) SELECT id FROM posts WHERE body LIKE '%東%';
EXPLAIN (COSTS OFF) SELECT id FROM posts WHERE body LIKE '%';
EXPLAIN (COSTS OFF) SELECT id FROM posts WHERE body @@@ '-mario';

CREATE FUNCTION pg_temp.explain(options text, condition text) RETURNS json LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE format('EXPLAIN (%s, FORMAT JSON) SELECT FROM posts WHERE %s', options, condition) INTO plan;
    RETURN plan->0->'Plan';
END $$;
SELECT (pg_temp.explain('COSTS', $$body @@@ 'filler'$$)->>'Plan Rows')::int > 9000 AS common,
       (pg_temp.explain('COSTS', $$body @@@ 'luigi'$$)->>'Plan Rows')::int < 100 AS rare;

SET enable_seqscan = off;
CREATE FUNCTION pg_temp.ids(condition text) RETURNS int[] LANGUAGE plpgsql AS $$
DECLARE
    ids int[];
BEGIN
    EXECUTE 'SELECT array_agg(id ORDER BY id) FROM posts WHERE id < 100 AND body ' || condition INTO ids;
    RETURN ids;
END $$;
SELECT condition, pg_temp.ids(condition) FROM (VALUES
    ($$@@@ 'mario'$$), ($$@@@ 'cafe OR 東京'$$), ($$@@@ '-mario'$$), ($$@@@ 'mraio~'$$), ($$@@@ ''$$),
    ($$LIKE '%Mario%'$$), ($$ILIKE '%mario'$$), ($$LIKE '%'$$), ($$LIKE ''$$), ($$LIKE '_____'$$),
    ($$LIKE '%\%%'$$), ($$LIKE '%a\_b\\c'$$), ($$LIKE '%0!% %' ESCAPE '!'$$), ($$LIKE '%,%''%'$$),
    ($$LIKE '_京%'$$), ($$= 'mario'$$), ($$= ''$$), ($$^@ 'Caf'$$), ($$^@ ''$$),
    ($$~ 'Ma(r|x)io+ K'$$), ($$~* '\mMARIO\M|地図$'$$), ($$~ '(?x) mar io'$$), ($$SIMILAR TO '%(Kart|plaît)'$$),
    ($$LIKE (SELECT NULL::text)$$), ($$LIKE ANY ('{%地図,mar%}')$$)
) AS cases (condition);

-- A pattern that the server rejects is rejected through the index too.
SELECT id FROM posts WHERE body LIKE '%a\';
SELECT id FROM posts WHERE body ~ 'absent(';

-- No row is rechecked, or the index's expression would be evaluated.
CREATE FUNCTION pg_temp.watched(text) RETURNS text IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    ASSERT current_setting('enable_seqscan') = 'on', 'rechecked';
    RETURN $1;
END $$;
RESET enable_seqscan;
CREATE INDEX posts_watched ON posts USING csi (pg_temp.watched(body));
SET enable_seqscan = off;
SELECT id FROM posts WHERE pg_temp.watched(body) ILIKE '%M_RIO%K%' OR pg_temp.watched(body) @@@ 'cafe';
SELECT id FROM posts WHERE pg_temp.watched(body) @@@ '"super mar*"';
DROP INDEX posts_watched;

-- A plain scan stops with its LIMIT.
SELECT (pg_temp.explain('ANALYZE, BUFFERS', $$body LIKE '%e%' LIMIT 1$$)->>'Shared Hit Blocks')::int < 15 AS early;

-- Parameters and rescans.
PREPARE search (text) AS SELECT id FROM posts WHERE body @@@ $1;
SET plan_cache_mode = force_generic_plan;
EXECUTE search('kart');
SELECT word, (SELECT count(*) FROM posts WHERE body @@@ word) FROM unnest('{mario,NULL,filler}'::text[]) word;

-- varchar, domains, expressions, partial indexes, and temporary and unlogged tables.
CREATE DOMAIN label AS text;
CREATE TEMP TABLE kinds (v varchar(20), d label);
INSERT INTO kinds VALUES ('super mario', 'luigi'), ('wario', 'peach');
CREATE INDEX ON kinds USING csi (v);
CREATE INDEX ON kinds USING csi (d) WHERE v <> 'wario';
CREATE INDEX ON kinds USING csi (reverse(v));
EXPLAIN (COSTS OFF) SELECT * FROM kinds WHERE d @@@ 'luigi' AND v <> 'wario';
SELECT (SELECT v FROM kinds WHERE v LIKE '%mar%'), (SELECT d FROM kinds WHERE d @@@ 'luigi' AND v <> 'wario'),
       (SELECT d FROM kinds WHERE reverse(v) ^@ 'oiraw');
CREATE UNLOGGED TABLE scratch (body text);
CREATE INDEX ON scratch USING csi (body);
INSERT INTO scratch VALUES ('mario');
SELECT * FROM scratch WHERE body = 'mario';

-- Anchors grow where the text has little entropy, unless the options say otherwise.
TRUNCATE scratch;
INSERT INTO scratch SELECT translate(md5(i::text), '0123456789abcdef', repeat('ACGT', 4)) FROM generate_series(1, 500) i;
CREATE INDEX automatic ON scratch USING csi (body);
CREATE INDEX chosen ON scratch USING csi (body) WITH (anchor_length = 5, gaps = '5, 11');
SELECT name, segment->'anchor_length' AS anchor_length, segment->'gaps' AS gaps
FROM unnest('{posts_body,automatic,chosen}'::regclass[]) name,
     jsonb_array_elements(sieve_index_info(name)->'by_segment') segment;

CREATE INDEX ON scratch USING csi (body) WITH (anchor_length = 1);
CREATE INDEX ON scratch USING csi (body) WITH (anchor_length = 9);
CREATE INDEX ON scratch USING csi (body) WITH (gaps = '8,4');
\set VERBOSITY terse
CREATE INDEX ON scratch USING csi (body) WITH (gaps = '4,');
CREATE INDEX ON scratch USING csi (body) WITH (gaps = '4 x');
ALTER INDEX chosen SET (gaps = 57);
CREATE INDEX ON scratch USING csi (body) WITH (pending_limit = 0);
CREATE INDEX ON scratch USING csi (body) WITH (colour = 'red');
CREATE INDEX ON posts USING csi (id);
SELECT opcname, amvalidate(oid) FROM pg_opclass WHERE opcname = 'csi_text_ops';

DROP TABLE posts, kinds, scratch;
DROP DOMAIN label;

-- A citext column's own operators ignore case, and use the index.
CREATE EXTENSION citext;
CREATE TEMP TABLE names AS SELECT ('Name ' || md5(i::text))::citext AS name FROM generate_series(1, 5000) i;
CREATE INDEX ON names USING csi (name);
ANALYZE names;
RESET ALL;
EXPLAIN (COSTS OFF) SELECT * FROM names WHERE name LIKE '%C4CA42%' AND name ~ ANY ('{^NAME}'::citext[]);
SELECT (SELECT count(*) FROM names WHERE name LIKE '%C4CA42%') AS "like", (SELECT count(*) FROM names WHERE name ~ 'E C4CA') AS regex,
       (SELECT count(*) FROM names WHERE name NOT LIKE '%C4CA42%') AS "not", (SELECT count(*) FROM names WHERE name::text LIKE '%C4CA42%') AS as_text;
DROP TABLE names;
DROP EXTENSION citext;
