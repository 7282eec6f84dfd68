# An index with more segments than its metapage can list works, through a crash and a compaction.
use strict;
use warnings;

use SieveTest;
use Test::More;

my $node = start_node('segments', "wal_consistency_checking = 'generic'");
my $answers = q{
	SELECT sieve_check('tree', true);
	SELECT sieve_count('tree', ' '), sieve_longest_repeat('tree'), sieve_tree_hash('tree')};
my $segments = "SELECT sieve_index_info('tree')->'segments'";

my $expected = $node->safe_psql(
	'postgres', qq{
	CREATE TABLE notes AS SELECT md5(i::text) || ' ' || md5((-i)::text) AS body FROM generate_series(1, 45000) i;
	INSERT INTO notes SELECT body FROM notes LIMIT 1;
	SET maintenance_work_mem = '256MB';
	CREATE INDEX tree ON notes USING suffix_tree (body);
	$answers});
$node->safe_psql('postgres', "SET maintenance_work_mem = '1MB'; REINDEX INDEX tree");
cmp_ok($node->safe_psql('postgres', $segments), '>', 130, 'a build in little memory makes many segments');
$node->stop('immediate');
$node->start;
is($node->safe_psql('postgres', $answers), $expected, 'they answer as one does');
$node->safe_psql('postgres', "SET maintenance_work_mem = '256MB'; SELECT sieve_compact('tree')");
is($node->safe_psql('postgres', "$answers; $segments"), "$expected\n1", 'and compact to one');

done_testing();
