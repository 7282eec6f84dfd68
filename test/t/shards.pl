# The recipe of docs/shards.md: searches go to the shards' indexes, and give one server's answer.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SieveManual;
use SieveTest;
use Test::More;

my ($on_shard, $on_coordinator, $by_relevance, $strict) = map { $_->{sql} } examples_of('docs/shards.md');
my $coordinator = start_node('coordinator');
my @shards = map {
	start_node("shard$_", "session_preload_libraries = 'auto_explain'",
		'auto_explain.log_min_duration = 0', 'auto_explain.log_analyze = on', 'auto_explain.log_timing = off')
} 0, 1;

for my $number (0, 1)
{
	my $address = sprintf "host '%s', port '%d'", $shards[$number]->host, $shards[$number]->port;

	$shards[$number]->safe_psql('postgres', 'CREATE DATABASE app');
	$shards[$number]->safe_psql('app', $on_shard);
	$on_coordinator =~ s/host 'shard$number'/$address/ or die 'the recipe names no such host';
}
$coordinator->safe_psql('postgres', 'CREATE DATABASE app');

sub sql { return $coordinator->safe_psql('app', shift) }

sql($on_coordinator);
sql(q{
	CREATE TABLE single AS
		SELECT i AS id, repeat('filler ', i * 7 % 211) || (ARRAY['Mario', 'maria', 'kart', 'Mario kart'])[1 + i % 4]
			|| repeat(' x', i / 211) AS body
		FROM generate_series(1, 6000) i;
	INSERT INTO posts TABLE single;
	ANALYZE posts, single});
$_->safe_psql('app', 'VACUUM ANALYZE') for @shards;
cmp_ok($_->safe_psql('app', 'SELECT count(*) FROM posts'), '>', 2500, 'a shard has its share') for @shards;

# Returns the result, and the plans that the shards ran.
sub run_on_shards
{
	my ($statement) = @_;
	my @starts = map { -s $_->logfile } @shards;

	return sql($statement), map { slurp_file($shards[$_]->logfile, $starts[$_]) } 0, 1;
}

my $prepared = q{SET plan_cache_mode = force_generic_plan;
	PREPARE search (text) AS SELECT id FROM posts WHERE body @@@ (SELECT sieve_fuzzy($1))
		ORDER BY body <=> (SELECT sieve_fuzzy($1)) LIMIT 10;
	EXECUTE search('mraio')};
my %searches = (
	'the strict recipe' => $strict,
	sieve_rank => q{SELECT id FROM posts WHERE body @@@ 'mar* kart' ORDER BY sieve_rank(body, 'mar* kart') DESC LIMIT 10},
	# Rows may tie, so this compares their distances.
	'the recipe for sieve_search' => $by_relevance =~ s/SELECT id FROM/SELECT body <=> :'query' FROM/r,
	'a generic plan' => $prepared);
for my $name (sort keys %searches)
{
	my ($result, @plans) = run_on_shards($searches{$name});

	is(scalar(my @rows = split /\n/, $result), 10, "$name gives ten rows");
	is($result, sql($searches{$name} =~ s/FROM posts/FROM single/r), 'those of a single server');
	for my $plan (@plans)
	{
		like($plan, qr/Query Text: .*WHERE .*@@@.* ORDER BY .*(<=>|sieve_rank)/s, 'a shard is sent the condition and the order');
		like($plan, qr/Sieve Scan.*\(actual rows=20(\.00)? .*\n.*\n.*@@@.*\n.*Order By: .*(<=>|sieve_rank)/,
			'and reads one batch from its index');
	}
}

my ($count, @plans) = run_on_shards(q{SELECT count(*) FROM posts WHERE body @@@ '"mario kart" -filler'});
is($count, sql(q{SELECT count(*) FROM single WHERE body @@@ '"mario kart" -filler'}), 'a count is the same');
like($_, qr/Index Cond: .*@@@/, 'and comes from the index') for @plans;

done_testing();
