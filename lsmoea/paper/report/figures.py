"""Figures 7-11, each with the data that it plots."""

import io
import textwrap
from collections.abc import Callable
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lsmoea.api import drawing
from lsmoea.paper.design.curves import igd_quartiles, median_run
from lsmoea.paper.design.layout import (
    BEYOND_ALGORITHMS,
    DIMENSIONS,
    DVS,
    FIGURE_ROWS,
    MU,
    OBJECTIVES,
    PAPER_ALGORITHMS,
)
from lsmoea.paper.design.timings import Timings
from lsmoea.problems import get_problem
from lsmoea.study.model import Cell, Row
from lsmoea.study.records import KEY_COLUMNS, Records, write_csv
from lsmoea.study.statistics import summarise

_PALETTE = (drawing.BLUE, drawing.SKY, drawing.GREEN, drawing.ORANGE, drawing.PINK, drawing.RED)
COLOURS = dict(zip(BEYOND_ALGORITHMS, [*_PALETTE, "#888888", "#000000"], strict=True))
MARKERS = dict(zip(BEYOND_ALGORITHMS, "s^vDPoX*", strict=True))
WIDTH = 7.16  # inches: two columns of a journal page
Data = tuple[list[str], list[list[Any]]]


def _label(row: Row) -> str:
    return f"{row.problem}, M = {row.M}, D = {row.D}"


def _title(axes: Any, panel: int, text: str, has_data: bool) -> None:
    axes.set_title(f"({ascii_lowercase[panel]}) {text}")
    if not has_data:
        write = getattr(axes, "text2D", axes.text)
        write(0.5, 0.5, "missing", transform=axes.transAxes, ha="center", color="grey")


def _legend(figure: Figure, names: list[str] = PAPER_ALGORITHMS) -> None:
    handles = [Line2D([], [], color=COLOURS[name], marker=MARKERS[name], ms=4) for name in names]
    figure.legend(handles, names, loc="outside upper center", ncols=len(names))


def _fronts(figure: Figure, records: Records, rows: list[Row]) -> Data:
    (row,), data = rows, []
    front = get_problem(*row).pareto_front()
    for panel, name in enumerate(PAPER_ALGORITHMS):
        axes = drawing.add_front_axes(figure, (2, 3, panel + 1), row.M)
        run = median_run(records, Cell(name, *row))
        _title(axes, panel, name, run is not None)
        if run:
            seed, F = run
            # Far from the front, thousands are more legible than five-digit ticks.
            if F.max() >= 1e4:
                for axis in (getattr(axes, f"{letter}axis") for letter in "xyz"[: row.M]):
                    axis.set_major_formatter(
                        lambda value, _: f"{value / 1000:g}k" if value else "0"
                    )
            drawing.draw_front(axes, F, front, COLOURS[name])
            data += [[name, *row, seed, *point] for point in F.tolist()]
    return [*KEY_COLUMNS, *(f"f{m + 1}" for m in range(row.M))], data


def draw_convergence(
    figure: Figure, records: Records, rows: list[Row], names: list[str] = PAPER_ALGORITHMS
) -> Data:
    """A panel a row, with each algorithm's median IGD and its quartiles."""
    data = []
    for panel, row in enumerate(rows):
        axes = figure.add_subplot(1, len(rows), panel + 1, yscale="log")
        axes.set(xlabel="Evaluations", ylabel="IGD")
        ends = [run.evaluations for (cell, _), run in records.runs.items() if cell.row == row]
        steps = np.linspace(0, min(ends, default=1), 51).round()
        for name in names:
            cell = Cell(name, *row)
            if (quartiles := igd_quartiles(records, cell, steps)) is not None:
                low, median, high = quartiles
                axes.fill_between(steps, low, high, color=COLOURS[name], alpha=0.2, linewidth=0)
                axes.plot(
                    steps,
                    median,
                    color=COLOURS[name],
                    marker=MARKERS[name],
                    markevery=5,
                    ms=3,
                    lw=1,
                )
                points = zip(steps, quartiles.T, strict=True)
                data += [
                    [*cell, int(step), *(f"{q:.6g}" for q in values)] for step, values in points
                ]
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.locator_params(axis="x", nbins=5)
        _title(axes, panel, _label(row), bool(axes.lines))
    _legend(figure, names)
    return [*Cell._fields, "evaluations", "lower_quartile", "median", "upper_quartile"], data


def _means(
    axes: Any, name: str, cells: dict[int, Cell], samples: dict[Cell, list[float]]
) -> list[list[Any]]:
    """Plot the mean and deviation of each cell against its key."""
    found = {x: summarise(samples[cell])[:3] for x, cell in cells.items() if cell in samples}
    if found:
        means, deviations, _ = zip(*found.values(), strict=True)
        look = {"color": COLOURS[name], "marker": MARKERS[name], "ms": 4, "lw": 1, "capsize": 2}
        axes.errorbar(list(found), means, deviations, elinewidth=0.6, **look)
    return [[*cells[x], x, *summary] for x, summary in found.items()]


def _mu(figure: Figure, records: Records, rows: list[Row]) -> Data:
    data, samples = [], records.samples("igd")
    for panel, row in enumerate(rows):
        axes = figure.add_subplot(1, 3, panel + 1, xlabel=r"$\mu$", ylabel="IGD", xticks=list(MU))
        data += _means(axes, DVS, {mu: Cell(name, *row) for mu, name in MU.items()}, samples)
        _title(axes, panel, row.problem, bool(axes.lines))
    return [*Cell._fields, "mu", "mean_igd", "sd", "runs"], data


def _times(figure: Figure, timings: Timings, rows: list[Row]) -> Data:
    data, samples = [], timings.seconds
    for panel, n_obj in enumerate(OBJECTIVES):
        axes = figure.add_subplot(1, 2, panel + 1, xlabel="Decision variables D", xticks=DIMENSIONS)
        for name in PAPER_ALGORITHMS:
            data += _means(
                axes, name, {row.D: Cell(name, *row) for row in rows if n_obj == row.M}, samples
            )
        axes.set(ylabel="CPU time per run (s)", xlim=(400, 2100), ylim=(0, None))
        _title(axes, panel, f"LSMOP1, M = {n_obj}", bool(axes.lines))
    _legend(figure)
    lines = [[*line[:4], *line[5:], timings.code] for line in data]
    return [*Cell._fields, "mean_cpu_seconds", "sd", "runs", "code"], lines


_MEDIAN = (
    "Each panel shows the run of median IGD, dominated members "
    "included, over the true front in grey."
)
_FIGURES: dict[int, tuple[Callable[[Figure, Any, list[Row]], Data], float, str]] = {
    7: (_fronts, 5.0, f"Final populations on {_label(FIGURE_ROWS[7][0])}. {_MEDIAN}"),
    8: (_fronts, 4.4, f"Final populations on {_label(FIGURE_ROWS[8][0])}. {_MEDIAN}"),
    9: (
        draw_convergence,
        3.0,
        "IGD against evaluations: the median of the runs, with their quartiles shaded. "
        f"{DVS} holds up to 2N members until its final cut, so its last point can rise.",
    ),
    10: (
        _mu,
        2.4,
        f"IGD of {DVS} against the number of excellent individuals, for M = 3 and D = 500: "
        "mean and standard deviation. The paper's text gives neither D nor the values tried.",
    ),
    11: (
        _times,
        3.0,
        "CPU time of our implementations: mean and standard deviation. It cannot confirm or refute "
        "the authors' MATLAB timings. LSMOF, WOF and LMOCSO are charged for repeats that we do not "
        "compute again (LSMOF's unchanged rays, WOF's identical "
        "children, LMOCSO's unmutated winners).",
    ),
}


def _draw(
    number: int, records: Records, notice: str, timings: Timings | None
) -> tuple[Figure, Data]:
    draw, height, caption = _FIGURES[number]
    source: Records | Timings = records
    if number == 11:
        source = timings or Timings(records.samples("cpu_seconds"))
        caption += f" {source.origin}"
    lines = textwrap.wrap(f"Figure {number}. {caption}", 128) + textwrap.wrap(notice, 128)
    with drawing.style():
        figure = Figure(figsize=(WIDTH, height + 0.12 * len(lines)))
        data = draw(figure, source, FIGURE_ROWS[number])
        figure.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize=7, parse_math=False)
    return figure, data


def as_png(number: int, records: Records, notice: str, timings: Timings | None) -> bytes:
    figure, file = _draw(number, records, notice, timings)[0], io.BytesIO()
    with drawing.style():
        figure.savefig(file, dpi=160, metadata={"Software": None})
    return file.getvalue()


def write_figure(
    folder: Path, number: int, records: Records, notice: str, timings: Timings | None = None
) -> None:
    figure, (header, data) = _draw(number, records, notice, timings)
    for suffix in ("png", "pdf"):
        drawing.save(figure, folder / f"figure{number:02}.{suffix}")
    note = [notice] if notice else []
    write_csv(
        folder / f"figure{number:02}.csv",
        header + ["note"] * len(note),
        [line + note for line in data],
    )
