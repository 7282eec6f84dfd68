-- Searching jsonb. The check lists the cases that come out otherwise.
SELECT * FROM (VALUES
    ('"Mario"', 'mario', true), ('{"mario": 1}', 'mario', false), ('[1, true]', '1 OR true', false),
    ('["super", {"a": "mario"}]', 'super mario', true), ('["super", "mario"]', '"super mario"~5', false),
    ('{"a": {"b": [["x"]]}}', '@a:x @a.b:x @a:(@b:x)', true), ('{"a": {"b": "x"}}', '@b:x', false),
    ('{"ab": "x"}', '@a:x', false), ('{"A": "x"}', '@a:x', false), ('{"a": "x"}', '@a.b:x', false),
    ('{"a.b": "x"}', '@a.b:x', false), ('{"a.b": "x"}', '@"a.b":x', true), ('"x"', '@content:x', false),
    ('{"a": "x", "b": "y"}', '@a:(x -y) y', true), ('[{"a": {}}, "x"]', '@a:x', false), ('{}', '-x', true)
) AS cases (doc, query, expected)
WHERE (doc::jsonb @@@ query) <> expected OR (sieve_rank(doc::jsonb, query) > 0) <> expected;
SELECT sieve_rank('"super mario"'::jsonb, 'mario') = sieve_rank('super mario', 'mario') AS as_content;

CREATE TABLE content (id int, doc jsonb) WITH (autovacuum_enabled = off);
INSERT INTO content VALUES
    (1, '{"_type": "post", "body": [{"children": [{"text": "Kart racing"}, {"text": "with MARIO"}]}]}'),
    (2, '{"_type": "page", "body": "Mario Kart", "price": 1.0}'), (3, '{"_type": "post", "title": "Mario Kart"}');
INSERT INTO content SELECT i, jsonb_build_object('_type', 'other', 'body', md5(i::text), 'n', i)
FROM generate_series(100, 10000) i;
CREATE INDEX content_doc ON content USING fuse (doc);
ANALYZE content;

-- The planner takes the index when it removes most rows, and not otherwise.
CREATE FUNCTION pg_temp.run(condition text, OUT plan text, OUT rows int, OUT few_rechecked boolean)
LANGUAGE plpgsql AS $$
DECLARE
    node json;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) SELECT FROM content WHERE ' || condition INTO node;
    plan := node->0->'Plan'->>'Node Type';
    rows := (node->0->'Plan'->>'Actual Rows')::numeric;
    few_rechecked := (node->0->'Plan'->>'Rows Removed by Index Recheck')::int < 300;
END $$;
SELECT condition, run.* FROM (VALUES
    ($$doc @@@ sieve_match('mar* kart', within => 'body') AND doc @> '{"_type": "post"}'$$),
    ($$doc @@@ 'kart'$$), ($$doc @> '{"price": 1}'$$), ($$doc ? 'title'$$), ($$doc ?| '{title,price}'$$),
    ($$doc ?& '{title,price}'$$), ($$doc @? '$.body.children ? (@.text == "Kart racing")'$$),
    ($$doc @@ '$.n == 100 || $.price > 0'$$),
    ($$doc @@@ 'ma*'$$), ($$doc @@@ '-kart'$$), ($$doc @> '{"_type": "other"}'$$), ($$doc @@ '!($.n > 0)'$$)
) AS cases (condition), pg_temp.run(condition);

-- Keys that are ids, and more paths than a segment lists.
TRUNCATE content;
INSERT INTO content SELECT i, jsonb_build_object('users', jsonb_build_object(key, 'name' || i))
FROM generate_series(1, 12000) i, translate(md5(i::text), '0123456789', 'ghijklmnop') key;
INSERT INTO content VALUES (0, '{"users": {"u123": {"name": "Mario"}}}');
SELECT sieve_compact('content_doc'), sieve_check('content_doc', true);
SET enable_seqscan = off;
SELECT condition, run.* FROM (VALUES ($$doc @@@ 'name777'$$), ($$doc @@@ '@users:name777'$$),
    ($$doc @@@ '@users.u123.name:mario'$$), ($$doc @@@ '@users.u124:mario'$$)) AS cases (condition), pg_temp.run(condition);

-- Deep nesting, and a row with very many keys.
TRUNCATE content;
INSERT INTO content VALUES (1, (repeat('{"a": [', 2000) || '"deep"' || repeat(']}', 2000))::jsonb);
INSERT INTO content SELECT 2, jsonb_agg('w' || i) FROM generate_series(1, 300000) i;
SELECT (SELECT id FROM content WHERE doc @@@ sieve_match('deep', within => repeat('a.', 1999) || 'a')) AS deep,
       (SELECT id FROM content WHERE doc ? 'w299999') AS wide;

-- A string that is spared trigrams is still found, and the option holds until REINDEX.
CREATE TABLE names (name text);
CREATE INDEX names_name ON names USING fuse (name) WITH (min_ngram_length = 11);
INSERT INTO names VALUES ('Mario'), ('Super Mario Kart');
SELECT sieve_compact('names_name');
ALTER INDEX names_name RESET (min_ngram_length);
SELECT sieve_check('names_name', true), sieve_index_info('names_name')->'by_segment'->0->'min_ngram_length';
SELECT count(*) FROM names WHERE name @@@ 'mar*' AND name ILIKE '%ARI%';
ALTER INDEX names_name SET (min_ngram_length = -1);
SELECT opcname, amvalidate(oid) FROM pg_opclass WHERE opcname LIKE 'fuse%' ORDER BY opcname;

DROP TABLE content, names;

-- A path that raises an error for some row does so through the index too.
CREATE TEMP TABLE dated AS SELECT '{"a": {"b": 1, "c": 2, "day": "2020-01-01"}}'::jsonb AS doc;
CREATE INDEX ON dated USING fuse (doc);
SET enable_seqscan = off;
-- Whether an unbound variable is one depends on the server's version.
CREATE FUNCTION pg_temp.outcome(condition text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    found_rows text;
BEGIN
    EXECUTE 'SELECT count(*) FROM dated WHERE ' || condition INTO found_rows;
    RETURN found_rows;
EXCEPTION WHEN undefined_object THEN
    RETURN SQLSTATE;
END $$;
SELECT pg_temp.outcome(condition) = pg_temp.outcome(format('(%s) IS TRUE', condition)) AS as_a_scan
FROM (VALUES ($$doc @? '$.a ? (@.b == $x && @.c == 3)'$$), ($$doc @@ '$.a[$x].b like_regex "a" && $.none == 1'$$)) c (condition);
\set VERBOSITY sqlstate
SELECT FROM dated WHERE doc @? '$.a ? (@.day.datetime() < "2020-01-02 10:00:00+01".datetime()).none ? (@ == 1)';
SELECT FROM dated WHERE doc @? '$.a ? (@.day.datetime() < "2020-01-02 10:00:00+01".datetime() && @.c == 3)';
