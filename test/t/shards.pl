# The recipe of docs/shards.md: all shards are asked at once, and give one server's answer or an error.
use strict;
use warnings;

use IPC::Run;
use PostgreSQL::Test::Utils;
use SieveManual;
use SieveTest;
use Test::More;

my ($on_shard, $on_coordinator, $top, $facets, $short_way) = map { $_->{sql} } examples_of('docs/shards.md');
my $coordinator = start_node('coordinator');
my @shards = map { start_node("shard$_", "session_preload_libraries = 'auto_explain'", 'auto_explain.log_min_duration = 0') } 0, 1;

for my $number (0, 1)
{
	my $address = sprintf "host '%s', port '%d'", $shards[$number]->host, $shards[$number]->port;

	$shards[$number]->safe_psql('postgres', 'CREATE DATABASE app');
	$shards[$number]->safe_psql('app', $on_shard);
	$on_coordinator =~ s/host 'shard$number'/$address/ or die 'the recipe names no such host';
}
$coordinator->safe_psql('postgres', 'CREATE DATABASE app');

sub sql { return $coordinator->safe_psql('app', shift) }

# Goes on after an error, and gives the output and the errors.
sub session
{
	my (undef, $output, $errors) = $coordinator->psql('app', "\\set VERBOSITY verbose\n$_[0]", on_error_stop => 0);

	return ($output, $errors);
}

sub refused
{
	my ($statement, $expected, $name) = @_;

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return like(join('|', session($statement)), qr/\A\|.*?ERROR:  $expected/s, $name);
}

# Returns the result, and the plans that the shards ran.
sub run_on_shards
{
	my ($statement) = @_;
	my @starts = map { -s $_->logfile } @shards;

	return sql($statement), map { slurp_file($shards[$_]->logfile, $starts[$_]) } 0, 1;
}

sql($on_coordinator);
sql(q{
	CREATE TABLE single AS
		SELECT i::bigint AS id, 'topic ' || i % 5 AS topic, repeat('filler ', i * 7 % 211)
			|| (ARRAY['Mario', 'maria', 'kart', 'Mario kart'])[1 + i % 4] || repeat(' x', i / 211)
			|| CASE i WHEN 1 THEN ' zebra' WHEN 2 THEN ' cobra' WHEN 3 THEN ' cobras' ELSE '' END AS body
		FROM generate_series(1, 6000) i;
	CREATE INDEX ON single USING sieve (body) WITH (language = 'english');
	ALTER FOREIGN TABLE posts_0 OPTIONS (batch_size '1000');
	ALTER FOREIGN TABLE posts_1 OPTIONS (batch_size '1000');
	INSERT INTO posts TABLE single;
	ANALYZE posts, single});
$_->safe_psql('app', 'VACUUM ANALYZE') for @shards;
cmp_ok($_->safe_psql('app', 'SELECT count(*) FROM posts'), '>', 2500, 'a shard has its share') for @shards;

for my $arguments (q{'mario'}, q{'zebra'}, q{'zebar'}, q{'cobra fillre'}, q{'unheard'}, q{''}, q{'it''s \ 東京'},
	q{'ka', 'simple', 'all', true, false, '{1,1,1}', '{"ka": ["zebra"]}', 'body', 'plain'})
{
	my @searches = map { sql("SELECT sieve_search('$_', $arguments)") } qw(posts single);

	is($searches[0], $searches[1], "the statistics of $arguments are those of a single server");
}

my $best = sql($short_way =~ s/FROM posts/FROM single/r);
my $prepared = "SET plan_cache_mode = force_generic_plan; PREPARE search (text) AS %s EXECUTE search('the mario karts')";
is(scalar(my @rows = split /\n/, $best), 10, 'a single server has ten rows');
for (
	[ sieve_on_shards => $top ],
	[ 'the short way' => $short_way ],
	[ 'a table in a parameter' => 'PREPARE search (regclass) AS ' . $short_way =~ s/'posts'/\$1/r . "EXECUTE search('posts')" ],
	[ 'a view' => 'CREATE TEMP VIEW best AS ' . $short_way . 'TABLE best' ],
	map { [ 'a generic plan' => sprintf $prepared, s/'the mario karts'/\$1/r ] } $top, $short_way)
{
	my ($name, $statement) = @$_;
	my ($result, @plans) = run_on_shards($statement);

	is($result, $best, "$name gives them too");
	like($_, qr/Sieve Scan.*\n.*\n\s*Index Cond: .*@@@.*\n\s*Order By: /, "by an ordered scan of each shard's index") for @plans;
}
is( sql(q{SELECT (SELECT count(*) FROM posts, sieve_search('posts', typed) q WHERE body @@@ q AND EXISTS (SELECT WHERE q IS NOT NULL))
		FROM unnest('{zebra,cobra}'::text[]) typed}), "1\n2", 'the text can come from an outer row');

is(sql($top =~ s/the mario karts/$_->[0]/r) =~ tr/|//, $_->[1], "shards can have no rows for $_->[0]") for [ zebra => 1 ], [ unheard => 0 ];

my ($counts, @plans) = run_on_shards($facets);
is($counts, sql(q{SELECT topic, count(*) FROM single WHERE body ~ 'Mario' GROUP BY ROLLUP (topic) ORDER BY 1}), 'facets and their total');
like($_, qr/Counted By: topic/, 'are counted in each index') for @plans;

is( sql(q{SET datestyle = 'SQL, DMY'; SET extra_float_digits = -5;
		SELECT DISTINCT day = '2024-02-01', third = 1 / 3::float8, words, absent FROM sieve_on_shards('posts',
			'WITH own AS (SELECT $1, $2, $3, $4) TABLE own -- end', date '2024-02-01', 1 / 3::float8, $$'); \$$, NULL::int)
			AS r (day date, third float8, words text, absent int)}),
	q{t|t|'); \|}, 'parameters keep their values');

# Each shard's query waits for a lock, and both are seen waiting before either is let go.
my $waiting = q{SELECT count(*) = 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted};
my $blocked = q{SELECT count(*) FROM sieve_on_shards('posts', 'SELECT pg_advisory_xact_lock_shared(1)::text') AS r (x text);};
my $count = q{SELECT sum(n) FROM sieve_on_shards('posts', 'SELECT count(*) FROM posts') AS r (n bigint);};

sub start_psql
{
	my ($node, $commands) = @_;
	my $psql = { input => "$commands\n", output => '' };

	$psql->{process} = IPC::Run::start([ 'psql', '-XAtq', '-d', $node->connstr('app') ], '<', \$psql->{input}, '>&', \$psql->{output});
	$psql->{process}->pump while length $psql->{input};
	return $psql;
}

# Gives the output of a session whose first query is blocked until something has been done.
sub while_blocked
{
	my ($action) = @_;
	my @holders = map { start_psql($_, 'SELECT pg_advisory_lock(1);') } @shards;

	$_->poll_query_until('app', q{SELECT count(*) = 1 FROM pg_locks WHERE locktype = 'advisory'}) for @shards;
	my $asker = start_psql($coordinator, "$blocked\n$count");
	ok($_->poll_query_until('app', $waiting), 'a shard has its query before any has answered') for @shards;
	$action->($asker);
	$_->{process}->finish for @holders, $asker;
	return $asker->{output};
}

is(while_blocked(sub { }), "2\n6000\n", 'and then all answer');
like(
	while_blocked(
		sub {
			sql(q{SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE query ^@ 'SELECT count(*) FROM sieve_on'});
			$_[0]{process}->pump until $_[0]{output} =~ /^6000$/m;
			ok($_->poll_query_until('app', "SELECT NOT ($waiting)"), 'a cancel reaches the shard') for @shards;
		}),
	qr/canceling statement.*^6000$/ms, 'the wait can be cancelled, and the session goes on');
like(
	while_blocked(sub { $shards[1]->safe_psql('app', q{SELECT pg_terminate_backend(pid) FROM pg_locks WHERE NOT granted}) }),
	qr/\A[^\n]*ERROR: .*asking the shard public.posts on server "shard1"\n6000\n\z/s,
	'a shard that fails in the middle is an error, and the next query connects again');

my $drop_connections = q{SELECT FROM private.dblink('shard0', 'SELECT count(pg_terminate_backend(pid, 100000))
	FROM pg_stat_activity WHERE datname = ''app'' AND pid <> pg_backend_pid()') AS r (n int);};
my $connections = 'SELECT cardinality(private.dblink_get_connections());';
is(join('', session("$count $drop_connections $count $connections")) =~ tr/\n//sr, "6000\n6000\n2", 'a connection that was closed meanwhile is replaced');
is( sql(qq{CREATE FUNCTION pg_temp.total() RETURNS numeric SECURITY DEFINER LANGUAGE sql AS \$\$ $count \$\$;
		CREATE ROLE reader; SET ROLE reader; SELECT pg_temp.total(); RESET ROLE; $connections}),
	"6000\n", "a definer's connections are not left to its caller");

refused("SET ROLE reader; $_", '42501: permission denied for table posts', 'the table has to be readable') for $count, $top;
sql('GRANT SELECT ON posts TO reader; CREATE USER MAPPING FOR reader SERVER shard0; CREATE USER MAPPING FOR reader SERVER shard1');
refused("SET ROLE reader; $count", '42501: permission denied for foreign server shard0', 'and the servers usable');
refused("$top SET ROLE reader; SELECT private.dblink_get_connections()" =~ s/id LIMIT 10;/id LIMIT 0;/r, '42501: .*schema private',
	"another role cannot get at the session's connections");
refused("BEGIN; REVOKE ALL ON FUNCTION private.dblink_send_query FROM PUBLIC; SET ROLE reader; $count",
	'42501: permission denied for function dblink_send_query', 'and dblink');
refused("BEGIN; ALTER TABLE posts ENABLE ROW LEVEL SECURITY; SET ROLE reader; $count", '42501: .*row-level security', 'a policy is not bypassed');
refused("BEGIN; DROP EXTENSION dblink; $count", '55000: .*dblink', 'dblink is asked for');
refused($count =~ s/'posts'/'single'/r, '42809: "single" is not a sharded table', 'a local table is refused');
refused(q{BEGIN; CREATE FOREIGN TABLE far (id int) SERVER shard0; CREATE TABLE near () INHERITS (far);} . $count =~ s/'posts'/'far'/r,
	'42809', 'as is a foreign one with children');
refused($count =~ s/'posts'/NULL/r, '22004', 'and none');
refused(q{SELECT sieve_on_shards('posts', 'SELECT 1')}, '0A000', 'and a call outside FROM');
refused($count =~ s/n bigint/n bigint, m int/r, '42804', 'and other columns');
refused($count =~ s/count\(\*\) FROM posts/1 FROM posts FOR UPDATE/r =~ s/FROM posts/FROM public.posts/r, '25006', 'and a query that writes');

$shards[0]->safe_psql('app', q{ALTER INDEX posts_body_topic_idx SET (language = 'german')});
refused($top, "55000: the shards' indexes differ", 'shards have to agree on the language');
is(sql($top =~ s/karts'/karts', 'english'/r), $best, 'unless the search names one');

$shards[0]->safe_psql('app', 'ALTER TABLE posts RENAME body TO "Text"; ALTER TABLE posts RENAME TO "Part"');
sql(q{ALTER FOREIGN TABLE posts_0 OPTIONS (SET table_name 'Part'), ALTER body OPTIONS (column_name 'Text')});
is(sql($top =~ s/karts'/karts', 'english'/r), $best, 'a shard can have other names');
is(sql($top =~ s/karts'/karts', 'english', column_name => 'body'/r =~ s/LIMIT 10'/LIMIT 10; '/r), $best, 'also in column_name');

$shards[1]->stop;
refused($_, '08001: could not establish connection.*asking the shard public.posts on server "shard1"', 'a shard that is down is named')
  for $top, $count;

done_testing();
