# An index-only scan does not return a row that joined the pending rows after the scan began, in a
# block that the scan had already found all-visible.

# The first block is left with room for a short row, but not for a long one.
setup
{
	CREATE TABLE notes (body text, padding text) WITH (autovacuum_enabled = off);
	ALTER TABLE notes ALTER padding SET STORAGE PLAIN;
	INSERT INTO notes VALUES ('note', repeat('x', 6000));
	CREATE INDEX notes_body ON notes USING csi (body);
}
setup { VACUUM notes; }
setup { INSERT INTO notes VALUES ('pending', repeat('x', 8100)); }
teardown { DROP TABLE notes; }

session reader
setup { SET enable_seqscan = off; SET enable_bitmapscan = off; }
step open { BEGIN; DECLARE c CURSOR FOR SELECT body FROM notes WHERE body ^@ 'note'; FETCH c; }
step rest { FETCH ALL c; COMMIT; }

session writer
step insert { BEGIN; INSERT INTO notes VALUES ('note aborted') RETURNING ctid; }
step abort { ROLLBACK; }
step vacuum { VACUUM (TRUNCATE false, INDEX_CLEANUP on) notes; }

permutation open insert abort vacuum rest
