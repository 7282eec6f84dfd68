"""Starts the throwaway server that some parts of the benchmark run in."""

import os
import subprocess
from pathlib import Path

TUNED = [
    "shared_buffers=4GB", "maintenance_work_mem=512MB", "work_mem=64MB", "jit=off",
    "max_parallel_workers_per_gather=0", "max_parallel_maintenance_workers=0",
    "max_wal_size=16GB", "checkpoint_timeout=1d", "autovacuum=off",
]


class Cluster:
    """While it runs, libpq's variables name it."""

    def __init__(self, arguments: list[str]) -> None:
        self.process = subprocess.Popen(
            [str(Path(__file__).with_name("serve")), *arguments],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
        )
        for name in ("PGHOSTADDR", "PGOPTIONS", "PGSERVICE"):
            os.environ.pop(name, None)
        os.environ.update(
            PGHOST=self.wait_until_ready(), PGPORT="5432", PGUSER="sieve", PGDATABASE="postgres",
            PGCLIENTENCODING="UTF8",
        )

    def wait_until_ready(self) -> str:
        assert self.process.stdout
        if not (folder := self.process.stdout.readline().strip()):
            raise SystemExit("the server did not start")
        return folder

    def restart(self) -> None:
        print(file=self.process.stdin, flush=True)
        self.wait_until_ready()

    def stop(self) -> None:
        self.process.communicate()
