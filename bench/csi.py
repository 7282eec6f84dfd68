"""csi beside pg_trgm's GIN index, and beside a sequential scan on text of low entropy.

Each side has its own copy of the table, so that the two can take turns query by query and
meet the same load on the machine. The peer is made to use its index; csi is left to the planner.
"""

import re
from dataclasses import dataclass
from statistics import geometric_mean

import corpora
from harness import Server
from results import note, print_table
from sampling import Sampler, like_pattern

CORPORA = ["prose", "code", "lines", "japanese", "dna", "run", "kernel"]
LOW_ENTROPY = ["dna", "run"]
SHORT = [1, 2, 3]
MAIN = [5, 8, 16, 32]
OPERATORS = ["LIKE", "ILIKE"]
QUERIES = 20
SLOW_QUERIES = 4


@dataclass
class Times:
    peer: float
    csi: float
    planning: float
    chosen: float

    def row(self, name: str) -> list[object]:
        return [name, self.peer, self.csi, self.peer / self.csi, self.planning]


def mean(times: list[Times]) -> Times:
    return Times(
        geometric_mean(t.peer for t in times),
        geometric_mean(t.csi for t in times),
        geometric_mean(t.planning for t in times),
        sum(t.chosen for t in times) / len(times),
    )


def compare(server: Server, ours: str, theirs: str) -> Times:
    statement = f"SELECT count(*) FROM ours WHERE {ours}"
    with server.settings(enable_seqscan="off"):
        peer = server.best(f"SELECT count(*) FROM peer WHERE {theirs}")
        server.require_same_rows(f"ours WHERE {ours}", f"peer WHERE {ours}")
    return Times(
        peer,
        server.best(statement),
        server.planning(statement),
        server.uses("ours_csi", statement),
    )


def query_count(server: Server, corpus: str, slow: bool = False) -> int:
    return server.queries(SLOW_QUERIES if slow or corpus in [*LOW_ENTROPY, "kernel"] else QUERIES)


def compare_patterns(server: Server, sampler: Sampler, corpus: str) -> dict[str, Times]:
    results = {}
    for length in MAIN if corpus == "kernel" else SHORT + MAIN:
        number = query_count(server, corpus, length in SHORT)
        substrings = [sampler.substring(length) for _ in range(number)]
        if corpus == "run":
            substrings[1::2] = [text[:-1] + "b" for text in substrings[1::2]]
        for operator in OPERATORS:
            conditions = [f"body {operator} {server.quote(like_pattern(s))}" for s in substrings]
            results[f"{operator} {length}"] = mean([compare(server, c, c) for c in conditions])
    for operator in OPERATORS:
        results[f"**{operator} 5 to 32**"] = mean([results[f"{operator} {n}"] for n in MAIN])
    return results


def compare_word(server: Server, word: str) -> Times:
    """Japanese has no spaces, so for its words the regular expression has no boundaries."""
    expression = rf"\m{word}\M" if word.isascii() else word
    return compare(
        server, f"body @@@ {server.quote(word.lower())}", f"body ~* {server.quote(expression)}"
    )


def compare_regex(server: Server, sampler: Sampler) -> Times:
    """A literal of 5 to 12 characters, then a wildcard, then more of the same text."""
    length = sampler.random.randint(5, 12)
    text = sampler.substring(length + 4)
    literal, rest = (re.sub(r"([][\\.^$*+?(){}|])", r"\\\1", s) for s in (text[:length], text[-2:]))
    condition = f"body ~ {server.quote(f'{literal}.{{1,3}}{rest}')}"
    return compare(server, condition, condition)


def benchmark(server: Server, corpus: str) -> None:
    rows = corpora.TEXTS[corpus]()
    size = corpora.size(rows)
    for table in ("peer", "ours"):
        server.load(table, "id int, body text", ([str(i), row] for i, row in enumerate(rows)))
    indexes = {"ours_csi": "ours USING csi (body)"}
    if corpus not in LOW_ENTROPY:
        indexes["peer_trgm"] = "peer USING gin (body gin_trgm_ops)"
    ours, *peers = server.build(indexes, once=corpus == "kernel")

    sampler = Sampler(rows)
    results = compare_patterns(server, sampler, corpus)
    if peers:
        tries = range(query_count(server, corpus))
        results["one word"] = mean([compare_word(server, sampler.word()) for _ in tries])
        results["regex"] = mean([compare_regex(server, sampler) for _ in tries])
    lines = [times.row(name) for name, times in results.items()]
    for peer in peers:
        lines.append(["build, s", peer.seconds, ours.seconds, peer.seconds / ours.seconds, ""])
    lines.append(["bytes a byte", peers[0].size / size if peers else "", ours.size / size, "", ""])
    note(rows=len(rows), megabytes=size / 1e6)
    print_table(
        f"csi on {corpus}: {len(rows):,} rows, {size / 1e6:.1f} MB, "
        f"chosen by the planner for {mean(list(results.values())).chosen:.0%} of queries",
        ["ms", "pg_trgm" if peers else "sequential scan", "csi", "ratio", "csi's planning"],
        lines,
    )
    server.run("DROP TABLE peer, ours")
