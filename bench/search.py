"""The top 10 of sieve_search in English, beside pg_textsearch in the same server, and Lucene."""

import random
import re
from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean, median, quantiles

import corpora
import judged
import lucene
import traffic
from cluster import TUNED
from harness import TRIES, Server
from ranked import check_order
from results import note, print_table
from sampling import SEED

SERVER = ["--postgres", "18", *TUNED, "shared_preload_libraries=pg_textsearch"]
CORPORA: dict[str, Callable[[], list[str]]] = {
    "prose": corpora.prose,
    "ten_million": corpora.ten_million_lines,
}
QUERIES = 200
TYPED_QUERIES = 10
INDEX_PER_BUFFERS = 4
BATCHES = 1, 10
CONNECTIONS = 25
RUN_OF_WORDS = r"\b[A-Za-z]{3,}(?: [A-Za-z]{3,}){%d}\b"

Queries = dict[str, list[str]]
Times = dict[str, list[float]]


def typed(kind: str, text: str) -> str:
    return f'"{text}"' if kind == "phrases" else text


def search_for(kind: str, argument: str) -> str:
    return f"sieve_search('ours', {argument}{', prefix => true' * (kind == 'as typed')})"


def by_sieve(kind: str, argument: str) -> str:
    return (
        f"SELECT id FROM ours, {search_for(kind, argument)} q "
        "WHERE body @@@ q ORDER BY body <=> q LIMIT 10"
    )


def by_textsearch(kind: str, argument: str) -> str:
    return f"SELECT id FROM peer ORDER BY body <@> to_bm25query({argument}, 'peer_index') LIMIT 10"


@dataclass
class Side:
    table: str
    method: str
    statement: Callable[[str, str], str]
    lacks: tuple[str, ...] = ()

    def statements(self, server: Server, queries: Queries) -> Queries:
        return {
            kind: [self.statement(kind, server.quote(typed(kind, text))) for text in texts]
            for kind, texts in queries.items() if kind not in self.lacks
        }

    def prepare(self, server: Server, kind: str, texts: list[str]) -> list[str]:
        """Returns the statements that execute it. The server chooses whether to plan them again."""
        if kind in self.lacks:
            return []
        server.run(f"PREPARE {self.table} (text) AS {self.statement(kind, '$1')}")
        return [f"EXECUTE {self.table} ({server.quote(typed(kind, text))})" for text in texts]


BM25 = "bm25 (body) WITH (text_config = english)"
SIDES = [
    Side("peer", BM25, by_textsearch, lacks=("phrases", "as typed")),
    Side("ours", "sieve (body) WITH (language = english)", by_sieve),
]
COLUMNS = ["pg_textsearch", "sieve_search", "asked before", "peer prepared", "prepared"]


def runs_of_words(rows: list[str], words: int, number: int, chance: random.Random) -> list[str]:
    shape = re.compile(RUN_OF_WORDS % (words - 1))
    runs: list[str] = []
    while len(runs) < number:
        if found := shape.findall(chance.choice(rows)):
            runs.append(chance.choice(found))
    return runs


def questions(server: Server) -> list[str]:
    """Those of the judged collections in English, shuffled."""
    english = [collection for collection in judged.collections() if collection.code == "en"]
    texts = [query.text for collection in english for query in collection.queries]
    if not texts:
        raise SystemExit("set SIEVE_JUDGED to a folder that has a collection in English")
    return random.Random(SEED).sample(texts, server.queries(len(texts)))


def make_queries(server: Server, rows: list[str]) -> Queries:
    chance = random.Random(SEED)
    number = server.queries(QUERIES)
    runs = runs_of_words(rows, 3, server.queries(TYPED_QUERIES), chance)
    return {
        "questions": questions(server),
        "two words": runs_of_words(rows, 2, number, chance),
        "three words": runs_of_words(rows, 3, number, chance),
        "phrases": [run for n in (2, 3) for run in runs_of_words(rows, n, number // 2, chance)],
        "as typed": [text[:end + 1] for text in runs for end in range(len(text))],
    }


def summary(times: list[float]) -> list[object]:
    return [geometric_mean(times), quantiles(times, n=100)[-1]] if times else ["", ""]


def time_sides(server: Server, queries: Queries) -> list[Times]:
    """The times of the COLUMNS. Only "asked before" finds anything in the cache of lookups."""
    def try_kind(kind: str) -> list[list[float]]:
        peer, ours = (side.statements(server, queries).get(kind, []) for side in SIDES)
        prepared = [side.prepare(server, kind, queries[kind]) for side in SIDES]
        times: list[list[float]] = []
        for turn in ([peer, ours, ours], prepared):
            server.forget_lookups()
            times += (list(map(server.seconds, statements)) for statements in turn)
        server.run("DEALLOCATE ALL")
        return times

    tries = {kind: list(zip(*(try_kind(kind) for _ in range(TRIES)))) for kind in queries}
    return [
        {kind: [1000 * min(times) for times in zip(*runs[side])] for kind, runs in tries.items()}
        for side in range(len(COLUMNS))
    ]


def pages_read(server: Server) -> int:
    """From outside shared_buffers, of tables and indexes alike."""
    server.run("SELECT pg_stat_force_next_flush()")
    return int(server.value("SELECT sum(blks_read) FROM pg_stat_database"))


def with_few_buffers(server: Server, queries: Queries) -> None:
    kilobytes = server.size("ours_index") // 1024 // INDEX_PER_BUFFERS
    server.restart_with("shared_buffers", f"'{kilobytes}kB'")
    lines: dict[str, list[object]] = {kind: [kind] for kind in queries}
    for side in SIDES:
        statements = side.statements(server, queries)
        for statement in statements["three words"]:
            server.run(statement)
        for kind, line in lines.items():
            before = pages_read(server)
            times = [1000 * server.seconds(statement) for statement in statements.get(kind, [])]
            line += [*summary(times), (pages_read(server) - before) / len(times) if times else ""]
    print_table(
        f"With shared_buffers at {kilobytes / 1024:.0f} MB",
        ["", "pg_textsearch, ms", "99%", "pages read", "sieve_search, ms", "99%", "pages read"],
        lines.values(),
    )
    note(buffers=kilobytes / 1024)
    server.restart_with("shared_buffers", "DEFAULT")


def throughputs(server: Server, side: Side, rows: list[str], queries: Queries) -> list[float]:
    """Alone, and then beside a writer with each of the BATCHES."""
    def insert(first: int, batch: int) -> str:
        values = (f"(-1, {server.quote(row)})" for row in rows[first:first + batch])
        return f"INSERT INTO {side.table} VALUES {', '.join(values)}"

    searches = side.statements(server, queries)["questions"]
    writes = traffic.SECONDS * traffic.WRITES_PER_SECOND
    server.run(f"SELECT pg_prewarm('{side.table}'), pg_prewarm('{side.table}_index')")
    return [traffic.throughput(searches)] + [
        traffic.throughput(searches, [insert(i * batch, batch) for i in range(writes)])
        for batch in BATCHES
    ]


def first_searches(server: Server, side: Side, queries: Queries) -> list[float]:
    """The median milliseconds of a connection's first question, and of another straight after."""
    statements = side.statements(server, queries)["questions"][:2 * CONNECTIONS]
    times = map(traffic.on_new_connection, zip(statements[::2], statements[1::2]))
    return [1000 * median(column) for column in zip(*times)]


def run_lucene(rows: list[str], queries: Queries) -> list[float]:
    listed = [[kind, text] for kind, texts in queries.items() for text in texts]
    load = traffic.CLIENTS, traffic.SECONDS, traffic.WRITES_PER_SECOND
    return list(map(float, lucene.run("LuceneSpeed", [([row] for row in rows), listed], *load)))


def print_times(server: Server, queries: Queries, by_lucene: list[float]) -> None:
    sides = time_sides(server, queries)
    lines: list[list[object]] = []
    for kind, texts in queries.items():
        times, by_lucene = by_lucene[:len(texts)], by_lucene[len(texts):]
        lines.append([kind, *summary(times), *(n for side in sides for n in summary(side[kind]))])
    names = ["Lucene", *COLUMNS]
    print_table("The top 10", ["ms", *(cell for name in names for cell in (name, "99%"))], lines)


def check_orders(server: Server, queries: Queries) -> None:
    for kind in ("questions", "phrases", "as typed"):
        check_order(server, search_for(kind, server.quote(typed(kind, queries[kind][-1]))))


def benchmark(server: Server, corpus: str) -> None:
    rows = CORPORA[corpus]()
    size = corpora.size(rows)
    queries = make_queries(server, rows)
    seconds, lucene_size, *times, alone, with_writer = run_lucene(rows, queries)
    for extension in ("pg_textsearch", "pg_prewarm"):
        server.run(f"CREATE EXTENSION IF NOT EXISTS {extension}")
    server.load("ours", "id int, body text", ([str(i), row] for i, row in enumerate(rows)))
    server.run("CREATE TABLE peer AS TABLE ours")
    server.run("VACUUM (FREEZE, ANALYZE) peer")
    peer, ours = server.build(
        {f"{side.table}_index": f"{side.table} USING {side.method}" for side in SIDES},
        once=corpus != "prose",
    )
    note(rows=len(rows), megabytes=size / 1e6, questions=len(queries["questions"]))
    print_times(server, queries, times)
    check_orders(server, queries)
    with_few_buffers(server, queries)
    rates = list(zip(*(throughputs(server, side, rows, queries) for side in SIDES)))
    firsts = list(zip(*(first_searches(server, side, queries) for side in SIDES)))
    print_table(
        f"sieve_search on {corpus}: {len(rows):,} rows, {size / 1e6:.1f} MB",
        ["", "Lucene", "pg_textsearch", "sieve", "ratio"],
        [
            ["questions a second, four clients", alone, *rates[0], rates[0][1] / rates[0][0]],
            ["beside 200 new rows a second", with_writer, *rates[1], rates[1][1] / rates[1][0]],
            ["beside 2,000", "", *rates[2], rates[2][1] / rates[2][0]],
            ["then a connection's first, ms", "", *firsts[0], firsts[0][0] / firsts[0][1]],
            ["and its second", "", *firsts[1], firsts[1][0] / firsts[1][1]],
            ["build, s", seconds, peer.seconds, ours.seconds, peer.seconds / ours.seconds],
            ["bytes a byte", lucene_size / size, peer.size / size, ours.size / size, ""],
        ],
    )
    server.run("DROP TABLE peer, ours")
