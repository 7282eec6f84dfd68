\echo Use "CREATE EXTENSION sieve_trgm CASCADE" to load this file. \quit

-- The members are named with pg_trgm's schema, so that no others of the same names are taken.
DO $$
BEGIN
    IF EXISTS (SELECT FROM pg_catalog.pg_extension
               WHERE extname OPERATOR(pg_catalog.=) 'pg_trgm' AND extversion OPERATOR(pg_catalog.~) '^1[.][0-3]$') THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'sieve_trgm needs pg_trgm 1.4 or later', HINT = 'Run ALTER EXTENSION pg_trgm UPDATE.';
    END IF;
    EXECUTE pg_catalog.replace($class$
        CREATE OPERATOR CLASS sieve_trgm_ops FOR TYPE text USING sieve AS
            OPERATOR 24 pg_trgm.% (text, text),
            OPERATOR 25 pg_trgm.%> (text, text),
            OPERATOR 26 pg_trgm.%>> (text, text),
            OPERATOR 27 pg_trgm.<-> (text, text) FOR ORDER BY pg_catalog.float_ops,
            OPERATOR 28 pg_trgm.<->> (text, text) FOR ORDER BY pg_catalog.float_ops,
            OPERATOR 29 pg_trgm.<->>> (text, text) FOR ORDER BY pg_catalog.float_ops,
            FUNCTION 1 pg_trgm.gin_extract_value_trgm(text, internal),
            FUNCTION 2 pg_trgm.similarity(text, text),
            FUNCTION 3 pg_trgm.word_similarity(text, text),
            FUNCTION 4 pg_trgm.strict_word_similarity(text, text)
        $class$::text, 'pg_trgm'::text,
        (SELECT extnamespace::pg_catalog.regnamespace::text FROM pg_catalog.pg_extension
         WHERE extname OPERATOR(pg_catalog.=) 'pg_trgm'));
END $$;

COMMENT ON OPERATOR CLASS sieve_trgm_ops USING sieve IS 'likeness of strings, by the operators of pg_trgm';
