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

-- CommonMark's blocks and spans. Each check lists what fails.
SELECT page, sieve_markdown(page) FROM (VALUES
    ('***a** b* _c_d_ e*f*g ** h ~~i~~ ~~~j~~~', 'a b c_d efg ** h i ~~~j~~~'), ('*a [b*](c) \*d\* \e', '*a b* *d* \e'),
    ('`` a`b `` `*c*` ``d`', 'a`b *c* ``d`'), ('[a](<b c> "d") [e](f(g)) [h](i j) [k [l](m)](n)', 'a e [h](i j) [k l](n)'),
    (E'[a][ẞ  x] [ss x][] [b] [c][d]\n\n[SS\nX]: <u>\n  "title"', 'a ss x [b] [c][d]'), (E'[a]: u "t" more', '[a]: u "t" more'),
    ('<http://a.example/*b*> <c@d.example> <1> <e f=>', 'http://a.example/*b* c@d.example <1> <e f=>'),
    (E'a  \nb\\\nc \n d', E'a\nb\nc d'), (E'> a\nlazy\n>\n> - b\n>\n>   c\n\n* * *', E'a lazy\nb\nc'),
    (E'a\n2. b\n1. c\n- [x] d', E'a 2. b\nc\nd'), (E'-\ta\n\n\t\t*b*\n\n-\n\n    *c*', E'a\n*b*\n*c*'),
    (E'a\n ~~~~\n  *b*\n ~~~\n~~~~~\n#c', E'a\n *b*\n~~~\n#c'), (E'a\nb|c\n-|:-:\n`d|e`|f\\|g', E'a\nb c\nd|e f|g'),
    (E'<div>\n*a*\n\n*b*\n</div>', E'*a*\nb'), (E'<pre>\n\n*a*  b</pre>\n*c*', E'*a*  b\nc')
) AS pages (page, wanted) WHERE sieve_markdown(page)::text <> sieve_part('content', wanted)::text;

-- A numbered anchor is never one that another heading has.
SELECT string_agg(section_id, ' ') FROM pg_temp.parts(sieve_markdown(E'# a-2\n# a\n# a\n# a\n# a-1\n# a-1\n# a-01\n# a-4\n# a'));
SELECT count(*), count(DISTINCT section_id) AS anchors, max(length(section_id))
FROM pg_temp.parts(sieve_markdown(repeat(E'# a\n', 20000) || (SELECT string_agg(E'# a-' || i, E'\n') FROM generate_series(10001, 30000) i)));

-- Long runs of markup lose no text and add none.
SELECT name FROM (VALUES
    ('log', repeat(E'[WARN] disk\n', 100000), repeat('[WARN] disk ', 100000)),
    ('links', repeat(E'*a* [b](c)\n', 100000), repeat('a b ', 100000)),
    ('quotes', repeat('>', 500000) || 'a', 'a'),
    ('items', repeat('- ', 100000) || 'a' || repeat(E'\n', 100000) || 'b', E'a\nb'),
    ('references', E'<hr>\n\n[a]: ' || repeat('b', 200000) || E'\n\n' || repeat('[a] ', 50000), repeat('a ', 50000)),
    ('brackets', repeat('[a](', 100000), repeat('[a](', 100000)),
    ('emphasis', repeat('*a ', 20000) || repeat('b* ', 20000), repeat('a ', 20000) || repeat('b ', 20000)),
    ('comments', repeat('a <!-- ', 100000), repeat('a <!-- ', 100000)),
    ('table', repeat('|a', 20000) || E'\n' || repeat('|-', 20000) || repeat(E'\nb', 20000), rtrim(repeat('a ', 20000)) || repeat(E'\nb', 20000)),
    ('tags', E'</body>\n' || repeat('<span>', 50000) || 'a', 'a'),
    ('aliases', E'---\na: &a [b]\nc: [' || repeat('*a,', 100000) || E']\n---\nd', 'd')
) AS pages (name, page, wanted) WHERE sieve_markdown(page)::text <> sieve_part('content', rtrim(wanted))::text;

-- Front matter that is nested too deeply, or has tag directives, is text.
SELECT sieve_markdown(E'---\nkept: ' || repeat('[', 100000) || E'\n---') @@@ 'kept' AS deep,
       sieve_markdown(E'---\n%TAG !a! b\n--- {kept: c}\n---') @@@ 'kept' AS directive;
