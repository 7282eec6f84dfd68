-- An index changes no answer in a join, under LATERAL or in a parallel plan. A difference raises an error that shows the statement.
CREATE SCHEMA statements;
SET search_path = statements, public;
\set ECHO none
\i test/lib/differential.sql
\i test/lib/statements.sql
\set ECHO all
SELECT setseed(0.75), create_subjects(300), churn(40), for_each_subject('ANALYZE %I');
SELECT compare_statements(1);

-- Every shape found rows, and a good share of its plans used the index. So it is for every access method.
SELECT name AS falls_short FROM shapes LEFT JOIN comparisons ON shape = name
GROUP BY name HAVING bool_or(has_rows) IS NOT TRUE OR avg(uses_index::int) < 0.4;
SELECT method, avg(has_rows::int) > 0.4 AS found_rows, avg(uses_index::int) > 0.5 AS used_index
FROM comparisons GROUP BY method ORDER BY method;

-- The settings have the effect that they are named for.
SELECT setting, avg(uses_index::int) > 0.7 AS used_index, avg((uses_index AND is_parallel)::int) > 0.15 AS in_parallel
FROM comparisons WHERE setting <> 'default' GROUP BY setting ORDER BY setting;

SET client_min_messages = warning;
DROP SCHEMA statements CASCADE;
