"""One statement over four shards, each of them behind a link that adds 20 ms to a round trip."""

import asyncio
import multiprocessing
import os
from pathlib import Path
from random import Random
from statistics import median

import psycopg2

import corpora
from harness import Server
from results import note, print_table
from sampling import SEED
from search import runs_of_words

PARTS = ["delays"]
SHARDS = 4
DELAY = 0.020
FIRST_PORT = 6000
SEARCHES = 12
COLUMNS = "id int, topic int, body text"

# By postgres_fdw, and by sieve_on_shards.
STATEMENTS = {
    "top 10": (
        "SELECT id FROM posts, {search} q WHERE body @@@ q ORDER BY body <=> q, id LIMIT 10",
        "SELECT id FROM sieve_on_shards('posts', 'SELECT id, body <=> $1 FROM posts "
        "WHERE body @@@ $1 ORDER BY 2, id LIMIT 10', {search}) AS r (id int, distance float8) "
        "ORDER BY distance, id LIMIT 10",
    ),
    "facets": (
        "SELECT topic, count(*) FROM posts, {search} q WHERE body @@@ q GROUP BY 1 ORDER BY 1",
        "SELECT topic, sum(n) FROM sieve_on_shards('posts', 'SELECT topic, count(*) FROM posts "
        "WHERE body @@@ $1 GROUP BY 1', {search}) AS r (topic int, n int) GROUP BY 1 ORDER BY 1",
    ),
}


def socket_path(port: int | str) -> Path:
    return Path(os.environ["PGHOST"], f".s.PGSQL.{port}")


async def relay(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, delay: float) -> None:
    while message := await reader.read(1 << 20):
        await asyncio.sleep(delay)
        writer.write(message)
    writer.close()


async def serve_links() -> None:
    async def link(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        answers, server = await asyncio.open_unix_connection(socket_path(os.environ["PGPORT"]))
        await asyncio.gather(relay(reader, server, DELAY), relay(answers, writer, 0))

    for port in range(FIRST_PORT, FIRST_PORT + SHARDS):
        await asyncio.start_unix_server(link, socket_path(port))
        socket_path(port).chmod(0o777)
    await asyncio.Event().wait()


def run_links() -> None:
    asyncio.run(serve_links())


def add_shard(server: Server, number: int, rows: list[str]) -> None:
    server.run(f"CREATE DATABASE shard{number}")
    shard = psycopg2.connect(f"dbname=shard{number}")
    shard.autocommit = True
    cursor = shard.cursor()
    cursor.execute(
        f"CREATE EXTENSION sieve; CREATE TABLE posts ({COLUMNS}); INSERT INTO posts "
        f"SELECT n * {SHARDS} + {number}, mod(n, 9), body "
        "FROM unnest(%s) WITH ORDINALITY r (body, n);"
        "CREATE INDEX ON posts USING sieve (body, topic) WITH (language = english)",
        [rows],
    )
    cursor.execute("VACUUM ANALYZE posts")
    shard.close()
    server.run(
        f"CREATE SERVER shard{number} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host "
        f"'{os.environ['PGHOST']}', port '{FIRST_PORT + number}', dbname 'shard{number}', "
        f"extensions 'sieve'); CREATE USER MAPPING FOR CURRENT_USER SERVER shard{number};"
        f"CREATE FOREIGN TABLE posts_{number} PARTITION OF posts FOR VALUES IN ({number}) "
        f"SERVER shard{number} OPTIONS (table_name 'posts'); ANALYZE posts_{number}"
    )


def milliseconds(server: Server, texts: list[str], statements: tuple[str, str]) -> list[float]:
    times = []
    for text in texts:
        search = f"sieve_search('posts', {server.quote(text)}, require => 'all')"
        runs = [server.timed(statement.format(search=search)) for statement in statements]
        if runs[0][1] != runs[1][1]:
            raise SystemExit(f"the two statements give other rows for {text}")
        times.append([1000 * seconds for seconds, _ in runs])
    return [median(column) for column in zip(*times)]


def benchmark(server: Server, part: str) -> None:
    rows = corpora.prose()
    texts = runs_of_words(rows, 2, SEARCHES, Random(SEED))
    links = multiprocessing.get_context("spawn").Process(target=run_links, daemon=True)
    links.start()
    server.run("CREATE EXTENSION dblink; CREATE EXTENSION postgres_fdw")
    server.run(f"CREATE TABLE posts ({COLUMNS}) PARTITION BY LIST (mod(id, {SHARDS}))")
    lines: list[list[object]] = []
    with server.settings(enable_partitionwise_aggregate="on"):
        for number in range(SHARDS):
            add_shard(server, number, rows[number::SHARDS])
            times = [milliseconds(server, texts, pair) for pair in STATEMENTS.values()]
            lines.append([number + 1, *(time for pair in times for time in pair)])
    ways = [f"{name}, {way}" for name in STATEMENTS for way in ("postgres_fdw", "sieve_on_shards")]
    note(delay=1000 * DELAY)
    print_table("Median ms", ["Shards", *ways], lines)
    server.run("DROP TABLE posts; DROP EXTENSION dblink, postgres_fdw CASCADE")
    links.terminate()
