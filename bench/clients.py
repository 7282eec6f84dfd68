"""Several clients, each a process, that run one statement at the same moment."""

import multiprocessing
import time
from multiprocessing.connection import Connection
from multiprocessing.synchronize import Barrier
from statistics import fmean

import psycopg2

# A quick statement is repeated for this long, so that the clients are sure to overlap.
MIN_SECONDS = 0.02


def serve(pipe: Connection, barrier: Barrier) -> None:
    connection = psycopg2.connect("")
    connection.autocommit = True
    cursor = connection.cursor()
    while True:
        try:
            settings, statement = pipe.recv()
        except EOFError:
            return
        cursor.execute(f"RESET ALL; {settings}")
        barrier.wait()
        start = time.perf_counter()
        runs = 0
        while time.perf_counter() - start < MIN_SECONDS:
            cursor.execute(statement)
            runs += 1
        pipe.send((time.perf_counter() - start) / runs)


class Clients:
    def __init__(self, count: int) -> None:
        context = multiprocessing.get_context("spawn")
        self.barrier = context.Barrier(count)
        self.pipes = []
        for _ in range(count):
            near, far = context.Pipe()
            context.Process(target=serve, args=(far, self.barrier), daemon=True).start()
            self.pipes.append(near)

    def seconds(self, settings: str, statement: str) -> float:
        """The mean time of the statement, over all the clients."""
        for pipe in self.pipes:
            pipe.send((settings, statement))
        return fmean(pipe.recv() for pipe in self.pipes)
