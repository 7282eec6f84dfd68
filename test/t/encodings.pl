# Words and indexes work in encodings other than UTF-8.
use strict;
use warnings;

use SieveTest;
use Test::More;

my $node = start_node('encodings');
my %locales = (LATIN1 => 'de_DE', LATIN5 => 'tr_TR', EUC_JP => 'C', SQL_ASCII => 'C');

for my $encoding (sort keys %locales)
{
	$node->safe_psql('postgres',
		qq{CREATE DATABASE "$encoding" ENCODING '$encoding' LOCALE '$locales{$encoding}' TEMPLATE template0});
	load_differential($node, $encoding);
	$node->safe_psql($encoding, 'SELECT setseed(0.5), create_subjects(300), churn(100)');
	indexes_agree($node, $encoding, 60, "indexes in $encoding");
	is( $node->safe_psql(
			$encoding, q{
			SELECT count(*) FROM vocabulary, unnest(exotic) word, sieve_query(word) query
			WHERE query::text::sieve_query <> query OR NOT word @@@ query}),
		'0',
		"queries read back in $encoding");
}

is($node->safe_psql('LATIN1', q{SELECT U&'CAF\00C9 Stra\00DFe' @@@ 'cafe strasse'}),
	't', 'LATIN1 letters are folded');

is($node->safe_psql('LATIN1', q{SELECT sieve_markdown('super&mdash;mario&#xF700;') @@@ '"super mario" -u'}),
	't', 'an entity that the encoding lacks is a space');

# The bytes of the pattern also occur astride the first two characters.
is( $node->safe_psql(
		'EUC_JP', q{
		CREATE TABLE astride AS SELECT convert_from('\xa4a2a4a4f5a1a2a4', 'EUC_JP') AS body;
		CREATE INDEX astride_body ON astride USING csi (body);
		SELECT pos FROM sieve_find('astride_body', convert_from('\xa2a4', 'EUC_JP'))}),
	'4',
	'EUC_JP is matched and counted in whole characters');

is( $node->safe_psql('EUC_JP', q{SELECT pos, length FROM sieve_marks(convert_from('\xa4a2f5a120a4a4a4a6', 'EUC_JP'),
		convert_from('\xa4a4a4a6', 'EUC_JP'))}),
	'4|2', 'and so are its marks');

# The server refuses to send a client of UTF-8 a part of a character.
sub as_utf8_client { return $node->safe_psql('SQL_ASCII', "SET client_encoding = 'UTF8'; $_[0]") }

is( as_utf8_client(q{
		SELECT count(*) FILTER (WHERE starts_with(body, rtrim(convert_from(convert_to(snippet, 'UTF8'), 'UTF8'), '.'))
		                        AND length(snippet) BETWEEN 60 AND 99)
		FROM unnest('{я,語,😀}'::text[]) letter, generate_series(0, 3) shift,
		     concat('tea ', repeat('x', shift), repeat(letter, 900)) body,
		     sieve_snippet(body, 'cup', ellipsis => '.') snippet}),
	'12',
	'a snippet of UTF-8 in SQL_ASCII is shortened between characters');

is( as_utf8_client(q{
		CREATE TABLE long_words AS SELECT 'xпривет'::text AS body;
		CREATE INDEX long_words_body ON long_words USING sieve (body);
		SELECT substring(convert_from(convert_to(search::text, 'UTF8'), 'UTF8') FROM '=(x[^ ]*)[*]')
		FROM sieve_search('long_words_body', 'xпривет', 'english') search}),
	'xпр',
	'so is the beginning of a word in a search');

# The first letters end with the same byte, and the last ones start with the same byte.
as_utf8_client(q{
	CREATE TABLE together (body text);
	CREATE TABLE apart (body text);
	INSERT INTO together VALUES ('ачайя'), ('Ѱчайю');
	INSERT INTO apart VALUES ('ачайя');
	CREATE INDEX together_body ON together USING suffix_tree (body);
	CREATE INDEX apart_body ON apart USING suffix_tree (body);
	INSERT INTO apart VALUES ('Ѱчайю')});
is( as_utf8_client(q{
		SELECT sieve_longest_repeat('together_body'), sieve_longest_repeat('apart_body'),
		       sieve_longest_common('together_body', 'Ұчайь')}),
	'чай|чай|чай',
	'so are the longest matches');
is( $node->safe_psql(
		'SQL_ASCII', q{
		INSERT INTO apart VALUES (convert_from('\xb0636166e9', 'SQL_ASCII'));
		SELECT convert_to(sieve_longest_common('apart_body', convert_from('\x78b0636166e978', 'SQL_ASCII')), 'SQL_ASCII')}),
	'\xb0636166e9',
	'bytes that are not UTF-8 are kept');

done_testing();
