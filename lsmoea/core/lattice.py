"""Das and Dennis's evenly spread points on the unit simplex."""

import itertools
import math

import numpy as np

from lsmoea.kernels.arrays import Floats

FLOOR = 1e-6


def _layer(n_obj: int, most: int) -> Floats:
    """The finest lattice of at most `most` points, or the corners; ascending by first entry."""
    divisions = 1
    while math.comb(divisions + n_obj, n_obj - 1) <= most:
        divisions += 1
    slots = divisions + n_obj - 1
    bars = np.array(list(itertools.combinations(range(slots), n_obj - 1)))
    return (np.diff(bars, axis=1, prepend=-1, append=slots) - 1) / divisions


def das_dennis(n_obj: int, most: int) -> Floats:
    """A simplex lattice of at most `most` points, but with at least the `n_obj` corners.

    A lattice with no interior point gets Deb and Jain's inner layer if there is room.
    Quirk: entries are raised to 1e-6, and the points are not rescaled.
    """
    points = _layer(n_obj, most)
    if not points.all(axis=1).any() and most - len(points) >= n_obj:
        points = np.vstack([points, _layer(n_obj, most - len(points)) / 2 + 1 / (2 * n_obj)])
    return np.maximum(points, FLOOR)
