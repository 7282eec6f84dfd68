\echo Use "CREATE EXTENSION sieve" to load this file. \quit

--
-- Queries
--

CREATE TYPE sieve_query;

CREATE FUNCTION sieve_query_in(cstring) RETURNS sieve_query
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_in(cstring) IS 'I/O';

CREATE FUNCTION sieve_query_out(sieve_query) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_out(sieve_query) IS 'I/O';

CREATE FUNCTION sieve_query_recv(internal) RETURNS sieve_query
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_recv(internal) IS 'I/O';

CREATE FUNCTION sieve_query_send(sieve_query) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_send(sieve_query) IS 'I/O';

CREATE TYPE sieve_query (
    INPUT = sieve_query_in, OUTPUT = sieve_query_out,
    RECEIVE = sieve_query_recv, SEND = sieve_query_send,
    ALIGNMENT = int4, STORAGE = extended
);
COMMENT ON TYPE sieve_query IS 'a word search, written as in a search box';

CREATE FUNCTION sieve_query(text) RETURNS sieve_query
    AS 'MODULE_PATHNAME', 'sieve_query_from_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query(text) IS 'parse search-box text';

CREATE CAST (text AS sieve_query) WITH FUNCTION sieve_query(text) AS IMPLICIT;
COMMENT ON CAST (text AS sieve_query) IS 'parse search-box text';

CREATE CAST (varchar AS sieve_query) WITH FUNCTION sieve_query(text) AS IMPLICIT;
COMMENT ON CAST (varchar AS sieve_query) IS 'parse search-box text';

CREATE FUNCTION sieve_query_eq(sieve_query, sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_eq(sieve_query, sieve_query) IS 'implementation of = operator';

CREATE FUNCTION sieve_query_ne(sieve_query, sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_ne(sieve_query, sieve_query) IS 'implementation of <> operator';

CREATE OPERATOR = (
    LEFTARG = sieve_query, RIGHTARG = sieve_query, FUNCTION = sieve_query_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel
);
COMMENT ON OPERATOR = (sieve_query, sieve_query) IS 'equal';

CREATE OPERATOR <> (
    LEFTARG = sieve_query, RIGHTARG = sieve_query, FUNCTION = sieve_query_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (sieve_query, sieve_query) IS 'not equal';

CREATE FUNCTION sieve_match(words text, within text DEFAULT NULL) RETURNS sieve_query
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION sieve_match(text, text) IS 'a query for all the words, with * as the only syntax';

CREATE FUNCTION sieve_match(words text[], within text DEFAULT NULL) RETURNS sieve_query
    AS 'MODULE_PATHNAME', 'sieve_match_array' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION sieve_match(text[], text) IS 'a query for all the words of all the elements';

CREATE FUNCTION sieve_fuzzy(words text, max_edits integer DEFAULT NULL) RETURNS sieve_query
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION sieve_fuzzy(text, integer) IS
    'a query for all the words: exact, as a prefix, as an infix or misspelled';

--
-- Matching and ranking text
--

CREATE FUNCTION sieve_selectivity(internal, oid, internal, integer) RETURNS double precision
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_selectivity(internal, oid, internal, integer) IS
    'restriction selectivity of @@@';

CREATE FUNCTION sieve_matches(text, sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME', 'sieve_text_matches' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION sieve_matches(text, sieve_query) IS 'implementation of @@@ operator';

CREATE OPERATOR @@@ (
    LEFTARG = text, RIGHTARG = sieve_query, FUNCTION = sieve_matches,
    RESTRICT = sieve_selectivity, JOIN = contjoinsel
);
COMMENT ON OPERATOR @@@ (text, sieve_query) IS 'the text matches the query';

CREATE FUNCTION sieve_rank(value text, query sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_text_rank' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_rank(text, sieve_query) IS 'how well the text matches; 0 if it does not';

CREATE FUNCTION sieve_words(value text)
    RETURNS TABLE (word text, field text, pos integer, section_id text)
    AS 'MODULE_PATHNAME', 'sieve_text_words' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    COST 50 ROWS 100;
COMMENT ON FUNCTION sieve_words(text) IS 'the words of a text, as they are searched';

--
-- Access methods
--

CREATE FUNCTION sieve_csi_handler(internal) RETURNS index_am_handler
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION sieve_csi_handler(internal) IS 'csi index access method handler';

CREATE ACCESS METHOD csi TYPE INDEX HANDLER sieve_csi_handler;
COMMENT ON ACCESS METHOD csi IS 'substring index';

CREATE OPERATOR CLASS csi_text_ops DEFAULT FOR TYPE text USING csi AS
    OPERATOR 1 @@@ (text, sieve_query),
    OPERATOR 2 ~~ (text, text),
    OPERATOR 3 ~~* (text, text),
    OPERATOR 4 = (text, text),
    OPERATOR 5 ^@ (text, text);
COMMENT ON OPERATOR CLASS csi_text_ops USING csi IS 'substrings and words of text';
COMMENT ON OPERATOR FAMILY csi_text_ops USING csi IS 'substrings and words of text';

--
-- Functions on an index. They are parallel restricted because it may be on a temporary table.
--

CREATE FUNCTION sieve_contains(index regclass, pattern text) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_contains(regclass, text) IS 'whether the pattern occurs in any row';

CREATE FUNCTION sieve_count(index regclass, pattern text) RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_count(regclass, text) IS 'how often the pattern occurs in all rows';

CREATE FUNCTION sieve_find(index regclass, pattern text)
    RETURNS TABLE (row_table regclass, row_tid tid, pos integer)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000 ROWS 100;
COMMENT ON FUNCTION sieve_find(regclass, text) IS 'every place where the pattern occurs';

CREATE FUNCTION sieve_index_info(index regclass) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_index_info(regclass) IS 'the segments, rows and sizes of an index';

CREATE FUNCTION sieve_check(index regclass, against_table boolean DEFAULT false) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_check(regclass, boolean) IS 'raise an error if an index is corrupted';

CREATE FUNCTION sieve_compact(index regclass) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION sieve_compact(regclass) IS 'flush pending rows and merge segments';
