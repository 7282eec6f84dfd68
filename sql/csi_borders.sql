-- Matches that cross chunks and pages, and values that are far larger than either.
SET enable_seqscan = off;

-- Each row is one byte longer than a page holds, so the phrase moves over a page's border, and in
-- the second half over a chunk's.
CREATE TABLE borders (body text);
INSERT INTO borders
SELECT repeat('.', before) || phrase || repeat('.', 8152 - before - octet_length(phrase))
FROM unnest('{7952,1688}'::int[]) before, generate_series(1, 250),
     (VALUES (' the Quick brown 東京、都庁 fox jumps over the lazy dogs at the café ')) p (phrase)
ORDER BY before DESC;
CREATE INDEX borders_body ON borders USING csi (body);
SELECT (SELECT count(*) FROM borders WHERE body LIKE '%Quick%') AS short,
       (SELECT count(*) FROM borders WHERE body LIKE '%ju%') AS unanchored,
       (SELECT count(*) FROM borders
        WHERE body LIKE '% the Quick brown 東京、都庁 fox jumps over the lazy dogs at the café %') AS long,
       (SELECT count(*) FROM borders WHERE body ILIKE '%QUICK BROWN 東%') AS ilike,
       (SELECT count(*) FROM borders WHERE body @@@ 'cafe') AS folded,
       (SELECT count(*) FROM borders WHERE body @@@ '東京都庁') AS unspaced,
       (SELECT count(*) FROM borders WHERE body @@@ '"quick dogs"~10') AS near,
       (SELECT count(*) FROM borders WHERE body @@@ 'jump OR umps') AS fragments,
       sieve_count('borders_body', 'the');

-- The letters of a word, or the words of a phrase, can lie many chunks apart.
TRUNCATE borders;
INSERT INTO borders VALUES ('mar' || repeat(U&'\00AD', 9000) || 'io'),
    ('東京' || repeat(' ', 9000) || '都庁'), ('super' || repeat('-', 9000) || 'kart');
REINDEX INDEX borders_body;
SELECT query, (SELECT count(*) FROM borders WHERE body @@@ query)
FROM unnest('{mario,mar,東京都庁,super-kart}'::text[]) query;

-- Every character is found by the word that it folds to.
TRUNCATE borders;
INSERT INTO borders SELECT 'a' || code || chr(code) || code || repeat(' ', 2100)
FROM generate_series(128, 131071) code
WHERE code NOT BETWEEN 44100 AND 57343 AND (chr(code) IS NOT NFKD NORMALIZED OR code < 4600);
REINDEX INDEX borders_body;
SELECT rtrim(body) AS missed FROM borders one
WHERE NOT EXISTS (SELECT FROM borders WHERE body @@@ sieve_match(one.body) AND body ^@ rtrim(one.body) OFFSET 0);

-- 50 MB, built and then inserted.
TRUNCATE borders;
INSERT INTO borders SELECT 'first ' || repeat('lorem ipsum dolor sit amet ', 1900000) || 'last';
REINDEX INDEX borders_body;
INSERT INTO borders SELECT repeat('a', 50000000) || 'b';
SELECT (SELECT length(body) FROM borders WHERE body LIKE 'first%last') AS ends,
       (SELECT length(body) FROM borders WHERE body @@@ '"amet last"') AS phrase,
       (SELECT length(body) FROM borders WHERE body ILIKE '%AAAAAAAAAAAAB') AS run,
       (SELECT count(*) FROM borders WHERE body @@@ 'aaaa') AS inside_word,
       sieve_count('borders_body', 'ipsum');
SELECT sieve_check('borders_body', true);
DROP TABLE borders;
