"""The statements of a results page, written the short way, beside GIN and Meilisearch."""

import random
from collections import Counter
from statistics import geometric_mean
from typing import Any

import corpora
import meilisearch
from harness import TRIES, Server
from results import note, print_table
from sampling import SEED

COPIES = 10
SEARCHES = [
    "library", "development files", "python module", "documentation", "perl module", "tools",
    "data files", "command line", "plugins", "shared library", "server", "gnu compiler",
]
TOP = "SELECT id, title%s FROM {source} WHERE {where}%s ORDER BY {rank}%s DESC LIMIT 10"
SHAPES = {
    "top 10": TOP % ("", "", ""),
    "boosted": TOP % ("", "", " * popularity"),
    "with its total": TOP % (", count(*) OVER ()", "", ""),
    "count": "SELECT count(*) FROM {source} WHERE {where}",
    "facets": "SELECT section, count(*) FROM {source} WHERE {where} GROUP BY section",
    "with a tag": TOP % ("", " AND tags && ARRAY['role::program']", ""),
}
FACETS_AND_TOTAL = "SELECT section, count(*) FROM {source} WHERE {where} GROUP BY ROLLUP (section)"
COLUMNS = "id int, tenant int, section text, tags text[], popularity int, title text, body text"
TABLES = {
    "peer": (
        "words tsvector GENERATED ALWAYS AS (to_tsvector('english', title || ' ' || body))",
        "gin (tenant, words, tags)",
    ),
    "ours": (
        "doc sieve_doc GENERATED ALWAYS AS (sieve_doc(title, NULL, body))",
        "sieve (doc, tenant, section, tags, popularity) "
        "WITH (language = 'english', shared_statistics = on)",
    ),
}


def documents() -> list[dict[str, Any]]:
    """Tenant 1 has every other row. A package is as popular as the number that depend on it."""
    needed = Counter(other["name"] for p in corpora.packages() for other in p["depends"])
    tags = corpora.package_tags()
    packages = corpora.packages() * COPIES
    random.Random(SEED).shuffle(packages)
    return [
        {
            "id": i, "tenant": 1 if i % 2 == 0 else 2 + i % 997, "section": p["section"],
            "tags": tags[p["name"]], "popularity": 1 + needed[p["name"]], "title": p["name"],
            "body": p["description"],
        }
        for i, p in enumerate(packages)
    ]


def load(server: Server, rows: list[dict[str, Any]]) -> None:
    def field(value: object) -> str:
        return "{" + ",".join(value) + "}" if isinstance(value, list) else str(value)

    server.run("CREATE EXTENSION IF NOT EXISTS btree_gin")
    server.load("source", COLUMNS, ([field(value) for value in row.values()] for row in rows))
    for table, (computed, index) in TABLES.items():
        server.run(f"CREATE TABLE {table} ({COLUMNS}, {computed} STORED)")
        server.run(f"INSERT INTO {table} TABLE source; CREATE INDEX ON {table} USING {index}")
        server.run(f"VACUUM (FREEZE, ANALYZE) {table}")
    server.run(
        "CREATE ROLE bench_tenant; GRANT SELECT ON ours TO bench_tenant;"
        "ALTER TABLE ours ENABLE ROW LEVEL SECURITY; SET app.tenant = 1;"
        "CREATE POLICY own ON ours USING (tenant = (SELECT current_setting('app.tenant')::int))"
    )


def statement(template: str, way: str, text: str, tenant: str = "tenant = 1 AND ") -> str:
    call = f"sieve_search('ours', '{text}', require => 'all')"
    source, match, rank = {
        "GIN": (f"peer, plainto_tsquery('english', '{text}') q", "words @@ q", "ts_rank(words, q)"),
        "short": (f"ours, {call} q", "doc @@@ q", "sieve_rank(doc, q)"),
        "written out": ("ours", f"doc @@@ {call}", f"sieve_rank(doc, {call})"),
    }[way]
    return template.format(source=source, where=tenant + match, rank=rank)


def times(server: Server, template: str) -> list[float]:
    """GIN, the short way, written out, under a policy, and with the policy's condition again.

    GIN empties the processor's caches for what follows it, so the short way also comes last.
    """
    def for_text(text: str) -> list[float]:
        found = [server.best(statement(template, way, text)) for way in ("GIN", "short")]
        found.append(server.best(statement(template, "written out", text)))
        server.run("SET ROLE bench_tenant")
        for tenant in ("", "tenant = 1 AND "):
            found.append(server.best(statement(template, "short", text, tenant)))
        server.run("RESET ROLE")
        return [*found, server.best(statement(template, "short", text))]

    rounds = [[for_text(text) for text in SEARCHES] for _ in range(2)]
    best = [list(map(min, *tries)) for tries in zip(*rounds)]
    return [geometric_mean(column) for column in zip(*best)]


def beside_gin(server: Server) -> None:
    def row(shape: str) -> list[object]:
        peer, ours, *others, again = times(server, SHAPES[shape])
        return [shape, peer, ours, peer / ours, *(other / again for other in others)]

    counts = [server.value(statement(SHAPES["count"], "short", text)) for text in SEARCHES]
    note(fewest_matches=min(counts), most_matches=max(counts))
    print_table(
        f"A results page, with {min(counts):,} to {max(counts):,} matches",
        ["ms", "GIN", "sieve", "ratio", "written out, times", "under a policy, times",
         "and with its condition, times"],
        map(row, SHAPES),
    )


def beside_meilisearch(server: Server, rows: list[dict[str, Any]]) -> None:
    if (program := meilisearch.program()) is None:
        print("Meilisearch is skipped, since there is no micromamba.")
        return
    with meilisearch.running(program) as peer:
        peer.load(rows, {
            "searchableAttributes": ["title", "body"],
            "filterableAttributes": ["tenant", "section"],
            "displayedAttributes": ["id", "title"],
        })
        page = dict(filter="tenant = 1", matchingStrategy="all", limit=10, facets=["section"])
        theirs, ours = [], []
        for text in SEARCHES:
            both = [statement(t, "short", text) for t in (SHAPES["top 10"], FACETS_AND_TOTAL)]
            theirs.append(min(peer.milliseconds({"q": text, **page}) for _ in range(2 * TRIES)))
            ours.append(sum(min(server.best(s), server.best(s)) for s in both))
        version = peer.request("GET", "/version")["pkgVersion"]
    means = [geometric_mean(theirs), geometric_mean(ours)]
    note(meilisearch=version)
    print_table(
        "The top 10, the total and the facets",
        ["ms", "Meilisearch", "sieve", "ratio"],
        [["one page", *means, means[0] / means[1]]],
    )


def memory(server: Server) -> None:
    server.run(
        "CREATE TABLE many AS SELECT i, text 'word' AS body FROM generate_series(1, 1000000) i;"
        "CREATE INDEX ON many USING sieve (body, i)"
    )
    server.run("VACUUM ANALYZE many")
    server.connect()
    with server.settings(work_mem="'4MB'"):
        seconds, megabytes = server.seconds_and_memory(
            "SELECT i, count(*) FROM many WHERE body @@@ 'word' GROUP BY i ORDER BY 2 DESC LIMIT 1"
        )
    print_table(
        "A facet of a million values", ["work_mem", "s", "MB"], [["4MB", seconds, megabytes]]
    )
    server.run("DROP TABLE many")


PARTS = ["tenfold", "memory"]


def benchmark(server: Server, part: str) -> None:
    if part == "memory":
        memory(server)
        return
    rows = documents()
    load(server, rows)
    beside_gin(server)
    beside_meilisearch(server, rows)
    server.run("DROP TABLE peer, ours, source; DROP ROLE bench_tenant")
