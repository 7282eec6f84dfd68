# Runs a private copy of the server with an earlier release, and then with this tree installed over it.
# EARLIER_RELEASES names a folder that has each release, as "make install DESTDIR=..." leaves it.
package SieveRelease;

use strict;
use warnings;

use Exporter 'import';
use File::Basename qw(basename dirname);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT = qw(start_release install_this_tree catalog_is_fresh);

my %folders = map { $_ => `pg_config --$_` =~ s/\n//r } qw(bindir pkglibdir sharedir);
my $root;

# Also one test for each of the release's scripts, which must not have changed.
sub start_release
{
	my ($version) = @_;

	plan skip_all => 'the earlier releases are not at hand' if !$ENV{EARLIER_RELEASES};
	$root = PostgreSQL::Test::Utils::tempdir();
	system_or_bail(qw(cp -rL --parents), values %folders, $root);
	system_or_bail('find', $root, qw(-name sieve[._-]* -delete));
	system_or_bail('cp', '-r', "$ENV{EARLIER_RELEASES}/$version/.", $root);
	is(slurp_file($_), slurp_file('sql/install/' . basename($_)), basename($_) . ' has not changed')
	  for glob "$root$folders{sharedir}/extension/sieve--*.sql";

	my $node = PostgreSQL::Test::Cluster->new('update', install_path => $root . dirname($folders{bindir}));
	$node->init(extra => [qw(--data-checksums -E UTF8 --no-locale)]);
	$node->append_conf('postgresql.conf', "jit = off\nautovacuum = off\nlog_statement = none");
	$node->start;
	return $node;
}

sub install_this_tree
{
	system_or_bail('cp', '--remove-destination', "$folders{pkglibdir}/sieve.so", "$root$folders{pkglibdir}");
	system_or_bail('cp', glob("$folders{sharedir}/extension/sieve[._-]*"), "$root$folders{sharedir}/extension");
	return;
}

# One test.
sub catalog_is_fresh
{
	my ($node) = @_;
	my $catalog = q{
		SELECT pg_describe_object(classid, objid, 0), obj_description(objid, classid::regclass::name),
			CASE classid::regclass::name
				WHEN 'pg_proc' THEN pg_get_functiondef(objid)
				WHEN 'pg_operator' THEN (SELECT (oprcode, oprrest, oprjoin, oprcom::regoperator, oprnegate::regoperator,
					oprcanhash, oprcanmerge)::text FROM pg_operator WHERE oid = objid)
				WHEN 'pg_type' THEN (SELECT (typinput, typoutput, typreceive, typsend, typanalyze, typalign, typstorage)::text
					FROM pg_type WHERE oid = objid)
				WHEN 'pg_opfamily' THEN (SELECT string_agg(amopstrategy || amopopr::regoperator::text, ',' ORDER BY
					amopstrategy, amopopr::regoperator::text) FROM pg_amop WHERE amopfamily = objid)
			END
		FROM pg_depend WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'sieve') ORDER BY 1;
		SELECT extversion FROM pg_extension WHERE extname = 'sieve'};

	$node->safe_psql('postgres', 'CREATE DATABASE fresh');
	return is($node->safe_psql('postgres', $catalog), $node->safe_psql('fresh', "CREATE EXTENSION sieve; $catalog"),
		'the catalog is that of a fresh install');
}

1;
