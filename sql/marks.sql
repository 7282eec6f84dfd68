-- sieve_marks, the marks of phrases, and snippets of several passages.
SELECT *, substr(body, pos, length)
FROM (VALUES ('Crème brûlée 👏🏿 in 東京都, and ﬁne CRÈME')) note (body), sieve_marks(body, 'creme 東京 fine 👏');
SELECT * FROM sieve_marks('[0:1][5:7]={{NULL, a kart, ""}, {NULL, none, kart b kart}}'::text[], 'kart');
SELECT * FROM sieve_marks(sieve_doc('Karts', NULL, 'Red karts, blue shells'), 'karts @title:blue -red');
SELECT count(*) FROM (SELECT sieve_marks('', 'a') UNION ALL SELECT sieve_marks('{}'::text[], 'a')
    UNION ALL SELECT sieve_marks('[]'::sieve_doc, 'a') UNION ALL SELECT sieve_marks('a', '')) nothing;

-- A phrase's words are marked only in the phrase, and marks drawn from the offsets are the snippet's.
CREATE FUNCTION pg_temp.draw(body text, query sieve_query) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    mark record;
BEGIN
    FOR mark IN SELECT * FROM sieve_marks(body, query) ORDER BY pos DESC LOOP
        body := overlay(body PLACING '[' || substr(body, mark.pos, mark.length) || ']' FROM mark.pos FOR mark.length);
    END LOOP;
    RETURN body;
END $$;
SELECT snippet, snippet = pg_temp.draw(body, query) AS agrees
FROM (VALUES ('Red shell, red karts, a kart on Wi-Fi, 学校 학교 실습')) note (body),
     unnest(ARRAY['"red karts"', '"red karts" kart', '学校 "학교 실습"',
                  sieve_search(NULL, '"red kart"', 'english'),
                  sieve_search(NULL, 'wifi "red kart" shells', 'english'),
                  sieve_search(NULL, '"red kart" shells', 'english', 'all'),
                  sieve_search(NULL, '"a kart" red', 'english'),
                  sieve_search(NULL, '"kart"', 'english')]) query,
     sieve_snippet(body, query, 30, '[', ']') snippet;

-- A passage with a new word beats one with more of those that are shown already.
SELECT fragments, sieve_snippet('a b luigi c d e mario peach f g h mario peach mario i j k l',
                                'mario peach luigi', 3, '[', ']', fragments => fragments)
FROM unnest('{1, 2, 3, 100}'::int[]) fragments;
SELECT sieve_snippet('tv a b c television d e f radio g h', sieve_search(NULL, 'tv radio', synonyms => '{"tv": ["television"]}'),
                     2, '[', ']', fragments => 2) AS synonym_is_not_new;
SELECT sieve_snippet('one two, three four five', 'one three', 2, '[', ']', fragments => 2) AS touching,
       sieve_snippet(sieve_doc('<Karts>', 'Tracks', 'On the road'), 'karts road', 3, '[', ']', ellipsis => ' | ', fragments => 3) AS parts,
       sieve_snippet('one two three', 'four', 2, fragments => 3) AS no_match,
       sieve_snippet('?!', 'four', fragments => 3) AS no_words;
SELECT sieve_snippet('a', 'a', fragments => 0);
SELECT sieve_snippet('a', 'a', fragments => 101);
SELECT sieve_snippet(1, 'a', fragments => 2);
SELECT sieve_snippet(ARRAY[1], 'a');

-- Each type of value resolves, with fragments and without.
CREATE DOMAIN pg_temp.label AS varchar(20);
CREATE DOMAIN pg_temp.labels AS varchar[];
CREATE DOMAIN pg_temp.page AS sieve_doc;
CREATE FUNCTION pg_temp.snippets(value text, OUT plain text, OUT with_fragments text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('SELECT sieve_snippet(%s, ''b''), sieve_snippet(%1$s, ''b''::sieve_query, fragments => 2)', value)
        INTO plain, with_fragments;
END $$;
SELECT value, plain, with_fragments = plain AS same FROM unnest(ARRAY[
    $$'a b'$$, $$'a b'::text$$, $$'a b'::varchar$$, $$'a b'::char(9)$$, $$'a b'::name$$, $$'a b'::pg_temp.label$$,
    $$'{NULL, a b}'::text[]$$, $$'{a b}'::varchar[]$$, $$'{a b}'::char(9)[]$$, $$'{a b}'::name[]$$,
    $$'{a b}'::pg_temp.labels$$, $$'{a b}'::pg_temp.label[]$$, $$sieve_part('title', 'a b')$$, $$sieve_part('title', 'a b')::pg_temp.page$$]) value,
    pg_temp.snippets(value);
PREPARE plain AS SELECT sieve_snippet($1, $2, $3);
PREPARE with_fragments AS SELECT sieve_snippet($1, $2, $3, fragments => $4);
SELECT name, parameter_types FROM pg_prepared_statements ORDER BY name;
EXECUTE with_fragments('a b c', 'a c', 1, 2);
