"""The SQL behind the search page. What a user types is only ever a parameter."""

import re
import time
from dataclasses import dataclass, field
from typing import Any

import psycopg
from psycopg.rows import namedtuple_row

PAGE_SIZE = 10
MAX_CORRECTED_WORDS = 12
WORD = re.compile(r"\b[^\W\d_]{3,}\b")

WORDS = "sieve_search('pages', %(text)s, 'english', %(require)s, prefix => true)"

FACETS = """SELECT subject, count(*) AS pages FROM pages
WHERE {condition}
GROUP BY subject ORDER BY pages DESC, subject"""

# The subquery chooses the rows, so that only those get a snippet.
HITS = """SELECT id, name, title, subject, modified, {columns}
FROM (SELECT * FROM pages
      WHERE {condition}
      ORDER BY {order}, id
      LIMIT %(limit)s OFFSET %(offset)s) pages{join}
ORDER BY {order}, id"""

# A word that nothing in the index starts with gets its nearest spelling.
SPELLINGS = """SELECT typed, near.word
FROM unnest(%(words)s::text[]) typed, sieve_suggest('pages', typed, 1) near
WHERE NOT near.word @@@ sieve_match(typed || '*')
  AND (SELECT count(*) FROM sieve_words(typed)) = 1"""


@dataclass(frozen=True)
class Mode:
    condition: str
    best_first: str
    columns: str
    join: str


def pattern_mode(condition: str) -> Mode:
    """csi finds the rows, and the server's own functions find the match in each one shown."""
    return Mode(
        condition,
        "title ~* %(regex)s DESC, length(title)",
        """
       substr(body, greatest(start - 80, 1), least(start - 1, 80)) AS before,
       substr(body, start, least(stop - start, 300)) AS match, substr(body, stop, 120) AS after,
       start > 81 AS cuts_start, stop + 120 <= length(body) AS cuts_end""",
        """,
     regexp_instr(body, %(regex)s, 1, 1, 0, 'i') start,
     regexp_instr(body, %(regex)s, 1, 1, 1, 'i') stop""",
    )


MODES = {
    "words": Mode(
        f"doc @@@ {WORDS}",
        f"doc <=> {WORDS}",
        """sieve_snippet(doc, query) AS snippet, hit.section_id,
       (SELECT text FROM parts_of(doc) part
        WHERE part.field = 'heading' AND part.section_id = hit.section_id LIMIT 1) AS heading""",
        f",\n     {WORDS} query,\n     sieve_hit(doc, query) hit",
    ),
    "substring": pattern_mode("body ILIKE %(like)s"),
    "regex": pattern_mode("body ~* %(regex)s"),
}


@dataclass(frozen=True)
class Search:
    text: str
    mode: str
    order: str
    subject: str
    page: int


@dataclass
class Results:
    hits: list[Any] = field(default_factory=list)
    facets: list[Any] = field(default_factory=list)
    total: int = 0
    has_all_words: bool = True
    correction: str = ""
    statements: list[tuple[str, float]] = field(default_factory=list)  # with their milliseconds


def run(db: psycopg.Connection[Any], results: Results, sql: str, values: Any) -> list[Any]:
    start = time.perf_counter()
    rows = db.cursor(row_factory=namedtuple_row).execute(sql, values).fetchall()
    milliseconds = 1000 * (time.perf_counter() - start)
    results.statements.append((psycopg.ClientCursor(db).mogrify(sql, values), milliseconds))
    return rows


def correct(db: psycopg.Connection[Any], results: Results, text: str) -> str:
    words = WORD.findall(text)[:MAX_CORRECTED_WORDS]
    spellings = dict(run(db, results, SPELLINGS, {"words": words})) if words else {}
    return WORD.sub(lambda word: spellings.get(word[0], word[0]), text) if spellings else ""


def find(db: psycopg.Connection[Any], search: Search) -> Results:
    results = Results()
    mode = MODES[search.mode]
    values = {
        "text": search.text,
        "require": "all",
        "like": "%" + re.sub(r"[\\%_]", r"\\\g<0>", search.text) + "%",
        "regex": search.text if search.mode == "regex" else "***=" + search.text,
        "subject": search.subject,
        "limit": PAGE_SIZE,
        "offset": PAGE_SIZE * (search.page - 1),
    }

    # If few pages have all the words, the best of those with only some are worth showing too.
    facets = FACETS.format(condition=mode.condition)
    results.facets = with_all = run(db, results, facets, values)
    enough = PAGE_SIZE if search.order == "best" else 1
    if search.mode == "words" and sum(row.pages for row in with_all) < enough:
        values["require"] = "any"
        results.facets = run(db, results, facets, values)
        results.has_all_words = results.facets == with_all
    results.total = sum(n for subject, n in results.facets if search.subject in ("", subject))

    hits = HITS.format(
        columns=mode.columns,
        condition=mode.condition + (" AND subject = %(subject)s" if search.subject else ""),
        order="modified DESC NULLS LAST" if search.order == "newest" else mode.best_first,
        join=mode.join,
    )
    results.hits = run(db, results, hits, values)
    if search.mode == "words":
        results.correction = correct(db, results, search.text)
    return results


def read_page(db: psycopg.Connection[Any], number: int) -> list[Any]:
    sql = """SELECT title, name, field, text, section_id FROM pages, parts_of(doc)
             WHERE id = %s ORDER BY place"""
    return db.cursor(row_factory=namedtuple_row).execute(sql, [number]).fetchall()
