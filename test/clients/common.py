"""Rows for the tests of both ORMs, and plain SQL that says what they should find."""

ROWS = """
    INSERT INTO articles (tenant_id, title, body, category, tags, views)
    SELECT mod(i, 3), 'Note ' || i,
        repeat('filler ', mod(i, 23))
            || (ARRAY['a <b>printer</b>', 'printing 東京', 'toner', 'w'])[1 + mod(i, 4)],
        'shelf ' || mod(i, 7), ARRAY['all', 'tag ' || mod(i, 5)], nullif(mod(i * 37, 101), 5)
    FROM generate_series(1, 6000) i"""

DEFINITION = (
    "CREATE INDEX articles_search ON public.articles USING sieve "
    "(sieve_doc((title)::text, NULL::text, body), tenant_id, category, tags, views) "
    "WITH (language=english, weights='4,2,1')"
)
SIGNS = "東京 toner's 100% %s %(x)s ? :name $1 \\ '); --"

# Each with the same in SQL.
OPTIONS = [
    ("pritner", {}, ""),
    ("pritner toner", {"typos": False}, ", typos => false"),
    ("filler ton", {"require": "all", "prefix": True}, ", require => 'all', prefix => true"),
    ("printers toner", {"language": "simple", "typos": False}, ", 'simple', typos => false"),
    ("note 8 printer", {"weights": [0, 1, 2.5]}, ", weights => '{0, 1, 2.5}'"),
    ("ink", {"synonyms": {"ink": ["toner"]}}, """, synonyms => '{"ink": ["toner"]}'"""),
    ("-toner", {"syntax": "plain", "language": None}, ", syntax => 'plain'"),
    (SIGNS, {}, ""),
]


def by_scan(columns, text, rest, options=""):
    """OFFSET 0 keeps the conditions from the index."""
    return f"""
        SELECT {columns} FROM (SELECT *, sieve_doc(title, NULL, body) doc FROM articles OFFSET 0) a,
            sieve_search('articles', $q${text}$q${options}) q
        WHERE doc @@@ q {rest}"""


def page_by_scan(text, options="", order="doc <=> q"):
    rest = f"AND tenant_id = 1 ORDER BY {order}, id LIMIT 10 OFFSET 10"
    return by_scan("id, sieve_snippet(doc, q)", text, rest, options)


def facets_by_scan(value):
    return by_scan(f"{value}, count(*)", "toner", "AND tenant_id = 1 GROUP BY 1 ORDER BY 2 DESC, 1")


BOOSTED = page_by_scan("toner", order="sieve_rank(doc, q) * views DESC NULLS LAST")
ORDERED_SCAN = r"Sieve Scan.*\n.*articles_search\n\s*Index Cond: .*@@@.*tenant_id.*\n\s*Order By: "
