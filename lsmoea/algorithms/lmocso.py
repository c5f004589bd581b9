"""LMOCSO, a competitive swarm optimiser (Tian, Zheng, Zhang and Jin, 2020), as in PlatEMO 3.5."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lsmoea.core.algorithm import Algorithm
from lsmoea.core.lattice import das_dennis
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels import angles, swarm
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.operators.selection import feasible_first, less_violating_wins
from lsmoea.operators.variation import mutate, mutate_fresh


@dataclass(frozen=True, kw_only=True)
class LMOCSO(Algorithm):
    """In random pairs, the more crowded particle learns from the other.

    The swarm has at most one particle per reference vector, and is never refilled.

    Args:
        normalise: scale the objectives to [0, 1] for the selection. The original does not, and
            its swarm collapses if they differ much in scale.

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
        at_rest = run.pool.allocate(1)
        run.pool.X[at_rest.ids] = 0.0
        velocities = at_rest[np.zeros(len(particles), dtype=np.int64)]

        def select(F: Floats) -> Ints:
            """Quirk: dominated particles take part, and often survive."""
            penalty = run.n_obj * run.progress * run.progress
            F = angles.translated(F, self.normalise)
            return swarm.select_by_penalised_distance(F, vectors, gaps, penalty)

        while True:
            chosen = feasible_first(particles, len(vectors), select)
            particles, velocities = particles[chosen], velocities[chosen]
            yield particles

            losers, winners = swarm.compete(particles.raw_F, run.random.state)
            losers, winners = less_violating_wins(particles, losers, winners)
            moved, new_velocities = _follow(run, particles, velocities, losers, winners)
            # Quirk: winners are mutated and charged too, even those that do not change.
            children = mutate_fresh(run, moved) + mutate(run, particles[winners])
            particles = particles + run.evaluate(children)
            velocities = velocities + new_velocities + velocities[winners]


def _smallest_angles(vectors: Floats) -> Floats:
    cosines = angles.cosines(vectors, vectors)
    np.fill_diagonal(cosines, 0.0)
    return angles.angles(cosines.max(axis=1))


def _follow(
    run: Run, particles: Population, velocities: Population, losers: Ints, winners: Ints
) -> tuple[Population, Population]:
    """v' = r1 v + r2 (x_winner - x) and x' = x + v' + r1 (v' - v)."""
    moved, new_velocities = run.pool.allocate(len(losers)), run.pool.allocate(len(losers))
    swarm.follow(
        run.pool.X,
        particles.ids[losers],
        velocities.ids[losers],
        particles.ids[winners],
        moved.ids,
        new_velocities.ids,
        run.box,
        run.n_var,
        run.random.state,
    )
    return moved, new_velocities
