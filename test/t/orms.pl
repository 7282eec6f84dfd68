# The Python package, and each other ORM's example, migrates and gets a sequential scan's page from the index, also through PgBouncer.
use strict;
use warnings;

use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;
use Time::HiRes 'usleep';

my $node = start_node('orms', "session_preload_libraries = 'auto_explain'", 'auto_explain.log_min_duration = 0');
my $user = $node->safe_psql('postgres', 'SELECT current_user');
my %commands = (
	rails => [qw(/usr/bin/ruby examples/rails/main.rb)],
	kysely => [qw(node examples/kysely/articles.mjs)]);
local @ENV{qw(PGUSER LC_ALL)} = ($user, 'C.UTF-8');

# Clients take turns on one server connection for each database. Returns the process and its port.
sub start_pgbouncer
{
	my $folder = PostgreSQL::Test::Utils::tempdir;
	my $port = PostgreSQL::Test::Cluster::get_free_port();
	my $host = $node->host;

	append_to_file("$folder/users", qq{"$user" ""\n});
	append_to_file(
		"$folder/pgbouncer.ini", join "\n",
		'[databases]', "* = host=$host port=" . $node->port,
		'[pgbouncer]', 'pool_mode = transaction', 'default_pool_size = 1',
		"unix_socket_dir = $host", "listen_port = $port", 'auth_type = trust', "auth_file = $folder/users", '');
	my $process = IPC::Run::start([ '/usr/sbin/pgbouncer', '-q', "$folder/pgbouncer.ini" ]);
	for (1 .. 10 * $PostgreSQL::Test::Utils::timeout_default)
	{
		return ($process, $port) if -S "$host/.s.PGSQL.$port";
		usleep(100_000);
	}
	die 'PgBouncer did not start';
}

my ($pgbouncer, $pooled_port) = start_pgbouncer();
END { local $?; $pgbouncer->kill_kill if $pgbouncer }

sub output_of
{
	my ($orm, $port, @arguments) = @_;

	local @ENV{qw(PGHOST PGPORT PGDATABASE)} = ($node->host, $port, $orm);
	my $succeeded = IPC::Run::run([ @{ $commands{$orm} }, @arguments ], '>', \my $output, '2>', \my $error);

	diag($error) if !$succeeded;
	return $output;
}

sub page_by_scan
{
	my ($database, $tenant, $text, $page) = @_;

	return $node->safe_psql($database, qq{
		SET enable_indexscan = off; SET enable_bitmapscan = off;
		SELECT title || ': ' || sieve_snippet(doc, query)
		FROM articles, sieve_doc(title, NULL, body) doc, sieve_search('articles_search', \$q\$$text\$q\$, 'english') query
		WHERE tenant_id = $tenant AND doc @@@ query ORDER BY doc <=> query, id LIMIT 10 OFFSET 10 * ($page - 1)}) . "\n";
}

sub check_page
{
	my ($orm, $port, $name, @search) = @_;
	my $expected = page_by_scan($orm, @search);
	my $log_start = -s $node->logfile;
	my $output = output_of($orm, $port, 'search', @search);

	is($output, $expected, "$orm gives $name");
	like(slurp_file($node->logfile, $log_start),
		qr/Sieve Scan.*\n\s*Index Name: articles_search\n\s*Index Cond: .*@@@.*tenant_id.*\n\s*Order By: .*<=>/,
		'by an ordered scan of the index, with the tenant in it');
	return $output;
}

for my $orm (sort keys %commands)
{
  SKIP:
	{
		skip 'Kysely comes from npm, which is not installed', 1 if $orm eq 'kysely' && !-d 'examples/node_modules/kysely';

		$node->safe_psql('postgres', "CREATE DATABASE $orm");
		output_of($orm, $node->port, 'migrate');
		$node->safe_psql($orm, q{
			INSERT INTO articles (tenant_id, title, body)
			SELECT i % 3, 'Note ' || i, repeat('filler ', i % 23) || (ARRAY['a <b>printer</b>', 'printing 東京', 'toner', 'w'])[1 + i % 4]
			FROM generate_series(1, 6000) i;
			VACUUM ANALYZE articles});

		like(check_page($orm, $node->port, 'the second page for a typo', 1, 'pritner', 2),
			qr{\A(Note \d+: .*&lt;b&gt;<mark>printer</mark>&lt;/b&gt;\n){10}\z}, 'with ten marked and escaped snippets');
		check_page($orm, $pooled_port, 'a page for text full of signs, through PgBouncer',
			2, q{東京 toner's 100% %s ? :name $1 \ '); --}, 1);
	}
}

my $work = PostgreSQL::Test::Utils::tempdir;
my @pip = qw(/usr/bin/python3 -m pip --isolated --quiet --no-cache-dir);
my @offline = qw(--no-index --no-deps --no-build-isolation);
my @git = (qw(git -C), "$work/repository", qw(-c user.name=Test -c user.email=test@example.invalid));

mkdir "$work/repository";
system_or_bail(qw(cp -r clients), "$work/repository");
system_or_bail(@git, @$_) for ['init'], [qw(add .)], [qw(commit -m clients)];
system_or_bail(@pip, 'wheel', @offline, '-w', $work, "$work/repository/clients/python");
my %sources = (
	django => (glob "$work/*.whl")[0],
	sqlalchemy => "git+file://$work/repository#subdirectory=clients/python");
for my $orm (sort keys %sources)
{
	local @ENV{qw(PGHOST PGPORT PGDATABASE PYTHONPATH)} = ($node->host, $pooled_port, $orm, "$work/$orm");

	command_ok([ @pip, 'install', @offline, '--target', "$work/$orm", $sources{$orm} ], "the Python package installs from $sources{$orm}");
	ok(-e "$work/$orm/pgsieve/py.typed", 'with its types');
	$node->safe_psql('postgres', "CREATE DATABASE $orm");
	ok(IPC::Run::run([ qw(/usr/bin/python3 -B), "test/clients/with_$orm.py" ], '2>', \my $report), "and passes its tests with $orm");
	like($report, qr/^Ran [1-9]\d* tests.*^OK$/ms, 'all of them');
}

done_testing();
