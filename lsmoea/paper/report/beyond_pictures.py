"""The pictures of the report's section "Beyond the paper"."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lsmoea.api import drawing
from lsmoea.paper.design.layout import BEYOND_ALGORITHMS, CURVE_ROWS
from lsmoea.paper.report.figures import draw_convergence
from lsmoea.study.plots.page import looks_of
from lsmoea.study.records import Records

_LOOKS = looks_of(BEYOND_ALGORITHMS)
_PANELS = {
    "mean_rank": (
        "(a) All algorithms",
        {"home": "The paper's rows", "moved": "Moved", "practical": "Practical"},
    ),
    "mean_rank_among_six": (
        "(b) The paper's six alone",
        {
            "D = 500": "The paper's, D = 500",
            "mirrored": "Mirrored LSMOP, WFG",
            "shifted": "Shifted DTLZ",
            "practical": "Practical",
        },
    ),
}


def _draw_ranks(axes: Any, groups: dict[str, Any], key: str, labels: dict[str, str]) -> None:
    """A band for each group of problems. Each algorithm has its own height, so ties stay apart."""
    ranks = [groups[group][key] for group in labels]
    for number, name in enumerate(ranks[-1]):
        bands = [index for index, found in enumerate(ranks) if name in found]
        heights = np.add(bands, 0.7 * (number / (len(ranks[-1]) - 1) - 0.5))
        look = {**_LOOKS[name]._asdict(), "ms": 5, "linestyle": "none"}
        axes.plot([ranks[index][name] for index in bands], heights, label=name, **look)
    for index in range(0, len(ranks), 2):
        axes.axhspan(index - 0.5, index + 0.5, color="#F2F2F2", zorder=0)
    ticks = [
        f"{label}\n{groups[group]['rows']} rows, {len(found)} ranked"
        for (group, label), found in zip(labels.items(), ranks, strict=True)
    ]
    axes.set_yticks(range(len(ticks)), ticks)
    axes.tick_params(axis="y", length=0)
    axes.set(ylim=(len(ticks) - 0.5, -0.5), xlim=(0.8, len(ranks[-1]) + 0.2))
    axes.set_xlabel("Mean rank (1 is best)")


def write_ranks(path: Path, answer: dict[str, Any] | None) -> None:
    with drawing.style():
        figure = Figure(figsize=(9, 3.8))
        panels = figure.subplots(1, 2)
        for axes, (key, (title, labels)) in zip(panels, _PANELS.items(), strict=True):
            axes.set_title(title if answer else "The archive lacks these runs")
            if answer:
                _draw_ranks(axes, answer["groups"], key, labels)
        if answer:
            handles = panels[0].get_legend_handles_labels()
            figure.legend(*handles, loc="outside upper center", ncols=len(BEYOND_ALGORITHMS))
        drawing.save(figure, path)


def write_curves(path: Path, records: Records) -> None:
    with drawing.style():
        figure = Figure(figsize=(9, 3.1))
        draw_convergence(figure, records, CURVE_ROWS, _LOOKS)
        drawing.save(figure, path)
