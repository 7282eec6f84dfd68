"""The SQL behind the search page. What a user types is only ever a parameter."""

import re
import time
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import psycopg
from psycopg.rows import namedtuple_row

PAGE_SIZE = 10

CORRECTION = "SELECT sieve_correct('pages', %(text)s, prefix => true) AS text"

FACETS = """SELECT subject, count(*) AS pages FROM {source}
WHERE {condition}
GROUP BY subject ORDER BY pages DESC, subject"""

# The subquery chooses the rows, so that only those get a snippet.
HITS = """SELECT id, name, title, subject, modified, {columns}
FROM (SELECT * FROM {source}
      WHERE {condition}
      ORDER BY {order}, id
      LIMIT %(limit)s OFFSET %(offset)s) pages{join}
ORDER BY {order}, id"""

PARTS = """WITH marked AS (
    SELECT part AS place, array_agg(ARRAY[pos - 1, length] ORDER BY pos) AS marks
    FROM pages, sieve_search('pages', %(text)s, prefix => true) q, sieve_marks(doc, q)
    WHERE id = %(id)s GROUP BY part)
SELECT title, name, field, text, section_id, marks
FROM pages, parts_of(doc) LEFT JOIN marked USING (place) WHERE id = %(id)s ORDER BY place"""

RELATED = """SELECT id, title, subject
FROM pages, sieve_related('pages', ARRAY(SELECT doc FROM pages WHERE id = %(id)s)) q
WHERE id <> %(id)s AND doc @@@ q ORDER BY doc <=> q, id LIMIT 5"""


@dataclass(frozen=True)
class Mode:
    source: str
    condition: str
    best_first: str
    columns: str
    join: str


def pattern_mode(condition: str) -> Mode:
    """csi finds the rows, and the server's own functions find the match in each one shown."""
    return Mode(
        "pages",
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
        "pages, sieve_search('pages', %(text)s, require => %(require)s, prefix => true) q",
        "doc @@@ q",
        "doc <=> q",
        """sieve_snippet(doc, q) AS snippet, hit.section_id,
       (SELECT text FROM parts_of(doc) part
        WHERE part.field = 'heading' AND part.section_id = hit.section_id LIMIT 1) AS heading""",
        ",\n     sieve_hit(doc, q) hit",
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
    correction: str | None = None
    statements: list[tuple[str, float]] = field(default_factory=list)  # with their milliseconds


def run(db: psycopg.Connection[Any], results: Results, sql: str, values: Any) -> list[Any]:
    start = time.perf_counter()
    rows = db.cursor(row_factory=namedtuple_row).execute(sql, values).fetchall()
    milliseconds = 1000 * (time.perf_counter() - start)
    results.statements.append((psycopg.ClientCursor(db).mogrify(sql, values), milliseconds))
    return rows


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
    facets = FACETS.format(source=mode.source, condition=mode.condition)
    results.facets = with_all = run(db, results, facets, values)
    enough = PAGE_SIZE if search.order == "best" else 1
    if search.mode == "words" and sum(row.pages for row in with_all) < enough:
        values["require"] = "any"
        results.facets = run(db, results, facets, values)
        results.has_all_words = results.facets == with_all
    results.total = sum(n for subject, n in results.facets if search.subject in ("", subject))

    hits = HITS.format(
        columns=mode.columns,
        source=mode.source,
        condition=mode.condition + (" AND subject = %(subject)s" if search.subject else ""),
        order="modified DESC NULLS LAST" if search.order == "newest" else mode.best_first,
        join=mode.join,
    )
    results.hits = run(db, results, hits, values)
    if search.mode == "words":
        results.correction = run(db, results, CORRECTION, values)[0].text
    return results


def split_at_marks(part: Any) -> list[str]:
    """Every other piece is a match, starting with the second."""
    cuts = [cut for start, length in part.marks or [] for cut in (start, start + length)]
    return [part.text[start:stop] for start, stop in pairwise([0, *cuts, len(part.text)])]


def read_page(db: psycopg.Connection[Any], number: int, text: str) -> tuple[list[Any], list[Any]]:
    """Its parts, with the marks for a search, and the pages that are most like it."""
    cursor = db.cursor(row_factory=namedtuple_row)
    values = {"id": number, "text": text}
    return cursor.execute(PARTS, values).fetchall(), cursor.execute(RELATED, values).fetchall()
