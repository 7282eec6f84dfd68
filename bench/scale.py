"""Builds on two processes beside one, and on ten times the rows."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from statistics import fmean

import corpora
from harness import Server
from results import print_table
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


def build(server: Server, subject: Subject, workers: int, schema: str = "public") -> Outcome:
    """In a new session, which holds no memory from earlier work."""
    server.run(f"DROP INDEX IF EXISTS {schema}.ours_index")
    server.run("CHECKPOINT")
    builder = Server()
    builder.run(f"SET max_parallel_maintenance_workers = {workers}")
    seconds, peak = builder.seconds_and_memory(subject.create_index(schema))
    size = server.size(f"{schema}.ours_index") / 1e6
    return Outcome(seconds, size, peak, segment_count(server, schema))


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


def scale_up(server: Server, subject: Subject) -> list[list[object]]:
    """The smaller table is every tenth row. It is built before and after, to even out drift."""
    rows = LARGE[subject.method]()
    server.run("CREATE SCHEMA tenth")
    subject.load(server, "tenth.ours", rows[::10])
    subject.load(server, "ours", rows)
    schemas = ("tenth", "tenth", "public", "tenth", "tenth")
    tries = [build(server, subject, 0, schema) for schema in schemas]
    large, small = tries.pop(2), tries[0]
    small.seconds = fmean(outcome.seconds for outcome in tries)
    times = query_times(server, subject.queries(server, rows[::10]), ["tenth", "public"])
    server.run("DROP TABLE ours; DROP SCHEMA tenth CASCADE")
    return [
        [subject.method, f"{len(some):,}", corpora.size(some) / 1e6, *astuple(outcome), time]
        for some, outcome, time in zip((rows[::10], rows), (small, large), times)
    ]


def tenfold(server: Server) -> None:
    header = ["", "rows", "MB", "build, s", "index, MB", "peak memory, MB", "segments", "query, ms"]
    lines = (line for subject in SUBJECTS.values() for line in scale_up(server, subject))
    print_table("Ten times the rows", header, lines)


PARTS = {part.__name__: part for part in (parallel, tenfold)}


def benchmark(server: Server, part: str) -> None:
    PARTS[part](server)
