"""Runs the benchmarks that the command line names, or all of them."""

import argparse
from itertools import groupby
from statistics import median

import csi
import fuse
import likeness
import limits
import page
import planner
import ranked
import relevance
import report
import results
import scale
import search
import shards
import tenants
import tree
import upkeep
from cluster import TUNED, Cluster
from harness import Server

SUITES = {
    "search": (search.benchmark, list(search.CORPORA)),
    "relevance": (relevance.benchmark, list(relevance.PARTS)),
    "sieve": (ranked.benchmark, list(ranked.PARTS)),
    "page": (page.benchmark, page.PARTS),
    "tenants": (tenants.benchmark, tenants.PARTS),
    "shards": (shards.benchmark, shards.PARTS),
    "likeness": (likeness.benchmark, list(likeness.PARTS)),
    "csi": (csi.benchmark, csi.CORPORA),
    "fuse": (fuse.benchmark, list(fuse.PARTS)),
    "suffix_tree": (tree.benchmark, list(tree.PARTS)),
    "upkeep": (upkeep.benchmark, upkeep.PARTS),
    "scale": (scale.benchmark, list(scale.PARTS)),
    "planner": (planner.benchmark, planner.PARTS),
    "limits": (limits.benchmark, list(limits.PARTS)),
}
PARTS = [f"{suite}:{part}" for suite, (_, parts) in SUITES.items() for part in parts]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join([*SUITES, *PARTS])}")
    parser.add_argument("--defaults", action="store_true", help="use the server's own settings")
    parser.add_argument("--clients", type=int, default=1, help="run each query on so many at once")
    parser.add_argument("--brief", action="store_true", help="a third of the queries, one build")
    parser.add_argument("--save", action="store_true", help="keep each result in bench/results")
    parser.add_argument("--report", action="store_true", help="only put those into the manual")
    options = parser.parse_args()
    for name in options.names:
        if name not in PARTS and name not in SUITES:
            parser.error(f"there is no benchmark {name}")
    return options


def run_parts(cluster: Cluster, parts: list[str], options: argparse.Namespace) -> None:
    server = Server(cluster, options.clients, options.brief)
    peers = "SELECT name FROM pg_available_extensions WHERE name IN ('pg_trgm', 'rum')"
    for extension, in [("sieve",), *server.run(peers)]:
        server.run(f"CREATE EXTENSION {extension}")
    version = server.value("SHOW server_version").split()[0]
    round_trip = median(server.best("SELECT 1") for _ in range(99))
    print(f"PostgreSQL {version}. A round trip takes {round_trip:.3f} ms.")
    variant = ":defaults" * options.defaults + f":{options.clients}_clients" * (options.clients > 1)
    for part in parts:
        suite, name = part.split(":")
        result = results.begin(version)
        results.note(brief=options.brief, round_trip=round_trip)
        SUITES[suite][0](server, name)
        if options.save:
            result.save(part + variant)


def main() -> None:
    options = parse_options()
    if options.report:
        report.write()
        return
    names = options.names or PARTS
    chosen = [part for part in PARTS if part in names or part.split(":")[0] in names]
    for is_search, parts in groupby(chosen, lambda part: part.startswith("search:")):
        cluster = Cluster(search.SERVER if is_search else [] if options.defaults else TUNED)
        try:
            run_parts(cluster, list(parts), options)
        finally:
            cluster.stop()


if __name__ == "__main__":
    main()
