"""LSMOEA-DVS's choice of one point for each reference vector."""

import numpy as np

from lsmoea.kernels.angles import assign, best_of_each, translated, unit_rows
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.jit import any_bool, kernel


@kernel
def nearest_per_vector(F: Floats, vectors: Floats) -> tuple[Ints, Ints, Floats]:
    """For each occupied vector its point nearest to the ideal, the vector, and that distance."""
    vector, _, distance = assign(translated(F, any_bool(False)), unit_rows(vectors))
    nearest = best_of_each(vector, distance, len(vectors))
    occupied, distances = np.empty(len(nearest), np.int64), np.empty(len(nearest))
    for k, i in enumerate(nearest):
        occupied[k], distances[k] = vector[i], distance[i]
    return nearest, occupied, distances
