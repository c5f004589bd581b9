"""What an algorithm sees of its task: the box, the budget, the generator, and evaluation."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import ReadOnly, set_once, whole_number
from lsmoea.core.population import Pool, Population, aligned_rows
from lsmoea.core.problem import Problem
from lsmoea.core.random import Random
from lsmoea.kernels import variation
from lsmoea.kernels.arrays import Floats

_OF_THE_PROBLEM = "It is the problem's; keep a value of your own in a variable."


class BudgetExhausted(BaseException):
    """Ends a run with a strict budget in the middle of a generation."""


class Run:
    """One run of an algorithm. It shows the problem's box, but not its name or its optimum."""

    n_var: int = set_once(_OF_THE_PROBLEM)
    n_obj: int = set_once(_OF_THE_PROBLEM)
    lower: Floats = set_once(_OF_THE_PROBLEM)
    upper: Floats = set_once(_OF_THE_PROBLEM)
    box: Floats = set_once(_OF_THE_PROBLEM)
    budget: int = set_once("Give minimize other `evaluations`, or stop early from a callback.")

    def __init__(self, problem: Problem, budget: int, seed: int, strict: bool = False) -> None:
        self._problem, self._seed, self._strict = problem, whole_number("seed", seed, 0), strict
        self.n_var, self.lower, self.upper = problem.n_var, problem.lower, problem.upper
        self.box = problem.box
        self.budget = whole_number("budget", budget, 1)
        self._evaluations = 0
        self.failures = 0
        self.random = Random(seed)
        self.pool = Pool(self.n_var)
        self.recent: list[Population] = []  # under a strict budget, all since the last checkpoint
        self._scratch = aligned_rows(problem.batch_size, self.n_var, zeroed=False)
        self._scratch_rows = np.arange(problem.batch_size, dtype=np.int64)
        # The first member of the initial population tells an undeclared number of objectives.
        self._probe: Population | None = None
        if problem.declared_n_obj is None:
            self._probe = self.sample(1)
            self._probe.raw_F = problem.evaluate(self._probe.X)
            self._probe.raw_F[~np.isfinite(self._probe.raw_F).all(axis=1)] = np.inf
            self._charge(self._probe)
        self.n_obj = self.pool.n_obj = problem.n_obj

    @property
    def evaluations(self) -> int:
        """The number charged so far."""
        return self._evaluations

    @evaluations.setter
    def evaluations(self, _: object) -> None:
        raise ReadOnly("run.evaluations cannot be changed. run.evaluate does the counting.")

    @property
    def progress(self) -> float:
        """The share of the budget that is used."""
        return self._evaluations / self.budget

    @cached_property
    def rng(self) -> np.random.Generator:
        """A NumPy generator with the run's seed, for algorithms written in NumPy."""
        return np.random.default_rng(self._seed)

    @cached_property
    def diagonal(self) -> float:
        """||U - L||."""
        return math.sqrt(math.fsum(np.square(self.upper - self.lower).tolist()))

    @property
    def landmarks(self) -> Population:
        """The lower corner, the upper corner and the centre of the box, unevaluated."""
        return self._landmarks.copy()

    @cached_property
    def _landmarks(self) -> Population:
        return self.adopt([self.lower, self.upper, self.lower + (self.upper - self.lower) / 2])

    def sample(self, count: int) -> Population:
        """Uniform vectors, unevaluated."""
        members = self.pool.allocate(count)
        variation.fill_uniform(self.pool.X, members.ids, self.box, self.n_var, self.random.state)
        return members

    def initial_population(self, size: int) -> Population:
        """Evaluated uniform vectors; drawn again for as long as all of them fail."""
        size = whole_number("The size of the initial population", size, 1)
        if self._probe is None:
            population = self.evaluate(self.sample(size))
        else:
            population, self._probe = self._probe + self.evaluate(self.sample(size - 1)), None
        while not len(population.without_failures()):
            if self.evaluations >= self.budget:
                raise BudgetExhausted
            population = self.evaluate(self.sample(size))
        return population

    def adopt(self, X: ArrayLike) -> Population:
        """The rows of X, clipped to the box, as unevaluated members."""
        vectors = self._problem.as_vectors(X)
        members = self.pool.allocate(len(vectors))
        self.pool.X[members.ids, : self.n_var] = vectors
        variation.copy_clipped(self.pool.X, members.ids, members.ids, self.box, self.n_var)
        return members

    def evaluate(self, members: Population | ArrayLike) -> Population:
        """Evaluate a population, or the rows of an array, and charge one evaluation for each.

        A member whose objectives are known is a repeat. It is always charged, but a deterministic
        problem does not compute it again.
        """
        if not isinstance(members, Population):
            members = self.adopt(members)
        elif members.pool is not self.pool:
            self.pool.require_own("run.evaluate", members)
        if self._strict and len(members) > self.budget - self.evaluations:
            self.evaluate(members[: self.budget - self.evaluations])
            raise BudgetExhausted
        if not self._problem.deterministic:
            members.raw_F.fill(np.nan)
        if len(members.recipes) == 1 and members.ids.max(initial=-1) < 0:
            self._evaluate_deferred(members)
        else:
            rows = members.rows
            self._problem.fill(self.pool.X, rows, members.raw_F)
        self._charge(members)
        return members

    def _evaluate_deferred(self, members: Population) -> None:
        """Make and evaluate a few vectors at a time, so that they never leave the cache."""
        first, _, build, fused = members.recipes[0]
        unknown = np.isnan(members.raw_F[:, 0]).nonzero()[0]
        points, step = members.ids[unknown] - first, len(self._scratch)
        F: Floats = members.raw_F.take(unknown, 0)
        if fused and (evaluator := self._problem.evaluator):
            fused(points, F, evaluator)
        else:
            for start in range(0, len(points), step):
                batch = points[start : start + step]
                rows = self._scratch_rows[: len(batch)]
                build(batch, self._scratch, rows)
                self._problem.fill(self._scratch, rows, F[start : start + step])
        members.raw_F[unknown] = F

    def _charge(self, members: Population) -> None:
        self._evaluations += len(members)
        if self._problem.can_fail:
            self.failures += len(members) - len(members.without_failures())
        if self._strict:
            self.recent.append(members.copy())
