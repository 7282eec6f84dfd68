-- sieve_contains, sieve_count and sieve_find.
CREATE TABLE spells (id int, body text) WITH (autovacuum_enabled = off);
INSERT INTO spells VALUES (1, 'abracadabra'), (2, 'aaaa'), (3, ''), (4, NULL), (5, '東京の東京');
CREATE INDEX spells_body ON spells USING csi (body);
INSERT INTO spells VALUES (6, 'Abra 100%');

SELECT pattern, sieve_contains('spells_body', pattern), sieve_count('spells_body', pattern)
FROM unnest('{a,aa,abra,Abra,aA,東京,%,_,"",NULL}'::text[]) pattern;

-- A HOT update moves the row but not its entry.
UPDATE spells SET id = 50 WHERE id = 5;
SELECT pattern, id, pos FROM unnest('{bra,京}'::text[]) pattern, sieve_find('spells_body', pattern)
JOIN spells ON (tableoid, ctid) = (row_table, row_tid) ORDER BY id, pos;
SELECT array_agg(pos ORDER BY pos) FROM sieve_find('spells_body', '')
JOIN spells ON ctid = row_tid WHERE id = 50;

-- They answer for the caller's snapshot.
VACUUM spells;
BEGIN;
DECLARE earlier CURSOR FOR SELECT sieve_count('spells_body', 'abra');
DELETE FROM spells WHERE id = 1;
INSERT INTO spells VALUES (7, 'abra');
SELECT sieve_count('spells_body', 'abra');
FETCH earlier;
ROLLBACK;
SELECT sieve_count('spells_body', 'abra');

-- A partitioned index answers for all its partitions.
CREATE TABLE parted (id int, body text) PARTITION BY LIST (id);
CREATE TABLE parted_1 PARTITION OF parted FOR VALUES IN (1);
CREATE TABLE parted_rest PARTITION OF parted DEFAULT PARTITION BY HASH (id);
CREATE TABLE parted_2 PARTITION OF parted_rest FOR VALUES WITH (MODULUS 1, REMAINDER 0);
CREATE INDEX parted_body ON parted USING csi (body);
INSERT INTO parted VALUES (1, 'xabc'), (2, 'abcabc');
SELECT sieve_compact('parted_body'), sieve_check('parted_body', true);
SELECT * FROM sieve_find('parted_body', 'abc') ORDER BY row_table::text, pos;
SELECT sieve_index_info('parted_body')->'live_rows' AS live_rows,
       pg_index_column_has_property('parted_body', 1, 'returnable') AS returnable;

-- The wrong kind of thing.
CREATE INDEX spells_id ON spells (id);
CREATE INDEX unfinished ON ONLY parted USING csi (body);
SELECT sieve_count('spells_id', 'a');
SELECT sieve_check('pg_tables');
SELECT sieve_index_info(1);
SELECT sieve_index_info('unfinished');

-- They need SELECT on what is indexed, and no row-level security.
CREATE INDEX spells_some ON spells USING csi (body) WHERE id > 1;
CREATE ROLE regress_sieve_reader;
SET ROLE regress_sieve_reader;
SELECT sieve_contains('spells_body', 'a');
SELECT sieve_index_info('spells_body');
SELECT sieve_check('spells_body');
RESET ROLE;
GRANT SELECT (body) ON spells TO regress_sieve_reader;
SET ROLE regress_sieve_reader;
SELECT sieve_contains('spells_body', 'a');
SELECT sieve_contains('spells_some', 'a');
SELECT sieve_compact('spells_body');
RESET ROLE;
ALTER TABLE spells ENABLE ROW LEVEL SECURITY;
SET ROLE regress_sieve_reader;
SELECT * FROM sieve_find('spells_body', 'a');
RESET ROLE;

DROP TABLE spells, parted;
DROP ROLE regress_sieve_reader;
