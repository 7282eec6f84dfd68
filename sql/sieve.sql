-- The sieve index: ordered scans, and the functions that read its words.
CREATE TABLE pages (
    id int, title text, body text,
    doc sieve_doc GENERATED ALWAYS AS (sieve_markdown(body, title)) STORED
) WITH (autovacuum_enabled = off);
INSERT INTO pages VALUES (1, 'Mario', 'A plumber.'), (2, 'Karts', E'## Mario\nDrives.'),
    (3, 'Luigi', E'## Family\nBrother of Mario.'), (4, 'Marionette', 'A puppet.'),
    (5, 'Supermario', 'One word.'), (6, 'Maria', 'A name.'), (7, NULL, NULL);
INSERT INTO pages SELECT i, 'Page', 'filler x' || i FROM generate_series(100, 5000) i;
CREATE INDEX pages_doc ON pages USING sieve (doc);
INSERT INTO pages VALUES (8, 'Pending', 'Mario, marbles and Mario.');
ANALYZE pages;

PREPARE search (text) AS
    SELECT id, (sieve_hit(doc, sieve_fuzzy($1))).section_id, sieve_snippet(doc, sieve_fuzzy($1))
    FROM pages WHERE doc @@@ sieve_fuzzy($1) ORDER BY doc <=> sieve_fuzzy($1) LIMIT 10;
EXECUTE search('mario');
SET plan_cache_mode = force_generic_plan;
EXPLAIN (COSTS OFF) EXECUTE search('mario');
EXECUTE search('pupet');
EXECUTE search(NULL);

-- With no condition, the rows that do not match follow, and NULLs come last.
EXPLAIN (COSTS OFF) SELECT id FROM pages ORDER BY doc <=> 'luigi' LIMIT 2;
SET enable_seqscan = off;
SELECT id, doc <=> 'luigi' < 0 AS matches FROM pages ORDER BY doc <=> 'luigi' LIMIT 1;
SELECT id FROM pages ORDER BY doc <=> 'luigi' OFFSET 4908;
SELECT count(*) FROM (SELECT FROM pages ORDER BY doc <=> (SELECT NULL::sieve_query)) s;
SELECT id FROM pages ORDER BY doc <=> (SELECT NULL::sieve_query), doc <=> 'luigi' LIMIT 1;
SELECT count(*) FROM pages;

-- In a lateral join, and over partitions.
SELECT word, id FROM unnest('{mario,puppet,none}'::text[]) word,
    LATERAL (SELECT id FROM pages WHERE doc @@@ word ORDER BY doc <=> word LIMIT 2) best;
CREATE TABLE parted (id int, body text) PARTITION BY HASH (id);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parted SELECT i, repeat('x ', i) || 'mario' FROM generate_series(1, 50) i;
CREATE INDEX parted_body ON parted USING sieve (body);
EXPLAIN (COSTS OFF) SELECT id FROM parted ORDER BY body <=> 'mario' LIMIT 5;
SELECT ARRAY(SELECT id FROM parted ORDER BY body <=> 'mario' LIMIT 5);
SELECT * FROM sieve_suggest('parted_body', 'm');

SELECT typed, sieve_cascade('pages_doc', typed)
FROM unnest('{mario,plum,uppe,lugii,"marb kart 東京",""}'::text[]) typed;
SELECT * FROM sieve_suggest('pages_doc', 'super MAR');
SELECT * FROM sieve_suggest('pages_doc', 'lugii');
SELECT * FROM sieve_suggest('pages_doc', '', 2);

-- Words of rows that the caller cannot see are not given away.
BEGIN;
DELETE FROM pages WHERE id IN (4, 6, 8);
SELECT word FROM sieve_suggest('pages_doc', 'mar');
SELECT sieve_cascade('pages_doc', 'maria marbles');
ROLLBACK;

CREATE INDEX pages_title ON pages USING csi (title);
SELECT sieve_cascade('pages_title', 'a');
SELECT sieve_count('pages_doc', 'a');
SELECT sieve_suggest('pages_doc', 'a', -1);
SELECT opcname, amvalidate(oid) FROM pg_opclass WHERE opcname LIKE 'sieve%' AND opcmethod = (SELECT oid FROM pg_am WHERE amname = 'sieve') ORDER BY opcname;

-- A 10 MB document and long words are indexed whole, by a build that has to spill and by a flush.
CREATE TABLE large (id int, body text);
INSERT INTO large SELECT 1, string_agg('w' || i % 300000, ' ') || ' last' FROM generate_series(1, 1400000) i;
INSERT INTO large SELECT i, md5(i::text) || ' w7' FROM generate_series(10, 30000) i;
SET maintenance_work_mem = '1MB';
CREATE INDEX large_body ON large USING sieve (body);
INSERT INTO large VALUES (2, repeat('ab', 50000) || 'needle'), (3, 'x' || repeat('é', 1200000) || 'needles');
SELECT left(query, 20) AS query, ARRAY(SELECT id FROM large WHERE body @@@ query AND id < 10 ORDER BY id)
FROM unnest(ARRAY['"w200000 last"', '*needle', '*needle*', '*dl*', repeat('ab', 50000) || 'nedle~1',
                  repeat('ab', 50000)]) query;
RESET maintenance_work_mem;
SELECT sieve_compact('large_body'), sieve_check('large_body', true);

-- A query whose postings outgrow memory is left to the executor, and is still right.
DELETE FROM large WHERE id < 10;
SELECT repeat('*1* ', 300) || '*2*' AS greedy \gset
SELECT (SELECT count(*) FROM large WHERE id < 500 AND body @@@ :'greedy')
     = (SELECT count(*) FROM large WHERE id < 500 AND body ~ '1' AND body ~ '2') AS same;

DROP TABLE pages, parted, large;
