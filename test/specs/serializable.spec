# Two transactions that each insert what the other found missing cannot both commit, whether they
# looked by an index scan or by a function.

setup
{
	CREATE TABLE notes (body text);
	CREATE INDEX by_sieve ON notes USING sieve (body);
	CREATE INDEX by_tree ON notes USING suffix_tree (body);
}
teardown { DROP TABLE notes; }

session one
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; SET LOCAL enable_seqscan = off; }
step scan1 { SELECT count(*) FROM notes WHERE body @@@ 'luigi'; }
step call1 { SELECT sieve_count('by_tree', 'luigi'); }
step write1 { INSERT INTO notes VALUES ('mario'); COMMIT; }

session two
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; SET LOCAL enable_seqscan = off; }
step scan2 { SELECT count(*) FROM notes WHERE body @@@ 'mario'; }
step call2 { SELECT count(*) FROM sieve_suggest('by_sieve', 'mario'); }
step write2 { INSERT INTO notes VALUES ('luigi'); }
step end2 { ROLLBACK; }

permutation scan1 scan2 write1 write2 end2
permutation call1 call2 write1 write2 end2
