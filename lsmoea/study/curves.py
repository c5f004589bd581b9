"""The median run of a cell, and the quartiles of its runs' histories."""

import math
from collections.abc import Collection

import numpy as np

from lsmoea.kernels.arrays import Floats
from lsmoea.study.model import Cell, Row
from lsmoea.study.records import Records

_QUARTILES = [0.25, 0.5, 0.75]
_NEAR_THE_END = 0.8  # of the longest run's evaluations


def main_indicator(records: Records, row: Row) -> str:
    """Return the indicator in a row's histories: IGD, or HV if it has only a reference point."""
    runs = (run for (cell, _), run in records.runs.items() if cell.row == row)
    return "HV" if any(math.isnan(run.igd) for run in runs) else "IGD"


def median_run(records: Records, cell: Cell) -> tuple[int, Floats] | None:
    """Return the seed and the front of the run with the median IGD, or else the median HV.

    Of two middle runs, the better is taken.
    A run that found nothing feasible ranks last, and its front is empty.
    """
    runs = []
    for key, run in records.runs.items():
        if key[0] == cell:
            loss = -run.hv if math.isnan(run.igd) else run.igd
            is_empty = not records.fronts.get(key)
            if not is_empty or run.igd == math.inf or (math.isnan(run.igd) and run.hv <= 0):
                runs.append((is_empty, loss, key[1]))
    if not runs:
        return None
    seed = sorted(runs)[(len(runs) - 1) // 2][-1]
    return seed, np.array(records.fronts.get((cell, seed), [])).reshape(-1, cell.M)


def common_end(records: Records, cells: Collection[Cell]) -> int:
    """Return the evaluations that all these cells' runs reached, unless they stopped early."""
    ends = [run.evaluations for (cell, _), run in records.runs.items() if cell in cells]
    longest = max(ends, default=1)
    return min((end for end in ends if end >= _NEAR_THE_END * longest), default=1)


def common_start(records: Records, cell: Cell) -> int | None:
    """Return the evaluations by which all of a cell's runs had a first checkpoint, if any has."""
    histories = (steps for (own, _), steps in records.histories.items() if own == cell)
    return max((steps[0][0] for steps in histories), default=None)


def igd_quartiles(records: Records, cell: Cell, evaluations: Floats) -> Floats:
    """Return three rows: the quartiles over runs of the latest score at each of `evaluations`.

    The last column is the final result. No point may lie before `common_start`.
    A quartile is infinite where it touches a run that has found nothing feasible yet.
    """
    curves = []
    for key in sorted(key for key in records.histories if key[0] == cell):
        used, scores = np.transpose(records.histories[key])
        latest = np.searchsorted(used, evaluations, side="right") - 1
        curves.append(np.append(scores[latest[:-1]], scores[-1]))
    below = np.quantile(curves, _QUARTILES, axis=0, method="lower")
    above = np.quantile(curves, _QUARTILES, axis=0, method="higher")
    between = np.quantile(np.nan_to_num(curves), _QUARTILES, axis=0)  # inf - inf would be NaN
    return np.where(np.isinf(above), above, np.where(np.isinf(below), below, between))
