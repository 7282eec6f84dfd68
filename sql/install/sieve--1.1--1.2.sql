\echo Use "ALTER EXTENSION sieve UPDATE TO '1.2'" to load this file. \quit

--
-- Functions on an index, with column_name to choose among those of a table.
--
-- The released functions stay, since views point at them. Two overloads with defaults would be
-- ambiguous, so where the released one has any, the new one differs in the type of an argument that
-- every call has. A call with no new argument may resolve to either, and they share their code.
--

CREATE FUNCTION sieve_search(
    index regclass, words varchar, language text DEFAULT NULL, require text DEFAULT 'any',
    prefix boolean DEFAULT false, typos boolean DEFAULT true, weights real[] DEFAULT NULL,
    synonyms jsonb DEFAULT NULL, column_name text DEFAULT NULL, syntax text DEFAULT 'signs'
) RETURNS sieve_query AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_search(regclass, varchar, text, text, boolean, boolean, real[], jsonb, text, text) IS
    'sieve_search for one column of a table, or with another syntax';

CREATE FUNCTION sieve_suggest(index regclass, prefix varchar, n integer DEFAULT 10, column_name text DEFAULT '')
    RETURNS TABLE (word text, documents bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000 ROWS 10;
COMMENT ON FUNCTION sieve_suggest(regclass, varchar, integer, text) IS 'sieve_suggest for one column of a table';

CREATE FUNCTION sieve_cascade(index regclass, words text, column_name text)
    RETURNS sieve_query
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_cascade(regclass, text, text) IS 'sieve_cascade for one column of a table';

CREATE FUNCTION sieve_contains(index regclass, pattern text, column_name text)
    RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_contains(regclass, text, text) IS 'sieve_contains for one column of a table';

CREATE FUNCTION sieve_count(index regclass, pattern text, column_name text)
    RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_count(regclass, text, text) IS 'sieve_count for one column of a table';

CREATE FUNCTION sieve_find(index regclass, pattern text, column_name text)
    RETURNS TABLE (row_table regclass, row_tid tid, pos integer)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000 ROWS 100;
COMMENT ON FUNCTION sieve_find(regclass, text, text) IS 'sieve_find for one column of a table';

CREATE FUNCTION sieve_longest_repeat(index regclass, column_name text)
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_longest_repeat(regclass, text) IS 'sieve_longest_repeat for one column of a table';

CREATE FUNCTION sieve_longest_common(index regclass, other text, column_name text)
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_longest_common(regclass, text, text) IS 'sieve_longest_common for one column of a table';

CREATE FUNCTION sieve_anchors(index regclass, other text, min_length integer, column_name text)
    RETURNS TABLE (row_table regclass, row_tid tid, pos integer, other_pos integer, length integer)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000 ROWS 100;
COMMENT ON FUNCTION sieve_anchors(regclass, text, integer, text) IS 'sieve_anchors for one column of a table';

CREATE FUNCTION sieve_tree_hash(index regclass, column_name text)
    RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_tree_hash(regclass, text) IS 'sieve_tree_hash for one column of a table';

CREATE FUNCTION sieve_index_info(index regclass, column_name text)
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_index_info(regclass, text) IS 'sieve_index_info for one column of a table';

CREATE FUNCTION sieve_compact(index regclass, column_name text)
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION sieve_compact(regclass, text) IS 'sieve_compact for one column of a table';

CREATE FUNCTION sieve_check(index regclass, against_table boolean, column_name text)
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_check(regclass, boolean, text) IS 'sieve_check for one column of a table';

CREATE FUNCTION sieve_check(index text, against_table boolean DEFAULT false, column_name text DEFAULT '')
    RETURNS void LANGUAGE sql STRICT PARALLEL RESTRICTED
    RETURN sieve_check(pg_catalog.regclassin(index::pg_catalog.cstring), against_table, column_name);
COMMENT ON FUNCTION sieve_check(text, boolean, text) IS 'sieve_check for one column of a table';

--
-- Corrections, marks, and snippets of several passages
--

CREATE FUNCTION sieve_correct(
    index regclass, words text, language text DEFAULT NULL, prefix boolean DEFAULT false,
    column_name text DEFAULT NULL
) RETURNS text AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION sieve_correct(regclass, text, text, boolean, text) IS
    'the typed text with its misspelled words replaced';

CREATE FUNCTION sieve_related(index regclass, examples text[], query sieve_query DEFAULT NULL, column_name text DEFAULT NULL)
    RETURNS sieve_query AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_related(regclass, text[], sieve_query, text) IS 'a search for the most telling words of some texts';

CREATE FUNCTION sieve_related(index regclass, examples sieve_doc[], query sieve_query DEFAULT NULL, column_name text DEFAULT NULL)
    RETURNS sieve_query AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION sieve_related(regclass, sieve_doc[], sieve_query, text) IS 'a search for the most telling words of some documents';

CREATE FUNCTION sieve_marks(value text, query sieve_query)
    RETURNS TABLE (part integer, pos integer, length integer)
    AS 'MODULE_PATHNAME', 'sieve_text_marks' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100 ROWS 10;
COMMENT ON FUNCTION sieve_marks(text, sieve_query) IS 'where the matches are in a text';

CREATE FUNCTION sieve_marks(value text[], query sieve_query)
    RETURNS TABLE (part integer, pos integer, length integer)
    AS 'MODULE_PATHNAME', 'sieve_array_marks' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100 ROWS 10;
COMMENT ON FUNCTION sieve_marks(text[], sieve_query) IS 'where the matches are in an array';

CREATE FUNCTION sieve_marks(value sieve_doc, query sieve_query)
    RETURNS TABLE (part integer, pos integer, length integer)
    AS 'MODULE_PATHNAME', 'sieve_doc_marks' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100 ROWS 10;
COMMENT ON FUNCTION sieve_marks(sieve_doc, sieve_query) IS 'where the matches are in a document';

-- Here the overloads differ in the type of the query. Without fragments, a sieve_query matches a
-- released function exactly, and anything else prefers text. The value resolves as it always did.
CREATE DOMAIN sieve_snippet_query AS sieve_query;
COMMENT ON DOMAIN sieve_snippet_query IS 'implementation of the overloads of sieve_snippet';

CREATE FUNCTION sieve_snippet(
    value text, query sieve_snippet_query, max_words integer DEFAULT 30,
    start_mark text DEFAULT '<mark>', stop_mark text DEFAULT '</mark>',
    escape_html boolean DEFAULT true, ellipsis text DEFAULT '...', fragments integer DEFAULT 1
) RETURNS text
    AS 'MODULE_PATHNAME', 'sieve_text_snippet' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION sieve_snippet(text, sieve_snippet_query, integer, text, text, boolean, text, integer) IS
    'the best passages, with their matches marked';

CREATE FUNCTION sieve_snippet(
    value text, query text, max_words integer DEFAULT 30,
    start_mark text DEFAULT '<mark>', stop_mark text DEFAULT '</mark>',
    escape_html boolean DEFAULT true, ellipsis text DEFAULT '...', fragments integer DEFAULT 1
) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
    RETURN sieve_snippet(value, sieve_query(query)::sieve_snippet_query, max_words, start_mark, stop_mark,
                         escape_html, ellipsis, fragments);
COMMENT ON FUNCTION sieve_snippet(text, text, integer, text, text, boolean, text, integer) IS
    'the best passages, with their matches marked';

CREATE FUNCTION sieve_snippet(
    value text[], query sieve_snippet_query, max_words integer DEFAULT 30,
    start_mark text DEFAULT '<mark>', stop_mark text DEFAULT '</mark>',
    escape_html boolean DEFAULT true, ellipsis text DEFAULT '...', fragments integer DEFAULT 1
) RETURNS text
    AS 'MODULE_PATHNAME', 'sieve_array_snippet' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION sieve_snippet(text[], sieve_snippet_query, integer, text, text, boolean, text, integer) IS
    'the best passages, with their matches marked';

CREATE FUNCTION sieve_snippet(
    value text[], query text, max_words integer DEFAULT 30,
    start_mark text DEFAULT '<mark>', stop_mark text DEFAULT '</mark>',
    escape_html boolean DEFAULT true, ellipsis text DEFAULT '...', fragments integer DEFAULT 1
) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
    RETURN sieve_snippet(value, sieve_query(query)::sieve_snippet_query, max_words, start_mark, stop_mark,
                         escape_html, ellipsis, fragments);
COMMENT ON FUNCTION sieve_snippet(text[], text, integer, text, text, boolean, text, integer) IS
    'the best passages, with their matches marked';

CREATE FUNCTION sieve_snippet(
    value sieve_doc, query sieve_snippet_query, max_words integer DEFAULT 30,
    start_mark text DEFAULT '<mark>', stop_mark text DEFAULT '</mark>',
    escape_html boolean DEFAULT true, ellipsis text DEFAULT '...', fragments integer DEFAULT 1
) RETURNS text
    AS 'MODULE_PATHNAME', 'sieve_doc_snippet' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION sieve_snippet(sieve_doc, sieve_snippet_query, integer, text, text, boolean, text, integer) IS
    'the best passages, with their matches marked';

CREATE FUNCTION sieve_snippet(
    value sieve_doc, query text, max_words integer DEFAULT 30,
    start_mark text DEFAULT '<mark>', stop_mark text DEFAULT '</mark>',
    escape_html boolean DEFAULT true, ellipsis text DEFAULT '...', fragments integer DEFAULT 1
) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
    RETURN sieve_snippet(value, sieve_query(query)::sieve_snippet_query, max_words, start_mark, stop_mark,
                         escape_html, ellipsis, fragments);
COMMENT ON FUNCTION sieve_snippet(sieve_doc, text, integer, text, text, boolean, text, integer) IS
    'the best passages, with their matches marked';

--
-- Shards
--

CREATE FUNCTION sieve_on_shards(sharded regclass, query text) RETURNS SETOF record
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL RESTRICTED COST 10000 ROWS 100;
COMMENT ON FUNCTION sieve_on_shards(regclass, text) IS 'the rows of a query on all shards, which are asked at once';

CREATE FUNCTION sieve_on_shards(sharded regclass, query text, VARIADIC parameters "any") RETURNS SETOF record
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL RESTRICTED COST 10000 ROWS 100;
COMMENT ON FUNCTION sieve_on_shards(regclass, text, "any") IS 'sieve_on_shards for a query with parameters';

--
-- An order for queries
--

CREATE FUNCTION sieve_query_lt(sieve_query, sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_lt(sieve_query, sieve_query) IS 'implementation of < operator';

CREATE OPERATOR < (
    LEFTARG = sieve_query, RIGHTARG = sieve_query, FUNCTION = sieve_query_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (sieve_query, sieve_query) IS 'less than';

CREATE FUNCTION sieve_query_le(sieve_query, sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_le(sieve_query, sieve_query) IS 'implementation of <= operator';

CREATE OPERATOR <= (
    LEFTARG = sieve_query, RIGHTARG = sieve_query, FUNCTION = sieve_query_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (sieve_query, sieve_query) IS 'less than or equal';

CREATE FUNCTION sieve_query_gt(sieve_query, sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_gt(sieve_query, sieve_query) IS 'implementation of > operator';

CREATE OPERATOR > (
    LEFTARG = sieve_query, RIGHTARG = sieve_query, FUNCTION = sieve_query_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (sieve_query, sieve_query) IS 'greater than';

CREATE FUNCTION sieve_query_ge(sieve_query, sieve_query) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_ge(sieve_query, sieve_query) IS 'implementation of >= operator';

CREATE OPERATOR >= (
    LEFTARG = sieve_query, RIGHTARG = sieve_query, FUNCTION = sieve_query_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (sieve_query, sieve_query) IS 'greater than or equal';

CREATE FUNCTION sieve_query_cmp(sieve_query, sieve_query) RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_cmp(sieve_query, sieve_query) IS 'implementation of btree order';

CREATE OPERATOR CLASS sieve_query_ops DEFAULT FOR TYPE sieve_query USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    FUNCTION 1 sieve_query_cmp(sieve_query, sieve_query);
COMMENT ON OPERATOR CLASS sieve_query_ops USING btree IS 'an arbitrary order of queries';
COMMENT ON OPERATOR FAMILY sieve_query_ops USING btree IS 'an arbitrary order of queries';

CREATE FUNCTION sieve_query_hash(sieve_query) RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sieve_query_hash(sieve_query) IS 'implementation of hashing';

CREATE OPERATOR CLASS sieve_query_ops DEFAULT FOR TYPE sieve_query USING hash AS
    OPERATOR 1 =, FUNCTION 1 sieve_query_hash(sieve_query);
COMMENT ON OPERATOR CLASS sieve_query_ops USING hash IS 'hashes of queries';
COMMENT ON OPERATOR FAMILY sieve_query_ops USING hash IS 'hashes of queries';

--
-- Arrays as filter columns. One of text after the searched column gets the class for searching it.
--

ALTER OPERATOR FAMILY sieve_filter_ops USING csi ADD
    OPERATOR 21 pg_catalog.@> (anyarray, anyarray), OPERATOR 22 pg_catalog.&& (anyarray, anyarray),
    OPERATOR 23 pg_catalog.<@ (anyarray, anyarray);
ALTER OPERATOR FAMILY sieve_filter_ops USING sieve ADD
    OPERATOR 21 pg_catalog.@> (anyarray, anyarray), OPERATOR 22 pg_catalog.&& (anyarray, anyarray),
    OPERATOR 23 pg_catalog.<@ (anyarray, anyarray);
ALTER OPERATOR FAMILY sieve_filter_ops USING fuse ADD
    OPERATOR 21 pg_catalog.@> (anyarray, anyarray), OPERATOR 22 pg_catalog.&& (anyarray, anyarray),
    OPERATOR 23 pg_catalog.<@ (anyarray, anyarray);
ALTER OPERATOR FAMILY sieve_filter_ops USING suffix_tree ADD
    OPERATOR 21 pg_catalog.@> (anyarray, anyarray), OPERATOR 22 pg_catalog.&& (anyarray, anyarray),
    OPERATOR 23 pg_catalog.<@ (anyarray, anyarray);
ALTER OPERATOR FAMILY sieve_array_ops USING sieve ADD
    OPERATOR 21 pg_catalog.@> (anyarray, anyarray), OPERATOR 22 pg_catalog.&& (anyarray, anyarray),
    OPERATOR 23 pg_catalog.<@ (anyarray, anyarray);

--
-- A call in FROM that makes a query is planned as if it were written out wherever it is used.
--

CREATE FUNCTION sieve_query_support(internal) RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT;
COMMENT ON FUNCTION sieve_query_support(internal) IS 'implementation of planner support for making a query';

ALTER FUNCTION sieve_search(regclass, text, text, text, boolean, boolean, real[], jsonb) SUPPORT sieve_query_support;
ALTER FUNCTION sieve_search(regclass, varchar, text, text, boolean, boolean, real[], jsonb, text, text) SUPPORT sieve_query_support;
ALTER FUNCTION sieve_related(regclass, text[], sieve_query, text) SUPPORT sieve_query_support;
ALTER FUNCTION sieve_related(regclass, sieve_doc[], sieve_query, text) SUPPORT sieve_query_support;
ALTER FUNCTION sieve_cascade(regclass, text) SUPPORT sieve_query_support;
ALTER FUNCTION sieve_cascade(regclass, text, text) SUPPORT sieve_query_support;
ALTER FUNCTION sieve_query(text) SUPPORT sieve_query_support;
ALTER FUNCTION sieve_match(text, text) SUPPORT sieve_query_support;
ALTER FUNCTION sieve_match(text[], text) SUPPORT sieve_query_support;
ALTER FUNCTION sieve_fuzzy(text, integer) SUPPORT sieve_query_support;

COMMENT ON FUNCTION sieve_last_distance(regclass, tid, sieve_query, boolean) IS 'implementation of the plans of release 1.1';

--
-- The rest migrates, and a fresh install leaves it out. It uses only the server's own names, whatever
-- else has been put beside the extension.
--

-- It runs as a superuser, so it is not for an owner of the extension who has ceased to be one.
DO $$
BEGIN
    IF NOT pg_catalog.current_setting('is_superuser')::boolean AND NOT (
        SELECT rolsuper FROM pg_catalog.pg_roles r JOIN pg_catalog.pg_extension e ON r.oid OPERATOR(pg_catalog.=) e.extowner
        WHERE extname OPERATOR(pg_catalog.=) 'sieve'
    ) THEN
        RAISE insufficient_privilege USING MESSAGE = 'must be superuser to update extension "sieve" from 1.0 or 1.1';
    END IF;
END $$;

-- Whoever could not call a released function cannot call its new overloads either.
DO $$
DECLARE
    script_path text := pg_catalog.current_setting('search_path');
    added record;
    allowed record;
BEGIN
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    FOR added IN
        WITH own AS (
            SELECT p.* FROM pg_proc p JOIN pg_depend d ON (d.classid, d.objid, d.deptype) = (p.tableoid, p.oid, 'e')
                JOIN pg_extension e ON e.oid = d.refobjid AND e.extname = 'sieve'
        )
        SELECT DISTINCT ON (new.oid) new.oid::regprocedure AS name, old.proacl
        FROM own new JOIN own old ON old.proname = new.proname AND old.pronargs < new.pronargs
            AND old.proargtypes[0] IN (new.proargtypes[0], 'regclass'::regtype)
        WHERE new.proargnames && '{column_name, fragments}' AND NOT old.proargnames && '{column_name, fragments}'
            AND old.proacl IS NOT NULL
        ORDER BY new.oid, old.oid
    LOOP
        EXECUTE format('REVOKE EXECUTE ON FUNCTION %s FROM PUBLIC', added.name);
        FOR allowed IN SELECT grantee FROM aclexplode(added.proacl) LOOP
            EXECUTE format('GRANT EXECUTE ON FUNCTION %s TO %s', added.name,
                           CASE allowed.grantee WHEN 0 THEN 'PUBLIC' ELSE allowed.grantee::regrole::text END);
        END LOOP;

        -- A dump leaves out what it takes to be the extension's own privileges.
        DELETE FROM pg_init_privs WHERE (classoid, objoid) = ('pg_proc'::regclass, added.name::oid);
    END LOOP;
    PERFORM set_config('search_path', script_path, true);
END $$;

-- A stored expression keeps an index's OID, which REINDEX CONCURRENTLY changes.
DO $$
DECLARE
    script_path text := pg_catalog.current_setting('search_path');
    stored record;
BEGIN
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    FOR stored IN
        SELECT DISTINCT c.oid::regclass AS index, i.indrelid::regclass AS table,
            CASE WHEN r.rulename = '_RETURN' THEN pg_describe_object(c.tableoid, r.ev_class, 0)
                 ELSE pg_describe_object(d.classid, d.objid, d.objsubid) END AS object
        FROM pg_depend d JOIN pg_class c ON (d.refclassid, d.refobjid) = (c.tableoid, c.oid)
            JOIN pg_index i ON i.indexrelid = c.oid
            JOIN pg_am a ON a.oid = c.relam
            LEFT JOIN pg_rewrite r ON (d.classid, d.objid) = (r.tableoid, r.oid)
        WHERE d.deptype = 'n' AND a.amname IN ('csi', 'sieve', 'fuse', 'suffix_tree')
        ORDER BY object
    LOOP
        RAISE WARNING '% names index %', stored.object, stored.index USING
            DETAIL = 'It will fail after REINDEX CONCURRENTLY, and may not restore from a dump.',
            HINT = format('Create it again, and name table %s instead.', stored.table);
    END LOOP;
    PERFORM set_config('search_path', script_path, true);
END $$;

-- Rebuild the indexes that this release cannot search, and any whose expression or predicate calls
-- Sieve, since words and parsed documents have changed. This stays last in the script.
DO $$
DECLARE
    script_path text := pg_catalog.current_setting('search_path');
    usual_path text := (SELECT reset_val FROM pg_catalog.pg_settings WHERE name OPERATOR(pg_catalog.=) 'search_path');
    home text := (SELECT extnamespace::pg_catalog.regnamespace::text FROM pg_catalog.pg_extension
                  WHERE extname OPERATOR(pg_catalog.=) 'sieve');
    candidate record;
    is_due boolean;
BEGIN
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    FOR candidate IN
        SELECT c.oid::regclass AS index, (pg_identify_object(c.tableoid, c.oid, 0)).identity AS name,
            a.amname IN ('csi', 'sieve', 'fuse', 'suffix_tree') AS is_ours,
            EXISTS (
                SELECT FROM pg_depend used
                    JOIN pg_depend member ON (member.classid, member.objid) = (used.refclassid, used.refobjid)
                    JOIN pg_extension e ON e.oid = member.refobjid AND member.deptype = 'e' AND e.extname = 'sieve'
                WHERE (used.classid, used.objid) = (c.tableoid, c.oid)
                    AND used.refclassid IN ('pg_proc'::regclass, 'pg_operator'::regclass)
            ) AS calls_us
        FROM pg_class c JOIN pg_am a ON a.oid = c.relam JOIN pg_index i ON i.indexrelid = c.oid
        WHERE c.relkind = 'i' AND i.indisvalid AND NOT pg_is_other_temp_schema(c.relnamespace)
        ORDER BY i.indrelid, c.oid
    LOOP
        is_due := candidate.calls_us;
        IF candidate.is_ours AND NOT is_due THEN
            EXECUTE format($q$SELECT (%s.sieve_index_info($1) -> 'needs_reindex')::boolean$q$, home)
                INTO is_due USING candidate.index;
        END IF;
        CONTINUE WHEN NOT is_due;

        -- An index's expression finds its names as it would in a REINDEX typed by hand.
        PERFORM set_config('search_path', usual_path, true);
        EXECUTE 'REINDEX INDEX ' OPERATOR(pg_catalog.||) candidate.name;
        PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    END LOOP;
    PERFORM set_config('search_path', script_path, true);
END $$;
