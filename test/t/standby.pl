# A standby gives the primary's answers, even when replay reuses pages under a scan.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use SieveTest;
use Test::More;

my $primary = start_node('primary', "wal_consistency_checking = 'generic'", 'autovacuum = off');
$primary->backup('backup');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'backup', has_streaming => 1);
$standby->start;

sub replicate
{
	$primary->safe_psql('postgres', shift);
	return $primary->wait_for_catchup($standby);
}

load_differential($primary, 'postgres');
replicate('SELECT setseed(0.1), create_subjects(400)');
indexes_agree($standby, 'postgres', 20, 'after a build');
replicate('SELECT setseed(0.2), churn(500)');
indexes_agree($standby, 'postgres', 20, 'after inserts, flushes and merges');
replicate('VACUUM; SELECT setseed(0.3), churn(200)');
indexes_agree($standby, 'postgres', 20, 'after VACUUM and the reuse of TIDs');

# Reads a few rows, has the primary rewrite the index over its old pages, and reads the rest.
sub scan_across_reuse
{
	my ($work_mem, $first_step) = @_;
	my $session = $standby->background_psql('postgres', on_error_stop => 0);
	my $rewrite = "INSERT INTO notes VALUES (0, 'x'); SELECT sieve_compact('notes_body');";
	my $first = $session->query_safe(
		qq{SET work_mem = '$work_mem'; SET enable_seqscan = off; SET enable_bitmapscan = off;
		BEGIN; DECLARE c CURSOR FOR SELECT id FROM notes WHERE body LIKE 'note%';
		$first_step c});

	replicate($rewrite x 3);
	my $rest = $session->query("FETCH ALL c;\n\\echo :SQLSTATE");
	$session->quit;
	return split /\n/, "$first\n$rest";
}

replicate(
	q{CREATE TABLE notes AS SELECT i AS id, 'note ' || repeat(md5(i::text), 5) AS body FROM generate_series(1, 10000) i;
	ALTER TABLE notes SET (vacuum_truncate = off);
	CREATE INDEX notes_body ON notes USING csi (body)});
my @lines = scan_across_reuse('4MB', 'FETCH 10');
is(pop @lines, '00000', 'an overtaken scan starts again');
is_deeply([ sort { $a <=> $b } @lines ], [ 1 .. 10000 ], 'and returns each row once');
is((scan_across_reuse('64kB', 'MOVE 8000'))[-1],
	'40001', 'one that cannot remember its rows is a serialization failure');

# The pages that each of these reads are being reused all the time. A wrong answer divides by zero.
replicate(
	q{CREATE TABLE busy AS SELECT i AS id, 'steady ' || md5(i::text) || ' ' || md5((-i)::text) AS body FROM generate_series(1, 2000) i;
	CREATE INDEX ON busy USING sieve (body) WITH (pending_limit = 8);
	CREATE INDEX ON busy USING csi (body) WITH (pending_limit = 8);
	ALTER TABLE busy SET (vacuum_truncate = off);
	CREATE PROCEDURE keep_busy() LANGUAGE plpgsql AS $$ BEGIN
		WHILE NOT EXISTS (SELECT FROM busy WHERE id < 0) LOOP
			INSERT INTO busy VALUES (0, md5(random()::text));
			PERFORM sieve_compact('busy');
			COMMIT;
		END LOOP;
	END $$});
my $churn = $primary->background_psql('postgres');
$churn->query_until(qr/sent/, "\\echo sent\nCALL keep_busy();\n");
$standby->pgbench(
	'-n -c 2 -t 100', 0, [qr{processed: 200/200}], [qr/^$/],
	'the functions and the planner start again too',
	{   readers => q{SET sieve.lookup_cache_size = 0;
			SELECT 1 / (count(*) = 2000)::int FROM busy WHERE body @@@ sieve_search('busy', 'staedy ' || repeat('abcdefabcdef ', 40));
			EXPLAIN SELECT FROM busy WHERE body @@@ 'a* b* c* d* e* f*' AND body LIKE '%abc%';
			SELECT 1 / (count(*) = 2000)::int FROM sieve_find('busy', 'steady');}
	});
replicate('INSERT INTO busy VALUES (-1, NULL)');
$churn->quit;

# A session on each side has the file open while it shrinks, and then uses it as it grows again.
my $size = "SELECT pg_relation_size('notes_body')";
my $count = "SET enable_seqscan = off; SELECT count(*) FROM notes WHERE body LIKE 'note%'";
my ($writer, $reader) = map { $_->background_psql('postgres') } $primary, $standby;
my $before = $standby->safe_psql('postgres', $size);
$_->query_safe($count) for $writer, $reader;
replicate(
	q{ALTER TABLE notes RESET (vacuum_truncate); DELETE FROM notes WHERE id <= 5000; VACUUM notes;
	SELECT sieve_compact('notes_body')});
cmp_ok($standby->safe_psql('postgres', $size), '<', $before / 3, "the standby's file shrinks too");
is($reader->query_safe($count), 5000, 'and has the pages that were moved');
$writer->query_safe("INSERT INTO notes SELECT id, body FROM notes, generate_series(1, 3) WHERE id > 0");
replicate("SELECT sieve_check('notes_body', true)");
is($reader->query_safe($count), 20000, 'and grows again');
$_->quit for $writer, $reader;

like(($standby->psql('postgres', "SELECT sieve_compact('notes_body')"))[2],
	qr/during recovery/, 'a standby refuses to compact');

$standby->promote;
$standby->safe_psql('postgres', 'SELECT setseed(0.4), churn(300); VACUUM');
indexes_agree($standby, 'postgres', 20, 'after promotion');

done_testing();
