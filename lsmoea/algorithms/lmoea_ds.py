"""LMOEA-DS, directed sampling (Qin, Sun, Jin, Tan and Fieldsend, 2021), as in PlatEMO 3.5."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lsmoea.core.algorithm import Algorithm, at_least
from lsmoea.core.lattice import FLOOR, das_dennis
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels import angles, dominance
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.variation import copy_clipped
from lsmoea.operators.clustering import Backend, kmeans
from lsmoea.operators.lines import LOWER, UPPER, Lines
from lsmoea.operators.selection import feasible_first, non_dominated
from lsmoea.operators.variation import crossover, mutate_fresh


@dataclass(frozen=True, kw_only=True)
class LMOEADS(Algorithm):
    """LMOEA-DS, in which samples on rays from two corners of the box guide reproduction.

    Parameters
    ----------
    population_size : int, default 100
        The number of members, at least 4.
    clusters : int, default 10
        The number of search directions besides the objective axes.
    samples : int, default 30
        The number of points on each ray.
    kmeans : {"compiled", "scikit-learn"}, default "compiled"
        Which k-means clusters the vectors. scikit-learn is slower, and its bits vary by machine.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] S. Qin, C. Sun, Y. Jin, Y. Tan and J. Fieldsend, "Large-Scale Evolutionary Multiobjective
       Optimization Assisted by Directed Sampling", IEEE Transactions on Evolutionary Computation,
       25(4), 724-738, 2021.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
    >>> result = lsmoea.minimize(problem, lsmoea.LMOEADS(clusters=5), evaluations=1000, seed=1)
    >>> result.X.shape[1], result.F.shape[1]
    (30, 2)
    """

    clusters: int = at_least(1, default=10)
    samples: int = at_least(1, default=30)
    kmeans: Backend = "compiled"

    def search(self, run: Run) -> Iterator[Population]:
        vectors = das_dennis(run.n_obj, self.population_size)
        units = angles.unit_rows(vectors)
        population = run.initial_population(self.population_size).without_failures()
        while True:
            yield population
            directions = self.directions(run, vectors)
            guides = self.guides(run, representatives(population, directions))
            brood = run.evaluate(distinct(run, _first_brood(run, population, guides)))
            population = self.select(population + guides + brood, units).stored()
            brood = run.evaluate(distinct(run, _second_brood(run, population)))
            population = self.select(population + brood, units)

    def directions(self, run: Run, vectors: Floats) -> Floats:
        """The axes and the cluster centres. Quirk: k-means is rerun in every generation."""
        _, centres = kmeans(run, vectors, min(self.clusters, len(vectors)), self.kmeans)
        return np.concatenate((np.maximum(np.eye(run.n_obj), FLOOR), centres))

    def guides(self, run: Run, targets: Population) -> Population:
        """The non-dominated samples. Quirk: rays run the whole diagonal, far out of the box."""
        rays = Lines.from_landmarks(run, [LOWER, UPPER], targets)
        samples = rays.sample(np.zeros(len(rays)), np.full(len(rays), run.diagonal), self.samples)
        ray_by_ray = np.arange(len(samples)).reshape(len(rays), self.samples)
        return non_dominated(run.evaluate(samples)[ray_by_ray.T.ravel()])

    def select(self, candidates: Population, units: Floats) -> Population:
        """One member per vector if enough vectors are occupied; otherwise as NSGA-II does."""

        def choose(F: Floats) -> Ints:
            vector, cosine, length = angles.assign(angles.translated(F, True), units)
            # Quirk: this choice never looks at dominance.
            chosen = angles.best_of_each(vector, -cosine / length, len(units))
            if len(chosen) < 2 * self.population_size / 3:
                return dominance.survivors(F, self.population_size)[0]
            return chosen

        candidates = candidates.without_failures()
        return candidates[feasible_first(candidates, self.population_size, choose)]


def representatives(population: Population, directions: Floats) -> Population:
    """Per direction its member of shortest projection, or else the nearest one not yet taken."""
    normalised = angles.translated(population.raw_F, True)
    direction, cosine, length = angles.assign(normalised, angles.unit_rows(directions))
    best = angles.best_of_each(direction, cosine * length, len(directions))
    chosen = np.full(len(directions), -1)
    chosen[direction[best]] = best
    if len(best) < len(directions):
        nearness = angles.cosines(directions, normalised)
        nearness[np.isnan(nearness)] = np.inf  # Quirk: a descending sort puts NaN first.
        nearness[:, best] = -np.inf
        for empty in (chosen < 0).nonzero()[0]:
            chosen[empty] = nearness[empty].argmax()
            nearness[:, chosen[empty]] = -np.inf
    return population[chosen]


def _first_brood(run: Run, population: Population, guides: Population) -> Population:
    """Each member crosses with a random guide, with probability 0.9. A coin picks the child."""
    n = len(population)
    couples = population + guides[run.random.integers(len(guides), n)]
    coin, crossing = run.random.uniform(2, n)
    # c- of (a, b) is c+ of (b, a), and a parent crossed with itself stays as it is.
    first = np.arange(n) + np.where(coin < 0.5, n, 0)
    second = np.where(crossing < 0.9, (first + n) % (2 * n), first)
    children = crossover(run, couples[np.concatenate([first, second])], n)
    return mutate_fresh(run, children)


def _second_brood(run: Run, population: Population) -> Population:
    """Random pairs. Quirk: 90% of the variables cross, and mutation comes before clipping."""
    order = run.random.permutation(len(population))
    if len(order) % 2:
        order = np.append(order, order[0])
    parents = population[np.concatenate([order[::2], order[1::2]])]
    children = crossover(run, parents, len(population), variable_rate=0.9, clip=False)
    mutate_fresh(run, children)
    copy_clipped(run.pool.X, children.ids, children.ids, run.box, run.n_var)
    return children


def distinct(run: Run, members: Population) -> Population:
    """One of each distinct vector, in lexicographic order."""
    run.pool.require_own("distinct", members)
    rows = members.rows
    return members[dominance.distinct_sorted(run.pool.X, rows, run.n_var)]
