-- sieve_correct replaces misspelled words, and nothing else, with words that the caller can see.
CREATE TABLE manuals (id int, body text, other text);
INSERT INTO manuals VALUES (1, 'Restart the router and the printer', 'rooter'), (2, 'Wi-Fi login with a password', NULL),
    (3, 'Crème brûlée, привет, model ab1234 from 2024', NULL), (4, 'a secret', NULL), (5, 'wife logic', NULL);
INSERT INTO manuals SELECT 6, 'Painter' FROM generate_series(1, 2);
CREATE INDEX manuals_words ON manuals USING sieve (body) WITH (language = 'english');

SELECT typed, sieve_correct('manuals', typed) FROM unnest(ARRAY[
    'restart the ruoter', '  Ruoter, (PASWORD)?! -pritner "pritner" @title:pritner', 'Outer Xrouter', 'passwrdd',
    'Brûlére Првиет', 'the router', 'routers restarted', 'then', 'wifi', 'log in', 'pass word', '2025 ab1235', 'zzzzzz', '', NULL]) typed;
SELECT sieve_correct('manuals_words', 'routers', 'simple') AS no_language,
       sieve_correct('manuals', 'printe') AS finished, sieve_correct('manuals', 'ruoter printe', prefix => true) AS unfinished,
       sieve_correct(NULL, 'ruoter') IS NULL AS no_index;

-- A deleted word gives way to the next, whether it is in a segment or pending.
SELECT sieve_correct('manuals', 'pzinter secrte');
DELETE FROM manuals WHERE id IN (4, 6);
SELECT sieve_correct('manuals', 'pzinter secrte');
INSERT INTO manuals VALUES (7, 'keyboard'), (8, 'monitor');
DELETE FROM manuals WHERE id = 8;
SELECT sieve_correct('manuals', 'keybaord monitro');

-- A word with another form in the index is right, until that looks like a stray mistake itself.
INSERT INTO manuals VALUES (9, 'adressing');
INSERT INTO manuals SELECT 9, 'address' FROM generate_series(1, 20);
SELECT sieve_correct('manuals', 'adress');
INSERT INTO manuals SELECT 9, 'address' FROM generate_series(1, 100);
SELECT sieve_correct('manuals', 'adress');

CREATE INDEX ON manuals USING sieve (other);
SELECT sieve_correct('manuals', 'ruoter', column_name => 'body') AS body, sieve_correct('manuals', 'ruoter', column_name => 'other') AS other;

-- Shared statistics are not enough, since the answer has the rows' words in it.
CREATE ROLE regress_sieve_speller;
SET ROLE regress_sieve_speller;
SELECT sieve_correct('manuals_words', 'ruoter');
RESET ROLE;
GRANT SELECT (body) ON manuals TO regress_sieve_speller;
SET ROLE regress_sieve_speller;
SELECT sieve_correct('manuals_words', 'ruoter');
RESET ROLE;
ALTER TABLE manuals ENABLE ROW LEVEL SECURITY;
ALTER INDEX manuals_words SET (shared_statistics = on);
SET ROLE regress_sieve_speller;
SELECT sieve_correct('manuals_words', 'ruoter');
RESET ROLE;
DROP TABLE manuals;
DROP ROLE regress_sieve_speller;
