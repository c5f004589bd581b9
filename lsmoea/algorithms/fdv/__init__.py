"""FDV, the fuzzy decision variables framework (Yang, Zou, Yang, Zheng and Liu, 2023)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from lsmoea.algorithms.fdv.kernels import round_to_grid
from lsmoea.core.algorithm import Algorithm, share
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.operators import nsga2
from lsmoea.operators.selection import rank

FINEST_STAGE = 15  # a double has no more digits to round away


@dataclass(frozen=True, kw_only=True)
class FDV(Algorithm):
    """NSGA-II whose children are rounded to a grid that gets ten times finer in each stage.

    Parameters
    ----------
    population_size : int, default 100
        The number of members, at least 4.
    rate : float, default 0.8
        The share of the budget in which children are rounded, in (0, 1].
    acceleration : float, default 0.4
        How much shorter each stage is than the one before, in (0, 1].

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

    def search(self, run: Run) -> Iterator[Population]:
        population = rank(run.initial_population(self.population_size))
        while True:
            yield population.members
            children = nsga2.breed(run, population)
            if run.progress <= self.rate:
                # Quirk: every variable is rounded, and the rounded vector is the one kept.
                cells = 10 ** self.stage(run.progress)
                round_to_grid(run.pool.X, children.ids, run.box, run.n_var, cells)
            population = nsga2.replace(run, population, children)

    def stage(self, progress: float) -> int:
        """Stage i of S ends at acceleration * (S i - i²/2); one more runs up to the rate."""
        stages = math.floor(math.sqrt(2 * self.rate / self.acceleration))
        i = 1
        while i <= stages and progress > self.acceleration * (stages * i - i * i / 2):
            i += 1
        return min(i, FINEST_STAGE)
