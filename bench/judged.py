"""Collections of documents and queries with relevance judgements."""

import gzip
import json
import math
import os
import random
import re
from dataclasses import dataclass, replace
from pathlib import Path

import corpora
import manual
from harness import Server
from sampling import SEED

LANGUAGES = {
    "ar": "arabic", "de": "german", "el": "greek", "en": "english", "es": "spanish",
    "hi": "hindi", "ro": "romanian", "ru": "russian", "tr": "turkish",
}


@dataclass
class Query:
    text: str
    gains: dict[str, float]

    def ndcg(self, found: list[str]) -> float:
        """At 10, with each gain as it stands."""
        def discounted(gains: list[float]) -> float:
            return sum(gain / math.log2(place + 2) for place, gain in enumerate(gains[:10]))

        best = discounted(sorted(self.gains.values(), reverse=True))
        return discounted([self.gains.get(page, 0) for page in found]) / best


@dataclass
class Collection:
    name: str
    code: str  # of its language
    pages: list[manual.Page]
    queries: list[Query]

    @property
    def language(self) -> str | None:
        """As Snowball names it."""
        return LANGUAGES.get(self.code)

    def load(self, server: Server) -> None:
        """Into a table of its name, with the index NAME_search."""
        server.load(
            self.name,
            "id text, doc sieve_doc, title text, headings text, content text",
            (
                [page.name, page.json(), *map(page.text, ("title", "heading", "content"))]
                for page in self.pages
            ),
        )
        server.run(f"CREATE INDEX {self.name}_search ON {self.name} USING sieve (doc)")


def read(path: Path) -> Collection:
    data = json.loads(gzip.decompress(path.read_bytes()))
    name = path.name.split(".")[0]
    pages = [
        manual.Page(str(page["id"]), "", [("title", page["title"]), ("content", page["content"])])
        for page in data["documents"]
    ]
    queries = [Query(query["text"], query["gains"]) for query in data["queries"]]
    return Collection(name, name.partition("_")[2] or "en", pages, queries)


def collections() -> list[Collection]:
    """Those in the folder that SIEVE_JUDGED names; see docs/performance.md."""
    if "SIEVE_JUDGED" not in os.environ:
        raise SystemExit("set SIEVE_JUDGED to a folder of judged collections")
    return [read(path) for path in sorted(Path(os.environ["SIEVE_JUDGED"]).glob("*.json.gz"))]


def of_manual() -> Collection:
    queries = [Query(text, dict.fromkeys(pages, 1)) for text, pages in manual.judgements()]
    return Collection("manual", "en", manual.pages(), queries)


def misspelled(queries: list[Query]) -> list[Query]:
    """In each, one word that has a known misspelling is replaced by one."""
    typos: dict[str, list[str]] = {}
    for typo, meant in corpora.typos():
        if typo.isalpha():
            typos.setdefault(meant, []).append(typo)
    chooser = random.Random(SEED)
    result = []
    for query in queries:
        text = query.text
        if words := [word for word in re.finditer(r"\w+", text) if word[0].lower() in typos]:
            word = chooser.choice(words)
            text = text[:word.start()] + chooser.choice(typos[word[0].lower()]) + text[word.end():]
        result.append(replace(query, text=text))
    return result
