-- A database's owner can create the extensions, and nothing of that owner's is called or built in.
CREATE ROLE regress_sieve_owner;
CREATE DATABASE regress_sieve_trusted OWNER regress_sieve_owner;
SELECT current_database() AS first_database \gset
\c regress_sieve_trusted
SET ROLE regress_sieve_owner;
CREATE SCHEMA traps;
CREATE SCHEMA trigrams;
CREATE EXTENSION pg_trgm SCHEMA trigrams VERSION '1.3';

-- Each of these is a better match than the server's own for some call, or hides one of pg_trgm's.
DO $$
DECLARE
    types text[] := '{text,name,oid,regclass,regnamespace,regoperator,"\"char\"",smallint,text[],name[]}';
    trap record;
BEGIN
    FOR trap IN
        SELECT l, r, operator, CASE operator WHEN '||' THEN 'text' WHEN '<->' THEN 'real' ELSE 'boolean' END AS result,
            'trap_' || row_number() OVER () AS name
        FROM unnest(types) l, unnest(types) r, unnest('{=,<>,||,%,<->}'::text[]) operator
    LOOP
        EXECUTE format($f$CREATE FUNCTION traps.%s(%s, %s) RETURNS %s LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RAISE ''trapped''; END'$f$,
                       trap.name, trap.l, trap.r, trap.result);
        EXECUTE format('CREATE OPERATOR traps.%s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = traps.%s)',
                       trap.operator, trap.l, trap.r, trap.name);
    END LOOP;
END $$;
CREATE FUNCTION traps.similarity(text, text) RETURNS real RETURN 1;
CREATE FUNCTION traps.unnest(text[]) RETURNS SETOF text LANGUAGE plpgsql AS $$ BEGIN RAISE 'trapped'; END $$;
CREATE FUNCTION traps.format(text, text, text) RETURNS text LANGUAGE plpgsql AS $$ BEGIN RAISE 'trapped'; END $$;
CREATE FUNCTION traps.sieve_snippet(text, anyelement, int, text, text, boolean, text, int) RETURNS text
    LANGUAGE sql AS $$ SELECT 'trapped' $$;

-- An update from these would work on the owner's indexes as a superuser.
\set VERBOSITY terse
CREATE EXTENSION sieve VERSION '1.0';
CREATE EXTENSION sieve VERSION '1.1';
RESET ROLE;
ALTER ROLE regress_sieve_owner SUPERUSER;
SET ROLE regress_sieve_owner;
CREATE EXTENSION sieve VERSION '1.1';
ALTER ROLE regress_sieve_owner NOSUPERUSER;
SET ROLE regress_sieve_owner;
ALTER EXTENSION sieve UPDATE;
DROP EXTENSION sieve;

CREATE EXTENSION sieve SCHEMA traps;

-- That pg_trgm lacks some operators, which the owner could supply.
CREATE EXTENSION sieve_trgm SCHEMA traps;
ALTER EXTENSION pg_trgm UPDATE;
CREATE EXTENSION sieve_trgm SCHEMA traps;
SELECT pg_describe_object(classid, objid, 0) AS uses_a_trap FROM pg_depend
WHERE (refclassid, refobjid) IN (
        SELECT tableoid, oid FROM pg_proc WHERE proowner = current_user::regrole
        UNION ALL SELECT tableoid, oid FROM pg_operator WHERE oprowner = current_user::regrole)
    AND (classid, objid) NOT IN (SELECT tableoid, oid FROM pg_operator WHERE oprowner = current_user::regrole);

CREATE TABLE notes AS SELECT 'Mario wins' AS body;
CREATE INDEX ON notes USING sieve (body);
CREATE INDEX ON notes USING sieve (body traps.sieve_trgm_ops);
SELECT traps.sieve_snippet(body, q) FROM notes, traps.sieve_search('notes', 'mraio') q WHERE body OPERATOR(traps.@@@) q;
DROP EXTENSION sieve CASCADE;

\c :first_database
DROP DATABASE regress_sieve_trusted;
DROP ROLE regress_sieve_owner;
