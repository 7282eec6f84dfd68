# Counts, facets and totals from the index keep to their snapshot while rows are deleted, merged and
# vacuumed, and a locking scan tests an updated row again.

setup
{
	CREATE TABLE notes (id int, kind int, views int, body text) WITH (autovacuum_enabled = off);
	INSERT INTO notes SELECT i, i % 3, i, 'note' FROM generate_series(1, 3000) i;
	CREATE INDEX notes_body ON notes USING sieve (body, kind, views);
}
setup { VACUUM ANALYZE notes; }
teardown { DROP TABLE notes; }

session reader
setup { SET enable_seqscan = off; }
step begin { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step plan { EXPLAIN (COSTS OFF) SELECT kind, count(*) FROM notes WHERE body @@@ 'note' GROUP BY kind; }
step facets { SELECT kind, count(*) FROM notes WHERE body @@@ 'note' GROUP BY kind ORDER BY kind; }
step total
{
	SELECT id, count(*) OVER () FROM notes WHERE body @@@ 'note'
	ORDER BY sieve_rank(body, 'note') * views DESC LIMIT 1;
}
step lock
{
	SELECT id, kind FROM notes WHERE body @@@ 'note' AND kind < 2
	ORDER BY sieve_rank(body, 'note') * views DESC LIMIT 2 FOR UPDATE;
}
step commit { COMMIT; }

session writer
step delete { DELETE FROM notes WHERE id > 30; }
step merge { INSERT INTO notes VALUES (0, 0, 0, 'note'); SELECT sieve_compact('notes_body'); }
step vacuum { VACUUM (TRUNCATE false) notes; }
step update
{
	BEGIN;
	UPDATE notes SET body = 'other' WHERE id = 3000;
	UPDATE notes SET kind = 2 WHERE id = 2998;
	UPDATE notes SET kind = 1 WHERE id = 2997;
}
step finish { COMMIT; }

permutation plan begin facets delete merge vacuum facets total commit facets total vacuum facets total
permutation update lock finish
