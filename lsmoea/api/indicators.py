"""IGD and HV, as PlatEMO computes them for the paper; IGD+; and the plain hypervolume."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

import moocore
import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError
from lsmoea.core.outputs import as_numbers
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


def _minimised(
    F: ArrayLike, other: ArrayLike, maximize: ArrayLike, what: str = "front"
) -> tuple[Floats, Floats]:
    """The non-dominated rows of F, and the other points, both signed so that lower is better."""
    points, others = _points("F", F), _points(what, other)
    n_obj = points.shape[1]
    if n_obj != others.shape[1]:
        raise InputError(f"F has {n_obj} objectives, but {what} has {others.shape[1]}.")
    flags = np.asarray(maximize, dtype=object)
    if flags.shape not in ((), (n_obj,)) or not all(
        isinstance(flag, bool | np.bool_) for flag in flags.flat
    ):
        raise InputError(f"maximize must be one bool, or {n_obj} of them, not {maximize!r}.")
    signs = np.where(flags.astype(bool), -1.0, 1.0)
    points = points * signs
    return points[moocore.is_nondominated(points, keep_weakly=True)], others * signs


def igd(F: ArrayLike, front: ArrayLike, *, maximize: ArrayLike = False) -> float:
    """Return the mean distance from each point of a true front to the nearest row of `F`.

    Parameters
    ----------
    F : (n, n_obj) array_like
        Objective values. Dominated rows are left out.
    front : (m, n_obj) array_like
        Points of the true front.
    maximize : bool or (n_obj,) array_like of bool, default False
        The objectives that are maximised. All arguments keep their own signs.

    Returns
    -------
    float
        The inverted generational distance. Lower is better.

    Raises
    ------
    InputError
        If a value is not finite, or the arguments differ in their number of objectives.

    Examples
    --------
    >>> import lsmoea
    >>> lsmoea.igd([[0, 1]], [[0, 1], [3, -3]])
    2.5
    """
    points, targets = _minimised(F, front, maximize)
    return float(moocore.igd(points, ref=targets))


def igd_plus(F: ArrayLike, front: ArrayLike, *, maximize: ArrayLike = False) -> float:
    """Return IGD+, in which a distance counts only the objectives where the row of `F` is worse.

    Parameters
    ----------
    F : (n, n_obj) array_like
        Objective values. Dominated rows are left out.
    front : (m, n_obj) array_like
        Points of the true front.
    maximize : bool or (n_obj,) array_like of bool, default False
        The objectives that are maximised. All arguments keep their own signs.

    Returns
    -------
    float
        The mean of those distances over the true front. Lower is better.

    Raises
    ------
    InputError
        If a value is not finite, or the arguments differ in their number of objectives.

    Examples
    --------
    >>> import lsmoea
    >>> lsmoea.igd_plus([[0, 1]], [[0, 1], [3, -3]])
    2.0
    """
    points, targets = _minimised(F, front, maximize)
    return float(moocore.igd_plus(points, ref=targets))


def _box(points: Floats, front: Floats) -> tuple[Floats, Floats]:
    """The lower corner and the sides of the box in which HV is measured."""
    if front.min() >= 0:
        # Quirk: it starts at 0, or at the points' minimum if that is negative, as in the paper.
        low = np.minimum(points.min(axis=0), 0)
        return low, 1.1 * (front.max(axis=0) - low)
    # A box that moved with the points would rank one point above the whole front.
    low = np.minimum(front.min(axis=0), 0)
    extent = front.max(axis=0) - low
    return low, 1.1 * np.where(extent > 0, extent, 1.0)


def _volume(points: Floats, corner: Floats) -> float:
    inside = points[(points <= corner).all(axis=1)]
    return float(moocore.hypervolume(inside, ref=corner)) if len(inside) else 0.0


def hv(
    F: ArrayLike,
    front: ArrayLike | None = None,
    *,
    reference: ArrayLike | None = None,
    maximize: ArrayLike = False,
) -> float:
    """Return the exact hypervolume of `F`. Give either a true `front` or a `reference` point.

    Parameters
    ----------
    F : (n, n_obj) array_like
        Objective values. Dominated rows are left out.
    front : (m, n_obj) array_like, optional
        Gives the paper's HV: the share of the box from 0 to 1.1 times the front's maximum that `F`
        dominates. Where the front is negative, the box starts at the front's minimum.
    reference : (n_obj,) array_like, optional
        Gives the plain volume between `F` and this point.
    maximize : bool or (n_obj,) array_like of bool, default False
        The objectives that are maximised. All arguments keep their own signs.

    Returns
    -------
    float
        The hypervolume. Higher is better.

    Raises
    ------
    InputError
        If a value is not finite, or the arguments differ in their number of objectives.

    Examples
    --------
    >>> import lsmoea
    >>> lsmoea.hv([[1, 3], [3, 1]], reference=[4, 4])
    5.0
    >>> round(lsmoea.hv([[0.55, 0.55]], [[0, 1], [1, 0]]), 6)
    0.25
    """
    if front is None and reference is not None:
        points, corners = _minimised(F, reference, maximize, "reference")
        if len(corners) > 1:
            raise InputError(f"reference must be one point, not {len(corners)}.")
        return _volume(points, corners[0])
    if front is None or reference is not None:
        raise InputError("hv needs either a true front or a reference point, and not both.")
    points, targets = _minimised(F, front, maximize)
    low, size = _box(points, targets)
    if (size <= 0).any():
        return 0.0
    return _volume((points - low) / size, np.ones(len(low)))
