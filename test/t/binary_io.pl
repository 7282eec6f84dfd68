# Values survive binary COPY, and malformed binary input is refused with its place.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

my $node = start_node('binary');
my $file = PostgreSQL::Test::Utils::tempdir() . '/values';

is( $node->safe_psql(
		'postgres', qq{
		CREATE TABLE originals AS SELECT sieve_markdown(U&'# Caf\\00E9\\000Atext', '') AS doc, sieve_fuzzy('a mario') AS query
			UNION ALL SELECT sieve_part('heading', 'Ada', name => 'author') || sieve_part('content', 'text'), 'c++';
		CREATE TABLE copies (LIKE originals);
		COPY originals TO '$file' (FORMAT binary);
		COPY copies FROM '$file' (FORMAT binary);
SELECT count(*) FROM originals NATURAL JOIN copies}),
	2,
	'a document and a query read back');

my %faults = (
	'03' => 'At byte 1, the version is unknown',
	'01ffffffff' => 'At byte 5, the data ends too soon',
	'010000000103' => 'At byte 6, the field is unknown',
	'010000000100ffffffff00000009' => 'At byte 14, a length is out of range',
	'010000000100ffffffff00000001ff' => 'invalid byte sequence');
for my $hex (sort keys %faults)
{
	my (undef, undef, $error) = $node->psql(
		'postgres', qq{
		COPY (SELECT '\\x$hex'::bytea) TO '$file' (FORMAT binary);
		COPY copies (doc) FROM '$file' (FORMAT binary)});
	like($error, qr/$faults{$hex}/, $faults{$hex});
}

done_testing();
