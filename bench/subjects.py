"""Each index with a corpus, a GIN peer and typical queries, for the benchmarks that all share."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean

import corpora
import fuse
import ranked
from harness import Server
from sampling import Sampler, like_pattern

QUERIES = 20
TRIGRAMS = "gin (body gin_trgm_ops)"


def documents(times: int = 1) -> list[str]:
    return [json.dumps(row) for row in fuse.copies(times)]


def substrings(rows: list[str]) -> list[str]:
    sampler = Sampler(rows)
    return [sampler.substring(length) for length in (5, 8, 16, 32) * (QUERIES // 4)]


def like_queries(server: Server, rows: list[str]) -> list[str]:
    patterns = (server.quote(like_pattern(text)) for text in substrings(rows))
    return [f"SELECT count(*) FROM ours WHERE body LIKE {pattern}" for pattern in patterns]


def count_queries(server: Server, rows: list[str]) -> list[str]:
    return [f"SELECT sieve_count('ours_index', {server.quote(text)})" for text in substrings(rows)]


def top_queries(server: Server, rows: list[str]) -> list[str]:
    classes = ranked.query_classes(Sampler(rows), QUERIES // 4).values()
    return [ranked.top("ours", "body", server.quote(q)) for queries in classes for q in queries]


def json_queries(server: Server, rows: list[str]) -> list[str]:
    packages = corpora.packages()
    words = map(fuse.in_description, fuse.rare_words(packages, QUERIES // 2))
    conditions = [*words, *fuse.containments(server, packages)[:QUERIES // 2]]
    return [f"SELECT count(*) FROM ours WHERE {condition}" for condition in conditions]


@dataclass
class Subject:
    method: str
    rows: Callable[[], list[str]]
    peer: str
    queries: Callable[[Server, list[str]], list[str]]
    column_type: str = "text"

    def load(self, server: Server, table: str, rows: list[str]) -> None:
        columns = f"id int, body {self.column_type}"
        server.load(table, columns, ([str(i), row] for i, row in enumerate(rows)))

    def create_index(self, schema: str = "public") -> str:
        return f"CREATE INDEX ours_index ON {schema}.ours USING {self.method} (body)"


SUBJECTS = {
    subject.method: subject
    for subject in (
        Subject("csi", corpora.prose, TRIGRAMS, like_queries),
        Subject("sieve", corpora.prose, "gin (to_tsvector('simple', body))", top_queries),
        Subject("fuse", documents, "gin (body jsonb_ops)", json_queries, "jsonb"),
        Subject("suffix_tree", corpora.prose, TRIGRAMS, count_queries),
    )
}


def query_times(server: Server, queries: list[str], schemas: list[str]) -> list[float]:
    """Each schema has its own table and index, and they take turns query by query."""
    def time_in(schema: str, query: str) -> float:
        with server.settings(search_path=f"{schema}, public"):
            return server.best(query)

    times = [[time_in(schema, query) for schema in schemas] for query in queries]
    return [geometric_mean(side) for side in zip(*times)]


def copy_to_schema(server: Server, subject: Subject, schema: str) -> None:
    """Copies the table, and builds a fresh index on the copy."""
    server.run(f"CREATE SCHEMA {schema}; CREATE TABLE {schema}.ours AS TABLE public.ours")
    server.run(f"VACUUM (FREEZE, ANALYZE) {schema}.ours")
    server.run(subject.create_index(schema))


def segment_count(server: Server, schema: str = "public") -> int:
    return int(server.value(f"SELECT sieve_index_info('{schema}.ours_index')->'segments'"))
