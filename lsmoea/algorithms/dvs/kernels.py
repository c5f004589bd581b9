"""LSMOEA-DVS's choice of one point for each reference vector, and its final cut."""

import numpy as np

from lsmoea.kernels.angles import assign, best_of_each, translated, unit_rows
from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.compiler.jit import any_bool, any_int, kernel, lean


@kernel
def nearest_per_vector(F: Floats, vectors: Floats) -> tuple[Ints, Ints, Floats]:
    """For each occupied vector its point nearest to the ideal, the vector, and that distance."""
    vector, _, distance = assign(translated(F, any_bool(False)), unit_rows(vectors))
    nearest = best_of_each(vector, distance, len(vectors))
    occupied, distances = np.empty(len(nearest), np.int64), np.empty(len(nearest))
    for k, i in enumerate(nearest):
        occupied[k], distances[k] = vector[i], distance[i]
    return nearest, occupied, distances


@lean
def _largest(cosines: Floats, kept: Flags, i: int) -> tuple[float, int]:
    """The largest cosine of point i to a kept point, and the number of times that it occurs."""
    largest, repeats = -np.inf, 0
    for k in range(len(kept)):
        if cosines[i, k] >= largest and kept[k]:
            repeats = repeats + 1 if cosines[i, k] == largest else 1
            largest = cosines[i, k]
    return largest, repeats


@lean
def _is_more_crowded(cosines: Floats, kept: Flags, i: int, j: int) -> bool:
    """Whether i's cosines to the kept points, sorted downward, are larger than j's.

    The largest value that they do not have equally often decides, so nothing need be sorted.
    """
    ceiling = np.inf
    while ceiling > -np.inf:
        value, surplus = -np.inf, 0
        for k in range(len(kept)):
            of_i, of_j = cosines[i, k], cosines[j, k]
            if max(of_i, of_j) >= value and of_i != of_j and kept[k]:
                if value < of_i < ceiling:
                    value, surplus = of_i, 0
                if value < of_j < ceiling:
                    value, surplus = of_j, 0
                surplus += int(of_i == value) - int(of_j == value)
        if surplus:
            return surplus > 0
        ceiling = value
    return False


@kernel
def least_crowded(cosines: Floats, size: int) -> Flags:
    """Which points stay, if the most crowded is dropped until `size` are left. Ties drop the first.

    `cosines` is symmetric, and finite but for a diagonal of -inf. Each point's largest cosine is
    kept up to date, as to search the whole table for each removal would take cubic time.
    """
    n = len(cosines)
    kept, largest, repeats = np.empty(n, np.bool_), np.empty(n), np.empty(n, np.int64)
    for i in range(n):
        kept[i], repeats[i] = True, 0
    for left in range(n, size, -1):
        top, most = -np.inf, 0
        for i in range(n):
            if repeats[i] == 0 and kept[i]:
                largest[i], repeats[i] = _largest(cosines, kept, i)
            if largest[i] > top or (largest[i] == top and repeats[i] > most):
                top, most = largest[i], repeats[i]
        crowded = any_int(-1)
        for i in range(n):
            if largest[i] == top and repeats[i] == most:
                if crowded < 0 or _is_more_crowded(cosines, kept, i, crowded):
                    crowded = i
                if most == left - 1:  # All cosines are equal, as when one objective is huge.
                    break
        kept[crowded], largest[crowded], repeats[crowded] = False, -np.inf, 0
        for i in range(n):
            repeats[i] -= cosines[crowded, i] == largest[i]
    return kept
