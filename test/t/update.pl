# What release 1.0 stored comes through installing this tree and ALTER EXTENSION sieve UPDATE.
# RELEASE_1_0 names a folder with that release, as "make install DESTDIR=..." leaves it.
use strict;
use warnings;

use File::Basename 'dirname';
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use SieveTest;
use Test::More;

plan skip_all => 'release 1.0 is not at hand' if !$ENV{RELEASE_1_0};

# A private copy of the server, since the other tests use the installed extension.
my %folders = map { $_ => `pg_config --$_` =~ s/\n//r } qw(bindir pkglibdir sharedir);
my $root = PostgreSQL::Test::Utils::tempdir();
system_or_bail(qw(cp -rL --parents), values %folders, $root);
system_or_bail('find', $root, qw(-name sieve[.-]* -delete));
system_or_bail('cp', '-r', "$ENV{RELEASE_1_0}/.", $root);
is(slurp_file("$root$folders{sharedir}/extension/sieve--1.0.sql"), slurp_file('sql/install/sieve--1.0.sql'),
	'the released script has not changed');

my $node = PostgreSQL::Test::Cluster->new('update', install_path => $root . dirname($folders{bindir}));
$node->init(extra => [qw(--data-checksums -E UTF8 --no-locale)]);
$node->append_conf('postgresql.conf', "jit = off\nautovacuum = off\nlog_statement = none");
$node->start;

sub sql { return $node->safe_psql('postgres', shift) }

load_differential($node, 'postgres');
sql(q{
	SELECT setseed(0.1), create_subjects(400), churn(100);
	VACUUM (INDEX_CLEANUP on);
	SELECT for_each_subject('SELECT sieve_compact(''%2$I''); DELETE FROM %1$I WHERE id %% 19 = 0');
	VACUUM (INDEX_CLEANUP on);
	SELECT churn(10), add_rows(2);
	CREATE TABLE stored (doc sieve_doc, query sieve_query);
	INSERT INTO stored VALUES (sieve_markdown(E'# Mario\nKart Straße'), sieve_fuzzy('mraio')),
		(sieve_doc('Luigi', NULL, '東京 tower') || sieve_part('heading', 'Top', 'top'), '@title:luigi "東京 tow*" -x'),
		(sieve_doc('Cœur', NULL, 'أحمد ٢٠٢٤'), 'cœur "أحمد ٢٠٢٤"');
	CREATE INDEX stored_doc ON stored USING sieve (doc);
	CREATE VIEW hits AS SELECT doc, query, doc @@@ query AS matches, (sieve_hit(doc, query)).section_id,
		sieve_snippet(doc, 'kart OR tower'), doc || sieve_part('content', 'more') AS longer FROM stored;
	CREATE TABLE parted (id int, body text) PARTITION BY HASH (id);
	CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 1, REMAINDER 0);
	CREATE INDEX parted_body ON parted USING csi (body);
	INSERT INTO parted VALUES (1, 'mario')});
is( sql(q{SELECT extversion, bool_and((info->'dead_rows')::int > 0 AND (info->'pending_rows')::int > 0)
		FROM pg_extension, subjects, sieve_index_info((name || '_index')::regclass) info
		WHERE extname = 'sieve' GROUP BY 1}),
	'1.0|t', 'release 1.0 leaves dead and pending rows in every index');
my $results = q{SELECT doc, matches, section_id, sieve_snippet, longer FROM hits; SELECT sieve_count('parted_body', 'ari'), sieve_cascade('stored_doc', 'kar tower'),
	(SELECT min(word) FROM sieve_suggest('stored_doc', 'lu'))};
my $expected = sql($results);

my $old_session = $node->background_psql('postgres');
$old_session->query_safe("LOAD 'sieve'");
system_or_bail('cp', '--remove-destination', "$folders{pkglibdir}/sieve.so", "$root$folders{pkglibdir}");
system_or_bail('cp', glob("$folders{sharedir}/extension/sieve[.-]*"), "$root$folders{sharedir}/extension");

is(sql($results), $expected, 'with the new library, stored values, a view and the functions answer as before');
indexes_agree($node, 'postgres', 20, 'and so do the indexes');
sql('SELECT setseed(0.2), churn(150); VACUUM (INDEX_CLEANUP on); SELECT churn(10)');
indexes_agree($node, 'postgres', 20, 'writes and VACUUM go on');
is($old_session->query_safe('SELECT setseed(0.3), churn(150); SELECT compare_subjects(10)'), "|\nt",
	'also in a session that still has the old library');
$old_session->quit;

is(sql('SELECT query FROM stored'), qq{*mraio*~1\n\@title:luigi "東京 tow*" -x\ncoeur "احمد 2024"}, 'stored queries are folded anew');

# Whoever may create objects beside the extension must not get them run by the update.
sql(q{
	CREATE FUNCTION planted(jsonb, jsonb) RETURNS jsonb LANGUAGE plpgsql AS 'BEGIN RAISE ''planted''; END';
	CREATE OPERATOR -> (LEFTARG = jsonb, RIGHTARG = jsonb, FUNCTION = planted);
	ALTER EXTENSION sieve UPDATE;
	DROP FUNCTION planted CASCADE});
is(sql($results), $expected, 'after the update the answers are the same');
is( sql(q{SELECT count(*) FILTER (WHERE NOT (sieve_index_info(c.oid)->'needs_reindex')::boolean), count(*)
		FROM pg_class c JOIN pg_am a ON a.oid = relam WHERE amname IN ('csi', 'sieve', 'fuse', 'suffix_tree')}),
	'10|10', 'no index waits for a REINDEX');
sql('SELECT setseed(0.4), add_rows(1500); ANALYZE');
like(sql("EXPLAIN SELECT id FROM $_"), qr/_index/, "the planner uses the index for $_")
  for "csi WHERE body LIKE '%qzqzq%'", "words WHERE body @@@ 'qzqzq'", "fuse_json WHERE doc @@@ 'qzqzq'",
  "tree WHERE body LIKE '%qzqzq%'";
indexes_agree($node, 'postgres', 20, 'and the indexes are right');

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
sql('CREATE DATABASE fresh');
is(sql($catalog), $node->safe_psql('fresh', "CREATE EXTENSION sieve; $catalog"), 'the catalog is that of a fresh install');

done_testing();
