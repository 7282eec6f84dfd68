-- Each way in which a search finds what was meant, and the limit of each.
CREATE SCHEMA search_words;
SET search_path = search_words, public;
SET jit = off;
SET client_min_messages = warning;

-- A case has one row to find, or to miss, or to put before its other row. All words are required.
CREATE TABLE cases (language text, typed text, outcome text, body text, other text DEFAULT 'nothing of note', options text DEFAULT '');
INSERT INTO cases (language, typed, outcome, body, other) VALUES
    -- Accents
    (NULL, 'mùa', 'first', 'Bốn mùa trong năm ở đây', 'Mua nhà'),
    ('french', 'tâche', 'first', 'Une tâche bien trop longue', 'Tache grasse'),
    ('french', 'tache', 'found', 'Une tâche bien trop longue', 'Tache grasse'),
    ('french', 'créme', 'found', 'Un pot de crème', DEFAULT),
    ('spanish', 'ruta del té', 'missed', 'Ruta del vino', 'Ruta del té'),
    ('spanish', 'edificio', 'found', 'Edificios altos', 'Un edificio'),
    ('spanish', 'estacion', 'found', 'Las estaciones', 'La estación'),
    ('french', 'oublier', 'found', 'Sac oublié', 'Ne pas oublier'),
    ('turkish', 'çocuk', 'found', 'Çocuğu okula götür', 'Bir çocuk'),
    -- Expansions of expansions
    ('english', 'libary', 'found', 'Public libraries', 'The library'),
    ('english', 'necesarily', 'found', 'Not necessarily so', DEFAULT),
    ('english', 'dependant', 'found', 'Dependent tasks', DEFAULT),
    ('english', 'vnecks', 'found', 'A V-neck jumper', DEFAULT),
    ('english', 'note book', 'found', 'Lined notebooks', DEFAULT),
    ('english', 'ubnutu22', 'found', 'Ubuntu 22 image', DEFAULT),
    ('english', 'ubuntu23', 'missed', 'ubuntu22 image', DEFAULT),
    -- Pieces
    ('english', 'buffer', 'found', 'flushBufferPool hangs', 'A buffer'),
    ('english', 'buffer', 'first', 'A full buffer', 'flushBufferPool hangs now'),
    ('english', 'readLineCount', 'found', 'Set read_line_count first', DEFAULT),
    ('english', 'readLineCount', 'missed', 'Set read_count_line first', DEFAULT),
    ('english', 'linecount', 'found', 'Call readLineCount', DEFAULT),
    ('english', '750', 'found', 'Flask 750ml', DEFAULT),
    ('english', '2.5m', 'found', 'Hose 2.5 m long', DEFAULT),
    ('english', '5 m', 'missed', 'Hose 2.5 m long', 'Hose 5 m long'),
    ('german', '33 l', 'missed', 'Dose 0,33 l', 'Fass 33 l'),
    ('german', '0.33', 'found', 'Dose 0,33 l', DEFAULT),
    ('german', '0,33', 'found', 'Dose 0.33 l', DEFAULT),
    ('english', '2.7', 'found', 'Release 2.7.18', DEFAULT),
    ('english', '7.18', 'missed', 'Release 2.7.18', DEFAULT),
    ('english', 'room 42', 'found', 'Room 0042', DEFAULT),
    ('english', '0042', 'found', 'Room 42', DEFAULT),
    ('english', 'NASA', 'found', 'From N.A.S.A. with love', 'NASA news'),
    ('english', '3125550188', 'found', 'Call 312 555 0188', DEFAULT),
    ('english', '31 25 55 01 88', 'found', 'Call 312-555-0188', DEFAULT),
    ('english', 'merrygoround', 'found', 'The merry-go-round', DEFAULT),
    -- Compounds
    ('german', 'Schlüssel', 'found', 'Mein Hausschlüssel fehlt', 'Der Schlüssel'),
    ('german', 'Rat', 'missed', 'Eine Bratwurst', 'Guter Rat'),
    ('english', 'ship', 'missed', 'A long friendship', 'A tall ship'),
    ('german', 'Arbeitsvertrag', 'found', 'Vertrag über die Arbeit', DEFAULT),
    ('swedish', 'biljett', 'found', 'En tågbiljett hem', 'En biljett'),
    -- A language's rules
    ('polish', 'kawa', 'found', 'Filiżanka kawy', 'Kawa i mleko'),
    ('czech', 'škola', 'found', 'Cesta do školy', 'Nová škola'),
    ('ukrainian', 'квиток', 'found', 'Ціна квитка', 'Один квиток'),
    ('persian', 'درخت', 'found', 'درخت‌های بلند', 'یک درخت'),
    ('hebrew', 'שולחן', 'found', 'על השולחן', 'שולחן עץ'),
    ('arabic', 'شركة', 'found', 'أكبر الشركات', 'شركة صغيرة'),
    ('irish', 'bord', 'found', 'ar an mbord', 'bord mór'),
    ('dutch', 'straten', 'found', 'Een smalle straat', 'Lege straten'),
    ('german', 'Koeln', 'found', 'Dom zu Köln', 'Nach Koeln'),
    ('hindi', 'संबंध', 'found', 'गहरा सम्बन्ध', 'अच्छा संबंध'),
    ('english', 'harbor', 'found', 'Old harbours', 'A safe harbor'),
    ('english', 'four', 'missed', 'Tea for two', 'Number four'),
    ('english', 'shelf', 'found', 'Oak shelves', 'A shelf'),
    -- Scripts without spaces
    (NULL, '上海地铁', 'found', '上海新建的地铁', DEFAULT),
    (NULL, '上海地铁', 'missed', '上海的公交', DEFAULT),
    (NULL, '大阪の地図', 'found', '大阪周辺の詳しい地図', DEFAULT),
    (NULL, 'プリンター', 'found', 'プリンタの設定', DEFAULT),
    (NULL, 'みかん', 'found', '甘いミカンです', DEFAULT),
    (NULL, '飞机', 'found', '飛機起飛', DEFAULT),
    (NULL, '"飞机"', 'missed', '飛機起飛', DEFAULT),
    (NULL, '부산에서', 'found', '부산 바다', DEFAULT),
    -- Stop words
    ('english', 'switch off the lamp', 'first', 'Switch off the lamp at night', 'Switch on the lamp'),
    ('english', 'plan A', 'first', 'We go with plan A today', 'Plan B');
INSERT INTO cases (language, typed, outcome, body, options) VALUES
    ('english', 'umbrle', 'found', 'Umbrellas for hire', ', prefix => true'),
    ('english', 'vnec', 'found', 'A V-neck jumper', ', prefix => true'),
    ('english', 'skate bo', 'found', 'Skateboard wheels', ', prefix => true'),
    ('english', 'libary', 'missed', 'Public libraries', ', typos => false'),
    (NULL, '사과', 'found', '사과나무', ', prefix => true'),
    (NULL, '도서고', 'found', '도서관 안내', ', prefix => true'),
    (NULL, '학굥', 'found', '학교에 간다', ', prefix => true'),
    (NULL, '학굥', 'missed', '학교에 간다', DEFAULT),
    ('english', 'lorries', 'found', 'Two trucks', $$, synonyms => '{"lorry": ["truck"]}'$$),
    ('english', 'lorr', 'found', 'Two trucks', $$, synonyms => '{"lorry": ["truck"]}', prefix => true$$),
    ('english', 'zip codes', 'found', 'Your postcode', $$, synonyms => '{"zip code": ["postcode"]}'$$),
    -- Syntax
    ('english', 'tar -x', 'missed', 'Run tar -x first', DEFAULT),
    ('english', 'tar -x', 'found', 'Run tar -x first', $$, syntax => 'plain'$$),
    ('english', '"first run" @title:tar', 'found', 'Run tar first for the title', $$, syntax => 'plain'$$),
    ('english', 'red OR blue kite', 'found', 'A blue kite', $$, syntax => 'web'$$),
    ('english', 'red OR blue kite', 'missed', 'A red boat', $$, syntax => 'web'$$),
    ('english', '(red kite) OR (blue boat)', 'missed', 'A red boat', $$, syntax => 'web'$$),
    ('english', '(red kite) OR (red boat)', 'found', 'Red boats', $$, syntax => 'web'$$),
    ('english', '"red kite" OR boat', 'missed', 'The kite is red', $$, syntax => 'web'$$),
    ('english', 'kite OR -boat', 'missed', 'A red balloon', $$, syntax => 'web'$$),
    ('english', 'kite -(red OR blue)', 'missed', 'A blue kite', $$, syntax => 'web'$$),
    ('english', 'ball* red', 'found', 'A red balloon', $$, syntax => 'web'$$),
    ('english', '*loon', 'found', 'A red balloon', $$, syntax => 'web'$$),
    ('english', 'ball* red', 'missed', 'A red balloon', DEFAULT);

CREATE TABLE two (body text);
CREATE INDEX ON two USING sieve (body);
CREATE INDEX ON two USING csi (body);
CREATE INDEX ON two USING fuse (body);

-- What is wrong with a case, whether its rows are pending or in a segment.
CREATE FUNCTION fault(c cases, is_pending boolean) RETURNS text LANGUAGE plpgsql SET enable_seqscan = off AS $$
DECLARE
    query sieve_query;
    is_found boolean;
BEGIN
    TRUNCATE two;
    INSERT INTO two VALUES (c.body), (c.other);
    IF NOT is_pending THEN
        REINDEX TABLE two;
    END IF;
    EXECUTE format($q$SELECT sieve_search('two', $1, $2, 'all'%s)$q$, c.options) INTO query USING c.typed, c.language;
    is_found := c.body IN (SELECT body FROM two WHERE body @@@ query ORDER BY body <=> query);
    RETURN CASE WHEN is_found <> (c.outcome <> 'missed') THEN 'outcome'
                WHEN c.outcome = 'first' AND sieve_rank(c.body, query) <= sieve_rank(c.other, query) THEN 'order'
                WHEN is_found <> (c.body @@@ query) THEN 'scan'
                WHEN is_found AND sieve_snippet(c.body, query) NOT LIKE '%<mark>%' THEN 'snippet'
                WHEN query <> query::text::sieve_query THEN 'text form' END;
END $$;
SELECT typed, body, is_pending, fault FROM cases c, unnest('{t,f}'::boolean[]) is_pending, fault(c, is_pending) WHERE fault IS NOT NULL;

-- With any word, two letters of a phonetic script find nothing, and a phrase is one of the choices.
SELECT typed, body, body @@@ sieve_search(NULL, typed, syntax => 'web') AS found
FROM (VALUES ('カレンダー', 'カレーの店'), ('カレンダー', 'カレンダを開く'), ('バス', 'バス停'), ('ทะเล', 'เลขที่'), ('ทะเล', 'ริมทะเลสวย'),
             ('"red kite" OR "blue boat" cheap', 'cheap red boat'), ('"red kite" OR "blue boat" cheap', 'a blue boat'),
             ('"red kite" OR boat', 'red boat')) cases (typed, body);

-- For all its words, four katakana are one word, and more can be two.
SELECT typed, body, body @@@ sieve_search(NULL, typed, require => 'all') AS found
FROM (VALUES ('ライオン', 'ライトをオンにする'), ('ライオン', 'ライオンの群れ'), ('バスツアー', 'バスで行くツアー')) pairs (typed, body);

-- A snippet marks the whole word, whichever way it was found.
TRUNCATE two;
INSERT INTO two VALUES ('Mein Hausschlüssel und flushBufferPool, ein V-neck, 312 555 0188, 飛機');
SELECT sieve_snippet(body, sieve_search('two', 'Schlüssel buffer vneck 3125550188 飞机', 'german'), 30, '[', ']') FROM two;

-- The text form has the typed letters, and no word of the index.
SELECT sieve_search('two', 'vneck OR flushbufer* -ein', 'english', syntax => 'web');
SELECT sieve_search('two', 'tea', syntax => 'google');

-- A terminal's colour codes are no part of a word.
SELECT word FROM sieve_words(E'\033[1;31mERROR\033[0m: disk \033[38;5;208mfull\033[m');

-- A page of text, or a word of many pieces, stays within the limits.
SELECT repeat('partOne', 10000) @@@ sieve_search('two', 'part', 'english') AS finds_a_piece,
       repeat('partOne_', 10000) @@@ sieve_search('two', repeat('partOne_', 10000), 'german') AS finds_itself,
       'ein 飛機' @@@ sieve_search('two', repeat('the V-neck 312 OR (飞机のカレー) ', 300), 'german', syntax => 'web') AS reads_a_page;

DROP SCHEMA search_words CASCADE;
