\echo Use "CREATE EXTENSION sieve_trgm CASCADE" to load this file. \quit

CREATE OPERATOR CLASS sieve_trgm_ops FOR TYPE text USING sieve AS
    OPERATOR 24 % (text, text),
    OPERATOR 25 %> (text, text),
    OPERATOR 26 %>> (text, text),
    OPERATOR 27 <-> (text, text) FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 28 <->> (text, text) FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 29 <->>> (text, text) FOR ORDER BY pg_catalog.float_ops,
    FUNCTION 1 gin_extract_value_trgm(text, internal),
    FUNCTION 2 similarity(text, text),
    FUNCTION 3 word_similarity(text, text),
    FUNCTION 4 strict_word_similarity(text, text);

COMMENT ON OPERATOR CLASS sieve_trgm_ops USING sieve IS 'likeness of strings, by the operators of pg_trgm';
