# A full disk or a cancel leaves a working index, and the pages that it had taken come back.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;
use Time::HiRes 'usleep';

my $node = start_node('failures', 'autovacuum = off', 'fsync = off');

sub sql { return $node->safe_psql('postgres', shift) }

sub rows
{
	my ($first, $last) = @_;

	return "INSERT INTO notes SELECT i, md5(i::text) || ' ' || md5((-i)::text) FROM generate_series($first, $last) i";
}

for my $method (qw(csi sieve fuse suffix_tree))
{
	my $size = "SELECT pg_relation_size('notes_body')";

	sql('DROP TABLE IF EXISTS notes; CREATE TABLE notes (id int, body text) WITH (vacuum_truncate = off);'
		  . rows(1, 20000));
	sql("CREATE INDEX notes_body ON notes USING $method (body);" . rows(0, 0));
	my $built = sql($size);

	# The backend may not write past an offset in any file. WAL files are smaller than that.
	my $session = $node->background_psql('postgres', on_error_stop => 0);
	my $backend = $session->query('SELECT pg_backend_pid()');
	system_or_bail('prlimit', '--pid', $backend, '--fsize=' . int($built * 1.5));
	$session->query("SELECT sieve_compact('notes_body')");
	like($session->{stderr}, qr/could not extend file/, "$method: the disk fills during a merge");
	sql(rows(-9, -1) . '; DELETE FROM notes WHERE id < 0 OR id % 4 = 1');
	$session->{stderr} = '';
	$session->query('VACUUM notes');
	like($session->{stderr}, qr/\A(?!.*ERROR).*skipping a flush or merge/s, "$method: VACUUM finishes all the same");
	$session->quit;
	is(sql("SELECT sieve_check('notes_body', true)"), '', "$method: the index is whole");

	# Cancelled just before it takes effect, and so with all its pages written.
	my $gate = $node->background_psql('postgres');
	$gate->query_safe('SELECT pg_advisory_lock(1)');
	for (1 .. 3)
	{
		my (undef, undef, $error) = $node->psql('postgres',
			"LOAD 'sieve'; SET sieve.debug_publish_lock = 1; SET lock_timeout = 1; SELECT sieve_compact('notes_body')");
		like($error, qr/canceling statement/, "$method: a merge is cancelled");
	}
	$gate->quit;
	sql("SELECT sieve_compact('notes_body'), sieve_check('notes_body', true)");
	cmp_ok(sql($size), '<', $built * 2.1, "$method: no failure has kept its pages");

	# Under steady churn the file stops growing.
	sql('TRUNCATE notes;' . rows(1, 4000));
	my @sizes = map {
		sql("DELETE FROM notes WHERE id <= $_ * 1000;" . rows(3001 + $_ * 1000, 4000 + $_ * 1000) . "; VACUUM notes; $size")
	} 1 .. 24;
	cmp_ok($sizes[-1], '<=', $sizes[11] * 1.15, "$method: the size levels off");
}

# The process that sorts a long text is killed, as the kernel would for want of memory.
sql("TRUNCATE notes; DROP INDEX notes_body;
	INSERT INTO notes SELECT 1, string_agg(md5(i::text), '') FROM generate_series(1, 600000) i");
my $session = $node->background_psql('postgres', on_error_stop => 0);
my $backend = $session->query('SET max_parallel_maintenance_workers = 0; SELECT pg_backend_pid()');
my $child;
$session->query_until(qr/started/, "\\echo started\nCREATE INDEX ON notes USING suffix_tree (body);\n");
for (1 .. 100 * $PostgreSQL::Test::Utils::timeout_default)
{
	last if ($child) = `pgrep -P $backend` =~ /(\d+)/;
	usleep(10_000);
}
kill 'KILL', $child // die 'no process sorts the text';
is($session->query('SELECT pg_backend_pid()'), $backend, 'the backend outlives a killed sort');
like($session->{stderr}, qr/sorts suffixes was terminated by signal 9/, 'and does not repeat it');
$session->quit;

done_testing();
