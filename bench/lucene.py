"""Runs the programs that are Lucene's side of a benchmark."""

import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

JARS = Path("/usr/share/java")
PARTS = ["core", "analyzers-common", "analyzers-kuromoji", "analyzers-nori"]


def run(program: str, files: Sequence[Iterable[Sequence[str]]], *arguments: object) -> list[str]:
    """It gets the files, with tabs between their cells, then an empty folder and the arguments."""
    jars = [jar for name in PARTS for jar in JARS.glob(f"lucene-{name}-8*.jar")]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(number)) for number in range(len(files))]
        for path, rows in zip(paths, files):
            with path.open("w", encoding="utf-8") as file:
                file.writelines("\t".join(map(on_one_line, row)) + "\n" for row in rows)
        source = Path(__file__).with_name(f"{program}.java")
        command = ["java", "-cp", ":".join(map(str, jars)), source, *paths, Path(folder, "index")]
        output = subprocess.check_output(list(map(str, [*command, *arguments])), text=True)
    return output.split("\n")[:-1]


def on_one_line(text: str) -> str:
    return " ".join(text.split()) + " " * text.endswith(" ")
