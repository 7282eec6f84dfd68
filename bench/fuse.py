"""The fuse index beside a sequential scan and both of GIN's jsonb operator classes."""

import json
import random
import re
from collections import Counter
from statistics import fmean, geometric_mean
from typing import Any

import corpora
from harness import Server
from results import note, print_table
from sampling import SEED, Sampler, like_pattern

QUERIES = 20
SLOW_QUERIES = 8
RARE_SHARE = 0.001
WORD = re.compile(r"(?<![\w.])[a-z]{4,}(?![\w.])")
PEERS = {"ops": "jsonb_ops", "path_ops": "jsonb_path_ops"}

Package = dict[str, Any]


def copies(times: int) -> list[Package]:
    """Each further copy has its own names and sizes, so that no two rows are alike."""
    return [
        row | {"name": f"{row['name']}-{copy}", "size": row["size"] + copy} if copy else row
        for copy in range(times)
        for row in corpora.packages()
    ]


def in_description(words: str) -> str:
    return f"body @@@ sieve_match('{words}', within => 'description')"


def rare_words(rows: list[Package], number: int) -> list[str]:
    counts = Counter(word for row in rows for word in set(WORD.findall(row["description"])))
    rare = {word: count for word, count in counts.items() if count < RARE_SHARE * len(rows)}
    return random.Random(SEED).choices(list(rare), list(rare.values()), k=number)


def containments(server: Server, rows: list[Package]) -> list[str]:
    """Values of four paths, from random rows."""
    picks = random.Random(SEED).sample([row for row in rows if row["depends"]], QUERIES // 4)
    return [
        f"body @> {server.quote(json.dumps(value))}"
        for row in picks
        for value in (
            {"name": row["name"]},
            {"size": row["size"]},
            {"maintainer": {"email": row["maintainer"]["email"]}},
            {"depends": row["depends"][-1:]},
        )
    ]


def time_word(server: Server, word: str) -> tuple[float, float]:
    condition = in_description(word)
    server.require_same_rows(f"ours WHERE {condition}", f"ops WHERE {condition}")
    return (
        server.best(f"SELECT count(*) FROM ops WHERE body->>'description' ILIKE '%{word}%'"),
        server.best(f"SELECT count(*) FROM ours WHERE {condition}"),
    )


def time_containment(server: Server, condition: str) -> list[float]:
    server.require_same_rows(f"ours WHERE {condition}", f"path_ops WHERE {condition}")
    return [server.best(f"SELECT count(*) FROM {t} WHERE {condition}") for t in (*PEERS, "ours")]


def filtering(server: Server, rows: list[Package]) -> dict[str, float]:
    sampler = Sampler([row["description"] for row in rows])
    words = [sampler.word(WORD) for _ in range(QUERIES)]
    conditions = {
        "a word": [in_description(word) for word in words],
        "a word on any path": [f"body @@@ '{word}'" for word in words],
        "a value": containments(server, rows),
        "frag*": [in_description(f"{word[:4]}*") for word in words],
        "frag* in name": [f"body @@@ '@name:{word[:4]}*'" for word in words],
    }
    return {
        name: fmean(server.let_through("ours", condition) for condition in group)
        for name, group in conditions.items()
    }


def load(server: Server, table: str, rows: list[Package]) -> None:
    server.load(table, "id int, body jsonb", ([str(i), json.dumps(r)] for i, r in enumerate(rows)))


def compare(server: Server, times: int) -> None:
    rows = copies(times)
    for table in (*PEERS, "ours"):
        load(server, table, rows)
    builds = server.build(
        {f"{table}_index": f"{table} USING gin (body {ops})" for table, ops in PEERS.items()}
        | {"ours_index": "ours USING fuse (body)"}
    )
    words = [time_word(server, word) for word in rare_words(rows, SLOW_QUERIES)]
    scan, word = (geometric_mean(side) for side in zip(*words))
    values = [time_containment(server, condition) for condition in containments(server, rows)]
    ops, path_ops, value = (geometric_mean(side) for side in zip(*values))
    let_through = filtering(server, rows)
    note(rows=len(rows))
    print_table(
        f"fuse on packages: {len(rows):,} rows",
        ["", "ILIKE scan", *PEERS.values(), "fuse"],
        [
            ["a rare word on one path, ms", scan, "", "", word],
            ["@>, ms", "", ops, path_ops, value],
            ["bytes a row", "", *(build.size / len(rows) for build in builds)],
            ["build, s", "", *(build.seconds for build in builds)],
            *([f"% let through for {name}", "", "", "", n] for name, n in let_through.items()),
        ],
    )
    server.run("DROP TABLE ops, path_ops, ours")


def packages(server: Server) -> None:
    compare(server, 1)


def tenfold(server: Server) -> None:
    compare(server, 10)


def ngrams(server: Server) -> None:
    rows = copies(1)
    load(server, "ours", rows)
    lines: list[list[object]] = []
    for length in (0, 11, 21):
        options = f"WITH (min_ngram_length = {length})"
        server.run(f"CREATE INDEX ours_index ON ours USING fuse (body) {options}")
        shares = filtering(server, rows)
        size = server.size("ours_index") / len(rows)
        lines.append([length, size, shares["frag*"], shares["frag* in name"]])
        server.run("DROP INDEX ours_index")
    header = ["min_ngram_length", "bytes a row", "% let through for frag*", "the same in name"]
    print_table("fuse on packages: sparing short strings", header, lines)
    server.run("DROP TABLE ours")


def prose(server: Server) -> None:
    rows = corpora.prose()
    for table in ("plain", "ours"):
        server.load(table, "id int, body text", ([str(i), row] for i, row in enumerate(rows)))
    build, = server.build({"ours_index": "ours USING fuse (body)"})
    sampler = Sampler(rows)
    words = [sampler.word(WORD) for _ in range(SLOW_QUERIES)]
    conditions = {
        "a word": [f"body @@@ '{word}'" for word in words],
        "frag*": [f"body @@@ '{word[:4]}*'" for word in words],
        "ILIKE, 16 characters": [
            f"body ILIKE {server.quote(like_pattern(sampler.substring(16)))}" for _ in words
        ],
    }
    lines: list[list[object]] = []
    for name, group in conditions.items():
        for condition in group:
            server.require_same_rows(f"ours WHERE {condition}", f"plain WHERE {condition}")
        times = [
            geometric_mean(server.best(f"SELECT count(*) FROM {table} WHERE {c}") for c in group)
            for table in ("plain", "ours")
        ]
        lines.append([name, *times, fmean(server.let_through("ours", c) for c in group)])
    print_table(
        f"fuse on prose: {build.size / len(rows):.0f} bytes a row, built in {build.seconds:.2f} s",
        ["", "sequential scan, ms", "fuse, ms", "% let through"],
        lines,
    )
    server.run("DROP TABLE plain, ours")


PARTS = {part.__name__: part for part in (packages, tenfold, ngrams, prose)}


def benchmark(server: Server, part: str) -> None:
    PARTS[part](server)
