-- The differential test: whatever happens to a table, its index answers as a sequential scan does.
\ir random_text.sql
\ir random_json.sql
\ir random_conditions.sql

-- Its lines are parts, each in a field that its length picks.
CREATE FUNCTION as_document(body text) RETURNS sieve_doc IMMUTABLE STRICT LANGUAGE plpgsql AS $$
DECLARE
    document sieve_doc := '[]';
    line text;
BEGIN
    FOREACH line IN ARRAY string_to_array(body, E'\n') LOOP
        document := document || sieve_part(('{title,heading,content}'::text[])[1 + length(line) % 3], line);
    END LOOP;
    RETURN document;
END $$ SET search_path FROM CURRENT;

-- The same, with names for some of the parts.
CREATE FUNCTION as_named_document(body text) RETURNS sieve_doc IMMUTABLE STRICT LANGUAGE plpgsql AS $$
BEGIN
    RETURN sieve_part('title', left(body, 12), name => 'author') || as_document(substr(body, 13))
        || sieve_part(('{heading,content}'::text[])[1 + length(body) % 2], string_to_array(left(body, 60), ','), name => 'tags');
END $$ SET search_path FROM CURRENT;

-- Each subject is a table with one index. An access method joins every test with a line here.
CREATE TABLE subjects (name text, method text, operand text, options text, operators text[], columns text DEFAULT '(%s)', class text DEFAULT '');
INSERT INTO subjects VALUES
    ('csi', 'csi', 'body', '', '{@@@,@@@,LIKE,ILIKE,=,^@,~,~*}'),
    ('csi_tuned', 'csi', 'body', ', anchor_length = 2, gaps = ''1,2,3,7,56''', '{@@@,LIKE,ILIKE}'),
    ('words', 'sieve', 'body', '', '{@@@,<=>}'),
    ('documents', 'sieve', 'as_document(body)', '', '{@@@,<=>}'),
    ('fuse', 'fuse', 'body', ', min_ngram_length = 11', '{@@@,LIKE,ILIKE,=}'),
    ('fuse_json', 'fuse', 'doc', '', '{@@@,@@@,@>,@>,?,?|,?&,@?,@?,@@,@@}'),
    ('tree', 'suffix_tree', 'body', '', '{LIKE,LIKE,=,^@}');

UPDATE subjects SET operand = 'as_named_document(body)' WHERE name = 'documents' AND NOT is_first_release();
INSERT INTO subjects SELECT 'arrays', 'sieve', 'string_to_array(body, '','', '' '')', '', '{@@@,<=>}' WHERE NOT is_first_release();

DO $$
BEGIN
    IF is_present_release() THEN
        SET LOCAL client_min_messages = warning;
        CREATE EXTENSION IF NOT EXISTS sieve_trgm CASCADE;
        INSERT INTO subjects VALUES ('names', 'sieve', 'left(body, 20 + id % 5 / 4 * id)', '', '{%,%>,%>>}', DEFAULT, 'sieve_trgm_ops');
    END IF;
END $$;

-- Each format has a subject with filter columns.
UPDATE subjects SET columns = '(nullif(id %% 20, 0)), (%s) %s, (nullif(id * 7 %% 23, 5)::text)'
WHERE name IN ('csi_tuned', 'documents', 'fuse_json', 'tree', 'names') AND NOT is_first_release();

CREATE FUNCTION tags_of(id int) RETURNS int[] IMMUTABLE PARALLEL SAFE LANGUAGE plpgsql
    AS 'BEGIN RETURN CASE WHEN id % 11 > 0 THEN (ARRAY[id % 3, nullif(id % 7, 6), id % 40])[1 : id % 4] END; END';
UPDATE subjects SET columns = columns || ', tags_of(id)'
WHERE columns <> '(%s)' AND is_present_release();

CREATE FUNCTION random_filter(subject subjects) RETURNS text LANGUAGE sql RETURN CASE WHEN subject.columns = '(%s)' THEN '' ELSE
    one_of('', '', ' AND nullif(id % 20, 0) ' || one_of('= 3', '> 4', 'IS NULL', 'IN (1, 2, 7, 19)'), ' AND nullif(id * 7 % 23, 5)::text < ''3''',
        ' AND ' || one_of('tags_of(id) && ''{0,5}''', 'tags_of(id) @> ''{1,2}''', 'tags_of(id) <@ ''{0,1,2,3}''', '2 = ANY (tags_of(id))')) END;

CREATE SEQUENCE row_ids;

CREATE FUNCTION add_rows(n int) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    ids int[] := ARRAY(SELECT nextval('row_ids') FROM generate_series(1, n));
    bodies text[] := ARRAY(SELECT random_text(id) FROM unnest(ids) id);
    docs jsonb[] := ARRAY(SELECT CASE WHEN id % 50 > 0 THEN random_json(id % 4) END FROM unnest(ids) id);
    subject subjects;
BEGIN
    FOR subject IN TABLE subjects LOOP
        EXECUTE format('INSERT INTO %I SELECT * FROM unnest($1, $2, $3)', subject.name) USING ids, bodies, docs;
    END LOOP;
END $$;

-- Runs a statement for each subject: %1$I is its table and %2$I its index.
CREATE FUNCTION for_each_subject(statement text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    subject subjects;
BEGIN
    FOR subject IN TABLE subjects LOOP
        EXECUTE format(statement, subject.name, subject.name || '_index');
    END LOOP;
END $$;

CREATE FUNCTION create_subjects(n int, collation_name text DEFAULT 'default') RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    subject subjects;
BEGIN
    PERFORM for_each_subject(format(
        'CREATE TABLE %%I (id int, body text COLLATE %I, doc jsonb, touches int DEFAULT 0)'
        ' WITH (autovacuum_enabled = off, fillfactor = 80)', collation_name));
    PERFORM add_rows(n);
    FOR subject IN TABLE subjects LOOP
        EXECUTE format('CREATE INDEX %I ON %I USING %I (%s) WITH (pending_limit = 16%s)',
            subject.name || '_index', subject.name, subject.method, format(subject.columns, subject.operand, subject.class), subject.options);
    END LOOP;
END $$;

-- Inserts, updates of the indexed column, HOT updates, deletes, and an aborted subtransaction.
CREATE FUNCTION churn(n int) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM add_rows(n);
    PERFORM for_each_subject(format(
        'UPDATE %%I SET body = random_text(id), doc = random_json(1) WHERE id %%%% 13 = %s', random_below(13)));
    PERFORM for_each_subject(format(
        'UPDATE %%I SET touches = touches + 1 WHERE id %%%% 17 = %s', random_below(17)));
    PERFORM for_each_subject(format('DELETE FROM %%I WHERE id %%%% 11 = %s', random_below(11)));
    BEGIN
        PERFORM add_rows(n / 2);
        RAISE query_canceled;
    EXCEPTION WHEN query_canceled THEN
    END;
END $$;

-- The result of a query under one kind of plan. An index plan must really use the index, if it reads the table.
CREATE FUNCTION result_by(plan text, query text) RETURNS text LANGUAGE plpgsql
SET enable_seqscan = off SET enable_indexscan = off SET enable_bitmapscan = off SET jit = off
SET enable_sort = on SET max_parallel_workers_per_gather = 0 AS $$
DECLARE
    result text;
BEGIN
    PERFORM set_config('enable_' || plan, 'on', true);
    PERFORM set_config('enable_sort', (plan <> 'indexscan')::text, true);
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO result;
    IF (plan = 'seqscan') = (strpos(result, '"Index Name"') > 0) AND strpos(result, '"Relation Name"') > 0 THEN
        RAISE 'no % for %', plan, query;
    END IF;
    EXECUTE query INTO result;
    RETURN result;
END $$;

-- Raises an error if any plan gives other rows. Returns whether there were any.
CREATE FUNCTION plans_agree(table_name text, condition text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    rest text := format(' FROM %I WHERE %s', table_name, condition);
    ids text := 'SELECT array_agg(id ORDER BY id)' || rest;
    texts text := 'SELECT sum(hashtext(body COLLATE "C"))' || rest;
    expected text := result_by('seqscan', ids);
BEGIN
    IF result_by('indexscan', ids) IS DISTINCT FROM expected
        OR result_by('indexscan', 'SELECT count(*)' || rest)::int <> coalesce(cardinality(expected::int[]), 0)
        OR result_by('bitmapscan', ids) IS DISTINCT FROM expected
        OR result_by('indexscan', texts) IS DISTINCT FROM result_by('bitmapscan', texts) THEN
        RAISE 'the index changed the answer to %', ids
            USING DETAIL = format('Expected %s, got %s.', expected, result_by('indexscan', ids));
    END IF;
    RETURN expected IS NOT NULL;
END $$;

CREATE FUNCTION random_rank_order(subject subjects, OUT sort_key text, OUT direction text, OUT condition text) LANGUAGE plpgsql AS $$
DECLARE
    query text := quote_literal(one_of(random_query_or_search('{content,title,heading,author,Tags}'), random_query_or_search('{content,title,author}'),
                                       sieve_fuzzy(random_word() || one_of('', ' ' || random_word()))::text));
BEGIN
    direction := one_of('', '', ' NULLS FIRST', ' DESC', ' DESC NULLS LAST');
    sort_key := format(CASE WHEN direction LIKE ' DESC%' THEN 'sieve_rank(%s, %s)' ELSE '%s <=> %s' END, subject.operand, query);
    condition := one_of(format('%s @@@ %s', subject.operand, query), format('%s @@@ %s', subject.operand, query),
                        random_condition(subject.operand, '@@@', NULL));
END $$;

CREATE FUNCTION random_likeness_order(subject subjects, sample text, OUT sort_key text, OUT direction text, OUT condition text) LANGUAGE plpgsql AS $$
DECLARE
    query text := quote_literal(random_likeness(sample));
BEGIN
    sort_key := one_of('%1$s <-> %2$s', '%2$s <-> %1$s', '%1$s <->> %2$s', '%2$s <<-> %1$s', '%1$s <->>> %2$s', '%2$s <<<-> %1$s',
        'similarity(%1$s, %2$s)', 'similarity(%2$s, %1$s)', 'word_similarity(%2$s, %1$s)', 'strict_word_similarity(%2$s, %1$s)');
    direction := CASE WHEN sort_key LIKE '%similarity%' THEN one_of(' DESC', ' DESC NULLS LAST') ELSE one_of('', '', ' NULLS FIRST') END;
    sort_key := format(sort_key, subject.operand, query);
    condition := format('%s %s %s', query, one_of('%', '<%', '<<%'), subject.operand);
END $$;

-- The same for an ordered scan, however it is spelled, with or without a condition and a limit.
CREATE FUNCTION orders_agree(subject subjects, distance text, direction text, condition text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    rest text := format(' FROM %I WHERE %s ORDER BY %s', subject.name,
        one_of('true', 'id % 3 = 0', condition, condition, condition) || random_filter(subject), distance || direction);
    cut text := one_of('', ' LIMIT 1', ' LIMIT 10', ' LIMIT 10 OFFSET 30');

    -- Rows that tie can come in any order, so which rows they are is compared only with no limit.
    statement text := format('SELECT (array_agg(d), %s)::text FROM (SELECT id, %s AS d%s%s) s',
        CASE cut WHEN '' THEN 'sum(id)' ELSE '0' END, distance, rest, cut);
    expected text := result_by('seqscan', statement);
BEGIN
    IF result_by('indexscan', statement) <> expected THEN
        RAISE 'the index changed the answer to %', statement;
    END IF;
    RETURN expected LIKE '%.%';
END $$;

-- Tries n conditions on each index. True if enough of them found rows.
CREATE FUNCTION compare_answers(n int) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    subject subjects;
    samples text[];
    condition text;
    found_rows int := 0;
BEGIN
    FOR subject IN TABLE subjects LOOP
        EXECUTE format('SELECT array_agg(sample::text) FROM %I, LATERAL (SELECT %s) s (sample) WHERE sample IS NOT NULL',
                       subject.name, subject.operand) INTO samples;
        FOR i IN 1..n LOOP
            IF subject.class <> '' THEN
                PERFORM set_config('pg_trgm.' || measure || 'similarity_threshold', one_of('0', '0.2', '0.25', '0.5', '1', (random() * 0.7)::text), true)
                FROM unnest('{"",word_,strict_word_}'::text[]) measure;
            END IF;
            IF i % 2 = 1 AND ('<=>' = ANY (subject.operators) OR subject.class <> '') THEN
                found_rows := found_rows + CASE subject.class
                    WHEN '' THEN (SELECT orders_agree(subject, sort_key, direction, o.condition) FROM random_rank_order(subject) o)
                    ELSE (SELECT orders_agree(subject, sort_key, direction, o.condition) FROM random_likeness_order(subject, one_of(VARIADIC samples)) o) END::int;
                CONTINUE;
            END IF;
            SELECT string_agg(random_condition(subject.operand, one_of(VARIADIC array_remove(subject.operators, '<=>')),
                                               one_of(VARIADIC samples)), ' AND ')
                INTO condition FROM generate_series(1, CASE WHEN i % 8 = 0 THEN 2 ELSE 1 END);
            found_rows := found_rows + plans_agree(subject.name, condition || random_filter(subject))::int;
        END LOOP;
    END LOOP;
    RETURN found_rows > n * (SELECT count(*) FROM subjects) / 3;
END $$;

-- Checks every index first.
CREATE FUNCTION compare_subjects(n int) RETURNS boolean LANGUAGE sql AS $$
    SELECT for_each_subject('SELECT sieve_check(''%2$I'', true)');
    SELECT compare_answers(n);
$$;
