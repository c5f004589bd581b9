"""Demšar's (2006) critical-difference diagram of Friedman's mean ranks."""

import math
from bisect import bisect_left
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lsmoea.study.model import Row
from lsmoea.study.plots import page
from lsmoea.study.statistics import PLAIN_TEST, Analysed, Ranking, RankSumTest, rankings, widest

COLUMNS = ["indicator", "algorithm", "mean_rank", "rows", "friedman_p", "critical_difference"]
_LINE = 0.125  # inches for a line of text
_BAR = 0.4  # lines between two bars
_NAME_WIDTH = 20  # characters


def cliques(ranks: Sequence[float], difference: float) -> list[tuple[float, float]]:
    """Return the ends of each maximal group of sorted ranks that spans less than `difference`."""
    found = []
    reached = 0
    for first, rank in enumerate(ranks):
        last = bisect_left(ranks, rank + difference) - 1
        if last > max(first, reached):
            found.append((rank, ranks[last]))
            reached = last
    return found


def _draw(axes: Any, ranking: Ranking, difference: float) -> float:
    """Draw a diagram with the better half named on the left, and return its height in lines."""
    names = sorted(ranking.mean_ranks, key=ranking.mean_ranks.__getitem__)
    ranks = [ranking.mean_ranks[name] for name in names]
    left, right = 0.8, max(len(names), 2) + 0.2
    bars = cliques(ranks, difference)
    for number, (first, last) in enumerate(bars, 1):
        ends = [first - 0.05, last + 0.05]  # so that a bar over equal ranks shows
        axes.plot(ends, [_BAR * (number + 0.5)] * 2, color="black", lw=2, solid_capstyle="round")

    half = math.ceil(len(names) / 2)
    sides = [(axes, left, names[:half]), (axes.secondary_yaxis("right"), right, names[half:][::-1])]
    deepest = 0.0
    for side, edge, shown in sides:
        depth = _BAR * (len(bars) + 1)
        labels = {}
        for name in shown:
            rank = ranking.mean_ranks[name]
            label = page.literal(f"{name} ({rank:.2f})", _NAME_WIDTH)
            height = label.count("\n") + 1.2
            middle = depth + height / 2
            axes.plot([rank, rank, edge], [0, middle, middle], color="black", lw=0.5)
            labels[middle] = label
            depth += height
        side.set_yticks(list(labels), list(labels.values()))
        side.tick_params(axis="y", length=0)
        side.spines[["left", "right"]].set_visible(False)
        deepest = max(deepest, depth)

    if difference <= len(names) - 1:  # A longer one spans all, and the title gives its length.
        level = deepest + 0.3
        axes.plot([1, 1 + difference], [level] * 2, "|-", color="black", lw=0.8, ms=4)
        axes.text(1 + difference / 2, level + 0.25, "CD", ha="center", va="top")
        deepest += 1.4
    axes.set(xlim=(left, right), ylim=(deepest, 0))
    axes.xaxis.tick_top()
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    axes.spines["top"].set_visible(True)
    axes.spines["bottom"].set_visible(False)
    return deepest


def _title(label: str, ranking: Ranking, difference: float, alpha: float) -> str:
    facts = [f"{ranking.rows} row{'s' if ranking.rows > 1 else ''}"]
    if not math.isnan(ranking.p):
        facts.append(f"Friedman's p = {ranking.p:.2g}")
    if not math.isnan(difference):
        facts.append(f"CD = {difference:.2f} at α = {alpha:g}")
    return f"Mean rank by {label}\n{', '.join(facts)}"


def write_ranks(
    folder: Path,
    tables: Sequence[Analysed],
    test: RankSumTest = PLAIN_TEST,
    *,
    name: str = "ranks",
    notice: str = "",
    pooled: Collection[Row] = (),
) -> None:
    """Write a diagram for each indicator. A bar joins what Nemenyi's test does not tell apart."""
    found = rankings(tables)
    with_pooled = {t.indicator for t, _ in widest(tables) if any(row in pooled for row in t.rows)}
    lines = []
    depths = []
    with page.journal_style():
        figure = Figure(figsize=(page.COLUMN, 1))
        grid = figure.add_gridspec(max(1, len(found)))
        for panel, (indicator, ranking) in enumerate(found.items()):
            axes = figure.add_subplot(grid[panel])
            difference = ranking.critical_difference(test.alpha)
            depths.append(_draw(axes, ranking, difference))
            label = page.indicator_label(indicator, indicator in with_pooled)
            axes.set_title(_title(label, ranking, difference, test.alpha))
            lines += [
                [indicator, name, rank, ranking.rows, ranking.p, difference]
                for name, rank in sorted(ranking.mean_ranks.items(), key=lambda item: item[1])
            ]
        if found:
            grid.set_height_ratios(depths)
            figure.set_figheight(_LINE * (sum(depths) + 4.2 * len(depths)))
        page.write_plot(folder / name, figure, (COLUMNS, lines), notice)
