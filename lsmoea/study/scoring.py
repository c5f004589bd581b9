"""The indicators of a study's runs. Maximised objectives are negated throughout."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
lazy import moocore

from lsmoea.api.indicators import MOST_HV_OBJECTIVES, hv, igd, igd_plus
from lsmoea.core.problem import Problem, parts_of
from lsmoea.kernels.arrays import Floats

MOST_POOLED = 2000  # points, besides the extremes


class Scores(NamedTuple):
    igd: float
    hv: float
    igd_plus: float


def reference_set(problem: Problem) -> Floats:
    """Return what runs are scored against: the true front, or else the reference point."""
    point = getattr(problem, "reference_point", None)
    functions = parts_of(problem).functions
    given = problem.pareto_front() if point is None else point
    points = functions.labels["function"].ordered("The reference set", given, is_one=True)
    return functions.minimized(np.array(points, dtype=float))


def pooled_front(fronts: Sequence[Floats]) -> Floats:
    """Return the distinct non-dominated points of the fronts, in place of a true front.

    A larger set than `MOST_POOLED` is thinned evenly, or the time to score all runs against it
    would grow with the square of their number. Its extremes stay, and with them the box of HV.
    """
    points = np.unique(np.concatenate(fronts), axis=0)
    points = points[moocore.is_nondominated(points)] if len(points) else points
    if len(points) <= MOST_POOLED:
        return points
    even = np.arange(MOST_POOLED) * len(points) // MOST_POOLED
    return points[np.unique([*even, *points.argmin(axis=0), *points.argmax(axis=0)])]


def progress(F: Floats, reference: Floats) -> float:
    """Return the score that a history follows: IGD, or HV if there is only a reference point."""
    return volume(F, reference) if reference.ndim == 1 else distance(F, reference)


def distance(F: Floats, front: Floats) -> float:
    """Return the IGD, which is infinite for a run with no feasible member."""
    return igd(F, front) if len(F) and len(front) else math.inf


def volume(F: Floats, reference: Floats) -> float:
    """Return the HV by a true front or a reference point, or 0 if nothing is feasible."""
    if not len(F):
        return 0.0
    if F.shape[1] > MOST_HV_OBJECTIVES:
        return math.nan
    if reference.ndim == 1:
        return hv(F, reference=reference)
    return hv(F, reference, warn_if_rescaled=False)


def scores(F: Floats, reference: Floats) -> Scores:
    """Return IGD, HV and IGD+. The distances are NaN if there is only a reference point.

    They are infinite for a run with no feasible member.
    """
    if not len(F):
        return Scores(math.inf, 0.0, math.inf)
    if reference.ndim == 1:
        return Scores(math.nan, volume(F, reference), math.nan)
    return Scores(igd(F, reference), volume(F, reference), igd_plus(F, reference))
