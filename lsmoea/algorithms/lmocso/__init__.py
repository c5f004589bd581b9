"""LMOCSO, a competitive swarm optimiser (Tian, Zheng, Zhang and Jin, 2020)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from lsmoea.algorithms.lmocso import kernels
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.population import HeldRows, Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Ints
from lsmoea.operators.vectors import AngleSelection, reference_vectors

Offspring = Callable[[Run, Population, HeldRows, Ints, Ints], Population]
"""offspring(run, particles, velocities, losers, winners) adds its children's velocities too."""


@dataclass(frozen=True, kw_only=True)
class LMOCSO(Algorithm):
    """A swarm in which, in random pairs, the more crowded particle learns from the other.

    The swarm has at most one particle per reference vector, and is never refilled.

    Parameters
    ----------
    population_size : int, default 100
        At least 4. It is rounded down to a number of reference vectors: 91 for three objectives.
    normalise : bool, default False
        Whether to scale the objectives to [0, 1] for the selection. The original does not, and its
        swarm collapses if they differ much in scale.
    dominance_filter : bool, default False
        Whether the selection first drops the dominated particles. False is PlatEMO 3.5, which gives
        the paper's numbers. True is PlatEMO from 4.0 on, and has the name "LMOCSO-filtered".

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] Y. Tian, X. Zheng, X. Zhang and Y. Jin, "Efficient Large-Scale Multiobjective
       Optimization Based on a Competitive Swarm Optimizer", IEEE Transactions on Cybernetics,
       50(8), 3696-3708, 2020.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
    >>> result = lsmoea.minimize(problem, lsmoea.LMOCSO(normalise=True), evaluations=1000, seed=1)
    >>> result.X.shape[1], result.F.shape[1]
    (30, 2)
    """

    normalise: bool = False
    dominance_filter: bool = False

    def real_population_size(self, n_obj: int) -> int:
        return len(reference_vectors(n_obj, self.population_size))

    def search(self, run: Run) -> Iterator[Population]:
        return self.fly(run, _offspring)

    def fly(self, run: Run, offspring: Offspring) -> Iterator[Population]:
        """Run the swarm with the given move. FDV brings its own."""
        vectors = reference_vectors(run.n_obj, self.population_size)
        # Quirk: without the filter, dominated particles take part, and often survive.
        select = AngleSelection(run, vectors, self.normalise, self.dominance_filter)
        particles = run.initial_population(len(vectors))
        velocities = HeldRows(run.pool, run.pool.take(1).repeat(len(particles)))
        run.pool.X[velocities.ids[0]] = 0.0
        while True:
            chosen = select(particles)
            particles, velocities.ids = particles[chosen], velocities.ids[chosen]
            yield particles

            losers, winners = kernels.compete(particles.raw_F, run.random.state)
            losers, winners = less_violating_wins(particles, losers, winners)
            children = offspring(run, particles, velocities, losers, winners)
            particles = particles + run.evaluate(children)


def _offspring(
    run: Run, particles: Population, velocities: HeldRows, losers: Ints, winners: Ints
) -> Population:
    """Each loser follows its winner: v' = r1 v + r2 (x_winner - x) and x' = x + v' + r1 (v' - v).
    Then both are mutated, and their velocities are added to `velocities`.

    Quirk: a winner is charged again even if no variable of it changes.
    """
    pool, state = run.pool, run.random.state
    free = pool.free_rows(3 * len(losers))
    swarm = particles.ids, velocities.ids, particles.raw_F
    rows, F, velocities.ids, taken = kernels.offspring(
        pool.X, *swarm, losers, winners, free, run.box, run.n_var, state
    )
    pool.take(taken)
    if particles.details is None:
        return Population(pool, rows, F)
    details = np.where(np.isnan(F[:, :1]), np.nan, particles.details[np.tile(winners, 2)])
    return Population(pool, rows, F, details=details)


def less_violating_wins(members: Population, losers: Ints, winners: Ints) -> tuple[Ints, Ints]:
    """The losers and the winners of pairs, turned round where the winner violates more."""
    if members.details is None:
        return losers, winners
    violations = np.where(members.feasible, 0.0, members.raw_F[:, 0])
    upset = violations[winners] > violations[losers]
    return np.where(upset, winners, losers), np.where(upset, losers, winners)
