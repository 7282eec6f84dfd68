# A suffix_tree index of over 4 GB, with one value the size of a human chromosome in it.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

my $node = start_node('large', 'shared_buffers = 1GB', 'maintenance_work_mem = 2GB', 'wal_level = minimal',
	'max_wal_senders = 0', 'max_wal_size = 4GB');

my $peak = $node->safe_psql(
	'postgres', q{
	CREATE FUNCTION bases(first int, last int) RETURNS text LANGUAGE sql RETURN (
		SELECT string_agg(translate(encode(sha512(int4send(i)), 'hex'), '0123456789abcdef', repeat('ACGT', 4)), '')
		FROM generate_series(first, last) i);
	CREATE TABLE genome (id int, body text);
	ALTER TABLE genome ALTER body SET STORAGE EXTERNAL;
	INSERT INTO genome VALUES (0, bases(1, 1960000));
	INSERT INTO genome SELECT i, bases(2000000 + i * 1000, 2000999 + i * 1000) FROM generate_series(1, 500) i;
	INSERT INTO genome SELECT -1, substr(body, 250000001, 5000) FROM genome WHERE id = 0;
	VACUUM genome;
	\c
	CREATE INDEX tree ON genome USING suffix_tree (body);
	SELECT substring(pg_read_file('/proc/self/status', 0, 9999) FROM 'VmHWM:\s*(\d+)')::int / 1024});
my $size = $node->safe_psql('postgres', "SELECT pg_relation_size('tree')");
diag "the index has $size bytes, and its build used $peak MB, shared buffers included";
cmp_ok($size, '>', 2**32, 'the index is over 4 GB');

is( $node->safe_psql(
		'postgres', q{
		SELECT sieve_count('tree', 'GATTACAC') = sum(length(body) - length(replace(body, 'GATTACAC', ''))) / 8 FROM genome}),
	't', 'it counts as a scan does');
is( $node->safe_psql(
		'postgres', q{
		SELECT id, pos, other_pos, length
		FROM sieve_anchors('tree', bases(1950001, 1950010) || 'N' || bases(2500000, 2500009), 100)
		JOIN genome ON ctid = row_tid ORDER BY id}),
	"0|249600001|1|1280\n500|1|1282|1280", 'it finds anchors at both ends');
is($node->safe_psql('postgres', "SELECT sieve_longest_repeat('tree') = body FROM genome WHERE id = -1"),
	't', 'and the repeat between its first and last segments');

done_testing();
