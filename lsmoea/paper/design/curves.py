"""The runs and curves that Figures 7-9 show, which the claims about them use too."""

import numpy as np

from lsmoea.kernels.arrays import Floats
from lsmoea.study.model import Cell
from lsmoea.study.records import Records


def median_run(records: Records, cell: Cell) -> tuple[int, Floats] | None:
    """The seed and the front of the run of median IGD; of two middle runs, the better."""
    runs = sorted((records.runs[key].igd, key[1]) for key in records.fronts if key[0] == cell)
    if not runs:
        return None
    _, seed = runs[(len(runs) - 1) // 2]
    return seed, np.array(records.fronts[cell, seed])


def igd_quartiles(records: Records, cell: Cell, evaluations: Floats) -> Floats | None:
    """Three rows: the quartiles over runs of the IGD at each run's last checkpoint so far.

    The last column is the final result. Points before the first checkpoint take its value.
    """
    curves = []
    for (traced, _), history in sorted(records.histories.items()):
        if traced == cell:
            used, igd = np.transpose(history)
            latest = np.maximum(np.searchsorted(used, evaluations, side="right") - 1, 0)
            curves.append(np.append(igd[latest[:-1]], igd[-1]))
    return np.quantile(curves, [0.25, 0.5, 0.75], axis=0) if curves else None
