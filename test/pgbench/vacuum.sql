-- The lock keeps this from meeting a concurrent build, with which the server's own VACUUM can deadlock.
SELECT name AS subject, pg_try_advisory_lock(7) AS alone FROM subjects ORDER BY random() LIMIT 1 \gset
\if :alone
VACUUM (INDEX_CLEANUP on) :subject;
SELECT pg_advisory_unlock(7);
\endif
