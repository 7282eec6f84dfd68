\echo Use "ALTER EXTENSION sieve UPDATE TO '1.1'" to load this file. \quit

--
-- Rebuild the indexes that this release cannot search. This stays last in the script.
--

DO $$
DECLARE
    script_path text := pg_catalog.current_setting('search_path');
    usual_path text := (SELECT reset_val FROM pg_catalog.pg_settings WHERE name = 'search_path');
    outdated pg_catalog.oid;
    command text;
BEGIN
    FOR outdated IN
        SELECT c.oid
        FROM pg_catalog.pg_class c
            JOIN pg_catalog.pg_am a ON a.oid = c.relam
            JOIN pg_catalog.pg_index i ON i.indexrelid = c.oid
        WHERE a.amname IN ('csi', 'sieve', 'fuse', 'suffix_tree') AND c.relkind = 'i' AND i.indisvalid
            AND NOT pg_catalog.pg_is_other_temp_schema(c.relnamespace)
        ORDER BY i.indrelid, c.oid
    LOOP
        CONTINUE WHEN NOT (sieve_index_info(outdated::pg_catalog.regclass)->'needs_reindex')::boolean;
        command := 'REINDEX INDEX ' || (pg_catalog.pg_identify_object('pg_catalog.pg_class'::pg_catalog.regclass, outdated, 0)).identity;

        -- An index's expression finds its names as it would in a REINDEX typed by hand.
        PERFORM pg_catalog.set_config('search_path', usual_path, true);
        EXECUTE command;
        PERFORM pg_catalog.set_config('search_path', script_path, true);
    END LOOP;
END $$;
