# Each way of installing, into a private copy of the server, runs the README's first example.
# Runs in the checkout, with the server's programs on the PATH.
use strict;
use warnings;

use File::Temp 'tempdir';
use JSON::PP;
use SieveManual;
use Test::More;

plan skip_all => 'this is not a git checkout' if !-e '.git';

my $work = tempdir('sieve.XXXXXX', DIR => '/tmp', CLEANUP => 1);
my %folders = map { $_ => `pg_config --$_` =~ s/\n//r } qw(bindir pkglibdir sharedir);
my $quickly = 'COPT=-O0 -j' . `nproc` =~ s/\n//r;
my ($version) = page_text('sieve.control') =~ /default_version = '(.*)'/;
chmod 0755, $work;

sub shell
{
	my ($command) = @_;
	my $output = `($command) 2>&1`;

	die "$command: $output" if $? != 0;
	return $output;
}

sub install_and_search
{
	my ($name, $install, $last_statement) = @_;
	my $root = "$work/$name";
	my $example = first_example();

	shell("mkdir $root; cp -rL --parents @{[ values %folders ]} $root; find $root -name 'sieve[._-]*' -delete");
	shell($install->($root));
	local $ENV{PATH} = "$root$folders{bindir}:$ENV{PATH}";
	local $ENV{EXAMPLE} = $example->{sql};
	local $ENV{LAST} = $last_statement // "SELECT sieve_markdown('# a'), sieve_html('b') \\g /dev/null";
	my $output = shell(
		q{bash -ec '. scripts/lib/setup.sh; . scripts/lib/cluster.sh; make_scratch; start_cluster C fsync=off
		psql -XAtc "SELECT setting FROM pg_config WHERE name = \$\$PKGLIBDIR\$\$"
		cd / && psql -Xq -P footer=off -v ON_ERROR_STOP=1 <<<"$EXAMPLE $LAST"
		psql -Xqc "CREATE EXTENSION pg_trgm; CREATE EXTENSION sieve_trgm"
		psql -XAtc "SELECT extversion FROM pg_extension WHERE extname ^@ \$\$sieve\$\$"'});
	return is($output =~ s/ +$//mgr, "$root$folders{pkglibdir}\n$example->{output}\n$version\n$version\n",
		"the example works from the $name, whose two extensions have version $version");
}

my $deb = (split /\n/, shell("scripts/package deb $work"))[-1];
like(shell("dpkg-deb -f $deb Depends"), qr/^postgresql-\d+, .*libdivsufsort.*libstemmer.*libutf8proc.*libyaml/, 'the package has dependencies');
install_and_search(package => sub { "dpkg-deb -x $deb $_[0]" });

my $zip = (split /\n/, shell("scripts/package source $work"))[-1];
my $source = $zip =~ s/\.zip$//r;
shell("unzip -q $zip -d $work");
install_and_search(archive => sub { "make -s $quickly -C $source install DESTDIR=$_[0]" });

my $meta = decode_json(page_text("$source/META.json"));
my $provided = $meta->{provides}{sieve};
is_deeply([ grep { !$meta->{$_} } qw(name abstract version maintainer license provides meta-spec) ],
	[], 'META.json has the keys that PGXN requires');
like($_, qr/^\Q$version\E\.\d+$/, "a semantic version that is the extension's") for $meta->{version}, $provided->{version};
ok(-f "$source/$_", "and names $_") for @$provided{qw(file docfile)};

shell("git clone -q file://\$PWD $work/checkout");
mkdir "$work/broken";
for (qw(utf8proc.h:libutf8proc-dev xxhash.h:libxxhash-dev divsufsort.h:libdivsufsort-dev
	yaml.h:libyaml-dev libstemmer.h:libstemmer-dev))
{
	my ($header, $package) = split /:/;

	shell("rm -f $work/broken/*; echo '#error absent' >$work/broken/$header");
	like(`CPATH=$work/broken make -s -C $work/checkout 2>&1; echo status \$?`, qr/#error absent.*\Q$package\E.*status 2/s,
		"without $header the build stops, with the compiler's words and the package's name");
}
for (qw(utf8proc:libutf8proc-dev divsufsort:libdivsufsort-dev yaml:libyaml-dev stemmer:libstemmer-dev))
{
	my ($library, $package) = split /:/;

	shell("rm -f $work/broken/*; echo 'INPUT(-labsent)' >$work/broken/lib$library.so");
	like(`make -s -C $work/checkout CC='gcc -L$work/broken' 2>&1; echo status \$?`, qr/\Q$package\E.*status 2/s,
		"and without lib$library");
}
like(`make -s -C $work/checkout PG_CONFIG=$work/absent 2>&1`, qr/postgresql-server-dev/, 'as it does without pg_config');
install_and_search(clone => sub { "make -s $quickly -C $work/checkout install DESTDIR=$_[0]" });

# A .pc file is the only way to this copy of utf8proc's header, and LibYAML's is gone.
shell("rm $work/broken/* $work/checkout/sieve.so $work/checkout/src/text/fold.o; mkdir $work/elsewhere");
shell("echo '#error absent' | tee $work/broken/yaml.h >$work/broken/utf8proc.h");
shell("cp \$(pkg-config --variable=includedir libutf8proc)/utf8proc.h $work/elsewhere");
shell("printf 'Name: u\\nDescription: u\\nVersion: 2\\nCflags: -I$work/elsewhere\\nLibs: -lutf8proc\\n' >$work/elsewhere/libutf8proc.pc");
install_and_search(
	'plain-build' => sub { "CPATH=$work/broken PKG_CONFIG_PATH=$work/elsewhere make -s -C $work/checkout install WITH_MARKUP=no DESTDIR=$_[0]" },
	join '', map {
		"DO 'DECLARE hint text; BEGIN PERFORM sieve_$_(''a''); RAISE ''parsed''; EXCEPTION WHEN feature_not_supported THEN
			GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT; ASSERT hint ~ ''WITH_MARKUP=yes''; END';"
	} qw(html markdown));
unlike(shell("ldd $work/checkout/sieve.so"), qr/yaml/, 'which does not link LibYAML');

done_testing();
