"""csi beside pg_trgm's GIN index, and beside a sequential scan on text of low entropy."""

from dataclasses import dataclass
from statistics import geometric_mean

import corpora
from harness import Server, print_table
from sampling import Sampler, like_pattern

CORPORA = ["prose", "code", "lines", "japanese", "dna", "run"]
LOW_ENTROPY = ["dna", "run"]
SHORT = [1, 2]
MAIN = [5, 8, 16, 32]
OPERATORS = ["LIKE", "ILIKE"]
QUERIES = 30
SLOW_QUERIES = 6


@dataclass
class Case:
    """Conditions for Sieve, and for the peer."""

    ours: list[str]
    theirs: list[str]
    our_time: float = 0
    their_time: float = 0

    @property
    def ratio(self) -> float:
        return self.their_time / self.our_time


def count(condition: str) -> str:
    return f"SELECT count(*) FROM texts WHERE {condition}"


def digest(server: Server, condition: str) -> object:
    return server.run(f"SELECT count(*), sum(hashtid(ctid)) FROM texts WHERE {condition}")


def pattern_cases(server: Server, sampler: Sampler, corpus: str) -> dict[str, Case]:
    cases = {}
    for length in sorted(SHORT + [3] + MAIN):
        number = SLOW_QUERIES if length in SHORT or corpus in LOW_ENTROPY else QUERIES
        substrings = [sampler.substring(length) for _ in range(number)]
        if corpus == "run":
            substrings[1::2] = [text[:-1] + "b" for text in substrings[1::2]]
        for operator in OPERATORS:
            conditions = [f"body {operator} {server.quote(like_pattern(s))}" for s in substrings]
            cases[f"{operator} {length}"] = Case(conditions, conditions)
    return cases


def word_case(server: Server, sampler: Sampler) -> Case:
    """Japanese has no spaces, so there the regular expression has no word boundaries."""
    words = [sampler.word() for _ in range(QUERIES)]
    expressions = [rf"\m{word}\M" if word.isascii() else word for word in words]
    return Case(
        [f"body @@@ {server.quote(word.lower())}" for word in words],
        [f"body ~* {server.quote(expression)}" for expression in expressions],
    )


def time_peer(server: Server, cases: dict[str, Case]) -> dict[str, object]:
    """Returns the rows that Sieve's conditions select when its index is not there."""
    with server.settings(enable_seqscan="off"):
        for case in cases.values():
            case.their_time = server.milliseconds(map(count, case.theirs))
        return {c: digest(server, c) for case in cases.values() for c in case.ours}


def time_sieve(server: Server, cases: dict[str, Case], expected: dict[str, object]) -> float:
    """Returns the share of the queries for which the planner, left alone, chose the index."""
    for case in cases.values():
        case.our_time = server.milliseconds(map(count, case.ours))
    with server.settings(enable_seqscan="off"):
        for condition, rows in expected.items():
            if digest(server, condition) != rows:
                raise SystemExit(f"the index gave other rows for {condition}")
    return sum(server.uses("texts_csi", count(c)) for c in expected) / len(expected)


def summary(cases: dict[str, Case]) -> list[list[object]]:
    rows: list[list[object]] = []
    for operator in OPERATORS:
        group = [cases[f"{operator} {length}"] for length in MAIN]
        theirs = geometric_mean(case.their_time for case in group)
        ours = geometric_mean(case.our_time for case in group)
        rows.append([f"**{operator} 5 to 32**", theirs, ours, theirs / ours])
    return rows


def benchmark(server: Server, corpus: str) -> None:
    rows = corpora.TEXTS[corpus]()
    size = sum(len(row.encode()) for row in rows)
    server.load("texts", "body text", ([row] for row in rows))
    sampler = Sampler(rows)
    cases = pattern_cases(server, sampler, corpus)
    peer = None
    if corpus not in LOW_ENTROPY:
        cases["one word"] = word_case(server, sampler)
        peer = server.build("texts_trgm", "texts USING gin (body gin_trgm_ops)")
    expected = time_peer(server, cases)
    server.run("DROP INDEX IF EXISTS texts_trgm")
    built = server.build("texts_csi", "texts USING csi (body)")
    chosen = time_sieve(server, cases, expected)

    table = [[name, c.their_time, c.our_time, c.ratio] for name, c in cases.items()]
    table += summary(cases)
    if peer:
        table.append(["build, s", peer.seconds, built.seconds, peer.seconds / built.seconds])
    table.append(["bytes a text byte", peer.size / size if peer else "", built.size / size, ""])
    print_table(
        f"csi on {corpus}: {len(rows):,} rows, {size / 1e6:.1f} MB; "
        f"the planner chose it for {chosen:.0%} of the queries",
        ["ms", "pg_trgm" if peer else "sequential scan", "csi", "ratio"],
        table,
    )
