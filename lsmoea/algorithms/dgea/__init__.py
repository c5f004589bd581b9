"""DGEA, direction-guided offspring generation (He, Cheng and Yazdani, 2022), as in PlatEMO 4.15."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lsmoea.algorithms.dgea import kernels
from lsmoea.core.algorithm import Algorithm, at_least
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Flags
from lsmoea.operators.lines import Lines
from lsmoea.operators.selection import rank
from lsmoea.operators.variation import mutate_fresh
from lsmoea.operators.vectors import AngleSelection, reference_vectors

FEWEST_CHILDREN = 10  # of one direction


@dataclass(frozen=True, kw_only=True)
class DGEA(Algorithm):
    """DGEA, whose children lie on lines from one non-dominated member to some dominated ones.

    Its result is an archive with at most one member per reference vector.

    Parameters
    ----------
    population_size : int, default 100
        At least 4. It is rounded down to a number of reference vectors: 91 for three objectives.
    directions : int, default 10
        The number of lines in each generation.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] C. He, R. Cheng and D. Yazdani, "Adaptive Offspring Generation for Evolutionary
       Large-Scale Multiobjective Optimization", IEEE Transactions on Systems, Man, and Cybernetics:
       Systems, 52(2), 786-798, 2022.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
    >>> result = lsmoea.minimize(problem, lsmoea.DGEA(directions=5), evaluations=1000, seed=1)
    >>> result.X.shape[1], result.F.shape[1]
    (30, 2)
    """

    directions: int = at_least(1, default=10)

    def real_population_size(self, n_obj: int) -> int:
        return len(reference_vectors(n_obj, self.population_size))

    def search(self, run: Run) -> Iterator[Population]:
        vectors = reference_vectors(run.n_obj, self.population_size)
        select, n = AngleSelection(run, vectors), len(vectors)
        archive = population = run.initial_population(n)
        children = run.evaluate(run.sample(n))
        while True:
            yield archive
            population, is_best = self._preselect(population + children, select, n)
            children = run.evaluate(self._offspring(run, population, is_best, n))
            archive = archive + children  # It never feeds back into the search.
            archive = archive[select(archive)]

    def _preselect(
        self, candidates: Population, select: AngleSelection, n: int
    ) -> tuple[Population, Flags]:
        """The next population, and which of its members no candidate dominates.

        Quirk: whole fronts are kept beside the choice by angle, so there may be 2 n - 1 members.
        """
        candidates, ranks, _ = rank(candidates.without_failures())
        if np.count_nonzero(ranks == 1) < self.directions:
            is_kept, contested = ranks == 1, np.flatnonzero(ranks > 1)
        else:
            last = np.sort(ranks)[min(n, len(ranks)) - 1]
            is_kept, contested = ranks < last, np.flatnonzero(ranks == last)
        is_kept[contested[select(candidates[contested], candidates.F.min(axis=0))]] = True
        return candidates[is_kept], ranks[is_kept] == 1

    def _offspring(self, run: Run, population: Population, is_best: Flags, n: int) -> Population:
        """Normal steps from one origin, as wide as the non-dominated members lie along each line.

        Quirk: an end may be the origin. Its line is then 0/0, and all its children become the
        upper corner before they mutate.
        """
        best, dominated = np.flatnonzero(is_best), np.flatnonzero(~is_best)
        origin = best[run.random.integers(len(best), 1)]
        shuffled = [group[run.random.permutation(len(group))] for group in (dominated, best)]
        ends = np.concatenate(shuffled)[: self.directions]
        lines = Lines(run, population[origin.repeat(len(ends))], population[ends])
        spreads = kernels.deviations(lines.projections(population[best]))
        spreads *= 1 + (len(dominated) + 1) / len(population)
        line = np.arange(len(ends)).repeat(max(n // self.directions, FEWEST_CHILDREN))
        steps = spreads[line] * kernels.normal(run.random.state, len(line))
        return mutate_fresh(run, lines.points(line, steps).stored())
