"""The final front of each algorithm's median run, over the reference that it was scored against."""

import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lsmoea.api import drawing
from lsmoea.kernels.arrays import Floats
from lsmoea.study.curves import median_run
from lsmoea.study.model import Cell, Row
from lsmoea.study.plots import page
from lsmoea.study.records import KEY_COLUMNS, Records

_BOXES = {2: 300, 3: 28}  # along each objective; one point a box keeps a vector picture small
_REFERENCE = "#CCCCCC"


def _draw_reference(axes: Any, reference: Floats, size: float) -> None:
    """Draw the reference in grey: a point, a cloud, or ranges in parallel coordinates."""
    points = np.atleast_2d(reference)
    if points.shape[1] > 3:
        objectives = np.arange(1, points.shape[1] + 1)
        axes.fill_between(objectives, points.min(axis=0), points.max(axis=0), color=_REFERENCE)
    elif reference.ndim == 1:
        axes.plot(*points.T, "+", color="dimgrey", markersize=6)
    else:
        extent = np.maximum(np.ptp(points, axis=0), np.finfo(float).tiny)
        boxes = ((points - points.min(axis=0)) / extent * _BOXES[points.shape[1]]).round()
        chosen = points[np.unique(boxes, axis=0, return_index=True)[1]]
        axes.plot(*chosen.T, "o", color=_REFERENCE, markersize=size, mew=0)


def draw_median_front(
    axes: Any, records: Records, cell: Cell, reference: Floats | None, colour: str, size: float = 3
) -> list[list[Any]]:
    """Draw a cell's panel with points of this size, and return its data."""
    run = median_run(records, cell)
    if run is None or not len(run[1]):
        axes.set_axis_off()
        page.say(axes, "nothing feasible\nin the median run" if run else "not run")
        return []
    seed, F = run
    if reference is not None and reference.size:
        _draw_reference(axes, reference, 1.3 * size if cell.M == 3 else 0.7 * size)
    before = len(axes.lines)
    drawing.draw_front(axes, F, None, colour)
    for line in axes.lines[before:]:
        line.set(markersize=size, markeredgewidth=size / 10)
    if 1e3 <= np.ptp(F, axis=0).max() < 1e6:
        for letter in "xyz"[: cell.M] if cell.M <= 3 else "y":
            getattr(axes, f"{letter}axis").set_major_formatter(page.thousands)
    return [[*cell, seed, *point] for point in F.tolist()]


def as_data(lines: list[list[Any]], rows: Sequence[Row]) -> page.Data:
    """Return the header and lines of the CSV file, padded for rows with fewer objectives."""
    header = [*KEY_COLUMNS, *(f"f{m + 1}" for m in range(max((r.M for r in rows), default=2)))]
    return header, [line + [""] * (len(header) - len(line)) for line in lines]


def _small_axes(figure: Figure, position: tuple[int, int, int], n_obj: int) -> Any:
    axes = drawing.add_front_axes(figure, position, n_obj)
    axes.tick_params(labelsize=6)
    if n_obj == 3:
        axes.tick_params(pad=-4)
        axes.locator_params(nbins=2)
        axes.set_box_aspect(None, zoom=0.85)
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.labelpad = -9
            axis.pane.set_visible(False)
        axes.grid(False)
    elif n_obj == 2:
        axes.locator_params(nbins=3)
    else:
        axes.set_xticks(range(1, n_obj + 1, math.ceil(n_obj / 6)))
    return axes


def _heading(row: Row, reference: Floats | None, is_pooled: bool, width: int) -> str:
    if reference is None:
        return page.row_label(row, width)
    known = "reference point" if reference.ndim == 1 else "true front"
    return f"{page.row_label(row, width)}\ngrey: {page.POOLED if is_pooled else known}"


def write_fronts(
    folder: Path,
    records: Records,
    rows: Sequence[Row],
    algorithms: Sequence[str],
    references: Mapping[Row, Floats],
    *,
    name: str = "fronts",
    notice: str = "",
    pooled: Collection[Row] = (),
) -> None:
    """Write the plot `fronts`, with the rows side by side and the algorithms below each other.

    Up to three rows fit a column, and more take the page's width. The panels of a single row
    stand three abreast.
    """
    rows, looks = page.having((cell for cell, _ in records.runs), rows, page.looks_of(algorithms))
    cells = [Cell(name, *row) for name in looks for row in rows]
    across = len(rows) if len(rows) > 1 else max(1, min(3, len(cells)))
    down = max(1, math.ceil(len(cells) / across))
    width = page.COLUMN if across <= 3 else page.PAGE * max(1, across / 6)
    height = min(width / across, max(0.65, 7.8 / down), 1.5)
    letters = int(15 * width / across)
    lines = []
    with page.journal_style():
        figure = Figure(figsize=(width, down * height + 0.5))
        for panel, cell in enumerate(cells):
            axes = _small_axes(figure, (down, across, panel + 1), cell.M)
            reference = references.get(cell.row)
            colour = looks[cell.algorithm].color
            lines += draw_median_front(axes, records, cell, reference, colour, size=2)
            if len(rows) == 1:
                axes.set_title(page.literal(cell.algorithm, letters))
                figure.suptitle(_heading(cell.row, reference, cell.row in pooled, 60), size=7)
                continue
            if panel < across:
                axes.set_title(_heading(cell.row, reference, cell.row in pooled, letters))
            if panel + across < len(cells) and cell.M != 3:
                axes.set_xlabel("")
            if panel % across == 0:
                _label_algorithm(axes, page.literal(cell.algorithm, int(17 * height)))
        room = (0, 0, 1 - 0.14 / width, 1)  # The layout does not see how wide a title is.
        figure.set_layout_engine("constrained", w_pad=0.02, h_pad=0.02, rect=room)
        page.write_plot(folder / name, figure, as_data(lines, rows), notice)


def _label_algorithm(axes: Any, name: str) -> None:
    """Write an algorithm's name to the left of its first panel and that panel's labels."""
    where = {"xycoords": "axes fraction", "xytext": (-30, 0), "textcoords": "offset points"}
    axes.annotate(name, (0, 0.5), ha="right", va="center", ma="center", rotation=90, **where)
