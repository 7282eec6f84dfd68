# The examples pass search text with no cast, and use the index before and after their statement is prepared.
use strict;
use warnings;

use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use SieveManual;
use SieveTest;
use Test::More;

# JDBC cannot use a socket.
my $node = start_node('clients', "listen_addresses = '127.0.0.1'",
	"session_preload_libraries = 'auto_explain'", 'auto_explain.log_min_duration = 0');
$node->safe_psql('postgres', 'CREATE DATABASE site');
$node->safe_psql('site', first_example()->{sql});
$node->safe_psql('site', q{
	INSERT INTO posts (body) SELECT repeat('filler ', i % 97) || 'w' || i % 2000 FROM generate_series(1, 8000) i;
	VACUUM ANALYZE posts});

my $user = $node->safe_psql('site', 'SELECT current_user');
local @ENV{qw(PGHOST PGPORT PGUSER PGDATABASE LC_ALL)} = ('127.0.0.1', $node->port, $user, 'site', 'C.UTF-8');
local $ENV{JDBC_URL} = "jdbc:postgresql://127.0.0.1:$ENV{PGPORT}/site?user=$user";
my %commands = (
	psycopg => [qw(/usr/bin/python3 examples/search.py)],
	JDBC => [qw(java -cp /usr/share/java/postgresql.jar examples/Search.java)],
	'node-postgres' => [qw(node examples/search.js)]);

# Drivers prepare after five runs, and the server considers a generic plan after five more.
my @texts = ((map { "w$_" } 1 .. 12), 'mario', '東京', q{it's "odd; -- (}, 'mraio~');
my $expected = $node->safe_psql('site', join '', 'SET enable_indexscan = off; SET enable_bitmapscan = off;', map {
	qq{SELECT array_to_string(ARRAY(SELECT id FROM posts WHERE body @@@ \$q\$$_\$q\$
		ORDER BY sieve_rank(body, \$q\$$_\$q\$) DESC LIMIT 10), ',');}
} @texts);

for my $mode (qw(auto force_generic_plan))
{
	$node->safe_psql('site', "ALTER DATABASE site SET plan_cache_mode = $mode");
	for my $driver (sort keys %commands)
	{
		my $log_start = -s $node->logfile;

		IPC::Run::run([ @{ $commands{$driver} }, @texts ], '>', \my $output, '2>', \my $error);
		is($output . $error, "$expected\n", "$driver finds the rows, with $mode");

		my @orders = slurp_file($node->logfile, $log_start) =~ /Sieve Scan.*\n.*\n.*\n\s*Order By: (.*)/g;
		is(scalar @orders, scalar @texts, 'by an ordered index scan each time');
		like($orders[-1], qr/\$\d/, 'in a generic plan') if $mode ne 'auto';
	}
}

done_testing();
