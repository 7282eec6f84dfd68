-- sieve_html.
CREATE FUNCTION pg_temp.parts(doc sieve_doc) RETURNS TABLE (field text, section_id text, text text)
LANGUAGE sql AS 'SELECT * FROM json_to_recordset(doc::text::json) AS (field text, section_id text, text text)';
SELECT * FROM pg_temp.parts(sieve_html(U&'\FEFF' || $$<!DOCTYPE html><title> Karts &amp;
  tracks </title><style>p { color: red }</style><script>if (a<b) hidden()</script>
<h1 id=top>Kart <em>rac</em>ing</h1>
<p>Ages <5 ride free<br>H<sub>2</sub>O, 9 m<sup>2</sup>, Euler<sup><a href=#n>12</a></sup>, 1<sup>st</sup>
<p hidden>hidden<p><img alt=logo>Mario<!-- hidden --><template>hidden</template>
<section id=wrapper><div><h2>By its section</h2></div>
<ul><li>one<li>two</ul><table><td>a<td>b<tr><td>c</table></section>
<h3><a name=inner></a>By an anchor</h3><pre>kept
   as  is</pre>
<h2> By  its slug </h2><ruby>東<rp>(<rt>とう<rp>)</rp>京<rt>きょう</ruby>へ <svg><title>hidden</title><text>drawn</text></svg>$$));

-- The title is the argument, else the <title>, else the first <h1>.
SELECT sieve_html('<title>a</title><h1>b</h1>', title => 'Given'), sieve_html('<h1>b</h1><h1>c</h1>');
SELECT sieve_html(NULL, 'Title'), sieve_html(''), sieve_html(NULL) IS NULL AS unknown;

-- An entity that overflows, and a heading in a reading, leave valid text.
SELECT convert_to(sieve_html('<h1>a&#xCCCCCCCCCCCCCCCCCCC-b</h1>é<rt><h2>c</h2>ééé')::text, 'UTF8') <> '';

-- These fail assertions in the parser.
SELECT sieve_html('<table><math><mi><![CDATA[x]]>word</table>') @@@ 'word',
       sieve_html('<table><svg><select><title><select><td>word') IS NOT NULL;

-- Deep, wide and long pages are read, and hostile ones without their tags.
SELECT sieve_html(repeat('<div>', 1000) || 'deep') @@@ 'deep', sieve_html(repeat('<p>word <b>b</b>', 50000)) @@@ 'word';
SELECT count(*) FILTER (WHERE sieve_html(page || 'caf&eacute;') @@@ 'cafe -div -span') FROM (
    VALUES (repeat('<div>', 1000000)), ('<table>' || repeat('<span>', 1000000)), (repeat('<ul><li>', 1000) || repeat('<p>x ', 1000000))
    UNION ALL SELECT '<a ' || string_agg('a' || i, ' ') || '>' FROM generate_series(1, 200000) i
    UNION ALL SELECT '<p>' || string_agg('<b id=' || i || '>', '') || repeat('<p>x ', 100000) FROM generate_series(1, 90) i) AS pages (page);
SELECT sieve_markdown(repeat('<div>', 1000000) || 'deep');
