-- Under a policy the index is used as for the owner, and nothing tells of the rows that are hidden.
CREATE SCHEMA policies;
SET search_path = policies, public;
SET jit = off;
CREATE ROLE regress_sieve_tenant;
GRANT USAGE ON SCHEMA policies TO regress_sieve_tenant;
CREATE TABLE pages (id int, tenant int, title text, body text, data jsonb);
INSERT INTO pages SELECT i, i % 20, 'page', 'word' || i % 7, '{"a": "b"}' FROM generate_series(1, 5000) i;

-- Hidden rows with whatever might trouble a parser.
INSERT INTO pages SELECT 0, 0, body, body, (repeat('[', 1000) || to_jsonb(left(body, 100)) || repeat(']', 1000))::jsonb FROM unnest(ARRAY[
    repeat('<div>', 20000), '<table><math><mi><![CDATA[x]]>word</table>', repeat('> ', 10000) || repeat('[*', 10000), '&#xD800; &#0;',
    E'---\ntitle: [\n---', E'---\n' || repeat('- ', 5000) || E'\n---', 'a' || repeat(U&'\0301', 100000), repeat('word1 ', 100000), '', NULL]) body;
CREATE INDEX pages_search ON pages USING sieve ((sieve_part('title', title, name => 'name') || sieve_markdown(body) || sieve_html(body)), tenant)
    WITH (shared_statistics = on);
VACUUM ANALYZE pages;
ALTER TABLE pages ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON pages USING (tenant = (SELECT current_setting('app.tenant')::int));
GRANT SELECT ON pages TO regress_sieve_tenant;
\set doc '(sieve_part(''title'', title, name => ''name'') || sieve_markdown(body) || sieve_html(body))'
\pset format unaligned
\pset tuples_only on

-- As the owner, to show that no leakproof function fails on those rows.
SELECT count(*) FROM pages, LATERAL (VALUES ('word1 "a b"~2 *or* wrod~'::sieve_query), (sieve_search(NULL, 'words "a b" -c', 'english'))) s (query)
WHERE id = 0 AND num_nulls(:doc <=> query, sieve_doc(title, NULL, body) @@@ query, body <<=> query, ARRAY[title] @@@ query, data <=> query) < 9;

-- sieve_part() can fail only by its field and name, and stays as it is unless those are valid constants.
EXPLAIN (VERBOSE, COSTS OFF) SELECT sieve_part('title', title), sieve_part(body, title), sieve_part('title', title, name => body), sieve_part('no', title) FROM pages;
SELECT sieve_valid_part('no', 'text', NULL, 'title');

SET ROLE regress_sieve_tenant;
SET app.tenant = 3;
CREATE FUNCTION pg_temp.outline(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
    plan := jsonb_path_query_first(plan, 'strict $.**?(@."Index Name" == "pages_search")');
    RETURN concat_ws(', ', plan->>'Node Type', 'by ' || substring(plan->>'Index Cond' FROM '@@@.*(tenant) ='), substring(plan->>'Order By' FROM '<=>'), plan->>'Filter');
END $$;
SELECT format($$SELECT id FROM pages WHERE %1$s @@@ %2$s ORDER BY %1$s <=> %2$s, id LIMIT 3$$, :'doc', $$sieve_search('pages_search', 'word1')$$) AS best,
       format($$SELECT count(*) FROM pages WHERE %s @@@ 'word1'$$, :'doc') AS total \gset
SET enable_sort = off;
SELECT pg_temp.outline(:'best'), pg_temp.outline(:'total');
:best;
:total;
SELECT count(*) FROM pages WHERE body = 'word1';

-- Estimates say nothing of the sample that ANALYZE took of hidden rows.
CREATE FUNCTION pg_temp.estimate(word text) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE format('EXPLAIN (FORMAT JSON) SELECT FROM pages WHERE title @@@ %L', word) INTO plan;
    RETURN plan->0->'Plan'->>'Plan Rows';
END $$;
SELECT pg_temp.estimate('page') = pg_temp.estimate('pine');

-- A field that comes from the row could fail, so it waits for the policy.
SELECT count(*) FROM pages WHERE sieve_part(CASE WHEN id = 0 THEN 'bad' ELSE 'title' END, title) @@@ 'page';

RESET ROLE;
SET client_min_messages = warning;
DROP SCHEMA policies CASCADE;
DROP OWNED BY regress_sieve_tenant;
DROP ROLE regress_sieve_tenant;
