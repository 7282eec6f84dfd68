-- Makes the tour's table from the loaded sources. An HTML page becomes the text that a reader sees.
CREATE TABLE documents AS
SELECT name AS title,
       CASE WHEN format <> 'html' THEN content
            ELSE (SELECT coalesce(string_agg(part->>'text', E'\n'), '')
                  FROM json_array_elements(sieve_html(content)::text::json) part) END AS body
FROM sources;
