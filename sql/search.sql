-- sieve_search(): what it finds, in what order, and what it refuses.
CREATE SCHEMA search;
SET search_path = search, public;
CREATE TABLE notes (body text);
CREATE INDEX notes_search ON notes USING sieve (body);

-- The matches among some rows, best first and marked: the same from pending rows and from a segment.
CREATE FUNCTION found(rows text[], typed text, language text DEFAULT 'english', require text DEFAULT 'any',
                      prefix boolean DEFAULT false, typos boolean DEFAULT true, synonyms jsonb DEFAULT NULL)
RETURNS text LANGUAGE plpgsql SET enable_seqscan = off SET jit = off AS $$
DECLARE
    results text[];
    query sieve_query;
BEGIN
    TRUNCATE notes;
    INSERT INTO notes SELECT unnest(rows);
    FOR i IN 1..2 LOOP
        query := sieve_search('notes_search', typed, language, require, prefix, typos, synonyms => synonyms);
        results[i] := array_to_string(ARRAY(SELECT sieve_snippet(body, query, 9, '[', ']', false) FROM notes
                                            WHERE body @@@ query ORDER BY body <=> query, body LIMIT 3), ' | ');
        REINDEX INDEX notes_search;
    END LOOP;
    ASSERT results[1] = results[2], results::text;
    RETURN results[1];
END $$;
\pset format unaligned
\pset tuples_only on

-- Any word will do, rare words count most, and neighbours more than strangers.
SELECT found('{change the filter, other words}', 'how do I change my filter');
SELECT found('{the start, a walrus}', 'the walrus'), found('{the start, the end, a walrus}', 'the walrus', NULL);
SELECT found('{common one, common two, rare three}', 'common rare');
SELECT found('{delhi has a new bridge over it, a trip to new delhi last week}', 'new delhi');
SELECT found('{Grace Hopper}', 'Admiral Grace Hopper'), found('{Grace Hopper}', 'Admiral Grace Hopper', require => 'all');
SELECT found('{to be or not to be, be quick or, nothing}', 'to be or not'), found('{vitamin c, vitamin a}', 'vitamin a');

-- Inflections, with the typed form first.
SELECT found('{a story, the stories, storage}', 'stories'), found('{foxes, making}', 'fox make'), found('{foxes}', 'fox', NULL, typos => false);
SELECT found('{aimée, aimer, aimèrent}', 'aimées', 'french'), found('{Häuser}', 'haus', 'german'), found('{книги}', 'книгами', 'russian');
SELECT found('{kitaplarımız}', 'kitaplar', 'turkish'), found('{canciones}', 'canción', 'spanish'), found('{والكتاب}', 'كتاب', 'arabic');

-- Pieces, joins and splits.
SELECT typed || ': ' || found(ARRAY[body, 'something else'], typed, require => 'all', typos => false) FROM (VALUES
    ('summer.jpg', 'summer'), ('07_Beach_Day-2', 'beach'), ('ann.lee@example.com', 'lee'), ('fish.example.org', 'example.org'),
    ('It ended.Next day', 'ended'), ('Hi-Fi', 'hifi'), ('hifi', 'hi-fi'), ('XY-987-Z', 'XY987Z'), ('XY987Z', 'xy-987-z'),
    ('won''t', 'wont'), ('wont', 'won''t'), ('25,000', '25000'), ('25000', '25,000'), ('C.S. Lewis', 'C. S. Lewis'),
    ('C. S. Lewis', 'C.S. Lewis'), ('spin_lock', 'spinlock'), ('notebook', 'note book'), ('data base', 'database'),
    ('12', '1-2'), ('15', '1.5'), ('invisible', 'in visible'), ('concatenate', 'cat')) AS cases (body, typed);
SELECT found('{my wi-fi, my wifi}', 'wifi'), found('{my wifi, my wi-fi}', 'wi-fi');

-- Typos: for a word that is absent or far rarer, and never for a number.
SELECT found('{receipt 4020, paid receipt 4021}', 'reciept 4021'), found('{receipt 4020}', '4021'), found('{receipt}', 'reciept', typos => false);
SELECT found(array_fill('kernel module'::text, '{30}') || 'kernle panic'::text, 'kernle module');
SELECT found('{the dog lay on a log, a fog}', 'dog');
SELECT 'kernel' @@@ sieve_search(NULL, 'kernle'), 'fog' @@@ sieve_search(NULL, 'dog');

-- The syntax, prefixes and synonyms.
SELECT found('{web browser lynx, web browser links, browser for the web}', '"web browser" -lynx');
SELECT found('{web browsers, other}', '"web browser" other'), found('{browsers}', '"browser"'), found('{a, b}', '-a');
SELECT found('{one, two, three}', 'one* OR (two~1 -(three'), found('{one, two}', '!?') = '';
SELECT found('{the theory, car}', 'the', prefix => true), found('{red carpet, red, cargo}', 'red car', require => 'all', prefix => true);
SELECT found('{a tv, a television, san francisco}', 'TV', synonyms => '{"tv": ["television"]}'),
       found('{san francisco, francisco}', 'sf', synonyms => '{"SF": ["San Francisco"], "x": []}'),
       found('{sf}', 'San Francisco', require => 'all', synonyms => '{"san francisco": ["sf"]}');

-- Without spaces, pairs of characters are the words.
SELECT found('{東京の天気は晴れ, 大阪の天気, 京と東}', '東京の天気はどうですか', NULL), found('{서울에서 산다, 울서}', '서울', NULL);

-- Fields, scopes, and every kind of value.
CREATE TABLE pages (title text, body text, doc sieve_doc GENERATED ALWAYS AS (sieve_doc(title, NULL, body)) STORED);
INSERT INTO pages VALUES ('forge-edit', 'edits forge files, forge by forge'), ('forge', 'a tool'), ('tools', 'forge');
CREATE INDEX pages_search ON pages USING sieve (doc);
SELECT typed, weights, ARRAY(SELECT title FROM pages WHERE doc @@@ query ORDER BY doc <=> query)
FROM (VALUES ('forge', NULL), ('forge', '{0, 0, 1}'), ('@content:forge', NULL), ('forge -@title:edit', NULL)) AS cases (typed, weights),
    sieve_search('pages_search', typed, 'english', weights => weights::real[]) query;
SELECT hit.rank > 0, hit.tier, hit.field, hit.section_id
FROM unnest('{brewing kettles, tea, kettel, coffee}'::text[]) typed,
    sieve_hit(sieve_markdown(E'# Tea\n## Cups\nBrew.\n## Pots\nBrew in a kettle.'), sieve_search(NULL, typed, 'english')) hit;
SELECT '{"a": {"b": "boxes"}, "c": "tea"}'::jsonb @@@ query, sieve_rank('{"a": "box"}'::jsonb, query) > 0, ARRAY['a', 'box'] @@@ query
FROM sieve_search(NULL, '@a:box', 'english') query;

-- The strict hierarchy also prefers the exact title, the exact word and the neighbour.
SELECT title FROM pages ORDER BY doc <=> 'forge' LIMIT 1;
SELECT body FROM unnest('{kernel modulo, kernel module, kernel nodule}'::text[]) body ORDER BY body <=> sieve_fuzzy('kernle module') LIMIT 1;
SELECT body FROM unnest('{delhi has a new bridge over it, a trip to new delhi last week}'::text[]) body ORDER BY body <=> 'new delhi' LIMIT 1;

-- The text form has the figures, but no word that was not typed. Anything malformed is search-box syntax.
SELECT query, query::text::sieve_query = query FROM sieve_search('pages_search', 'the forges tols', 'english', 'all') query;
SELECT '{search rows=x} a'::sieve_query, sieve_search(NULL, NULL) IS NULL;

-- One statement gets one value, even from rows that it adds itself.
WITH added AS (INSERT INTO pages SELECT 'forge', 'x' FROM generate_series(1, 50) RETURNING sieve_search('pages_search', title)::text AS query)
SELECT count(DISTINCT query) FROM added;

-- Partitions add up to the same figures.
CREATE TABLE parted (LIKE pages) PARTITION BY HASH (title);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
CREATE INDEX parted_search ON parted USING sieve (doc);
INSERT INTO parted TABLE pages;
SELECT sieve_search('parted_search', 'forges tols', 'english') = sieve_search('pages_search', 'forges tols', 'english');

-- Bad options.
\set VERBOSITY terse
SELECT sieve_search(NULL, 'a', 'klingon');
\set VERBOSITY default
SELECT sieve_search(NULL, 'a', require => 'most');
SELECT sieve_search(NULL, 'a', weights => '{1, 2}');
SELECT sieve_search(NULL, 'a', synonyms => '{"a": "b"}');
\set VERBOSITY sqlstate
SELECT sieve_search(NULL, 'a', weights => '{1, NaN, 1}');
SELECT sieve_search(NULL, 'a', weights => '{0, 0, 0}');
SELECT sieve_search(NULL, 'a', synonyms => '["a"]');
SELECT sieve_search(NULL, 'a', synonyms => '{"a": [["b"]]}');
SELECT sieve_search('pg_class', 'a');
SELECT sieve_search(NULL, repeat('a ', 5000));
\set VERBOSITY default
SELECT 'word7' @@@ sieve_search(NULL, string_agg('word' || i, ' '), 'english') FROM generate_series(1, 4096) i;

-- Under row-level security, only if the owner shares the statistics.
CREATE ROLE regress_sieve_searcher;
GRANT USAGE ON SCHEMA search TO regress_sieve_searcher;
GRANT SELECT ON pages, parted TO regress_sieve_searcher;
ALTER TABLE pages ENABLE ROW LEVEL SECURITY;
ALTER TABLE parted ENABLE ROW LEVEL SECURITY;
ALTER INDEX parted_0_doc_idx SET (shared_statistics = on);
SET ROLE regress_sieve_searcher;
SELECT sieve_search('notes_search', 'forge');
SELECT sieve_search('pages_search', 'forge');
SELECT sieve_search('parted_search', 'forge');
RESET ROLE;
ALTER INDEX pages_search SET (shared_statistics = on);
ALTER INDEX parted_1_doc_idx SET (shared_statistics = on);
SET ROLE regress_sieve_searcher;
SELECT sieve_search('pages_search', 'forge') = sieve_search('parted_search', 'forge');
SELECT sieve_suggest('pages_search', 'f');
RESET ROLE;

SET client_min_messages = warning;
DROP SCHEMA search CASCADE;
DROP ROLE regress_sieve_searcher;
