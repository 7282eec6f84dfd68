# A build indexes only the newest version of a HOT chain, so a function that is called with an
# older snapshot has to read the table instead.

setup
{
	CREATE TABLE notes (body text);
	INSERT INTO notes VALUES ('old');
}
teardown { DROP TABLE notes; }

session reader
step snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1; }
step count { SELECT sieve_count('notes_body', 'old') AS old, sieve_count('notes_body', 'new') AS new; }
step commit { COMMIT; }

session writer
step update { UPDATE notes SET body = 'new'; }
step build { CREATE INDEX notes_body ON notes USING csi (body); }

permutation snapshot update build count commit count
