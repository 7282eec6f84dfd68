-- sieve_markdown.
CREATE FUNCTION pg_temp.parts(doc sieve_doc) RETURNS TABLE (field text, section_id text, text text)
LANGUAGE sql AS 'SELECT * FROM json_to_recordset(doc::text::json) AS (field text, section_id text, text text)';

CREATE TEMP TABLE source AS SELECT $$Before.

# Super *Mario* Kart

A [link](http://example.com/hidden), ![a picture](x.png), `co&amp;de`, caf&eacute; &#x26; &bogus;
and un**bro**ken<br>words.

## What's new? (2.0)

- one
- two

```sh
# not a heading
```

Straße & Co
-----------

| a | b |
|---|---|
| c | d |

<div class="x>y">Inside <script>hidden()</script><!-- hidden --></div>

# What's new? (2.0)
$$ AS body;
SELECT parts.* FROM source, pg_temp.parts(sieve_markdown(body)) parts;
SELECT * FROM pg_temp.parts(sieve_markdown(E'# A\n# A-1\n# A', title => 'Given'));

-- A byte-order mark, CRLF and front matter change nothing.
SELECT sieve_markdown(variant)::text = sieve_markdown(body)::text AS same
FROM source, LATERAL (VALUES (U&'\FEFF' || body), (replace(body, E'\n', E'\r\n')),
    (E'---\ntitle: Other\ntags: [a]\n---\n' || body),
    (U&'\FEFF' || E'+++\r\ndraft = true\r\n+++\r\n' || body)) AS variants (variant);

-- The front matter's title serves if there is no other, and a rule is not front matter.
SELECT sieve_markdown(E'---\ntitle: "Declared"\n---\ntext');
SELECT sieve_markdown(E'---\n\nAlso kept: this\nhttp://kept\n\n---\n<scripture>\nkept\n</scripture>');
SELECT sieve_markdown(NULL, 'Title'), sieve_markdown(''), sieve_markdown(NULL) IS NULL AS unknown;
SELECT sieve_markdown('&#xD800; &#0; &#9999999;') @@@ '-a' AS bad_numbers,
       sieve_markdown(repeat('> ', 10000) || repeat('[*', 10000) || 'deep') @@@ 'deep' AS deep;
