"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

from collections.abc import Iterator
from dataclasses import dataclass

from lsmoea.core.algorithm import Algorithm
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.operators.nsga2 import generation
from lsmoea.operators.selection import rank


@dataclass(frozen=True, kw_only=True)
class NSGA2(Algorithm):
    """NSGA-II with simulated binary crossover and polynomial mutation, both of index 20.

    Parameters
    ----------
    population_size : int, default 100
        The number of members, at least 4.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] K. Deb, A. Pratap, S. Agarwal and T. Meyarivan, "A Fast and Elitist Multiobjective
       Genetic Algorithm: NSGA-II", IEEE Transactions on Evolutionary Computation, 6(2), 182-197,
       2002.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
    >>> result = lsmoea.minimize(problem, lsmoea.NSGA2(), evaluations=1000, seed=1)
    >>> result.X.shape[1], result.F.shape[1]
    (30, 2)
    """

    def search(self, run: Run) -> Iterator[Population]:
        population = rank(run.initial_population(self.population_size))
        while True:
            yield population.members
            population = generation(run, population)
