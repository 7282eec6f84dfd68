# Indexes come through a dump, logical replication and point-in-time recovery.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

my $node = start_node('original', 'wal_level = logical', 'autovacuum = off');
$node->enable_archiving;
$node->restart;

# The extension is in a schema of its own, and a restore runs with an empty search_path.
$node->safe_psql(
	'postgres', q{
	CREATE DATABASE dumped;
	CREATE DATABASE restored;
	\c dumped
	CREATE SCHEMA search;
	CREATE EXTENSION sieve SCHEMA search;
	CREATE TABLE pages (body text, saved search.sieve_query DEFAULT 'a OR "b c"',
		doc search.sieve_doc GENERATED ALWAYS AS (search.sieve_markdown(body)) STORED,
		data jsonb GENERATED ALWAYS AS (('{"a": "mario"}')::jsonb) STORED);
	INSERT INTO pages SELECT E'# Mario\n' || i % 100 || ' "é"' FROM generate_series(1, 3000) i;
	CREATE INDEX ON pages USING csi (body) WITH (gaps = '3,5') WHERE body OPERATOR(search.@@@) 'mario';
	CREATE INDEX ON pages USING sieve (doc);
	CREATE INDEX ON pages USING fuse (data);
	CREATE INDEX tree ON pages USING suffix_tree (body);
	DELETE FROM pages WHERE body LIKE '%7%';
	INSERT INTO pages VALUES ('pending')});
my $dump = PostgreSQL::Test::Utils::tempdir() . '/dump';
system_or_bail('pg_dump', '-Fc', '-f', $dump, $node->connstr('dumped'));
$node->command_ok([ 'pg_restore', '--exit-on-error', '-d', 'restored', $dump ], 'a dump restores');
my $summary = q{
	SET enable_seqscan = off;
	SELECT search.sieve_tree_hash('tree'), search.sieve_cascade('pages_doc_idx', 'mraio');
	SELECT count(*), min(saved::text) FROM pages WHERE doc OPERATOR(search.@@@) '@title:mario 42';
	SELECT count(search.sieve_check(indexrelid, true)) FROM pg_index WHERE indrelid = 'pages'::regclass};
is($node->safe_psql('restored', $summary), $node->safe_psql('dumped', $summary), 'with the same hash and answers');

load_differential($node, 'postgres');
$node->safe_psql('postgres', 'SELECT setseed(0.1), create_subjects(200)');
$node->backup('base');

my $subscriber = start_node('subscriber');
load_differential($subscriber, 'postgres');
$subscriber->safe_psql('postgres', q{SELECT create_subjects(0), for_each_subject('ALTER TABLE %I ADD PRIMARY KEY (id)')});
$node->safe_psql(
	'postgres', q{
	CREATE PUBLICATION rows;
	SELECT for_each_subject('ALTER TABLE %1$I ADD PRIMARY KEY (id); ALTER PUBLICATION rows ADD TABLE %1$I')});
$subscriber->safe_psql('postgres',
	"CREATE SUBSCRIPTION rows CONNECTION '" . $node->connstr . " dbname=postgres' PUBLICATION rows");
$subscriber->wait_for_subscription_sync;

my $count = 'SELECT count(*), sum(hashtext(body)) FROM words';
$node->safe_psql('postgres', "SELECT setseed(0.2), churn(300); VACUUM; SELECT pg_create_restore_point('target')");
my $at_target = $node->safe_psql('postgres', $count);
$node->safe_psql('postgres', 'SELECT setseed(0.3), churn(300); SELECT pg_switch_wal()');
$node->wait_for_catchup('rows');
is($subscriber->safe_psql('postgres', $count), $node->safe_psql('postgres', $count), 'a subscriber has the rows');
indexes_agree($subscriber, 'postgres', 12, 'and right indexes');
$subscriber->stop;
$node->stop;

my $recovered = PostgreSQL::Test::Cluster->new('recovered');
$recovered->init_from_backup($node, 'base', has_restoring => 1, standby => 0);
$recovered->append_conf('postgresql.conf', "recovery_target_name = 'target'\nrecovery_target_action = promote\narchive_mode = off");
$recovered->start;
$recovered->poll_query_until('postgres', 'SELECT NOT pg_is_in_recovery()') or die 'recovery did not end';
is($recovered->safe_psql('postgres', $count), $at_target, 'recovery stops at its target');
$recovered->safe_psql('postgres', 'SELECT setseed(0.4), churn(100)');
indexes_agree($recovered, 'postgres', 12, 'with right indexes');

done_testing();
