-- The tokenizer. Each check lists the cases whose words are not as expected.
CREATE FUNCTION pg_temp.words(text) RETURNS text LANGUAGE sql
    RETURN (SELECT coalesce(string_agg(word, ' ' ORDER BY pos), '') FROM sieve_words($1));

SELECT * FROM sieve_words('Super Mario''s kart');

SELECT input, pg_temp.words(input), expected FROM (VALUES
    -- compatibility forms and case
    ('ＭＡＲＩＯ', 'mario'), ('Straße STRASSE ẞ', 'strasse strasse ss'), ('İ ı I i', 'i i i i'),
    ('ΟΔΟΣ οδός', 'οδοσ οδοσ'), ('ﬁne ² Ⅳ', 'fine 2 iv'), ('Mario™', 'mario tm'), ('ｶﾞ', 'ガ'),
    -- accents go, but marks that make another letter stay
    ('café Łódź Øre ᾳ', 'cafe lodz ore α'), (U&'cafe\0301', 'cafe'), ('Ёж', 'еж'),
    ('мой', 'мой'), (U&'мои\0306', 'мой'), (U&'か\3099', 'が'), ('किताब', 'किताब'),
    -- ignored characters
    (U&'\FEFFma\00ADr\200Dio', 'mario'), (U&'a\200Bb', 'a b'),
    -- what joins and what splits
    ('3.14 config.yml a_b', '3.14 config.yml a_b'), ('a..b .c d. e.é é.e', 'a b c d e.e e.e'),
    ('foo-bar don''t a/b', 'foo bar don t a b'), ('a≠b 😀 *', 'a b'), ('', ''),
    -- scripts without spaces
    ('東京tower', '東 京 tower'), ('東.京', '東 京'), ('한국', '한 국'),
    (U&'\1112\1161\11AB', '한'), ('กิน', 'กิ น'), ('ラーメン', 'ラ ー メ ン')
) AS cases (input, expected) WHERE pg_temp.words(input) <> expected;

-- Every character: composed or decomposed alike, and folding twice changes nothing.
CREATE TEMP TABLE characters AS
    SELECT code, 'x' || chr(code) || ' ' || chr(code) AS text
    FROM generate_series(1, 131071) code WHERE code NOT BETWEEN 55296 AND 57343;
SELECT to_hex(code) FROM characters
WHERE text IS NOT NFD NORMALIZED AND pg_temp.words(text) <> pg_temp.words(normalize(text, NFD));
SELECT to_hex(code) FROM characters, pg_temp.words(text) once WHERE once <> pg_temp.words(once);

-- No word is too long, and no position too large.
SELECT length(word) FROM sieve_words(repeat('a', 100000) || ' ' || repeat('é', 100000));
SELECT max(pos) FROM sieve_words(repeat('a ', 100000));
