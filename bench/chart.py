"""Draws the headline ratios of the saved results."""

from pathlib import Path

from results import load
from sections import CSI_CORPORA, LIKE, search_ratio, table

COLOURS = {"csi": "#2f6fb0", "sieve": "#d9772b", "fuse": "#3d9450", "suffix_tree": "#8561b5"}


def ratios() -> list[tuple[str, str, float]]:
    """Each has its access method, its label, and how many times as fast as the peer that is."""
    bars = [
        ("csi", f"{what} on {corpus}, against pg_trgm", table(f"csi:{corpus}").cell(row, "ratio"))
        for what, row in (("LIKE", LIKE), ("build", "build, s")) for corpus in CSI_CORPORA
    ]
    for corpus in ("prose", "ten_million"):
        against = f"{'prose' if corpus == 'prose' else 'ten million lines'}, against pg_textsearch"
        build = table(f"search:{corpus}", 2).cell("build, s", "ratio")
        bars.append(("sieve", f"a question on {against}", search_ratio(corpus)))
        bars.append(("sieve", f"build on {against}", build))
    strict = table("sieve:speed").cell("**overall**", "ratio to RUM")
    bars.append(("sieve", "strict top 10 on prose, against RUM", strict))
    typo = table("sieve:speed", 1).rows[0][3]
    bars.append(("sieve", "top 10 with a typo, against pg_trgm", typo))
    for part in ("fuse:packages", "fuse:tenfold"):
        word, value = table(part).rows[:2]
        rows = f"{load(part).facts['rows']:,} rows"
        bars.append(("fuse", f"a word in {rows}, against a scan", word[1] / word[4]))
        bars.append(("fuse", f"@> in {rows}, against jsonb_path_ops", value[3] / value[4]))
    tree = table("suffix_tree:prose")
    count = tree.cell("count of 5 characters, ms", "ratio")
    bars.append(("suffix_tree", "count on prose, against a scan", count))
    bars.append(("suffix_tree", "build on prose, against pg_trgm", tree.cell("build, s", "ratio")))
    return bars


def draw(path: Path) -> None:
    from matplotlib import pyplot, ticker  # type: ignore[import]

    bars = [(f"{method}: {label}", ratio, COLOURS[method]) for method, label, ratio in ratios()]
    names, values, colours = zip(*reversed(bars))

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "sieve", "font.size": 9})
    figure, axes = pyplot.subplots(figsize=(8.5, 0.7 + 0.24 * len(bars)), layout="constrained")
    axes.barh(names, [value - 1 for value in values], left=1, color=colours)
    for place, value in enumerate(values):
        label = f" {value:,.0f}×" if value >= 10 else f" {value:.2g}×"
        axes.text(max(value, 1), place, label, va="center")
    axes.set(xscale="log", xlim=(min(0.8, min(values) / 1.3), max(values) * 2.5), ymargin=0.01)
    axes.set_xlabel("times as fast as the peer (log scale)")
    axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,g}×"))
    axes.axvline(1, color="black", linewidth=0.8)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, metadata={"Date": None})
