"""The reference sets of WFG1-3, as PlatEMO builds them."""

from collections.abc import Callable
from functools import cache

import numpy as np
lazy import moocore

from lsmoea.kernels.arrays import Floats
from lsmoea.problems.fronts import POINTS, simplex


def _product(a: Floats, b: Floats) -> Floats:
    ones = np.ones((len(a), 1))
    return (np.cumprod(np.hstack([ones, a]), axis=1) * np.hstack([b, ones]))[:, ::-1]


def line(n_obj: int) -> Floats:
    """WFG3, unscaled. Quirk: beyond two objectives this is only a part of the true front."""
    p = np.full((POINTS, n_obj - 1), 0.5)
    p[:, 0] = np.linspace(0, 1, POINTS)
    return _product(p, 1 - p)


def _mixed(p: Floats) -> Floats:
    return 1 - p - np.cos(10 * np.pi * p + np.pi / 2) / (10 * np.pi)


def _disconnected(p: Floats) -> Floats:
    return 1 - p * np.cos(5 * np.pi * p) ** 2


def _first_positions(slopes: Floats, last_objective: Callable[[Floats], Floats]) -> Floats:
    """Quirk: the smallest of the ten grid values that fit a slope best, not the best one."""
    grid = np.arange(POINTS + 1) / POINTS
    rise, height = 1 - np.cos(np.pi * grid / 2), last_objective(grid)
    positions = np.empty(len(slopes))
    for i, slope in enumerate(slopes):
        misfit = np.abs(slope * rise - height)
        positions[i] = grid[(misfit <= np.partition(misfit, 9)[9]).argmax()]
    return positions


@cache
def convex(n_obj: int, disconnected: bool) -> Floats:
    """WFG1 or WFG2, unscaled: roughly the point of the front in each direction of the lattice."""
    w = simplex(n_obj)
    cosines = np.ones((len(w), n_obj - 1))
    for j in range(1, n_obj - 1):
        r = w[:, j] / w[:, 0] * np.prod(1 - cosines[:, n_obj - j :], axis=1)
        cosines[:, n_obj - 1 - j] = (r**2 - r + np.sqrt(2 * r)) / (r**2 + 1)
    p = np.arccos(np.minimum(cosines, 1)) * 2 / np.pi
    slopes = (1 - np.sin(np.pi * p[:, 1] / 2) if n_obj > 2 else 1) * w[:, -1] / w[:, -2]
    last_objective = _disconnected if disconnected else _mixed
    p[:, 0] = _first_positions(slopes, last_objective)
    points = _product(1 - np.cos(np.pi * p / 2), 1 - np.sin(np.pi * p / 2))
    points[:, -1] = last_objective(p[:, 0])
    return points[moocore.is_nondominated(points, keep_weakly=True)] if disconnected else points
