-- The index options language and weights, which a search takes unless its call gives others.
CREATE SCHEMA search_options;
SET search_path = search_options, public;
CREATE FUNCTION settings(query sieve_query) RETURNS text RETURN substring(query::text FROM 'search (.*) rows=');

CREATE TABLE notes (body text);
INSERT INTO notes VALUES ('The routers restarted'), ('A router');
CREATE INDEX notes_words ON notes USING sieve (body) WITH (language = 'English', weights = '5, 2.5, 1');
SELECT sieve_search('notes', 'router') = sieve_search('notes', 'router', 'english', weights => '{5, 2.5, 1}') AS same;
SELECT language, count(*) FROM unnest('{NULL, simple}'::text[]) language, notes
WHERE body @@@ sieve_search('notes', 'router', language, typos => false) GROUP BY 1 ORDER BY 1;
SELECT settings(sieve_search('notes', 'a', 'french')), settings(sieve_search('notes', 'a', weights => '{1, 1, 1}'));
SELECT sieve_search(NULL, 'routers', 'simple') = sieve_search(NULL, 'routers') AS same;

-- A change takes effect at once, also within a transaction.
BEGIN;
SELECT settings(sieve_search('notes', 'a'));
ALTER INDEX notes_words SET (language = simple, weights = ' {1,0,2} ');
SELECT settings(sieve_search('notes', 'a'));
ALTER INDEX notes_words RESET (weights);
SELECT settings(sieve_search('notes', 'a'));
COMMIT;

\set VERBOSITY terse
ALTER INDEX notes_words SET (language = 'klingon');
CREATE INDEX ON notes USING sieve (body) WITH (language = '');
CREATE INDEX ON notes USING csi (body) WITH (language = 'english');
DO $$
DECLARE
    weights text;
BEGIN
    FOREACH weights IN ARRAY ARRAY['', '3,2', '3,2,1,0', '3,2,', '{3,2,1', '3,2,1}', '3 2 1', '0,0,0', '-1,2,1',
                                   'NaN,1,1', '1e99,1,1', '3,2,1x', '{3,NULL,1}'] LOOP
        BEGIN
            EXECUTE format('ALTER INDEX notes_words SET (weights = %L)', weights);
            RAISE WARNING 'accepted %', weights;
        EXCEPTION WHEN invalid_parameter_value THEN
        END;
    END LOOP;
END $$;

-- A partitioned index's option holds until all the partitions agree on another value.
CREATE TABLE parted (id int, body text) PARTITION BY LIST (id);
CREATE INDEX ON parted USING sieve (body) WITH (language = 'english', weights = '4,2,1');
SELECT sieve_search('parted', 'a') = sieve_search(NULL, 'a', 'english', weights => '{4, 2, 1}') AS same;
CREATE TABLE one PARTITION OF parted FOR VALUES IN (1);
CREATE TABLE two PARTITION OF parted FOR VALUES IN (2);
INSERT INTO parted VALUES (1, 'un'), (2, 'deux');
ALTER INDEX one_body_idx SET (language = 'french');
SELECT settings(sieve_search('parted', 'a')) AS parted, settings(sieve_search('one', 'a')) AS one;
ALTER INDEX two_body_idx SET (language = 'french', weights = '9,2,1');
SELECT settings(sieve_search('parted', 'a'));

SET client_min_messages = warning;
DROP SCHEMA search_options CASCADE;
