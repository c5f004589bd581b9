"""The score against evaluations: the median of each algorithm's runs, and their quartiles."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lsmoea.study.curves import common_end, common_start, igd_quartiles, main_indicator
from lsmoea.study.model import Cell, Row
from lsmoea.study.plots import page
from lsmoea.study.records import Records

COLUMNS = [*Cell._fields, "evaluations", "lower_quartile", "median", "upper_quartile"]
_STEPS, _MARKERS = 51, 5  # of one curve


def draw_curves(
    axes: Any, records: Records, row: Row, looks: page.Looks, is_pooled: bool = False
) -> list[list[Any]]:
    """Draw a row's panel, and return its data.

    A curve starts at its runs' first checkpoint, or later if most have found nothing feasible.
    """
    cells = [Cell(name, *row) for name in looks]
    steps = np.linspace(0, common_end(records, set(cells)), _STEPS).round()
    starts = {cell: start for cell in cells if (start := common_start(records, cell)) is not None}
    own_steps = {cell: np.append(start, steps[steps > start]) for cell, start in starts.items()}
    curves = {cell: igd_quartiles(records, cell, at) for cell, at in own_steps.items()}
    finite = np.array([q for curve in curves.values() for q in curve.flat if np.isfinite(q)])
    indicator = main_indicator(records, row)
    axes.set(xlabel="Evaluations", ylabel=page.indicator_label(indicator, is_pooled))
    axes.xaxis.set_major_formatter(page.thousands)
    axes.locator_params(axis="x", nbins=4)
    axes.update_datalim([(0, 0), (steps[-1], 0)], updatey=False)
    if not len(finite):
        page.say(axes, "nothing feasible")
    elif indicator == "IGD" and finite.min() > 0 and finite.max() > 10 * finite.min():
        axes.set_yscale("log")

    gap = _STEPS // _MARKERS
    for number, (cell, (low, median, high)) in enumerate(curves.items()):
        look, at = looks[cell.algorithm], own_steps[cell]
        first = gap * number // len(curves) % len(at)  # Staggered, as curves may coincide.
        axes.plot(at, median, markevery=(first, gap), ms=3, lw=0.9, **look._asdict())
        if (shown := np.isfinite(median)).any():
            band = np.clip([low, high], finite.min(), finite.max())
            axes.fill_between(at, *band, where=shown, color=look.color, alpha=0.2, linewidth=0)
    return [
        [*cell, int(step), *(f"{q:.6g}" for q in quartiles)]
        for cell, curve in curves.items()
        for step, quartiles in zip(own_steps[cell], curve.T, strict=True)
    ]


def write_convergence(
    folder: Path,
    records: Records,
    rows: Sequence[Row],
    algorithms: Sequence[str],
    *,
    name: str = "convergence",
    notice: str = "",
    pooled: Collection[Row] = (),
) -> None:
    """Write the plot `convergence`, with a panel for each row that has histories."""
    traced = (cell for cell, _ in records.histories)
    rows, looks = page.having(traced, rows, page.looks_of(algorithms))
    lines = []
    with page.journal_style():
        figure, panels = page.column_of_panels(len(rows))
        for axes, row in zip(panels, rows, strict=True):
            axes.set_title(page.row_label(row, 24 if len(rows) > 2 else 50))
            indicator = main_indicator(records, row)
            curves = draw_curves(axes, records, row, looks, row in pooled)
            lines += [[*line, indicator] for line in curves]
        page.add_legend(figure, looks)
        page.write_plot(folder / name, figure, ([*COLUMNS, "indicator"], lines), notice)
