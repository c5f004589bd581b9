"""LMOCSO, a competitive swarm optimiser (Tian, Zheng, Zhang and Jin, 2020), as in PlatEMO 3.5."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lsmoea.algorithms.lmocso import kernels
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.lattice import das_dennis
from lsmoea.core.population import HeldRows, Population
from lsmoea.core.run import Run
from lsmoea.kernels import angles
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.operators.selection import feasible_first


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

    def search(self, run: Run) -> Iterator[Population]:
        vectors = angles.unit_rows(das_dennis(run.n_obj, self.population_size))
        gaps = _smallest_angles(vectors)
        particles = run.initial_population(len(vectors))
        velocities = HeldRows(run.pool, run.pool.take(1).repeat(len(particles)))
        run.pool.X[velocities.ids[0]] = 0.0

        def select(F: Floats) -> Ints:
            """Quirk: dominated particles take part, and often survive."""
            penalty = run.n_obj * run.progress * run.progress
            return kernels.select(F, bool(self.normalise), vectors, gaps, penalty)

        while True:
            chosen = feasible_first(particles, len(vectors), select)
            particles, velocities.ids = particles[chosen], velocities.ids[chosen]
            yield particles

            losers, winners = kernels.compete(particles.raw_F, run.random.state)
            losers, winners = less_violating_wins(particles, losers, winners)
            children = _offspring(run, particles, velocities, losers, winners)
            particles = particles + run.evaluate(children)


def _smallest_angles(vectors: Floats) -> Floats:
    cosines = angles.cosines(vectors, vectors)
    np.fill_diagonal(cosines, 0.0)
    return kernels.angles(cosines.max(axis=1))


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
