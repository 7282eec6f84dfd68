"""Writes the saved results into the manual, between each pair of comments that asks for some."""

import re
import sys
from pathlib import Path

import chart
import sections

ROOT = Path(__file__).resolve().parent.parent
PAGES = ["README.md", "docs/performance.md", "bench/results/README.md"]
SECTION = re.compile(r"(<!-- results: (\w+) -->\n).*?(<!-- end -->)", re.S)


def filled(page: Path) -> str:
    def fill(match: re.Match[str]) -> str:
        return f"{match[1]}\n{getattr(sections, match[2])()}\n\n{match[3]}"

    return SECTION.sub(fill, page.read_text("utf-8"))


def write() -> None:
    for name in PAGES:
        (ROOT / name).write_text(filled(ROOT / name), "utf-8")
    chart.draw(ROOT / "docs/performance.svg")


def check() -> None:
    for name in PAGES:
        if filled(ROOT / name) != (ROOT / name).read_text("utf-8"):
            sys.exit(f"{name} does not have the saved results: run bench/run --report")


if __name__ == "__main__":
    check()
