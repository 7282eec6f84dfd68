# The searches, filter indexes and views that release 1.1 stored come through the update, and through a dump after it.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SieveRelease;
use SieveTest;
use Test::More;

my $node = start_release('1.1');

sub sql { return $node->safe_psql('postgres', shift) }

load_differential($node, 'postgres');
sql(q{
	SELECT setseed(0.1), create_subjects(300), churn(60);
	CREATE TABLE tickets (id int, tenant int, state text, body text);
	INSERT INTO tickets SELECT i, i % 3, (ARRAY['open', 'done'])[i % 2 + 1],
		(ARRAY['The printers are jammed', 'Reset the Wi-Fi router', 'Los precios del café', '東京の天気 spin_lock AB-1234',
			'A note book for the television'])[i % 5 + 1] || repeat(' filler', i % 7)
	FROM generate_series(1, 600) i;
	CREATE INDEX tickets_words ON tickets USING sieve (body, tenant, state);
	CREATE INDEX tickets_text ON tickets USING csi (body, tenant);
	CREATE INDEX tickets_parsed ON tickets (sieve_markdown(body));
	INSERT INTO tickets VALUES (601, 1, 'open', 'A pending printer');
	CREATE TABLE saved AS SELECT id, query, query::text AS printed FROM (VALUES
		(1, sieve_search('tickets_words', 'the jamemd', 'english')),
		(2, sieve_search('tickets_words', 'wifi rou', 'english', 'all', prefix => true)),
		(3, sieve_search('tickets_words', 'precios cafe', 'spanish')),
		(4, sieve_search('tickets_words', '東京 spinlock ab1234 -printer')),
		(5, sieve_search(NULL, 'tv "note book"', synonyms => '{"tv": ["television"]}')),
		(6, sieve_search('tickets_words', 'café spinlock', 'spanish', prefix => true)),
		(7, 'print* OR "wi fi"')) made (id, query);
	CREATE TABLE saved_typo AS SELECT sieve_search('tickets_words', 'pritner', 'english') AS query;
	CREATE VIEW jams AS SELECT count(*), min(sieve_snippet(body, 'jammed', max_words => 5)) FROM tickets
		WHERE tenant = 1 AND body @@@ sieve_search('tickets_words', 'jam', language => 'english');
	CREATE DOMAIN label AS varchar(40);
	CREATE VIEW snippets AS SELECT sieve_snippet(body::varchar, 'router') AS plain,
		sieve_snippet(ARRAY[state, body]::varchar[], 'router', 2) AS list, sieve_snippet(sieve_markdown(body), 'router') AS doc
	FROM tickets WHERE id = 1;
	CREATE VIEW completions AS SELECT word FROM sieve_suggest('tickets_words', 'prin');
	CREATE FUNCTION times(word text) RETURNS bigint RETURN sieve_count('tickets_text', word);
	CREATE POLICY some_words ON saved USING (query <> sieve_cascade('tickets_words', 'router'));
	CREATE ROLE searcher;
	CREATE ROLE stranger;
	REVOKE EXECUTE ON FUNCTION sieve_suggest(regclass, text, integer) FROM PUBLIC;
	REVOKE EXECUTE ON FUNCTION sieve_snippet(text, sieve_query, integer, text, text, boolean, text) FROM PUBLIC;
	GRANT EXECUTE ON FUNCTION sieve_snippet(text, sieve_query, integer, text, text, boolean, text) TO searcher;
	GRANT EXECUTE ON FUNCTION sieve_suggest(regclass, text, integer) TO searcher});

my $answers = q{
	SELECT s.id, count(*), sum(t.id), count(*) FILTER (WHERE body @@@ printed::sieve_query)
	FROM saved s JOIN tickets t ON body @@@ query AND tenant = 1 GROUP BY 1 ORDER BY 1;
	SELECT state, count(*) FROM tickets WHERE tenant = 2 AND body @@@ sieve_search('tickets_words', 'router') GROUP BY 1 ORDER BY 1;
	SELECT count(*) FROM tickets WHERE body @@@ sieve_search('tickets_words', 'printer'::varchar, 'english', 'all', false, true, NULL, NULL);
	SELECT sieve_check('tickets_words'), sieve_check('tickets_text', 'true'), sieve_check('tickets_text'::regclass);
	SELECT * FROM snippets;
	SELECT bool_and(query = printed::sieve_query) FROM saved;
	SELECT sieve_snippet('a b', 'b'), sieve_snippet('a b'::varchar, 'b'::text), sieve_snippet('a b'::char(5), 'b', 1),
		sieve_snippet('a b'::name, 'b'), sieve_snippet('a b'::label, 'b'), sieve_snippet('{a, b}'::text[], 'b'),
		sieve_snippet('{a, b}'::varchar[], 'b', start_mark => '*'), sieve_snippet('{a, b}'::name[], 'b');
	PREPARE snippet AS SELECT sieve_snippet($1, $2, $3);
	EXECUTE snippet('a b', 'b', 1);
	SELECT *, times('rint') FROM jams, completions ORDER BY word};
my $expected = sql($answers);
like($expected, qr/^(\d\|([1-9]\d*)\|\d+\|\2\n){7}/, 'release 1.1 finds rows for each saved search');

install_this_tree();
is(sql($answers), $expected, 'with the new library they find the same');
indexes_agree($node, 'postgres', 10, 'and the indexes are right');
is(sql(q{SELECT text 'printer' @@@ query, text 'printers' @@@ query FROM saved_typo}),
	't|t', 'a corrected word now brings its forms');

my $file = "SELECT pg_relation_filenode('tickets_parsed')";
my $before = sql($file);
my (undef, undef, $warnings) = $node->psql('postgres', 'ALTER EXTENSION sieve UPDATE', on_error_die => 1);
is_deeply(
	[ $warnings =~ /WARNING: +(.*)/g ],
	[   'function public.times(text) names index public.tickets_text',
		'policy some_words on table public.saved names index public.tickets_words',
		'view public.completions names index public.tickets_words',
		'view public.jams names index public.tickets_words'
	],
	'the update warns of each stored expression that names an index');
isnt(sql($file), $before, 'and rebuilds an index on parsed text');
is(sql($answers), $expected, 'after the update the answers are the same');
indexes_agree($node, 'postgres', 10, 'and the indexes are right');
my $privileges = q{SELECT bool_and(has_function_privilege('searcher', oid, 'EXECUTE')), bool_or(has_function_privilege('stranger', oid, 'EXECUTE'))
	FROM pg_proc WHERE proname = 'sieve_suggest' OR (proname = 'sieve_snippet' AND proargtypes[0] = 'text'::regtype)};
is(sql($privileges), 't|f', 'a new overload has the privileges of the released function');

# The function and the policy are what the warning is for: a dump creates a function before any index.
my $dump = PostgreSQL::Test::Utils::tempdir() . '/dump';
sql(q{CREATE OR REPLACE FUNCTION times(word text) RETURNS bigint RETURN sieve_count('tickets', word); CREATE DATABASE restored});
sql(q{CREATE INDEX tickets_states ON tickets USING sieve (state) WITH (language = 'french', weights = '{5,2,1}')});
$node->command_ok([ 'pg_dump', '-Fc', '-f', $dump, 'postgres' ], 'the updated database is dumped');
$node->command_ok([ 'pg_restore', '-e', '-d', 'restored', $dump ], 'and restored');
is($node->safe_psql('restored', $answers), $expected, 'with the same answers');
is($node->safe_psql('restored', $privileges), 't|f', 'and privileges');
like($node->safe_psql('restored', q{SELECT sieve_search('tickets_states', 'open')}),
	qr/language=french weights=5,2,1 /, 'and the same index options');
catalog_is_fresh($node);

done_testing();
