-- sieve_doc: making documents, their text and binary forms, scopes, ranks, hits and snippets.
SELECT sieve_doc('Mario', NULL, 'a "kart"') || sieve_part('heading', 'Tracks', 'tracks');
SELECT sieve_doc(NULL, NULL, NULL), sieve_part('title', NULL) || NULL::sieve_doc;
SELECT * FROM sieve_words('[{"field": "title", "text": "A b", "section_id": null},
                            {"text": "\u0043", "field": "content", "section_id": "x"}]'::sieve_doc);
SELECT sieve_doc_send(sieve_part('heading', 'ab', 'c') || sieve_part('title', ''));

-- Bad input says where.
SELECT sieve_part('body', 'x');
SELECT sieve_part(NULL, 'x');
CREATE FUNCTION pg_temp.complaint(input text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    detail text;
BEGIN
    RETURN input::sieve_doc;
EXCEPTION WHEN invalid_text_representation THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
    RETURN detail;
END $$;
SELECT pg_temp.complaint(input) FROM (VALUES ('[{"field": ]'), ('{}'), ('"a"'), ('[[]]'),
    ('[{"field": "title", "text": ""}, {"field": "title"}]'), ('[{"field": "title", "text": 1}]'),
    ('[{"field": "body", "text": ""}]'), ('[{"field": "title", "text": "", "id": "x"}]')) AS cases (input);

-- Fields and parts.
CREATE TEMP TABLE page AS SELECT sieve_doc('Super Mario', 'Kart racing', 'Luigi races')
    || sieve_part('content', 'against Wario', 'rivals') AS doc;
SELECT query, (sieve_hit(doc, query)).tier, (sieve_hit(doc, query)).field, (sieve_hit(doc, query)).section_id,
       floor(sieve_rank(doc, query)) AS rank, doc @@@ query AS matches, doc <=> query = -sieve_rank(doc, query) AS distance
FROM page, unnest(ARRAY['mario', 'kart', 'wario', 'mario kart', 'kart OR peach', '@title:mario', '@heading:mario',
    '@content:rac*', '"mario kart"', '"races against"~9', '-peach', 'wraio~']::sieve_query[]) query;

-- The worst title beats the best heading, and so on down.
SELECT sieve_rank(sieve_part('title', weak), 'a') > 100 AS title,
       sieve_rank(sieve_doc(NULL, strong, strong), 'a') BETWEEN 10 AND 10.5 AS heading,
       sieve_rank(sieve_part('content', strong), 'a') = sieve_rank(strong, 'a') AS content
FROM repeat('b ', 100000) filler, concat(filler, 'a') weak, repeat('a ', 100000) strong;

-- Snippets.
SELECT sieve_snippet(text, query::sieve_query, 5) FROM (VALUES
    ('<b>Café</b> & ''Mario''!', 'cafe mar*'), ('one two three four MRAIO six seven eight nine', 'mario~'),
    ('a x x x x x x x a b x x x x', 'a b'), ('super x super mario', '"super mario"'), ('日本の東京都', '東京'),
    ('no match in these six words', 'mario'), ('mario wario', 'mario OR -wario'), ('...', 'a'), ('x ½ y', '1')
) AS cases (text, query);
SELECT sieve_snippet('<i>a</i> b c', 'a', 3, '[', ']', escape_html => false, ellipsis => ' >');
SELECT sieve_snippet(doc, 'mario') AS title, sieve_snippet(doc, 'mario OR luigi') AS content,
       sieve_snippet(doc, 'peach') AS no_match, sieve_snippet('[]'::sieve_doc, 'a') AS empty FROM page;
SELECT sieve_snippet('a', 'a', 0);

-- A named part is found by its name, and ranks at its field's level.
CREATE TEMP TABLE books AS SELECT sieve_doc('Notes', NULL, 'about Ada') || sieve_part('heading', 'Ada King', name => 'Author')
    || sieve_part('content', ARRAY['old maths', NULL, 'engines'], 'end', name => 'meta.tags') AS doc;
SELECT doc, doc::text::sieve_doc = doc AS reads_back FROM books;
SELECT query, (sieve_hit(doc, query)).field, (sieve_hit(doc, query)).section_id FROM books, unnest(ARRAY[
    '@author:ada', '@author:about', '@heading:king', '@content:@author:ada', '@meta.tags:engines', '@"meta.tags":"maths engines"',
    '@author:@meta.tags:ada', '@"":ada']::sieve_query[]) query;
SELECT sieve_part('title', 'a', name => 'Content');
SELECT sieve_part('title', 'a', name => '');
SELECT '[{"field": "title", "text": "a", "name": "title"}]'::sieve_doc;
SELECT sieve_part('title', NULL), sieve_part('title', 'a'::varchar, 'b'::varchar), sieve_part('title', '{}'::text[]);

-- Each element of an array is a part of content.
SELECT tags @@@ 'red kart' AS words, tags @@@ '"kart blue"' AS phrase, sieve_snippet(tags, 'blue'),
       sieve_rank(tags, 'kart') = sieve_rank(sieve_part('content', tags), 'kart') AS same_rank, '{}'::text[] @@@ '-a' AS empty
FROM (VALUES ('{{red kart,NULL},{blue shell,""}}'::text[])) AS rows (tags);

-- Documents are equal if their parts are.
CREATE TEMP VIEW twice AS SELECT doc FROM books UNION ALL SELECT doc || '[]' FROM books UNION ALL SELECT sieve_doc('Notes', NULL, NULL)
    UNION ALL SELECT sieve_part('title', 'Notes') UNION ALL SELECT sieve_part('title', 'Notes', '');
SET enable_sort = off;
SELECT count(*) AS hashed FROM (SELECT DISTINCT doc FROM twice) s;
RESET enable_sort;
SELECT count(DISTINCT doc) AS sorted FROM twice;
