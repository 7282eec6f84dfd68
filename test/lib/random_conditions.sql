-- Random conditions for every operator. Call setseed().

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

CREATE FUNCTION random_condition(operand text, operator text, sample text) RETURNS text
LANGUAGE sql RETURN format('%s %s %L', operand, operator, CASE operator
    WHEN '@@@' THEN random_query(CASE operand
        WHEN 'doc' THEN ARRAY['a', 'b', 'a.b', '"a.b"', '""', 'a.a.a', 'id17', 'a.id42', random_key()]
        ELSE '{content,title,heading}' END)
    WHEN 'LIKE' THEN random_pattern(sample)
    WHEN 'ILIKE' THEN random_pattern(one_of(sample, upper(sample), lower(sample)))
    WHEN '=' THEN one_of(sample, random_word())
    WHEN '^@' THEN left(sample, random_below(12))
    WHEN '@>' THEN one_of(random_portion(sample::jsonb)::text, random_json(1)::text)
    WHEN '?' THEN one_of(random_key(), random_word())
    WHEN '?|' THEN random_keys()
    WHEN '?&' THEN random_keys()
    WHEN '@?' THEN one_of('', 'strict ') || one_of(random_path('$', 2), random_path('$', 2), random_predicate('$', 1))
    WHEN '@@' THEN one_of('', 'strict ') || one_of(random_predicate('$', 2), random_predicate('$', 2), random_path('$', 1))
    END);
