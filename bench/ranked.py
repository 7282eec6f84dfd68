"""The sieve index beside tsvector with GIN and RUM, and pg_trgm: speed, relevance and typos."""

import random
import re
from collections import Counter
from collections.abc import Callable
from statistics import fmean, geometric_mean

import corpora
import manual
from harness import Server
from results import print_table
from sampling import SEED, Sampler

QUERIES = 30
SLOW_QUERIES = 5
TYPOS = 3000
COMMON = ["the", "of", "and"]
PLAIN_WORD = re.compile(r"\b[A-Za-z]{4,}\b")
LONG_WORD = re.compile(r"\b[a-z]{6,}\b")


def top(table: str, column: str, query: str) -> str:
    return (
        f"SELECT id FROM {table} WHERE {column} @@@ {query} ORDER BY {column} <=> {query} LIMIT 10"
    )


def check_order(server: Server, query: str) -> None:
    """The peers rank in other ways, so the index is checked against a sort."""
    ranks = f"SELECT sieve_rank(body, {query}) FROM ours WHERE body @@@ {query} ORDER BY "
    indexed = server.run(f"{ranks} body <=> {query} LIMIT 10")
    with server.settings(enable_indexscan="off", enable_bitmapscan="off"):
        if indexed != server.run(f"{ranks} 1 DESC LIMIT 10"):
            raise SystemExit(f"the index gave another top 10 for {query}")


def time_query(server: Server, words: str) -> tuple[float, float, float]:
    """The top 10 by GIN, by RUM and by Sieve."""
    tsquery = f"to_tsquery('simple', '{words.replace(' ', ' & ').replace('*', ':*')}')"
    matching = f"WHERE words @@ {tsquery} ORDER BY"
    with server.settings(enable_seqscan="off"):
        gin = server.best(f"SELECT id FROM gin {matching} ts_rank(words, {tsquery}) DESC LIMIT 10")
        rum = server.best(f"SELECT id FROM rum {matching} words <=> {tsquery} LIMIT 10")
    ours = server.best(top("ours", "body", f"'{words}'"))
    check_order(server, f"'{words}'")
    return gin, rum, ours


def time_typo(server: Server, word: str) -> tuple[float, float]:
    middle = len(word) // 2
    typo = word[:middle - 1] + word[middle] + word[middle - 1] + word[middle + 1:]
    with server.settings(**{"pg_trgm.word_similarity_threshold": "0.4"}):
        trigrams = server.best(
            f"SELECT id FROM gin WHERE '{typo}' <% body ORDER BY '{typo}' <<-> body LIMIT 10"
        )
    ours = server.best(top("ours", "body", f"sieve_fuzzy('{typo}')"))
    check_order(server, f"sieve_fuzzy('{typo}')")
    return trigrams, ours


def build(server: Server, rows: list[str]) -> list[list[object]]:
    size = corpora.size(rows)
    server.load("ours", "id int, body text", ([str(i), row] for i, row in enumerate(rows)))
    vectors = "SELECT id, body, to_tsvector('simple', body) AS words FROM ours"
    parsing = min(
        server.seconds(f"DROP TABLE IF EXISTS gin; CREATE TABLE gin AS {vectors}")
        for _ in range(server.build_tries)
    )
    server.run("DROP TABLE IF EXISTS rum; CREATE TABLE rum AS TABLE gin")
    server.run("VACUUM (FREEZE, ANALYZE) gin, rum")
    gin, rum, ours = server.build({
        "gin_words": "gin USING gin (words)",
        "rum_words": "rum USING rum (words)",
        "ours_sieve": "ours USING sieve (body)",
    })
    server.run("CREATE INDEX ON gin USING gin (body gin_trgm_ops)")
    peers = [parsing + gin.seconds, parsing + rum.seconds]
    return [
        ["build from text, s", *peers, ours.seconds, *(peer / ours.seconds for peer in peers)],
        ["bytes a byte", gin.size / size, rum.size / size, ours.size / size, "", ""],
    ]


def query_classes(sampler: Sampler, number: int) -> dict[str, list[str]]:
    words = [sampler.word(PLAIN_WORD).lower() for _ in range(number)]
    return {
        "one word": words,
        "the, of, and": COMMON,
        "word + the": [f"{word} the" for word in words],
        "3-letter prefix": [f"{word[:3]}*" for word in words],
    }


def speed(server: Server) -> None:
    rows = corpora.prose()
    building = build(server, rows)
    sampler = Sampler(rows)
    classes = query_classes(sampler, server.queries(QUERIES))
    times = {
        name: [geometric_mean(side) for side in zip(*(time_query(server, q) for q in queries))]
        for name, queries in classes.items()
    }
    times["**overall**"] = [geometric_mean(side) for side in zip(*times.values())]
    print_table(
        "sieve on prose: top 10",
        ["ms", "GIN", "RUM", "sieve", "ratio to GIN", "ratio to RUM"],
        [[name, *t, t[0] / t[2], t[1] / t[2]] for name, t in times.items()] + building,
    )
    words = [sampler.word(LONG_WORD) for _ in range(server.queries(SLOW_QUERIES))]
    trigrams, ours = (geometric_mean(side) for side in zip(*(time_typo(server, w) for w in words)))
    print_table(
        "sieve on prose: top 10 for a word with two letters swapped",
        ["ms", "pg_trgm", "sieve", "ratio"],
        [["typo", trigrams, ours, trigrams / ours]],
    )
    server.run("DROP TABLE ours, gin, rum")


def load_manual(server: Server) -> None:
    pages = manual.pages()
    server.load(
        "pages",
        "id text, doc sieve_doc, source text, title text, headings text, content text, "
        "parsed sieve_doc GENERATED ALWAYS AS (sieve_html(source)) STORED, "
        "words tsvector GENERATED ALWAYS AS (setweight(to_tsvector('english', title), 'A') || "
        "setweight(to_tsvector('english', headings), 'B') || "
        "to_tsvector('english', content)) STORED",
        (
            [p.name, p.json(), p.source, p.text("title"), p.text("heading"), p.text("content")]
            for p in pages
        ),
    )
    server.run("CREATE INDEX pages_sieve ON pages USING sieve (doc)")
    server.run("CREATE INDEX ON pages USING sieve (parsed)")
    server.run("CREATE INDEX ON pages USING gin (words)")


def relevance(server: Server) -> None:
    load_manual(server)
    judgements = manual.judgements()
    searches: dict[str, Callable[[str], str]] = {
        "weighted ts_rank": lambda text: (
            f"SELECT id FROM pages, plainto_tsquery('english', {text}) query "
            "WHERE words @@ query ORDER BY ts_rank(words, query) DESC LIMIT 10"
        ),
        "sieve_match": lambda text: top("pages", "doc", f"sieve_match({text})"),
        "sieve_fuzzy": lambda text: top("pages", "doc", f"sieve_fuzzy({text})"),
        "sieve_match, sieve_html": lambda text: top("pages", "parsed", f"sieve_match({text})"),
        "sieve_fuzzy, sieve_html": lambda text: top("pages", "parsed", f"sieve_fuzzy({text})"),
    }

    def reciprocal_rank(statement: str, wanted: set[str]) -> float:
        found = [page in wanted for page, in server.run(statement)]
        return 1 / (found.index(True) + 1) if any(found) else 0

    print_table(
        f"Relevance on the manual: {len(judgements):,} entries of its index",
        ["search", "mean reciprocal rank at 10"],
        (
            [name, fmean(reciprocal_rank(search(server.quote(q)), ids) for q, ids in judgements)]
            for name, search in searches.items()
        ),
    )
    server.run("DROP TABLE pages")


def typos(server: Server) -> None:
    """Misspellings of words that the manual has, and that are not words of it themselves."""
    load_manual(server)
    pages: dict[str, set[str]] = {}
    for word, page in server.run("SELECT DISTINCT word, id FROM pages, sieve_words(doc)"):
        pages.setdefault(word, set()).add(page)
    pairs = [pair for pair in corpora.typos() if pair[1] in pages and pair[0] not in pages]
    sample = random.Random(SEED).sample(pairs, TYPOS)
    successes: Counter[str] = Counter()
    for typo, meant in sample:
        text = server.quote(typo)
        best = [page for page, in server.run(top("pages", "doc", f"sieve_fuzzy({text})"))]
        every = server.run(f"SELECT id FROM pages WHERE doc @@@ sieve_fuzzy({text})")
        suggested = server.run(f"SELECT word FROM sieve_suggest('pages_sieve', {text}, 1)")
        successes.update({
            "every page with the word is found": pages[meant] <= {page for page, in every},
            "the top 10 has such a page": not pages[meant].isdisjoint(best),
            "the first result is such a page": not pages[meant].isdisjoint(best[:1]),
            "the first suggestion is the word": suggested == [(meant,)],
        })
    print_table(
        f"Typos on the manual: {TYPOS:,} of codespell's {len(pairs):,} for its words",
        ["outcome", "%"],
        ([outcome, 100 * count / TYPOS] for outcome, count in successes.items()),
    )
    server.run("DROP TABLE pages")


PARTS = {part.__name__: part for part in (speed, relevance, typos)}


def benchmark(server: Server, part: str) -> None:
    PARTS[part](server)
