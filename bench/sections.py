"""The manual's tables and sentences that have figures, each made from the saved results."""

import re
from collections.abc import Callable, Sequence
from statistics import geometric_mean
from typing import Any

from results import FOLDER, Table, figure, load, path_of

CSI_CORPORA = ["prose", "code", "lines", "japanese", "kernel"]
LIKENESS_PARTS = ["names", "titles", "long"]
METHODS = ["csi", "sieve", "fuse", "suffix_tree"]
PLANNER_PARTS = ["csi", "csi_files", "sieve", "sieve_files", "fuse", "suffix_tree"]
RANKERS = ["ts_rank", "Lucene", "textbook BM25", "**sieve_search**", "with feedback"]
LIKE = "**LIKE 5 to 32**"
ILIKE = "**ILIKE 5 to 32**"


def table(part: str, number: int = 0) -> Table:
    return load(part).tables[number]


def markdown(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    return Table("", list(header), [list(row) for row in rows]).markdown()


def titled(part: str, number: int = 0) -> str:
    return f"{table(part, number).title}:\n\n{table(part, number).markdown()}"


def paragraphs(*texts: str) -> str:
    return "\n\n".join(texts)


def pair(first: object, second: object) -> str:
    return " / ".join(figure(cell) for cell in (first, second) if cell != "")


def search_ratio(corpus: str, column: str = "sieve_search") -> float:
    times = table(f"search:{corpus}")
    return float(times.cell("questions", "pg_textsearch") / times.cell("questions", column))


def method() -> str:
    names = sorted(path.stem.replace(".", ":") for path in FOLDER.glob("*.json"))
    brief = [f"`{name}`" for name in names if name.count(":") == 1 and load(name).facts["brief"]]
    whole = [f"`{name}`" for name in names if name.count(":") > 1 and not load(name).facts["brief"]]
    return (
        f"The server was PostgreSQL {load('csi:prose').server}, and for the part `search` "
        f"{load('search:prose').server}. A round trip took "
        f"{figure(load('csi:prose').facts['round_trip'])} ms."
        + (f" These parts were run with `--brief`: {', '.join(brief)}." if brief else "")
        + " The runs with default settings and with four clients were brief"
        + (f", apart from {', '.join(whole)}." if whole else ".")
    )


def corpora() -> str:
    def sized(part: str) -> list[object]:
        return [load(part).facts["rows"], load(part).facts.get("megabytes", "")]

    return markdown(["Corpus", "From", "Rows", "MB"], [
        ["prose", "`dict-gcide`, an entry a row", *sized("csi:prose")],
        ["code", "the core of `linux-source-6.1`, a file a row", *sized("csi:code")],
        ["lines", "the same, a line a row", *sized("csi:lines")],
        ["kernel", "all its `.c` and `.h` files, a file a row", *sized("csi:kernel")],
        ["ten million", "a random choice of their distinct lines", *sized("search:ten_million")],
        ["japanese", "`manpages-ja`, a paragraph a row", *sized("csi:japanese")],
        ["dna", "`bowtie-examples`, the genome of E. coli 536", *sized("csi:dna")],
        ["run", "one letter", *sized("csi:run")],
        ["packages", "apt's package list as JSON", *sized("fuse:packages")],
        ["names", "GeoNames' cities, and `enamdict`", *sized("likeness:names")],
        ["titles", "those, and FreeDict's headwords", *sized("likeness:titles")],
        ["long", "the first 200 characters of prose's rows", *sized("likeness:long")],
    ])


def search_columns(part: str, names: list[str]) -> str:
    times = table(part)
    columns = [times.header.index(name) for name in names]
    rows = [[row[0], *(pair(*row[at:at + 2]) for at in columns)] for row in times.rows]
    return markdown(["Top 10, ms: mean / 99%", *names], rows)


def search_times(part: str) -> str:
    return paragraphs(
        search_columns(part, ["Lucene", "pg_textsearch", "sieve_search"]),
        table(part, 2).markdown(),
    )


def search_details() -> str:
    return paragraphs(*(
        text for part in ("search:prose", "search:ten_million") for text in (
            f"{table(part, 2).title}:",
            search_columns(part, ["asked before", "peer prepared", "prepared"]),
            f"{table(part, 1).title}, a quarter of Sieve's index, and each query run once:",
            table(part, 1).markdown(),
        )
    ))


def search_prose() -> str:
    return search_times("search:prose")


def search_ten_million() -> str:
    return search_times("search:ten_million")


def relevance() -> str:
    scores = table("relevance:questions")
    rows = [scores.row(label) for label in RANKERS]
    return markdown(["nDCG@10", *RANKERS], [
        [name, *(f"{row[at]:.3f}" if row[at] else "" for row in rows)]
        for at, name in enumerate(scores.header) if at > 0
    ])


def relevance_details() -> str:
    scores = table("relevance:questions")
    rows = [[row[0], *(f"{n:.3f}" if n else "" for n in row[1:])]
            for row in scores.rows if row[0] not in RANKERS]
    missed = dict(table("relevance:stems").rows)
    worst = max(missed, key=missed.__getitem__)
    return paragraphs(
        markdown(["nDCG@10 of sieve_search", *scores.header[1:]], rows),
        f"In {len(missed)} languages, two forms of a word miss each other in at most "
        f"{figure(missed[worst])}% of pairs, which is in {str(worst).title()}.",
    )


def strict_relevance() -> str:
    return paragraphs(titled("relevance:names"), titled("sieve:relevance"), titled("sieve:typos"))


def strict() -> str:
    _, trigrams, ours, _ = table("sieve:speed", 1).rows[0]
    return paragraphs(
        table("sieve:speed").markdown(),
        f"With two letters of the word swapped, the top 10 takes {figure(ours)} ms, and "
        f"{figure(trigrams)} ms by pg_trgm's `word_similarity`.",
    )


def page() -> str:
    _, theirs, ours, _ = table("page:tenfold", 1).rows[0]
    work_mem, seconds, megabytes = table("page:memory").rows[0]
    times = table("page:tenfold")
    written_out = [row[4] for row in times.rows]
    policy = [cell for row in times.rows for cell in row[5:]]
    return paragraphs(
        markdown(times.header[:4], [row[:4] for row in times.rows]),
        f"With the call written out they take {figure(min(written_out))} to "
        f"{figure(max(written_out))} times as long, and under a policy at most "
        f"{figure(max(policy))} times.",
        f"The top 10, the total and the facets together take {figure(ours)} ms, and "
        f"{figure(theirs)} ms in Meilisearch {load('page:tenfold').facts['meilisearch']}. With "
        f"`work_mem` at {work_mem}, a facet of a million values takes {figure(seconds)} s and "
        f"{figure(megabytes)} MB.",
    )


def shards() -> str:
    return table("shards:delays").markdown()


def tenants() -> str:
    once, tenfold = table("tenants:once"), table("tenants:tenfold")
    measured = [*once.rows[:-1], *tenfold.rows[:-1]]
    policy = [row[5] for row in measured]
    return paragraphs(
        markdown(
            ["Statement", "Tenant's share", "ms", "Ratio to GIN", "ms, tenfold", "Ratio, tenfold"],
            [[*a[:2], *a[3:5], *b[3:5]] for a, b in zip(once.rows, tenfold.rows)],
        ),
        f"Under a policy the same statements take {figure(min(policy))} to {figure(max(policy))} "
        f"times the owner's time, and {figure(geometric_mean(policy))} on average. The planner's "
        f"choice takes at most {figure(max(row[6] for row in measured))} times the best plan's "
        f"time. Inserting the list with two filter columns is "
        f"{figure(table('tenants:inserts').rows[0][3])} times as fast as for the peer.",
    )


def likeness() -> str:
    def cell(row: list[Any]) -> str:
        label, gin, gist, ours, ratio = row
        peer = gin if label in ("build, s", "MB") else min(filter(None, (gin, gist)), default="")
        return ", ".join(filter(None, [pair(peer, ours), f"{figure(ratio)}×"]))

    lines = zip(*(table(f"likeness:{part}").rows for part in LIKENESS_PARTS))
    return markdown(["ms", *LIKENESS_PARTS], [[rows[0][0], *map(cell, rows)] for rows in lines])


def csi_table(corpus_names: list[str], labels: list[str]) -> str:
    def cell(corpus: str, label: str) -> str:
        found = [row for row in table(f"csi:{corpus}").rows if row[0] == label]
        if not found:
            return ""
        _, peer, ours, ratio, _ = found[0]
        return pair(peer, ours) + (f", {figure(ratio)}×" if ratio else "")

    rows = [[label, *(cell(corpus, label) for corpus in corpus_names)] for label in labels]
    return markdown(["", *corpus_names], rows)


def csi() -> str:
    labels = [LIKE, ILIKE, "one word", "regex", "build, s", "bytes a byte"]
    return csi_table(["prose", "code", "japanese", "kernel"], labels)


def csi_details() -> str:
    return csi_table(CSI_CORPORA, ["LIKE 1", "ILIKE 1", "LIKE 2", "ILIKE 2", "LIKE 3"])


def csi_low_entropy() -> str:
    return csi_table(["dna", "run"], [LIKE, ILIKE, "bytes a byte"])


def fuse_rows(rows: slice) -> str:
    once, tenfold = table("fuse:packages"), table("fuse:tenfold")
    both = [[a[0], *map(pair, a[1:], b[1:])] for a, b in zip(once.rows, tenfold.rows)]
    return markdown(once.header, both[rows])


def fuse() -> str:
    return fuse_rows(slice(4))


def fuse_details() -> str:
    return paragraphs(fuse_rows(slice(4, None)), titled("fuse:prose"))


def fuse_ngrams() -> str:
    return table("fuse:ngrams").markdown()


def suffix_tree() -> str:
    return paragraphs(table("suffix_tree:prose").markdown(), titled("suffix_tree:dna"))


def writes() -> str:
    tables = [table(f"upkeep:{name}") for name in METHODS]
    rows = [[row[0], *(pair(*one.row(row[0])[1:3]) for one in tables)] for row in tables[0].rows]
    return markdown(["", *METHODS], rows)


def upkeep() -> str:
    return paragraphs(titled("upkeep:rewrites"), titled("upkeep:growth"))


def builds() -> str:
    return paragraphs(titled("scale:parallel"), titled("scale:tenfold"))


def variants() -> str:
    def row(label: str, part: str, read: Callable[[str], object]) -> list[object]:
        names = [f"{part}:{variant}" for variant in ("defaults", "4_clients")]
        return [label, *(read(name) if path_of(name).exists() else "" for name in names)]

    def cell(label: str, column: str = "ratio", number: int = 0) -> Callable[[str], object]:
        return lambda name: table(name, number).cell(label, column)

    def quotient(number: int, peer: int) -> Callable[[str], object]:
        return lambda name: table(name).rows[number][peer] / table(name).rows[number][-1]

    rows = [
        row(f"`csi` on {corpus}: {label.strip('*')}", f"csi:{corpus}", cell(label))
        for label in (LIKE, "one word", "regex") for corpus in CSI_CORPORA[:-1]
    ] + [
        row("`sieve`: top 10, against RUM", "sieve:speed", cell("**overall**", "ratio to RUM")),
        row("with a typo, against pg_trgm", "sieve:speed", cell("typo", number=1)),
        row("`fuse`: a rare word, against a scan", "fuse:packages", quotient(0, 1)),
        row("`@>`, against `jsonb_path_ops`", "fuse:packages", quotient(1, 3)),
    ] + [
        row(f"`suffix_tree`: {label[:-4]}", "suffix_tree:prose", cell(label))
        for label in ("count of 1 characters, ms", "count of 16 characters, ms")
    ] + [row(f"`{name}`: inserts", f"upkeep:{name}", cell("insert, µs a row")) for name in METHODS]
    size = table("sieve:speed:defaults").cell("bytes a byte", "sieve")
    return paragraphs(
        markdown(["Times as fast as the peer", "defaults", "four clients"], rows),
        f"With the defaults, `sieve` takes {figure(size)} bytes for a byte of prose.",
    )


def plans() -> str:
    parts = [load(f"planner:{name}") for name in PLANNER_PARTS]
    means = [part.facts["mean"] for part in parts]
    worst = sorted((row for part in parts for row in part.tables[0].rows if row[0] > 2))[::-1]
    return paragraphs(
        f"Of {sum(part.facts['statements'] for part in parts)} statements, the planner's choice "
        f"takes {figure(min(means))} to {figure(max(means))} times the best plan's time on average "
        f"for each index, and over twice that for {len(worst)}:",
        markdown(["Times the best", "Statement"], [[row[0], f"`{row[2]}`"] for row in worst]),
    )


def limits() -> str:
    delays = [row[1] for row in table("limits:cancels").rows if not isinstance(row[1], str)]
    hostile = table("limits:hostile")
    header = [re.sub(r"^[*%]\S+(?=,)", r"`\g<0>`", name) for name in hostile.header]
    return paragraphs(
        "A cancel of a build, a search, a check or another function, on one value with all of "
        f"prose in it, took effect within {figure(max(delays))} ms.",
        f"{hostile.title}:",
        markdown(header, hostile.rows),
        titled("limits:pages"),
        titled("limits:pages", 1),
        titled("limits:pasted"),
        titled("limits:load"),
    )


def headlines() -> str:
    def like(corpus: str) -> str:
        return figure(table(f"csi:{corpus}").cell(LIKE, "ratio"))

    def question(corpus: str) -> str:
        times = table(f"search:{corpus}")
        ours, peer = (times.cell("questions", side) for side in ("sieve_search", "pg_textsearch"))
        return f"{figure(ours)} ms (pg_textsearch: {figure(peer)})"

    def page_ratio(shape: str) -> str:
        return figure(table("page:tenfold").cell(shape, "ratio"))

    def likeness_ratio(part: str) -> str:
        return figure(table(f"likeness:{part}").cell("**overall**", "ratio"))

    word = table("fuse:packages").rows[0]
    build = table("search:prose", 2)
    count = table("suffix_tree:prose").cell("count of 5 characters, ms", "suffix_tree")
    return markdown(["Index", "Figure"], [
        ["`csi`", f"`LIKE` at {like('prose')} times the speed of pg_trgm ({like('kernel')} times "
                  f"on all of Linux's source, {like('japanese')} times on Japanese)"],
        ["`sieve`", f"the top 10 for a whole question in {question('prose')}, and on ten million "
                    f"rows in {question('ten_million')}"],
        ["", f"a top 10 with its total at {page_ratio('with its total')} times the speed of GIN, "
             f"and facets at {page_ratio('facets')} times, on ten copies of the package list"],
        ["", f"{figure(build.cell('bytes a byte', 'sieve'))} bytes for a byte of text, built "
             f"{figure(build.cell('build, s', 'ratio'))} times as fast as pg_textsearch's index"],
        ["`sieve_trgm`", f"pg_trgm's operators at {likeness_ratio('names')} times the speed of its "
                         f"own indexes on names, and {likeness_ratio('titles')} times on titles"],
        ["`fuse`", f"a rare word on one path of {load('fuse:packages').facts['rows']:,} JSON "
                   f"documents in {figure(word[4])} ms, where a scan takes {figure(word[1])} ms"],
        ["`suffix_tree`", f"counts a substring in {figure(count)} ms, however frequent it is"],
    ])
