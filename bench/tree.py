"""The suffix_tree index beside counting by scan, pg_trgm's build, and MUMmer."""

import random
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

import corpora
from harness import TRIES, Server
from results import print_table
from sampling import SEED, Sampler

QUERIES = 6
STRETCH = 100_000
MUTATION_RATE = 0.02
MIN_LENGTH = 20


def overlaps_itself(pattern: str) -> bool:
    return any(pattern.startswith(pattern[i:]) for i in range(1, len(pattern)))


def time_count(server: Server, sampler: Sampler, length: int) -> tuple[float, float]:
    """replace() is the quickest way to count by scan, but it cannot see overlapping occurrences."""
    while overlaps_itself(pattern := sampler.substring(length)):
        pass
    text = server.quote(pattern)
    removed = f"octet_length(body) - octet_length(replace(body, {text}, ''))"
    scan = f"SELECT sum({removed}) / octet_length({text}) FROM texts"
    indexed = f"SELECT sieve_count('texts_tree', {text})"
    if server.value(scan) != server.value(indexed):
        raise SystemExit(f"the index gave another count for {text}")
    return server.best(scan), server.best(indexed)


def prose(server: Server) -> None:
    rows = corpora.prose()
    size = corpora.size(rows)
    server.load("texts", "body text", ([row] for row in rows))
    peer, ours = server.build({
        "texts_trgm": "texts USING gin (body gin_trgm_ops)",
        "texts_tree": "texts USING suffix_tree (body)",
    })
    sampler = Sampler(rows)
    lines: list[list[object]] = []
    for length in (1, 2, 5, 16, 32):
        times = [time_count(server, sampler, length) for _ in range(server.queries(QUERIES))]
        scan, tree = (geometric_mean(side) for side in zip(*times))
        lines.append([f"count of {length} characters, ms", scan, tree, scan / tree])
    lines.append(["build, s", peer.seconds, ours.seconds, peer.seconds / ours.seconds])
    lines.append(["bytes a byte", peer.size / size, ours.size / size, ""])
    repeat = server.best("SELECT sieve_longest_repeat('texts_tree')")
    lines.append(["longest repeat, ms", "", repeat, ""])
    print_table("suffix_tree on prose", ["", "scan, or pg_trgm", "suffix_tree", "ratio"], lines)
    server.run("DROP TABLE texts")


def mutated_stretch(genome: str) -> str:
    """With substitutions, insertions and deletions."""
    chance = random.Random(SEED)
    start = chance.randrange(len(genome) - STRETCH)
    return "".join(
        chance.choice([*"ACGT", "", base + "A"]) if chance.random() < MUTATION_RATE else base
        for base in genome[start:start + STRETCH]
    )


def run_mummer(genome: str, stretch: str) -> tuple[float, set[tuple[int, ...]]]:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "genome.fa"), Path(folder, "stretch.fa")]
        for file, sequence in zip(files, (genome, stretch)):
            file.write_text(f">{file.stem}\n{sequence}\n")
        start = time.perf_counter()
        output = subprocess.check_output(
            ["mummer", "-maxmatch", "-l", str(MIN_LENGTH), *map(str, files)],
            text=True,
            stderr=subprocess.DEVNULL,
        )
        seconds = time.perf_counter() - start
    return seconds, {tuple(map(int, line.split())) for line in output.splitlines()[1:]}


def dna(server: Server) -> None:
    genome, = corpora.dna()
    stretch = mutated_stretch(genome)
    server.load("texts", "body text", [[genome]])
    build, = server.build({"texts_tree": "texts USING suffix_tree (body)"})
    anchors = f"sieve_anchors('texts_tree', '{stretch}', {MIN_LENGTH})"
    statement = f"SELECT pos, other_pos, length FROM {anchors}"
    seconds, expected = min(run_mummer(genome, stretch) for _ in range(TRIES))
    if sorted(server.run(statement)) != sorted(expected):
        raise SystemExit("the anchors are not MUMmer's")
    print_table(
        f"suffix_tree on dna: the same {len(expected):,} anchors as mummer -maxmatch",
        ["", "mummer, with its build", "suffix_tree"],
        [
            ["anchors of 100 kb, s", seconds, server.best(statement) / 1000],
            ["build, s", "", build.seconds],
            ["bytes a byte", "", build.size / len(genome)],
        ],
    )
    server.run("DROP TABLE texts")


PARTS = {part.__name__: part for part in (prose, dna)}


def benchmark(server: Server, part: str) -> None:
    PARTS[part](server)
