"""Runs the benchmarks that the command line names, or all of them."""

import argparse
from statistics import median

import csi
import fuse
import limits
import ranked
import tree
from harness import Server

SUITES = {
    "csi": (csi.benchmark, csi.CORPORA),
    "sieve": (ranked.benchmark, list(ranked.PARTS)),
    "fuse": (fuse.benchmark, list(fuse.PARTS)),
    "suffix_tree": (tree.benchmark, list(tree.PARTS)),
    "limits": (limits.benchmark, list(limits.PARTS)),
}


def main() -> None:
    parts = [f"{suite}:{corpus}" for suite, (_, names) in SUITES.items() for corpus in names]
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join([*SUITES, *parts])}")
    names = parser.parse_args().names
    for name in names:
        if name not in parts and name not in SUITES:
            parser.error(f"there is no benchmark {name}")

    server = Server()
    for extension in ("sieve", "pg_trgm", "rum"):
        server.run(f"CREATE EXTENSION IF NOT EXISTS {extension}")
    print(server.value("SELECT version()"))
    print(f"A round trip takes {median(server.best('SELECT 1') for _ in range(99)):.3f} ms.")
    for part in parts:
        suite, corpus = part.split(":")
        if not names or suite in names or part in names:
            SUITES[suite][0](server, corpus)


if __name__ == "__main__":
    main()
