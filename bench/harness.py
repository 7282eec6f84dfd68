"""Loads tables, and times statements at the client."""

import io
import re
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import psycopg2

from clients import Clients
from cluster import Cluster

TRIES = 3
ROWS_PER_COPY = 2000


def copy_field(text: str) -> str:
    for character, escape in zip("\\\t\n\r", "\\tnr"):
        text = text.replace(character, "\\" + escape)
    return text


@dataclass
class Build:
    seconds: float
    size: int


class Server:
    """A connection to the server that libpq's variables name."""

    def __init__(self, cluster: Cluster | None = None, clients: int = 1, brief: bool = False):
        self.connect()
        self.cluster = cluster
        self.clients = Clients(clients) if clients > 1 else None
        self.changed_settings = ""
        self.brief = brief
        self.build_tries = 1 if brief else TRIES

    def connect(self) -> None:
        connection = psycopg2.connect("", options="-c session_preload_libraries=sieve")
        connection.autocommit = True
        self.cursor: Any = connection.cursor()
        self.status = Path(f"/proc/{connection.get_backend_pid()}/status")

    def restart_with(self, setting: str, value: str) -> None:
        assert self.cluster
        self.run(f"ALTER SYSTEM SET {setting} = {value}")
        self.cluster.restart()
        self.connect()

    def forget_lookups(self) -> None:
        """A change of the cache's size empties it, at the next search."""
        name = "sieve.lookup_cache_size"
        size = int(self.value(f"SELECT setting FROM pg_settings WHERE name = '{name}'"))
        self.run(f"SET {name} = {size ^ 1}")

    def queries(self, usual: int) -> int:
        """How many to run."""
        return max(usual // 3, 2) if self.brief else usual

    def run(self, statement: str) -> list[Any]:
        self.cursor.execute(statement)
        return list(self.cursor.fetchall()) if self.cursor.description else []

    def value(self, statement: str) -> Any:
        return self.run(statement)[0][0]

    def quote(self, text: str) -> str:
        return str(self.cursor.mogrify("%s", (text,)).decode())

    def load(self, table: str, columns: str, rows: Iterable[Sequence[str]]) -> None:
        self.run(f"DROP TABLE IF EXISTS {table}; CREATE TABLE {table} ({columns})")
        lines = ("\t".join(map(copy_field, row)) + "\n" for row in rows)
        while text := "".join(islice(lines, ROWS_PER_COPY)):
            self.cursor.copy_expert(f"COPY {table} FROM STDIN", io.BytesIO(text.encode()))
        self.run(f"VACUUM (FREEZE, ANALYZE) {table}")

    def timed(self, statement: str) -> tuple[float, list[Any]]:
        start = time.perf_counter()
        rows = self.run(statement)
        return time.perf_counter() - start, rows

    def seconds(self, statement: str) -> float:
        return self.timed(statement)[0]

    def private_megabytes(self) -> float:
        return int(re.findall(r"RssAnon:\s*(\d+)", self.status.read_text())[0]) / 1024

    def seconds_and_memory(self, statement: str) -> tuple[float, float]:
        """The second is the most megabytes by which the backend's own memory was seen to grow."""
        peak = before = self.private_megabytes()
        with ThreadPoolExecutor() as pool:
            running = pool.submit(self.seconds, statement)
            while wait([running], 0.01).not_done:
                peak = max(peak, self.private_megabytes())
        return running.result(), peak - before

    def best(self, statement: str) -> float:
        """In milliseconds. With several clients, a try is their mean."""
        if self.clients:
            tries = (self.clients.seconds(self.changed_settings, statement) for _ in range(2))
            return 1000 * min(tries)
        return 1000 * min(self.seconds(statement) for _ in range(TRIES))

    def build(self, definitions: dict[str, str], once: bool = False) -> list[Build]:
        """Creates indexes by name, in turns, and leaves the last try of each in place."""
        times: dict[str, list[float]] = {name: [] for name in definitions}
        for name, definition in list(definitions.items()) * (1 if once else self.build_tries):
            self.run(f"DROP INDEX IF EXISTS {name}")
            self.run("CHECKPOINT")
            times[name].append(self.seconds(f"CREATE INDEX {name} ON {definition}"))
        self.run("CHECKPOINT")
        return [Build(min(times[name]), self.size(name)) for name in definitions]

    def size(self, relation: str) -> int:
        return int(self.value(f"SELECT pg_relation_size('{relation}')"))

    def planning(self, statement: str) -> float:
        """In milliseconds, as the server reports it."""
        explain = f"EXPLAIN (SUMMARY, FORMAT JSON) {statement}"
        return float(min(self.value(explain)[0]["Planning Time"] for _ in range(TRIES)))

    def let_through(self, table: str, condition: str) -> float:
        """The percentage of the rows that do not match which an index scan has to recheck."""
        with self.settings(enable_seqscan="off", enable_bitmapscan="off"):
            query = f"SELECT FROM {table} WHERE {condition}"
            plan = self.value(f"EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) {query}")[0]["Plan"]
        rows = self.value(f"SELECT reltuples FROM pg_class WHERE oid = '{table}'::regclass")
        wasted = plan["Rows Removed by Index Recheck"]
        return float(100 * wasted / max(rows - plan["Actual Rows"], 1))

    def require_same_rows(self, ours: str, theirs: str) -> None:
        """Each is a table with an id and a condition."""
        rows = [self.run(f"SELECT count(*), sum(hashint4(id)) FROM {s}") for s in (ours, theirs)]
        if rows[0] != rows[1]:
            raise SystemExit(f"the index gave other rows for {ours}")

    def uses(self, index: str, statement: str) -> bool:
        return any(index in line for line, in self.run(f"EXPLAIN {statement}"))

    @contextmanager
    def settings(self, **values: str) -> Iterator[None]:
        self.changed_settings = ";".join(f"SET {name} = {value}" for name, value in values.items())
        self.run(self.changed_settings)
        yield
        self.changed_settings = ""
        self.run(";".join(f"RESET {name}" for name in values))
