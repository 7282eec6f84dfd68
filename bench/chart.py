"""Keeps each headline ratio from the last run that measured it, and draws them all."""

import json
from pathlib import Path

STORE = Path(__file__).resolve().parent.parent / "build/bench/ratios.json"
COLOURS = {"csi": "#2f6fb0", "sieve": "#d9772b", "fuse": "#3d9450", "suffix_tree": "#8561b5"}

ratios: dict[str, float] = {}


def record(method: str, label: str, ratio: float) -> None:
    ratios[f"{method}: {label}"] = ratio


def draw(path: Path) -> None:
    from matplotlib import pyplot, ticker  # type: ignore[import]

    kept = (json.loads(STORE.read_text()) if STORE.exists() else {}) | ratios
    STORE.parent.mkdir(parents=True, exist_ok=True)
    STORE.write_text(json.dumps(kept))
    bars = [(name, kept[name], colour) for method, colour in COLOURS.items()
            for name in sorted(kept) if name.startswith(f"{method}:")]
    if not bars:
        return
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
