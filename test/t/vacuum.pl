# Flushes and merges are throttled in VACUUM, and one that was cut short is not started again.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

my $node = start_node('vacuum', 'autovacuum = off', 'fsync = off');

sub sql { return $node->safe_psql('postgres', shift) }

sub info { return sql("SELECT sieve_index_info('notes_body')->'$_[0]'") }

sub rows { return "INSERT INTO notes SELECT i, md5(i::text) || repeat(' pad', 50) FROM generate_series($_[0], $_[1]) i" }

# Returns the errors of statements that are cancelled wherever a flush or merge would take effect.
sub with_gate_closed
{
	my ($statements) = @_;
	my $gate = $node->background_psql('postgres');

	$gate->query_safe('SELECT pg_advisory_lock(1)');
	my (undef, undef, $errors) = $node->psql(
		'postgres',
		"LOAD 'sieve'; SET sieve.debug_publish_lock = 1; SET lock_timeout = 1; $statements",
		on_error_stop => 0);
	$gate->quit;
	return $errors;
}

# A small merge is soon over, so this looks far more often than a client could.
sql(q{
	CREATE FUNCTION sees_merge_sleep() RETURNS boolean LANGUAGE plpgsql AS $$
	BEGIN
		FOR i IN 1..60000 LOOP
			PERFORM pg_stat_clear_snapshot(), pg_sleep(0.001);
			PERFORM FROM pg_stat_progress_vacuum JOIN pg_stat_activity USING (pid)
			WHERE phase = 'cleaning up indexes' AND wait_event = 'VacuumDelay';
			IF FOUND THEN
				RETURN true;
			END IF;
		END LOOP;
		RETURN false;
	END $$});

for my $method (qw(csi sieve fuse suffix_tree))
{
	sql('DROP TABLE IF EXISTS notes; CREATE TABLE notes (id int, body text);' . rows(1, 2000));
	sql("CREATE INDEX notes_body ON notes USING $method (body); DELETE FROM notes WHERE id % 3 = 0");

	my $session = $node->background_psql('postgres');
	$session->query_until(qr/started/, "\\echo started\nSET vacuum_cost_delay = 2; SET vacuum_cost_limit = 1; VACUUM notes;\n");
	is(sql('SELECT sees_merge_sleep()'), 't', "$method: VACUUM sleeps while it merges");
	$session->query_safe('SELECT');
	$session->quit;

	sql('DELETE FROM notes WHERE id % 3 = 1');
	like(with_gate_closed('VACUUM notes'), qr/canceling statement/, "$method: a VACUUM is cancelled in a merge");
	is(with_gate_closed('VACUUM notes') . info('dead_rows'), 667, "$method: the next one finishes without it");
	sql('VACUUM notes');
	is(info('dead_rows'), 0, "$method: and the one after that does it");
}

# A VACUUM that is cancelled in the second index must not have the first one's merge tried again.
sql('DROP TABLE notes; CREATE TABLE notes (id int, body text);' . rows(1, 2000));
sql(q{CREATE INDEX notes_body ON notes USING csi (body); CREATE INDEX notes_words ON notes USING sieve (body);
	DELETE FROM notes WHERE id % 2 = 0});
my $dead_rows = q{SELECT sieve_index_info('notes_body')->'dead_rows', sieve_index_info('notes_words')->'dead_rows'};
my $vacuum = 'VACUUM (PARALLEL 0) notes;';
is(scalar(() = with_gate_closed($vacuum x 3) =~ /canceling statement/g), 2, 'two indexes cost one VACUUM each');
is(sql("SELECT vacuum_count FROM pg_stat_user_tables WHERE relname = 'notes'"), 1, 'the third finishes');
is(sql($dead_rows), '1000|1000', 'without either merge');
sql($vacuum);
is(sql($dead_rows), '0|0', 'and the fourth does both');
is(sql(q{SELECT count(*) FROM notes, sieve_check('notes_body', true) one, sieve_check('notes_words', true) other WHERE body @@@ 'pad'}),
	1000, 'which leaves both indexes sound');

# Inserts are cancelled in their flushes.
sql('DROP TABLE notes; CREATE TABLE notes (id int, body text); CREATE INDEX notes_body ON notes USING suffix_tree (body)');
my $cancelled = () = with_gate_closed(join ';', map { rows($_, $_) } 1 .. 700) =~ /canceling statement/g;
is($cancelled, 2, 'each cancelled flush costs one insert, and is not repeated');
sql(rows(701, 1000));
cmp_ok(info('pending_rows'), '>', 500, 'later flushes leave those rows');
sql('VACUUM notes');
is(info('pending_rows') . sql("SELECT sieve_check('notes_body', true)"), 0, 'to VACUUM');

# The gate lets a flush through, and closes before the merge that follows it.
sql('TRUNCATE notes');
sql(rows(1, 250) . '; VACUUM notes') for 1 .. 3;
my ($gate, $next_gate, $writer) = map { $node->background_psql('postgres', on_error_stop => 0) } 1 .. 3;
my $waiting = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted";
$gate->query_safe('SELECT pg_advisory_lock(1)');
my $backend = $writer->query_safe("LOAD 'sieve'; SET sieve.debug_publish_lock = 1; SELECT pg_backend_pid()");
$writer->query_until(qr/started/, "\\echo started\n" . rows(1, 300) . ";\n");
$node->poll_query_until('postgres', $waiting, 1) or die;
$next_gate->query_until(qr/started/, "\\echo started\nSELECT pg_advisory_lock(1);\n");
$node->poll_query_until('postgres', $waiting, 2) or die;
$gate->quit;
$node->poll_query_until('postgres', "SELECT sieve_index_info('notes_body')->'segments', ($waiting)", '4|1') or die;
sql("SELECT pg_cancel_backend($backend)");
$writer->query('SELECT');
like($writer->{stderr}, qr/canceling statement/, 'an insert is cancelled in a merge');
$_->quit for $writer, $next_gate;
sql(rows(1, 300));
is(info('segments'), 5, 'the next insert does not repeat it');
sql('VACUUM notes');
is(info('segments'), 1, 'VACUUM does');

# Before PostgreSQL 17, no subtransaction could catch the error here.
sql(q{TRUNCATE notes; DROP INDEX notes_body; CREATE INDEX ON notes (id); CREATE INDEX ON notes (id);
	INSERT INTO notes SELECT i, md5(i::text) FROM generate_series(1, 40000) i;
	CREATE INDEX notes_body ON notes USING csi (body); DELETE FROM notes WHERE id % 3 = 0});
my ($status, undef, $messages) = $node->psql('postgres',
	q{SET min_parallel_index_scan_size = 0; SET maintenance_work_mem = '1MB'; SET temp_file_limit = 0;
	VACUUM (VERBOSE, PARALLEL 1) notes});
like("$status $messages", qr/^0 .*launched 1 parallel.*WARNING:  skipping a flush or merge/s, 'a parallel VACUUM gives way too');

done_testing();
