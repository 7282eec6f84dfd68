"""Runs the benchmarks that the command line names, or all of them."""

import argparse
from pathlib import Path
from statistics import median

import chart
import csi
import fuse
import limits
import planner
import ranked
import relevance
import scale
import tenants
import tree
import upkeep
from harness import Server

SUITES = {
    "csi": (csi.benchmark, csi.CORPORA),
    "sieve": (ranked.benchmark, list(ranked.PARTS)),
    "relevance": (relevance.benchmark, list(relevance.PARTS)),
    "tenants": (tenants.benchmark, tenants.PARTS),
    "fuse": (fuse.benchmark, list(fuse.PARTS)),
    "suffix_tree": (tree.benchmark, list(tree.PARTS)),
    "upkeep": (upkeep.benchmark, upkeep.PARTS),
    "scale": (scale.benchmark, list(scale.PARTS)),
    "planner": (planner.benchmark, planner.PARTS),
    "limits": (limits.benchmark, list(limits.PARTS)),
}


def main() -> None:
    parts = [f"{suite}:{corpus}" for suite, (_, names) in SUITES.items() for corpus in names]
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join([*SUITES, *parts])}")
    parser.add_argument("--defaults", action="store_true", help="use the server's own settings")
    parser.add_argument("--clients", type=int, default=1, help="run each query on so many at once")
    parser.add_argument("--brief", action="store_true", help="a third of the queries, one build")
    parser.add_argument("--chart", type=Path, help="draw the headline ratios in this SVG file")
    options = parser.parse_args()
    names = options.names
    for name in names:
        if name not in parts and name not in SUITES:
            parser.error(f"there is no benchmark {name}")

    server = Server(options.clients, options.brief)
    for extension in ("sieve", "pg_trgm", "rum"):
        server.run(f"CREATE EXTENSION IF NOT EXISTS {extension}")
    print(server.value("SELECT version()"))
    print(f"A round trip takes {median(server.best('SELECT 1') for _ in range(99)):.3f} ms.")
    for part in parts:
        suite, corpus = part.split(":")
        if not names or suite in names or part in names:
            SUITES[suite][0](server, corpus)
            if options.chart:
                chart.draw(options.chart)


if __name__ == "__main__":
    main()
