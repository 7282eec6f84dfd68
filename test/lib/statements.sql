-- The differential test of whole statements: under any planner settings, each gives what sequential scans give.
-- Load differential.sql first, and call setseed() and create_subjects().

-- A shape joins the test with a line here. It is tried on the subjects that have all that it names:
--   {table} {operand}          a subject's table, and what its index searches
--   {condition} {filter}       a random condition; and " AND " with one on a filter column, or nothing
--   {operator} {argument}      one of the subject's operators, and a typed constant for it
--   {arguments}                a VALUES list of such constants and a NULL
--   {query} {queries}          the same for ranking, if the subject ranks
--   {column} {array}           two kinds of filter column, if the subject has any
--   {limit}                    a LIMIT clause
-- Rows are compared in any order. Rows that tie are interchangeable, so select only the sort keys under a {limit}.
CREATE TABLE shapes (name text PRIMARY KEY, template text);
INSERT INTO shapes VALUES
    ('join', 'SELECT id, price FROM {table} JOIN prices USING (id) WHERE {condition}{filter}'),
    ('outer join', 'SELECT p.id, t.id FROM prices p LEFT JOIN (SELECT id FROM {table} WHERE {condition}{filter}) t USING (id) WHERE price < 9'),
    ('anti join', 'SELECT n FROM {arguments} o (n, a) WHERE NOT EXISTS (SELECT FROM {table} WHERE {operand} {operator} a{filter})'),
    ('join on the operator', 'SELECT n, id FROM {arguments} o (n, a) JOIN {table} ON {operand} {operator} a{filter}'),
    ('either condition', 'SELECT id FROM {table} WHERE {condition} OR {operand} {operator} {argument}'),
    ('subquery as argument', 'SELECT id, price FROM {table} JOIN prices USING (id) WHERE {operand} {operator} (SELECT {argument}){filter}'),
    ('restricted argument', 'SELECT id, price FROM {table} JOIN prices USING (id) WHERE {operand} {operator} in_leader({argument}){filter}'),
    ('volatile argument', 'SELECT id FROM {table} WHERE {operand} {operator} {argument}{filter} AND {operand} {operator} each_time({argument})'),
    ('lateral condition', 'SELECT n, s.* FROM {arguments} o (n, a), LATERAL (SELECT count(*), sum(price) FROM {table} JOIN prices USING (id) WHERE {operand} {operator} a{filter}) s'),
    ('lateral filter', 'SELECT n, id FROM generate_series(1, 3) n, LATERAL (SELECT id FROM {table} WHERE {condition} AND {column} > n OFFSET 0) s'),
    ('top by column', 'SELECT {column}, price FROM {table} JOIN prices USING (id) WHERE {condition} ORDER BY 1 DESC, 2 {limit}'),
    ('top of a join', 'SELECT {operand} <=> {query}, price FROM {table} JOIN prices USING (id) WHERE {operand} @@@ {query}{filter} ORDER BY 1, 2 {limit}'),
    ('lateral top', 'SELECT n, s.* FROM {queries} o (n, q), LATERAL (SELECT sieve_rank({operand}, q) FROM {table} WHERE {operand} @@@ q{filter} ORDER BY 1 DESC {limit}) s'),
    ('lateral order', 'SELECT n, s.* FROM {queries} o (n, q), LATERAL (SELECT {operand} <=> q, price FROM {table} JOIN prices USING (id) WHERE {condition}{filter} ORDER BY 1, 2 {limit}) s'),
    ('subquery as order', 'SELECT {operand} <=> (SELECT {query}), price FROM {table} JOIN prices USING (id) WHERE {condition} ORDER BY 1, 2 {limit}'),
    ('restricted order', 'SELECT {operand} <=> in_leader({query}), price FROM {table} JOIN prices USING (id) WHERE {condition}{filter} ORDER BY 1, 2 {limit}'),
    ('count', 'SELECT count(*) FROM {table} WHERE {condition}{filter}'),
    ('count of two', 'SELECT count(*) FROM {table} WHERE {condition} AND {operand} {operator} {argument}{filter}'),
    ('lateral count', 'SELECT n, (SELECT count(*) FROM {table} WHERE {operand} {operator} a{filter}) FROM {arguments} o (n, a)'),
    ('facet', 'SELECT {column}, count(*) FROM {table} WHERE {condition}{filter} GROUP BY 1 HAVING count(*) > 1'),
    ('facet of a formula', 'SELECT {column} / 3, count(*) FROM {table} WHERE {condition} AND {column} <> 4 GROUP BY 1'),
    ('facet sets', 'SELECT {column}, {array}, count(*) FROM {table} WHERE {condition}{filter} GROUP BY GROUPING SETS (1, 2, ())'),
    ('array facet', 'SELECT tag, count(*) FROM {table}, unnest({array}) tag WHERE {condition}{filter} GROUP BY 1'),
    ('total by column', 'SELECT {column}, count(*) OVER () FROM {table} WHERE {condition}{filter} ORDER BY 1 {limit}'),
    ('call in from', 'SELECT {operand} <=> q, count(*) OVER () FROM {table}, sieve_query(in_leader({query}::text)) q WHERE {operand} @@@ q{filter} ORDER BY 1 {limit}'),
    ('boost', 'SELECT sieve_rank({operand}, q) * {column} FROM {table}, sieve_query({query}::text) q WHERE {operand} @@@ q{filter} ORDER BY 1 DESC {limit}'),
    ('lateral boost', 'SELECT n, s.* FROM {queries} o (n, q), LATERAL (SELECT {column} * sieve_rank({operand}, q) FROM {table} WHERE {operand} @@@ q ORDER BY 1 DESC NULLS LAST {limit}) s'),
    ('locked top', 'SELECT {operand} <=> {query} FROM {table} WHERE {operand} @@@ {query}{filter} ORDER BY 1 {limit} FOR UPDATE'),
    ('volatile order', 'SELECT {operand} <=> each_time({query}) FROM {table} WHERE {condition} ORDER BY 1 {limit}');

-- Each is a list of NAME=VALUE. The first gives the expected answers.
CREATE TABLE planner_settings (name text PRIMARY KEY, settings text[]);
INSERT INTO planner_settings
SELECT name, settings FROM
    (SELECT '{parallel_setup_cost=0,parallel_tuple_cost=0,min_parallel_table_scan_size=0,min_parallel_index_scan_size=0}'::text[],
            (SELECT name || '=on' FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query'))) s (free_workers, forced),
    LATERAL (VALUES
        ('sequential', '{enable_indexscan=off,enable_bitmapscan=off,max_parallel_workers_per_gather=0}'),
        ('default', '{}'),
        ('index', '{enable_seqscan=off,enable_bitmapscan=off,enable_sort=off,enable_hashjoin=off}'),
        ('bitmap', '{enable_seqscan=off,enable_indexscan=off}'),
        ('forced parallel', '{enable_seqscan=off}'::text[] || forced),
        ('parallel index', '{enable_seqscan=off,enable_bitmapscan=off,enable_nestloop=off}' || free_workers),
        ('parallel bitmap', '{enable_seqscan=off,enable_indexscan=off}' || free_workers)) v (name, settings);

-- To join with. Some ids have several rows, and some none.
CREATE TABLE prices AS SELECT i * 7 % 1500 / 2 AS id, i % 97 AS price FROM generate_series(1, 3000) i WHERE i * 7 % 1500 / 2 % 9 > 0;
CREATE INDEX ON prices (id);
ANALYZE prices;

-- Both return their argument. The first fails in a parallel worker, which cannot read a temporary table.
CREATE TEMP TABLE leader_only AS SELECT;
CREATE FUNCTION in_leader(value anyelement) RETURNS anyelement STABLE PARALLEL RESTRICTED LANGUAGE plpgsql
    AS 'BEGIN RETURN (SELECT value FROM leader_only); END';
CREATE FUNCTION each_time(value anyelement) RETURNS anyelement VOLATILE PARALLEL SAFE LANGUAGE plpgsql
    AS 'BEGIN RETURN value; END';

ALTER FUNCTION as_document PARALLEL SAFE;
ALTER FUNCTION as_named_document PARALLEL SAFE;

CREATE FUNCTION random_constant(subject subjects, operator text, samples text[]) RETURNS text LANGUAGE sql
    RETURN format('%L::%s', random_argument(subject.operand, operator, one_of(VARIADIC samples)),
        CASE WHEN operator = '@@@' THEN 'sieve_query' WHEN operator = '@>' THEN 'jsonb' WHEN operator IN ('?|', '?&') THEN 'text[]'
             WHEN operator IN ('@?', '@@') THEN 'jsonpath' ELSE 'text' END);

CREATE FUNCTION random_constants(subject subjects, operator text, samples text[]) RETURNS text LANGUAGE sql
    RETURN format('(VALUES (1, %s), (2, NULL), (3, %s))',
        random_constant(subject, operator, samples), random_constant(subject, operator, samples));

-- NULL if the subject lacks something that the template names.
CREATE FUNCTION random_statement(template text, subject subjects, samples text[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    operators text[] := array_remove(subject.operators, '<=>');
    operator text := one_of(VARIADIC operators);
    ranks boolean := '<=>' = ANY (subject.operators);
    fillings jsonb := jsonb_build_object(
        'table', quote_ident(subject.name),
        'operand', subject.operand,
        'condition', random_condition(subject.operand, one_of(VARIADIC operators), one_of(VARIADIC samples)),
        'filter', random_filter(subject),
        'operator', operator,
        'argument', random_constant(subject, operator, samples),
        'arguments', random_constants(subject, operator, samples),
        'query', CASE WHEN ranks THEN random_constant(subject, '@@@', samples) END,
        'queries', CASE WHEN ranks THEN random_constants(subject, '@@@', samples) END,
        'column', CASE WHEN subject.columns <> '(%s)' THEN 'nullif(id % 20, 0)' END,
        'array', CASE WHEN subject.columns <> '(%s)' THEN 'tags_of(id)' END,
        'limit', one_of('LIMIT 1', 'LIMIT 10', 'LIMIT 10 OFFSET 5'));
    statement text := '';
    piece text[];
BEGIN
    -- In one pass, since a filling can have braces of its own.
    FOR piece IN SELECT regexp_matches(template, '\{([a-z]+)\}|(\{|[^{]+)', 'g') LOOP
        IF NOT fillings ? piece[1] THEN
            RAISE 'unknown placeholder "%" in %', piece[1], template;
        END IF;
        statement := statement || coalesce(piece[2], fillings ->> piece[1]);
    END LOOP;
    RETURN statement;
END $$;

-- The settings are undone by rolling back the block's subtransaction.
CREATE FUNCTION run_under(settings text[], statement text, OUT plan text, OUT answer text) LANGUAGE plpgsql SET jit = off AS $$
DECLARE
    query text := format('SELECT array_agg(r::text ORDER BY r::text) FROM (%s) r', statement);
BEGIN
    PERFORM set_config(split_part(setting, '=', 1), split_part(setting, '=', 2), true) FROM unnest(settings) setting;
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
    EXECUTE query INTO answer;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN
    WHEN OTHERS THEN
        RAISE '% in %', SQLERRM, statement USING DETAIL = format('The settings were %s.', settings);
END $$;

-- What was compared, so that a test can tell that it was worth comparing.
CREATE TABLE comparisons (shape text, method text, setting text, has_rows boolean, uses_index boolean, is_parallel boolean);

-- Raises an error if any settings give another answer.
CREATE FUNCTION compare_statement(shape text, subject subjects, statement text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    expected text := (SELECT answer FROM planner_settings, run_under(settings, statement) WHERE name = 'sequential');
    run record;
BEGIN
    FOR run IN SELECT * FROM planner_settings, run_under(settings, statement) WHERE name <> 'sequential' LOOP
        IF run.answer IS DISTINCT FROM expected THEN
            RAISE 'the settings "%" changed the answer to %', run.name, statement
                USING DETAIL = format('Expected %s, got %s.', expected, run.answer);
        ELSIF run.plan ~ '"(Index Cond|Order By)": [^\n]*each_time' THEN
            RAISE 'the settings "%" gave an index the volatile argument of %', run.name, statement;
        END IF;
        INSERT INTO comparisons VALUES (shape, subject.method, run.name, expected IS NOT NULL,
            strpos(run.plan, format('"Index Name": "%s_index"', subject.name)) > 0, strpos(run.plan, '"Node Type": "Gather') > 0);
    END LOOP;
END $$;

-- Tries each shape n times on each subject, and a few more until it has found rows.
CREATE FUNCTION compare_statements(n int) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    subject subjects;
    samples text[];
    shape shapes;
    statement text;
BEGIN
    FOR subject IN SELECT * FROM subjects ORDER BY name LOOP
        EXECUTE format('SELECT array_agg(sample::text ORDER BY id) FROM %I, LATERAL (SELECT %s) s (sample) WHERE sample IS NOT NULL',
                       subject.name, subject.operand) INTO samples;
        FOR shape IN SELECT shapes.* FROM shapes, generate_series(1, n) ORDER BY name LOOP
            FOR try IN 1..5 LOOP
                statement := random_statement(shape.template, subject, samples);
                EXIT WHEN statement IS NULL;
                PERFORM compare_statement(shape.name, subject, statement);
                EXIT WHEN EXISTS (SELECT FROM comparisons c WHERE c.shape = shape.name AND has_rows);
            END LOOP;
        END LOOP;
    END LOOP;
END $$;
