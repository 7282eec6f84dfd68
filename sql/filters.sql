-- Filter columns of every type, in all four access methods, against a sequential scan.
CREATE SCHEMA filters;
SET search_path = filters, public;
SET jit = off;
SELECT setseed(0.75);
CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
ALTER TYPE mood ADD VALUE 'calm' BEFORE 'fine';
CREATE DOMAIN positive AS int CHECK (VALUE > 0);

-- Each column's values, and the types of the constants that it is compared with.
CREATE TABLE kinds (name text, type text, others text[], samples text[]);
INSERT INTO kinds VALUES
    ('small', 'int2', '{int2,int4,int8}', '{-32768,-1,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,32767}'),
    ('big', 'int8', '{int4,int8}', '{-2147483648,0,7,2147483647}'), ('dom', 'positive', '{int2,int8}', '{1,2,300}'),
    ('exact', 'numeric', '{numeric}', '{NaN,-Infinity,Infinity,0,1,1.0,1.00,-2.5,1e40}'),
    ('single', 'float4', '{float4,float8}', '{NaN,-Infinity,Infinity,0,-0,0.1,1.5}'), ('wide', 'float8', '{float4,float8}', '{NaN,0,-0,0.1,1.5}'),
    ('flag', 'bool', '{bool}', '{t,f}'), ('mood', 'mood', '{mood}', '{sad,calm,fine,glad}'),
    ('key', 'uuid', '{uuid}', ARRAY[md5('a'), md5('b'), md5('c'), repeat('0', 32)]),
    ('day', 'date', '{date,timestamp,timestamptz}', '{-infinity,infinity,2024-01-01,2024-01-02 12:00}'),
    ('moment', 'timestamptz', '{date,timestamp,timestamptz}', '{infinity,2024-01-01,2024-01-01 12:00,1999-12-31 23:59}'),
    ('label', 'text', '{text,varchar}', ARRAY['', 'a', 'A', 'b', 'é', 'a b', repeat('long', 900)]), ('code', 'varchar(9)', '{text}', '{x,y,z}');
CREATE FUNCTION pick(items text[]) RETURNS text LANGUAGE sql RETURN items[1 + floor(random() * (cardinality(items) + 1))];
CREATE FUNCTION pick_one(VARIADIC items text[]) RETURNS text LANGUAGE sql RETURN items[1 + floor(random() * cardinality(items))];

DO $$ BEGIN EXECUTE (SELECT format('CREATE TABLE things (id serial, body text, %s) WITH (autovacuum_enabled = off)',
                                   string_agg(name || ' ' || type, ', ')) FROM kinds); END $$;
CREATE PROCEDURE add_things(n int) LANGUAGE plpgsql AS $$ BEGIN
    EXECUTE (SELECT format($f$INSERT INTO things (body, %s) SELECT pick('{red fox, red red hen, blue fox, ""}') || repeat(' x', i %% 9), %s
                              FROM generate_series(1, %s) i$f$,
                           string_agg(name, ', '), string_agg(format('pick(%L)::%s', samples, type), ', '), n) FROM kinds);
END $$;

CREATE FUNCTION random_filter(kind kinds) RETURNS text LANGUAGE sql RETURN pick_one(
    format('%I %s %L::%s', kind.name, pick_one('=', '=', '<', '<=', '>', '>='), pick(kind.samples), pick_one(VARIADIC kind.others)),
    format('%L::%s %s %I', pick(kind.samples), pick_one(VARIADIC kind.others), pick_one('=', '<', '>='), kind.name),
    format('%I %s ANY (%L::%s[])', kind.name, pick_one('=', '=', '<'), ARRAY[pick(kind.samples), pick(kind.samples), pick(kind.samples)],
           pick_one(VARIADIC kind.others)),
    pick_one(kind.name || ' IS NULL', kind.name || ' IS NOT NULL', 'flag', 'NOT flag'));

-- The index has to take every condition but perhaps an ANY, and give any order with no sort.
CREATE FUNCTION result_by(plan text, query text) RETURNS text LANGUAGE plpgsql
SET enable_seqscan = off SET enable_indexscan = off SET enable_bitmapscan = off SET enable_sort = on AS $$
DECLARE
    result text;
BEGIN
    PERFORM set_config('enable_' || plan, 'on', true), set_config('enable_sort', (plan <> 'indexscan')::text, true);
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO result;
    ASSERT plan <> 'indexscan' OR query LIKE '%NULL::%' OR result !~ '"Filter": "(?!.*ANY)|"Sort"|"Seq Scan"', query || result;
    EXECUTE query INTO result;
    RETURN result;
END $$;

CREATE FUNCTION compare(method text, n int) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    rest text;
    sought text;
    query text;
    expected text;
    with_rows int := 0;
BEGIN
    PERFORM sieve_check('things_search', true);
    FOR i IN 1..n LOOP
        rest := ' FROM things WHERE ' || CASE WHEN method = 'suffix_tree' THEN $q$body LIKE '%fox%'$q$
            ELSE pick_one($q$body @@@ 'red'$q$, $q$body @@@ '-hen'$q$, $q$body @@@ ANY ('{hen,blue}')$q$) END
            || (SELECT coalesce(string_agg(' AND ' || random_filter(kind), ''), '') FROM (SELECT kinds FROM kinds ORDER BY random() LIMIT i % 3) s (kind));
        SELECT name INTO sought FROM kinds ORDER BY random() LIMIT 1;

        -- Values that are equal can be spelled differently, so an order is compared by their hashes.
        query := CASE WHEN i % 4 = 0 THEN 'SELECT (count(*), sum(id))::text' || rest
            WHEN i % 4 = 1 THEN format('SELECT (count(*), sum(hashtext(%I::text)))::text%s', sought, rest)
            WHEN i % 8 = 2 AND method = 'sieve' THEN format('SELECT array_agg(d) FROM (SELECT body <=> %L AS d%s ORDER BY 1 LIMIT 40) s',
                pick_one('red', sieve_search(NULL, 'red fox')::text), rest)
            ELSE format('SELECT array_agg(hash_array(ARRAY[v])) FROM (SELECT %I AS v%s ORDER BY 1 %s LIMIT 20 OFFSET %s) s',
                sought, rest, pick_one('', 'DESC', 'NULLS FIRST', 'DESC NULLS LAST'), pick_one('0', '900')) END;
        expected := result_by('seqscan', query);
        ASSERT result_by('indexscan', query) IS NOT DISTINCT FROM expected, query;
        ASSERT i % 4 > 0 OR result_by('bitmapscan', query) = expected, query;
        with_rows := with_rows + (coalesce(expected, '(0,') NOT LIKE '(0,%')::int;
    END LOOP;
    RETURN with_rows > n / 2;
END $$;

CALL add_things(4500);
\pset tuples_only on
\set ECHO none
SELECT statement FROM unnest('{sieve,csi,fuse,suffix_tree}'::text[]) method, unnest(ARRAY[
    format('CREATE INDEX things_search ON things USING %s (small, big, body, dom, exact, single, wide, flag, mood, key, day, moment, label, code)', method),
    'CALL add_things(400)', 'DELETE FROM things WHERE random() < 0.08', format('SELECT %1$L, compare(%1$L, 70)', method),
    'VACUUM (ANALYZE, INDEX_CLEANUP on) things', $$SELECT sieve_compact('things_search')$$, format('SELECT %1$L, compare(%1$L, 70)', method),
    'DROP INDEX things_search']) statement \gexec
\set ECHO all

-- The plans of an application.
CREATE TABLE notes (id int, tenant int, created date, title text, body text) WITH (autovacuum_enabled = off);
INSERT INTO notes SELECT i, i % 50, date '2024-01-01' + i / 10, 'note', 'word' || i % 10 || CASE WHEN i % 1000 = 0 THEN ' zebra' ELSE '' END
FROM generate_series(1, 20000) i;
CREATE INDEX notes_search ON notes USING sieve (tenant, (sieve_part('title', title) || sieve_markdown(body)), created);
VACUUM ANALYZE notes;
\set doc '(sieve_part(''title'', title) || sieve_markdown(body))'
CREATE FUNCTION outline(query text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    line text;
BEGIN
    FOR line IN EXECUTE 'EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF) ' || query LOOP
        CONTINUE WHEN line !~ 'Scan|Index Output|Sort$|Sort \(|Heap Fetches|Order By|Filter:|Cond';
        RETURN NEXT regexp_replace(regexp_replace(trim(line, ' ->'), ' \(actual.*', ''), '\(sieve_valid_part.*?body, NULL::text\)\)', 'doc');
    END LOOP;
END $$;
SELECT outline(format($$SELECT id FROM notes WHERE tenant = 3 AND %1$s @@@ 'word3' ORDER BY %1$s <=> 'word3' LIMIT 10$$, :'doc'));
SELECT outline(format($$SELECT id FROM notes WHERE tenant = 3 AND %s @@@ 'word3' ORDER BY created DESC LIMIT 10$$, :'doc'));
SELECT outline(format($$SELECT count(*) FROM notes WHERE created > '2025-01-01' AND %s @@@ 'word3' GROUP BY tenant$$, :'doc'));
SELECT outline(format($$SELECT id FROM notes WHERE %1$s @@@ 'word3' AND (%1$s <=> 'word3', id) > (-9, 5) ORDER BY %1$s <=> 'word3', id LIMIT 10$$, :'doc')) LIMIT 5;

-- Without a search the index is left alone, but it is right even if forced.
SELECT outline('SELECT count(*) FROM notes WHERE tenant = 3');
UPDATE notes SET body = NULL, title = NULL WHERE id = 3;
CREATE INDEX notes_tree ON notes USING suffix_tree (body, tenant);
CREATE INDEX notes_plain ON notes USING suffix_tree (body);
SELECT sieve_tree_hash('notes_tree') = sieve_tree_hash('notes_plain'), sieve_count('notes_tree', 'zebra');
SET enable_seqscan = off;
SELECT count(*), count(body), (SELECT count(*) FROM notes WHERE body IS NULL), (SELECT count(*) FROM notes WHERE body < 'word1') FROM notes WHERE tenant = 3;
RESET enable_seqscan;

-- A name is no text, and an expression on a filter column has to be computed.
CREATE TABLE people (login text COLLATE "C", boss text COLLATE "C");
INSERT INTO people VALUES ('bob', 'Eve'), ('eve', 'Bob');
CREATE INDEX ON people USING csi (login, boss);
CREATE INDEX ON people USING sieve (lower(boss), boss);
SET enable_seqscan = off;
SELECT count(*) FROM people WHERE login = 'bob'::name AND login = ANY ('{bob}'::name[]) AND boss = 'Eve'::name;
SELECT lower(boss) FROM people WHERE lower(boss) @@@ 'eve';
RESET enable_seqscan;

-- The planner also estimates for a partitioned table itself.
CREATE TABLE parted (LIKE people) PARTITION BY LIST (boss);
CREATE TABLE parted_all PARTITION OF parted DEFAULT;
CREATE INDEX ON parted USING sieve (login, boss);
INSERT INTO parted TABLE people;
SELECT count(people.login) FROM parted LEFT JOIN people ON parted.login @@@ 'bob';
SELECT login FROM parted WHERE login @@@ 'bob OR eve' ORDER BY boss LIMIT 1;

-- Estimates come from the index's counts.
CREATE FUNCTION estimate(query text) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
    RETURN plan->0->'Plan'->>'Plan Rows';
END $$;
SELECT estimate(format('SELECT FROM notes WHERE %s @@@ %s', :'doc', query)) FROM unnest(ARRAY[$$'word3'$$, $$'zebra'$$, $$'absent'$$,
    $$sieve_search('notes_search', 'zebras', 'english')$$]) query;

-- A prepared search keeps a generic plan only if that is in rank order. Other statements are left alone.
PREPARE by_id (text) AS SELECT count(*) FROM (SELECT FROM notes WHERE :doc @@@ $1 ORDER BY id LIMIT 1) s;
PREPARE by_rank (text) AS SELECT count(*) FROM (SELECT FROM notes WHERE :doc @@@ $1 ORDER BY :doc <=> $1 LIMIT 1) s;
PREPARE by_text (text) AS SELECT count(*) FROM notes WHERE body = $1;
DO $$ BEGIN FOR i IN 1..8 LOOP EXECUTE 'EXECUTE by_text(''word1'')'; EXECUTE 'EXECUTE by_id(''zebra'')'; EXECUTE 'EXECUTE by_rank(''zebra'')'; END LOOP; END $$;
SELECT name, generic_plans > 0 FROM pg_prepared_statements ORDER BY name;

-- Bad columns.
\set VERBOSITY default
CREATE INDEX ON notes USING sieve (tenant, created);
CREATE INDEX ON notes USING csi (body, point(id, id));
\set VERBOSITY sqlstate
CREATE INDEX ON notes USING fuse (body, (body::jsonb));
CREATE INDEX ON notes USING sieve (body, sieve_doc(title, NULL, NULL));
SELECT bool_and(amvalidate(oid)) FROM pg_opclass WHERE opcname = 'sieve_filter_ops';

SET client_min_messages = warning;
DROP SCHEMA filters CASCADE;

-- Around the hour that summer time skips, a later timestamp can be an earlier moment.
SET timezone = 'Europe/Berlin';
CREATE TABLE ticks AS
    SELECT timestamp '2025-03-26' + i * interval '10 min' AS at, text 'tick' AS body FROM generate_series(0, 1200) i;
CREATE INDEX ON ticks USING sieve (body, at);
SET enable_seqscan = off;
SELECT count(*) AS moments, count(*) FILTER (WHERE by_index <> by_scan) AS wrong
FROM generate_series(timestamptz '2025-03-29 23:00+00', '2025-03-30 03:00+00', '10 min') moment,
    LATERAL (SELECT ARRAY[(SELECT count(*) FROM ticks WHERE body @@@ 'tick' AND at < moment),
                          (SELECT count(*) FROM ticks WHERE body @@@ 'tick' AND at = moment),
                          (SELECT count(*) FROM ticks WHERE body @@@ 'tick' AND at >= moment)] AS by_index) i,
    LATERAL (SELECT ARRAY[count(*) FILTER (WHERE at < moment), count(*) FILTER (WHERE at = moment),
                          count(*) FILTER (WHERE at >= moment)] AS by_scan FROM ticks) s;
RESET enable_seqscan;
RESET timezone;
DROP TABLE ticks;

-- A violated exclusion constraint prints its filters.
CREATE TYPE floor AS ENUM ('ground');
CREATE TABLE rooms (wing text, level floor, number int, name text,
    EXCLUDE USING csi (wing sieve_filter_ops WITH =, name WITH =, level WITH =, number WITH =));
INSERT INTO rooms VALUES ('east', 'ground', 1, 'hall'), ('east', 'ground', 2, 'hall');
\set VERBOSITY default
INSERT INTO rooms VALUES ('east', 'ground', 2, 'hall');
INSERT INTO rooms VALUES ('west', 'ground', 2, 'hall');
SELECT count(*), sieve_count('rooms', 'al') FROM rooms WHERE name LIKE 'ha%' AND wing = 'east';
DROP TABLE rooms;
DROP TYPE floor;
