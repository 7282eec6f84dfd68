# With old_snapshot_threshold, a search whose rows may have been removed raises an error as a scan does.
use strict;
use warnings;

use SieveTest;
use Test::More;

plan skip_all => 'the setting is gone from PostgreSQL 17' if `pg_config --version` !~ / 1[56]\b/;

my $node = start_node('old_snapshots', 'old_snapshot_threshold = 0', 'autovacuum = off');
my %conditions = (csi => "LIKE 'old%'", sieve => "@@@ 'old'", fuse => "@@@ 'old'", suffix_tree => "LIKE 'old%'");

sub sql { return $node->safe_psql('postgres', shift) }

for my $method (sort keys %conditions)
{
	sql(qq{CREATE TABLE $method AS SELECT 'old ' || i AS body FROM generate_series(1, 100) i;
		CREATE INDEX by_$method ON $method USING $method (body);
		CREATE TABLE pruned_$method AS TABLE $method; CREATE INDEX ON pruned_$method USING $method (body);
		CREATE TABLE still_$method AS TABLE $method; CREATE INDEX ON still_$method USING $method (body)});
}
my $reader = $node->background_psql('postgres', on_error_stop => 0);
$reader->query_safe('SET enable_seqscan = off; BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1; SAVEPOINT start');

sub outcome
{
	$reader->{stderr} = '';
	my $result = $reader->query("$_[0];\nROLLBACK TO start");
	return $reader->{stderr} =~ /snapshot too old/ ? 'too old' : $result;
}

# A threshold of 0 is for tests, and counts as five seconds.
sql("DELETE FROM $_; DELETE FROM pruned_$_") for keys %conditions;
sql('SELECT pg_sleep(6), txid_current()');
sql("VACUUM (TRUNCATE off) $_; VACUUM (INDEX_CLEANUP off, TRUNCATE off) pruned_$_") for keys %conditions;
for my $method (sort keys %conditions)
{
	for my $without (qw(indexscan bitmapscan))
	{
		is( join(', ',
				map { outcome("SET LOCAL enable_$without = off; SELECT count(*) FROM $_ WHERE body $conditions{$method}") }
				  $method, "pruned_$method", "still_$method"),
			'too old, too old, 100',
			"$method, without $without");
	}
}
is(outcome("SELECT $_"), 'too old', $_) for "sieve_count('by_suffix_tree', 'old')", "sieve_suggest('by_sieve', 'o')";
$reader->quit;

done_testing();
