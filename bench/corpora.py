"""The benchmark's corpora, converted from Debian packages."""

import gzip
import random
import re
import subprocess
import tarfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from sampling import SEED

SETUP = Path(__file__).resolve().parent.parent / "scripts/lib/setup.sh"
BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
FREEDICT = [
    "ces-eng", "deu-eng", "eng-ces", "eng-deu", "eng-fin", "eng-hun", "epo-eng", "fin-eng",
    "hun-eng", "jpn-eng",
]


def package(name: str) -> Path:
    """The folder that holds a package's files."""
    command = ["bash", "-ec", '. "$0"; unpack_package "$1"', str(SETUP), name]
    return Path(subprocess.check_output(command, text=True).strip())


def decode(data: bytes) -> str:
    return data.decode("utf-8", "replace").replace("\0", "")


def size(rows: list[str]) -> int:
    return sum(len(row.encode()) for row in rows)


def dictd_number(digits: str) -> int:
    number = 0
    for digit in digits:
        number = number * 64 + BASE64.index(digit)
    return number


@cache
def prose() -> list[str]:
    """One dictionary entry a row."""
    folder = package("dict-gcide") / "usr/share/dictd"
    data = gzip.decompress((folder / "gcide.dict.dz").read_bytes())
    entries = set()
    for line in decode((folder / "gcide.index").read_bytes()).splitlines():
        offset, length = line.split("\t")[1:3]
        entries.add((dictd_number(offset), dictd_number(length)))
    return [" ".join(decode(data[at:at + length]).split()) for at, length in sorted(entries)]


@cache
def source_files(folders: str) -> list[str]:
    wanted = re.compile(rf"[^/]+/({folders})/.*\.[ch]")
    rows = []
    with tarfile.open(package("linux-source-6.1") / "usr/src/linux-source-6.1.tar.xz") as archive:
        for member in archive:
            file = archive.extractfile(member) if member.isfile() else None
            if file and wanted.fullmatch(member.name):
                rows.append(decode(file.read()))
    return rows


def code() -> list[str]:
    """One file a row, from the core of the Linux kernel."""
    return source_files("fs|kernel|mm|net")


def kernel() -> list[str]:
    """One file a row, from all of it."""
    return source_files("[^/]+")


def lines() -> list[str]:
    """One line of the same files a row."""
    return [line for file in code() for line in file.split("\n") if len(line) > 10]


def ten_million_lines() -> list[str]:
    """Distinct lines from all the kernel's files, in their order, with single spaces."""
    spaced = (" ".join(line.split()) for file in kernel() for line in file.split("\n"))
    distinct = list(dict.fromkeys(line for line in spaced if len(line) > 10))
    kept = random.Random(SEED).sample(range(len(distinct)), 10_000_000)
    return [distinct[number] for number in sorted(kept)]


def japanese() -> list[str]:
    """One paragraph of a manual page a row, without its formatting requests."""
    rows = []
    for path in sorted((package("manpages-ja") / "usr/share/man/ja").glob("*/*.gz")):
        if path.is_symlink():
            continue
        source = decode(gzip.decompress(path.read_bytes()))
        for paragraph in re.split(r"^\.(?:PP|LP|P|SH|SS|Pp|Sh|Ss)\b.*$", source, flags=re.M):
            text = re.sub(r"^[.']\\\".*$|^[.']\S*|\\f[A-Z]|\\&", "", paragraph, flags=re.M)
            if len(text := " ".join(text.split())) > 20:
                rows.append(text)
    return rows


def dna() -> list[str]:
    """The genome of E. coli 536 in one row."""
    fasta = next(package("bowtie-examples").rglob("NC_008253.fna.gz"))
    return ["".join(decode(gzip.decompress(fasta.read_bytes())).splitlines()[1:])]


def run() -> list[str]:
    """One byte over and over."""
    return ["a" * 5_000_000]


@cache
def package_records() -> list[str]:
    subprocess.check_call(["bash", "-ec", '. "$0"; update_package_lists', str(SETUP)])
    return decode(subprocess.check_output(["apt-cache", "dumpavail"])).split("\n\n")[:-1]


def package_tags() -> dict[str, list[str]]:
    """Debian's own tags, which about half of the packages have."""
    tags = {}
    for record in package_records():
        found = re.search(r"^Tag: (.*(\n .*)*)", record, re.M)
        tags[record.split()[1]] = re.findall(r"[\w:+-]+", found[1]) if found else []
    return tags


@cache
def packages() -> list[dict[str, Any]]:
    """The packages that apt knows of."""
    rows = []
    for record in package_records():
        fields = dict(re.findall(r"^([\w-]+): (.*)", record, re.M))
        maintainer, _, email = fields.get("Maintainer", "").partition(" <")
        depends = [part.split()[0] for part in re.split("[,|]", fields.get("Depends", "")) if part]
        rows.append({
            "name": fields["Package"],
            "section": fields.get("Section"),
            "size": int(fields.get("Size", 0)),
            "description": fields.get("Description", ""),
            "homepage": fields.get("Homepage"),
            "maintainer": {"name": maintainer, "email": email.rstrip(">")},
            "depends": [{"name": name} for name in depends],
        })
    return rows


@cache
def names() -> list[str]:
    """Places from GeoNames, in all their languages, and ENAMDICT's names in Latin letters."""
    found: set[str] = set()
    cities = next(package("libtimezonemap-data").rglob("cities*.txt"))
    for line in decode(cities.read_bytes()).splitlines():
        fields = line.split("\t")
        found.update([fields[1], *fields[3].split(",")])
    entries = (package("enamdict") / "usr/share/edict/enamdict").read_text("euc_jp", "replace")
    found.update(re.findall(r"/\([^)]*\) ([^/]+)/", entries))
    return sorted(found - {""})


def headwords() -> list[str]:
    found: set[str] = set()
    for languages in FREEDICT:
        index = next(package(f"dict-freedict-{languages}").rglob("*.index"))
        found.update(line.split("\t")[0] for line in decode(index.read_bytes()).splitlines())
    return sorted(found - {""})


def typos() -> list[tuple[str, str]]:
    """Real misspellings, each with the first word that it may have been meant for."""
    dictionary = next(package("codespell").rglob("dictionary.txt"))
    pairs = (line.split("->") for line in dictionary.read_text().splitlines())
    return [(typo, meant.split(",")[0].strip()) for typo, meant in pairs]


TEXTS: dict[str, Callable[[], list[str]]] = {
    "prose": prose, "code": code, "lines": lines, "japanese": japanese, "dna": dna, "run": run,
    "kernel": kernel,
}
