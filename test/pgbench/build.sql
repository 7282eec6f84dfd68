-- A second index, built and rebuilt under the writers. Readers may use it while it is there.
SELECT name AS subject, method, operand, class, pg_try_advisory_lock(7) AS alone FROM subjects ORDER BY random() LIMIT 1 \gset
\if :alone
CREATE INDEX CONCURRENTLY extra ON :subject USING :method ((:operand) :class) WITH (pending_limit = 8);
SELECT sieve_check('extra', true);
REINDEX INDEX CONCURRENTLY extra;
SELECT sieve_check('extra', true);
DROP INDEX CONCURRENTLY extra;
SELECT pg_advisory_unlock(7);
\endif
