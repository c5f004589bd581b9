"""LSMOF, problem reformulation (He et al., 2019), as in PlatEMO 3.5."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
lazy import moocore

from lsmoea.algorithms.lsmof import kernels
from lsmoea.core.algorithm import Algorithm, at_least, share
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels import dominance
from lsmoea.kernels.arrays import Floats
from lsmoea.operators import nsga2
from lsmoea.operators.lines import LOWER, UPPER, Lines
from lsmoea.operators.selection import non_dominated, rank, survive


@dataclass(frozen=True, kw_only=True)
class LSMOF(Algorithm):
    """A search for positions on rays from two corners of the box, followed by NSGA-II.

    Parameters
    ----------
    population_size : int, default 100
        The number of members, at least 4.
    references : int, default 10
        The number of solutions that the rays pass through.
    weight_vectors : int, default 30
        The population size of the search for positions, at least 4.
    first_phase : float, default 0.6
        The share of the budget after which no round of that search starts, in (0, 1].

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] C. He, L. Li, Y. Tian, X. Zhang, R. Cheng, Y. Jin and X. Yao, "Accelerating Large-Scale
       Multiobjective Optimization via Problem Reformulation", IEEE Transactions on Evolutionary
       Computation, 23(6), 949-961, 2019.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
    >>> result = lsmoea.minimize(problem, lsmoea.LSMOF(references=5), evaluations=1000, seed=1)
    >>> result.X.shape[1], result.F.shape[1]
    (30, 2)
    """

    references: int = at_least(1, default=10)
    weight_vectors: int = at_least(4, default=30)
    first_phase: float = share(default=0.6)

    def search(self, run: Run) -> Iterator[Population]:
        population = run.initial_population(self.population_size)
        while True:
            yield population
            # Quirk: tested only between rounds, so the first phase overruns.
            if run.evaluations < self.first_phase * run.budget:
                found = self.round(run, population)
                population = survive(population + found, self.population_size).members.stored()
            else:
                # Quirk: ranks are recomputed on the population alone, not carried.
                population = nsga2.generation(run, rank(population)).members

    def round(self, run: Run, population: Population) -> Population:
        """Differential evolution of weights; returns the good solutions that it decoded."""
        search = WeightSearch(run, population, self.references, self.weight_vectors)
        for _ in range(run.budget // (20 * search.weights.size)):  # 5% of the budget
            search.sweep()
        # Quirk: a trial repeats most solutions of its target, and the duplicates are kept.
        found = search.best_of(search.tried[:1])
        if search.tried[1:]:
            found = found + search.best_of(search.tried[1:])
        return non_dominated(found) if len(found) > self.population_size else found


class WeightSearch:
    """A weight vector holds one distance per ray, and is scored by the solutions at them."""

    def __init__(self, run: Run, population: Population, references: int, size: int) -> None:
        self.run, self.limit = run, run.diagonal / 2
        feasible = population[population.feasible]
        F = (feasible if len(feasible) else population.without_failures()).raw_F
        self.origin = np.minimum(F.min(axis=0), 0)
        self.scale = 1.1 * (F.max(axis=0) - self.origin)
        targets = survive(population, references).members
        self.rays = Lines.from_landmarks(run, [LOWER, UPPER], targets)
        self.weights = self.limit * run.random.uniform(size, len(self.rays))
        self.ray_of = np.tile(np.arange(len(self.rays)), size)
        self.tried: list[tuple[Floats, Floats]] = []
        unknown = np.full((*self.weights.shape, run.pool.width), np.nan)
        self.F = self.decode(self.weights, unknown).copy()
        self.scores = self.score(self.F)

    def sweep(self) -> None:
        """One trial per weight vector, each replacing its target at once if it scores higher.

        Consecutive trials that do not read each other's target are evaluated together.
        """
        state, start = self.run.random.state, 0
        partners = kernels.draw_partners(len(self.weights), state)
        while start < len(partners):
            stop = kernels.independent_until(partners, start)
            trials, known = kernels.make_trials(
                self.weights, self.F, partners, start, stop, self.limit, state
            )
            F = self.decode(trials, known)
            scores = self.score(F)
            kernels.accept_better(self.weights, self.F, self.scores, start, trials, F, scores)
            start = stop

    def decode(self, weights: Floats, known: Floats) -> Floats:
        """The `values` of each weight vector's solutions; `known` is NaN where they are new."""
        t = weights.flatten()
        solutions = self.rays.points(self.ray_of[: len(t)], t)
        solutions.values = known.reshape(len(t), -1)
        values = self.run.evaluate(solutions).values
        self.tried.append((t, values))
        return values.reshape(known.shape)

    def score(self, F: Floats) -> Floats:
        """The hypervolume of each set, up to 1.1 times the population's worst objectives."""
        F = np.ascontiguousarray(F[..., : self.run.n_obj])
        if F.shape[2] <= 3:
            return kernels.small_hypervolumes(F, self.origin, self.scale)
        with np.errstate(all="ignore"):
            sets = (F - self.origin) / self.scale
        inside = (points[(np.isfinite(points) & (points <= 1)).all(axis=1)] for points in sets)
        corner = np.ones(F.shape[2])
        return np.array([moocore.hypervolume(p, ref=corner) if len(p) else 0.0 for p in inside])

    def best_of(self, tried: list[tuple[Floats, Floats]]) -> Population:
        """The non-dominated solutions of some batches."""
        t, values = (np.concatenate(part) for part in zip(*tried, strict=True))
        front = dominance.first_front(np.ascontiguousarray(values[:, : self.run.n_obj]))
        solutions = self.rays.points(front % len(self.rays), t[front])
        solutions.values = values[front]
        return solutions
