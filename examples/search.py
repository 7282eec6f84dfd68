"""Searches the README's table for each argument, with psycopg 3. libpq's variables connect it."""

import sys

import psycopg

SEARCH = """
    SELECT id FROM posts WHERE body @@@ %(text)s
    ORDER BY sieve_rank(body, %(text)s) DESC LIMIT 10
"""

with psycopg.connect() as connection:
    for text in sys.argv[1:]:
        rows = connection.execute(SEARCH, {"text": text})
        print(",".join(str(post) for post, in rows))
