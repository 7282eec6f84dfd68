-- In one snapshot: sieve_check against the table, and index scans against sequential scans.
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT compare_subjects(3);
COMMIT;
