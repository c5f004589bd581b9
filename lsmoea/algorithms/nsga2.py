"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002), which LSMOF, WOF and FDV embed."""

from collections.abc import Iterator
from dataclasses import dataclass

from lsmoea.algorithms.base import Algorithm
from lsmoea.operators.selection import Ranked, rank, survive, tournament
from lsmoea.operators.variation import genetic
from lsmoea.population import Population
from lsmoea.run import Run


def breed(run: Run, parents: Ranked) -> Population:
    """One tournament per member, then crossover and mutation."""
    return genetic(run, tournament(run, parents, len(parents.members)))


def replace(run: Run, parents: Ranked, children: Population) -> Ranked:
    """Evaluate the children, and keep the best of both generations."""
    return survive(parents.members + run.evaluate(children), len(parents.members))


def generation(run: Run, parents: Ranked) -> Ranked:
    return replace(run, parents, breed(run, parents))


@dataclass(frozen=True, kw_only=True)
class NSGA2(Algorithm):
    """NSGA-II with SBX and polynomial mutation, both of index 20."""

    def search(self, run: Run) -> Iterator[Population]:
        population = rank(run.initial_population(self.population_size))
        while True:
            yield population.members
            population = generation(run, population)
