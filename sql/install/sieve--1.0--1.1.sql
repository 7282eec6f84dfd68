\echo Use "ALTER EXTENSION sieve UPDATE TO '1.1'" to load this file. \quit

--
-- Search
--

-- Word counts can change at any moment, so a parallel worker must not take them for itself.
CREATE FUNCTION sieve_search(
    index regclass, words text, language text DEFAULT NULL, require text DEFAULT 'any',
    prefix boolean DEFAULT false, typos boolean DEFAULT true, weights real[] DEFAULT NULL,
    synonyms jsonb DEFAULT NULL
) RETURNS sieve_query AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_search(regclass, text, text, text, boolean, boolean, real[], jsonb) IS
    'a query for whatever a person typed, which ranks by relevance';

CREATE FUNCTION sieve_last_distance(regclass, tid, sieve_query, as_rank boolean) RETURNS double precision
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_last_distance(regclass, tid, sieve_query, boolean) IS
    'implementation of ordered scans: the distance that the index has just given a row';

--
-- Documents
--

CREATE FUNCTION sieve_html(body text, title text DEFAULT NULL) RETURNS sieve_doc
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION sieve_html(text, text) IS 'a document from HTML, with a section for each heading';

-- The field is a varchar so that a call with no name still means the function of release 1.0.
CREATE FUNCTION sieve_part(field varchar, body text, section_id text DEFAULT NULL, name text DEFAULT NULL)
    RETURNS sieve_doc AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION sieve_part(varchar, text, text, text) IS 'a document of one named part';

CREATE FUNCTION sieve_part(field varchar, body text[], section_id text DEFAULT NULL, name text DEFAULT NULL)
    RETURNS sieve_doc AS 'MODULE_PATHNAME', 'sieve_parts_of_array' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION sieve_part(varchar, text[], text, text) IS 'a document with a part for each element';

-- Equal documents have equal bytes, so the server's functions for bytes compare and hash them.
CREATE FUNCTION sieve_doc_eq(sieve_doc, sieve_doc) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION sieve_doc_eq(sieve_doc, sieve_doc) IS 'implementation of = operator';

CREATE OPERATOR = (
    LEFTARG = sieve_doc, RIGHTARG = sieve_doc, FUNCTION = sieve_doc_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (sieve_doc, sieve_doc) IS 'equal';

CREATE FUNCTION sieve_doc_ne(sieve_doc, sieve_doc) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION sieve_doc_ne(sieve_doc, sieve_doc) IS 'implementation of <> operator';

CREATE OPERATOR <> (
    LEFTARG = sieve_doc, RIGHTARG = sieve_doc, FUNCTION = sieve_doc_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (sieve_doc, sieve_doc) IS 'not equal';

CREATE FUNCTION sieve_doc_lt(sieve_doc, sieve_doc) RETURNS boolean
    AS 'bytealt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION sieve_doc_lt(sieve_doc, sieve_doc) IS 'implementation of < operator';

CREATE OPERATOR < (
    LEFTARG = sieve_doc, RIGHTARG = sieve_doc, FUNCTION = sieve_doc_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (sieve_doc, sieve_doc) IS 'less than';

CREATE FUNCTION sieve_doc_le(sieve_doc, sieve_doc) RETURNS boolean
    AS 'byteale' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION sieve_doc_le(sieve_doc, sieve_doc) IS 'implementation of <= operator';

CREATE OPERATOR <= (
    LEFTARG = sieve_doc, RIGHTARG = sieve_doc, FUNCTION = sieve_doc_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (sieve_doc, sieve_doc) IS 'less than or equal';

CREATE FUNCTION sieve_doc_gt(sieve_doc, sieve_doc) RETURNS boolean
    AS 'byteagt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION sieve_doc_gt(sieve_doc, sieve_doc) IS 'implementation of > operator';

CREATE OPERATOR > (
    LEFTARG = sieve_doc, RIGHTARG = sieve_doc, FUNCTION = sieve_doc_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (sieve_doc, sieve_doc) IS 'greater than';

CREATE FUNCTION sieve_doc_ge(sieve_doc, sieve_doc) RETURNS boolean
    AS 'byteage' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION sieve_doc_ge(sieve_doc, sieve_doc) IS 'implementation of >= operator';

CREATE OPERATOR >= (
    LEFTARG = sieve_doc, RIGHTARG = sieve_doc, FUNCTION = sieve_doc_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (sieve_doc, sieve_doc) IS 'greater than or equal';

CREATE FUNCTION sieve_doc_cmp(sieve_doc, sieve_doc) RETURNS integer
    AS 'byteacmp' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION sieve_doc_cmp(sieve_doc, sieve_doc) IS 'implementation of btree order';

CREATE OPERATOR CLASS sieve_doc_ops DEFAULT FOR TYPE sieve_doc USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    FUNCTION 1 sieve_doc_cmp(sieve_doc, sieve_doc);
COMMENT ON OPERATOR CLASS sieve_doc_ops USING btree IS 'an arbitrary order of documents';
COMMENT ON OPERATOR FAMILY sieve_doc_ops USING btree IS 'an arbitrary order of documents';

CREATE FUNCTION sieve_doc_hash(sieve_doc) RETURNS integer
    AS 'hashvarlena' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_doc_hash(sieve_doc) IS 'implementation of hashing';

CREATE FUNCTION sieve_doc_hash(sieve_doc, bigint) RETURNS bigint
    AS 'hashvarlenaextended' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_doc_hash(sieve_doc, bigint) IS 'implementation of hashing with a seed';

CREATE OPERATOR CLASS sieve_doc_ops DEFAULT FOR TYPE sieve_doc USING hash AS
    OPERATOR 1 =, FUNCTION 1 sieve_doc_hash(sieve_doc), FUNCTION 2 sieve_doc_hash(sieve_doc, bigint);
COMMENT ON OPERATOR CLASS sieve_doc_ops USING hash IS 'hashes of documents';
COMMENT ON OPERATOR FAMILY sieve_doc_ops USING hash IS 'hashes of documents';

--
-- Arrays of text
--

CREATE FUNCTION sieve_matches(text[], sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME', 'sieve_array_matches' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION sieve_matches(text[], sieve_query) IS 'implementation of @@@ operator';

CREATE OPERATOR @@@ (
    LEFTARG = text[], RIGHTARG = sieve_query, FUNCTION = sieve_matches,
    RESTRICT = sieve_selectivity, JOIN = contjoinsel
);
COMMENT ON OPERATOR @@@ (text[], sieve_query) IS 'the array matches the query';

CREATE FUNCTION sieve_rank(value text[], query sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_array_rank' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_rank(text[], sieve_query) IS
    'how well the array matches; 0 if it does not';

CREATE FUNCTION sieve_words(value text[])
    RETURNS TABLE (word text, field text, pos integer, section_id text)
    AS 'MODULE_PATHNAME', 'sieve_array_words' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    COST 50 ROWS 100;
COMMENT ON FUNCTION sieve_words(text[]) IS 'the words of an array, as they are searched';

CREATE FUNCTION sieve_distance(text[], sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_array_distance' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_distance(text[], sieve_query) IS 'implementation of <=> operator';

CREATE OPERATOR <=> (LEFTARG = text[], RIGHTARG = sieve_query, FUNCTION = sieve_distance);
COMMENT ON OPERATOR <=> (text[], sieve_query) IS 'the negated rank, for ORDER BY';

CREATE FUNCTION sieve_distance_nulls_first(text[], sieve_query) RETURNS double precision
    AS 'MODULE_PATHNAME', 'sieve_array_distance_nulls_first' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_distance_nulls_first(text[], sieve_query) IS
    'implementation of <<=> operator';

CREATE OPERATOR <<=> (LEFTARG = text[], RIGHTARG = sieve_query, FUNCTION = sieve_distance_nulls_first);
COMMENT ON OPERATOR <<=> (text[], sieve_query) IS 'like <=>, but -Infinity for a NULL value';

CREATE FUNCTION sieve_hit(
    value text[], query sieve_query,
    OUT rank double precision, OUT tier text, OUT field text, OUT section_id text
) RETURNS record
    AS 'MODULE_PATHNAME', 'sieve_array_hit' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION sieve_hit(text[], sieve_query) IS
    'the rank, tier and place of the best match';

CREATE FUNCTION sieve_snippet(
    value text[], query sieve_query, max_words integer DEFAULT 30,
    start_mark text DEFAULT '<mark>', stop_mark text DEFAULT '</mark>',
    escape_html boolean DEFAULT true, ellipsis text DEFAULT '...'
) RETURNS text
    AS 'MODULE_PATHNAME', 'sieve_array_snippet' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION sieve_snippet(text[], sieve_query, integer, text, text, boolean, text) IS
    'the best passage, with its matches marked';

CREATE OPERATOR CLASS sieve_array_ops DEFAULT FOR TYPE text[] USING sieve AS
    OPERATOR 1 @@@ (text[], sieve_query),
    OPERATOR 6 <=> (text[], sieve_query) FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 15 <<=> (text[], sieve_query) FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS sieve_array_ops USING sieve IS 'ranked words of arrays';
COMMENT ON OPERATOR FAMILY sieve_array_ops USING sieve IS 'ranked words of arrays';

--
-- Row-level security. Nothing but running out of memory makes these fail, whatever their arguments.
--

CREATE FUNCTION sieve_valid_part(field text, body text, section_id text, name text) RETURNS sieve_doc
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION sieve_valid_part(text, text, text, text) IS 'implementation of sieve_part, for a field and name that are known to be valid';

CREATE FUNCTION sieve_valid_part(field text, body text[], section_id text, name text) RETURNS sieve_doc
    AS 'MODULE_PATHNAME', 'sieve_valid_parts_of_array' LANGUAGE C IMMUTABLE PARALLEL SAFE LEAKPROOF;
COMMENT ON FUNCTION sieve_valid_part(text, text[], text, text) IS 'implementation of sieve_part, for a field and name that are known to be valid';

CREATE FUNCTION sieve_part_support(internal) RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT;
COMMENT ON FUNCTION sieve_part_support(internal) IS 'implementation of planner support for sieve_part';

ALTER FUNCTION sieve_part(text, text, text) SUPPORT sieve_part_support;
ALTER FUNCTION sieve_part(varchar, text, text, text) SUPPORT sieve_part_support;
ALTER FUNCTION sieve_part(varchar, text[], text, text) SUPPORT sieve_part_support;

ALTER FUNCTION sieve_doc(text, text, text) LEAKPROOF;
ALTER FUNCTION sieve_doc_concat(sieve_doc, sieve_doc) LEAKPROOF;
ALTER FUNCTION sieve_markdown(text, text) LEAKPROOF;
ALTER FUNCTION sieve_html(text, text) LEAKPROOF;

ALTER FUNCTION sieve_matches(text, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_matches(text[], sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_matches(sieve_doc, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_matches(jsonb, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_rank(text, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_rank(text[], sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_rank(sieve_doc, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_rank(jsonb, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_distance(text, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_distance(text[], sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_distance(sieve_doc, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_distance(jsonb, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_distance_nulls_first(text, sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_distance_nulls_first(text[], sieve_query) LEAKPROOF;
ALTER FUNCTION sieve_distance_nulls_first(sieve_doc, sieve_query) LEAKPROOF;

--
-- Filter columns
--

CREATE FUNCTION sieve_column_order(anyelement, direction text) RETURNS anyelement
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_column_order(anyelement, text) IS 'implementation of <@@> operator';

CREATE OPERATOR <@@> (LEFTARG = anyelement, RIGHTARG = text, FUNCTION = sieve_column_order);
COMMENT ON OPERATOR <@@> (anyelement, text) IS 'how a plan asks an index for the order of a filter column';

-- One class takes a column of any type, so that a wrong one gets an error that lists the right ones.
-- It has the comparisons of those types' btree families. A text column after the searched one gets
-- the class for searching text by default, so that has the comparisons of text too.
DO $$
DECLARE
    method text;
    family record;
BEGIN
    FOREACH method IN ARRAY ARRAY['csi', 'sieve', 'fuse', 'suffix_tree'] LOOP
        EXECUTE 'CREATE OPERATOR CLASS sieve_filter_ops DEFAULT FOR TYPE anyelement USING ' || method || ' AS STORAGE anyelement';
        EXECUTE 'COMMENT ON OPERATOR CLASS sieve_filter_ops USING ' || method || $c$ IS 'filter columns'$c$;
        EXECUTE 'COMMENT ON OPERATOR FAMILY sieve_filter_ops USING ' || method || $c$ IS 'filter columns'$c$;
        FOR family IN
            SELECT 'sieve_filter_ops' AS name,
                '{integer_ops,numeric_ops,float_ops,bool_ops,uuid_ops,datetime_ops,enum_ops,text_ops}'::name[] AS sources
            UNION ALL SELECT method || '_text_ops', '{text_ops}'
        LOOP
            EXECUTE 'ALTER OPERATOR FAMILY ' || family.name || ' USING ' || method
                || ' ADD OPERATOR 20 <@@> (anyelement, text) FOR ORDER BY pg_catalog.integer_ops, ' || (
                SELECT pg_catalog.string_agg('OPERATOR ' || ('{16,17,4,18,19}'::text[])[o.amopstrategy] || ' '
                                             || o.amopopr::pg_catalog.regoperator::text, ', ')
                FROM pg_catalog.pg_amop o JOIN pg_catalog.pg_opfamily f ON f.oid = o.amopfamily
                    JOIN pg_catalog.pg_am a ON a.oid = f.opfmethod
                WHERE a.amname = 'btree' AND f.opfname = ANY (family.sources)
                    AND f.opfnamespace = 'pg_catalog'::pg_catalog.regnamespace::oid
                    AND NOT (family.name IN ('csi_text_ops', 'fuse_text_ops', 'suffix_tree_text_ops')
                             AND o.amopopr = 'pg_catalog.=(text, text)'::pg_catalog.regoperator::oid));
        END LOOP;
    END LOOP;
END $$;

--
-- Rebuild the indexes that this release cannot search, and any other whose expression or predicate
-- calls this extension, since what that gives may have changed. This stays last in the script.
--

DO $$
DECLARE
    script_path text := pg_catalog.current_setting('search_path');
    usual_path text := (SELECT reset_val FROM pg_catalog.pg_settings WHERE name = 'search_path');
    candidate record;
    command text;
BEGIN
    FOR candidate IN
        SELECT c.oid::pg_catalog.regclass AS index, a.amname IN ('csi', 'sieve', 'fuse') AS has_new_format,
            a.amname = 'suffix_tree' AS is_suffix_tree,
            EXISTS (
                SELECT FROM pg_catalog.pg_depend used
                    JOIN pg_catalog.pg_depend member ON (member.classid, member.objid) = (used.refclassid, used.refobjid)
                    JOIN pg_catalog.pg_extension e ON e.oid = member.refobjid AND member.deptype = 'e'
                WHERE used.classid = c.tableoid AND used.objid = c.oid AND e.extname = 'sieve'
                    AND used.refclassid::pg_catalog.regclass::text IN ('pg_proc', 'pg_operator')
            ) AS calls_us
        FROM pg_catalog.pg_class c
            JOIN pg_catalog.pg_am a ON a.oid = c.relam
            JOIN pg_catalog.pg_index i ON i.indexrelid = c.oid
        WHERE c.relkind = 'i' AND i.indisvalid AND NOT pg_catalog.pg_is_other_temp_schema(c.relnamespace)
        ORDER BY i.indrelid, c.oid
    LOOP
        IF candidate.has_new_format OR (candidate.is_suffix_tree AND NOT candidate.calls_us) THEN
            CONTINUE WHEN NOT (sieve_index_info(candidate.index) OPERATOR(pg_catalog.->) 'needs_reindex'::text)::boolean;
        ELSE
            CONTINUE WHEN NOT candidate.calls_us;
        END IF;
        command := 'REINDEX INDEX '
            || (pg_catalog.pg_identify_object('pg_catalog.pg_class'::pg_catalog.regclass, candidate.index, 0)).identity;

        -- An index's expression finds its names as it would in a REINDEX typed by hand.
        PERFORM pg_catalog.set_config('search_path', usual_path, true);
        EXECUTE command;
        PERFORM pg_catalog.set_config('search_path', script_path, true);
    END LOOP;
END $$;
