-- What a query matches. The check lists the cases that come out otherwise.
SELECT * FROM (VALUES
    ('Super Mario Kart', 'mario super', true), ('Super Mario', 'mario luigi', false),
    ('Mario''s', 'mario', true), ('marios', 'mario', false), ('anything', '', false),
    ('super, mario', '"super mario"', true), ('mario super', 'super-mario', false),
    ('super a b mario', '"super mario"~2', true), ('super a b c mario', '"super mario"~2', false),
    ('mario super', '"super mario"~5', false), ('a b x b x x c', '"a b c"~2', true),
    ('a', '"a a"', false), ('a a', '"a a"', true), ('super mario', '"sup* mraio~1"', true),
    ('luigi', 'mario OR luigi', true), ('b', 'a b OR c', false), ('c', 'a b OR c', true),
    ('mario', '-wario', true), ('', '-wario', true), ('wario', '-wario', false),
    ('mar', 'mar*', true), ('amar', 'mar*', false), ('mario', '*rio', true), ('mario', '*ari*', true),
    ('mo', 'm*o', true), ('ma o', 'm*o', false), ('x', '*', true), ('...', '*', false),
    ('config.yml', 'config.*', true), ('config yml', 'config.*', false), ('config.yml', 'config', false),
    ('aab', '*a*a*b', true), ('ab', '*a*a*b', false), ('a', 'a*a', false),
    ('mraio', 'mario~1', true), ('mrai', 'mario~1', false), ('mrai', 'mario~2', true),
    ('ca', 'abc~2', false), ('мосвка', 'москва~1', true), ('ax', 'ab~', false), ('abx', 'abc~', true),
    ('abxye', 'abcde~', false), ('abxyef', 'abcdef~', true),
    ('東京都', '東京', true), ('京の東', '東京', false), ('東の京 大阪', '"東京 大阪"~2', false),
    ('が', 'か', false), ('мой', 'мои', false), ('CAFÉ', 'cafe', true), ('cafe', 'CAFÉ', true),
    ('mario', '@content:mario', true), ('mario', '@title:mario', false), ('mario', '-@title:mario', true)
) AS cases (text, query, expected) WHERE (text @@@ query) IS DISTINCT FROM expected;

SELECT 'bar foo' @@@ sieve_match('foo-bar') AS any_order,
       'foo' @@@ sieve_match(ARRAY['foo', NULL]) AS null_element,
       'mario' @@@ sieve_match('mario OR luigi') AS or_is_a_word;

SELECT word, word @@@ sieve_fuzzy('mario') AS mario, word @@@ sieve_fuzzy('ar') AS ar
FROM unnest('{mario,marios,supermario,mraio,mrai,art}'::text[]) word;

-- One word scores 1 and a boost; each looser tier divides by 1,000.
SELECT word, floor(log(sieve_rank(word, sieve_fuzzy('marioa')) / 1.000001) / 3) AS thousands
FROM unnest('{marioa,marioas,xxxmarioa,marxoa,mxrxoa}'::text[]) word;
SELECT sieve_rank(repeat('a ', 100000), 'a') <= 1.5 AS capped,
       sieve_rank(repeat('b ', 100000) || 'a', 'a') > 1 AS boosted,
       sieve_rank('a', 'b') AS no_match, sieve_rank('a', '-b') AS no_positive_word;

-- Earlier is better, however late.
SELECT bool_and(sieve_rank(repeat('b ', n) || 'a b', 'a') > sieve_rank(repeat('b ', n) || 'b a', 'a'))
FROM unnest('{0,1,2,10,1000,100000}'::int[]) n;

-- Several words score their mean, and the loosest sets the tier.
SELECT abs(sieve_rank('a b', 'b a') - (sieve_rank('a b', 'a') + sieve_rank('a b', 'b')) / 2) < 1e-12 AS mean,
       sieve_rank('a', 'a OR b') = sieve_rank('a', 'a') / 2 AS missing_word,
       sieve_rank('a', 'a -b') = sieve_rank('a', 'a') AS negated_word,
       sieve_rank('a bc', 'a b*') BETWEEN 0.001 AND 0.0015 AS loosest_word,
       sieve_rank('bc b', 'b*') > 1 AS strictest_occurrence;
