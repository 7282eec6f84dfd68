-- After heavy change, VACUUM and sieve_compact() give an index's free pages back to the file system.
CREATE SCHEMA shrinking;
SET search_path = shrinking, public;
SET enable_seqscan = off;
CREATE TABLE notes (id int, body text) WITH (autovacuum_enabled = off);
INSERT INTO notes SELECT i, md5(i::text) || ' ' || md5((-i)::text) || ' mario' || i % 7 FROM generate_series(1, 12000) i;
CREATE INDEX by_csi ON notes USING csi (body);
CREATE INDEX by_sieve ON notes USING sieve (body);
CREATE INDEX by_fuse ON notes USING fuse (body);
CREATE INDEX by_tree ON notes USING suffix_tree (body);
CREATE VIEW indexes AS
    SELECT indexrelid::regclass AS index, pg_relation_size(indexrelid) AS bytes,
           (sieve_index_info(indexrelid)->'bytes'->'free'::text)::bigint AS free
    FROM pg_index WHERE indrelid = 'notes'::regclass;
CREATE TABLE fresh AS TABLE indexes;
CREATE VIEW growth AS
    SELECT index, indexes.bytes < 2 * fresh.bytes AS under_twice, indexes.free = 0 AS none_free
    FROM indexes JOIN fresh USING (index) ORDER BY index::text;

-- What keeps the table from being truncated holds for its indexes too.
UPDATE notes SET body = body || '.';
VACUUM (TRUNCATE off) notes;
ALTER TABLE notes SET (vacuum_truncate = off);
VACUUM notes;
SELECT index, under_twice, none_free FROM growth WHERE index = 'by_tree'::regclass;

-- Rows that are marked dead stay so on pages that move.
ALTER TABLE notes RESET (vacuum_truncate);
DELETE FROM notes WHERE id % 100 = 0;
VACUUM (INDEX_CLEANUP on) notes;
SELECT index, under_twice, sieve_index_info(index)->'dead_rows' AS dead_rows, sieve_check(index, true) FROM growth;

-- A scan that is open keeps its pages.
DELETE FROM notes WHERE id <= 6000;
VACUUM notes;
BEGIN;
DECLARE marios CURSOR FOR SELECT id FROM notes WHERE body @@@ 'mario3' ORDER BY body <=> 'mario3';
MOVE 10 IN marios;
SELECT count(sieve_compact(index)) FROM fresh;
MOVE ALL IN marios;
SELECT :ROW_COUNT + 10 = count(*) AS gave_all FROM generate_series(6001, 12000) i WHERE i % 7 = 3 AND i % 100 > 0;
COMMIT;
SELECT count(sieve_compact(index)) FROM fresh;
SELECT index, none_free, sieve_check(index, true) FROM growth;

-- The file grows again as usual.
INSERT INTO notes SELECT i, 'luigi ' || md5(i::text) FROM generate_series(1, 3000) i;
SELECT count(*) FROM notes WHERE body LIKE 'luigi%';
SELECT count(sieve_check(index, true)) FROM fresh;

SET client_min_messages = warning;
DROP SCHEMA shrinking CASCADE;
