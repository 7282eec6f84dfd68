# Prints documents as COPY rows of (name, format, subject, modified, content): the text, Markdown and
# HTML files under a folder, or the entries of FOLDOC on standard input.
use strict;
use warnings;

use Encode qw(decode encode find_encoding FB_CROAK LEAVE_SRC);
use File::Find;
use POSIX 'strftime';
use Time::Local 'timegm_modern';

my %escapes = ("\\" => '\\\\', "\t" => '\t', "\n" => '\n', "\r" => '\r');

sub print_row
{
	print join("\t", map { defined($_) ? encode('UTF-8', s/([\\\t\n\r])/$escapes{$1}/gr) : '\N' } @_), "\n";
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

sub format_time
{
	return strftime('%Y-%m-%d %H:%M:%S+00', gmtime shift);
}

# A file's subject is the first folder of its path, or else its extension.
sub print_file
{
	my $path = $File::Find::name;
	my $name = decode('UTF-8', $path =~ s{\A\./}{}r);
	my $format = /\.x?html?\z/i ? 'html' : /\.(md|markdown)\z/i ? 'markdown' : 'text';
	my $subject = $name =~ m{\A([^/]+)/} || $name =~ /(\.\w+)\z/ ? $1 : 'other';
	my ($file, $text);

	$File::Find::prune = /\A\../;
	return if $File::Find::prune || !-f;
	if (!open $file, '<:raw', $_)
	{
		return warn "Skipped $path: $!\n";
	}
	$text = decode_text(scalar(<$file>) // '', $format eq 'html', $path);
	return warn "Skipped $path: not text, or not in UTF-8; convert it with iconv\n" if !defined $text;
	return print_row($name, $format, $subject, format_time((stat $file)[9]), $text);
}

sub escape_html
{
	return $_[0] =~ s/&/&amp;/gr =~ s/</&lt;/gr;
}

# An entry has its names, paragraphs and a date. A numbered sense becomes a section, named for its <subjects>.
sub print_entry
{
	my ($names, $text) = split /\n\n/, shift, 2;
	return if !defined $text || $names =~ /\A00-?database/;

	my ($name) = $names =~ /(.*)/;
	my $html = '<h1>' . escape_html($name) . '</h1>';
	my ($subject, $modified);

	for (map { s/\s+/ /gr =~ s/\A | \z//gr =~ tr/{}//dr } split /\n\n/, $text)
	{
		if (/\A\((\d{4})-(\d\d)-(\d\d)\)\z/)
		{
			$modified = eval { format_time(timegm_modern(0, 0, 12, $3, $2 - 1, $1)) };
			next;
		}
		if (s/\A(\d+\. )?<(([a-z][\w -]*)[\w, -]*)> ?//i)
		{
			$subject //= $3;
			$html .= "<h2>$1$2</h2>" if $1;
		}
		$html .= '<p>' . escape_html($_);
	}
	return print_row($name, 'html', $subject // 'other', $modified, $html);
}

local $/;
if (@ARGV)
{
	chdir $ARGV[0] or die "cannot open folder $ARGV[0]: $!\n";
	find(\&print_file, '.');
}
else
{
	print_entry($_) for split /\n\n(?=\S)/, decode('UTF-8', <>);
}
