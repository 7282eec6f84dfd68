# What release 1.0 stored comes through installing this tree and ALTER EXTENSION sieve UPDATE.
use strict;
use warnings;

use SieveRelease;
use SieveTest;
use Test::More;

my $node = start_release('1.0');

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
install_this_tree();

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

catalog_is_fresh($node);

done_testing();
