"""k-means with one k-means++ start and at most 100 steps, as in MATLAB."""

from typing import Literal

import numpy as np

from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.run import Run
from lsmoea.kernels import kmeans as kernels
from lsmoea.kernels.arrays import Floats, Ints

Backend = Literal["compiled", "scikit-learn"]


def kmeans(run: Run, points: Floats, count: int, backend: Backend) -> tuple[Ints, Floats]:
    """The labels and the centres. scikit-learn is far slower, and its bits are not portable."""
    if whole_number("count", count, 1) > len(points):
        raise InputError(f"{len(points)} points cannot form {count} clusters.")
    centres = kernels.seed_centres(points, count, run.random.state)
    if backend == "compiled":
        return kernels.lloyd(points, centres), centres
    from sklearn.cluster import KMeans  # It takes a second to import.

    fit = KMeans(count, init=centres, n_init=1, max_iter=kernels.MAX_STEPS, tol=0).fit(points)
    return fit.labels_.astype(np.int64), fit.cluster_centers_
