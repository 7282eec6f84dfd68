-- No client waits for another's rows, so that any deadlock would be an index's doing.
\set victim random(1, 13)
\set aborts random(1, 4)
BEGIN;
SELECT add_rows(8);
SELECT for_each_subject(format('UPDATE %%1$I SET body = random_text(id), doc = random_json(1) WHERE ctid = ANY (ARRAY(SELECT ctid FROM %%1$I WHERE id %%%% 13 = %s LIMIT 3 FOR UPDATE SKIP LOCKED))', :victim));
SELECT for_each_subject('DELETE FROM %1$I WHERE ctid = ANY (ARRAY(SELECT ctid FROM %1$I WHERE id < (SELECT max(id) - 500 FROM %1$I) FOR UPDATE SKIP LOCKED))') WHERE :victim = 1;
\if :aborts = 1
ROLLBACK;
\else
COMMIT;
\endif
