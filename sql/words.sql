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
    ('foo-bar don''t a/b', 'foo bar don t a b'), ('a≠b © *', 'a b'), ('', ''),
    -- symbols are no part of a word, nor are footnotes and exponents
    ('1½ ①Install ❶Go №5 ⒈a ₨9', '1 1 2 1 install ❶ go no 5 1 a rs 9'), ('ⓜⓐⓡⓘⓞ 5㎏ ⅩⅣ', 'mario 5kg xiv'),
    ('10² Einstein¹² it¹ ²³⁵U 101₂', '10 2 einstein 12 it 1 235 u 101 2'), ('H₂O C₆H₁₂ m² 9km³ x⁴ 1ˢᵗ', 'h2o c6h12 m2 9km3 x4 1st'),
    -- ligatures, optional marks, the forms of a letter, and digits
    ('cœur Cæsar Þór Ðá ŋa', 'coeur caesar thor da na'), ('مُحَمَّد مـحـمـد أحمد آل کتاب مدرسة علی', 'محمد محمد احمد ال كتاب مدرسه علي'),
    ('٢٠٢٤ ۱۴ २०२४ ๒๕ ٣٫١٤', '2024 14 2024 25 3.14'), ('שָׁלוֹם', 'שלום'), (U&'Москва\0301 ѝ ќе', 'москва и ќе'),
    ('ज़रूर हँस', 'जरूर हंस'), ('мʼясо Hawaiʻi', 'м ясо hawai i'), (U&'a\200Fb', 'ab'),
    -- names that end in a sign
    ('C++, C# f#. Ｃ＋＋ C♯ C++17 C#言 A+', 'c++ c# f# c++ c# c++ 17 c# 言 a+'), ('Notepad++ Disney+.', 'notepad ++ disney +'),
    ('a+b x+=1 1+ a#b item# c+++', 'a b x 1 1 a b item c++'),
    -- emoji
    ('go🎉👍🏽 ❤️', 'go 🎉 👍 ❤'), ('🇺🇸🇪🇸🇫', '🇺🇸 🇪🇸 🇫'),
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
SELECT to_hex(code) FROM characters, pg_temp.words(text) once WHERE replace(once, ' +', '+') <> replace(pg_temp.words(replace(once, ' +', '+')), ' +', '+');

-- Each letter that the server's unaccent spells in ASCII letters is folded to the same.
CREATE EXTENSION unaccent;
SELECT count(*) > 500 AS compared, string_agg(chr(code), '') FILTER (WHERE pg_temp.words(chr(code)) <> lower(plain)) AS others
FROM generate_series(192, 65535) code, unaccent(CASE WHEN code NOT BETWEEN 55296 AND 57343 THEN chr(code) END) plain
WHERE plain ~ '^[A-Za-z]+$' AND code NOT BETWEEN 8352 AND 8527;
DROP EXTENSION unaccent;

-- No word is too long, and no position too large.
SELECT length(word) FROM sieve_words(repeat('a', 100000) || ' ' || repeat('é', 100000));
SELECT max(pos) FROM sieve_words(repeat('a ', 100000));
