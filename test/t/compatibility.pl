# Indexes and values that an earlier build stored still open, and other versions ask for REINDEX.
# With SIEVE_FIXTURES naming a folder of fixtures, the present build's indexes first replace those of their versions.
use strict;
use warnings;

use Config;
use IO::Compress::Gzip 'gzip';
use IO::Uncompress::Gunzip 'gunzip';
use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

plan skip_all => 'the fixtures are little-endian' if $Config{byteorder} !~ /\A1234/;

# Offsets in the metapage.
my ($store_version, $format_version, $unicode_version) = (28, 31, 32);

my $node = start_plain_node('compatibility');
my $folder = $ENV{SIEVE_FIXTURES} // 'test/fixtures';
my %versions = (csi_1 => 3, sieve_1 => 3, fuse_1 => 3, suffix_tree_1 => 1, filters_1 => 3, trigram_1 => 1);
my %first_versions = (filters_1 => 2);
my %conditions = (
	csi_1 => [ q{body @@@ '"mario 3" strasse' AND body ILIKE '%ßE 東%'}, 29 ],
	sieve_1 => [ q{doc @@@ '@title:20* @heading:cafe *ari*'}, 4 ],
	fuse_1 => [ q{data @@@ '@a:(mar* 東京)' AND data @> '{"n": 8.0}'}, 1 ],
	filters_1 => [ q{doc @@@ 'mario' AND id % 3 = 0 AND id * 1.5 > 200 AND upper(left(body, 13)) = 'SUPER MARIO 3'}, 3 ],
	trigram_1 => [ q{body % 'super maria 3 straße 東京' AND 'maria 3' <% body}, 29 ],
	suffix_tree_1 => [ q{body LIKE '%o 3%京'}, 29 ]);

sub sql { return $node->safe_psql('postgres', shift) }

sub error_of { return ($node->psql('postgres', shift))[2] }

sub overwrite
{
	my ($path, $offset, $bytes) = @_;

	open my $file, '+<:raw', $path or die "$path: $!";
	seek $file, $offset, 0;
	print $file $bytes;
	return close $file;
}

sql('\i test/fixtures/rows.sql');
my %files = map { $_ => index_file($node, $_) } keys %conditions;

sub fixture { return sprintf '%s/%s%d.gz', $folder, $_[0] =~ s/1\z//r, $_[1] }

for my $name (sort keys %files)
{
	my ($condition, $rows) = @{ $conditions{$name} };

	for my $version (reverse(($first_versions{$name} // 1) .. $versions{$name}))
	{
		$node->stop;
		gzip($files{$name}, fixture($name, $version), Minimal => 1)
		  if $ENV{SIEVE_FIXTURES} && $version == $versions{$name} && $name ne 'suffix_tree_1';

		# The rows have no character that a later Unicode folds otherwise.
		my $unicode = substr slurp_file($files{$name}), $unicode_version, 4;
		gunzip(fixture($name, $version), $files{$name}) or die "cannot read version $version of $name";
		overwrite($files{$name}, $unicode_version, $unicode);
		$node->start;

		is(sql("SET enable_seqscan = off; SELECT count(*) FROM fixture WHERE $condition"),
			$rows, "version $version of $name answers");
		if ($version < $versions{$name})
		{
			is(sql("SELECT sieve_index_info('$name')->'needs_reindex'"), 'true', 'and waits to be rebuilt');
			next;
		}
		is( sql(qq{SELECT sieve_check('$name', true), sieve_compact('$name'), sieve_check('$name', true),
				sieve_index_info('$name')->'dead_rows'}),
			'|||0', 'and is whole, and merges');
	}
}
sql('REINDEX TABLE fixture');
%files = map { $_ => index_file($node, $_) } keys %conditions;

is( sql(q{
		CREATE CAST (bytea AS sieve_doc) WITHOUT FUNCTION;
		CREATE CAST (bytea AS sieve_query) WITHOUT FUNCTION;
		SELECT '\x010000000100000000000000010000000200000001010000616869'::bytea::sieve_doc;
		SELECT ('\x01000000 02000000 01000000 04000000 02000000 00000000 01000000 00000000 00000000 02000000'
			|| '00000000 01000000 00000000 01000000 00000000 00000000 00000000 02000000 03000000 01000000'
			|| '7400 61622a')::bytea::sieve_query}),
	qq{[{"field": "heading", "text": "hi", "section_id": "a"}]\n\@t:ab*~1},
	'stored values read as they did');

$node->stop;
overwrite($files{csi_1}, $unicode_version, pack 'V', 90000);
overwrite($files{sieve_1}, $format_version, "\x63");
overwrite($files{fuse_1}, $store_version, "\x63");
$node->start;
like(error_of("SELECT sieve_suggest('sieve_1', 'a')"), qr/format version 99.*REINDEX/s, 'another format version');
like(error_of("SELECT sieve_check('fuse_1')"), qr/storage version 99.*REINDEX/s, 'another storage version');
sql('REINDEX INDEX sieve_1; REINDEX INDEX fuse_1');
like(error_of("SELECT sieve_count('csi_1', 'a')"), qr/Unicode.*REINDEX/s, 'other Unicode tables');
is(sql(q{SELECT sieve_index_info('csi_1')->'needs_reindex', sieve_index_info('sieve_1')->'needs_reindex'}),
	'true|false', 'which the information shows');
is( sql(q{SELECT add_fixture_rows(204, 204);
		EXPLAIN (COSTS OFF) SELECT FROM fixture WHERE body ILIKE '%mario%'}) =~ /Seq Scan/,
	1, 'the planner avoids such an index, and writes go on');
is(sql("REINDEX INDEX csi_1; SELECT sieve_contains('csi_1', 'a')"), 't', 'REINDEX mends it');

# Scans that are forced on such indexes leave every row to the operators.
load_differential($node, 'postgres');
sql('SELECT setseed(0.1), create_subjects(300), churn(50)');
my @stale = map { index_file($node, "${_}_index") } split /\n/, sql('SELECT name FROM subjects');
$node->stop;
overwrite($_, $unicode_version, pack 'V', 90000) for @stale;
$node->start;
is(sql('SELECT compare_answers(30) FROM setseed(0.2)'), 't', 'and until then their scans are right');

# An earlier version of the format is no different, and the functions read the table instead.
sql(q{SELECT for_each_subject('REINDEX TABLE %I')});
@stale = map { index_file($node, "${_}_index") } split /\n/, sql('SELECT name FROM subjects');
my $functions = q{SELECT sieve_count('csi_index', 'a'), sieve_tree_hash('tree_index'), sieve_cascade('words_index', 'mar')};
my $answers = sql($functions);
$node->stop;
overwrite($_, $format_version, "\0") for @stale;
$node->start;
is(sql($functions), $answers, 'the functions answer for an outdated index');
sql('SELECT setseed(0.3), churn(100); VACUUM (INDEX_CLEANUP on); SELECT churn(20)');
indexes_agree($node, 'postgres', 20, 'which takes writes and gives right answers');

done_testing();
