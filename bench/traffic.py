"""Several clients that search as fast as they can, and one that inserts at a steady rate."""

import multiprocessing
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import count

import psycopg2

CLIENTS = 4
SECONDS = 6
WRITES_PER_SECOND = 200

# For the processes to start and connect.
HEAD_START = 1.5


def repeat(statements: Sequence[str], first: int, start: float, per_second: float = 0) -> int:
    """Goes through the statements in a circle, and returns how many it ran."""
    connection = psycopg2.connect("", options="-c synchronous_commit=off")
    connection.autocommit = True
    cursor = connection.cursor()
    for done in count():
        if (wait := start + (done / per_second if per_second else 0) - time.time()) > 0:
            time.sleep(wait)
        if time.time() >= start + SECONDS:
            break
        cursor.execute(statements[(first + done) % len(statements)])
    return done


def throughput(searches: Sequence[str], writes: Sequence[str] = ()) -> float:
    """Searches a second, over all the clients."""
    start = time.time() + HEAD_START
    with ProcessPoolExecutor(CLIENTS + 1, multiprocessing.get_context("spawn")) as pool:
        counts = [
            pool.submit(repeat, searches, client * len(searches) // CLIENTS, start)
            for client in range(CLIENTS)
        ]
        if writes:
            pool.submit(repeat, writes, 0, start, WRITES_PER_SECOND).result()
        return sum(future.result() for future in counts) / SECONDS


def on_new_connection(statements: Sequence[str]) -> list[float]:
    """The seconds of each, in a session that has loaded nothing."""
    connection = psycopg2.connect("")
    connection.autocommit = True
    cursor = connection.cursor()
    times = []
    for statement in statements:
        start = time.perf_counter()
        cursor.execute(statement)
        times.append(time.perf_counter() - start)
    connection.close()
    return times
