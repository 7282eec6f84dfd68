-- sieve_related: more like this, and relevance feedback.
CREATE SCHEMA related;
SET search_path = related, public;
SET client_min_messages = warning;
CREATE TABLE notes (id int, body text, doc sieve_doc GENERATED ALWAYS AS (sieve_doc(NULL, NULL, body)) STORED);
INSERT INTO notes VALUES
    (1, 'Sourdough bread needs flour, water and a starter'), (2, 'Feed the starter with flour every day'),
    (3, 'Bread from rye flour is dense'), (4, 'Knead the flour and water into a dough for bread'),
    (5, 'The bread rises in a warm oven'), (6, 'Check the tyres of the bicycle'), (7, 'A bicycle chain needs oil'),
    (8, 'Sift the flour twice'), (9, '東京の天気'), (10, '明日の天気');
CREATE INDEX notes_search ON notes USING sieve (doc) WITH (language = 'english');

-- One example. Its stop words are left out, and the text form reads back.
SELECT q, q = q::text::sieve_query AS reads_back FROM sieve_related('notes', ARRAY['Oiling the bicycles']) q;
SELECT id FROM notes, sieve_related('notes', ARRAY(SELECT doc FROM notes WHERE id = 1)) q WHERE doc @@@ q AND id <> 1 ORDER BY doc <=> q LIMIT 2;
SELECT id FROM notes, sieve_related('notes', ARRAY['大阪の天気']) q WHERE doc @@@ q ORDER BY id;

-- Feedback finds rows that lack the typed word. Of several examples, a word has to be in two.
CREATE FUNCTION widened(q sieve_query) RETURNS sieve_query LANGUAGE sql STABLE
    RETURN sieve_related('notes', ARRAY(SELECT doc FROM notes WHERE doc @@@ q ORDER BY doc <=> q LIMIT 10), q);
CREATE FUNCTION found(q sieve_query) RETURNS int[] LANGUAGE sql RETURN ARRAY(SELECT id FROM notes WHERE doc @@@ q ORDER BY id);
SELECT widened(sieve_search('notes', 'bread'));

-- What the query requires or excludes stays so, and a strict query needs all its words.
SELECT typed, found(q), found(widened(q)) AS widened
FROM (VALUES ('bread', sieve_search('notes', 'bread')), ('bread -rye', sieve_search('notes', 'bread -rye')),
             ('"bread"', sieve_search('notes', '"bread"')), ('all', sieve_search('notes', 'bread water', require => 'all')),
             ('strict', 'bread (rye OR oven)'), ('nothing', sieve_search('notes', 'zebra'))) cases (typed, q);

-- No examples, no index, and NULLs.
SELECT sieve_related('notes', NULL::text[]) IS NULL AS is_null, found(sieve_related('notes', '{}'::text[])) AS empty,
       found(sieve_related('notes', NULL::text[], sieve_search('notes', 'oil'))) AS only_query,
       found(sieve_related(NULL, ARRAY[NULL, 'tyres'])) AS no_index;

-- The call in FROM is ordered by the index.
SET enable_seqscan = off;
SET enable_bitmapscan = off;
EXPLAIN (COSTS OFF) SELECT id FROM notes, sieve_related('notes', ARRAY['oil']) q WHERE doc @@@ q ORDER BY doc <=> q LIMIT 2;

-- Its statistics follow the rules of sieve_search.
CREATE ROLE regress_related_reader;
GRANT USAGE ON SCHEMA related TO regress_related_reader;
GRANT SELECT ON notes TO regress_related_reader;
ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
CREATE POLICY odd ON notes USING (id % 2 = 1);
SET ROLE regress_related_reader;
SELECT found(sieve_related('notes', ARRAY['bicycle']));
RESET ROLE;
ALTER INDEX notes_search SET (shared_statistics = on);
SET ROLE regress_related_reader;
SELECT found(sieve_related('notes', ARRAY['bicycle']));
RESET ROLE;

DROP SCHEMA related CASCADE;
DROP ROLE regress_related_reader;
