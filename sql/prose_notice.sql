-- CREATE INDEX says so when a column of prose becomes a filter.
CREATE TABLE stories (id int, title text, story varchar, japanese text, description text, category text, url text, email text)
    PARTITION BY HASH (id);
CREATE TABLE stories_0 PARTITION OF stories FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE stories_1 PARTITION OF stories FOR VALUES WITH (MODULUS 2, REMAINDER 1);

-- With no rows, only a name can tell.
CREATE INDEX ON stories_0 USING sieve (title, story, category);
CREATE INDEX ON stories_0 USING sieve (title, description);
CREATE INDEX ON stories_0 USING csi (title, description);

INSERT INTO stories SELECT i, 'Story ' || i, 'On day ' || i || ' the kart left the track.', i || '日目に、カートはコースを外れて海に落ちてしまいました。',
    'in progress', 'Home and garden > Tools and outdoor living ' || i % 3,
    'https://example.org/a/long/path/to-the-story-of-the-day?number=' || i, 'first.middle.last' || i || '@mail.example.org'
FROM generate_series(1, 100) i;
CREATE INDEX ON stories USING sieve (title, description, category, url, email);
CREATE INDEX ON stories USING sieve (story, title);
\set VERBOSITY terse
CREATE INDEX stories_words ON stories USING sieve (title, id, story);
CREATE INDEX CONCURRENTLY ON stories_1 USING sieve (title, japanese);

-- Rebuilding says nothing.
REINDEX INDEX stories_words;
REINDEX TABLE CONCURRENTLY stories_1;
VACUUM FULL stories;
ALTER TABLE stories ALTER story TYPE text;
TRUNCATE stories;
DROP TABLE stories;
