"""Selection by Pareto dominance."""

from typing import Any, NamedTuple

import numpy as np

from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.population import Population, evaluated_F
from lsmoea.core.run import Run
from lsmoea.kernels import dominance
from lsmoea.kernels.arrays import Floats, Ints


class Ranked(NamedTuple):
    """Survivors, with the ranks and crowding distances that they had among all candidates."""

    members: Population
    ranks: Ints
    crowding: Floats


def non_dominated(population: Population) -> Population:
    """The first front, in the population's order; equal members all stay."""
    return population[dominance.first_front(evaluated_F("non_dominated", population))]


def survive(population: Population, count: int) -> Ranked:
    """Whole fronts while they fit, then the least crowded members of the next."""
    F, count = evaluated_F("survive", population), whole_number("count", count, 0)
    chosen, ranks, crowding = dominance.survivors(F, min(count, len(F)))
    return Ranked(population[chosen], ranks, crowding)


def rank(population: Population) -> Ranked:
    """Ranks and crowding distances within the population alone."""
    return survive(population, len(population))


def tournament(run: Run, ranked: Ranked, count: int) -> Population:
    """The winners of `count` binary tournaments."""
    if not isinstance(ranked, Ranked):
        raise InputError(
            f"tournament needs a Ranked, as survive returns, not {type(ranked).__name__}."
        )
    members, count = ranked.members, whole_number("count", count, 0)
    run.pool.require_own("tournament", members)
    if not (size := len(members)) and count:
        raise InputError("tournament got no members to choose from.")
    ranks = _one_each("ranks", ranked.ranks, size)
    crowding = _one_each("crowding", ranked.crowding, size)
    return members[dominance.tournaments(ranks, crowding, count, run.random.state)]


def _one_each(name: str, values: Any, size: int) -> Any:
    array = np.asarray(values)
    if array.shape != (size,) or array.dtype.kind not in "iufb":
        raise InputError(
            f"Ranked.{name} needs one number for each of the {size} members, "
            f"not {array.dtype} of shape {array.shape}."
        )
    return array
