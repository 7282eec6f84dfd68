# ILIKE through an index follows the column's collation.
use strict;
use warnings;

use SieveTest;
use Test::More;

my $node = start_node('collations');
load_differential($node, 'postgres');
$node->safe_psql('postgres', q{DELETE FROM subjects WHERE NOT 'ILIKE' = ANY (operators) OR name = 'csi_tuned'});

# Whether these hold: İstanbul ~ istanbul, ISI ~ isi, Kelvin sign ~ k, É ~ é, J with two marks ~ j with the first.
my %facts = (
	'C' => 'f t f f t',
	'en_US.utf8' => 't t t t t',
	'tr_TR.utf8' => 't f t t t',
	'en-US-x-icu' => 'f t t t t',
	'tr-x-icu' => 't f t t t',
	'lt-x-icu' => 'f t t t f');

# A server can be built without ICU.
my $has_icu = $node->safe_psql('postgres', "SELECT count(*) FROM pg_collation WHERE collname = 'en-US-x-icu'");

for my $collation (grep { $has_icu || !/icu/ } sort keys %facts)
{
	my $found = $node->safe_psql(
		'postgres', qq{
		CREATE TEMP TABLE cases (id int, body text COLLATE "$collation");
		INSERT INTO cases VALUES (1, U&'\\0130stanbul'), (2, 'ISI'), (3, U&'\\212A'), (4, U&'\\00C9'),
			(5, U&'J\\0323\\0301');
		CREATE INDEX ON cases USING csi (body);
		SELECT plans_agree('cases', format('body ILIKE %L', pattern))
		FROM unnest(ARRAY['istanbul', 'isi', 'k', U&'\\00E9', U&'%j\\0323%']) pattern});
	is($found =~ tr/\n/ /r, $facts{$collation}, "known cases under $collation");

	# Padding gives each row a chunk to itself, so that no other row can make it a candidate.
	my $missed = $node->safe_psql(
		'postgres', qq{
		CREATE TEMP TABLE cased AS SELECT ('ab' || chr(code) || 'cd' || repeat(' ', 2100)) COLLATE "$collation" AS body
		FROM generate_series(1, 131071) code
		WHERE code NOT BETWEEN 55296 AND 57343 AND lower(chr(code) COLLATE "$collation") <> chr(code);
		CREATE INDEX ON cased USING csi (body);
		SET enable_seqscan = off;
		SELECT count(*) >= 26, count(*) FILTER (WHERE NOT EXISTS (SELECT FROM cased
			WHERE body ILIKE lower(rtrim(one.body)) || '%' AND ctid::text = one.ctid::text OFFSET 0)) FROM cased one});
	is($missed, 't|0', "every capital is found by its lower case under $collation");

	$node->safe_psql(
		'postgres', qq{
		SELECT for_each_subject('DROP TABLE IF EXISTS %I');
		UPDATE subjects SET operators = CASE method WHEN 'csi' THEN '{ILIKE,~*}' ELSE '{ILIKE}' END::text[];
		SELECT setseed(0.5), create_subjects(400, '$collation')});
	indexes_agree($node, 'postgres', 120, "random patterns under $collation");
}

is( $node->safe_psql(
		'postgres', q{
		CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
		CREATE TABLE blurred (id int, body text COLLATE blind);
		INSERT INTO blurred VALUES (1, 'MARIO'), (2, 'luigi');
		CREATE INDEX ON blurred USING csi (body);
		SELECT plans_agree('blurred', $$body = 'mario'$$), plans_agree('blurred', $$body @@@ 'mario'$$)}),
	't|t',
	'bytes filter nothing under a nondeterministic collation') if $has_icu;

done_testing();
