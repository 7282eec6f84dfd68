"""pg_trgm's operators on a sieve index, beside its own GIN and GiST indexes."""

import random
from collections.abc import Callable
from statistics import geometric_mean

import corpora
from harness import Server
from results import note, print_table
from sampling import SEED

QUERIES = 45
LONG_CHARACTERS = 200
INDEXES = {
    "gin": "gin (name gin_trgm_ops)",
    "gist": "gist (name gist_trgm_ops (siglen = 256))",
    "sieve": "sieve (name sieve_trgm_ops)",
}
STATEMENTS = {
    "`%`": "SELECT id FROM {table} WHERE name % {text}",
    "`<%`": "SELECT id FROM {table} WHERE {text} <% name",
    "top 10 by `<->`": "SELECT name <-> {text} FROM {table} ORDER BY 1 LIMIT 10",
    "top 10 by `<<->`": "SELECT {text} <<-> name FROM {table} ORDER BY 1 LIMIT 10",
}


def names() -> list[str]:
    return random.Random(SEED).sample(corpora.names(), 250_000)


def titles() -> list[str]:
    return random.Random(SEED).sample(sorted({*corpora.names(), *corpora.headwords()}), 2_000_000)


def long_strings() -> list[str]:
    return [row[:LONG_CHARACTERS] for row in corpora.prose() if len(row) >= LONG_CHARACTERS]


PARTS: dict[str, Callable[[], list[str]]] = {"names": names, "titles": titles, "long": long_strings}


def with_typo(text: str, chance: random.Random) -> str:
    """A character is left out, doubled, or swapped with the next."""
    at = chance.randrange(1, len(text) - 1)
    wrong = chance.choice([text[at + 1], text[at] * 2 + text[at + 1], text[at + 1] + text[at]])
    return text[:at] + wrong + text[at + 2:]


def time_statement(server: Server, shape: str, texts: list[str]) -> list[float | None]:
    """The peers are made to use their indexes. GIN cannot give an order."""
    times: dict[str, list[float]] = {table: [] for table in INDEXES}
    for text in texts:
        answers = []
        for table in INDEXES:
            if table == "gin" and "ORDER" in shape:
                continue
            statement = shape.format(table=table, text=server.quote(text))
            with server.settings(enable_seqscan=str(table == "sieve")):
                answers.append(sorted(server.run(statement)))
                times[table].append(server.best(statement))
        if any(answer != answers[0] for answer in answers):
            raise SystemExit(f"the indexes differ on {statement}")
    return [geometric_mean(taken) if taken else None for taken in times.values()]


def benchmark(server: Server, part: str) -> None:
    rows = PARTS[part]()
    chance = random.Random(SEED)
    meant = chance.sample([row for row in rows if len(row) >= 5], server.queries(QUERIES))
    texts = [with_typo(text, chance) for text in meant]
    server.run("CREATE EXTENSION IF NOT EXISTS sieve_trgm")
    for table in INDEXES:
        server.load(table, "id int, name text", ([str(i), row] for i, row in enumerate(rows)))
    gin, gist, ours = server.build(
        {f"{table}_index": f"{table} USING {index}" for table, index in INDEXES.items()}, once=True
    )
    lines: list[list[object]] = []
    ratios = []
    for label, shape in STATEMENTS.items():
        *peers, own = time_statement(server, shape, texts)
        assert own
        ratios.append(min(filter(None, peers)) / own)
        lines.append([label, *(peer or "" for peer in peers), own, ratios[-1]])
    note(rows=len(rows), megabytes=corpora.size(rows) / 1e6)
    print_table(f"Likeness on {len(rows):,} rows", ["ms", "GIN", "GiST", "sieve", "ratio"], [
        *lines,
        ["**overall**", "", "", "", geometric_mean(ratios)],
        ["build, s", gin.seconds, gist.seconds, ours.seconds, gin.seconds / ours.seconds],
        ["MB", gin.size / 1e6, gist.size / 1e6, ours.size / 1e6, gin.size / ours.size],
    ])
    server.run(f"DROP TABLE {', '.join(INDEXES)}")
