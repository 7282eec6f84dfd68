-- An index never changes an answer. A difference raises an error that shows the query.
CREATE SCHEMA differential;
SET search_path = differential, public;
\set ECHO none
\i test/lib/differential.sql
\set ECHO all
\pset tuples_only on
\set vacuum 'SELECT ''VACUUM '' || name FROM subjects \\gexec'
SELECT setseed(0.25), create_subjects(600);
SELECT compare_subjects(120) AS built;

-- pending rows, flushes and merges
SELECT churn(30), compare_subjects(40);
SELECT churn(500), churn(500), compare_subjects(80);

-- dead rows, and then their TIDs in use again
\set ECHO none
:vacuum
\set ECHO all
SELECT compare_subjects(60);
SELECT churn(300), compare_subjects(60);
\set ECHO none
:vacuum
\set ECHO all
SELECT for_each_subject('SELECT sieve_compact(''%2$I'')'), compare_subjects(60);

-- What a query prints reads back to the same query.
SELECT count(*) FILTER (WHERE q::text::sieve_query <> q)
FROM (SELECT random_query('{a,"\"b c\".d"}')::sieve_query FROM generate_series(1, 2000)
      UNION ALL SELECT random_text(i)::sieve_query FROM generate_series(1, 500) i
      UNION ALL SELECT sieve_search(one_of('documents_index', NULL)::regclass, one_of(random_typing('{a}'), random_text(i)),
                                    one_of('english', NULL), prefix => i % 3 = 0, synonyms => '{"mario": ["a b"], "the": ["x"]}')
          FROM generate_series(1, 500) i
      UNION ALL SELECT sieve_fuzzy(random_text(i)) FROM generate_series(1, 500) i) AS s (q);

-- So it does for any jumble of signs, none of which is an error.
SELECT count(*) FILTER (WHERE q::text::sieve_query <> q)
FROM (SELECT string_agg(one_of('(', ')', '"', '-', '@', ':', '~', '*', '.', ' ', ' ', 'OR', 'a', 'b',
                               '1', '\', '東', '京', 'ᄒ', 'ᅡ', 'ิ', '́', '[]', '@t:'), '')::sieve_query
      FROM generate_series(1, 60000) i GROUP BY i / 12) AS s (q);

-- A rank is 0 exactly when the row does not match.
SELECT count(*) FILTER (WHERE (sieve_rank(body, q) > 0) <> (body @@@ q))
FROM (SELECT random_query_or_search('{content}')::sieve_query AS q FROM generate_series(1, 100)) s, csi;

SET client_min_messages = warning;
DROP SCHEMA differential CASCADE;
