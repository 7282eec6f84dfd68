# The server is killed at random moments of builds, inserts, flushes, merges and VACUUM.
use strict;
use warnings;

use IPC::Run;
use SieveTest;
use Test::More;
use Time::HiRes 'usleep';

my $kills = $ENV{SIEVE_SOAK} ? 200 : 8;
my $node = start_node('kills', "wal_consistency_checking = 'generic'", 'restart_after_crash = on',
	'autovacuum = off', 'max_wal_size = 64MB');

# Each is repeated until the kill. A row is in "committed" exactly if its transaction committed.
my $insert = q{BEGIN; SELECT add_rows(30); INSERT INTO committed SELECT currval('row_ids'); COMMIT;};
my $trim = q{SELECT for_each_subject('DELETE FROM %1$I WHERE id < (SELECT max(id) - 400 FROM %1$I)');};
my @work = (
	q{SELECT for_each_subject('REINDEX TABLE %I');},
	$insert,
	$insert . q{SELECT for_each_subject('SELECT sieve_compact(''%2$I'')');},
	$insert . $trim . q{SELECT 'VACUUM (INDEX_CLEANUP on) ' || name FROM subjects \gexec} . "\n");

load_differential($node, 'postgres');
$node->safe_psql('postgres', 'CREATE TABLE committed (id int); SELECT setseed(0.1), create_subjects(200)');
srand 1;

for my $kill (1 .. $kills)
{
	my $script = "SELECT pg_backend_pid();\n" . $work[ $kill % @work ] x 100;
	my ($output, $errors) = ('', '');
	my $psql = IPC::Run::start([ 'psql', '-XAtq', '-v', 'ON_ERROR_STOP=1', $node->connstr('postgres') ],
		\$script, \$output, \$errors);

	$psql->pump until $output =~ /\A(\d+)\n/;
	my ($backend) = $output =~ /\A(\d+)/;
	my $log_offset = -s $node->logfile;
	usleep(20_000 + rand 250_000);
	kill 'KILL', $backend or die "the work ended early: $errors";
	$psql->finish;
	$node->wait_for_log(qr/ready to accept connections/, $log_offset);

	# compare_subjects() raises an error unless every visible row has its one right entry.
	is( $node->safe_psql(
			'postgres', q{
			SELECT coalesce((SELECT max(id) FROM csi) = max(id), true) FROM committed;
			SELECT compare_subjects(2) IS NOT NULL}),
		"t\nt",
		"kill $kill");
}

done_testing();
