-- Replaces each HTML page in the demo's table "documents" with the text that a reader sees.
DO $$
DECLARE
    page record;
BEGIN
    FOR page IN SELECT ctid, title FROM documents WHERE is_html LOOP
        BEGIN
            UPDATE documents
            SET body = (SELECT coalesce(string_agg(part->>'text', E'\n'), '') FROM json_array_elements(sieve_html(body)::text::json) part)
            WHERE ctid = page.ctid;
        EXCEPTION WHEN program_limit_exceeded OR data_exception THEN
            RAISE WARNING '% is searched with its tags: %', page.title, SQLERRM;
        END;
    END LOOP;
END $$;
ALTER TABLE documents DROP COLUMN is_html;
