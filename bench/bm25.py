"""Textbook BM25, with the server's stems and stop words, and the title counted twice."""

import math
import re
from collections import Counter, defaultdict
from statistics import fmean

from harness import Server
from judged import Collection

K1 = 1.2
B = 0.75
WORD = re.compile(r"[^\W_]+")


def stems(server: Server, language: str | None, words: set[str]) -> dict[str, str | None]:
    """A stop word has none."""
    listed = ", ".join(map(server.quote, sorted(words)))
    dictionary = f"{language}_stem" if language else "simple"
    return dict(
        server.run(
            f"SELECT word, (ts_lexize('{dictionary}', word))[1] FROM unnest(ARRAY[{listed}]) word"
        )
    )


def tops(server: Server, collection: Collection) -> list[list[str]]:
    texts = [
        " ".join(map(page.text, ("title", "title", "heading", "content")))
        for page in collection.pages
    ]
    texts += [query.text for query in collection.queries]
    words = [WORD.findall(text.lower()) for text in texts]
    stem_of = stems(server, collection.language, set().union(*words))
    counts = [Counter(filter(None, map(stem_of.get, own))) for own in words]
    pages, queries = counts[:len(collection.pages)], counts[len(collection.pages):]
    mean_length = fmean(page.total() for page in pages)
    postings: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for page, own in zip(collection.pages, pages):
        norm = K1 * (1 - B + B * own.total() / mean_length)
        for stem, count in own.items():
            postings[stem].append((page.name, count / (count + norm)))

    def top(query: Counter[str]) -> list[str]:
        scores: dict[str, float] = defaultdict(float)
        for stem, count in query.items():
            rows = len(postings[stem])
            weight = count * math.log1p((len(pages) - rows + 0.5) / (rows + 0.5))
            for name, frequency in postings[stem]:
                scores[name] += weight * frequency
        return sorted(scores, key=lambda name: -scores[name])[:10]

    return [top(query) for query in queries]
