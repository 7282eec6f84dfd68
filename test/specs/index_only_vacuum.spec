# An index-only scan does not return rows that VACUUM removed after the scan began, even though
# their pages are then all-visible and the scan's own segment never learns of it.

setup
{
	CREATE TABLE notes (id int, body text) WITH (autovacuum_enabled = off);
	INSERT INTO notes SELECT i, 'note ' || i FROM generate_series(1, 1000) i;
	CREATE INDEX notes_body ON notes USING csi (body);
}
setup { DELETE FROM notes WHERE id BETWEEN 2 AND 999; }
teardown { DROP TABLE notes; }

session reader
setup { SET enable_seqscan = off; SET enable_bitmapscan = off; }
step plan { EXPLAIN (COSTS OFF) SELECT body FROM notes WHERE body ^@ 'note'; }
step open { BEGIN; DECLARE c CURSOR FOR SELECT body FROM notes WHERE body ^@ 'note'; FETCH c; }
step rest { FETCH ALL c; COMMIT; }

session writer
step merge { INSERT INTO notes VALUES (0, 'other'); SELECT sieve_compact('notes_body'); }
step vacuum { VACUUM (TRUNCATE false) notes; }

permutation plan open merge vacuum rest
