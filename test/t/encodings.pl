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

done_testing();
