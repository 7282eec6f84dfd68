"""Meilisearch on loopback, as a peer for a whole results page. It comes from conda-forge."""

import http.client
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

FOLDER = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "sieve/meilisearch"
DOCUMENTS_PER_REQUEST = 100_000


def program() -> Path | None:
    """None where there is no micromamba to install it with."""
    path = FOLDER / "bin/meilisearch"
    if not path.exists() and shutil.which("micromamba"):
        subprocess.check_call(
            ["micromamba", "create", "-qy", "-p", FOLDER, "-c", "conda-forge", "meilisearch"]
        )
    return path if path.exists() else None


class Meilisearch:
    def __init__(self, port: int) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port)

    def request(self, method: str, path: str, body: object = None) -> Any:
        content = None if body is None else json.dumps(body).encode()
        self.connection.request(method, path, content, {"Content-Type": "application/json"})
        response = self.connection.getresponse()
        answer = json.load(response)
        if response.status >= 300:
            raise SystemExit(f"Meilisearch refused {path}: {answer}")
        return answer

    def load(self, documents: list[dict[str, Any]], settings: dict[str, Any]) -> None:
        tasks = [self.request("PATCH", "/indexes/rows/settings", settings)]
        for start in range(0, len(documents), DOCUMENTS_PER_REQUEST):
            part = documents[start:start + DOCUMENTS_PER_REQUEST]
            self.connection.close()
            tasks.append(self.request("POST", "/indexes/rows/documents?primaryKey=id", part))
        for task in tasks:
            while (state := self.request("GET", f"/tasks/{task['taskUid']}"))["status"] in (
                "enqueued", "processing"
            ):
                time.sleep(0.5)
            if state["status"] != "succeeded":
                raise SystemExit(f"Meilisearch did not index the rows: {state}")

    def milliseconds(self, search: dict[str, Any]) -> float:
        start = time.perf_counter()
        self.request("POST", "/indexes/rows/search", search)
        return 1000 * (time.perf_counter() - start)


@contextmanager
def running(path: Path) -> Iterator[Meilisearch]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(
            [path, "--no-analytics", "--http-addr", f"127.0.0.1:{port}", "--log-level", "ERROR"],
            cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
        )
        try:
            while process.poll() is None:
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield Meilisearch(port)
        finally:
            process.terminate()
            process.wait()
