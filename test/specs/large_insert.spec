# A large value is stopped with its pages written. Other inserts, which need new pages, go ahead.

setup
{
	CREATE TABLE notes (body text) WITH (autovacuum_enabled = off);
	CREATE INDEX notes_body ON notes USING csi (body) WITH (pending_limit = 65536);
}
teardown { DROP TABLE notes; }

session gate
setup { SET enable_seqscan = off; }
step close { SELECT FROM pg_advisory_lock(1); }
step written { SELECT pg_relation_size('notes_body') > 3000000 AS written; }
step small { INSERT INTO notes SELECT repeat('small ', 200) FROM generate_series(1, 100); }
step open { SELECT FROM pg_advisory_unlock(1); }
step read { SELECT count(*), sieve_check('notes_body', true) FROM notes WHERE body LIKE '%l%'; }

session writer
setup { SET sieve.debug_publish_lock = 1; }
step large { INSERT INTO notes VALUES (repeat('large ', 500000)); }
step done { }

permutation close large written small read open done read
