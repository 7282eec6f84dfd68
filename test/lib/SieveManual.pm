# Reads the SQL examples of the manual's pages.
package SieveManual;

use strict;
use warnings;

use Exporter 'import';

our @EXPORT = qw(page_text examples_of first_example);

sub page_text
{
	open my $file, '<', $_[0] or die "$_[0]: $!";
	local $/;
	return scalar <$file>;
}

# Each has its sql, and the output that a text block right after it shows, if there is one.
sub examples_of
{
	my $text = page_text(shift);
	my @examples;

	push @examples, { sql => $1, output => $2 } while $text =~ /^```sql\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?/msg;
	return @examples;
}

# It makes the table that the other examples use.
sub first_example
{
	return (examples_of('README.md'))[0];
}

1;
