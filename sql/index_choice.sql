-- A function that takes an index also takes its table, and finds the index when it runs.
\pset tuples_only
\pset format unaligned
CREATE TABLE books (id int, shelf int, title text, body text, note text);
INSERT INTO books VALUES (1, 1, 'Moby Dick', 'Call me Ishmael', 'whales'), (2, 2, 'Emma', 'Handsome, clever and rich', 'matches');
SELECT sieve_search('books', 'whale');
CREATE INDEX books_body ON books USING sieve (shelf, body);
CREATE INDEX books_tree ON books USING suffix_tree (body);
SELECT sieve_search('books', 'clever') = sieve_search('books_body', 'clever'), sieve_cascade('books', 'hand'),
    (SELECT word FROM sieve_suggest('books', 'ish'));
SELECT sieve_contains('books', 'rich'), sieve_count('books', 'l'), (SELECT pos FROM sieve_find('books', 'me I')),
    sieve_longest_repeat('books'), sieve_longest_common('books', 'cleverest'),
    (SELECT length FROM sieve_anchors('books', 'a handsome man', 5)), sieve_tree_hash('books') = sieve_tree_hash('books_tree');

-- What is stored outlives the index.
CREATE VIEW clever AS SELECT id FROM books WHERE body @@@ sieve_search('books', 'clevre');
CREATE VIEW by_index AS SELECT word FROM sieve_suggest('books_body', 'ish');
CREATE FUNCTION find_books(typed text) RETURNS SETOF int STABLE
    BEGIN ATOMIC SELECT id FROM books WHERE body @@@ sieve_search('books', typed); END;
REINDEX INDEX CONCURRENTLY books_body;
SELECT * FROM clever, find_books('ishmael');
DO $$
DECLARE
    hint text;
BEGIN
    PERFORM FROM by_index;
EXCEPTION WHEN undefined_table THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RAISE NOTICE '%', hint;
END $$;
DROP VIEW by_index;
ALTER TABLE books ALTER shelf TYPE bigint;
ALTER TABLE books ALTER shelf TYPE text;
CREATE INDEX CONCURRENTLY books_body_first ON books USING sieve (body, shelf);
SELECT * FROM clever;
DROP INDEX CONCURRENTLY books_body;
ALTER TABLE books ALTER shelf TYPE text;
SELECT * FROM clever;
DROP VIEW clever;

-- Indexes on different things need a choice.
CREATE INDEX books_title ON books USING sieve (title);
CREATE INDEX books_both ON books USING sieve (sieve_doc(title, NULL, note));
CREATE INDEX books_note ON books USING suffix_tree (note);
SELECT sieve_search('books', 'emma');
SELECT sieve_search('books', 'emma', column_name => 'id');
SELECT sieve_search('books_title', 'emma', column_name => 'body');
SELECT name, sieve_index_info('books', name)->>'index', sieve_search('books', 'emma'::text, 'english', column_name => name)
FROM unnest('{title,body}'::text[]) name;
SELECT name, word FROM unnest(ARRAY['note', 'sieve_doc(title, NULL::text, note)']) name, sieve_suggest('books', 'wh', column_name => name);
SELECT sieve_cascade('books', 'mob', 'title'), sieve_contains('books', 'rich', 'note'), sieve_count('books', 'a', column_name => 'note'),
    (SELECT pos FROM sieve_find('books', 'les', 'note')), sieve_longest_repeat('books', 'note'),
    sieve_longest_common('books', 'hatch', 'note'), (SELECT length FROM sieve_anchors('books', 'a whale', 3, 'note')),
    sieve_tree_hash('books', 'note') = sieve_tree_hash('books_note');

-- Upkeep takes every index on the column.
INSERT INTO books VALUES (3, 3, 'Ulysses', 'Stately, plump', 'Dublin');
SELECT sieve_compact('books', 'body'), sieve_check('books', column_name => 'body'), sieve_check('books'::regclass, true, 'title');
SELECT name, sieve_index_info(name)->'pending_rows' FROM unnest('{books_body_first,books_tree,books_title}'::regclass[]) name;

-- A whole index is better than a partial one, and two partial ones have different rows.
DROP INDEX books_note;
CREATE INDEX books_early ON books USING csi (body) WHERE id < 2;
CREATE INDEX books_late ON books USING csi (body) WHERE id > 2;
SELECT sieve_count('books', 'l');
DROP INDEX books_tree;
SELECT sieve_count('books', 'l');
DROP FUNCTION find_books;
DROP TABLE books;

-- Of many partitions a search reads a sample, and finds what only the others have.
CREATE TABLE mail (tenant int, body text) PARTITION BY LIST (tenant);
DO $$ BEGIN
    FOR i IN 1..100 LOOP
        EXECUTE format('CREATE TABLE mail_%s PARTITION OF mail FOR VALUES IN (%1$s)', i);
    END LOOP;
END $$;
CREATE INDEX ON mail USING sieve (body);
INSERT INTO mail SELECT i % 99 + 1, 'hello ' || md5(i::text) || md5((-i)::text) FROM generate_series(1, 12000) i;
INSERT INTO mail VALUES (100, 'A notebook, the Wi-Fi and a refrigerator');
ANALYZE mail;
BEGIN;
SET LOCAL sieve.lookup_cache_size = '256kB';
SELECT typed, (SELECT count(*) FROM mail WHERE tenant = 100 AND body @@@ sieve_search('mail', typed, require => 'all'))
FROM unnest('{note book,wifi,refrigirater,absent}'::text[]) typed;
SELECT count(*) < 100 AS few_locks FROM pg_locks WHERE pid = pg_backend_pid();
SELECT sum(total_bytes) <= 256 * 1024 AS within_the_setting FROM pg_backend_memory_contexts
WHERE name IN ('sieve lookups', 'sieve pending words');
COMMIT;
SELECT word, documents FROM sieve_suggest('mail', 'hell');
DROP TABLE mail;

-- A cursor keeps its search through a rollback, and a new statement forgets what was rolled back.
CREATE TABLE snakes AS SELECT text 'python' AS body FROM generate_series(1, 6);
CREATE INDEX ON snakes USING sieve (body);
BEGIN;
SET LOCAL enable_indexscan = off;
SET LOCAL enable_indexonlyscan = off;
SET LOCAL enable_bitmapscan = off;
DECLARE found CURSOR FOR SELECT body FROM snakes WHERE body @@@ sieve_search('snakes', 'pyhton');
SAVEPOINT first;
FETCH 2 found;
INSERT INTO snakes SELECT 'pyhton' FROM generate_series(1, 40);
SELECT sieve_cascade('snakes', 'pyhton');
ROLLBACK TO first;
SELECT sieve_cascade('snakes', 'pyhton');
FETCH ALL found;
ROLLBACK;
DROP TABLE snakes;
