# A table that is not stored as a heap is refused.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

my $node = start_node('other_table_methods');
my $library = PostgreSQL::Test::Utils::tempdir() . '/other.so';

my ($compiler, $flags, $headers) = split /\n/, `pg_config --cc --cppflags --includedir-server`;

system_or_bail("$compiler $flags -O1 -shared -fPIC -I $headers -o $library test/t/other_table_methods.c");
$node->safe_psql(
	'postgres', qq{
	CREATE FUNCTION other_handler(internal) RETURNS table_am_handler AS '$library' LANGUAGE C;
	CREATE ACCESS METHOD other TYPE TABLE HANDLER other_handler;
	CREATE ACCESS METHOD renamed_heap TYPE TABLE HANDLER heap_tableam_handler;
	CREATE TABLE elsewhere (body varchar(9)) USING other;
	CREATE TABLE notes (body varchar(9)) USING renamed_heap;
	INSERT INTO notes VALUES ('mario')});

sub error_of { return ($node->psql('postgres', "\\set VERBOSITY verbose\n$_[0]"))[2] }

for my $method (qw(csi sieve fuse suffix_tree))
{
	like(error_of("CREATE INDEX ON elsewhere USING $method (body)"), qr/0A000: .* only heap tables.*"other"/s,
		"$method refuses it");
	is(error_of("CREATE INDEX by_$method ON notes USING $method (body); SELECT sieve_check('by_$method', true)"),
		'', "$method takes the heap under another name");
}
like(error_of('ALTER TABLE notes SET ACCESS METHOD other'), qr/0A000: .* only heap tables/, 'a table cannot become one');

done_testing();
