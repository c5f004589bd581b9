"""Reference vectors, and selection by the angle-penalised distance to them."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.lattice import das_dennis
from lsmoea.core.outputs import as_numbers
from lsmoea.core.population import Population, evaluated_F
from lsmoea.core.run import Run
from lsmoea.kernels import angles, dominance
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.operators.selection import feasible_first


def reference_vectors(n_obj: int, count: int) -> Floats:
    """Return Das and Dennis's evenly spread vectors, whose entries sum to 1.

    Parameters
    ----------
    n_obj : int
        The number of objectives.
    count : int
        The most vectors to return. Only some numbers make a lattice: 100 gives 91 vectors for three
        objectives, and 65 for ten. The `n_obj` axes are always returned.

    Returns
    -------
    (n, n_obj) ndarray
        The vectors, with entries of 0 raised to 1e-6. If all of them lie on the simplex's boundary,
        Deb and Jain's inner layer is added as far as `count` allows.

    Raises
    ------
    InputError
        If `n_obj` is not an integer from 2 up, or `count` not one from 1 up.

    Examples
    --------
    >>> import lsmoea
    >>> lsmoea.operators.reference_vectors(2, 3).round(3).tolist()
    [[0.0, 1.0], [0.5, 0.5], [1.0, 0.0]]
    """
    return das_dennis(whole_number("n_obj", n_obj, 2), whole_number("count", count, 1))


def as_weights(name: str, values: ArrayLike, n_obj: int | None = None) -> Floats:
    """A checked copy of vectors in objective space. Kernels check no bounds."""
    vectors = np.ascontiguousarray(as_numbers(name, values))
    if vectors.ndim != 2 or not vectors.size or n_obj not in (None, vectors.shape[1]):
        shape = f"(n, {n_obj or 'n_obj'})"
        raise InputError(f"{name} must have the shape {shape}, not {vectors.shape}.")
    if not (vectors.min() >= 0 and vectors.max() < np.inf):
        raise InputError(f"{name} must be finite and not negative.")
    return vectors


def as_ideal(values: ArrayLike, n_obj: int) -> Floats:
    """A checked copy of an ideal point."""
    ideal = as_numbers("ideal", values)
    if ideal.shape != (n_obj,) or not np.isfinite(ideal).all():
        raise InputError(f"ideal must be {n_obj} finite numbers, one for each objective.")
    return ideal


class AngleSelection:
    """`select_by_angle` for vectors that stay the same through a run. It returns indices."""

    def __init__(
        self, run: Run, vectors: ArrayLike, normalise: bool = False, dominance_filter: bool = False
    ) -> None:
        self._run = run
        self._normalise = bool(normalise)
        self._dominance_filter = dominance_filter
        checked = as_weights("vectors", vectors, run.n_obj)
        if not checked.any(axis=1).all():
            raise InputError("vectors must each have a direction, but one is all zeros.")
        self._units = angles.unit_rows(checked)
        cosines = angles.cosines(self._units, self._units)
        np.fill_diagonal(cosines, 0.0)
        self._gaps = angles.arccosines(cosines.max(axis=1))

    def __call__(self, candidates: Population, ideal: Floats | None = None) -> Ints:
        choose = self._choose if ideal is None else partial(self._choose, ideal=ideal)
        return feasible_first(candidates, len(self._units), choose)

    def _choose(self, F: Floats, ideal: Floats | None = None) -> Ints:
        if self._dominance_filter:
            front = dominance.first_front(F)
            return front[self._by_angle(F.take(front, 0), ideal)]
        return self._by_angle(F, ideal)

    def _by_angle(self, F: Floats, ideal: Floats | None) -> Ints:
        translated = angles.translated(F, self._normalise) if ideal is None else F - ideal
        progress = self._run.progress
        penalty = self._run.n_obj * progress * progress
        return angles.least_penalised(translated, self._units, self._gaps, penalty)


def select_by_angle(
    run: Run, candidates: Population, vectors: ArrayLike, ideal: ArrayLike | None = None
) -> Population:
    """Keep, for each vector that some candidate is nearest to, the one of least penalised distance.

    This is the selection of RVEA. The distance of objectives f from the ideal point is multiplied
    by ``1 + n_obj * run.progress**2 * angle / gap``. Here `angle` lies between f and its vector,
    and `gap` between that vector and the nearest other. Dominance plays no part.

    Parameters
    ----------
    run : Run
        The run whose members these are.
    candidates : Population
        Evaluated members. Those that failed are never kept. While there are fewer feasible ones
        than vectors, that many of the least violating are kept instead.
    vectors : (n, n_obj) array_like
        The reference vectors, such as those of `reference_vectors`.
    ideal : (n_obj,) array_like, optional
        The point from which distances and angles are taken. The default is the least value of each
        objective among the candidates.

    Returns
    -------
    Population
        At most one member for each vector, in the order of the vectors.

    Raises
    ------
    InputError
        If a candidate is another run's or was never evaluated, or an array has the wrong shape.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), budget=100, seed=1)
    >>> population = run.evaluate([[0, 3], [0, 5], [4, 0]])
    >>> vectors = lsmoea.operators.reference_vectors(2, 3)
    >>> lsmoea.operators.select_by_angle(run, population, vectors).F.tolist()
    [[0.0, 3.0], [4.0, 0.0]]
    """
    run.pool.require_own("select_by_angle", candidates)
    evaluated_F("select_by_angle", candidates)
    point = None if ideal is None else as_ideal(ideal, run.n_obj)
    candidates = candidates.without_failures()
    return candidates[AngleSelection(run, vectors)(candidates, point)]
