"""IGD and HV, as PlatEMO computes them for the paper; IGD+; and the plain hypervolume."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike
lazy import moocore

from lsmoea.core.errors import InputError
from lsmoea.core.labels import Labels
from lsmoea.core.outputs import as_numbers
from lsmoea.kernels.arrays import Floats

MOST_OBJECTIVES, MOST_HV_OBJECTIVES = 255, 31  # moocore's limits
# By the number of objectives, the points whose exact HV takes up to about ten seconds.
_MOST_EXACT = {6: 1500, 7: 400, 8: 160, 9: 90, 10: 60, 11: 45, 12: 36, 13: 30, 14: 25, 15: 22}
_ALWAYS_EXACT = 12  # points, with any number of objectives
_NEGLIGIBLE = 1e-9  # of a side of the box; a rounding error below 0 deserves no warning
_LEAST_SHARE = 0.01  # of a side of the box, which the true front should span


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
    labels = Labels("objectives")  # in the order of the first argument that has labels
    F = labels.declare("F", F)
    other = labels.ordered(what, other, is_one=True, remember=True)
    maximize = labels.ordered("maximize", maximize, is_one=True)
    points, others = _points("F", F), _points(what, other)
    n_obj = points.shape[1]
    if n_obj != others.shape[1]:
        raise InputError(f"F has {n_obj} objectives, but {what} has {others.shape[1]}.")
    if n_obj > MOST_OBJECTIVES:
        raise InputError(
            f"F has {n_obj} objectives; the most is {MOST_OBJECTIVES}. Is it transposed?"
        )
    if n_obj > 31 and np.lib.NumpyVersion(moocore.__version__) < "0.3.2":
        raise InputError(f"{n_obj} objectives need moocore 0.3.2 or later; upgrade it.")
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
    # Quirk: it starts at 0, or at the points' minimum if that is negative, as in the paper. Below
    # a front that is negative itself, that would rank one point above the whole front.
    low = np.minimum((points if front.min() >= 0 else front).min(axis=0), 0)
    extent = front.max(axis=0) - low
    return low, 1.1 * np.where(extent > 0, extent, 1.0)


def oversized_box(front: Floats) -> str:
    """Say so if the box of HV is far larger than a minimised true front; otherwise return ""."""
    shares = np.ptp(front, axis=0) / _box(front, front)[1]
    if not len(small := np.flatnonzero((shares > _NEGLIGIBLE**2) & (shares < _LEAST_SHARE))):
        return ""
    return (
        f"In objective {small[0] + 1} the front spans only {100 * shares[small[0]]:.2g}% of HV's "
        "box, so HV can hardly tell fronts apart. Shift that objective towards 0, or give a "
        "reference point."
    )


def _warn_of_box(points: Floats, front: Floats, sides: Floats) -> None:
    if oversized := oversized_box(front):
        warnings.warn(oversized, RuntimeWarning, stacklevel=3)
    below = np.flatnonzero(points.min(axis=0) < -_NEGLIGIBLE * sides)
    if front.min() >= 0 and len(below):
        warnings.warn(
            f"A point lies below the front's box in objective {below[0] + 1}, which rescaled HV, "
            "as PlatEMO does. This HV cannot be compared with others; give a reference point.",
            RuntimeWarning,
            stacklevel=3,
        )


def most_exact_points(n_obj: int) -> float:
    """The most distinct points whose hypervolume is exact by default."""
    return math.inf if n_obj < min(_MOST_EXACT) else _MOST_EXACT.get(n_obj, _ALWAYS_EXACT)


def _volume(points: Floats, corner: Floats, exact: bool) -> float:
    if (n_obj := len(corner)) > MOST_HV_OBJECTIVES:
        raise InputError(f"F has {n_obj} objectives; for HV the most is {MOST_HV_OBJECTIVES}.")
    inside = points[(points <= corner).all(axis=1)]
    if not len(inside):
        return 0.0
    most = most_exact_points(n_obj)
    if exact or len(inside) <= most or len(distinct := np.unique(inside, axis=0)) <= most:
        return float(moocore.hypervolume(inside, ref=corner))
    warnings.warn(
        f"HV is approximate (moocore.hv_approx), since for {n_obj} objectives and more than "
        f"{most:,} points the exact one may take hours. For that, pass exact=True.",
        RuntimeWarning,
        stacklevel=3,
    )
    # The method samples directions from the corner, so it needs objectives of like scale.
    sides = corner - distinct.min(axis=0)
    if not sides.all():
        return 0.0
    scaled = (distinct - corner) / sides
    return float(moocore.hv_approx(scaled, ref=np.zeros(n_obj)) * sides.prod())


def hv(
    F: ArrayLike,
    front: ArrayLike | None = None,
    *,
    reference: ArrayLike | None = None,
    maximize: ArrayLike = False,
    exact: bool = False,
    warn_if_rescaled: bool = True,
) -> float:
    """Return the hypervolume of `F`. Give either a true `front` or a `reference` point.

    It is exact unless that would be slow: beyond 1,500 points for six objectives, 160 for eight,
    60 for ten, and 12 for more than fifteen. It is then approximated, with a warning.

    Parameters
    ----------
    F : (n, n_obj) array_like
        Objective values. Dominated rows are left out.
    front : (m, n_obj) array_like, optional
        Gives the paper's HV: the share of the box from 0 to 1.1 times the front's maximum that `F`
        dominates. Where the front is negative, the box starts at the front's minimum. A side of no
        length, as for an objective that is 0 throughout, gets the length 1.1.
    reference : (n_obj,) array_like, optional
        Gives the plain volume between `F` and this point.
    maximize : bool or (n_obj,) array_like of bool, default False
        The objectives that are maximised. All arguments keep their own signs.
    exact : bool, default False
        True never approximates, however long it takes.
    warn_if_rescaled : bool, default True
        If `F` has a negative value and `front` has none, the box starts at that value, as in
        PlatEMO. Adding a point can then lower HV, so there is a warning unless this is False.
        False also silences the warning that `front` spans under 1% of a side of the box.

    Returns
    -------
    float
        The hypervolume. Higher is better.

    Raises
    ------
    InputError
        If a value is not finite, or the arguments differ in their number of objectives, or have
        more than 31.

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
        return _volume(points, corners[0], exact)
    if front is None or reference is not None:
        raise InputError("hv needs either a true front or a reference point, and not both.")
    points, targets = _minimised(F, front, maximize)
    low, size = _box(points, targets)
    if warn_if_rescaled:
        _warn_of_box(points, targets, size)
    return _volume((points - low) / size, np.ones(len(low)), exact)
