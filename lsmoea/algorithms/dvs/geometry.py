"""What LSMOEA-DVS takes from RVEA*: the upkeep of the reference vectors, and the cut by angle."""

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.algorithms.dvs.kernels import least_crowded, nearest_per_vector
from lsmoea.core.errors import InputError
from lsmoea.core.outputs import as_numbers
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels import angles
from lsmoea.kernels.arrays import Floats


def as_vectors(step: str, values: ArrayLike, n_obj: int, count: int | None = None) -> Floats:
    """A checked copy of the vectors that a step takes or returns. Kernels check no bounds."""
    vectors = as_numbers(f"The reference vectors of {step}", values)
    if not vectors.size or vectors.shape != (count or vectors.size // n_obj, n_obj):
        raise InputError(
            f"The reference vectors of {step} must be {count or 'one or more'} rows of {n_obj} "
            f"numbers, not of shape {vectors.shape}."
        )
    return vectors


def ranges(population: Population) -> Floats:
    """Each objective's range. It is transposed, as NumPy reduces long rows far faster."""
    return np.ptp(population.raw_F.T.copy(), axis=1)


def regenerate(run: Run, population: Population, vectors: Floats) -> None:
    """Redraw, in place, those of the vectors that no member is nearest to."""
    empty = np.ones(len(vectors), dtype=bool)
    empty[nearest_per_vector(population.raw_F, vectors)[1]] = False
    draws = run.random.uniform(int(np.count_nonzero(empty)), run.n_obj)
    vectors[empty] = draws * ranges(population)


def cut_by_angle(population: Population, size: int) -> Population:
    """Drop the member whose cosines to the others, sorted downward, are largest; and again."""
    cosines = angles.cosines(population.raw_F, population.raw_F)
    if not np.isfinite(cosines).all():  # This test is far quicker than the repair.
        np.nan_to_num(cosines, copy=False, nan=-1.0)
    np.fill_diagonal(cosines, -np.inf)
    return population[least_crowded(cosines, size)]
