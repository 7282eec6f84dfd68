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

-- No visible word is lost or glued to another, and no hidden one kept. Each check lists what fails.
CREATE TEMP TABLE pages (body text, query sieve_query);
INSERT INTO pages VALUES
    ('<p>Only <3 left</p>', 'left'), ('![icon](i.png)Luigi', 'icon luigi'), ('<i>L</i>uigi CO<sub>2</sub>', 'luigi co2'),
    (E'| a | b |\n|---|\n| c | wide |', 'b wide'), (E'> a|b\n> -|-\n> c|d|e|wider', 'wider'),
    (E'Claim[^n]\n\n[^n]: Source\n[^2]: Other "Work"', 'claim source other work'),
    (E'x <script>var z</script> <style>b { c: d }</style> y', '"x y"'), (E'<div>\n<!-- a\n\nb -->\n</div>\n\nc', 'c -a -b'),
    (E'Set the <title>, a <textarea>, a <select> and a <script>.\n\n# Later\nwords', '@title:later words'),
    (E'<h1 align="center">Name</h1>\n\ntext', '@title:name'),
    (E'---\n\nHello all.\n\nNote: shut today.\n\n---\nBye', 'shut'), (E'---\n\nNote: shut today.\n\n---\nBye', 'shut'),
    (E'---\nNot: settings: at all\n---\nBye', 'settings'), (E'---\n\ndraft: true\n---\nBye', 'bye -draft');
SELECT * FROM pages WHERE NOT sieve_markdown(body) @@@ query;
SELECT sieve_markdown(E'```\n| a | b |\n|---|\n[^1]: code\n```');

SELECT body, part.text FROM (VALUES
    (E'---\ntitle: >-\n  Two\n  lines\n---'), (E'---\ntitle: Hi # note\n---'), (E'---\ntitle: ''It''''s''\n---'),
    (E'---\rtitle: "A \\"b\\" \\u00e9"\r---\r'), (E'---\nseo:\n  title: Inner\nx: [title, y]\n"title": Outer\n---'),
    (E'+++\ntitle = "A \\"b\\"" # c\n[params]\ntitle = "Inner"\n+++'), (E'+++\n[menu]\ntitle = "Inner"\n+++'),
    (E'+++\nnote = """\ntitle = "No"\n"""\ntitle = ''C:\\dir''\n+++'), (E'---\ntitle: ~\n---')
) AS pages (body) LEFT JOIN pg_temp.parts(sieve_markdown(body)) part ON true;

-- GitHub's anchors, with and without HTML in the page.
SELECT plain.section_id, plain.section_id = with_html.section_id AS same FROM (VALUES
    ('# Sieve [![CI](b.svg)](x)'), ('## <img src="x"> Install'), (E'Two\nlines\n==='), ('# a  b_c `d` ½ 🎉'),
    ('# İS ΟΔΟΣ'), ('<h2 id="Own">Text</h2>')
) AS pages (body), pg_temp.parts(sieve_markdown(body)) plain, pg_temp.parts(sieve_markdown(body || E'\n\n<!-- -->')) with_html;
