-- The demo's tour of the table "documents". The psql variable "query" is what to search for.
\pset footer off
SET jit = off;

\echo
\echo '== CREATE INDEX ON documents USING csi (body)'
\timing on
CREATE INDEX documents_csi ON documents USING csi (body);
\timing off
VACUUM ANALYZE documents;
SELECT count(*) AS documents, pg_size_pretty(sum(octet_length(body))) AS text,
       pg_size_pretty(pg_relation_size('documents_csi')) AS index,
       sieve_index_info('documents')->>'simd' AS "SIMD path"
FROM documents;

SELECT format($$SELECT left(title, 40) AS title, round(sieve_rank(body, %1$L)::numeric, 4) AS rank
FROM documents WHERE body @@@ %1$L
ORDER BY sieve_rank(body, %1$L) DESC LIMIT 10$$, :'query'::text) AS search \gset
\echo '==' :search
:search;
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF) :search;

CREATE FUNCTION pg_temp.measure(condition text, indexed boolean, OUT rows bigint, OUT ms numeric)
LANGUAGE plpgsql SET enable_indexscan = on SET enable_bitmapscan = on AS $$
DECLARE
    start timestamptz;
BEGIN
    PERFORM set_config(name, indexed::text, true) FROM unnest('{enable_indexscan,enable_bitmapscan}'::text[]) name;
    FOR try IN 1..3 LOOP
        start := clock_timestamp();
        EXECUTE 'SELECT count(*) FROM documents WHERE ' || condition INTO rows;
        ms := least(ms, round(extract(epoch FROM clock_timestamp() - start) * 1000, 2));
    END LOOP;
END $$;

\echo '== SELECT count(*), with the index and by a sequential scan'
SELECT condition, csi.rows, csi.ms AS "csi, ms", scan.rows AS "scan's rows", scan.ms AS "scan, ms"
FROM (VALUES (format('body @@@ %L', :'query'::text)), ($$body ILIKE '%database manag%'$$),
             ($$body LIKE '%++%'$$)) AS conditions (condition),
     pg_temp.measure(condition, true) csi, pg_temp.measure(condition, false) scan;

\echo '== CREATE INDEX ON documents USING sieve (sieve_doc(title, NULL, body))'
\timing on
CREATE INDEX documents_sieve ON documents USING sieve (sieve_doc(title, NULL, body));
\timing off

-- The same search, with the third and fourth letters of each longer word swapped.
SELECT format($$SELECT left(title, 30) AS title, (sieve_hit(sieve_doc(title, NULL, body), query)).tier,
       sieve_snippet(translate(body, E'\r\n', '  '), query, 8, '[', ']', escape_html => false) AS snippet
FROM documents, sieve_search('documents', %L, 'english') query
WHERE sieve_doc(title, NULL, body) @@@ query ORDER BY sieve_doc(title, NULL, body) <=> query LIMIT 5$$,
    regexp_replace(:'query', '\m(\w\w)(\w)(\w)(\w)', '\1\3\2\4', 'g')) AS search \gset
\echo '==' :search
\timing on
:search;
\timing off
EXPLAIN (COSTS OFF) :search;

\echo '== CREATE INDEX ON records USING fuse (doc), with each document as JSON'
CREATE TABLE records AS
    SELECT jsonb_build_object('title', title, 'page', jsonb_build_object('text', body)) AS doc FROM documents;
\timing on
CREATE INDEX records_fuse ON records USING fuse (doc);
\timing off
ANALYZE records;
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF)
    SELECT doc->>'title' FROM records WHERE doc @@@ sieve_match(:'query', within => 'page');

\echo '== CREATE INDEX ON documents USING suffix_tree (body)'
SET maintenance_work_mem = '512MB';
\timing on
CREATE INDEX documents_tree ON documents USING suffix_tree (body);
SELECT sieve_count('documents_tree', 'e') AS "count of e", length(repeat) AS "longest repeat",
       translate(left(repeat, 50), E'\r\n', '  ') AS "which starts"
FROM sieve_longest_repeat('documents') repeat;
\timing off
