-- The suffix_tree index and its functions.
CREATE TABLE texts (id int, body text) WITH (autovacuum_enabled = off);
INSERT INTO texts VALUES (1, 'abracadabra'), (2, ''), (3, NULL);
CREATE INDEX tree ON texts USING suffix_tree (body) WITH (pending_limit = 8);
SELECT sieve_count('tree', 'a'), sieve_longest_repeat('tree'), sieve_longest_common('tree', 'a cadaver');
SELECT id, pos, other_pos, length FROM sieve_anchors('tree', 'cobra', 2) JOIN texts ON ctid = row_tid ORDER BY pos;

-- A repeat across two segments, then across a segment and a pending row, and then deleted.
INSERT INTO texts VALUES (4, 'xacadx');
VACUUM texts;
SELECT sieve_index_info('tree')->'segments' AS segments, sieve_longest_repeat('tree');
INSERT INTO texts VALUES (5, 'racada!');
SELECT sieve_longest_repeat('tree');
DELETE FROM texts WHERE id = 5;
SELECT sieve_longest_repeat('tree');

-- Lengths are in characters, and no result starts or ends inside one: 東 and 杯 share two bytes.
TRUNCATE texts;
SELECT sieve_longest_repeat('tree') = '' AS empty, sieve_count('tree', ''), sieve_tree_hash('tree') = sha256('');
INSERT INTO texts VALUES (1, '京都東 abc'), (2, '京都杯-abc');
REINDEX INDEX tree;
SELECT sieve_longest_repeat('tree'), sieve_longest_common('tree', 'x都杭');

-- The hash of one row, worked out from its definition.
TRUNCATE texts;
INSERT INTO texts VALUES (1, 'aba');
SELECT sieve_tree_hash('tree') = sha256(sha256('aba'::bytea || '\x00 0200000000000000 0000000001000000 0100000000000000'));

-- A megabyte of one letter.
TRUNCATE texts;
INSERT INTO texts VALUES (1, repeat('a', 1000000));
SELECT sieve_count('tree', repeat('a', 1000)), length(sieve_longest_repeat('tree')),
       length(sieve_longest_common('tree', repeat('a', 50000))), sieve_check('tree', true);
SELECT count(*), max(length) FROM sieve_anchors('tree', repeat('a', 50000), 49000);

-- Against naive answers, on rows of few letters, in every state that rows can be in.
CREATE FUNCTION pg_temp.random_text(letters int) RETURNS text LANGUAGE sql
    RETURN (SELECT coalesce(string_agg(substr('abéè東', 1 + floor(random() ^ 2 * 5)::int, 1), ''), '')
            FROM generate_series(1, letters));
CREATE FUNCTION pg_temp.add(rows int) RETURNS void LANGUAGE sql AS $$
    INSERT INTO texts SELECT floor(random() * 1000), pg_temp.random_text(floor(random() * 40)::int)
        || CASE WHEN i % 20 = 0 THEN (SELECT right(body, 35) FROM texts WHERE id > i ORDER BY random() LIMIT 1) ELSE '' END
    FROM generate_series(1, rows) i
$$;
CREATE TEMP VIEW suffixes AS
    SELECT ctid AS tid, pos, substr(' ' || body, pos, 1) AS before, substr(body, pos) COLLATE "C" AS suffix
    FROM texts, generate_series(1, length(body)) pos;
CREATE FUNCTION pg_temp.shared(a text, b text) RETURNS int LANGUAGE plpgsql STRICT AS $$
DECLARE
    n int := 0;
BEGIN
    WHILE n < length(a) AND substr(a, n + 1, 1) = substr(b, n + 1, 1) LOOP
        n := n + 1;
    END LOOP;
    RETURN n;
END $$;
CREATE FUNCTION pg_temp.agrees(OUT repeat boolean, OUT counts boolean, OUT anchors boolean, OUT common boolean)
LANGUAGE plpgsql AS $$
DECLARE
    other text := pg_temp.random_text(15) || (SELECT max(body) FROM texts) || pg_temp.random_text(15);
BEGIN
    SELECT left(suffix, n) = sieve_longest_repeat('tree') INTO repeat
    FROM (SELECT suffix, pg_temp.shared(suffix, lag(suffix) OVER (ORDER BY suffix)) AS n FROM suffixes) s
    ORDER BY n DESC NULLS LAST, suffix LIMIT 1;

    SELECT bool_and(sieve_count('tree', pattern) = cardinality(naive) AND sieve_contains('tree', pattern) = (naive <> '{}')
                    AND ARRAY(SELECT (row_tid, pos) FROM sieve_find('tree', pattern) ORDER BY 1)::text[] = naive) INTO counts
    FROM (SELECT pg_temp.random_text(i) AS pattern FROM generate_series(0, 9) i) s,
         LATERAL (SELECT ARRAY(SELECT (tid, pos) FROM suffixes WHERE suffix ^@ pattern ORDER BY 1)::text[] AS naive OFFSET 0) n;

    CREATE TEMP TABLE naive AS
        SELECT tid, pos, place, pg_temp.shared(suffix, substr(other, place)) AS length
        FROM generate_series(1, length(other) - 4) place JOIN suffixes ON left(suffix, 5) = substr(other, place, 5)
        WHERE before <> substr('!' || other, place, 1);
    anchors := ARRAY(SELECT (row_tid, pos, other_pos, length) FROM sieve_anchors('tree', other, 5) ORDER BY 1)
        = ARRAY(SELECT (tid, pos, place, length) FROM naive ORDER BY 1);
    SELECT substr(other, place, length) = sieve_longest_common('tree', other) INTO common
    FROM naive ORDER BY length DESC, place LIMIT 1;
    DROP TABLE naive;
END $$;

TRUNCATE texts;
SELECT FROM setseed(0.5), pg_temp.add(60);
SELECT * FROM pg_temp.agrees();
SELECT FROM pg_temp.add(700);
SELECT * FROM pg_temp.agrees();
VACUUM texts;
SELECT * FROM pg_temp.agrees();
DELETE FROM texts WHERE id % 9 = 0 OR strpos(body, sieve_longest_repeat('tree')) > 0;
UPDATE texts SET id = id + 1 WHERE id % 7 = 0;
SELECT * FROM pg_temp.agrees();
VACUUM texts;
SELECT FROM pg_temp.add(100);
SELECT * FROM pg_temp.agrees();

-- The hash is the same after compaction, and in another order over partitions.
SELECT sieve_tree_hash('tree') AS hash \gset
SELECT FROM sieve_compact('tree'), sieve_check('tree', true);
SELECT sieve_tree_hash('tree') = :'hash' AS same, * FROM pg_temp.agrees();
DELETE FROM texts WHERE strpos(body, sieve_longest_repeat('tree')) > 0;
SELECT sieve_tree_hash('tree') = :'hash' AS same, * FROM pg_temp.agrees();
CREATE TABLE parted (id int, body text) PARTITION BY HASH (id);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
CREATE INDEX parted_tree ON parted USING suffix_tree (body);
INSERT INTO parted SELECT * FROM texts ORDER BY body DESC;
SELECT sieve_tree_hash('parted_tree') = sieve_tree_hash('tree') AS same_hash,
       sieve_longest_repeat('parted_tree') = sieve_longest_repeat('tree') AS same_repeat;
UPDATE parted SET body = 'z' || substr(body, 2) WHERE body = (SELECT max(body) FROM texts);
SELECT sieve_tree_hash('parted_tree') = sieve_tree_hash('tree') AS same_hash;

-- The leaf counts tell the planner that a pattern is rare where the statistics cannot.
TRUNCATE texts;
INSERT INTO texts SELECT i, 'row ' || i FROM generate_series(1, 20000) i;
ANALYZE texts;
EXPLAIN (COSTS OFF) SELECT id FROM texts WHERE body LIKE '%z%';
EXPLAIN (COSTS OFF) SELECT id FROM texts WHERE body LIKE '%row%';

SELECT sieve_anchors('tree', 'a', 0);
CREATE INDEX other_kind ON parted USING csi (body);
SELECT sieve_longest_repeat('other_kind');
INSERT INTO texts VALUES (0, repeat('0123456789abcdef', 16777217));
SELECT opcname, amvalidate(oid) FROM pg_opclass WHERE opcname = 'suffix_tree_text_ops';

DROP TABLE texts, parted CASCADE;
