"""Builds on two processes beside one, and on ten times the rows."""

from collections.abc import Callable
from dataclasses import dataclass

import corpora
from harness import Server, print_table
from subjects import SUBJECTS, Subject, copy_to_schema, documents, query_times, segment_count

# All the kernel's source would make a suffix tree of 13 GB, so that gets a quarter of it.
LARGE: dict[str, Callable[[], list[str]]] = {
    "csi": corpora.kernel,
    "sieve": corpora.kernel,
    "fuse": lambda: documents(10),
    "suffix_tree": lambda: corpora.kernel()[::4],
}


@dataclass
class Outcome:
    seconds: float
    megabytes: float
    peak: float
    segments: int


def build(server: Server, subject: Subject, workers: int) -> Outcome:
    """In a new session, which holds no memory from earlier work."""
    server.run("DROP INDEX IF EXISTS ours_index")
    server.run("CHECKPOINT")
    builder = Server()
    builder.run(f"SET max_parallel_maintenance_workers = {workers}")
    seconds, peak = builder.seconds_and_memory(subject.create_index())
    size = server.size("ours_index") / 1e6
    return Outcome(seconds, size, peak, segment_count(server))


def quickest(outcomes: list[Outcome]) -> Outcome:
    return min(outcomes, key=lambda outcome: outcome.seconds)


def parallel(server: Server) -> None:
    lines: list[list[object]] = []
    for subject in SUBJECTS.values():
        rows = subject.rows()
        subject.load(server, "ours", rows)
        tries = [build(server, subject, workers) for workers in (0, 1) * server.build_tries]
        one, two = quickest(tries[::2]), quickest(tries[1::2])
        with server.settings(max_parallel_maintenance_workers="0"):
            copy_to_schema(server, subject, "serial")
        times = query_times(server, subject.queries(server, rows), ["serial", "public"])
        server.run("DROP SCHEMA serial CASCADE")
        lines.append([
            subject.method, one.seconds, two.seconds, one.seconds / two.seconds,
            two.megabytes / one.megabytes, times[1] / times[0],
        ])
    header = ["", "one process, s", "two, s", "speed-up", "size, two / one", "query, two / one"]
    print_table("Parallel builds", header, lines)
    server.run("DROP TABLE ours")


def tenfold(server: Server) -> None:
    """The smaller table is every tenth row of the larger."""
    lines: list[list[object]] = []
    for method, subject in SUBJECTS.items():
        rows = LARGE[method]()
        queries = subject.queries(server, rows[::10])
        for some, tries in ((rows[::10], server.build_tries), (rows, 1)):
            subject.load(server, "ours", some)
            outcome = quickest([build(server, subject, 0) for _ in range(tries)])
            lines.append([
                method, f"{len(some):,}", corpora.size(some) / 1e6, *vars(outcome).values(),
                *query_times(server, queries, ["public"]),
            ])
    header = ["", "rows", "MB", "build, s", "index, MB", "peak memory, MB", "segments", "query, ms"]
    print_table("Ten times the rows", header, lines)
    server.run("DROP TABLE ours")


PARTS = {part.__name__: part for part in (parallel, tenfold)}


def benchmark(server: Server, part: str) -> None:
    PARTS[part](server)
