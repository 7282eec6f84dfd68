# Starts servers for the TAP tests and loads the differential test into them.
package SieveTest;

use strict;
use warnings;

use Exporter 'import';
use File::Basename 'dirname';
use PostgreSQL::Test::Cluster;
use Test::More;

our @EXPORT = qw(start_node start_plain_node load_differential indexes_agree index_file);

sub start_with
{
	my ($initdb_options, $name, @settings) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);

	$node->init(allows_streaming => 1, extra => [ @$initdb_options, '-E', 'UTF8', '--no-locale', '--wal-segsize=1' ]);
	$node->append_conf('postgresql.conf',
		join("\n", 'shared_buffers = 32MB', 'log_statement = none', 'jit = off', @settings));
	$node->start;
	$node->safe_psql('postgres', 'CREATE EXTENSION sieve');
	return $node;
}

# Takes a name, and then lines for postgresql.conf.
sub start_node
{
	return start_with(['--data-checksums'], @_);
}

# The same with no checksums, for tests that write to its files.
sub start_plain_node
{
	my $has_default = `initdb --help` =~ /--no-data-checksums/;

	return start_with([ $has_default ? '--no-data-checksums' : () ], @_);
}

sub index_file
{
	my ($node, $index) = @_;

	return $node->data_dir . '/' . $node->safe_psql('postgres', "SELECT pg_relation_filepath('$index')");
}

sub load_differential
{
	my ($node, $database) = @_;

	$node->safe_psql($database,
		"CREATE EXTENSION IF NOT EXISTS sieve;\n\\i " . dirname(__FILE__) . '/differential.sql');
	return;
}

# One test: every index is sound, and answers some random conditions as a sequential scan does.
sub indexes_agree
{
	my ($node, $database, $conditions, $name) = @_;
	my $seed = Test::More->builder->current_test / 1000;
	my (undef, $result, $error) =
	  $node->psql($database, "SELECT compare_subjects($conditions) FROM setseed($seed)");

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return is($result . $error, 't', $name);
}

1;
