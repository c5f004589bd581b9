"""MOEA/D-DE (Li and Zhang, 2009), as in PlatEMO 4.15."""

from collections.abc import Iterator
from dataclasses import dataclass

from lsmoea.core.algorithm import Algorithm, at_least
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.operators.decomposition import neighbourhoods, sweep, sweep_weights


@dataclass(frozen=True, kw_only=True)
class MOEADDE(Algorithm):
    """MOEA/D with differential evolution, in which each member serves one weight vector.

    It evaluates one vector at a time, so workers do not speed it up.

    Parameters
    ----------
    population_size : int, default 100
        It is rounded down to a number of weight vectors, which must be at least 11.
    replacements : int, default 2
        The most members that one child may replace.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] H. Li and Q. Zhang, "Multiobjective Optimization Problems With Complicated Pareto Sets,
       MOEA/D and NSGA-II", IEEE Transactions on Evolutionary Computation, 13(2), 284-302, 2009.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=3, n_var=30)
    >>> lsmoea.minimize(problem, lsmoea.MOEADDE(), evaluations=1000, seed=1).F.shape
    (91, 3)
    """

    replacements: int = at_least(1, default=2)

    def real_population_size(self, n_obj: int) -> int:
        return len(sweep_weights(n_obj, self.population_size))

    def search(self, run: Run) -> Iterator[Population]:
        weights = sweep_weights(run.n_obj, self.population_size)
        neighbours = neighbourhoods(weights)
        population = run.initial_population(len(weights))
        ideal = population.F.min(axis=0)
        while True:
            yield population
            # Quirk: in the product form, a member converges along the reciprocal of its weights.
            population, ideal = sweep(
                run, population, weights, neighbours, ideal, form="product", cap=self.replacements
            )
