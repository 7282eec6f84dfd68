"""The plan that the planner chooses beside the best that can be forced."""

from collections.abc import Callable
from statistics import geometric_mean

import psycopg2.errors

import corpora
from harness import Server
from results import note, print_table
from sampling import Sampler, like_pattern
from subjects import SUBJECTS, substrings

PLANS = ["enable_seqscan", "enable_indexscan", "enable_bitmapscan"]
SHAPES = [
    "SELECT count(*) FROM ours WHERE {}",
    "SELECT sum(id) FROM ours WHERE {}",
    "SELECT id FROM ours WHERE {} LIMIT 10",
]


def like_conditions(server: Server, rows: list[str], operator: str) -> list[str]:
    """From what every row has to what none has."""
    texts = ["", "e", "he", "the", "tion", "qzqzq", *substrings(rows)[:4]]
    patterns = [server.quote(like_pattern(text)) for text in texts]
    return [f"body {operator} {pattern}" for pattern in patterns] + [
        f"body {operator} ANY (ARRAY[{', '.join(patterns[5:])}])",
        f"body {operator} ANY (ARRAY[{', '.join(patterns[2:6])}])",
    ]


def word_conditions(rows: list[str]) -> list[str]:
    sampler = Sampler(rows)
    queries = ["the", "-the", "a*", "*e*", '"of the"', "the OR of OR a", "retrun~", "qzqzq"]
    return [f"body @@@ '{query}'" for query in queries + [sampler.word() for _ in range(3)]]


def shaped(conditions: list[str]) -> list[str]:
    return [shape.format(condition) for condition in conditions for shape in SHAPES]


def csi(server: Server, rows: list[str]) -> list[str]:
    regexes = [f"body ~ '{regex}'" for regex in ("e.e", "[xq]{2}", "^the|static", "ret.rn")]
    likes = like_conditions(server, rows, "LIKE") + like_conditions(server, rows, "ILIKE")[1::2]
    join = "FROM ours JOIN (VALUES ('%zebra%'), ('%mutex%'), ('%qzq%')) v (p) ON body LIKE p"
    return shaped(likes + regexes + word_conditions(rows)) + [f"SELECT count(*) {join}"]


def sieve(server: Server, rows: list[str]) -> list[str]:
    conditions = word_conditions(rows)
    orders = [
        f"SELECT id FROM ours WHERE {condition}{also} "
        f"ORDER BY sieve_rank({condition.replace(' @@@', ',')}) DESC LIMIT 10"
        for condition in conditions
        for also in ("", " AND id % 1000 = 0")
    ]
    unlimited = [
        f"SELECT sum(id) FROM (SELECT id FROM ours WHERE body @@@ {q} ORDER BY body <=> {q}) s"
        for q in ("'the'", "'water'")
    ]
    return shaped(conditions) + orders + unlimited


def fuse(server: Server, rows: list[str]) -> list[str]:
    conditions = [
        "body ? 'name'", "body ? 'none'", """body @> '{"section": "libs"}'""", "body @> '{}'",
        """body @> '{"name": "bash"}'""", """body @? '$.depends[*].name ? (@ == "libc6")'""",
        "body @@@ 'debian'", "body @@@ 'li*'", "body @@@ '@name:lib*'", "body @@@ '-debian'",
    ]
    return shaped(conditions + word_conditions(rows))


def suffix_tree(server: Server, rows: list[str]) -> list[str]:
    return shaped(like_conditions(server, rows, "LIKE") + ["body ^@ 'Water'", "body = 'none'"])


Statements = Callable[[Server, list[str]], list[str]]
CASES: dict[str, tuple[str, Callable[[], list[str]], Statements]] = {
    "csi": ("csi", corpora.prose, csi),
    "csi_files": ("csi", lambda: corpora.code()[::4], csi),
    "sieve": ("sieve", corpora.prose, sieve),
    "sieve_files": ("sieve", lambda: corpora.code()[::4], sieve),
    "fuse": ("fuse", SUBJECTS["fuse"].rows, fuse),
    "suffix_tree": ("suffix_tree", corpora.prose, suffix_tree),
}


def forced(server: Server, statement: str, plan: str, limit: float) -> float:
    """A plan that is much slower than the limit is not waited for."""
    settings = {name: str(name == plan) for name in PLANS}
    with server.settings(**settings, statement_timeout=str(int(limit) + 200)):
        try:
            return server.best(statement)
        except psycopg2.errors.QueryCanceled:
            return limit


def regret(server: Server, statement: str) -> tuple[float, float, str]:
    chosen = server.best(statement)
    best = min(forced(server, statement, plan, chosen) for plan in PLANS)
    chosen = min(chosen, server.best(statement))
    return chosen / min(best, chosen), chosen, statement


PARTS = list(CASES)


def benchmark(server: Server, part: str) -> None:
    method, corpus, statements = CASES[part]
    rows = corpus()
    SUBJECTS[method].load(server, "ours", rows)
    server.run(SUBJECTS[method].create_index())
    regrets = sorted((regret(server, s) for s in statements(server, rows)), reverse=True)
    over = sum(ratio > 2 for ratio, _, _ in regrets)
    mean = geometric_mean(ratio for ratio, _, _ in regrets)
    note(statements=len(regrets), over=over, mean=mean)
    print_table(
        f"Plans for {part}: {over} of {len(regrets)} take over twice the best forced plan's time, "
        f"and the mean is {mean:.2f} times",
        ["chosen / best", "chosen, ms", "statement"],
        regrets[:max(over, 3)],
    )
    server.run("DROP TABLE ours")
