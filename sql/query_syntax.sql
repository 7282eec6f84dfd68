-- What search-box text parses to.
SELECT typed, typed::sieve_query AS parsed FROM (VALUES
    ('Super  MARIO'), ('"super mario"'), ('super-mario'), ('"super mario"~2'),
    ('a b OR c'), ('a (b OR c)'), ('a or b'), ('-wario'), ('-(a b) -"c d"'), ('-(-a)'),
    ('mar* *rio *ari* m**o * config.*'), ('mario~1 mario~2 mario~9 mario~0'), ('ab~ abc~ abcdef~'),
    ('@title:mario'), ('@author.name:(a b)'), ('-@"a.b"."":c'), ('@body[].text:-c'),
    ('東京'), ('東京* *都'), ('"東京 大阪"~1'), ('東京　大阪'),
    ('a -.NET -#ad -$5 -“b c” ->d'), ('“a b”~1 „c d“ »e f« 「g h」 "i “j” k" “l m"'), ('」a b「 “c d ’e f’'),
    ('10~20 1~2 0.5~1 5kg~10 9:00~12:00'), ('2024~1 10~2 2024~'), ('C# -C++ notepad++ "g++ 12" c*'),
    ('"회사 과장" "회사 과장"~2'),
    -- stray signs are punctuation
    (''), ('!?'), ('"a b'), ('(a OR b c'), ('a) b'), ('() "" -'), ('a - b --c'), ('a OR'), ('OR'),
    ('me@example.com:80'), ('@bob: hi'), ('~a b~c')
) AS cases (typed);

SELECT sieve_match('foo-bar mar* "x" OR -y~1 東京');
SELECT sieve_match(ARRAY['a b', 'c'], within => 'body[].text');
SELECT sieve_match(ARRAY['a', NULL]) = '' AS empty, sieve_match(NULL::text) IS NULL AS unknown;
SELECT sieve_fuzzy('a* kart marios 東京'), sieve_fuzzy('ab mario', 2), sieve_fuzzy('mario', 0);
SELECT 'a b'::varchar::sieve_query = 'A  B' AS same, 'a b'::sieve_query <> 'b a' AS different;

-- The binary form is the text form.
SELECT convert_from(sieve_query_send('a OR "b c"'), 'UTF8');

-- The limits, and just past them.
\set VERBOSITY sqlstate
SELECT length(repeat('a', 1048576)::sieve_query::text);
SELECT repeat('a', 1048577)::sieve_query;
SELECT length(repeat('a ', 4096)::sieve_query::text);
SELECT repeat('a ', 4097)::sieve_query;
SELECT sieve_match(array_fill('a'::text, ARRAY[4097]));
SELECT sieve_fuzzy(repeat('東', 4097));
SELECT (repeat('(', 64) || 'a' || repeat(')', 64))::sieve_query;
SELECT (repeat('(', 65) || 'a' || repeat(')', 65))::sieve_query;
SELECT (repeat('@a:', 65) || 'a')::sieve_query;
SELECT (repeat('-(', 500000) || 'a')::sieve_query;
\set VERBOSITY default
SELECT sieve_fuzzy('a', 3);
SELECT sieve_match('a', within => 'a..b');

-- A small number with edits does not print as a range.
SELECT query, query::text::sieve_query = query AS reads_back FROM sieve_query('0.5~') query;

-- Queries can be grouped, sorted and indexed.
CREATE TEMP TABLE kept (query sieve_query UNIQUE);
INSERT INTO kept VALUES ('Mario  kart'), ('luigi'), ('mario KART'), (sieve_search(NULL, 'luigi')) ON CONFLICT DO NOTHING;
SET enable_sort = off;
SELECT count(*) FROM (SELECT query FROM kept UNION SELECT 'LUIGI') distinct_queries;
RESET enable_sort;
SELECT count(*) FILTER (WHERE a.query < b.query) AS less, count(*) FILTER (WHERE a.query <= b.query) AS at_most,
    count(*) FILTER (WHERE a.query > b.query) AS greater, count(*) FILTER (WHERE a.query >= b.query) AS at_least
FROM kept a, kept b;
