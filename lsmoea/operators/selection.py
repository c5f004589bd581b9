"""Selection by Pareto dominance."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.population import Population, evaluated_F
from lsmoea.core.run import Run
from lsmoea.kernels import dominance
from lsmoea.kernels.arrays import Floats, Ints


class Ranked(NamedTuple):
    """Survivors, with the ranks and crowding distances that they had among all candidates.

    Parameters
    ----------
    members : Population
        The survivors.
    ranks : (n,) ndarray of int
        The number of each member's front, from 1 for the non-dominated.
    crowding : (n,) ndarray of float
        Each member's crowding distance in its front. Larger is less crowded, and an end has inf.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), budget=100, seed=1)
    >>> population = run.evaluate([[1, 3], [4, 4], [3, 1]])
    >>> members, ranks, crowding = lsmoea.operators.survive(population, 3)
    >>> ranks.tolist()
    [1, 2, 1]
    """

    members: Population
    ranks: Ints
    crowding: Floats


def non_dominated(population: Population) -> Population:
    """Return the members that no other member dominates.

    Parameters
    ----------
    population : Population
        Evaluated members.

    Returns
    -------
    Population
        The first front, in the population's order. Equal members all stay.

    Raises
    ------
    InputError
        If a member was never evaluated.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), budget=100, seed=1)
    >>> population = run.evaluate([[1, 3], [4, 4], [3, 1]])
    >>> lsmoea.operators.non_dominated(population).F.tolist()
    [[1.0, 3.0], [3.0, 1.0]]
    """
    return population[dominance.first_front(evaluated_F("non_dominated", population))]


def survive(population: Population, count: int) -> Ranked:
    """Select as NSGA-II does: whole fronts while they fit, then the least crowded of the next.

    Parameters
    ----------
    population : Population
        Evaluated candidates.
    count : int
        How many survive. If there are fewer candidates, all do.

    Returns
    -------
    Ranked
        The survivors in the population's order, with their ranks and crowding distances.

    Raises
    ------
    InputError
        If a member was never evaluated, or if `count` is not an integer from 0 up.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), budget=100, seed=1)
    >>> population = run.evaluate([[1, 3], [4, 4], [3, 1]])
    >>> lsmoea.operators.survive(population, 2).members.F.tolist()
    [[1.0, 3.0], [3.0, 1.0]]
    """
    F, count = evaluated_F("survive", population), whole_number("count", count, 0)
    chosen, ranks, crowding = dominance.survivors(F, min(count, len(F)))
    return Ranked(population[chosen], ranks, crowding)


def rank(population: Population) -> Ranked:
    """Ranks and crowding distances within the population alone."""
    return survive(population, len(population))


def tournament(
    run: Run, ranked: Ranked | Population, count: int, fitness: ArrayLike | None = None
) -> Population:
    """Return the winners of binary tournaments: the lower rank wins, then the less crowded.

    If `fitness` is given, the smaller fitness wins instead. A tie goes to the first that is drawn.

    Parameters
    ----------
    run : Run
        The run whose members these are, and whose random numbers are used.
    ranked : Ranked or Population
        The contestants, as `survive` returns them. With `fitness`, any population will do.
    count : int
        The number of tournaments.
    fitness : (n,) array_like, optional
        A number for each contestant. Smaller is better, and NaN is the worst.

    Returns
    -------
    Population
        One winner for each tournament. A member may win several.

    Raises
    ------
    InputError
        If the members are another run's, if there are none, or if one lacks a value.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), budget=100, seed=1)
    >>> population = run.evaluate([[1, 3], [4, 4], [3, 1]])
    >>> ranked = lsmoea.operators.survive(population, 3)
    >>> len(lsmoea.operators.tournament(run, ranked, 8))
    8
    >>> len(lsmoea.operators.tournament(run, population, 5, fitness=population.F.sum(axis=1)))
    5
    """
    members = ranked.members if isinstance(ranked, Ranked) else ranked
    if fitness is None and members is ranked:
        raise InputError(
            f"tournament needs a Ranked, as survive returns, not {type(ranked).__name__}; "
            "or else a fitness for each member."
        )
    count = whole_number("count", count, 0)
    run.pool.require_own("tournament", members)
    if not (size := len(members)) and count:
        raise InputError("tournament got no members to choose from.")
    if fitness is None and isinstance(ranked, Ranked):
        ranks = one_each("Ranked.ranks", ranked.ranks, size)
        crowding = one_each("Ranked.crowding", ranked.crowding, size)
    else:
        ranks = np.ones(size, np.int64)
        crowding = -one_each("fitness", fitness, size).astype(np.float64)
    return members[dominance.tournaments(ranks, crowding, count, run.random.state)]


def feasible_first(candidates: Population, count: int, choose: Callable[[Floats], Ints]) -> Ints:
    """Makes a selection by geometry respect constraints, as one by dominance does by itself.

    `choose` maps objectives to indices, and sees those of feasible candidates alone. While fewer
    than `count` are feasible, the `count` least violating candidates are taken instead.
    """
    F = candidates.raw_F
    if candidates.details is None:
        return choose(F)
    feasible = candidates.feasible.nonzero()[0]
    count = min(count, len(candidates.without_failures()))
    if len(feasible) >= count:
        return feasible[choose(F[feasible])]
    return np.argsort(F[:, 0], kind="stable")[:count]


def one_each(name: str, values: Any, size: int, of: str = "members") -> Any:
    """The values as an array, if they are `size` numbers."""
    array = np.asarray(values)
    if array.shape != (size,) or array.dtype.kind not in "iufb":
        raise InputError(
            f"{name} needs one number for each of the {size} {of}, "
            f"not {array.dtype} of shape {array.shape}."
        )
    return array
