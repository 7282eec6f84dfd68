# A damaged page gives index_corrupted or an answer: never a crash, a hang or another error.
use strict;
use warnings;

use List::Util 'min';
use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

my $copies = 60;
my $rounds = $ENV{SIEVE_SOAK} ? 25 : 1;
my $node = start_plain_node('damage', 'autovacuum = off');

my $like = q{body LIKE '%ari%' OR body = 'x'};
my $words = q{body @@@ '"super mario" OR *ari* OR lugii~2'};
my $search = q{sieve_search('%2$I', 'supermario lugii karts 東京 a', 'english', prefix => true)};
my %reads = (
	csi => [ "count(*) FROM %1\$I WHERE " . $like =~ s/%/%%/gr, "sum(id) FROM %1\$I WHERE $words", "count(*) FROM sieve_find('%2\$I', 'o')" ],
	sieve => [
		"sum(id) FROM %1\$I WHERE $words", "id FROM %1\$I ORDER BY body <=> sieve_fuzzy('mario')",
		"sieve_suggest('%2\$I', '', 500), sieve_cascade('%2\$I', 'ari')",
		"id FROM %1\$I WHERE body @@@ $search ORDER BY body <=> $search LIMIT 30"
	],
	sieve_trgm => [
		"sum(id) FROM %1\$I WHERE body %% 'super mario luigi' OR 'supermaro' <%% body",
		"id FROM %1\$I ORDER BY body <-> 'maria the kart' LIMIT 150", "id FROM %1\$I ORDER BY 'mario kart' <<-> body LIMIT 30"
	],
	fuse => [ "sum(id) FROM %1\$I WHERE " . $like =~ s/%/%%/gr, "sum(id) FROM %1\$I WHERE body @@@ 'mario'" ],
	suffix_tree => [
		"sum(id) FROM %1\$I WHERE " . $like =~ s/%/%%/gr, "sieve_count('%2\$I', 'a')", "sieve_longest_repeat('%2\$I')",
		"sieve_anchors('%2\$I', 'super mario 東京 luigi', 2)", "sieve_tree_hash('%2\$I')"
	]);
sub filtered_reads
{
	my %conditions = (sieve => $words, sieve_trgm => q{body %%> 'mario'});
	my $rows = 'FROM %1$I WHERE ' . ($conditions{ $_[0] } // q{body LIKE '%%mar%%'});

	return ("id $rows AND id BETWEEN 50 AND 60", "id $rows AND tag IN ('1', '22') AND price > 3",
		"id $rows ORDER BY price DESC LIMIT 20", "tag, sum(price) $rows GROUP BY tag");
}
my @upkeep = ("SELECT sieve_index_info('%2\$I')", "SELECT sieve_check('%2\$I', true)",
	"INSERT INTO %1\$I VALUES (0, 'x')", "SELECT sieve_compact('%2\$I')");

load_differential($node, 'postgres');
$node->safe_psql(
	'postgres', q{
	SELECT setseed(0.5);
	CREATE TABLE source AS SELECT id, left(random_text(id), 150) AS body,
		repeat(nullif(id % 5, 0)::text, id % 5) AS tag, id / 7.0 AS price
	FROM generate_series(1, 220) id;

	-- Each statement is rolled back. The result lists the SQLSTATEs that they ended with.
	CREATE FUNCTION endure(name text, statements text[]) RETURNS SETOF text LANGUAGE plpgsql
	SET enable_seqscan = off AS $$
	DECLARE
		statement text;
	BEGIN
		FOREACH statement IN ARRAY statements LOOP
			BEGIN
				EXECUTE format(statement, name, name || '_index');
				RETURN NEXT '00000';
			EXCEPTION
				WHEN index_corrupted OR object_not_in_prerequisite_state THEN RETURN NEXT SQLSTATE;
				WHEN OTHERS THEN RETURN NEXT SQLSTATE || ' ' || SQLERRM || ' in ' || statement;
			END;
		END LOOP;
	END $$});

# Each has a segment with dead rows, and pending rows. Two in three have filter columns.
sub make_copies
{
	my ($format) = @_;
	my ($method, $class) = $format eq 'sieve_trgm' ? ('sieve', 'sieve_trgm_ops') : ($format, '');

	return map {
		my $filters = $_ % 3 ? ', id, tag, price' : '';

		$node->safe_psql(
			'postgres', qq{
			DROP TABLE IF EXISTS copy$_;
			CREATE UNLOGGED TABLE copy$_ AS SELECT * FROM source WHERE id <= 200;
			CREATE INDEX copy${_}_index ON copy$_ USING $method (body $class$filters);
			DELETE FROM copy$_ WHERE id % 20 = 0;
			VACUUM (INDEX_CLEANUP on) copy$_;
			INSERT INTO copy$_ SELECT * FROM source WHERE id > 200;
			SELECT pg_relation_filepath('copy${_}_index')})
	} 1 .. $copies;
}

# Changes some of the bytes that one page uses, past the server's own page header.
sub damage
{
	my ($path, $page) = @_;

	open my $file, '+<:raw', $path or die "$path: $!";
	my $bytes = do { local $/; <$file> };
	my @used = grep { unpack('v', substr $bytes, $_ * 8192 + 12, 2) > 24 } 0 .. length($bytes) / 8192 - 1;
	my $start = $used[ $page % @used ] * 8192;
	my $lower = unpack 'v', substr $bytes, $start + 12, 2;
	for (0 .. (0, 3, 40)[ rand 3 ])
	{
		my $offset = rand() < 0.02 ? 8176 + rand 16 : rand() < 0.3 ? $lower - 1 - rand min(500, $lower - 24) : 24 + rand($lower - 24);
		substr($bytes, $start + $offset, 1) ^= chr(rand() < 0.5 ? 1 << rand 8 : 1 + rand 255);
	}
	seek $file, 0, 0;
	print $file $bytes;
	return close $file;
}

srand 1;
for my $method ((sort keys %reads) x $rounds)
{
	my @files = make_copies($method);
	my $statements = join ', ', map { "\$\$$_\$\$" } (map { "SELECT $_" } @{ $reads{$method} }, filtered_reads($method)), @upkeep;

	$node->stop;
	damage($node->data_dir . "/$files[$_]", $_) for 0 .. $#files;
	$node->start;
	my $states = $node->safe_psql(
		'postgres',
		"SELECT DISTINCT endure('copy' || i, ARRAY[$statements]) FROM generate_series(1, $copies) i ORDER BY 1",
		timeout => $PostgreSQL::Test::Utils::timeout_default);
	like($states, qr/\A00000\n(55000\n)?XX002\z/, "$method");
}

done_testing();
