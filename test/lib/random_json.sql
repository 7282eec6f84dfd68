-- Random JSON and jsonpath, from few keys and scalars so that they often match. Call setseed().

CREATE FUNCTION random_key() RETURNS text LANGUAGE sql
    RETURN one_of('a', 'a', 'a', 'b', 'b', 'a.b', '', 'A', 'id' || one_of('17', '42'), random_word(0.5));

CREATE FUNCTION random_keys() RETURNS text LANGUAGE sql
    RETURN ARRAY(SELECT one_of(random_key(), random_key(), NULL) FROM generate_series(1, random_below(3)))::text;

CREATE FUNCTION random_scalar() RETURNS jsonb LANGUAGE sql
    RETURN one_of('1', '1.0', '0.00', '0', '1e2', '100', 'true', 'false', 'null', '"1"', '"a"', '""',
                  to_jsonb(random_word())::text)::jsonb;

CREATE FUNCTION random_json(depth int) RETURNS jsonb LANGUAGE plpgsql AS $$
BEGIN
    RETURN CASE random_below(CASE WHEN depth = 0 THEN 2 ELSE 10 END)
        WHEN 0 THEN random_scalar()
        WHEN 1 THEN to_jsonb(left(coalesce(random_text(random_below(200)), ''), 200))
        WHEN 2 THEN (repeat('{"a": [', 10) || random_json(depth - 1) || repeat(']}', 10))::jsonb
        WHEN 3 THEN to_jsonb(ARRAY(SELECT random_json(depth - 1) FROM generate_series(1, random_below(4))))
        ELSE (SELECT coalesce(jsonb_object_agg(random_key(), random_json(depth - 1)), '{}')
              FROM generate_series(1, random_below(5))) END;
END $$;

-- Something that the value contains, with its numbers written another way.
CREATE FUNCTION random_portion(whole jsonb) RETURNS jsonb LANGUAGE plpgsql AS $$
BEGIN
    RETURN CASE jsonb_typeof(whole)
        WHEN 'object' THEN (SELECT coalesce(jsonb_object_agg(key, random_portion(value)), '{}')
                            FROM jsonb_each(whole) WHERE random() < 0.7)
        WHEN 'array' THEN to_jsonb(ARRAY(SELECT random_portion(value) FROM jsonb_array_elements(whole)
                                         WHERE random() < 0.7))
        WHEN 'number' THEN to_jsonb(whole::numeric * 1.0)
        ELSE whole END;
END $$;

CREATE FUNCTION random_path(start text, depth int) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    FOR i IN 1..random_below(3) LOOP
        start := start || CASE WHEN depth > 0 AND random() < 0.3 THEN ' ? (' || random_predicate('@', depth - 1) || ')'
            ELSE one_of('.a', '.a', '.b', '.' || to_jsonb(random_key())::text, '[*]', '[0]', '.*', '.**', '.size()',
                        '.keyvalue().value') END;
    END LOOP;
    RETURN start;
END $$;

CREATE FUNCTION random_predicate(start text, depth int) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    path text := random_path(one_of(start, start, '$'), depth);
BEGIN
    RETURN CASE random_below(CASE WHEN depth = 0 THEN 5 ELSE 9 END)
        WHEN 0 THEN format('%s == %s', random_scalar(), path)
        WHEN 1 THEN format('%s %s %s', path, one_of('!=', '<', '>=', '=='), one_of(random_scalar()::text, random_path(start, 0)))
        WHEN 2 THEN format(one_of('exists (%s)', '%s starts with "m"', '-%s == -1'), path)
        WHEN 5 THEN format('(%s && %s)', random_predicate(start, depth - 1), random_predicate(start, depth - 1))
        WHEN 6 THEN format('(%s || %s)', random_predicate(start, depth - 1), random_predicate(start, depth - 1))
        WHEN 7 THEN format(one_of('!(%s)', '(%s) is unknown'), random_predicate(start, depth - 1))
        ELSE format('%s == %s', path, random_scalar()) END;
END $$;
