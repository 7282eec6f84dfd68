-- On enough rows for blocks and spans to be passed over, the index's best are a sort's, bit for bit.
CREATE SCHEMA search_top;
SET search_path = search_top, public;
SET jit = off;
SELECT setseed(0.5);

-- A few words are common and most are rare. Some are inflected, and some joined.
CREATE FUNCTION words(n int) RETURNS text LANGUAGE sql RETURN (
    SELECT string_agg('w' || translate(floor(2000 ^ random())::text, '0123456789', 'bdfgkmnptv') || 'ark'
                      || (ARRAY[' ', ' ', ' ', ' ', ' ', 's ', 'ing ', '_', '-', ''])[1 + floor(random() * 10)], '')
    FROM generate_series(1, n));
CREATE FUNCTION document(id int) RETURNS sieve_doc LANGUAGE sql
    RETURN sieve_doc(words(id % 3), words(id % 7 / 6 * 4), words(floor(40 ^ random())::int * (1 + id / 11000)));
CREATE TABLE pages (id int, doc sieve_doc) WITH (autovacuum_enabled = off);
INSERT INTO pages SELECT i, document(i) FROM generate_series(1, 11000) i;
CREATE INDEX pages_search ON pages USING sieve (doc);
INSERT INTO pages SELECT i, document(i) FROM generate_series(11001, 13000) i;
DELETE FROM pages WHERE id % 19 = 0;
VACUUM (INDEX_CLEANUP on) pages;
INSERT INTO pages SELECT i, document(i) FROM generate_series(13001, 13040) i;
SELECT sieve_check('pages_search', true), (sieve_index_info('pages_search')->'segments')::int > 1 AS has_segments;

CREATE FUNCTION best(query sieve_query, n int) RETURNS float8[] LANGUAGE sql SET enable_sort = off
    RETURN ARRAY(SELECT doc <=> query FROM pages WHERE doc @@@ query ORDER BY doc <=> query LIMIT n);
CREATE TABLE queries AS
    SELECT i, CASE WHEN i % 8 = 0 THEN sieve_fuzzy(words(1 + i % 3), 1) WHEN i % 8 = 4 THEN words(1 + i % 3)::sieve_query
        ELSE sieve_search(CASE WHEN i % 10 > 0 THEN 'pages_search'::regclass END,
            (ARRAY['', '', '', '', '@title:', '-wdark ', '"wdark wfark" '])[1 + i % 7] || rtrim(words(1 + i % 5)),
            CASE WHEN i % 4 > 1 THEN 'english' END, CASE WHEN i % 9 = 0 THEN 'all' ELSE 'any' END, i % 11 = 0,
            weights => CASE i % 6 WHEN 1 THEN '{0, 7, 0.1}'::real[] END) END AS query
    FROM generate_series(1, 80) i;
SELECT count(*) FILTER (WHERE cardinality(sorted) > 200) > 40 AS many_match,
       array_agg(i) FILTER (WHERE best(query, 10) <> sorted[:10] OR best(query, 300) <> sorted[:300]
                                  OR (i % 5 = 0 AND best(query, NULL) <> sorted)) AS differences
FROM queries, LATERAL (SELECT coalesce(array_agg(d ORDER BY d), '{}') FROM (SELECT doc <=> query FROM pages OFFSET 0) s (d) WHERE d < 0) s (sorted);

-- So they are when a segment has to be ranked a range of rows at a time, from the start or after some rows.
CREATE FUNCTION best_within(memory text, query sieve_query, n int) RETURNS TABLE (id int, distance float8)
LANGUAGE sql SET enable_sort = off SET work_mem = '4MB' AS $$
    SELECT set_config('work_mem', memory, true);
    SELECT id, doc <=> query FROM pages WHERE doc @@@ query ORDER BY doc <=> query LIMIT n;
$$;
CREATE TABLE greedy AS
    SELECT query::text::sieve_query, array_agg(d ORDER BY d) AS sorted, sum(id) AS ids
    FROM unnest('{w*, wd* OR wf* OR *ing, wd* wf* -wg*, "\"wd* w*\"", @title:w*, wdark~2, -wdd*}'::sieve_query[]
                || ARRAY(SELECT sieve_search('pages_search', typed, 'english', prefix => true)
                         FROM unnest('{wd, wdark wf, "\"wdark wfark\" wg", -wdark wdf, wdarks wfarks wgarks wddarks}'::text[]) typed)) query,
         LATERAL (SELECT id, doc <=> query FROM pages OFFSET 0) s (id, d)
    WHERE d < 0 GROUP BY query::text;
SELECT memory, count(*) AS queries, array_agg(query) FILTER (WHERE
           ARRAY(SELECT distance FROM best_within(memory, query, 70)) <> sorted[:70]
           OR (SELECT (array_agg(distance), sum(id)) <> (sorted, ids) FROM best_within(memory, query, NULL))) AS differences
FROM greedy, unnest('{64kB,512kB}'::text[]) memory GROUP BY memory ORDER BY memory;

-- A segment of this many rows has their sizes in its postings, and spans with nothing in them.
CREATE TABLE lines AS SELECT i AS id, CASE WHEN i % 20 = 0 THEN words(1 + i % 9) ELSE '' END AS body FROM generate_series(1, 270000) i;
CREATE INDEX lines_plain ON lines USING sieve (body);
CREATE INDEX lines_titled ON lines USING sieve (sieve_doc(CASE WHEN id % 100 = 0 THEN left(body, 7) END, NULL, body));
SELECT sieve_check('lines_plain', true), sieve_check('lines_titled', true);
CREATE VIEW titled AS SELECT body, sieve_doc(CASE WHEN id % 100 = 0 THEN left(body, 7) END, NULL, body) AS doc FROM lines;
CREATE TABLE filled AS SELECT * FROM titled WHERE body <> '';
SET enable_seqscan = off;
SELECT count(*) FILTER (WHERE cardinality(plain) = 30) > 5 AS many_match,
       array_agg(i) FILTER (WHERE plain <> ARRAY(SELECT body <=> query FROM lines WHERE body @@@ query ORDER BY 1 LIMIT 30)
           OR with_title <> ARRAY(SELECT doc <=> query FROM titled WHERE doc @@@ query ORDER BY 1 LIMIT 30)) AS differences
FROM (SELECT i, sieve_search('lines_plain', rtrim(words(1 + i % 5)), 'english') FROM generate_series(1, 16) i OFFSET 0) s (i, query),
     LATERAL (SELECT ARRAY(SELECT body <=> query FROM filled WHERE body @@@ query ORDER BY 1 LIMIT 30),
                     ARRAY(SELECT doc <=> query FROM filled WHERE doc @@@ query ORDER BY 1 LIMIT 30) OFFSET 0) sorted (plain, with_title);

-- What a session remembers of segments and pending rows is never out of date, and changes no figure.
BEGIN;
CREATE TABLE reused (body text);
CREATE INDEX reused_search ON reused USING sieve (body);
INSERT INTO reused VALUES ('tea cups'), ('cup');
SELECT sieve_search('reused_search', 'cup', 'english');
TRUNCATE reused;
INSERT INTO reused VALUES ('tea pots'), ('cup');
SELECT sieve_search('reused_search', 'cup', 'english');
SELECT sieve_compact('reused_search'), sieve_search('reused_search', 'pot', 'english');
TRUNCATE reused;
INSERT INTO reused VALUES ('tea pots'), ('pot');
SELECT sieve_compact('reused_search'), sieve_search('reused_search', 'pot', 'english');
TRUNCATE reused;
INSERT INTO reused VALUES ('hot tin pot tea'), ('teapot');
SELECT sieve_compact('reused_search'), text 'tea pot' @@@ sieve_search('reused_search', 'teapot') AS is_split;
TRUNCATE reused;
INSERT INTO reused VALUES ('hot tin tea pot'), ('teapot');
SELECT sieve_compact('reused_search'), text 'tea pot' @@@ sieve_search('reused_search', 'teapot') AS is_split;
COMMIT;
CREATE TABLE figures AS SELECT text, sieve_search('lines_plain', text, 'english') FROM (SELECT words(3) FROM generate_series(1, 200)) s (text);
SET sieve.lookup_cache_size = 0;
SELECT bool_and(sieve_search = sieve_search('lines_plain', text, 'english')) FROM figures;
SET sieve.lookup_cache_size = '40kB';
SELECT bool_and(sieve_search = sieve_search('lines_plain', text, 'english')) FROM figures, generate_series(1, 2);
RESET sieve.lookup_cache_size;

-- The executor takes the distance from the scan, also for a row that has moved within its page.
CREATE TABLE moved (id int, body text, touches int DEFAULT 0) WITH (fillfactor = 50);
INSERT INTO moved SELECT i, repeat('tea ', i) || 'cup' FROM generate_series(1, 3) i;
CREATE INDEX moved_search ON moved USING sieve (body);
UPDATE moved SET touches = 1 WHERE id = 2;
SET enable_seqscan = off;
SET enable_sort = off;
EXPLAIN (VERBOSE, COSTS OFF) SELECT id FROM moved ORDER BY body <=> 'tea' LIMIT 1;
SELECT id, sieve_rank(body, 'tea') = sieve_rank(body || '', 'tea') AS same
FROM moved ORDER BY body <=> 'tea';
SELECT id, (SELECT body <=> 'cup' FROM moved other WHERE other.id >= moved.id ORDER BY body <=> 'cup' LIMIT 1) < 0 AS inner_scan,
       body <=> 'tea' = 0 - sieve_rank(body || '', 'tea') AS same
FROM moved ORDER BY body <=> 'tea';
-- The function that the plans of 1.1 called still answers, with "not known".
SELECT sieve_last_distance('moved_search', '(0,1)', 'tea', true) IS NULL AS is_unknown;

SET client_min_messages = warning;
DROP SCHEMA search_top CASCADE;
