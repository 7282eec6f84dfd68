# Cursors on all four kinds of index give their own snapshot's rows, though every row is deleted
# and the indexes are rewritten several times, over whatever pages are free, between two fetches.

setup
{
	CREATE TABLE notes (id int, a text, b text, c text, d text) WITH (autovacuum_enabled = off);
	INSERT INTO notes SELECT i, t, t, t, t FROM generate_series(1, 3000) i, concat('note ', md5(i::text)) t;
	CREATE INDEX by_csi ON notes USING csi (a);
	CREATE INDEX by_sieve ON notes USING sieve (b);
	CREATE INDEX by_fuse ON notes USING fuse (c);
	CREATE INDEX by_tree ON notes USING suffix_tree (d);
	CREATE FUNCTION rest(rows refcursor) RETURNS bigint LANGUAGE plpgsql AS $$
	DECLARE
		ids int[];
		id int;
	BEGIN
		LOOP
			FETCH rows INTO id;
			EXIT WHEN NOT found;
			ids := ids || id;
		END LOOP;
		RETURN (SELECT sum(i) FROM unnest(ids) i) - 3000 * 3001 / 2;
	END $$;
}
teardown { DROP TABLE notes; DROP FUNCTION rest; }

session reader
setup { SET enable_seqscan = off; SET enable_bitmapscan = off; }
step open
{
	BEGIN;
	DECLARE a CURSOR FOR SELECT id FROM notes WHERE a LIKE 'note%';
	DECLARE b CURSOR FOR SELECT id FROM notes ORDER BY b <=> ('note OR ' || md5('1'));
	DECLARE c CURSOR FOR SELECT id FROM notes WHERE c @@@ 'note';
	DECLARE d CURSOR FOR SELECT id FROM notes WHERE d LIKE 'note%';
	MOVE a; MOVE b; MOVE c; MOVE d;
}

# What is missing from each sum is the row that was moved over, which is row 1.
step finish { SELECT rest('a') AS a, rest('b') AS b, rest('c') AS c, rest('d') AS d; COMMIT; }

session writer
step rewrite
{
	DELETE FROM notes;
	INSERT INTO notes VALUES (0, 'note', 'note', 'note', 'note');
	SELECT count(*) FROM unnest(ARRAY['by_csi', 'by_sieve', 'by_fuse', 'by_tree']) i, sieve_compact(i);
}
step vacuum { VACUUM notes; }

permutation open rewrite vacuum rewrite rewrite finish
