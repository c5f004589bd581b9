"""Figures 7-11: a study's plots in the paper's arrangement, each with its caption and its data."""

import io
import math
import textwrap
from collections.abc import Callable
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from matplotlib.figure import Figure

from lsmoea.api import drawing
from lsmoea.paper.design.layout import DVS, FIGURE_ROWS, MU, PAPER_ALGORITHMS
from lsmoea.paper.design.timings import Timings
from lsmoea.problems import get_problem
from lsmoea.study.model import Cell, Row
from lsmoea.study.plots import convergence, fronts, page
from lsmoea.study.plots.page import Data, Looks
from lsmoea.study.plots.sweep import draw_means
from lsmoea.study.records import Records

WIDTH = 7.16  # inches


def _title(axes: Any, panel: int, text: str) -> None:
    axes.set_title(f"({ascii_lowercase[panel % 26]}) {text}")


def _fronts(figure: Figure, records: Records, rows: list[Row], looks: Looks) -> Data:
    cells = [Cell(name, *row) for row in rows for name in looks]
    references = {row: get_problem(*row).pareto_front() for row in rows}
    across = 4 if len(cells) in (7, 8) else min(3, len(cells)) or 1
    down = math.ceil(len(cells) / across)
    figure.set_figheight(max(down, 1) * figure.get_figheight())
    lines = []
    for panel, cell in enumerate(cells):
        axes = drawing.add_front_axes(figure, (down, across, panel + 1), cell.M)
        _title(axes, panel, page.literal(cell.algorithm, 18))
        colour = looks[cell.algorithm].color
        lines += fronts.draw_median_front(axes, records, cell, references[cell.row], colour)
    return fronts.as_data(lines, rows)


def draw_convergence(figure: Figure, records: Records, rows: list[Row], looks: Looks) -> Data:
    """The rows side by side, with each algorithm's median IGD and its quartiles."""
    lines = []
    for panel, row in enumerate(rows):
        axes = figure.add_subplot(1, len(rows), panel + 1)
        _title(axes, panel, page.row_label(row))
        lines += convergence.draw_curves(axes, records, row, looks)
    page.add_legend(figure, looks)
    return convergence.COLUMNS, lines


def _mu(figure: Figure, records: Records, rows: list[Row], looks: Looks) -> Data:
    lines, samples = [], records.samples("igd")
    look = page.looks_of([DVS])[DVS]._replace(linestyle="-")
    for panel, row in enumerate(rows):
        axes = figure.add_subplot(1, len(rows), panel + 1)
        axes.set(xlabel=r"$\mu$", ylabel="IGD", xticks=list(MU))
        _title(axes, panel, row.problem)
        cells: dict[float, Cell] = {mu: Cell(name, *row) for mu, name in MU.items()}
        found = draw_means(axes, cells, samples, look)
        lines += [[*cells[mu], mu, *summary[:3]] for mu, summary in found.items()]
    return [*Cell._fields, "mu", "mean_igd", "sd", "runs"], lines


def _times(figure: Figure, timings: Timings, rows: list[Row], looks: Looks) -> Data:
    lines = []
    panels = dict.fromkeys(row[:2] for row in rows)
    for panel, (problem, n_obj) in enumerate(panels):
        axes = figure.add_subplot(1, len(panels), panel + 1)
        _title(axes, panel, f"{problem}, M = {n_obj}")
        sizes = [row.D for row in rows if row[:2] == (problem, n_obj)]
        for name, look in looks.items():
            cells: dict[float, Cell] = {n: Cell(name, problem, n_obj, n) for n in sizes}
            found = draw_means(axes, cells, timings.seconds, look)
            lines += [[*cells[n], *summary[:3], timings.code] for n, summary in found.items()]
        axes.set(xlabel="Decision variables D", xticks=sizes)
        axes.set(ylabel="CPU time per run (s)", ylim=(0, None))
    page.add_legend(figure, looks)
    return [*Cell._fields, "mean_cpu_seconds", "sd", "runs", "code"], lines


_MEDIAN = (
    "Each panel shows the run of median IGD, dominated members "
    "included, over the true front in grey."
)
_FIGURES: dict[int, tuple[Callable[[Figure, Any, list[Row], Looks], Data], float, str]] = {
    7: (_fronts, 2.5, f"Final populations on {page.row_label(FIGURE_ROWS[7][0])}. {_MEDIAN}"),
    8: (_fronts, 2.2, f"Final populations on {page.row_label(FIGURE_ROWS[8][0])}. {_MEDIAN}"),
    9: (
        draw_convergence,
        2.8,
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
        2.8,
        "The CPU time of one run against the number of variables: mean and standard deviation. "
        "These are the times of our own code, so they can neither confirm nor refute the paper's, "
        "which are of MATLAB code. LSMOF, WOF and LMOCSO often ask to evaluate a solution that has "
        "not changed. We count that as an evaluation but skip the work, which shortens their time.",
    ),
}


def _draw(
    number: int,
    records: Records,
    notice: str,
    timings: Timings | None,
    rows: list[Row] | None,
    algorithms: list[str] | None,
) -> tuple[Figure, Data, list[str]]:
    """The figure, its data, and the paragraphs of its caption, which is not drawn yet."""
    draw, height, caption = _FIGURES[number]
    source: Records | Timings = records
    cells = {cell for cell, _ in (records.histories if number == 9 else records.runs)}
    if number == 11:
        source = timings or Timings(records.samples("cpu_seconds"))
        cells = set(source.seconds)
        caption += f" {source.origin}"
    names = list(MU.values()) if number == 10 else algorithms or PAPER_ALGORITHMS
    wanted = [row for row in FIGURE_ROWS[number] if rows is None or row in rows]
    shown, looks = page.having(cells, wanted, page.looks_of(names))
    with drawing.style():
        figure = Figure(figsize=(WIDTH, height))
        data = draw(figure, source, shown, looks)
        page.say_if_empty(figure)
    return figure, data, [f"Figure {number}. {caption}", notice]


def _add_caption(figure: Figure, paragraphs: list[str]) -> None:
    lines = [line for paragraph in paragraphs for line in textwrap.wrap(paragraph, 128)]
    with drawing.style():
        figure.set_figheight(figure.get_figheight() + 0.12 * len(lines))
        figure.supxlabel("\n".join(map(page.literal, lines)), x=0.01, ha="left", fontsize=7)


def as_png(
    number: int,
    records: Records,
    notice: str,
    timings: Timings | None,
    *,
    rows: list[Row] | None = None,
    algorithms: list[str] | None = None,
) -> bytes:
    """The picture that `write_figure` draws, at the size of the report."""
    figure, _, caption = _draw(number, records, notice, timings, rows, algorithms)
    _add_caption(figure, caption)
    file = io.BytesIO()
    with drawing.style():
        figure.savefig(file, dpi=160, metadata={"Software": None})
    return file.getvalue()


def write_figure(
    folder: Path,
    number: int,
    records: Records,
    notice: str,
    timings: Timings | None = None,
    *,
    rows: list[Row] | None = None,
    algorithms: list[str] | None = None,
) -> None:
    """The figure as PNG, PDF and CSV, with the rows and the algorithms that have runs.

    `rows` narrows the figure's own rows. `algorithms` replaces the paper's six, except in
    Figure 10, which is about one of them. The PDF is for an article, which sets its own caption,
    so it has ours in its metadata alone.
    """
    figure, data, caption = _draw(number, records, notice, timings, rows, algorithms)
    drawing.save(figure, folder / f"figure{number:02}.pdf", Subject=" ".join(caption).strip())
    _add_caption(figure, caption)
    drawing.save(figure, folder / f"figure{number:02}.png")
    page.write_data(folder / f"figure{number:02}.csv", data, notice)
