# Prints documents as COPY rows of (title, body): the text files under a folder, or the entries
# of a dictd dictionary on standard input.
use strict;
use warnings;

use Encode qw(decode encode FB_CROAK LEAVE_SRC);
use File::Find;

my %escapes = ("\\" => '\\\\', "\t" => '\t', "\n" => '\n', "\r" => '\r');

sub print_row
{
	print join("\t", map { encode('UTF-8', s/([\\\t\n\r])/$escapes{$1}/gr) } @_), "\n";
	return;
}

# Undefined unless the bytes are UTF-8, or UTF-16 with a byte-order mark.
sub decode_text
{
	my ($bytes) = @_;
	my $encoding = $bytes =~ /\A(\xFF\xFE|\xFE\xFF)/ ? 'UTF-16' : 'UTF-8';
	my $text = eval { decode($encoding, $bytes, FB_CROAK | LEAVE_SRC) };

	return defined $text && $text !~ /\0/ ? $text =~ s/\A\x{FEFF}//r : undef;
}

sub print_file
{
	my $path = $File::Find::name;
	my ($file, $text);

	$File::Find::prune = /\A\../;
	return if $File::Find::prune || !-f;
	if (!open $file, '<:raw', $_)
	{
		return warn "Skipped $path: $!\n";
	}
	$text = decode_text(scalar(<$file>) // '');
	return warn "Skipped $path: not UTF-8 or UTF-16 text\n" if !defined $text;
	return print_row(decode('UTF-8', $path =~ s{\A\./}{}r), $text);
}

local $/;
if (@ARGV)
{
	chdir $ARGV[0] or die "cannot open folder $ARGV[0]: $!\n";
	find(\&print_file, '.');
}
else
{
	for my $entry (split /\n\n(?=\S)/, decode('UTF-8', <STDIN>))
	{
		my ($title) = $entry =~ /(.*)/;

		print_row($title, $entry =~ s/\s+/ /gr) if $title !~ /\A00-?database/;
	}
}
