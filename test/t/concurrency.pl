# Writers, aborts, VACUUM, compaction and concurrent builds all at once: no wrong row, no deadlock.
use strict;
use warnings;

use SieveTest;
use Test::More;

my $transactions = $ENV{SIEVE_SOAK} ? 1500 : 40;

# sieve_compact() gives a notice when the index is too busy to be truncated.
my $node = start_node('concurrency', 'autovacuum_naptime = 1s', 'client_min_messages = warning');

load_differential($node, 'postgres');
$node->safe_psql('postgres',
	q{SELECT setseed(0.1), create_subjects(300), for_each_subject('ALTER TABLE %I RESET (autovacuum_enabled)')});

my %weights = (write => 20, read => 3, vacuum => 4, compact => 3, build => 1);
$node->command_checks_all(
	[   'pgbench', '-n', '-c', 6, '-t', $transactions, '--random-seed=1',
		(map { ('-f', "test/pgbench/$_.sql\@$weights{$_}") } sort keys %weights), 'postgres'
	],
	0,
	[ qr{processed: (\d+)/\1\n}, qr/failed transactions: 0 / ],
	[qr/\A[^\n]*random seed[^\n]*\n\z/],
	'pgbench');
indexes_agree($node, 'postgres', 20, 'afterwards');

done_testing();
