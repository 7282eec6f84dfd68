# The manual's SQL runs and gives the output shown, its links lead somewhere, and its reference is whole.
use strict;
use warnings;

use File::Basename 'dirname';
use SieveManual;
use SieveTest;
use Test::More;

my $node = start_node('manual');
my @pages = ('README.md', glob 'docs/*.md');

sub trimmed { return $_[0] =~ s/ +$//mgr =~ s/\n+\z//r }

sub anchors_of
{
	return map { lc($_) =~ s/[^\w -]//gr =~ s/ /-/gr } page_text(shift) =~ /^#+ (.*)$/mg;
}

# Of Debian's releases only sid has it, so scripts/with-postgres 18 runs that example.
my $has_pgvector = $node->safe_psql('postgres', "SELECT 1 FROM pg_available_extensions WHERE name = 'vector'");

# shards.pl runs the page that needs several servers.
for my $page (grep { $_ ne 'docs/shards.md' } @pages)
{
	my @examples = examples_of($page) or next;
	my $database = $page =~ s/\W/_/gr;

	$node->safe_psql('postgres', qq{CREATE DATABASE "$database"});
	$node->safe_psql($database, first_example()->{sql}) if $page ne 'README.md';
	subtest $page => sub {
		for my $example (grep { $has_pgvector || $_->{sql} !~ /CREATE EXTENSION vector/ } @examples)
		{
			my ($status, $output, $error) =
			  $node->psql($database, "\\pset format aligned\n\\pset tuples_only off\n\\pset footer off\n$example->{sql}");

			is($status, 0, 'the example runs') or diag($example->{sql}, $error);
			is(trimmed($output), trimmed($example->{output}), 'and gives that output') if defined $example->{output};
		}
	};
}

my @broken;
for my $page (@pages)
{
	for my $link (grep { !/^https:/ } page_text($page) =~ /\]\(([^)]+)\)/g)
	{
		my ($path, $anchor) = split /#/, $link;
		my $target = $path eq '' ? $page : dirname($page) . "/$path";

		push @broken, "$page: $link" if !-e $target || (defined $anchor && !grep { $_ eq $anchor } anchors_of($target));
	}
}
is_deeply(\@broken, [], 'every link has a target');
is_deeply([ grep { index(page_text('README.md'), "($_)") < 0 } glob 'docs/*.md' ], [], 'the README lists every page');

my $members = q{
	SELECT (pg_identify_object(classid, objid, 0)).*, obj_description(objid, classid::regclass::name) AS comment, objid
	FROM pg_depend WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'sieve')};
is($node->safe_psql('postgres', "SELECT identity FROM ($members) m WHERE comment IS NULL AND identity NOT LIKE '%[]'"),
	'', 'every SQL object has a comment');

# Whatever serves a type, an operator or an access method is not called by name.
my @names = split /\n/, $node->safe_psql(
	'postgres', qq{
	SELECT coalesce(proname, oprname, name) FROM ($members) m
		LEFT JOIN pg_proc p ON type = 'function' AND p.oid = objid
		LEFT JOIN pg_operator o ON type = 'operator' AND o.oid = objid
	WHERE type <> 'cast' AND comment !~ '^I/O|^implementation of|handler\$|^restriction'});
my $reference = page_text('docs/reference.md') =~ s/\\\|/|/gr;
cmp_ok(scalar @names, '>', 40, 'the objects are listed');
is_deeply([ grep { $reference !~ /[` ]\Q$_\E[`( ]/ } @names ], [], 'and the reference names them all');

done_testing();
