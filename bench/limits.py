"""How soon long operations answer a cancel, and how much memory hostile or huge work takes."""

import re
import time
from collections.abc import Callable

import psycopg2.errors

import corpora
from harness import Server
from results import print_table

METHODS = ["csi", "sieve", "fuse", "suffix_tree"]
CANCEL_AFTER = [0.1, 0.5, 1.5]
CANCEL_SHARES = [0.1, 0.4, 0.7, 0.9]  # of the time that a page takes
LOADED_ROWS = 10_000_000

FUZZY_WORDS = " OR ".join(f"{i * 2654435761 % 2**32:08x}~2" for i in range(1, 4001))
HOSTILE = {
    "*a*a*a*a*b": "body @@@ '*a*a*a*a*b'",
    "4,000 fuzzy words": f"body @@@ '{FUZZY_WORDS}'",
    "%a%a%a%a%b%": "body LIKE '%a%a%a%a%b%'",
}


def repeated(piece: str, megabytes: float) -> str:
    return f"repeat($${piece}$$, {int(megabytes * 1e6 / len(piece))})"


def numbered(piece: str, megabytes: float) -> str:
    """With another number for the %s each time."""
    numbers = f"generate_series(1000001, {1000000 + int(megabytes * 1e6 / len(piece % 1000000))})"
    return f"(SELECT string_agg(format($${piece}$$, i), '') FROM {numbers} i)"


# The pieces of each page. One with a number is repeated to so many megabytes.
Shape = list[str | tuple[str, float]]
MARKDOWN: dict[str, Shape] = {
    "a pasted log": [("[INFO] line of a log file\n", 50)],
    "sections": [("## Version %s\n\nFixed a few small things.\n\n", 100)],
    "equal headings": [("# a\n", 50)],
    "nested quotes": [(">", 100)],
    "nested items, then blank lines": [("- ", 5), "a", ("\n", 5)],
    "uses of one long link": ["<br>\n\n[r]: ", ("a", 5), "\n\n", ("[r] ", 5)],
    "link definitions": [("[%s]: a\n", 50)],
    "unclosed links": [("![[]()[a](", 10)],
    "nested emphasis": [("*a _b ", 5), ("c* ", 5)],
    "unclosed code and HTML": [("a <!-- <? <b c='\\``", 10)],
    "a wide table with short rows": [("|a", 2), "\n", ("|-", 2), ("\na", 6)],
    "footnotes and entities": [("[^a]: &eacute;\n", 10)],
    "tags after the body": ["</body>\n", ("<span>", 10)],
    "nested front matter": ["---\na: ", "[" * 60, ("*b,", 1), "]" * 60, "\n---\n"],
}
HTML: dict[str, Shape] = {
    "text": ["<pre>", ("plain words ", 100)],
    "text in deep elements": ["<div>" * 1400, "<b>", ("plain words ", 100)],
    "tags after the body": ["<body></body>", ("<div>", 10)],
    "attributes of many bodies": [("<body a%s><br>", 10)],
    "attributes of one tag": ["<a", (" a%s", 50), ">"],
    "one long heading": ["<h1>", ("Word ", 100)],
    "equal headings": [("<h2>a", 50)],
    "stray end tags": ["<x-y>" * 4000, ("</z></p></li>", 10)],
    "misnested formatting": [("<b id=%s><p>a</b>", 10)],
    "tables and foreign content": [("<table><svg><desc><td>", 10)],
    "readings and superscripts": [("<sup>1<rt>a<br>", 10)],
    "entities": [("&notit;&#x41;&bogus", 10)],
}


def page_expression(shape: Shape, scale: float = 1) -> str:
    def expression(piece: str | tuple[str, float]) -> str:
        if isinstance(piece, str):
            return f"$${piece}$$"
        text, megabytes = piece
        return (numbered if "%s" in text else repeated)(text, scale * megabytes)

    return " || ".join(map(expression, shape))


def cancel_delay(server: Server, statement: str, moments: list[float] = CANCEL_AFTER) -> object:
    """The longest time from a timeout to the error, in milliseconds, over a few moments."""
    delays = []
    for seconds in moments:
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


def measure_page(server: Server, function: str, shape: Shape) -> list[object]:
    server.run(f"TRUNCATE page; INSERT INTO page SELECT {page_expression(shape)}")
    size = server.value("SELECT octet_length(body) FROM page") / 1e6
    whole = f"SELECT pg_column_size({function}(body)) FROM page"
    tenth = f"SELECT pg_column_size({function}(body)) FROM tenth"
    server.run(f"TRUNCATE tenth; INSERT INTO tenth SELECT {page_expression(shape, 0.1)}")
    seconds, megabytes = Server().seconds_and_memory(whole)
    delay = cancel_delay(server, whole, [max(seconds * share, 0.001) for share in CANCEL_SHARES])
    return [size, Server().seconds(tenth), seconds, megabytes, delay]


def pages(server: Server) -> None:
    for table in ("page", "tenth"):
        server.run(f"CREATE UNLOGGED TABLE {table} (body text)")
        server.run(f"ALTER TABLE {table} ALTER body SET STORAGE EXTERNAL")
    header = ["page", "MB", "a tenth of it, s", "all of it, s", "memory, MB", "cancel, ms"]
    for function, shapes in (("sieve_markdown", MARKDOWN), ("sieve_html", HTML)):
        rows = ([name, *measure_page(server, function, shape)] for name, shape in shapes.items())
        print_table(f"Awkward pages in `{function}`", header, rows)
    server.run("DROP TABLE page, tenth")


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


def pasted(server: Server) -> None:
    rows = corpora.prose()
    server.load("texts", "body text", ([row] for row in rows))
    server.run("CREATE INDEX ON texts USING sieve (body) WITH (language = 'english')")
    words = re.findall("[A-Za-z]+", " ".join(rows[5000:6000]))
    shapes: dict[str, tuple[int, Callable[[int], str]]] = {
        "words of prose": (4000, lambda n: " ".join(words[:n])),
        "pieces of one word": (10000, lambda n: "".join(map(str.title, words[:n]))),
        "letters and digits in turn": (10000, lambda n: "a1" * (n // 2)),
    }

    def measure(text: str) -> tuple[float, float]:
        return Server().seconds_and_memory(
            f"SELECT FROM texts, sieve_search('texts', {server.quote(text)}, syntax => 'plain') q "
            "WHERE body @@@ q ORDER BY body <=> q LIMIT 10"
        )

    print_table(
        "The top 10 on prose for a pasted text",
        ["", "how many", "a tenth of them, s", "all of them, s", "memory, MB"],
        ([name, n, measure(make(n // 10))[0], *measure(make(n))]
         for name, (n, make) in shapes.items()),
    )
    server.run("DROP TABLE texts")


PARTS = {part.__name__: part for part in (cancels, hostile, pages, pasted, load)}


def benchmark(server: Server, part: str) -> None:
    PARTS[part](server)
