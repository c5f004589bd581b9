"""Selection by Pareto dominance."""

from typing import NamedTuple

from lsmoea.core.population import Population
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
    return population[dominance.first_front(population.F)]


def survive(population: Population, count: int) -> Ranked:
    """Whole fronts while they fit, then the least crowded members of the next."""
    chosen, ranks, crowding = dominance.survivors(population.F, count)
    return Ranked(population[chosen], ranks, crowding)


def rank(population: Population) -> Ranked:
    """Ranks and crowding distances within the population alone."""
    return survive(population, len(population))


def tournament(run: Run, ranked: Ranked, count: int) -> Population:
    """The winners of `count` binary tournaments."""
    winners = dominance.tournaments(ranked.ranks, ranked.crowding, count, run.random.state)
    return ranked.members[winners]
