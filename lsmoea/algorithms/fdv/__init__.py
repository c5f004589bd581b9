"""FDV, the fuzzy decision variables framework (Yang, Zou, Yang, Zheng and Liu, 2023)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from lsmoea.algorithms.fdv.kernels import round_to_grid, swarm_offspring
from lsmoea.algorithms.lmocso import LMOCSO
from lsmoea.core.algorithm import Algorithm, share
from lsmoea.core.population import HeldRows, Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Ints
from lsmoea.operators import nsga2
from lsmoea.operators.selection import rank

FINEST_STAGE = 15  # a double has no more digits to round away


@dataclass(frozen=True, kw_only=True)
class FDV(Algorithm):
    """An optimiser whose children are rounded to a grid that gets ten times finer in each stage.

    Parameters
    ----------
    population_size : int, default 100
        The number of members, at least 4.
    rate : float, default 0.8
        The share of the budget in which children are rounded, in (0, 1].
    acceleration : float, default 0.4
        How much shorter each stage is than the one before, in (0, 1].
    optimizer : {"NSGA-II", "swarm"}, default "NSGA-II"
        What makes the children. The paper chooses NSGA-II. The swarm is PlatEMO's default, and has
        the name "FDV-swarm". It rounds `population_size` down to a number of reference vectors.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] X. Yang, J. Zou, S. Yang, J. Zheng and Y. Liu, "A Fuzzy Decision Variables Framework for
       Large-Scale Multiobjective Optimization", IEEE Transactions on Evolutionary Computation,
       27(3), 445-459, 2023.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
    >>> result = lsmoea.minimize(problem, lsmoea.FDV(rate=0.5), evaluations=1000, seed=1)
    >>> result.X.shape[1], result.F.shape[1]
    (30, 2)
    """

    rate: float = share(default=0.8)
    acceleration: float = share(default=0.4)
    optimizer: Literal["NSGA-II", "swarm"] = "NSGA-II"

    def real_population_size(self, n_obj: int) -> int:
        is_swarm = self.optimizer == "swarm"
        return self._swarm.real_population_size(n_obj) if is_swarm else self.population_size

    def search(self, run: Run) -> Iterator[Population]:
        if self.optimizer == "swarm":
            return self._swarm.fly(run, self._swarm_offspring)
        return self._nsga2(run)

    def _nsga2(self, run: Run) -> Iterator[Population]:
        population = rank(run.initial_population(self.population_size))
        while True:
            yield population.members
            children = nsga2.breed(run, population)
            if run.progress <= self.rate:
                # Quirk: every variable is rounded, and the rounded vector is the one kept.
                cells = 10 ** self.stage(run.progress)
                round_to_grid(run.pool.X, children.ids, run.box, run.n_var, cells)
            population = nsga2.replace(run, population, children)

    @property
    def _swarm(self) -> LMOCSO:
        return LMOCSO(population_size=self.population_size, dominance_filter=True)

    def _swarm_offspring(
        self, run: Run, particles: Population, velocities: HeldRows, losers: Ints, winners: Ints
    ) -> Population:
        """Each loser's one or two children, and a copy of each winner; all mutated and rounded."""
        pool, progress = run.pool, run.progress
        per_loser = 2 if progress < self.rate else 1
        free = pool.take((2 * per_loser + 1) * len(losers))
        swarm = particles.ids, velocities.ids, losers, winners
        rows, velocities.ids = swarm_offspring(
            pool.X, *swarm, per_loser, free, run.box, run.n_var, run.random.state
        )
        if progress <= self.rate:
            round_to_grid(pool.X, rows, run.box, run.n_var, 10 ** self.stage(progress))
        return pool.unevaluated(rows)

    def stage(self, progress: float) -> int:
        """Stage i of S ends at acceleration * (S i - i²/2); one more runs up to the rate."""
        stages = math.floor(math.sqrt(2 * self.rate / self.acceleration))
        i = 1
        while i <= stages and progress > self.acceleration * (stages * i - i * i / 2):
            i += 1
        return min(i, FINEST_STAGE)
