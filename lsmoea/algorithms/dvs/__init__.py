"""LSMOEA-DVS, direction vector sampling (Xiong and Shi, 2023).

Line and equation numbers are the paper's. Implemented exactly as written, the algorithm does not
give the published numbers; docs/fidelity.md has the evidence for each departure.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lsmoea.algorithms.dvs import brood
from lsmoea.algorithms.dvs.kernels import nearest_per_vector
from lsmoea.core.algorithm import Algorithm, Holdings, Sizes, at_least
from lsmoea.core.lattice import das_dennis
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels import angles
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.dominance import first_front
from lsmoea.operators.clustering import Backend, kmeans
from lsmoea.operators.lines import CENTRE, LOWER, UPPER, Lines
from lsmoea.operators.selection import feasible_first, survive


@dataclass(frozen=True, kw_only=True)
class DVS(Algorithm):
    """LSMOEA-DVS, which samples along lines through a few elite solutions.

    It selects by reference vectors. The defaults give the published numbers; they depart from the
    paper's text in four places, which docs/fidelity.md explains.

    Parameters
    ----------
    population_size : int, default 100
        At least 4. It is rounded down to a number of reference vectors: 91 for three objectives.
    mu : int, default 10
        The number of elites.
    samples : int, default 30
        The number of points on each line.
    elites : {"clustered", "random"}, default "clustered"
        How the elites are chosen. "random" is the ablation -r.
    centre_line : bool, default True
        Whether lines also start from the centre of the box. False is the ablation -two.
    diversity : bool, default True
        False is the ablation -c, with neither diversity sampling nor crossover.
    out_of_bounds : {"clip", "avoid"}, default "clip"
        What happens where a line leaves the box. "avoid" is the ablation -i, which stays inside.
    mating_pool : {"first-front", "best-n"}, default "first-front"
        Which candidates breed. This is departure 1; the text has "best-n".
    dominance_filter : bool, default True
        Whether selection first drops dominated candidates. This is departure 2; the text has False.
    adaptation : {"rare", "every-generation"}, default "rare"
        How often the reference vectors are scaled to the population. This is departure 3; the text
        has "every-generation", which suits objectives of very different scale better.
    final_cut : bool, default True
        Whether the result is cut to the population size. This is departure 4; the text has False.
    kmeans : {"compiled", "scikit-learn"}, default "compiled"
        Which k-means clusters the vectors. scikit-learn is slower, and its bits vary by machine.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] Y. Xiong and X. Shi, "Large-Scale Evolutionary Multi-Objective Optimization Based on
       Direction Vector Sampling", IEEE Access, 2023.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
    >>> result = lsmoea.minimize(problem, lsmoea.DVS(mu=5), evaluations=1000, seed=1)
    >>> result.X.shape[1], result.F.shape[1]
    (30, 2)
    """

    mu: int = at_least(1, default=10)
    samples: int = at_least(1, default=30)
    elites: Literal["clustered", "random"] = "clustered"
    centre_line: bool = True
    diversity: bool = True
    out_of_bounds: Literal["clip", "avoid"] = "clip"
    mating_pool: Literal["first-front", "best-n"] = "first-front"
    dominance_filter: bool = True
    adaptation: Literal["rare", "every-generation"] = "rare"
    final_cut: bool = True
    kmeans: Backend = "compiled"

    def search(self, run: Run) -> Iterator[Population]:
        """Algorithm 1."""
        uniform = das_dennis(run.n_obj, self.population_size)  # V0; line 1
        n = len(uniform)
        vectors = np.vstack([uniform, run.random.uniform(n, run.n_obj)])  # line 2
        population = run.initial_population(n)  # line 3
        while True:
            yield population
            candidates = population + self.convergence_samples(run, population, vectors)  # line 5
            if self.diversity:  # line 6
                candidates = candidates + self.diversity_samples(run, candidates, vectors)
                candidates = self.with_offspring(run, candidates, n)
            population = self.select(candidates, vectors)  # line 7
            if population.details is not None and not population.feasible.all():
                continue  # The vectors follow true objectives only.
            if self.adapts(run, n):  # line 8
                vectors[:n] = uniform * _ranges(population)
            if run.progress > 0.5:  # lines 9-10
                regenerate(run, population, vectors[n:])

    def choose_elites(self, run: Run, candidates: Population, vectors: Floats) -> Population:
        """Section III-A: cluster the occupied vectors, and take each cluster's nearest member."""

        def choose(F: Floats) -> Ints:
            if self.elites == "random":
                return run.random.permutation(len(F))[: self.mu]
            nearest, vector, distance = nearest_per_vector(F, vectors)  # eq. 2-3
            count = min(self.mu, len(nearest))
            clusters, _ = kmeans(run, vectors.take(vector, 0), count, self.kmeans)
            return nearest[angles.best_of_each(clusters, distance, count)]

        candidates = candidates.without_failures()
        return candidates[feasible_first(candidates, self.mu, choose)]

    def convergence_samples(self, run: Run, population: Population, vectors: Floats) -> Population:
        """Algorithm 2: lines from both corners and the centre through each elite (eq. 4-6)."""
        elites = self.choose_elites(run, population, vectors)
        origins = [LOWER, UPPER, CENTRE] if self.centre_line else [LOWER, UPPER]
        lines = Lines.from_landmarks(run, origins, elites)
        start = np.zeros(len(lines))
        start[2 * len(elites) :] = -run.diagonal / 2  # The centre's lines run both ways.
        return self.sample(run, lines, start, start + run.diagonal)

    def diversity_samples(self, run: Run, candidates: Population, vectors: Floats) -> Population:
        """Algorithm 3, lines 1-11: a line from each elite through another (eq. 7-8)."""
        elites = self.choose_elites(run, candidates, vectors).stored()
        count = len(elites)
        if count == 1:
            return elites[:0]
        others = (np.arange(count) + 1 + run.random.integers(count - 1, count)) % count
        lines = Lines(run, elites, elites[others])
        return self.sample(run, lines, -lines.distances, lines.distances)

    def sample(self, run: Run, lines: Lines, low: Floats, high: Floats) -> Population:
        """Uniform points on the lines, clipped (eq. 9) and evaluated.

        Quirk: line 8 deletes repeats before clipping, so those that clipping creates stay, are
        charged, and weigh in the mating pool.
        """
        if self.out_of_bounds == "avoid":
            enters, leaves = lines.inside()
            low, high = np.maximum(low, enters), np.minimum(high, leaves)
        return run.evaluate(lines.sample(low, high, self.samples))

    def with_offspring(self, run: Run, candidates: Population, n: int) -> Population:
        """Algorithm 3, lines 12-13: crossover and mutation of the best candidates."""
        if self.mating_pool == "first-front":  # Departure 1
            pool = candidates[feasible_first(candidates, n, first_front)]
            if self.dominance_filter:  # It would drop the other candidates anyway.
                candidates = pool
        else:
            pool = survive(candidates, n).members
        parents = run.random.integers(len(pool), max(n, len(pool)))
        return candidates + run.evaluate(brood.offspring(run, pool, parents))

    def select(self, candidates: Population, vectors: Floats) -> Population:
        """Section III-C: each vector keeps the member nearest to the ideal point."""

        def choose(F: Floats) -> Ints:
            kept = first_front(F) if self.dominance_filter else np.arange(len(F))  # Departure 2
            return kept[nearest_per_vector(F.take(kept, 0), vectors)[0]]

        candidates = candidates.without_failures()
        return candidates[feasible_first(candidates, len(vectors) // 2, choose)].stored()

    def adapts(self, run: Run, n: int) -> bool:
        """Departure 3: RVEA*'s test for "every tenth of the run".

        It assumes generations of N evaluations. Here they cost some 13 N, so the test is met by
        coincidence, about once a run.
        """
        if self.adaptation == "every-generation":
            return True
        return -(-run.evaluations // n) % -(-run.budget // (10 * n)) == 0

    def finish(self, population: Population) -> Population:
        """Departure 4: RVEA*'s cut from up to 2 N members to N."""
        if not self.final_cut:
            return population
        n = len(das_dennis(population.raw_F.shape[1], self.population_size))
        return cut_by_angle(population, n)

    def vectors_held(self) -> int:
        return 3 * self.population_size + self.mu * (8 + self.samples)

    def _holdings(self, sizes: Sizes) -> Holdings:
        """Two populations of up to 2 N, the elites and their lines, and a brood if it is stored."""
        size, most = self.population_size, brood.LARGEST_STORED // (8 * sizes.n_var)
        parents = size
        if self.mating_pool == "first-front":
            parents = 2 * size + 4 * self.mu * self.samples
        is_stored = self.diversity and len(das_dennis(sizes.n_obj, min(size, 10_000))) <= most
        # Measured: without offspring, the first front holds about half as many.
        members = 2 * size if self.dominance_filter and not self.diversity else 4 * size
        rows = members + 6 * self.mu + is_stored * 2 * min(parents, most)
        return Holdings(rows, 0 if self.final_cut else size)


def _ranges(population: Population) -> Floats:
    """By objective: NumPy reduces long rows far faster than short ones."""
    return np.ptp(population.raw_F.T.copy(), axis=1)


def regenerate(run: Run, population: Population, vectors: Floats) -> None:
    """Section III-D: redraw, in place, those of the vectors that no member is nearest to."""
    empty = np.ones(len(vectors), dtype=bool)
    empty[nearest_per_vector(population.raw_F, vectors)[1]] = False
    draws = run.random.uniform(int(np.count_nonzero(empty)), run.n_obj)
    vectors[empty] = draws * _ranges(population)


def cut_by_angle(population: Population, size: int) -> Population:
    """Drop the member whose cosines to the others, sorted downward, are largest; and again."""
    cosines = np.nan_to_num(angles.cosines(population.raw_F, population.raw_F), nan=-1.0)
    np.fill_diagonal(cosines, -np.inf)
    kept = np.ones(len(population), dtype=bool)
    for _ in range(len(population) - size):
        nearest = cosines.max(axis=1)
        rivals = (nearest == nearest.max()).nonzero()[0]
        crowded = max(rivals, key=lambda i: np.sort(cosines[i])[::-1].tolist())
        cosines[crowded], cosines[:, crowded], kept[crowded] = -np.inf, -np.inf, False
    return population[kept]
