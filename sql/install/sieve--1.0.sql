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

CREATE FUNCTION sieve_distance(text, sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_text_distance' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_distance(text, sieve_query) IS 'implementation of <=> operator';

CREATE OPERATOR <=> (LEFTARG = text, RIGHTARG = sieve_query, FUNCTION = sieve_distance);
COMMENT ON OPERATOR <=> (text, sieve_query) IS 'the negated rank, for ORDER BY';

CREATE FUNCTION sieve_distance_nulls_first(text, sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_text_distance_nulls_first' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_distance_nulls_first(text, sieve_query) IS
    'implementation of <<=> operator';

CREATE OPERATOR <<=> (LEFTARG = text, RIGHTARG = sieve_query, FUNCTION = sieve_distance_nulls_first);
COMMENT ON OPERATOR <<=> (text, sieve_query) IS 'like <=>, but -Infinity for a NULL value';

CREATE FUNCTION sieve_hit(
    value text, query sieve_query,
    OUT rank double precision, OUT tier text, OUT field text, OUT section_id text
) RETURNS record
    AS 'MODULE_PATHNAME', 'sieve_text_hit' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_hit(text, sieve_query) IS 'the rank, tier and place of the best match';

CREATE FUNCTION sieve_snippet(
    value text, query sieve_query, max_words integer DEFAULT 30,
    start_mark text DEFAULT '<mark>', stop_mark text DEFAULT '</mark>',
    escape_html boolean DEFAULT true, ellipsis text DEFAULT '...'
) RETURNS text
    AS 'MODULE_PATHNAME', 'sieve_text_snippet' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION sieve_snippet(text, sieve_query, integer, text, text, boolean, text) IS
    'the best passage, with its matches marked';

--
-- Documents
--

CREATE TYPE sieve_doc;

CREATE FUNCTION sieve_doc_in(cstring) RETURNS sieve_doc
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_doc_in(cstring) IS 'I/O';

CREATE FUNCTION sieve_doc_out(sieve_doc) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_doc_out(sieve_doc) IS 'I/O';

CREATE FUNCTION sieve_doc_recv(internal) RETURNS sieve_doc
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_doc_recv(internal) IS 'I/O';

CREATE FUNCTION sieve_doc_send(sieve_doc) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_doc_send(sieve_doc) IS 'I/O';

CREATE TYPE sieve_doc (
    INPUT = sieve_doc_in, OUTPUT = sieve_doc_out, RECEIVE = sieve_doc_recv, SEND = sieve_doc_send,
    ALIGNMENT = int4, STORAGE = extended
);
COMMENT ON TYPE sieve_doc IS 'a document in parts: title, headings and content';

CREATE FUNCTION sieve_doc(title text, headings text, content text) RETURNS sieve_doc
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION sieve_doc(text, text, text) IS 'a document of up to three parts';

CREATE FUNCTION sieve_part(field text, body text, section_id text DEFAULT NULL) RETURNS sieve_doc
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION sieve_part(text, text, text) IS 'a document of one part';

CREATE FUNCTION sieve_markdown(body text, title text DEFAULT NULL) RETURNS sieve_doc
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION sieve_markdown(text, text) IS
    'a document from Markdown, with a section for each heading';

CREATE FUNCTION sieve_doc_concat(sieve_doc, sieve_doc) RETURNS sieve_doc
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION sieve_doc_concat(sieve_doc, sieve_doc) IS 'implementation of || operator';

CREATE OPERATOR || (LEFTARG = sieve_doc, RIGHTARG = sieve_doc, FUNCTION = sieve_doc_concat);
COMMENT ON OPERATOR || (sieve_doc, sieve_doc) IS 'the parts of both documents';

CREATE FUNCTION sieve_matches(sieve_doc, sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME', 'sieve_doc_matches' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION sieve_matches(sieve_doc, sieve_query) IS 'implementation of @@@ operator';

CREATE OPERATOR @@@ (
    LEFTARG = sieve_doc, RIGHTARG = sieve_query, FUNCTION = sieve_matches,
    RESTRICT = sieve_selectivity, JOIN = contjoinsel
);
COMMENT ON OPERATOR @@@ (sieve_doc, sieve_query) IS 'the document matches the query';

CREATE FUNCTION sieve_rank(value sieve_doc, query sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_doc_rank' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_rank(sieve_doc, sieve_query) IS
    'how well the document matches; 0 if it does not';

CREATE FUNCTION sieve_words(value sieve_doc)
    RETURNS TABLE (word text, field text, pos integer, section_id text)
    AS 'MODULE_PATHNAME', 'sieve_doc_words' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    COST 50 ROWS 100;
COMMENT ON FUNCTION sieve_words(sieve_doc) IS 'the words of a document, as they are searched';

CREATE FUNCTION sieve_distance(sieve_doc, sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_doc_distance' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_distance(sieve_doc, sieve_query) IS 'implementation of <=> operator';

CREATE OPERATOR <=> (LEFTARG = sieve_doc, RIGHTARG = sieve_query, FUNCTION = sieve_distance);
COMMENT ON OPERATOR <=> (sieve_doc, sieve_query) IS 'the negated rank, for ORDER BY';

CREATE FUNCTION sieve_distance_nulls_first(sieve_doc, sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_doc_distance_nulls_first' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_distance_nulls_first(sieve_doc, sieve_query) IS
    'implementation of <<=> operator';

CREATE OPERATOR <<=> (LEFTARG = sieve_doc, RIGHTARG = sieve_query, FUNCTION = sieve_distance_nulls_first);
COMMENT ON OPERATOR <<=> (sieve_doc, sieve_query) IS 'like <=>, but -Infinity for a NULL value';

CREATE FUNCTION sieve_hit(
    value sieve_doc, query sieve_query,
    OUT rank double precision, OUT tier text, OUT field text, OUT section_id text
) RETURNS record
    AS 'MODULE_PATHNAME', 'sieve_doc_hit' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_hit(sieve_doc, sieve_query) IS
    'the rank, tier and place of the best match';

CREATE FUNCTION sieve_snippet(
    value sieve_doc, query sieve_query, max_words integer DEFAULT 30,
    start_mark text DEFAULT '<mark>', stop_mark text DEFAULT '</mark>',
    escape_html boolean DEFAULT true, ellipsis text DEFAULT '...'
) RETURNS text
    AS 'MODULE_PATHNAME', 'sieve_doc_snippet' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION sieve_snippet(sieve_doc, sieve_query, integer, text, text, boolean, text) IS
    'the best passage, with its matches marked';

--
-- JSON
--

CREATE FUNCTION sieve_matches(jsonb, sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME', 'sieve_json_matches' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION sieve_matches(jsonb, sieve_query) IS 'implementation of @@@ operator';

CREATE OPERATOR @@@ (
    LEFTARG = jsonb, RIGHTARG = sieve_query, FUNCTION = sieve_matches,
    RESTRICT = sieve_selectivity, JOIN = contjoinsel
);
COMMENT ON OPERATOR @@@ (jsonb, sieve_query) IS 'the strings of the value match the query';

CREATE FUNCTION sieve_rank(value jsonb, query sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_json_rank' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_rank(jsonb, sieve_query) IS 'how well the value matches; 0 if it does not';

CREATE FUNCTION sieve_distance(jsonb, sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_json_distance' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_distance(jsonb, sieve_query) IS 'implementation of <=> operator';

CREATE OPERATOR <=> (LEFTARG = jsonb, RIGHTARG = sieve_query, FUNCTION = sieve_distance);
COMMENT ON OPERATOR <=> (jsonb, sieve_query) IS 'the negated rank, for ORDER BY';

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
    OPERATOR 5 ^@ (text, text),
    OPERATOR 13 ~ (text, text),
    OPERATOR 14 ~* (text, text);
COMMENT ON OPERATOR CLASS csi_text_ops USING csi IS 'substrings and words of text';
COMMENT ON OPERATOR FAMILY csi_text_ops USING csi IS 'substrings and words of text';

CREATE FUNCTION sieve_handler(internal) RETURNS index_am_handler
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION sieve_handler(internal) IS 'sieve index access method handler';

CREATE ACCESS METHOD sieve TYPE INDEX HANDLER sieve_handler;
COMMENT ON ACCESS METHOD sieve IS 'ranked word index';

CREATE OPERATOR CLASS sieve_text_ops DEFAULT FOR TYPE text USING sieve AS
    OPERATOR 1 @@@ (text, sieve_query),
    OPERATOR 6 <=> (text, sieve_query) FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 15 <<=> (text, sieve_query) FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS sieve_text_ops USING sieve IS 'ranked words of text';
COMMENT ON OPERATOR FAMILY sieve_text_ops USING sieve IS 'ranked words of text';

CREATE OPERATOR CLASS sieve_doc_ops DEFAULT FOR TYPE sieve_doc USING sieve AS
    OPERATOR 1 @@@ (sieve_doc, sieve_query),
    OPERATOR 6 <=> (sieve_doc, sieve_query) FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 15 <<=> (sieve_doc, sieve_query) FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS sieve_doc_ops USING sieve IS 'ranked words of documents';
COMMENT ON OPERATOR FAMILY sieve_doc_ops USING sieve IS 'ranked words of documents';

CREATE FUNCTION sieve_fuse_handler(internal) RETURNS index_am_handler
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION sieve_fuse_handler(internal) IS 'fuse index access method handler';

CREATE ACCESS METHOD fuse TYPE INDEX HANDLER sieve_fuse_handler;
COMMENT ON ACCESS METHOD fuse IS 'fingerprint prefilter index';

CREATE OPERATOR CLASS fuse_text_ops DEFAULT FOR TYPE text USING fuse AS
    OPERATOR 1 @@@ (text, sieve_query),
    OPERATOR 2 ~~ (text, text),
    OPERATOR 3 ~~* (text, text),
    OPERATOR 4 = (text, text);
COMMENT ON OPERATOR CLASS fuse_text_ops USING fuse IS 'fingerprints of text';
COMMENT ON OPERATOR FAMILY fuse_text_ops USING fuse IS 'fingerprints of text';

CREATE OPERATOR CLASS fuse_jsonb_ops DEFAULT FOR TYPE jsonb USING fuse AS
    OPERATOR 1 @@@ (jsonb, sieve_query),
    OPERATOR 7 @> (jsonb, jsonb),
    OPERATOR 8 ? (jsonb, text),
    OPERATOR 9 ?| (jsonb, text[]),
    OPERATOR 10 ?& (jsonb, text[]),
    OPERATOR 11 @? (jsonb, jsonpath),
    OPERATOR 12 @@ (jsonb, jsonpath);
COMMENT ON OPERATOR CLASS fuse_jsonb_ops USING fuse IS 'fingerprints of every path of jsonb';
COMMENT ON OPERATOR FAMILY fuse_jsonb_ops USING fuse IS 'fingerprints of every path of jsonb';

CREATE FUNCTION sieve_suffix_tree_handler(internal) RETURNS index_am_handler
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION sieve_suffix_tree_handler(internal) IS 'suffix_tree index access method handler';

CREATE ACCESS METHOD suffix_tree TYPE INDEX HANDLER sieve_suffix_tree_handler;
COMMENT ON ACCESS METHOD suffix_tree IS 'suffix tree index';

CREATE OPERATOR CLASS suffix_tree_text_ops DEFAULT FOR TYPE text USING suffix_tree AS
    OPERATOR 2 ~~ (text, text),
    OPERATOR 4 = (text, text),
    OPERATOR 5 ^@ (text, text);
COMMENT ON OPERATOR CLASS suffix_tree_text_ops USING suffix_tree IS 'every suffix of text';
COMMENT ON OPERATOR FAMILY suffix_tree_text_ops USING suffix_tree IS 'every suffix of text';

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

CREATE FUNCTION sieve_longest_repeat(index regclass) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_longest_repeat(regclass) IS 'the longest text that occurs twice';

CREATE FUNCTION sieve_longest_common(index regclass, other text) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_longest_common(regclass, text) IS
    'the longest text that some row shares with another text';

CREATE FUNCTION sieve_anchors(index regclass, other text, min_length integer)
    RETURNS TABLE (row_table regclass, row_tid tid, pos integer, other_pos integer, length integer)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000 ROWS 100;
COMMENT ON FUNCTION sieve_anchors(regclass, text, integer) IS
    'every maximal exact match between the rows and another text';

CREATE FUNCTION sieve_tree_hash(index regclass) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_tree_hash(regclass) IS
    'SHA-256 of the rows and their suffix trees, whatever their order';

CREATE FUNCTION sieve_cascade(index regclass, words text) RETURNS sieve_query
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_cascade(regclass, text) IS
    'a query for each word at the strictest tier that finds a row';

CREATE FUNCTION sieve_suggest(index regclass, prefix text, n integer DEFAULT 10)
    RETURNS TABLE (word text, documents bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000 ROWS 10;
COMMENT ON FUNCTION sieve_suggest(regclass, text, integer) IS
    'completions of a word, or near spellings if there are none';

CREATE FUNCTION sieve_index_info(index regclass) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_index_info(regclass) IS 'the segments, rows and sizes of an index';

CREATE FUNCTION sieve_check(index regclass, against_table boolean DEFAULT false) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_check(regclass, boolean) IS 'raise an error if an index is corrupted';

CREATE FUNCTION sieve_compact(index regclass) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION sieve_compact(regclass) IS 'flush pending rows and merge segments';
