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

-- Foreign content that is misnested in a table.
SELECT sieve_html('<table><math><mi><![CDATA[x]]>word</table>') @@@ 'word',
       sieve_html('<table><svg><select><title><select><td>word') IS NOT NULL;

-- Deep, wide and long pages are read.
SELECT sieve_html(repeat('<div>', 1000) || 'deep') @@@ 'deep', sieve_html(repeat('<p>word <b>b</b>', 50000)) @@@ 'word';
SELECT count(*) FILTER (WHERE sieve_html(page || 'caf&eacute;') @@@ 'cafe -div -span') FROM (
    VALUES (repeat('<div>', 1000000)), ('<table>' || repeat('<span>', 1000000)), (repeat('<ul><li>', 1000) || repeat('<p>x ', 1000000))
    UNION ALL SELECT '<a ' || string_agg('a' || i, ' ') || '>' FROM generate_series(1, 200000) i
    UNION ALL SELECT '<p>' || string_agg('<b id=' || i || '>', '') || repeat('<p>x ', 100000) FROM generate_series(1, 90) i) AS pages (page);
SELECT sieve_markdown(repeat('<div>', 1000000) || 'deep');

-- No nesting is an error, and what follows it keeps its structure. Each check lists what fails.
SELECT opening, tag FROM unnest(ARRAY['', '<body></body>', '</html>', '<table>', '<svg>', '<p><b>']) opening,
     unnest(ARRAY['<div>', '<span>', '<x-y>', '<ul><li>', '<table><td>', '<svg><foreignObject>', '<body id=a>']) tag,
     concat(opening, repeat(tag, 30000), '<h2 id=end>Last</h2><script>no</script>words') page
WHERE sieve_html(page)::text <> '[{"field": "heading", "text": "Last", "section_id": "end"}, {"field": "content", "text": "words", "section_id": "end"}]';
SELECT sieve_html('<div hidden>' || repeat('<span>no', 30000) || '</div>shown'),
       sieve_html(string_agg('<body a' || i || '><br>', '') || 'shown') FROM generate_series(1, 50000) i;
SELECT sieve_html(repeat('<sup>1', 50000)) @@@ '-sup' AS raised,
       sieve_html('<rt>' || repeat('reading ', 50000) || repeat('<rt><br></rt>', 50000)) @@@ 'reading' AS read;

-- Tags that are missing, misplaced or only apparent.
SELECT page, part.text FROM (VALUES
    ('<p hidden>no<div>a</div><ul><li hidden>no<li>b</ul><dl><dt hidden>no<dd>c</dl>'),
    ('<table><tr hidden><td>no<tr><td hidden>no<td>a<td><p hidden>no</table>b'),
    ('<select><option hidden>no<option>a</select><a hidden><p>no</a>b'),
    ('a<td>b</div>c</p>d</br>e'), ('<div><table><td>a</div>b</table>c'), ('<table><td>a</td>stray<td>b</table>'),
    ('<x-a hidden><x-b>no</X-A>a'), ('<svg><style/><text><![CDATA[a<b]]></text><p>c<![CDATA[no]]>'),
    ('<script><!-- <script></script> no --></script>a<style></b>no</STYLE >b'),
    ('a<!-->b<!-- -- > no --!>c<?no>d<b title=">" x=/>e<i class="no'),
    ('<textarea><b>&lt;</textarea><xmp><b>&lt;</xmp><plaintext></plaintext>'),
    ('&notin; &notit; &amp &bogus; &NotEqualTilde; &#150;&#x41&#0;&#; <img alt="&copy=1&copy 2">')
) AS pages (page), pg_temp.parts(sieve_html(page)) part;
