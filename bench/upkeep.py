"""Single-row inserts beside GIN, and an index after many changes beside a fresh build."""

from statistics import geometric_mean

import search
from harness import TRIES, Server
from results import print_table
from subjects import SUBJECTS, Subject, copy_to_schema, query_times, segment_count

CHANGES = 100_000
REWRITES = 3

# Each change is a statement and a transaction of its own. The loop is in the server, where no
# round trip or wait for the disk hides the index's share.
REPEAT = """
CREATE OR REPLACE PROCEDURE repeat_change(statement text, times int, OUT worst float8)
LANGUAGE plpgsql AS $$
DECLARE
    start timestamptz;
BEGIN
    EXECUTE format('CREATE OR REPLACE FUNCTION change(n int) RETURNS void LANGUAGE plpgsql AS %L',
                   'BEGIN ' || statement || '; END');
    FOR n IN 1..times LOOP
        start := clock_timestamp();
        PERFORM change(n);
        COMMIT;
        worst := greatest(worst, extract(epoch FROM clock_timestamp() - start));
    END LOOP;
END $$
"""


def repeat(server: Server, statement: str) -> tuple[float, float]:
    """The mean in microseconds and the worst in milliseconds. The statement can use n."""
    server.run(REPEAT)
    server.run("CHECKPOINT")
    with server.settings(synchronous_commit="off"):
        seconds, rows = server.timed(f"CALL repeat_change($q${statement}$q$, {CHANGES}, NULL)")
    return seconds * 1e6 / CHANGES, rows[0][0] * 1000


def some_value(rows: int, step: int) -> str:
    return f"(SELECT body FROM source WHERE id = n::bigint * {step} % {rows})"


def insert(server: Server, table: str, rows: int) -> tuple[float, float]:
    return repeat(server, f"INSERT INTO {table} VALUES ({rows} + n, {some_value(rows, 7919)})")


def churn(server: Server, rows: int) -> None:
    """Updates and deletes rows, old and new alike."""
    server.run("CREATE INDEX ON ours (id)")
    some_row = f"id = n::bigint * {{}} % {rows + CHANGES}"
    repeat(server, f"UPDATE ours SET body = {some_value(rows, 104729)} WHERE {some_row.format(7)}")
    repeat(server, f"DELETE FROM ours WHERE {some_row.format(15485863)}")
    server.run("VACUUM (ANALYZE) ours")


def measure(server: Server, subject: Subject) -> None:
    rows = subject.rows()
    for table in ("source", "peer", "ours"):
        subject.load(server, table, rows)
    server.run("CREATE INDEX ON source (id)")
    server.run(f"CREATE INDEX ON peer USING {subject.peer}")
    server.run(subject.create_index())
    peer, ours = (insert(server, table, len(rows)) for table in ("peer", "ours"))

    churn(server, len(rows))
    copy_to_schema(server, subject, "fresh")
    schemas = ["fresh", "public"]
    fresh, churned = query_times(server, subject.queries(server, rows), schemas)
    print_table(
        f"{subject.method}: {CHANGES:,} inserts, then as many updates and deletes, and a VACUUM",
        ["", "GIN, or a fresh build", subject.method, "ratio"],
        [
            ["insert, µs a row", peer[0], ours[0], peer[0] / ours[0]],
            ["slowest insert, ms", peer[1], ours[1], ""],
            ["query afterwards, ms", fresh, churned, fresh / churned],
            ["segments", *(segment_count(server, schema) for schema in schemas), ""],
            ["MB", *(server.size(f"{schema}.ours_index") / 1e6 for schema in schemas), ""],
        ],
    )
    server.run("DROP TABLE source, peer, ours; DROP SCHEMA fresh CASCADE")


def rewrite_rows(server: Server, subject: Subject) -> list[object]:
    subject.load(server, "ours", subject.rows())
    server.run(subject.create_index())
    fresh = server.size("ours_index")
    sizes = []
    for _ in range(REWRITES):
        server.run("UPDATE ours SET id = id + 1")
        sizes.append(server.size("ours_index"))
        server.run("VACUUM ours")
    sizes = [max(sizes), server.size("ours_index")]
    server.run("SELECT sieve_compact('ours_index')")
    sizes.append(server.size("ours_index"))
    return [subject.method, fresh / 1e6, *(size / fresh for size in sizes)]


def rewrites(server: Server) -> None:
    """The pages are full, so hardly any update can stay on its own."""
    print_table(
        f"The file, when every row is updated {REWRITES} times, with a VACUUM after each",
        ["", "fresh, MB", "largest, times", "at the end", "after sieve_compact"],
        (rewrite_rows(server, subject) for subject in SUBJECTS.values()),
    )
    server.run("DROP TABLE ours")


def question_times(server: Server, questions: list[str], schemas: list[str]) -> list[float]:
    def try_in(schema: str) -> list[float]:
        with server.settings(search_path=f"{schema}, public"):
            server.forget_lookups()
            return [1000 * server.seconds(statement) for statement in statements]

    statements = [search.by_sieve("", f"{server.quote(text)}, 'english'") for text in questions]
    tries = zip(*([try_in(schema) for schema in schemas] for _ in range(TRIES)))
    return [geometric_mean(map(min, zip(*side))) for side in tries]


def grow(server: Server, subject: Subject) -> list[list[object]]:
    rows = subject.rows()
    subject.load(server, "ours", [])
    server.run(subject.create_index())
    subject.load(server, "source", rows)
    server.run("INSERT INTO ours TABLE source; DROP TABLE source")
    server.run("VACUUM (FREEZE, ANALYZE, INDEX_CLEANUP off) ours")
    copy_to_schema(server, subject, "fresh")
    schemas = ["fresh", "public"]
    times = {subject.method: query_times(server, subject.queries(server, rows), schemas)}
    if subject.method == "sieve":
        times["sieve_search"] = question_times(server, search.questions(server), schemas)
    segments = segment_count(server)
    server.run("DROP TABLE ours; DROP SCHEMA fresh CASCADE")
    return [[name, segments, fresh, grown, grown / fresh] for name, (fresh, grown) in times.items()]


def growth(server: Server) -> None:
    """The VACUUM sets the table's visibility map, and leaves the index as the inserts made it."""
    print_table(
        "Searches of an index that has grown by inserts alone",
        ["", "segments", "fresh build, ms", "grown, ms", "times"],
        (line for subject in SUBJECTS.values() for line in grow(server, subject)),
    )


PARTS = [*SUBJECTS, "rewrites", "growth"]


def benchmark(server: Server, part: str) -> None:
    if part in SUBJECTS:
        measure(server, SUBJECTS[part])
    else:
        {"rewrites": rewrites, "growth": growth}[part](server)
