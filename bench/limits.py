"""How soon long operations answer a cancel, and how much memory hostile or huge work takes."""

import time

import psycopg2.errors

import corpora
from harness import Server
from results import print_table

METHODS = ["csi", "sieve", "fuse", "suffix_tree"]
CANCEL_AFTER = [0.1, 0.5, 1.5]
LOADED_ROWS = 10_000_000

FUZZY_WORDS = " OR ".join(f"{i * 2654435761 % 2**32:08x}~2" for i in range(1, 4001))
HOSTILE = {
    "*a*a*a*a*b": "body @@@ '*a*a*a*a*b'",
    "4,000 fuzzy words": f"body @@@ '{FUZZY_WORDS}'",
    "%a%a%a%a%b%": "body LIKE '%a%a%a%a%b%'",
}


def cancel_delay(server: Server, statement: str) -> object:
    """The longest time from a timeout to the error, in milliseconds, over a few moments."""
    delays = []
    for seconds in CANCEL_AFTER:
        start = time.perf_counter()
        try:
            server.run(f"BEGIN; SET LOCAL statement_timeout = {seconds * 1000}; {statement}")
        except psycopg2.errors.QueryCanceled:
            delays.append(1000 * (time.perf_counter() - start - seconds))
        server.run("ROLLBACK")
    return max(delays) if delays else "ends sooner"


def cancels(server: Server) -> None:
    server.load("texts", "body text", [["".join(corpora.prose())], ["a" * 5_000_000]])
    server.run("CREATE TABLE small AS SELECT left(body, 2000000) AS body FROM texts")
    server.run("CREATE INDEX tree ON small USING suffix_tree (body)")
    statements = {
        **{f"build {m}": f"CREATE INDEX ON texts USING {m} (body)" for m in METHODS},
        "4,000 fuzzy words, no index": f"SELECT FROM texts WHERE {HOSTILE['4,000 fuzzy words']}",
        "sieve_markdown": "SELECT FROM texts WHERE sieve_markdown(body) IS NULL",
        "sieve_snippet": "SELECT length(sieve_snippet(body, '\"* * * * * *\"~9')) FROM texts",
        "sieve_anchors": "SELECT count(*) FROM small, sieve_anchors('tree', body, 1)",
        "sieve_longest_common": "SELECT length(sieve_longest_common('tree', body)) FROM texts",
        "sieve_tree_hash": "SELECT sieve_tree_hash('tree')",
        "sieve_check": "SELECT sieve_check('tree', true)",
    }
    print_table(
        "Cancelling work on one value of 34 MB",
        ["operation", "ms until the error"],
        ([name, cancel_delay(server, statement)] for name, statement in statements.items()),
    )
    server.run("DROP TABLE texts, small")


def hostile(server: Server) -> None:
    server.load("texts", "body text", ([row] for row in ["a" * 5_000_000, *corpora.prose()[:2000]]))
    lines: list[list[object]] = []
    for method in METHODS:
        server.run(f"CREATE INDEX hostile ON texts USING {method} (body)")
        line: list[object] = [method]
        for condition in HOSTILE.values():
            statement = f"SELECT count(*) FROM texts WHERE {condition}"
            reader = Server()
            reader.run("SET enable_seqscan = off")
            used = reader.uses("hostile", statement)
            line += reader.seconds_and_memory(statement) if used else ("", "")
        lines.append(line)
        server.run("DROP INDEX hostile")
    title = "Hostile queries on 5 MB of one letter and 2,000 rows of prose"
    print_table(title, ["", *(cell for name in HOSTILE for cell in (f"{name}, s", "MB"))], lines)
    server.run("DROP TABLE texts")


def load(server: Server) -> None:
    lines: list[list[object]] = []
    for method in METHODS:
        loader = Server()
        loader.run("CREATE UNLOGGED TABLE loaded (body text)")
        loader.run(f"CREATE INDEX ON loaded USING {method} (body)")
        loader.run("BEGIN")
        sizes = []
        for first in range(0, LOADED_ROWS, LOADED_ROWS // 10):
            numbers = f"generate_series({first}, {first + LOADED_ROWS // 10 - 1})"
            loader.run(f"INSERT INTO loaded SELECT to_hex({numbers})")
            sizes.append(loader.private_megabytes())
        loader.run("COMMIT")
        server.run("DROP TABLE loaded")
        lines.append([method, sizes[0], sizes[4], sizes[9]])
    header = ["the backend's own MB after", "1 million", "5 million", "10 million rows"]
    print_table("Loading in one transaction", header, lines)


PARTS = {part.__name__: part for part in (cancels, hostile, load)}


def benchmark(server: Server, part: str) -> None:
    PARTS[part](server)
