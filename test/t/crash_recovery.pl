# After a crash, every committed row is found and no other.
use strict;
use warnings;

use SieveTest;
use Test::More;

my $node = start_node('crash', "wal_consistency_checking = 'generic'");

sub crash_after
{
	my ($name, $sql) = @_;

	$node->safe_psql('postgres', $sql);
	$node->stop('immediate');
	$node->start;
	return indexes_agree($node, 'postgres', 20, "crash after $name");
}

load_differential($node, 'postgres');
crash_after('a build', 'SELECT setseed(0.1), create_subjects(500)');
my $in_parallel = q{SET min_parallel_table_scan_size = 0; SET maintenance_work_mem = '128MB';
	SET parallel_leader_participation = off;};
crash_after('a parallel build', $in_parallel . q{SELECT for_each_subject('REINDEX TABLE %I')});
crash_after('pending inserts', 'SELECT setseed(0.2), add_rows(10)');
crash_after('flushes and merges', 'CHECKPOINT; SELECT setseed(0.3), churn(600)');
crash_after('VACUUM', 'VACUUM; SELECT setseed(0.4), add_rows(200)');
crash_after('compaction',
	q{SELECT for_each_subject('SELECT sieve_compact(''%2$I'')'); SELECT setseed(0.5), add_rows(1)});

# A transaction that never commits has flushed and merged its rows by the time of the crash.
my $session = $node->background_psql('postgres');
$session->query_safe('BEGIN; SELECT setseed(0.6), churn(500)');
crash_after('uncommitted work', 'SELECT pg_switch_wal()');
eval { $session->quit };

$node->safe_psql(
	'postgres', q{
	CREATE UNLOGGED TABLE fleeting AS SELECT 'before' AS body;
	CREATE INDEX fleeting_body ON fleeting USING csi (body);
	ALTER SYSTEM SET wal_level = minimal;
	ALTER SYSTEM SET max_wal_senders = 0;
	ALTER SYSTEM SET wal_skip_threshold = 0});
$node->restart;
crash_after('a parallel build that wrote no WAL',
	$in_parallel . q{SELECT setseed(0.7), for_each_subject('REINDEX TABLE %I'), add_rows(200)});
is( $node->safe_psql(
		'postgres', q{
		INSERT INTO fleeting VALUES ('after');
		SELECT sieve_count('fleeting_body', 'before'), sieve_count('fleeting_body', 'after')}),
	'0|1',
	'an unlogged index starts again empty');

done_testing();
