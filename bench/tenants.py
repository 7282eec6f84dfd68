"""A search inside one tenant, beside gin (tenant, tsvector). Both tables also have a btree."""

import random
import re
from collections import Counter
from statistics import geometric_mean

import corpora
from harness import Server
from results import print_table
from sampling import SEED

# Tenant 1 has half of the package list, tenant 2 a fiftieth, and tenant 3 one row in 2,000.
TENANTS = {"50%": 1, "2%": 2, "0.05%": 3}
WORD_SHARES = [0.0003, 0.003, 0.03, 0.2]
SHAPES = {
    "top 10": "SELECT id FROM {table} WHERE {where} ORDER BY {rank} LIMIT 10",
    "newest 20": "SELECT id FROM {table} WHERE {where} ORDER BY created DESC LIMIT 20",
    "count": "SELECT count(*) FROM {table} WHERE {where}",
    "facets": "SELECT section, count(*) FROM {table} WHERE {where} GROUP BY section",
    "top 10 and total": (
        "SELECT id, count(*) OVER () FROM {table} WHERE {where} ORDER BY {rank} LIMIT 10"
    ),
}
COLUMNS = "id int, tenant int, created timestamptz, section text, title text, body text"
COMPUTED = {
    "peer": "words tsvector GENERATED ALWAYS AS (to_tsvector('simple', title || ' ' || body))",
    "ours": "doc sieve_doc GENERATED ALWAYS AS (sieve_doc(title, NULL, body))",
}
INDEXES = {"peer": "gin (tenant, words)", "ours": "sieve (doc, tenant, created, section)"}


def tenant_of(number: int, rows: int) -> int:
    """The smallest tenant keeps its size when there are more rows than packages."""
    if number % (rows * 2000 // len(corpora.packages())) == 1:
        return 3
    return 1 if number % 2 == 0 else 2 if number % 50 == 3 else 4 + number % 997


def create(server: Server, table: str, index: str) -> None:
    server.run(f"DROP TABLE IF EXISTS {table}")
    server.run(f"CREATE TABLE {table} ({COLUMNS}, {COMPUTED[table]} STORED)")
    server.run(f"CREATE INDEX ON {table} (tenant, created)")
    server.run(f"CREATE INDEX {table}_search ON {table} USING {index}")


def load(server: Server, copies: int) -> None:
    packages = corpora.packages() * copies
    random.Random(SEED).shuffle(packages)
    server.run("CREATE EXTENSION IF NOT EXISTS btree_gin")
    server.load(
        "source",
        "id int, tenant int, section text, title text, body text",
        (
            [str(i), str(tenant_of(i, len(packages))), p["section"], p["name"], p["description"]]
            for i, p in enumerate(packages)
        ),
    )
    server.run(
        "CREATE OR REPLACE VIEW dated AS SELECT id, tenant, "
        "timestamptz '2020-01-01' + id * interval '1 minute', section, title, body FROM source"
    )
    for table, index in INDEXES.items():
        server.run(f"DROP TABLE IF EXISTS {table}")
        server.run(f"CREATE TABLE {table} ({COLUMNS}, {COMPUTED[table]} STORED)")
        server.run(f"INSERT INTO {table} TABLE dated; CREATE INDEX ON {table} (tenant, created)")
        server.run(f"CREATE INDEX {table}_search ON {table} USING {index}")
        server.run(f"VACUUM (FREEZE, ANALYZE) {table}")
    server.run("ALTER INDEX ours_search SET (shared_statistics = on)")


def words() -> list[str]:
    """For each share of the rows, the word that comes closest to it."""
    packages = corpora.packages()
    counts = Counter(
        word for p in packages for word in set(re.findall("[a-z]{4,}", p["description"].lower()))
    )
    return [
        min(sorted(counts), key=lambda word: abs(counts[word] - share * len(packages)))
        for share in WORD_SHARES
    ]


def statement(shape: str, table: str, tenant: int | None, word: str) -> str:
    query = f"to_tsquery('simple', '{word}')"
    where, rank = {
        "peer": (f"words @@ {query}", f"ts_rank(words, {query}) DESC"),
        "ours": (f"doc @@@ '{word}'", f"doc <=> '{word}'"),
    }[table]
    where += f" AND tenant = {tenant}" if tenant else ""
    return SHAPES[shape].format(table=table, where=where, rank=rank)


def mean_time(server: Server, statements: list[str]) -> float:
    return geometric_mean(min(server.best(s), server.best(s)) for s in statements)


def under_policy(server: Server, shape: str, tenant: int, sought: list[str]) -> float:
    server.run(f"SET app.tenant = {tenant}; SET ROLE bench_tenant")
    time = mean_time(server, [statement(shape, "ours", None, word) for word in sought])
    server.run("RESET ROLE")
    return time


def of_best_plan(server: Server, text: str) -> float:
    """How many times the best plan's time the planner's choice takes."""
    chosen = mean_time(server, [text])
    others = []
    for first, second in (("sort", "seqscan"), ("indexscan", "seqscan"), ("bitmapscan", "seqscan")):
        with server.settings(**{f"enable_{first}": "off", f"enable_{second}": "off"}):
            others.append(server.best(text))
    return chosen / min(chosen, *others)


def searches(server: Server, copies: int) -> None:
    load(server, copies)
    server.run(
        "DROP ROLE IF EXISTS bench_tenant; CREATE ROLE bench_tenant;"
        "GRANT SELECT ON ours TO bench_tenant; ALTER TABLE ours ENABLE ROW LEVEL SECURITY;"
        "CREATE POLICY own ON ours USING (tenant = (SELECT current_setting('app.tenant')::int))"
    )
    sought = words()
    rows: list[list[object]] = []
    ratios = []
    for shape in SHAPES:
        for name, tenant in TENANTS.items():
            texts = {t: [statement(shape, t, tenant, word) for word in sought] for t in INDEXES}
            peer, ours = (mean_time(server, texts[table]) for table in INDEXES)
            policy = under_policy(server, shape, tenant, sought)
            choice = max(of_best_plan(server, text) for text in texts["ours"])
            ratios.append(peer / ours)
            rows.append([shape, name, peer, ours, peer / ours, policy / ours, choice])
    print_table(
        f"Tenants: {len(corpora.packages()) * copies:,} rows, searched for {', '.join(sought)}",
        ["ms", "tenant", "GIN", "sieve", "ratio", "under a policy, times", "worst plan, times"],
        [*rows, ["**overall**", "", "", "", geometric_mean(ratios), "", ""]],
    )
    server.run("DROP TABLE peer, ours, source CASCADE; DROP ROLE bench_tenant")


def inserts(server: Server) -> None:
    """With two filter columns."""
    load(server, 1)
    indexes = {**INDEXES, "ours": "sieve (doc, tenant, created)"}
    seconds = []
    for table, index in indexes.items():
        create(server, table, index)
        seconds.append(server.seconds(f"INSERT INTO {table} TABLE dated"))
    print_table(
        "Tenants: inserting the package list",
        ["s", "GIN", "sieve", "ratio"],
        [["one statement", *seconds, seconds[0] / seconds[1]]],
    )
    server.run("DROP TABLE peer, ours, source CASCADE")


PARTS = ["once", "tenfold", "inserts"]


def benchmark(server: Server, part: str) -> None:
    if part == "inserts":
        inserts(server)
    else:
        searches(server, 10 if part == "tenfold" else 1)
