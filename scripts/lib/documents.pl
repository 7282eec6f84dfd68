# Prints documents as COPY rows of (title, body, is_html): the text and HTML files under a folder,
# or the entries of a dictd dictionary on standard input.
use strict;
use warnings;

use Encode qw(decode encode find_encoding FB_CROAK LEAVE_SRC);
use File::Find;

my %escapes = ("\\" => '\\\\', "\t" => '\t', "\n" => '\n', "\r" => '\r');

sub print_row
{
	print join("\t", map { encode('UTF-8', s/([\\\t\n\r])/$escapes{$1}/gr) } @_), "\n";
	return;
}

# The encoding that a byte-order mark or an HTML page declares, or else UTF-8.
sub encoding_of
{
	my ($bytes, $is_html) = @_;

	return 'UTF-32' if $bytes =~ /\A(\xFF\xFE\0\0|\0\0\xFE\xFF)/;
	return 'UTF-16' if $bytes =~ /\A(\xFF\xFE|\xFE\xFF)/;
	my ($declared) = $is_html ? substr($bytes, 0, 1024) =~ /\A(?!\xEF\xBB\xBF).*?<meta[^>]*charset\s*=\s*["']?([\w-]+)/is : ();
	return 'UTF-8' if !$declared || $declared =~ /\Autf/i || !find_encoding($declared);

	# As browsers take it.
	return $declared =~ /\A(iso-8859-1|latin1|(us-)?ascii)\z/i ? 'cp1252' : $declared;
}

# Undefined unless it is text. Bytes that are not UTF-8 are most often Windows-1252.
sub decode_text
{
	my ($bytes, $is_html, $path) = @_;
	my $encoding = encoding_of($bytes, $is_html);
	my $strays = 0;
	my $text =
	  $encoding eq 'UTF-8'
	  ? decode($encoding, $bytes, sub { $strays += @_; decode('cp1252', pack 'C*', @_) })
	  : eval { decode($encoding, $bytes, FB_CROAK | LEAVE_SRC) };

	return if !defined $text || $text =~ /\0/ || $strays > 4 + length($bytes) / 5;
	warn "$path has $strays byte(s) that are not UTF-8, which were read as Windows-1252\n" if $strays;
	return $text =~ s/\A\x{FEFF}//r =~ s/\r\n?/\n/gr;
}

sub print_file
{
	my $path = $File::Find::name;
	my $is_html = /\.x?html?\z/i;
	my ($file, $text);

	$File::Find::prune = /\A\../;
	return if $File::Find::prune || !-f;
	if (!open $file, '<:raw', $_)
	{
		return warn "Skipped $path: $!\n";
	}
	$text = decode_text(scalar(<$file>) // '', $is_html, $path);
	return warn "Skipped $path: not text, or not in UTF-8; convert it with iconv\n" if !defined $text;
	return print_row(decode('UTF-8', $path =~ s{\A\./}{}r), $text, $is_html ? 't' : 'f');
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

		print_row($title, $entry =~ s/\s+/ /gr, 'f') if $title !~ /\A00-?database/;
	}
}
