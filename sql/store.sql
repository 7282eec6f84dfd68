-- Pending rows, flushes, merges, VACUUM and the reuse of pages. Only this session sees a temporary
-- table, so nothing else can hold VACUUM back.
CREATE TEMP TABLE notes (id int, body text);
CREATE INDEX notes_body ON notes USING csi (body) WITH (pending_limit = 16);
CREATE TEMP VIEW state AS
    SELECT * FROM jsonb_to_record(sieve_index_info('notes_body'))
        AS (segments int, live_rows int, dead_rows int, pending_rows int);
CREATE FUNCTION pg_temp.add(first int, last int) RETURNS void LANGUAGE sql
    AS 'INSERT INTO notes SELECT i, md5(i::text) FROM generate_series(first, last) i';
TABLE state;

SELECT pg_temp.add(1, 10);
TABLE state;
VACUUM notes;
TABLE state;

-- Dozens of flushes leave a few segments, and few pending rows.
SELECT pg_temp.add(11, 20000);
SELECT segments BETWEEN 2 AND 12 AS merged, pending_rows < 320 AS bounded, live_rows + pending_rows AS rows
FROM state;
SELECT sieve_compact('notes_body');
TABLE state;

-- VACUUM marks a few dead rows, and rewrites a segment that has many.
DELETE FROM notes WHERE id % 100 = 0;
VACUUM (INDEX_CLEANUP ON) notes;
TABLE state;
DELETE FROM notes WHERE id % 2 = 0;
VACUUM notes;
TABLE state;
SELECT sieve_check('notes_body', true);

-- The parts add up to the whole.
SELECT sum(value::bigint) FILTER (WHERE key <> 'total') = pg_relation_size('notes_body') AS add_up
FROM jsonb_each_text(sieve_index_info('notes_body')->'bytes');

-- Rewriting the index again and again takes no more pages.
SELECT pg_temp.add(0, 0), sieve_compact('notes_body') \gset
SELECT pg_relation_size('notes_body') AS size \gset
SELECT count(*) FROM (SELECT pg_temp.add(-i, -i), sieve_compact('notes_body') FROM generate_series(1, 10) i) s;
SELECT pg_relation_size('notes_body') <= :size AS reused;

-- A cursor's segments stay readable after they have been replaced.
SET enable_seqscan = off;
SET enable_bitmapscan = off;
BEGIN;
DECLARE reader CURSOR FOR SELECT id FROM notes WHERE body LIKE '%%';
MOVE 5 IN reader;
SELECT count(*) FROM (SELECT pg_temp.add(-i, -i), sieve_compact('notes_body') FROM generate_series(11, 14) i) s;
MOVE ALL IN reader;
SELECT :ROW_COUNT AS remaining;
COMMIT;

DELETE FROM notes;
VACUUM notes;
TABLE state;

-- sieve_check notices an index that no longer agrees with its table.
CREATE FUNCTION pg_temp.fickle(text) RETURNS text IMMUTABLE LANGUAGE plpgsql
    AS $$ BEGIN RETURN nullif(current_setting('test.prefix'), '') || $1; END $$;
SELECT pg_temp.add(1, 1);
SET test.prefix = 'a';
CREATE INDEX changed ON notes USING csi (pg_temp.fickle(body));
SET test.prefix = '';
CREATE INDEX lacking ON notes USING csi (pg_temp.fickle(body));
SET test.prefix = 'b';
SELECT sieve_check('changed'), sieve_check('lacking');
SELECT sieve_check('changed', true);
SELECT sieve_check('lacking', true);
\echo :LAST_ERROR_SQLSTATE
