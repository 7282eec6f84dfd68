"""How well sieve_search ranks, beside BM25 and ts_rank, and what each of its signals adds."""

from bisect import bisect_right
from statistics import fmean

import bm25
import corpora
import judged
import lucene
from harness import Server
from judged import Collection, Query
from results import print_table
from stems import stems

SIGNALS = ["nearness", "title", "beginnings", "characters", "stopwords"]
ANALYZERS = {
    "ja": "ja.JapaneseAnalyzer", "ko": "ko.KoreanAnalyzer", "th": "th.ThaiAnalyzer",
    "zh": "cjk.CJKAnalyzer",
}


def mean_ndcg(queries: list[Query], found: list[list[str]]) -> float:
    return fmean(query.ndcg(ids) for query, ids in zip(queries, found, strict=True))


def tops(server: Server, texts: list[str], query: str, top: str) -> list[list[str]]:
    """The first is an expression on text, and the second a statement on query."""
    listed = ", ".join(map(server.quote, texts))
    rows = server.run(
        f"WITH queries AS MATERIALIZED (SELECT number, {query} AS query "
        f"FROM unnest(ARRAY[{listed}]) WITH ORDINALITY texts (text, number)) "
        f"SELECT ARRAY({top}) FROM queries ORDER BY number"
    )
    return [ids for ids, in rows]


def by_distance(table: str, limit: int = 10) -> str:
    return f"SELECT id FROM {table} WHERE doc @@@ query ORDER BY doc <=> query LIMIT {limit}"


def sieve(
    server: Server,
    collection: Collection,
    language: str | None,
    options: str = "",
    without: str = "",
    queries: list[Query] | None = None,
    syntax: str = "plain",
    feedback: bool = False,
) -> float:
    queries = queries or collection.queries
    name = server.quote(language) if language else "NULL"
    query = f"sieve_search('{collection.name}_search', text, {name}, syntax => '{syntax}'{options})"
    if without:
        query = f"overlay({query}::text PLACING ' without={without}' FROM 8 FOR 0)::sieve_query"
    if feedback:
        best = by_distance(collection.name).replace("SELECT id", "SELECT doc")
        related = f"sieve_related('{collection.name}', ARRAY({best}), query)"
        query = f"(SELECT {related} FROM {query} query)"
    texts = [query.text for query in queries]
    return mean_ndcg(queries, tops(server, texts, query, by_distance(collection.name)))


def ts_rank(server: Server, collection: Collection) -> float:
    """With weights, and the words joined by OR."""
    language = f"'{collection.language or 'simple'}'"
    vector = " || ".join(
        f"setweight(to_tsvector({language}, {column}), '{weight}')"
        for column, weight in (("title", "A"), ("headings", "B"), ("content", "D"))
    )
    server.run(f"CREATE TABLE vectors AS SELECT id, {vector} AS words FROM {collection.name}")
    server.run("CREATE INDEX ON vectors USING gin (words)")
    found = tops(
        server,
        [query.text for query in collection.queries],
        f"replace(plainto_tsquery({language}, text)::text, ' & ', ' | ')::tsquery",
        "SELECT id FROM vectors WHERE words @@ query ORDER BY ts_rank(words, query) DESC LIMIT 10",
    )
    server.run("DROP TABLE vectors")
    return mean_ndcg(collection.queries, found)


def by_lucene(collection: Collection) -> float:
    """The better of one merged field and three."""
    if collection.language:
        analyzer = f"{collection.code}.{collection.language.title()}Analyzer"
    else:
        analyzer = ANALYZERS.get(collection.code, "standard.StandardAnalyzer")
    pages = (
        [page.name, *map(page.text, ("title", "heading", "content"))] for page in collection.pages
    )
    queries = ([query.text] for query in collection.queries)
    found = [ids.split("\t") for ids in lucene.run("LuceneRanks", [pages, queries], analyzer)]
    return max(mean_ndcg(collection.queries, found[start::2]) for start in (0, 1))


def scores(server: Server, collection: Collection) -> dict[str, float | None]:
    language = collection.language
    collection.load(server)
    result: dict[str, float | None] = {
        "ts_rank": ts_rank(server, collection),
        "Lucene": by_lucene(collection),
        "textbook BM25": None,
        "**sieve_search**": sieve(server, collection, language),
        "the half tuned on": sieve(server, collection, language, queries=collection.queries[::2]),
        "the other half": sieve(server, collection, language, queries=collection.queries[1::2]),
        "with feedback": sieve(server, collection, language, feedback=True),
        "with signs": sieve(server, collection, language, syntax="signs"),
        "with no language": sieve(server, collection, None),
        "with a misspelled word": None,
        "with typos off": sieve(server, collection, language, ", typos => false"),
        "with equal weights": sieve(server, collection, language, ", weights => '{1, 1, 1}'"),
    }
    if collection.code not in ANALYZERS:
        result["textbook BM25"] = mean_ndcg(collection.queries, bm25.tops(server, collection))
    if collection.code == "en" and collection.name != "manual":
        misspelled = judged.misspelled(collection.queries)
        result["with a misspelled word"] = sieve(server, collection, language, queries=misspelled)
    for signal in SIGNALS:
        result[f"without {signal}"] = sieve(server, collection, language, without=signal)
    server.run(f"DROP TABLE {collection.name}")
    return result


def questions(server: Server) -> None:
    collections = [*judged.collections(), judged.of_manual()]
    columns = [scores(server, collection) for collection in collections]
    print_table(
        "Relevance: nDCG@10",
        ["", *(collection.name for collection in collections)],
        ([name, *(column[name] or "" for column in columns)] for name in columns[0]),
    )


def names(server: Server) -> None:
    """Of the packages whose name also begins another's, how many come first for that name."""
    descriptions = {package["name"]: package["description"] for package in corpora.packages()}
    ordered = sorted(descriptions)
    sought = [
        name for name in ordered[:-1] if ordered[bisect_right(ordered, name)].startswith(name)
    ]
    server.load(
        "named",
        "id text, description text, "
        "doc sieve_doc GENERATED ALWAYS AS (sieve_doc(id, NULL, description)) STORED",
        descriptions.items(),
    )
    server.run("CREATE INDEX named_search ON named USING sieve (doc)")
    queries = {
        "sieve_search": "sieve_search('named_search', text, 'english')",
        "the strict syntax": "text::sieve_query",
        "sieve_fuzzy": "sieve_fuzzy(text)",
    }

    def share_first(query: str) -> float:
        found = tops(server, sought, query, by_distance("named", 1))
        return 100 * fmean(ids == [name] for name, ids in zip(sought, found))

    print_table(
        f"The exact title comes first: {len(sought):,} package names that begin others",
        ["query", "%"],
        ([name, share_first(query)] for name, query in queries.items()),
    )
    server.run("DROP TABLE named")


PARTS = {part.__name__: part for part in (questions, names, stems)}


def benchmark(server: Server, part: str) -> None:
    PARTS[part](server)
