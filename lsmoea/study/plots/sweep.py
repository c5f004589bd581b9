"""The mean and the deviation of a score against the value of a parameter."""

import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lsmoea.study.curves import main_indicator
from lsmoea.study.model import Cell, Row, Sweep
from lsmoea.study.plots import page
from lsmoea.study.records import Records
from lsmoea.study.statistics import Samples, Summary, summarise

COLUMNS = [*Cell._fields, "parameter", "setting", "indicator", "mean", "sd", "runs", "infeasible"]
_AXIS = 0.7  # of a panel's width, which the labels of its ticks may fill


def draw_means(
    axes: Any, cells: Mapping[float, Cell], samples: Samples, look: page.Look
) -> dict[float, Summary]:
    """Plot each cell that has runs at its key, and say how many of them found nothing feasible."""
    found = {x: summarise(samples[cell]) for x, cell in cells.items() if cell in samples}
    means = [s.mean if math.isfinite(s.mean) else math.nan for s in found.values()]
    if not all(map(math.isnan, means)):
        deviations = [summary.sd for summary in found.values()]
        sizes = {"ms": 4, "lw": 1, "capsize": 2, "elinewidth": 0.6}
        axes.errorbar(list(found), means, deviations, **sizes, **look._asdict())
    for x, summary in found.items():
        if summary.infeasible:
            count = f"{summary.infeasible}/{summary.runs} infeasible"
            axes.update_datalim([(x, 0)], updatey=False)
            where = {"transform": axes.get_xaxis_transform(), "ha": "right", "va": "top"}
            axes.text(x, 1, count, rotation=90, size=6, color="dimgrey", **where)
    return found


def _positions(values: Sequence[Any], room: float) -> list[float]:
    """Return the ticks: to scale for numbers whose labels fit in `room` characters, else even."""
    if not all(type(value) in (int, float) and math.isfinite(value) for value in values):
        return list(range(len(values)))
    gaps = np.diff(np.sort(values))
    longest = max(len(str(value)) for value in values)
    if len(gaps) and gaps.min() * room <= (longest + 0.5) * gaps.sum():
        return np.argsort(np.argsort(values)).tolist()
    return list(values)


def _draw(axes: Any, sweep: Sweep, row: Row, samples: Samples, width: int) -> dict[Cell, Summary]:
    positions = _positions(list(sweep.columns.values()), _AXIS * width)
    cells = {x: Cell(name, *row) for x, name in sorted(zip(positions, sweep.columns, strict=True))}
    found = draw_means(axes, cells, samples, page.Look("black", "o", "-"))
    labels = [page.literal(str(value), 16) for value in sweep.columns.values()]
    slanted = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(positions, labels, **(slanted if sum(map(len, labels)) > _AXIS * width else {}))
    axes.set_xlabel(page.literal(f"{sweep.parameter} of {sweep.algorithm}", width))
    axes.set_title(page.row_label(row, width))
    axes.margins(x=0.1)
    return {cells[x]: summary for x, summary in found.items()}


def write_sweep(
    folder: Path,
    records: Records,
    rows: Sequence[Row],
    sweeps: Sequence[Sweep],
    indicator: str,
    *,
    name: str = "sweep",
    notice: str = "",
    pooled: Collection[Row] = (),
) -> None:
    """Write a panel for each sweep and row that has runs. Without a true front, HV replaces IGD."""
    run = {cell for cell, _ in records.runs}
    shown = [
        (sweep, row)
        for sweep in sweeps
        for row in rows
        if any(Cell(name, *row) in run for name in sweep.columns)
    ]
    samples = {name: records.samples(name) for name in (indicator, "HV")}
    lines = []
    with page.journal_style():
        figure, panels = page.column_of_panels(len(shown))
        for axes, (sweep, row) in zip(panels, shown, strict=True):
            lacks_front = indicator.startswith("IGD") and main_indicator(records, row) == "HV"
            score = "HV" if lacks_front else indicator
            axes.set_ylabel(page.indicator_label(score, row in pooled))
            found = _draw(axes, sweep, row, samples[score], 24 if len(shown) > 2 else 50)
            for cell, summary in found.items():
                setting = sweep.parameter, sweep.columns[cell.algorithm]
                lines.append([*cell, *setting, score, *summary[:3], summary.infeasible])
        page.write_plot(folder / name, figure, (COLUMNS, lines), notice)
