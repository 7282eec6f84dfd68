-- On random words that are spelled, cut and joined in many ways, every index gives a scan's answer to a search.
CREATE SCHEMA search_differential;
SET search_path = search_differential, public;
SET jit = off;
SET client_min_messages = warning;
SELECT setseed(0.25);

CREATE FUNCTION pick(choices text[]) RETURNS text LANGUAGE sql RETURN choices[1 + floor(random() * cardinality(choices))];
CREATE FUNCTION word() RETURNS text LANGUAGE sql RETURN CASE WHEN random() < 0.85 THEN
    pick('{haus,Haus,häuser,HAUS,tuer,Tür,türen,schlüssel,Schlussel,color,Colours,knife,knives,côte,côté,cote,battery,batteries,batery,
           read,Reading,line,Lines,the,off,A,t,e,mbord,bhord,bord,שולחן,השולחן,شركة,الشركات,kawa,kawę,7,07,007,75,0,11,3.11,2024,4070,555,0188,x,ml}')
    ELSE pick('{飞机,飛機,地图,の,カレー,かれー,プリンター,プリンタ,학교,학교에서,하,ทะเล,c++}') END;
CREATE FUNCTION words(n int, signs text[]) RETURNS text LANGUAGE sql
    RETURN (SELECT rtrim(string_agg(word() || pick('{" "," "," "," "," ","","",_,-,.,","}' || signs), ''), ' ') FROM generate_series(1, n));

CREATE TABLE scanned AS SELECT id, words(1 + id % 12, '{}') AS body FROM generate_series(1, 2500) id;
CREATE TABLE by_sieve AS SELECT * FROM scanned WHERE id <= 2400;
CREATE TABLE by_csi AS SELECT * FROM by_sieve;
CREATE TABLE by_fuse AS SELECT * FROM by_sieve;
CREATE INDEX by_sieve_words ON by_sieve USING sieve (body);
CREATE INDEX ON by_csi USING csi (body);
CREATE INDEX ON by_fuse USING fuse (body);
INSERT INTO by_sieve SELECT * FROM scanned WHERE id > 2400;
INSERT INTO by_csi SELECT * FROM scanned WHERE id > 2400;
INSERT INTO by_fuse SELECT * FROM scanned WHERE id > 2400;
SELECT sieve_check('by_sieve_words', true);

CREATE TABLE searches AS
    SELECT i, sieve_search(CASE WHEN i % 13 > 0 THEN 'by_sieve'::regclass END, left(typed, CASE WHEN i % 5 = 0 THEN -1 ELSE 1000 END),
        pick('{english,english,german,german,french,irish,hebrew,arabic,polish,simple}'), pick('{any,all}'), i % 5 = 0,
        syntax => pick('{signs,plain,web,web}'), synonyms => CASE WHEN i % 7 = 0 THEN '{"line": ["the color", "飞机"]}'::jsonb END) AS query
    FROM (SELECT i, words(1 + i % 5, CASE WHEN i % 3 = 0 THEN '{" OR "," OR "," -"," \"","\" "," (",") ","* "}'::text[] END)
          FROM generate_series(1, 360) i OFFSET 0) s (i, typed);
INSERT INTO searches SELECT -i, sieve_related('by_sieve', ARRAY(SELECT body FROM scanned WHERE id % 500 = i), CASE WHEN i % 2 = 0 THEN query END)
    FROM searches WHERE i <= 30;

CREATE TABLE answers AS
    SELECT i, query, ARRAY(SELECT id FROM scanned WHERE body @@@ query ORDER BY id) AS ids,
        ARRAY(SELECT body <=> query FROM scanned WHERE body @@@ query ORDER BY 1 LIMIT 10) AS best
    FROM searches;
SELECT count(*) FILTER (WHERE cardinality(ids) > 10) > 180 AS many_match, count(*) FILTER (WHERE cardinality(ids) < 10) > 30 AS many_hardly_do FROM answers;

SET enable_seqscan = off;
SELECT fault, query FROM answers, LATERAL (VALUES
    ('sieve', ids <> ARRAY(SELECT id FROM by_sieve WHERE body @@@ query ORDER BY id)),
    ('csi', ids <> ARRAY(SELECT id FROM by_csi WHERE body @@@ query ORDER BY id)),
    ('fuse', ids <> ARRAY(SELECT id FROM by_fuse WHERE body @@@ query ORDER BY id)),
    ('count', cardinality(ids) <> (SELECT count(*) FROM by_sieve WHERE body @@@ query)),
    ('best', best <> ARRAY(SELECT body <=> query FROM by_sieve WHERE body @@@ query ORDER BY body <=> query LIMIT 10)),
    ('rank', EXISTS (SELECT FROM scanned WHERE id <= 200 AND (sieve_rank(body, query) > 0) <> (id = ANY (ids)))),
    ('marks', best[1] < -1e-6 AND EXISTS (SELECT FROM scanned WHERE id = ANY (ids[:20]) AND NOT EXISTS (SELECT FROM sieve_marks(body, query)))),
    ('text form', query <> query::text::sieve_query)) checks (fault, is_wrong)
WHERE is_wrong;

DROP SCHEMA search_differential CASCADE;
