# No search fails while its index is rebuilt or replaced, whether it names the index or the table.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

my $node = start_node('reindex', 'fsync = off');

$node->safe_psql(
	'postgres', q{
	CREATE TABLE news AS SELECT i AS id, 'rain in town ' || i AS body FROM generate_series(1, 300) i;
	CREATE INDEX news_words ON news USING sieve (body);
	CREATE TABLE parted (LIKE news) PARTITION BY HASH (id);
	CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
	CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
	INSERT INTO parted TABLE news;
	CREATE INDEX parted_words ON parted USING sieve (body);
	CREATE VIEW rainy AS SELECT id FROM news WHERE body @@@ sieve_search('news', 'rian');
	CREATE TABLE alerts (query sieve_query DEFAULT sieve_search('news', 'rain'))});

# A wrong count divides by zero.
my %readers = (
	by_index => q{SELECT 1 / (count(*) = 300)::int FROM news WHERE body @@@ sieve_search('news_words', 'rian')},
	by_view => q{SELECT 1 / (count(*) = 300)::int FROM rainy},
	no_table => q{SELECT 1 / (documents = 300)::int FROM sieve_suggest('news', 'rai')},
	partitions => q{SELECT 1 / (documents = 300)::int FROM sieve_suggest('parted', 'rai')});

# Only one client at a time changes the indexes.
my $change = q{
	SELECT pg_try_advisory_lock(1)::int AS is_mine \gset
	\if :is_mine
		REINDEX INDEX CONCURRENTLY news_words;
		REINDEX INDEX CONCURRENTLY parted_words;
		CREATE INDEX CONCURRENTLY news_next ON news USING sieve (body, id);
		BEGIN;
		DROP INDEX news_words;
		ALTER INDEX news_next RENAME TO news_words;
		COMMIT;
		SELECT pg_advisory_unlock(1);
	\endif};

for my $mode (qw(simple prepared))
{
	$node->pgbench("-n -c 4 -t 500 -M $mode", 0, [qr{processed: 2000/2000}], [qr/^$/], "searches go on with $mode statements",
		{ (map { ("${mode}_$_\@5" => $readers{$_}) } keys %readers), "${mode}_change\@1" => $change });
}

# A statement that has looked the name up, and then waits for the table while the index is replaced.
my ($swapper, $searcher) = map { $node->background_psql('postgres') } 1, 2;
$swapper->query_safe('CREATE INDEX news_next ON news USING sieve (body); BEGIN; DROP INDEX news_words');
$searcher->query_until(qr/sent/, "\\echo sent\nSELECT count(*) AS documents FROM sieve_search('news_words', 'rain') q, news WHERE body @@@ q \\gset\n");
$node->poll_query_until('postgres', 'SELECT count(*) = 1 FROM pg_locks WHERE NOT granted');
$swapper->query_safe('ALTER INDEX news_next RENAME TO news_words; COMMIT');
is($searcher->query_safe('SELECT :documents'), 300, 'a search that waited takes the new index');
$_->quit for $swapper, $searcher;

my $dump = PostgreSQL::Test::Utils::tempdir() . '/dump';
$node->safe_psql('postgres', 'CREATE DATABASE restored');
$node->command_checks_all([ 'pg_dump', '-Fc', '-f', $dump, 'postgres' ], 0, [], [qr/^$/], 'a dump finds no loop');
$node->command_ok([ 'pg_restore', '-e', '-d', 'restored', $dump ], 'and is restored');
is( $node->safe_psql(
		'restored', 'INSERT INTO alerts DEFAULT VALUES; SELECT count(*) FROM rainy JOIN news USING (id), alerts WHERE body @@@ query'),
	300, 'with its view and its default');

done_testing();
