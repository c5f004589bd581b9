"""The report's two pictures: a map of the verdicts, and our means against the published ones."""

import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from lsmoea.api import drawing
from lsmoea.paper.comparison.verdicts import SCORED
from lsmoea.paper.design.layout import ABLATIONS, PAPER_ALGORITHMS, SUITES

COLOURS = {
    "reproduced": drawing.BLUE,
    "weak": "#A6D4F0",
    "close": "#F0C93C",
    "differs": "#B33000",
    "suspect": "#444444",
    "missing": "#E8E8E8",
}
LEGEND = {
    **{kind: kind for kind in COLOURS},
    "weak": "reproduced, weak",
    "suspect": "erratum, not scored",
}


def _save(figure: Figure, path: Path, kinds: list[str], notice: str) -> None:
    handles = [Patch(color=COLOURS[kind], label=LEGEND[kind]) for kind in kinds]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(kinds))
    if notice:
        figure.supxlabel(textwrap.fill(notice, 150), fontsize=7, parse_math=False)
    drawing.save(figure, path)


def _kinds(cells: pd.DataFrame) -> "pd.Series[str]":
    return cells.verdict.where(~cells.weak, "weak")


def write_map(path: Path, cells: pd.DataFrame, notice: str) -> None:
    """One square per distinct cell."""
    problems = [name for suite in SUITES.values() for name in suite]
    lines = [
        ("IGD", name)
        for name in [*PAPER_ALGORITHMS, *(variant for variant, _ in ABLATIONS.values())]
    ]
    lines += [("", "")] + [("HV", name) for name in PAPER_ALGORITHMS]
    image = np.ones((4 * len(lines), 7 * len(problems), 3))
    for cell, kind in zip(cells.itertuples(), _kinds(cells), strict=True):
        top = 4 * lines.index((cell.indicator, cell.algorithm))
        left = (
            7 * problems.index(cell.problem) + 3 * (cell.M - 2) + {500: 0, 1000: 1, 2000: 2}[cell.D]
        )
        image[top : top + 3, left] = to_rgb(COLOURS[kind])
    with drawing.style():
        figure = Figure(figsize=(9, 4.4))
        axes = figure.add_subplot(frame_on=False)
        axes.pcolormesh(image)
        axes.vlines(range(image.shape[1]), 0, len(image), color="white", linewidth=0.3)
        axes.set_xticks(
            7 * np.arange(len(problems)) + 3,
            problems,
            rotation=45,
            ha="right",
            rotation_mode="anchor",
        )
        axes.set_yticks(
            4 * np.arange(len(lines)) + 1.5, [f"{name}  {indicator}" for indicator, name in lines]
        )
        axes.set(
            ylim=(len(image), 0),
            xlabel="Within a problem: M = 2, then M = 3, each with D = 500, 1000, 2000",
        )
        axes.tick_params(length=0)
        _save(figure, path, [kind for kind in COLOURS if kind in set(_kinds(cells))], notice)


def write_scatter(path: Path, cells: pd.DataFrame, notice: str) -> None:
    with drawing.style():
        figure = Figure(figsize=(9, 4.4))
        for axes, indicator in zip(figure.subplots(1, 2), ("IGD", "HV"), strict=True):
            scale, limits = ("log", (1e-3, 1e6)) if indicator == "IGD" else ("linear", (-0.02, 1))
            axes.set(xscale=scale, yscale=scale, xlim=limits, ylim=limits)
            axes.set(xlabel=f"Published mean {indicator}", ylabel=f"Our mean {indicator}")
            axes.plot(limits, limits, color=drawing.GREY, linewidth=0.6)
            for verdict in SCORED:
                shown = cells[(cells.indicator == indicator) & (cells.verdict == verdict)]
                axes.plot(
                    shown.published_mean.astype(float),
                    shown["mean"],
                    "o",
                    ms=2.5,
                    color=COLOURS[verdict],
                )
        _save(figure, path, list(SCORED), notice)
