-- Text as people write it, and queries as they type them, get the right answer from every index.
CREATE TEMP TABLE cases (body text, query sieve_query, expected boolean);
INSERT INTO cases VALUES
    ('perl and .NET', 'perl -.NET', false), ('perl alone', 'perl -.NET -#tag -$9 -“kart race”', true),
    ('race a kart', '“kart race”', false), ('race a kart', '«kart race»', false), ('a kart race', '「kart race」', true),
    ('ok', '15~30', false), ('15-30 minutes', '15~30', true), ('2031', '2030~1', true),
    ('2¼ cups', '21', false), ('10³', '103', false), ('Curie² wrote', 'curie', true), ('②Build', 'build', true),
    ('CO₂ in 3 km²', 'co2 km2', true), ('œuvre', 'oeuvre', true), ('Ægir', 'aeg*', true),
    ('كِتَابٌ', 'کتاب', true), ('إسلام ١٤٤٥', 'اسلام 1445', true), ('בֹּקֶר', 'בקר', true), ('доро́га', 'дорога', true),
    ('пʼять', 'п’ять', true),
    ('학교 실습', '교실', false), ('학교, 실습', '교실', false), ('교실에서', '교실', true), (E'학교\n실습', '"학교 실습"', true),
    ('학교 앞 실습', '"학교 실습"', false), ('학교 앞 실습', '"학교 실습"~3', true), ('학교 실습', '실습 학교', true),
    ('F developer', 'F#', false), ('F++ developer', 'F#', false), ('F# developer', 'F# -F++ -F', true),
    ('Notepad++ 8', 'notepad', true), ('Notepad++ 8', 'notepad++', true), ('Notepad 8', 'notepad++', false),
    ('x+=1', 'x', true), ('x+=1', 'x+', false), ('Ｃ＋＋', 'c++', true), ('Ｃ＋＋', 'c', false),
    ('well done 👏🏿', '👏', true), ('well done', 'done 👏', false), ('🇦🇹🇩🇪', '🇹🇩', false), ('🇦🇹🇩🇪', '🇩🇪', true);
CREATE FUNCTION pg_temp.wrong(method text) RETURNS SETOF cases LANGUAGE plpgsql SET enable_seqscan = off AS $$
BEGIN
    IF method IS NOT NULL THEN
        EXECUTE format('CREATE INDEX tried ON cases USING %s (body)', method);
    END IF;
    RETURN QUERY SELECT * FROM cases c
        WHERE expected <> (body IN (SELECT body FROM cases WHERE body @@@ c.query)) OR query <> query::text::sieve_query;
    DROP INDEX IF EXISTS tried;
END $$;
SET client_min_messages = warning;
SET jit = off;
SELECT method, wrong.* FROM unnest('{NULL,csi,sieve,fuse}'::text[]) method, pg_temp.wrong(method) wrong;

-- A snippet keeps ignored marks with their letters, and is bounded in characters.
SELECT sieve_snippet('نَعَمْ 👏🏿 Notepad++ 학교 실습', 'نعم 👏 notepad++ "학교 실습"', 30, '[', ']');
SELECT sieve_snippet(repeat('é', 500000) || repeat('!', 500000) || 'photo ' || repeat('A', 500000), 'photo', 5);
SELECT length(sieve_snippet(repeat(repeat('a', 100) || repeat(' ', 100), 1000), 'b', ellipsis => '')) <= 32 * 30 AS bounded;
