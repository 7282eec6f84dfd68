"""Prints tables of figures, and keeps those of each part in a file of bench/results."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().with_name("results")


def figure(cell: object) -> str:
    """A float gets three significant digits, with no exponent."""
    if not isinstance(cell, float):
        return f"{cell:,}" if isinstance(cell, int) else str(cell)
    return f"{cell:,.0f}" if cell >= 99.95 or cell == 0 else f"{cell:#.3g}".rstrip(".")


def markdown_row(row: Sequence[object]) -> str:
    return "| " + " | ".join(figure(cell).replace("|", "\\|") for cell in row) + " |"


def markdown_head(header: Sequence[str]) -> str:
    return markdown_row(header) + "\n|" + "---|" * len(header)


@dataclass
class Table:
    title: str
    header: list[str]
    rows: list[list[Any]]

    def row(self, label: str) -> list[Any]:
        return next(row for row in self.rows if row[0] == label)

    def cell(self, label: str, column: str) -> Any:
        return self.row(label)[self.header.index(column)]

    def markdown(self) -> str:
        return "\n".join([markdown_head(self.header), *map(markdown_row, self.rows)])


@dataclass
class Result:
    """What one part measured."""

    server: str = ""
    tables: list[Table] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)

    def save(self, name: str) -> None:
        """With a line for each row, so that a change is easy to read."""
        def rounded(text: str) -> float:
            return float(f"{float(text):.4g}")

        content = json.loads(json.dumps(asdict(self)), parse_float=rounded)
        FOLDER.mkdir(exist_ok=True)
        text = json.dumps(content, ensure_ascii=False).replace("], [", "],\n [")
        path_of(name).write_text(text.replace(' "rows": [', '\n "rows": [\n ') + "\n", "utf-8")


def path_of(name: str) -> Path:
    return FOLDER / f"{name.replace(':', '.')}.json"


def load(name: str) -> Result:
    content = json.loads(path_of(name).read_text("utf-8"))
    tables = [Table(**table) for table in content["tables"]]
    return Result(content["server"], tables, content["facts"])


current = Result()


def begin(server: str) -> Result:
    global current
    current = Result(server)
    return current


def note(**facts: object) -> None:
    """For figures that the manual needs apart from a table's rows."""
    current.facts.update(facts)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(title, list(header), [])
    print(f"\n### {title}\n\n{markdown_head(header)}")
    for row in rows:
        table.rows.append(list(row))
        print(markdown_row(row), flush=True)
    current.tables.append(table)
