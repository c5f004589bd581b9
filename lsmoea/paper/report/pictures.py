"""The report's pictures: a map of the verdicts, our means against the print, and the readings."""

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from lsmoea.api import drawing
from lsmoea.paper.beyond import readings
from lsmoea.paper.comparison.verdicts import SCORED
from lsmoea.paper.design.layout import ABLATIONS, BASELINES, PAPER_ALGORITHMS, SUITES

COLOURS = {
    "reproduced": drawing.BLUE,
    "weak": "#A6D4F0",
    "close": "#F0C93C",
    "differs": "#B33000",
    "suspect": "#444444",
    "missing": "#E8E8E8",
}
LEGEND = {
    "reproduced": "reproduced",
    "weak": "reproduced, but a weak match",
    "close": "not reproduced, within 5%",
    "differs": "not reproduced, further off",
    "suspect": "suspected misprint",
    "missing": "not run",
}
_BARS = {
    "losses in IGD": COLOURS["differs"],
    "losses in HV": "#F2A97E",
    "wins in IGD": drawing.BLUE,
    "wins in HV": COLOURS["weak"],
}


def _legend(kinds: Iterable[str]) -> dict[str, str]:
    return {LEGEND[kind]: COLOURS[kind] for kind in kinds}


def _save(figure: Figure, path: Path, legend: dict[str, str], notice: str) -> None:
    if handles := [Patch(color=colour, label=label) for label, colour in legend.items()]:
        figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
    if notice:
        figure.supxlabel(textwrap.fill(notice, 150), fontsize=7, parse_math=False)
    drawing.save(figure, path)


def _kinds(cells: pd.DataFrame) -> pd.Series[str]:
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
        _save(figure, path, _legend(kind for kind in COLOURS if kind in set(_kinds(cells))), notice)


def write_scatter(path: Path, cells: pd.DataFrame, notice: str) -> None:
    with drawing.style():
        figure = Figure(figsize=(8, 3))
        for axes, indicator in zip(figure.subplots(1, 2), ("IGD", "HV"), strict=True):
            scale, limits = ("log", (1e-3, 1e5)) if indicator == "IGD" else ("linear", (-0.02, 1))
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
        _save(figure, path, _legend(SCORED), notice)


def _draw_leads(axes: Any, each: list[dict[str, Any]], baseline: str, rows: int) -> None:
    for indicator, shift in zip(readings.INDICATORS, (-0.2, 0.2), strict=True):
        wanted = baseline, indicator
        leads = [
            x for one in each for x in one["leads"] if (x["baseline"], x["indicator"]) == wanted
        ]
        for kind, sign in (("wins", 1), ("losses", -1)):
            counts = np.array([lead[kind] for lead in leads])
            colour = _BARS[f"{kind} in {indicator}"]
            widths = sign * np.maximum(counts, 1e-9)  # A label takes its side from the sign.
            bars = axes.barh(np.arange(len(each)) + shift, widths, 0.38, color=colour)
            axes.bar_label(bars, counts, fontsize=6, padding=1.5)
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set(xlim=(-0.7 * rows, 1.2 * rows), xticks=[])


def _draw_readings(panels: Any, each: list[dict[str, Any]], rows: int) -> None:
    shares = [one["cells"]["rate"] or 0 for one in each]
    bars = panels[0].barh(range(len(each)), shares, 0.6, color=drawing.GREY)
    panels[0].bar_label(bars, fmt="{:.0%}", padding=2)
    panels[0].set(xlim=(0, 1.2), xticks=[], ylim=(len(each) - 0.5, -0.5))
    panels[0].set_yticks(range(len(each)), list(map(readings.label, each)))
    panels[0].set_title("Cells reproduced", fontsize=8)
    panels[0].text(0, 1.03, "Changes made ", ha="right", transform=panels[0].transAxes)
    for axes, baseline in zip(panels[1:], BASELINES, strict=True):
        axes.set_title(f"Against {baseline}", fontsize=8)
        _draw_leads(axes, each, baseline, rows)
    for axes in panels:
        axes.set_frame_on(False)
        axes.tick_params(length=0)


def write_readings(path: Path, answer: dict[str, Any] | None, notice: str) -> None:
    """Those with the final cut stand above the others, which return more solutions."""
    titles = {
        True: "Cut to N solutions, about as\nmany as the baselines return",
        False: "Up to 2N solutions, which\nby itself improves IGD and HV",
    }
    with drawing.style():
        figure = Figure(figsize=(9, 6.4 if answer else 1))
        if not answer:
            figure.suptitle("The runs of the 16 readings are missing.")
            _save(figure, path, {}, notice)
            return
        halves = figure.subplots(2, 1 + len(BASELINES), sharey="row", gridspec_kw={"hspace": 0.06})
        for panels, (final_cut, title) in zip(halves, titles.items(), strict=True):
            panels[0].set_ylabel(title, fontweight="bold", fontsize=9)
            each = [one for one in answer["each"] if one["final_cut"] == final_cut]
            _draw_readings(panels, each, answer["rows"])
        figure.align_ylabels()
        _save(figure, path, _BARS, notice)
