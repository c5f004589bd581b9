"""LSMOEA-DVS, direction vector sampling (Xiong and Shi, 2023).

Line and equation numbers are the paper's. Implemented exactly as written, the algorithm does not
give the published numbers; docs/fidelity.md has the evidence for each departure.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lsmoea.algorithms.dvs import brood
from lsmoea.algorithms.dvs.fronts import first_front_of, whole_fronts_of
from lsmoea.algorithms.dvs.geometry import as_vectors, cut_by_angle, ranges, regenerate
from lsmoea.algorithms.dvs.kernels import nearest_per_vector
from lsmoea.core.algorithm import Algorithm, at_least, changed
from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.lattice import das_dennis
from lsmoea.core.population import Population, evaluated_F
from lsmoea.core.run import Run
from lsmoea.kernels import angles
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.dominance import first_front
from lsmoea.operators.clustering import Backend, kmeans
from lsmoea.operators.lines import CENTRE, LOWER, UPPER, Lines
from lsmoea.operators.selection import feasible_first, non_dominated, survive


@dataclass(frozen=True, kw_only=True)
class DVS(Algorithm):
    """LSMOEA-DVS, which samples along lines through a few elite solutions.

    It selects by reference vectors. The defaults give the published numbers; they depart from the
    paper's text in four places, which docs/fidelity.md explains. Each step is a method that a
    subclass may override, as docs/algorithms.md shows. Up to release 1.3.0 the defaults were
    ``mating_pool="first-front", dominance_filter=True``, whose name is "LSMOEA-DVS-first-reading".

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
    mating_pool : {"whole-fronts", "first-front", "best-n"}, default "whole-fronts"
        Which candidates breed: the fewest fronts that hold N, the first front, or exactly the best
        N. This is departure 1; the text has "best-n".
    dominance_filter : bool or "second-half", default "second-half"
        Whether dominated candidates are dropped before selection: always, never, or once half of
        the budget is spent. This is departure 2; the text has False.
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
    mating_pool: Literal["whole-fronts", "first-front", "best-n"] = changed(
        default="whole-fronts", former="first-front"
    )
    dominance_filter: bool | Literal["second-half"] = changed(default="second-half", former=True)
    adaptation: Literal["rare", "every-generation"] = "rare"
    final_cut: bool = True
    kmeans: Backend = "compiled"

    def search(self, run: Run) -> Iterator[Population]:
        """Run Algorithm 1, by calling the steps below.

        What a subclass yields in place of these populations is reported, but does not feed back
        into the search. To change the search, override a step.

        Parameters
        ----------
        run : Run
            The box, the budget, the random numbers and the means to evaluate.

        Yields
        ------
        Population
            The first population, and then that of each generation, with up to 2 N members.

        Raises
        ------
        InputError
            If a step returns unevaluated members, no survivors, or vectors of the wrong shape.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=3, n_var=30), budget=5000, seed=1)
        >>> len(next(lsmoea.DVS().search(run)))
        91
        """
        m = run.n_obj
        uniform = as_vectors("uniform_vectors", self.uniform_vectors(m), m)  # V0; line 1
        n = len(uniform)
        vectors = np.vstack([uniform, run.random.uniform(n, m)])  # V0 and V*; line 2
        population = run.initial_population(n)  # line 3
        while True:
            yield population
            candidates = population + self.convergence_samples(run, population, vectors)  # line 5
            if self.diversity:  # line 6
                candidates = candidates + self.diversity_samples(run, candidates, vectors)
                candidates = self.with_offspring(run, candidates, n)
            if self._filters_by_now(run):  # Departure 2
                _require_members("select", candidates)
                candidates = first_front_of(candidates, n)
            population = self.select(candidates, vectors)  # line 7
            _require_members("The step after select", population)
            if not population.feasible.all():
                continue  # The vectors follow true objectives only.
            if self.adapts(run, n):  # line 8
                adapted = self.adapted_vectors(population, uniform)
                vectors[:n] = as_vectors("adapted_vectors", adapted, m, n)
            if run.progress > 0.5:  # lines 9-10
                regenerated = self.regenerated_vectors(run, population, vectors[n:])
                vectors[n:] = as_vectors("regenerated_vectors", regenerated, m, n)

    def real_population_size(self, n_obj: int) -> int:
        """Give the population size N, which is the number of `uniform_vectors`.

        Parameters
        ----------
        n_obj : int
            The number of objectives.

        Returns
        -------
        int
            The most members that the result has, unless `final_cut` is False.

        Raises
        ------
        InputError
            If `n_obj` is not an integer from 2 up.

        Examples
        --------
        >>> import lsmoea
        >>> lsmoea.DVS().real_population_size(3)
        91
        """
        return len(self.uniform_vectors(n_obj))

    def uniform_vectors(self, n_obj: int) -> Floats:
        """Make the evenly spread reference vectors V0, by Das and Dennis's method.

        Parameters
        ----------
        n_obj : int
            The number of objectives.

        Returns
        -------
        (N, n_obj) ndarray
            The vectors. Their number is the population size N of all other steps.

        Raises
        ------
        InputError
            If there are fewer than two objectives.

        Examples
        --------
        >>> import lsmoea
        >>> lsmoea.DVS(population_size=5).uniform_vectors(2).round(2).tolist()
        [[0.0, 1.0], [0.25, 0.75], [0.5, 0.5], [0.75, 0.25], [1.0, 0.0]]
        """
        return das_dennis(whole_number("n_obj", n_obj, 2), self.population_size)

    def choose_elites(self, run: Run, candidates: Population, vectors: Floats) -> Population:
        """Cluster the occupied vectors, and take each cluster's nearest member (Section III-A).

        Both kinds of sampling call it. Nearest means nearest to the ideal point.

        Parameters
        ----------
        run : Run
            The run, whose random numbers start k-means.
        candidates : Population
            Evaluated members, of which some may be dominated, infeasible or failed.
        vectors : (k, n_obj) ndarray
            The reference vectors.

        Returns
        -------
        Population
            Up to `mu` elites. While fewer than `mu` are feasible, the least violating candidates.

        Raises
        ------
        InputError
            If there are no candidates, one is unevaluated, or the vectors have the wrong shape.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), 100, seed=1)
        >>> candidates = run.evaluate([[1, 4], [1, 8], [4, 1]])
        >>> sorted(lsmoea.DVS().choose_elites(run, candidates, [[0, 1], [1, 0]]).F.tolist())
        [[1.0, 4.0], [4.0, 1.0]]
        """

        def choose(F: Floats) -> Ints:
            if self.elites == "random":
                return run.random.permutation(len(F))[: self.mu]
            nearest, vector, distance = nearest_per_vector(F, vectors)  # eq. 2-3
            count = min(self.mu, len(nearest))
            clusters, _ = kmeans(run, vectors.take(vector, 0), count, self.kmeans)
            return nearest[angles.best_of_each(clusters, distance, count)]

        vectors = _checked("choose_elites", candidates, vectors)
        candidates = candidates.without_failures()
        return candidates[feasible_first(candidates, self.mu, choose)]

    def convergence_samples(self, run: Run, population: Population, vectors: Floats) -> Population:
        """Sample lines from both corners and the centre through each elite (Algorithm 2, eq. 4-6).

        Parameters
        ----------
        run : Run
            The run, which is charged for the samples.
        population : Population
            The members among which the elites are chosen.
        vectors : (k, n_obj) ndarray
            The reference vectors.

        Returns
        -------
        Population
            The evaluated samples alone.

        Raises
        ------
        InputError
            If `choose_elites` refuses the arguments, or returns no population of this run.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30), 5000, seed=1)
        >>> dvs, population = lsmoea.DVS(mu=4, samples=5), run.initial_population(100)
        >>> len(dvs.convergence_samples(run, population, dvs.uniform_vectors(2)))
        60
        """
        elites = self.choose_elites(run, population, vectors)
        run.pool.require_own("The step after choose_elites", elites)
        origins = [LOWER, UPPER, CENTRE] if self.centre_line else [LOWER, UPPER]
        lines = Lines.from_landmarks(run, origins, elites)
        start = np.zeros(len(lines))
        start[2 * len(elites) :] = -run.diagonal / 2  # The centre's lines run both ways.
        return self.sample(run, lines, start, start + run.diagonal)

    def diversity_samples(self, run: Run, candidates: Population, vectors: Floats) -> Population:
        """Sample a line from each elite through another (Algorithm 3, lines 1-11, eq. 7-8).

        Parameters
        ----------
        run : Run
            The run, which is charged for the samples.
        candidates : Population
            The population and its convergence samples, among which the elites are chosen anew.
        vectors : (k, n_obj) ndarray
            The reference vectors.

        Returns
        -------
        Population
            The evaluated samples alone. With fewer than two elites there are none.

        Raises
        ------
        InputError
            If `choose_elites` refuses the arguments, or returns no population of this run.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30), 5000, seed=1)
        >>> dvs, candidates = lsmoea.DVS(mu=4, samples=5), run.initial_population(100)
        >>> len(dvs.diversity_samples(run, candidates, dvs.uniform_vectors(2)))
        20
        """
        elites = self.choose_elites(run, candidates, vectors)
        run.pool.require_own("The step after choose_elites", elites)
        elites = elites.stored()
        count = len(elites)
        if count <= 1:
            return elites[:0]
        others = (np.arange(count) + 1 + run.random.integers(count - 1, count)) % count
        lines = Lines(run, elites, elites[others])
        return self.sample(run, lines, -lines.distances, lines.distances)

    def sample(self, run: Run, lines: Lines, low: Floats, high: Floats) -> Population:
        """Draw `samples` uniform points on each line, clip them (eq. 9) and evaluate them.

        Both kinds of sampling call it. Quirk: line 8 deletes repeats before clipping, so those that
        clipping creates stay, are charged, and weigh in the mating pool.

        Parameters
        ----------
        run : Run
            The run, which is charged for the points.
        lines : Lines
            The lines origin + t unit(elite - origin). `len(lines)` counts them, `lines.distances`
            holds each elite's t, and `lines.points(line, t)` makes unevaluated members from an
            array of the lines' indices and an array of t.
        low, high : (len(lines),) ndarray
            The interval of t on each line.

        Returns
        -------
        Population
            The evaluated points.

        Examples
        --------
        >>> import numpy as np
        >>> import lsmoea
        >>> class NearElites(lsmoea.DVS):
        ...     def sample(self, run, lines, low, high):
        ...         line = np.arange(len(lines)).repeat(self.samples)
        ...         t = run.rng.normal(lines.distances[line], (high - low)[line] / 10)
        ...         return run.evaluate(lines.points(line, t))
        >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
        >>> lsmoea.minimize(problem, NearElites(), evaluations=5000, seed=1).stopped_by
        'budget'
        """
        if self.out_of_bounds == "avoid":
            enters, leaves = lines.inside()
            low, high = np.maximum(low, enters), np.minimum(high, leaves)
        return run.evaluate(lines.sample(low, high, self.samples))

    def with_offspring(self, run: Run, candidates: Population, n: int) -> Population:
        """Choose the mating pool, and add its offspring (Algorithm 3, lines 12-13).

        Parameters
        ----------
        run : Run
            The run, which is charged for the offspring.
        candidates : Population
            The population and all samples of this generation.
        n : int
            The population size N.

        Returns
        -------
        Population
            The candidates, and then the offspring. If the pool consists of whole fronts and
            `dominance_filter` is in force, the candidates outside the pool are left out already.

        Raises
        ------
        InputError
            If there are no candidates, or one is unevaluated.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), 100, seed=1)
        >>> candidates = run.evaluate([[1, 4], [1, 8], [4, 1]])
        >>> len(lsmoea.DVS().with_offspring(run, candidates, 2))
        5
        """
        _require_members("with_offspring", candidates)
        if self.mating_pool == "best-n":
            return candidates + self.make_offspring(run, survive(candidates, n).members, n)
        if self.mating_pool == "whole-fronts":  # Departure 1
            pool = whole_fronts_of(candidates, n)
            count = len(pool)
        else:
            pool = first_front_of(candidates, n)
            count = max(n, len(pool))
        if self._filters_always or self._filters_by_now(run):  # The others would go anyway.
            candidates = pool
        return candidates + self.make_offspring(run, pool, count)

    def make_offspring(self, run: Run, pool: Population, count: int) -> Population:
        """Draw parents with replacement, and breed them as `operators.genetic` does.

        Parameters
        ----------
        run : Run
            The run, which is charged for the offspring.
        pool : Population
            The mating pool, which may have a single member.
        count : int
            The number of parents. It is the size of the pool, which is N or more if there are so
            many candidates. With another `mating_pool` than "whole-fronts" it is never below N.

        Returns
        -------
        Population
            The evaluated offspring, two for each pair of parents.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30), 5000, seed=1)
        >>> len(lsmoea.DVS().make_offspring(run, run.initial_population(5), 20))
        20
        """
        run.pool.require_own("make_offspring", pool)
        parents = run.random.integers(len(pool), count)
        return run.evaluate(brood.offspring(run, pool, parents))

    def select(self, candidates: Population, vectors: Floats) -> Population:
        """Keep, for each vector, its candidate nearest to the ideal point (Section III-C).

        If `dominance_filter` is True, it first drops the dominated candidates. With "second-half",
        `search` does that before it calls this step.

        Parameters
        ----------
        candidates : Population
            Evaluated members, of which some may be dominated, infeasible or failed.
        vectors : (2 N, n_obj) ndarray
            The reference vectors.

        Returns
        -------
        Population
            The next population. While fewer than N are feasible, the N least violating candidates.
            The vectors stay as they are for as long as it has an infeasible or a failed member.

        Raises
        ------
        InputError
            If there are no candidates, one is unevaluated, or the vectors have the wrong shape.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), 100, seed=1)
        >>> candidates = run.evaluate([[1, 8], [2, 4], [4, 1]])
        >>> lsmoea.DVS().select(candidates, [[0, 1], [1, 0]]).F.tolist()
        [[2.0, 4.0], [4.0, 1.0]]
        """

        def choose(F: Floats) -> Ints:
            kept = first_front(F) if self._filters_always else np.arange(len(F))
            return kept[nearest_per_vector(F.take(kept, 0), vectors)[0]]

        vectors = _checked("select", candidates, vectors)
        candidates = candidates.without_failures()
        return candidates[feasible_first(candidates, len(vectors) // 2, choose)].stored()

    def adapts(self, run: Run, n: int) -> bool:
        """Tell whether the vectors are adapted in this generation (departure 3).

        This is RVEA*'s test for "every tenth of the run", which assumes generations of N
        evaluations. Here they cost some 13 N, so the test is met by coincidence, about once a run.

        Parameters
        ----------
        run : Run
            The run, with its budget and the evaluations so far.
        n : int
            The population size N.

        Returns
        -------
        bool
            Whether `adapted_vectors` is called.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30), 5000, seed=1)
        >>> population = run.initial_population(500)
        >>> lsmoea.DVS().adapts(run, 100)
        True
        """
        if self.adaptation == "every-generation":
            return True
        return -(-run.evaluations // n) % -(-run.budget // (10 * n)) == 0

    def adapted_vectors(self, population: Population, uniform: Floats) -> Floats:
        """Scale the uniform vectors by the range of each objective (Algorithm 1, line 8).

        With `dominance_filter="second-half"`, the ranges are those of the non-dominated survivors.
        Far-off dominated ones would stretch the vectors, and spoil the final spread.

        Parameters
        ----------
        population : Population
            The survivors, which are all feasible.
        uniform : (N, n_obj) ndarray
            V0, as `uniform_vectors` gave it.

        Returns
        -------
        (N, n_obj) ndarray
            The new first half of the reference vectors.

        Raises
        ------
        InputError
            If there are no members, one is unevaluated, or the vectors have the wrong shape.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), 100, seed=1)
        >>> lsmoea.DVS().adapted_vectors(run.evaluate([[1, 9], [3, 1]]), [[0.5, 0.5]]).tolist()
        [[1.0, 4.0]]
        """
        uniform = _checked("adapted_vectors", population, uniform)
        if self.dominance_filter == "second-half":  # Departure 2
            population = non_dominated(population)
        return uniform * ranges(population)

    def regenerated_vectors(self, run: Run, population: Population, vectors: Floats) -> Floats:
        """Redraw those of the random vectors that no member is nearest to (Section III-D).

        It is called in each generation of the second half of the budget.

        Parameters
        ----------
        run : Run
            The run, whose random numbers are used.
        population : Population
            The survivors, which are all feasible.
        vectors : (N, n_obj) ndarray
            V*, the second half of the reference vectors.

        Returns
        -------
        (N, n_obj) ndarray
            The new V*.

        Raises
        ------
        InputError
            If there are no members, one is unevaluated, or the vectors have the wrong shape.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), 100, seed=1)
        >>> population, old = run.evaluate([[1, 4], [4, 1]]), [[0, 1], [1, 1], [1, 0]]
        >>> (lsmoea.DVS().regenerated_vectors(run, population, old) == old).all(axis=1).tolist()
        [True, False, True]
        """
        run.pool.require_own("regenerated_vectors", population)
        vectors = _checked("regenerated_vectors", population, vectors)
        regenerate(run, population, vectors)
        return vectors

    def finish(self, population: Population) -> Population:
        """Cut the last population to N members, as RVEA* does (departure 4).

        The member that is most crowded by angle is dropped, again and again.

        Parameters
        ----------
        population : Population
            The last one that `search` yielded, without the members that failed.

        Returns
        -------
        Population
            The result.

        Raises
        ------
        InputError
            If there are no members, or one is unevaluated.

        Examples
        --------
        >>> import lsmoea
        >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=3, n_var=30), 5000, seed=1)
        >>> len(lsmoea.DVS().finish(run.initial_population(150)))
        91
        """
        if not self.final_cut:
            return population
        _require_members("finish", population)
        return cut_by_angle(population, len(self.uniform_vectors(population.F.shape[1])))

    @property
    def _filters_always(self) -> bool:
        return self.dominance_filter not in (False, "second-half")

    def _filters_by_now(self, run: Run) -> bool:
        return self.dominance_filter == "second-half" and run.progress > 0.5


def _require_members(step: str, population: Population) -> None:
    """Any step may be a user's, so each checks what it is given before a kernel sees it."""
    if not len(evaluated_F(step, population)):
        raise InputError(f"{step} got a population with no members.")


def _checked(step: str, population: Population, vectors: Floats) -> Floats:
    """A copy of the vectors, once they and the population are fit for the kernels."""
    _require_members(step, population)
    return as_vectors(step, vectors, population.raw_F.shape[1])
