-- A results page, written the short way, is answered inside the index.
\pset tuples_only
\pset format unaligned
CREATE SCHEMA results_page;
SET search_path = results_page, public;
CREATE TYPE state AS ENUM ('open', 'done');
CREATE TABLE articles (
    id int NOT NULL, tenant int, topic text, tags text[], views int, state state, day date, body text
) WITH (autovacuum_enabled = off);
INSERT INTO articles
SELECT i, i % 3, nullif('topic ' || i % 4, 'topic 0'), (ARRAY['a', 'b', 'c'])[1 + i % 2 : i % 5], i * 37 % 1001,
    (enum_range(NULL::state))[1 + i % 2], date '2025-01-01' + i / 100,
    repeat('printer ', i % 7) || repeat('paper ', i % 11) || 'page ' || i
FROM generate_series(1, 6000) i;
CREATE INDEX articles_search ON articles USING sieve (body, tenant, topic, tags, views, state, day);
VACUUM ANALYZE articles;

-- The nodes of a plan, and how many rows each has looked for in the table.
CREATE FUNCTION shape(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, VERBOSE, FORMAT JSON) ' || statement INTO plan;
    RETURN (SELECT string_agg(concat_ws(' ', coalesce(node->>'Custom Plan Provider', node->>'Node Type'), node->>'Index Output',
                CASE WHEN node ? 'Order By' THEN 'ordered' END, CASE WHEN node ? 'Filter' THEN 'filtered' END, node->>'Heap Fetches'), ', ')
            FROM jsonb_path_query(plan, 'strict $.** ? (exists (@."Node Type"))') node WHERE node->>'Node Type' NOT IN ('Result', 'Sort'))
        || CASE WHEN plan @? 'strict $.** ? (@."Node Type" == "Sort" && @."Sort Key"[0] like_regex "<=>|sieve_rank")' THEN ' (sorts)' ELSE '' END;
END $$;

-- The same, or a complaint if sequential scans give other rows.
CREATE FUNCTION check_that(statement text) RETURNS text LANGUAGE plpgsql SET enable_indexscan = on SET enable_bitmapscan = on AS $$
DECLARE
    query text := format('SELECT array_agg(r::text ORDER BY r::text) FROM (%s) r', statement);
    plan text := shape(statement);
    indexed text[];
    scanned text[];
BEGIN
    EXECUTE query INTO indexed;
    SET LOCAL enable_indexscan = off;
    SET LOCAL enable_bitmapscan = off;
    EXECUTE query INTO scanned;
    RETURN CASE WHEN indexed IS DISTINCT FROM scanned THEN format('WRONG: %s, not %s', indexed, scanned)
                WHEN scanned IS NULL THEN 'no rows: ' || plan ELSE plan END;
END $$;

-- In a connection's first statement, before the library is loaded.
\connect -
SET search_path = results_page, public;
SELECT shape($$SELECT id FROM articles, sieve_search('articles', 'printer') q WHERE body @@@ q ORDER BY body <=> q LIMIT 3$$);
EXPLAIN (COSTS OFF)
SELECT id, count(*) OVER () FROM articles, sieve_fuzzy('printer') q
WHERE tenant = 1 AND tags && '{b}' AND body @@@ q ORDER BY sieve_rank(body, q) * views DESC LIMIT 3;
EXPLAIN (COSTS OFF) SELECT topic, count(*) FROM articles WHERE body @@@ 'printer' AND day > '2025-02-01' GROUP BY topic;

-- The call in FROM, in the ways that people write it.
CREATE VIEW printers AS SELECT articles.*, sieve_rank(body, q) AS rank FROM articles, sieve_search('articles', 'printer') q WHERE body @@@ q;
SELECT check_that(statement) FROM unnest(ARRAY[
    $$SELECT body <=> q FROM sieve_search('articles', 'printer') q JOIN articles ON body @@@ q ORDER BY 1 LIMIT 5$$,
    $$SELECT body <=> q FROM articles CROSS JOIN LATERAL sieve_search('articles', 'printer', column_name => 'body') q WHERE body @@@ q ORDER BY 1 LIMIT 5$$,
    $$SELECT body <=> s.query, s FROM articles, sieve_search('articles', 'printer') s (query) WHERE body @@@ query ORDER BY 1 LIMIT 5$$,
    $$SELECT rank FROM printers WHERE tenant = 2 ORDER BY rank DESC LIMIT 5$$,
    $$SELECT count(*) FROM printers$$,
    $$SELECT best.* FROM sieve_search('articles', 'printer') q, LATERAL (SELECT body <=> q FROM articles WHERE body @@@ q ORDER BY 1 LIMIT 5) best$$,
    $$SELECT typed, best.* FROM unnest('{printer,paper}'::text[]) typed,
        LATERAL (SELECT body <=> q, count(*) OVER () FROM articles, sieve_search('articles', typed) q WHERE body @@@ q ORDER BY 1 LIMIT 2) best$$,
    $$SELECT count(*) FROM articles, sieve_search('articles', 'printer') a, sieve_search('articles', 'paper') b WHERE body @@@ a AND body @@@ b$$,
    $$SELECT count(*) FROM articles, sieve_search('articles', (SELECT 'printer')) q WHERE body @@@ q$$]) statement;

-- Where it has to stay a relation, it does.
SELECT q IS NULL FROM (VALUES (1), (2)) v (n) LEFT JOIN sieve_search('articles', 'printer') q ON n = 1 ORDER BY n;
SELECT count(DISTINCT q) FROM generate_series(1, 5), sieve_search('articles', random()::text) q;
SELECT count(*) FROM (VALUES ('printer')) v (typed), sieve_search('articles', typed) q, articles WHERE body @@@ q;
SELECT place, ROW(s.*) IS NULL, to_jsonb(t.*) ? 'x' FROM sieve_search('articles', 'a') WITH ORDINALITY s (q, place), sieve_search(NULL, 'b') t;

SELECT q IS NULL, (SELECT q IS NULL) FROM sieve_search('articles', (SELECT 'printer')) q GROUP BY ROLLUP (q) ORDER BY 1;

-- So does a function that is inlined to such a call, at once or only when its subquery has been planned.
CREATE FUNCTION wrapped(typed text) RETURNS sieve_query LANGUAGE sql STABLE RETURN sieve_search('articles', typed);
CREATE FUNCTION twice(typed text) RETURNS sieve_query LANGUAGE sql STABLE RETURN sieve_search('articles', typed || ' ' || typed);
SELECT count(*) FROM articles WHERE body ~ 'printer.*paper';
SELECT count(*) FROM articles, wrapped('printer') q WHERE body @@@ q AND body @@@ wrapped('paper');
SELECT count(*) FROM articles, wrapped('printer') a, sieve_search('articles', 'paper') b WHERE body @@@ a AND body @@@ b;
SELECT count(*) FROM articles, twice((SELECT 'printer')) a, twice((SELECT 'paper')) b WHERE body @@@ a AND body @@@ b;

PREPARE page (text, int) AS SELECT body <=> q, count(*) OVER () FROM articles, sieve_search('articles', $1) q
    WHERE tenant = $2 AND body @@@ q ORDER BY 1 LIMIT 1;
SET plan_cache_mode = force_generic_plan;
SELECT shape($$EXECUTE page('printer', 1)$$), shape($$EXECUTE page(NULL, 1)$$);
RESET plan_cache_mode;

-- Counts, facets, totals, boosts and arrays.
CREATE TABLE statements (number serial, statement text);
INSERT INTO statements (statement) SELECT replace(s, '#', $$FROM articles, sieve_search('articles', 'printer paper', require => 'all') q WHERE body @@@ q$$)
FROM unnest(ARRAY[
    'SELECT count(*) #',
    'SELECT count(id), count(1) + 1 # AND tenant = 1 AND state = ''open''',
    'SELECT count(*) # AND tenant = 9',
    'SELECT topic, count(*) # GROUP BY 1 HAVING count(*) > 1000',
    'SELECT date_trunc(''month'', day), tags, count(*) # AND tenant <> 1 GROUP BY 1, 2',
    'SELECT tenant, topic, grouping(tenant, topic), count(*) # GROUP BY ROLLUP (tenant, topic)',
    'SELECT tenant, state, count(*) # GROUP BY GROUPING SETS (tenant, state) ORDER BY count(*)',
    'SELECT topic, count(*) # AND tenant = 9 GROUP BY ROLLUP (topic)',
    'SELECT count(topic) #',
    'SELECT sum(views) #',
    'SELECT tag, count(*) FROM (SELECT unnest(tags) AS tag #) s GROUP BY 1',
    'SELECT body <=> q, count(*) OVER () # AND tenant = 2 ORDER BY 1 LIMIT 4',
    'SELECT day, count(*) OVER () # ORDER BY day DESC LIMIT 4 OFFSET 2',
    'SELECT sieve_rank(body, q) * views # ORDER BY 1 DESC LIMIT 7',
    'SELECT views * sieve_rank(body, q), id # AND ''c'' = ANY (tags) ORDER BY 1 DESC NULLS LAST, id LIMIT 7',
    'SELECT count(*) # AND tags && ''{c,z}''',
    'SELECT count(*) # AND tags <@ ''{a,b}''']) s;
SELECT number, check_that(statement) FROM statements ORDER BY 1;

-- With dead and pending rows, and pages that are not all-visible.
DELETE FROM articles WHERE id % 13 = 0;
VACUUM (INDEX_CLEANUP on) articles;
UPDATE articles SET views = NULL, topic = 'new' WHERE id % 400 = 1;
DELETE FROM articles WHERE id % 500 = 2;
SELECT number, outcome FROM statements, check_that(statement) outcome WHERE outcome ~ 'WRONG|sorts|Seq';

-- What is not served is left to an ordinary plan.
SELECT check_that(statement) ~ 'WRONG|counts|Total' FROM unnest(ARRAY[
    $$SELECT count(*) FROM articles WHERE body @@@ 'printer' AND id % 2 = 0$$,
    $$SELECT count(DISTINCT topic), count(*) FILTER (WHERE tenant = 1) FROM articles WHERE body @@@ 'printer'$$,
    $$SELECT count(*) FROM articles WHERE body @@@ 'printer' AND random() < 2$$,
    $$SELECT count(*) FROM articles WHERE body @@@ 'printer' AND (SELECT random() < 2 WHERE tenant >= 0) GROUP BY tenant$$,
    $$SELECT unnest(tags), count(*) FROM articles WHERE body @@@ 'printer' GROUP BY 1$$,
    $$SELECT random() < 2, count(*) FROM articles WHERE body @@@ 'printer' GROUP BY ROLLUP (topic)$$,
    $$SELECT id, count(*) OVER (PARTITION BY tenant) FROM articles WHERE body @@@ 'printer'$$,
    $$SELECT id, count(*) OVER (), rank() OVER (ORDER BY id) FROM articles WHERE body @@@ 'printer'$$,
    $$SELECT sieve_rank(body, 'paper') * views FROM articles WHERE body @@@ 'printer' ORDER BY 1 DESC LIMIT 30$$]) statement;

-- These are counted in the index from PostgreSQL 18 on.
SELECT check_that(statement) ~ 'WRONG' FROM unnest(ARRAY[
    $$SELECT 'all'::text, count(*) FROM articles WHERE body @@@ 'printer' GROUP BY ROLLUP (1)$$,
    $$SELECT a, b, count(*) FROM (SELECT topic a, topic b FROM articles WHERE body @@@ 'printer') s GROUP BY GROUPING SETS (a, b)$$]) statement;

-- A cursor moves both ways, and can lock and change its rows.
BEGIN;
DECLARE best SCROLL CURSOR FOR SELECT id, count(*) OVER () FROM articles WHERE body @@@ 'printer' AND views > 0 ORDER BY sieve_rank(body, 'printer') * views DESC, id LIMIT 5;
FETCH 2 best;
FETCH PRIOR best;
DECLARE locking CURSOR FOR SELECT views FROM articles WHERE body @@@ '"page 77"' ORDER BY body <=> '"page 77"' FOR UPDATE;
FETCH locking;
UPDATE articles SET views = -1 WHERE CURRENT OF locking RETURNING id;
ROLLBACK;

-- That also holds for one that reads only filter columns, of a row that has moved within its page.
CREATE TABLE moved (body text, kind int, touches int);
INSERT INTO moved VALUES ('word', 1, 0);
CREATE INDEX ON moved USING sieve (body, kind);
UPDATE moved SET touches = 1;
VACUUM moved;
BEGIN;
SET LOCAL enable_seqscan = off;
DECLARE kinds CURSOR FOR SELECT kind FROM moved WHERE body @@@ 'word';
FETCH kinds;
UPDATE moved SET touches = touches + 1 WHERE CURRENT OF kinds RETURNING touches;
ROLLBACK;

-- Under a policy every filter is tested in the index, and no function is needed that the statement does not name.
VACUUM articles;
CREATE ROLE regress_page_reader;
GRANT USAGE ON SCHEMA results_page TO regress_page_reader;
GRANT SELECT ON articles, statements TO regress_page_reader;
ALTER INDEX articles_search SET (shared_statistics = on);
ALTER TABLE articles ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON articles USING (tenant = (SELECT current_setting('app.tenant')::int) AND tags && '{a,b}');
BEGIN;
REVOKE EXECUTE ON FUNCTION sieve_distance(text, sieve_query), sieve_column_order FROM PUBLIC;
SET LOCAL app.tenant = 2;
SET LOCAL ROLE regress_page_reader;
SELECT check_that(statement) FROM unnest(ARRAY[
    $$SELECT sieve_rank(body, 'printer') FROM articles WHERE tenant = 2 AND state = 'open' AND body @@@ 'printer' ORDER BY 1 DESC LIMIT 3$$,
    $$SELECT day FROM articles WHERE body @@@ 'printer' AND day < now() ORDER BY 1 DESC LIMIT 3$$,
    $$SELECT topic, count(*) FROM articles WHERE body @@@ 'printer' AND 1 / (tenant - 1) = 1 GROUP BY 1$$]) statement;
SELECT id FROM articles WHERE body @@@ 'printer' ORDER BY body <=> 'printer' LIMIT 1;
ROLLBACK;
DROP OWNED BY regress_page_reader;
DROP ROLE regress_page_reader;

-- Partitions, whose columns need not be in one order.
ALTER TABLE articles RENAME TO unparted;
CREATE TABLE articles (LIKE unparted) PARTITION BY LIST (tenant);
CREATE TABLE first (body text, day date, state state, views int, tags text[], topic text, tenant int, id int NOT NULL);
ALTER TABLE articles ATTACH PARTITION first FOR VALUES IN (1);
CREATE TABLE others PARTITION OF articles DEFAULT PARTITION BY HASH (id);
CREATE TABLE others_0 PARTITION OF others FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE others_1 PARTITION OF others FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO articles TABLE unparted;
CREATE INDEX ON articles USING sieve (body, tenant, topic, tags, views, state, day);
VACUUM ANALYZE articles;
SELECT number, outcome FROM statements, check_that(statement) outcome WHERE outcome ~ 'WRONG' OR number IN (2, 6, 12, 14) ORDER BY 1;

-- A boost of any numeric type, with every value that sorts oddly.
SET enable_sort = off;
CREATE TABLE boosts AS
SELECT repeat('word ', 1 + i % 17) || repeat('other ', i % 5) AS body, f::real AS r, f, f::numeric AS n,
    CASE WHEN f BETWEEN -99 AND 9999 THEN f END::smallint AS s
FROM generate_series(1, 3000) i,
    LATERAL (SELECT CASE WHEN i % 100 < 7 THEN ('{NULL,NaN,Infinity,-Infinity,0,-0,1e-30}'::float8[])[1 + i % 100] ELSE i * 7919 % 1000 / 8.0 - 20 END) v (f);
CREATE INDEX ON boosts USING sieve (body, r, f, n, s, (f / 2));
INSERT INTO boosts SELECT * FROM boosts LIMIT 110;
ANALYZE boosts;
SELECT DISTINCT check_that(format(
    $$SELECT array_agg(product) FROM (SELECT sieve_rank(body, q) * %s + 0 AS product FROM boosts, %s q WHERE body @@@ q
        ORDER BY sieve_rank(body, q) * %1$s DESC %3$s LIMIT %4$s) s$$, boost, query, nulls, n))
FROM unnest('{r,f,n,s,(f / 2)}'::text[]) boost, unnest('{"NULLS FIRST","NULLS LAST"}'::text[]) nulls, unnest('{150,4000}'::int[]) n,
    unnest(ARRAY[$$sieve_search('boosts', 'word other')$$, $$sieve_query('word')$$]) query;
RESET enable_sort;

-- Arrays of each kind come back from the index as they went in.
CREATE TABLE lists (body text, numbers bigint[], names varchar[], amounts numeric[], states state[], ids uuid[]);
INSERT INTO lists
SELECT 'word', n, n::varchar[], (ARRAY['{1.0}', '{1.00,NaN}', '{}'])[1 + i % 3]::numeric[], (enum_range(NULL::state))[1 : i % 3], ARRAY[md5((i % 5)::text)::uuid]
FROM generate_series(1, 900) i,
    LATERAL (SELECT (ARRAY[NULL, '{}', '{NULL}', '{1,NULL}', '{{1,2},{3,1}}', '[-2:-1]={2,4}', '{' || i || '}'])[1 + i % 7]::bigint[]) v (n);
CREATE INDEX lists_search ON lists USING sieve (body, numbers, names, amounts, states, ids);
INSERT INTO lists SELECT * FROM lists LIMIT 21;
VACUUM ANALYZE lists;
INSERT INTO lists SELECT * FROM lists LIMIT 21;
SET enable_seqscan = off;
SELECT sieve_check('lists', true);
SELECT condition, outcome FROM unnest(ARRAY['true', $$numbers @> '{1}'$$, $$numbers @> '{}'$$, $$numbers @> '{1,3}'$$, $$'{4,2,9}' @> numbers$$,
    $$numbers <@ '{}'$$, $$numbers && '{NULL,4,6,13,20,27,34,41,48,55,3}'$$, $$2::bigint = ANY (numbers)$$, $$'4' = ANY (names)$$, $$names IS NULL$$,
    $$amounts @> '{1}'$$, $$'done' = ANY (states)$$, $$ids && ARRAY[md5('2')::uuid]$$, $$numbers @> '{1,NULL}'$$, $$numbers && '{}'$$]) condition,
    check_that('SELECT numbers::text, names, amounts::text, states, ids, count(*) FROM lists WHERE body @@@ ''word'' AND ' || condition || ' GROUP BY 1, 2, 3, 4, 5') outcome
WHERE outcome !~ '^Aggregate, Sieve Scan counts \d+$';
CREATE INDEX ON lists USING sieve (body, (ARRAY[point(1, 1)]));

-- An operator that someone adds to a btree family is no index condition, and a long list is one.
BEGIN;
CREATE FUNCTION int_below_oid(int, oid) RETURNS boolean LANGUAGE internal IMMUTABLE STRICT AS 'int4lt';
CREATE OPERATOR <<< (LEFTARG = int, RIGHTARG = oid, FUNCTION = int_below_oid);
ALTER OPERATOR FAMILY integer_ops USING btree ADD OPERATOR 1 <<< (int, oid);
SELECT check_that($$SELECT count(*) FROM unparted WHERE body @@@ 'printer' AND views <<< 100::oid$$);
ROLLBACK;
SELECT check_that(format($$SELECT count(*) FROM unparted WHERE body @@@ %L AND views = ANY (%L)$$, word,
    ARRAY(SELECT i * 7 % 1000 FROM generate_series(1, 200) i))) FROM unnest('{printer,5*}'::text[]) word;
RESET enable_seqscan;

SET client_min_messages = warning;
DROP SCHEMA results_page CASCADE;
