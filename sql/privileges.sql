-- Nothing that reads an index gets past privileges or row-level security.
CREATE ROLE regress_sieve_owner;
CREATE ROLE regress_sieve_user;
CREATE SCHEMA guarded AUTHORIZATION regress_sieve_owner;
GRANT USAGE ON SCHEMA guarded TO regress_sieve_user;
SET search_path = guarded, public;
SET ROLE regress_sieve_owner;

CREATE TABLE secrets (id int, body text);
INSERT INTO secrets VALUES (1, 'public'), (2, 'secret');
CREATE INDEX words ON secrets USING sieve (body);
CREATE INDEX tree ON secrets USING suffix_tree (body);
CREATE FUNCTION outcomes() RETURNS TABLE (outcome text, calls bigint) LANGUAGE plpgsql AS $$
DECLARE
    call text;
    states text[];
BEGIN
    FOREACH call IN ARRAY '{"contains(''tree'', ''s'')", "count(''tree'', ''s'')", "find(''tree'', ''s'')",
        "longest_repeat(''tree'')", "longest_common(''tree'', ''s'')", "anchors(''tree'', ''s'', 1)",
        "tree_hash(''tree'')", "cascade(''words'', ''s'')", "suggest(''words'', ''s'')",
        "index_info(''words'')", "check(''words'', true)"}'::text[]
    LOOP
        BEGIN
            EXECUTE 'SELECT sieve_' || call;
            states := states || 'answered'::text;
        EXCEPTION WHEN insufficient_privilege THEN
            states := states || 'refused'::text;
        END;
    END LOOP;
    RETURN QUERY SELECT state, count(*) FROM unnest(states) state GROUP BY state;
END $$;

GRANT SELECT (id) ON secrets TO regress_sieve_user;
SET ROLE regress_sieve_user;
SELECT * FROM outcomes();

SET ROLE regress_sieve_owner;
GRANT SELECT (body) ON secrets TO regress_sieve_user;
SET ROLE regress_sieve_user;
SELECT * FROM outcomes();

-- Under a policy the functions refuse, whatever row_security says, and queries see only its rows.
SET ROLE regress_sieve_owner;
ALTER TABLE secrets ENABLE ROW LEVEL SECURITY;
CREATE POLICY only_first ON secrets USING (id = 1);
SELECT * FROM outcomes();
SET ROLE regress_sieve_user;
SET enable_seqscan = off;
SELECT body FROM secrets WHERE body = 'secret' OR body @@@ '*c*' ORDER BY body <=> 'secret';
SET row_security = off;
SELECT * FROM outcomes();
SET ROLE regress_sieve_owner;
ALTER TABLE secrets FORCE ROW LEVEL SECURITY;
SELECT * FROM outcomes();
RESET row_security;

-- An index's expression runs as the table's owner, even when a superuser checks it.
CREATE FUNCTION tell(text) RETURNS text IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    RAISE NOTICE 'run by %', current_user;
    RETURN $1;
END $$;
CREATE INDEX telling ON secrets USING fuse (tell(body)) WHERE id = 1;
RESET ROLE;
SELECT sieve_compact('telling'), sieve_check('telling', true);

SET client_min_messages = warning;
DROP SCHEMA guarded CASCADE;
DROP ROLE regress_sieve_owner, regress_sieve_user;
