"""The steps of MOEA/D, in which each member minimises its own weighting of the objectives."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

import math
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.constraints import LARGEST_FEASIBLE
from lsmoea.core.errors import InputError, match_name, whole_number
from lsmoea.core.outputs import as_numbers
from lsmoea.core.population import Population, evaluated_F
from lsmoea.core.run import Run
from lsmoea.kernels import decomposition as kernels
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.operators.vectors import as_ideal, as_weights, reference_vectors

Form = Literal["product", "quotient"]
FEWEST_WEIGHTS = 11  # A tenth of them, rounded up, gives the two neighbours that a sweep needs.


def _divides(form: str) -> bool:
    return match_name("form", form, get_args(Form)) == "quotient"


def sweep_weights(n_obj: int, population_size: int) -> Floats:
    """The reference vectors, if they are enough for a sweep with the usual neighbourhoods."""
    vectors = reference_vectors(n_obj, population_size)
    if len(vectors) < FEWEST_WEIGHTS:
        raise InputError(
            f"population_size={population_size} gives {len(vectors)} weight vectors for {n_obj} "
            f"objectives, but at least {FEWEST_WEIGHTS} are needed for each to have two neighbours."
        )
    return vectors


def tchebycheff(
    F: ArrayLike, weights: ArrayLike, ideal: ArrayLike, form: Form = "product"
) -> Floats:
    """Return the largest weighted distance of objectives from the ideal point.

    Parameters
    ----------
    F, weights : (..., n_obj) array_like
        Objectives and weights, which are broadcast against each other. So ``F[:, None]`` gives
        every member's value for every weight vector.
    ideal : (n_obj,) array_like
        The least value of each objective so far.
    form : {"product", "quotient"}, default "product"
        Whether each ``abs(f - ideal)`` is multiplied by its weight, or divided by it. A term that
        is 0/0 is skipped, and the value is NaN if all are.

    Returns
    -------
    ndarray
        One value for each pair, in the broadcast shape without its last axis. Smaller is better.

    Raises
    ------
    InputError
        If the shapes do not fit, a weight is negative, or the form is unknown.

    Examples
    --------
    >>> import lsmoea
    >>> lsmoea.operators.tchebycheff([[2, 4], [8, 1]], [0.5, 0.5], ideal=[0, 0]).tolist()
    [2.0, 4.0]
    """
    F, weights = as_numbers("F", F), as_numbers("weights", weights)
    try:
        if not F.ndim or F.shape[-1:] != weights.shape[-1:]:
            raise ValueError
        shape = np.broadcast_shapes(F.shape, weights.shape)
    except ValueError:
        shapes = f"{F.shape} and {weights.shape}"
        raise InputError(
            f"F and weights do not fit each other, with the shapes {shapes}."
        ) from None
    n_obj = shape[-1]
    as_weights("weights", weights.reshape(-1, n_obj))
    pairs = (np.broadcast_to(part, shape).reshape(-1, n_obj).copy() for part in (F, weights))
    values = kernels.tchebycheff(next(pairs), next(pairs), as_ideal(ideal, n_obj), _divides(form))
    return values.reshape(shape[:-1])


def neighbourhoods(weights: ArrayLike, size: int | None = None) -> Ints:
    """Return the indices of the weight vectors that are nearest to each, by Euclidean distance.

    Parameters
    ----------
    weights : (n, n_obj) array_like
        The weight vectors.
    size : int, optional
        How many neighbours each gets, counting itself. The default is n / 10, rounded up.

    Returns
    -------
    (n, size) ndarray of int
        A row for each vector, with the nearest first. A tie goes to the lower index.

    Raises
    ------
    InputError
        If `weights` is no table of numbers from 0 up, or `size` is not from 1 to n.

    Examples
    --------
    >>> import lsmoea
    >>> lsmoea.operators.neighbourhoods([[0, 1], [0.2, 0.8], [1, 0]], size=2).tolist()
    [[0, 1], [1, 0], [2, 1]]
    """
    vectors = as_weights("weights", weights)
    size = math.ceil(len(vectors) / 10) if size is None else whole_number("size", size, 1)
    if size > len(vectors):
        raise InputError(f"{len(vectors)} weight vectors cannot have {size} neighbours each.")
    with np.errstate(over="ignore"):  # The terms are added one by one, for portable bits.
        squares = sum(np.square(column[:, None] - column) for column in vectors.T)
    return np.argsort(np.sqrt(squares), axis=1, kind="stable")[:, :size].astype(np.int64, "C")


def _as_neighbours(values: ArrayLike, n: int) -> Ints:
    table = np.asarray(values)
    is_table = table.dtype.kind in "iu" and table.ndim == 2 and len(table) == n
    if not (is_table and table.shape[1] >= 2 and table.min() >= 0 and table.max() < n):
        raise InputError(
            f"neighbours must list, for each of the {n} members, two or more indices from 0 to "
            f"{n - 1}; got {table.dtype} of shape {table.shape}."
        )
    return table.astype(np.int64, "C")


def sweep(
    run: Run,
    population: Population,
    weights: ArrayLike,
    neighbours: ArrayLike,
    ideal: ArrayLike,
    *,
    form: Form = "product",
    cap: int | None = None,
) -> tuple[Population, Floats]:
    """Run one generation of MOEA/D with differential evolution, at one evaluation for each member.

    In turn, each member gets a mating pool: its neighbours with probability 0.9, and otherwise all
    members. It has a child with two of those, as `differential` makes one. The child then replaces
    members of the pool, in random order, for whose weights its `tchebycheff` value is no worse.
    If either is infeasible, less violation decides.

    Each child depends on the one before, so your function gets one vector at a time, and workers
    do not speed the sweep up.

    Parameters
    ----------
    run : Run
        The run whose members these are, and whose random numbers are used.
    population : Population
        Evaluated members. Member k belongs to weight vector k.
    weights : (n, n_obj) array_like
        A weight vector for each member.
    neighbours : (n, size) array_like of int
        Two or more neighbours of each member, as `neighbourhoods` returns them.
    ideal : (n_obj,) array_like
        The least value of each objective so far.
    form : {"product", "quotient"}, default "product"
        The form of `tchebycheff`.
    cap : int, optional
        The most members that one child may replace. By default there is no limit.

    Returns
    -------
    population : Population
        The members after the sweep.
    ideal : (n_obj,) ndarray
        The ideal point, lowered by the children.

    Raises
    ------
    InputError
        If a member is another run's or was never evaluated, or an array has the wrong shape.

    Examples
    --------
    >>> import lsmoea
    >>> from lsmoea.operators import neighbourhoods, reference_vectors, sweep
    >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=5), budget=100, seed=1)
    >>> weights, members = reference_vectors(2, 20), run.initial_population(20)
    >>> ideal = members.F.min(axis=0)
    >>> members, ideal = sweep(run, members, weights, neighbourhoods(weights), ideal, cap=2)
    >>> len(members), run.evaluations
    (20, 40)
    """
    run.pool.require_own("sweep", population)
    n = len(evaluated_F("sweep", population))
    weights = as_weights("weights", weights, run.n_obj)
    if len(weights) != n:
        raise InputError(
            f"sweep needs one weight vector for each of {n} members, not {len(weights)}."
        )
    ideal = as_ideal(ideal, run.n_obj)
    cap = n if cap is None else whole_number("cap", cap, 1)
    breeding = _as_neighbours(neighbours, n), run.box, run.n_var, run.random.state
    replacing = weights, ideal, _divides(form), cap, LARGEST_FEASIBLE

    family = population.stored() + run.pool.allocate(n)
    holders = np.arange(n, dtype=np.int64)  # for each weight vector, its member of the family
    if run.evaluator:
        X = run.pool.X
        kernels.sweep(X, family.ids, family.raw_F, holders, breeding, replacing, run.evaluator)
        run.evaluate(family[n:])
    else:
        _sweep_in_steps(run, family, holders, breeding, replacing)
    return family[holders], ideal


def _sweep_in_steps(
    run: Run,
    family: Population,
    holders: Ints,
    breeding: kernels.Breeding,
    replacing: kernels.Replacing,
) -> None:
    """`kernels.sweep` for a problem that a kernel cannot call. It gives the same bits."""
    n = len(holders)
    for i in range(n):
        child = run.pool.unevaluated(family.ids[n + i : n + i + 1])
        pool = kernels.make_child(run.pool.X, family.ids[holders], i, child.ids, breeding)
        run.evaluate(child)
        family.raw_F[n + i] = child.raw_F[0]
        if family.details is not None and child.details is not None:
            family.details[n + i] = child.details[0]
        kernels.replace(holders, family.raw_F, n + i, pool, replacing)
