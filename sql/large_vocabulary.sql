-- What only a large segment has: pools for short prefixes, sizes in postings, and a say for the others.
CREATE SCHEMA large_vocabulary;
SET search_path = large_vocabulary, public;
SET client_min_messages = warning;
SET max_parallel_maintenance_workers = 0;
SET maintenance_work_mem = '256MB';
CREATE FUNCTION name_of(n int) RETURNS text IMMUTABLE LANGUAGE sql RETURN translate(n::text, '0123456789', 'abcdefghij');
CREATE TABLE lines WITH (autovacuum_enabled = off) AS
SELECT id, id % 50 AS boost, sieve_doc(CASE WHEN id % 97 = 0 THEN 'stone ' || name_of(id % 5) END, NULL, concat_ws(' ',
    'st' || name_of(id % 30011), (ARRAY['s', 'st', 'sand', 'road_side', 'the road', NULL])[id % 7], 'é' || name_of(id % 100),
    repeat('sea ', id % 1009 / 1000 * (id % 13)), 'w' || name_of(id % 1013), CASE WHEN id = 5 THEN repeat('so ', 70000) END)) AS doc
FROM generate_series(1, 270000) id;
CREATE INDEX lines_words ON lines USING sieve (doc, boost) WITH (language = 'english');
SELECT sieve_index_info('lines')->'by_segment'->0->'pools' AS pools;

-- An order that no index can give is the standard.
CREATE FUNCTION top_agrees(q sieve_query, factor text DEFAULT '') RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    top text := 'SELECT ARRAY(SELECT sieve_rank(doc, $1) ' || factor || ' %s FROM lines WHERE doc @@@ $1 ORDER BY 1 DESC LIMIT 40)';
    by_index float8[];
    by_sort float8[];
BEGIN
    EXECUTE format(top, '+ 0') INTO by_sort USING q;
    SET LOCAL enable_sort = off;
    EXECUTE format(top, '') INTO by_index USING q;
    RESET enable_sort;
    RETURN by_index = by_sort AND cardinality(by_sort) = 40;
END $$;
CREATE VIEW tops AS
SELECT typed, top_agrees(sieve_search('lines', typed, require => require, prefix => true), factor)
FROM (VALUES ('s', 'any', ''), ('st', 'any', '* boost'), ('road s', 'all', ''), ('@title:st', 'any', ''), ('the road st', 'any', '')) s (typed, require, factor);
TABLE tops;

-- Beside it come a small segment and pending rows, whose words are still found in every spelling.
DELETE FROM lines WHERE id % 1009 > 1004;
INSERT INTO lines SELECT id, 1, sieve_doc(NULL, NULL, 'sea sand s_and roadside' || repeat(' windmill', -id % 3)) FROM generate_series(-2000, -1) id;
SELECT info->'segments' <> '1' AS has_segments, info->'pending_rows' <> '0' AS has_pending_rows FROM sieve_index_info('lines') info;
SELECT text 's_and' @@@ sieve_search('lines', 'sand') AS joined, text 'windmill' @@@ sieve_search('lines', 'windmlil') AS corrected;
SELECT top_agrees(sieve_search('lines', 'sea s', prefix => true)), top_agrees(sieve_search('lines', 'the roadside windmills'));

-- A merge makes the pools again, without the dead rows.
VACUUM lines;
SELECT sieve_compact('lines'), sieve_check('lines', true), sieve_index_info('lines')->'by_segment'->0->'pools' AS pools;
SET work_mem = '64kB';
SELECT top_agrees(sieve_search('lines', 's', prefix => true));
DROP SCHEMA large_vocabulary CASCADE;
