"""Does a published HV fit the published IGD of the same runs? The answer changes no verdict."""

import math
import statistics
from typing import Any, NamedTuple

from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import BASELINES
from lsmoea.study.model import Cell

CORRELATION = 0.8  # The two indicators must correlate at least so strongly in our runs.
PERCENTILE = 0.99  # of the baselines' cells, which sets both thresholds
FEWEST_RUNS = 10
FEWEST_CELLS = 100  # Fewer have no 99th percentile.
RESOLUTION = 1e-4  # A mean is printed to five digits, so a smaller deviation is lost in rounding.


class Fit(NamedTuple):
    """The published IGD and HV of a cell, against the least-squares line through our runs."""

    cell: Cell
    correlation: float
    offset: float  # of the published HV above the line
    deviations: float  # the offset, in deviations of our HV
    ratio: float  # the published HV's deviation, over that which the published IGD's implies
    erratum: bool

    @property
    def distance(self) -> float:
        return abs(self.deviations)

    @property
    def factor(self) -> float:
        return max(self.ratio, 1 / self.ratio)


def fit(c: Comparison, cell: Cell) -> Fit | None:
    """None unless both indicators vary, in print and in our runs, and ours correlate strongly."""
    igd, hv = (published.by_cell()[indicator, cell] for indicator in ("IGD", "HV"))
    our_igd, our_hv = (c.summary(indicator, cell) for indicator in ("IGD", "HV"))
    samples = [(float(x.mean), float(x.sd)) for x in (igd, hv, our_igd, our_hv)]
    if our_hv.runs < FEWEST_RUNS or not all(sd > RESOLUTION * mean for mean, sd in samples):
        return None
    correlation = statistics.correlation(c.values("IGD", cell), c.values("HV", cell))
    if correlation > -CORRELATION:
        return None
    scale = our_hv.sd / our_igd.sd
    offset = float(hv.mean) - our_hv.mean - correlation * scale * (float(igd.mean) - our_igd.mean)
    ratio = float(hv.sd) / (scale * float(igd.sd))
    erratum = bool(igd.mean_erratum or hv.mean_erratum)
    return Fit(cell, correlation, offset, offset / our_hv.sd, ratio, erratum)


def _threshold(values: list[float]) -> float:
    return sorted(values)[math.ceil(PERCENTILE * len(values)) - 1]


def check_indicators(c: Comparison) -> dict[str, Any] | None:
    """Over all columns of Tables 5-10. None if too few of the baselines' cells can be checked."""
    cells = [cell for indicator, cell in published.by_cell() if indicator == "HV"]
    fits = [found for cell in cells if (found := fit(c, cell))]
    usual = [found for found in fits if found.cell.algorithm in BASELINES and not found.erratum]
    if len(usual) < FEWEST_CELLS:
        return None
    distance = _threshold([found.distance for found in usual])
    factor = _threshold([found.factor for found in usual])
    flagged = [found for found in fits if found.distance > distance or found.factor > factor]
    groups = {
        "baselines": usual,
        "proposed": [x for x in fits if x.cell.algorithm not in BASELINES and not x.erratum],
        "errata": [found for found in fits if found.erratum],
    }
    return {
        "cells": len(cells),
        "correlation": CORRELATION,
        "distance": round(distance, 4),
        "factor": round(factor, 4),
        "groups": {
            name: {
                "checked": len(group),
                "off_the_line": sum(found.distance > distance for found in group),
                "odd_deviation": sum(found.factor > factor for found in group),
                "both": sum(x.distance > distance and x.factor > factor for x in group),
            }
            for name, group in groups.items()
        },
        "flagged": [
            {
                "cell": found.cell,
                **{name: round(getattr(found, name), 4) for name in Fit._fields[1:-1]},
                "erratum": found.erratum,
                "off_the_line": found.distance > distance,
                "odd_deviation": found.factor > factor,
                "igd_verdict": c.against("IGD", found.cell, found.cell.algorithm),
            }
            for found in flagged
        ],
    }
