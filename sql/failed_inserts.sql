-- Whatever an insert leaves behind, VACUUM finishes, and builds nothing of a row that is dead.
CREATE TEMP TABLE notes (id int, body text) WITH (vacuum_truncate = off);
CREATE FUNCTION pg_temp.text_of(words int) RETURNS text LANGUAGE sql
    RETURN (SELECT string_agg(md5(i::text), ' ') FROM generate_series(1, words) i);
CREATE TEMP VIEW state AS
    SELECT indexrelid::regclass AS index, live_rows, dead_rows, pending_rows, pg_relation_size(indexrelid) < 3e6 AS small
    FROM pg_index, jsonb_to_record(sieve_index_info(indexrelid)) AS (live_rows int, dead_rows int, pending_rows int)
    WHERE indrelid = 'notes'::regclass ORDER BY indexrelid;
CREATE INDEX by_csi ON notes USING csi (body) WITH (pending_limit = 8192);
CREATE INDEX by_sieve ON notes USING sieve (body) WITH (pending_limit = 8192);
CREATE INDEX by_fuse ON notes USING fuse (body) WITH (pending_limit = 8192);
CREATE INDEX by_tree ON notes USING suffix_tree (body) WITH (pending_limit = 8192);
\set VERBOSITY sqlstate

-- One dead row among many is too few for VACUUM to sweep the indexes, but it still flushes.
INSERT INTO notes SELECT i, 'row ' || i FROM generate_series(1, 12000) i;
VACUUM notes;
BEGIN;
INSERT INTO notes VALUES (0, pg_temp.text_of(50000));
ROLLBACK;
TABLE state;
VACUUM notes;
TABLE state;

-- The insert's own flush fails. The next flush drops the row, with no VACUUM.
DROP INDEX by_sieve, by_fuse, by_tree;
TRUNCATE notes;
ALTER INDEX by_csi SET (pending_limit = 8);
SET maintenance_work_mem = '1MB';
SET temp_file_limit = '64kB';
INSERT INTO notes VALUES (0, pg_temp.text_of(50000));
SELECT pending_rows FROM state;
INSERT INTO notes SELECT i, 'row ' || i FROM generate_series(1, 400) i;
SELECT live_rows + pending_rows AS rows FROM state;

-- A live value that cannot be flushed holds up neither VACUUM nor the other rows.
TRUNCATE notes;
ALTER INDEX by_csi SET (pending_limit = 8192);
INSERT INTO notes VALUES (1, 'first'), (2, pg_temp.text_of(50000)), (3, repeat('long ', 5000)), (4, 'last');
DELETE FROM notes WHERE id IN (1, 3);
VACUUM (FREEZE, INDEX_CLEANUP on) notes;
TABLE state;

-- The dead rows were marked where they lay, and the rows that take their places do not match.
INSERT INTO notes VALUES (5, 'new'), (6, 'new');
SELECT ctid FROM notes WHERE id > 4;
SET enable_seqscan = off;
SELECT id FROM notes WHERE body ~ '^(first|long|last)';
VACUUM notes;
TABLE state;
RESET temp_file_limit;
VACUUM notes;
TABLE state;

-- A merge that does not fit gives way too, in VACUUM and in an insert.
TRUNCATE notes;
ALTER INDEX by_csi RESET (pending_limit);
SET temp_file_limit = '64kB';
INSERT INTO notes SELECT i, pg_temp.text_of(30) || i FROM generate_series(1, 1500) i;
SET client_min_messages = error;
VACUUM notes;
SELECT (sieve_index_info('by_csi')->'segments')::int > 5 AS unmerged, sieve_check('by_csi', true);
RESET ALL;
VACUUM notes;
SELECT (sieve_index_info('by_csi')->'segments')::int <= 5 AS merged, sieve_check('by_csi', true);
