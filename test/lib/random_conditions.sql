-- Random conditions for every operator. Call setseed().

-- Release 1.0, which one test loads this into, has no names, arrays, searches or filter columns.
CREATE FUNCTION is_first_release() RETURNS boolean LANGUAGE sql
    RETURN (SELECT extversion = '1.0' FROM pg_extension WHERE extname = 'sieve');

CREATE FUNCTION is_present_release() RETURNS boolean LANGUAGE sql
    RETURN (SELECT extversion NOT IN ('1.0', '1.1') FROM pg_extension WHERE extname = 'sieve');

CREATE FUNCTION random_term() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    word text := random_word();
    cut int := 1 + random_below(length(word));
BEGIN
    RETURN one_of(word, word, word, word, word, left(word, cut) || '*', '*' || substr(word, cut),
        '*' || substr(word, cut, 3) || '*', overlay(word PLACING '*' FROM cut), word || '~',
        overlay(word PLACING 'e' FROM cut) || one_of('~1', '~2'), '*' || word || '*~1',
        overlay(word PLACING '*' FROM cut) || '~1');
END $$;

CREATE FUNCTION random_query(scopes text[], depth int DEFAULT 2) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN CASE random_below(CASE WHEN depth = 0 THEN 6 ELSE 12 END)
        WHEN 4 THEN format('"%s %s"%s', random_term(), random_term(), one_of('', '', '~1', '~5'))
        WHEN 5 THEN format('"%s %s %s"%s', random_term(), one_of('*', random_term()), random_term(),
                           one_of('', '~3', '~40'))
        WHEN 6 THEN random_query(scopes, depth - 1) || ' ' || random_query(scopes, depth - 1)
        WHEN 7 THEN random_query(scopes, depth - 1) || ' OR ' || random_query(scopes, depth - 1)
        WHEN 8 THEN random_query(scopes, depth - 1) || ' -(' || random_query(scopes, depth - 1) || ')'
        WHEN 9 THEN one_of('-(', '(') || random_query(scopes, depth - 1) || ')'
        WHEN 10 THEN format('@%s:(%s)', one_of(VARIADIC scopes), random_query(scopes, depth - 1))
        ELSE random_term() END;
END $$;

-- What someone might type into a search box.
CREATE FUNCTION random_typing(scopes text[]) RETURNS text LANGUAGE sql RETURN (
    SELECT string_agg(one_of(word, word, word, word, word, word || one_of('s', 'ing'), left(word, 4), overlay(word PLACING 'e' FROM 3),
        word || one_of('-', '_', '.', '') || other, 'the', '-' || word, format('"%s %s"', word, other),
        format('@%s:%s', one_of(VARIADIC scopes), word)), ' ')
    FROM (SELECT random_word(), random_word() FROM generate_series(0, random_below(4))) AS words (word, other));

-- As text, with any options, and with the statistics of a subject's index or none.
CREATE FUNCTION random_search(scopes text[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    typed text := random_typing(scopes);
BEGIN
    RETURN sieve_search(to_regclass(one_of('words_index', 'documents_index', 'none')), typed,
        one_of('english', 'english', 'turkish', 'arabic', NULL), one_of('any', 'any', 'all'), random() < 0.2, random() < 0.8,
        one_of(NULL, NULL, '{1, 0, 0}', '{0.5, 9, 2}')::real[],
        CASE WHEN random() < 0.2 THEN jsonb_build_object(split_part(typed, ' ', 1), ARRAY[random_word(), random_word() || ' ' || random_word()]) END);
END $$;

CREATE FUNCTION random_query_or_search(scopes text[]) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN CASE WHEN random() < 0.6 OR is_first_release() THEN random_query(scopes) ELSE random_search(scopes) END;
END $$;

-- A LIKE pattern that is cut from the sample, and so has a fair chance of matching.
CREATE FUNCTION random_pattern(sample text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    size int := one_of('0', '1', '2', '3', '4', '5', '8', '13', '30', '70', '150');
    place text := one_of('start', 'end', 'whole', 'inside', 'inside', 'inside', 'inside');
    wildness float := one_of('0', '0', '0.1');
    piece text := CASE place WHEN 'start' THEN left(sample, size) WHEN 'end' THEN right(sample, size)
        WHEN 'whole' THEN left(sample, 300)
        ELSE substr(sample, 1 + random_below(length(sample)), size) END;
BEGIN
    RETURN CASE WHEN place IN ('start', 'whole') THEN '' ELSE '%' END
        || (SELECT coalesce(string_agg(CASE WHEN random() < wildness THEN one_of('_', '_', '%')
                                            WHEN c IN ('%', '_', '\') THEN '\' || c ELSE c END, ''), '')
            FROM string_to_table(piece, NULL) c)
        || CASE WHEN place IN ('end', 'whole') THEN '' ELSE '%' END;
END $$;

-- A piece of the sample, in which some characters are dressed up and still match themselves.
CREATE FUNCTION random_regex(sample text, depth int DEFAULT 2) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    piece text := substr(sample, 1 + random_below(length(sample)), 1 + random_below(9));
    regex text := (SELECT coalesce(string_agg(CASE WHEN random() < 0.8 THEN atom ELSE one_of('.',
            atom || one_of('+', '*', '?', '{1}', '{01,2}', '{0,}', '+?'), atom || 'q' || one_of('?', '*', '{0}', '{00,1}'),
            '[]q' || atom || ']', '[^][:cntrl:]q|)]', '[[.].]\]' || atom || ']', '(?:zzz)?' || atom, '(?!zzz)' || atom,
            '(?<!zzz)' || atom, '(?=' || atom || ')' || atom, '(?:zzz|)' || atom, '(?#zzz)' || atom, '\cz?' || atom,
            CASE WHEN octet_length(c) = 1 THEN '\u' || lpad(to_hex(ascii(c)), 4, '0') ELSE atom END) END, ''), '')
        FROM string_to_table(piece, NULL) c,
             concat(CASE WHEN strpos('\.^$*+?()[]{}|-', c) > 0 THEN '\' END, c) atom);
BEGIN
    RETURN CASE random_below(CASE WHEN depth = 0 THEN 1 ELSE 7 END)
        WHEN 1 THEN regex || '|' || random_regex(random_word(), depth - 1)
        WHEN 2 THEN '(?:' || random_regex(random_word(), depth - 1) || '|' || regex || ')' || one_of('', '+', '{1,2}')
        WHEN 3 THEN regex || '.*' || random_regex(sample, depth - 1)
        WHEN 4 THEN regex || '(?:' || random_regex(random_word(), depth - 1) || ')' || one_of('?', '*', '{0,1}')
        WHEN 5 THEN one_of('\m', '^', '(a)\1.*', '\y') || regex || one_of('', '\M', '$')
        ELSE regex END;
END $$;

-- Something like the sample, or like a piece of it, or with no trigram.
CREATE FUNCTION random_likeness(sample text) RETURNS text LANGUAGE sql RETURN coalesce(one_of(
    sample, overlay(sample PLACING 'e' FROM 1 + random_below(12)), left(sample, 12), substr(sample, 4, 9), random_word(0.5),
    random_word() || ' ' || left(sample, 20), one_of('', ' - ', 'a')), '');

CREATE FUNCTION random_argument(operand text, operator text, sample text) RETURNS text
LANGUAGE sql RETURN (CASE operator
    WHEN '@@@' THEN random_query_or_search(CASE operand
        WHEN 'doc' THEN ARRAY['a', 'b', 'a.b', '"a.b"', '""', 'a.a.a', 'id17', 'a.id42', random_key()]
        ELSE '{content,title,heading,author,Tags}' END)
    WHEN 'LIKE' THEN random_pattern(sample)
    WHEN 'ILIKE' THEN random_pattern(one_of(sample, upper(sample), lower(sample)))
    WHEN '~' THEN one_of('', '', '', '', '(?i)', '(?n)', '***:', '***=', '(?q)') || random_regex(sample)
    WHEN '~*' THEN one_of('', '', '', '(?c)', '(?ci)') || random_regex(one_of(sample, upper(sample), lower(sample)))
    WHEN '=' THEN one_of(sample, random_word())
    WHEN '^@' THEN left(sample, random_below(12))
    WHEN '%' THEN random_likeness(sample)
    WHEN '%>' THEN random_likeness(sample)
    WHEN '%>>' THEN random_likeness(sample)
    WHEN '@>' THEN one_of(random_portion(sample::jsonb)::text, random_json(1)::text)
    WHEN '?' THEN one_of(random_key(), random_word())
    WHEN '?|' THEN random_keys()
    WHEN '?&' THEN random_keys()
    WHEN '@?' THEN one_of('', 'strict ') || one_of(random_path('$', 2), random_path('$', 2), random_predicate('$', 1))
    WHEN '@@' THEN one_of('', 'strict ') || one_of(random_predicate('$', 2), random_predicate('$', 2), random_path('$', 1))
    END);

-- Now and then it is an ANY, whose array can be empty or have a NULL.
CREATE FUNCTION random_condition(operand text, operator text, sample text) RETURNS text
LANGUAGE sql RETURN CASE WHEN random() < 0.85 OR operator IN ('?|', '?&')
    THEN format('%s %s %L', operand, operator, random_argument(operand, operator, sample))
    ELSE format('%s %s ANY (%L)', operand, operator,
                ARRAY(SELECT CASE WHEN random() < 0.9 THEN random_argument(operand, operator, sample) END
                      FROM generate_series(1, random_below(5)))) END;
