# A merge is stopped after it has copied rows that VACUUM then wants to remove. Readers and writers
# carry on, VACUUM waits for it, and the rows that later take those TIDs have one entry each.

setup
{
	CREATE TABLE notes (body text) WITH (autovacuum_enabled = off);
	INSERT INTO notes SELECT 'old ' || i FROM generate_series(1, 100) i;
	INSERT INTO notes VALUES (repeat('too heavy to be merged unasked ', 1200));
	CREATE INDEX by_csi ON notes USING csi (body);
	CREATE INDEX by_sieve ON notes USING sieve (body);
	CREATE INDEX by_fuse ON notes USING fuse (body);
	CREATE INDEX by_tree ON notes USING suffix_tree (body);
	INSERT INTO notes VALUES ('second segment');
}
setup { VACUUM notes; }
setup { DELETE FROM notes WHERE body ~ 'old .*0'; }
teardown { DROP TABLE notes; }

session gate
setup { SET enable_seqscan = off; }
step close { SELECT FROM pg_advisory_lock(1); }
step write { INSERT INTO notes VALUES ('meanwhile'); }
step read { SELECT count(*) FROM notes WHERE body @@@ 'old'; }
step open { SELECT FROM pg_advisory_unlock(1); }
step reuse
{
	INSERT INTO notes SELECT 'new' FROM generate_series(1, 10);
	SELECT body FROM notes WHERE ctid = '(0,10)';
}
step check
{
	SELECT count(*) FROM unnest(ARRAY['by_csi', 'by_sieve', 'by_fuse', 'by_tree']) i, sieve_check(i, true);
}

session merger
setup { SET sieve.debug_publish_lock = 1; }
step csi { SELECT FROM sieve_compact('by_csi'); }
step sieve { SELECT FROM sieve_compact('by_sieve'); }
step fuse { SELECT FROM sieve_compact('by_fuse'); }
step tree { SELECT FROM sieve_compact('by_tree'); }

session vacuumer
step vacuum { VACUUM (INDEX_CLEANUP on) notes; }
step done { }

permutation close csi write read vacuum(csi) open done reuse read check
permutation close sieve write read vacuum(sieve) open done reuse read check
permutation close fuse write read vacuum(fuse) open done reuse read check
permutation close tree write read vacuum(tree) open done reuse read check
