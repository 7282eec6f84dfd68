# Indexes with segments, pending rows and dead rows come through pg_upgrade from OLD_POSTGRES.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

my $old = PostgreSQL::Test::Cluster->new('old', install_path => $ENV{OLD_POSTGRES});
my $new = PostgreSQL::Test::Cluster->new('new');
$_->init(extra => [qw(--data-checksums -E UTF8 --no-locale)]) for $old, $new;

my $summary = q{
	SELECT sieve_index_info((name || '_index')::regclass) FROM subjects ORDER BY name;
	SELECT sieve_tree_hash('tree_index'), query, doc FROM stored};
$old->append_conf('postgresql.conf', 'jit = off');
$old->start;
load_differential($old, 'postgres');
$old->safe_psql(
	'postgres', q{
	SELECT setseed(0.1), create_subjects(600), churn(300);
	VACUUM;
	SELECT churn(20);
	CREATE TABLE stored AS SELECT sieve_fuzzy('mario kart') AS query, sieve_markdown(E'# Mario\nKart') AS doc});
my $before = $old->safe_psql('postgres', $summary);
$old->stop;

command_ok(
	[   'pg_upgrade', '--no-sync', '-b', "$ENV{OLD_POSTGRES}/bin", '-d', $old->data_dir,
		'-D', $new->data_dir, '-s', $new->host, '-p', $old->port, '-P', $new->port
	],
	'pg_upgrade from ' . $old->pg_version . ' to ' . $new->pg_version);
$new->start;
is($new->safe_psql('postgres', $summary), $before, 'the indexes and values are as they were');
indexes_agree($new, 'postgres', 40, 'and give right answers');
$new->safe_psql('postgres', q{SELECT setseed(0.2), churn(300); VACUUM});
indexes_agree($new, 'postgres', 40, 'after further changes too');

done_testing();
