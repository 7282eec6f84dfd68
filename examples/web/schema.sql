-- The table and indexes of the search page, and a function that adds a page.
CREATE EXTENSION IF NOT EXISTS sieve;

CREATE TABLE pages (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL,
    title text NOT NULL,
    subject text NOT NULL,
    modified timestamptz,
    doc sieve_doc NOT NULL,  -- the title, headings and content, with their section ids
    body text NOT NULL       -- the same as plain text
);

-- The columns after the first are filters, so the index also does facets and newest first.
CREATE INDEX pages_words ON pages USING sieve (doc, subject, modified) WITH (language = 'english');
CREATE INDEX pages_text ON pages USING csi (body, subject, modified);

CREATE FUNCTION parts_of(doc sieve_doc)
RETURNS TABLE (field text, text text, section_id text, place bigint) IMMUTABLE
BEGIN ATOMIC
    SELECT part->>'field', part->>'text', part->>'section_id', place
    FROM json_array_elements(doc::text::json) WITH ORDINALITY parts (part, place);
END;

-- The format is html, markdown or text. A page with no title of its own gets its name for one.
CREATE FUNCTION add_page(name text, format text, subject text, modified timestamptz, content text)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    doc sieve_doc := CASE format WHEN 'html' THEN sieve_html(content)
                                 WHEN 'markdown' THEN sieve_markdown(content)
                                 ELSE sieve_part('content', content) END;
    title text := (SELECT text FROM parts_of(doc) WHERE field = 'title' AND text ~ '\S' LIMIT 1);
BEGIN
    IF title IS NULL THEN
        title := name;
        doc := sieve_part('title', title) || doc;
    END IF;
    INSERT INTO pages (name, title, subject, modified, doc, body)
    SELECT name, title, subject, modified, doc, string_agg(text, E'\n' ORDER BY place) FROM parts_of(doc);
END $$;
