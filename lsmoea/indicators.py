"""IGD and HV, as PlatEMO computes them for the paper."""

import moocore
import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError
from lsmoea.core.problem import as_numbers
from lsmoea.kernels.arrays import Floats


def _points(what: str, values: ArrayLike) -> Floats:
    points = np.atleast_2d(as_numbers(what, values))
    if points.ndim != 2 or not points.size or points.shape[1] < 2:
        raise InputError(
            f"{what} must have one row of objectives per point, not shape {points.shape}."
        )
    if not np.isfinite(points).all():
        raise InputError(
            f"{what} has a NaN or infinite value in row {np.argwhere(~np.isfinite(points))[0, 0]}."
        )
    return points


def _non_dominated_and_front(F: ArrayLike, front: ArrayLike) -> tuple[Floats, Floats]:
    points, reference = _points("F", F), _points("front", front)
    if points.shape[1] != reference.shape[1]:
        raise InputError(f"F has {points.shape[1]} objectives, but front has {reference.shape[1]}.")
    return points[moocore.is_nondominated(points, keep_weakly=True)], reference


def igd(F: ArrayLike, front: ArrayLike) -> float:
    """The mean distance from a point of `front` to the nearest non-dominated row of F."""
    points, reference = _non_dominated_and_front(F, front)
    return float(moocore.igd(points, ref=reference))


def hv(F: ArrayLike, front: ArrayLike) -> float:
    """The exact hypervolume of F, in the box from 0 to 1.1 times the maximum of `front`.

    Quirk: the box starts at 0, or at F's minimum where that is negative, not at the ideal point.
    """
    points, reference = _non_dominated_and_front(F, front)
    low = np.minimum(points.min(axis=0), 0)
    size = 1.1 * (reference.max(axis=0) - low)
    if (size <= 0).any():
        return 0.0
    scaled = (points - low) / size
    inside = scaled[(scaled <= 1).all(axis=1)]
    return float(moocore.hypervolume(inside, ref=np.ones(len(low)))) if len(inside) else 0.0
