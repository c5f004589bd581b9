"""Reference sets, as PlatEMO builds them from 10,000 requested points."""

import numpy as np

from lsmoea.core.errors import require_memory
from lsmoea.core.lattice import das_dennis
from lsmoea.kernels.arrays import Floats

POINTS = 10_000


def simplex(n_obj: int) -> Floats:
    return das_dennis(n_obj, POINTS)


def sphere(n_obj: int) -> Floats:
    points = simplex(n_obj)
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def patches(n_obj: int) -> Floats:
    """The disconnected front of DTLZ7 and LSMOP9."""
    side = 2
    while side ** (n_obj - 1) < POINTS:
        side += 1
    require_memory(f"This reference set for {n_obj} objectives", 40 * n_obj * side ** (n_obj - 1))
    first, second_start, second = 0.251412, 0.631627, 0.859401 - 0.631627
    share, u = first / (first + second), np.linspace(0, 1, side)
    in_first, in_second = u * first / share, second_start + (u - share) * second / (1 - share)
    values = np.where(u <= share, in_first, in_second)
    p = np.stack(np.meshgrid(*[values] * (n_obj - 1)), axis=-1).reshape(-1, n_obj - 1)
    return np.column_stack([p, 2 * (n_obj - (p / 2 * (1 + np.sin(3 * np.pi * p))).sum(axis=1))])
