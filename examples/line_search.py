"""An algorithm of one's own: points on lines through random pairs, and NSGA-II's survival."""

from collections.abc import Iterator
from dataclasses import dataclass

import lsmoea
from lsmoea.operators import mutate, survive


@dataclass(frozen=True, kw_only=True)
class LineSearch(lsmoea.Algorithm):
    reach: float = 1.0  # how far past either member of a pair a point may lie

    def search(self, run: lsmoea.Run) -> Iterator[lsmoea.Population]:
        size = self.population_size
        population = run.initial_population(size)
        while True:
            yield population  # The run ends here once the budget is spent.
            X = population.X
            t = run.rng.uniform(-self.reach, 1 + self.reach, (size, 1))
            children = run.adopt(X + t * (run.rng.permutation(X) - X))  # clipped to the box
            children = run.evaluate(mutate(run, children))
            population = survive(population + children, size).members
