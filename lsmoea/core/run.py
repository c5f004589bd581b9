"""What an algorithm sees of its task: the box, the budget, the generator, and evaluation."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, ReadOnly, set_once, whole_number
from lsmoea.core.filling import Filler
from lsmoea.core.outputs import Outputs
from lsmoea.core.population import Pool, Population
from lsmoea.core.problem import Problem
from lsmoea.core.random import Random
from lsmoea.core.source import Stopped, ValueSource
from lsmoea.core.starts import Starts
from lsmoea.kernels import dominance, variation
from lsmoea.kernels.arrays import Flags, Floats
from lsmoea.kernels.compiler.evaluator import evaluate_rows

Fact = str | bool | int | float | None
MOST_PROBES = 1000
_OF_THE_PROBLEM = "It is the problem's; keep a value of your own in a variable."


def nothing_finite(evaluations: int) -> InputError:
    return InputError(f"No solution with finite objectives in {evaluations:,} evaluations.")


class Run:
    """One run of an algorithm. It shows the problem's box, but not its name or its optimum.

    To an algorithm every problem is real, unconstrained and minimised: the run rounds whole-number
    variables, negates maximised objectives, and folds constraints into the objectives.
    `minimize` makes a run, and supplies the arguments after `seed`.

    Parameters
    ----------
    problem : Problem
        What to optimise.
    budget : int
        The number of evaluations.
    seed : int
        The seed of all of the run's random numbers.
    strict : bool, default False
        Whether `evaluate` ends the run rather than exceed the budget.
    x0 : array_like, optional
        Vectors with which the first population begins.
    source : object, optional
        What gives the values of vectors. By default the problem's functions are called.

    Attributes
    ----------
    n_var, n_obj : int
        The numbers of variables and objectives.
    lower, upper : (n_var,) ndarray
        The box to search in.
    integrality : (n_var,) ndarray of bool, or None
        The variables that are rounded before they are evaluated.
    n_equalities : int
        The number of columns in a population's `H`.
    equality_tolerance : float
        How far from 0 those may be.
    deterministic, has_jacobian : bool
        Whether the problem is declared free of noise, and whether `jacobian` may be called.
    facts : dict
        What the search has reported through `note`.

    Raises
    ------
    InputError
        If the budget or the seed is not a whole number, or `x0` lies outside the box.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=5), budget=100, seed=1)
    >>> population = run.initial_population(10)
    >>> children = run.evaluate(population.X + run.rng.normal(0, 0.1, (10, 5)))
    >>> run.evaluations, run.progress
    (20, 0.2)
    """

    n_var: int = set_once(_OF_THE_PROBLEM)
    n_obj: int = set_once(_OF_THE_PROBLEM)
    lower: Floats = set_once(_OF_THE_PROBLEM)
    upper: Floats = set_once(_OF_THE_PROBLEM)
    box: Floats = set_once(_OF_THE_PROBLEM)
    integrality: Flags | None = set_once(_OF_THE_PROBLEM)
    budget: int = set_once("Give minimize other `evaluations`, or stop early from a callback.")

    def __init__(
        self,
        problem: Problem,
        budget: int,
        seed: int,
        strict: bool = False,
        *,
        x0: ArrayLike | Starts | None = None,
        source: ValueSource | None = None,
    ) -> None:
        self._problem, self._seed, self._strict = problem, whole_number("seed", seed, 0), strict
        self._space, functions = (space := problem._space), problem._functions
        self.n_var, self.integrality, self.box = space.n_var, space.integrality, space.search_box
        bounds = self.box[:, : self.n_var]
        bounds.flags.writeable = False
        self.lower, self.upper = bounds
        self.budget = whole_number("budget", budget, 1)
        self._evaluations = 0
        self.failures = 0
        self.failed_jacobians = 0  # They count among the failures.
        self.facts: dict[str, Fact] = {}
        self.random = Random(seed)
        self.pool = Pool(self.n_var)
        self._source = source or ValueSource(problem._functions, self._seed)
        self._evaluator = problem._evaluator if self._source.is_plain else None
        self._filler = Filler(problem, self.pool, self._source)
        self._has_x0 = x0 is not None
        if not isinstance(x0, Starts):
            x0 = Starts(np.empty((0, self.n_var)) if x0 is None else space.as_starts(x0))
        self._x0, self._x0_given = x0.X, 0
        self._known = None if x0.values is None else x0
        self._warm_start: Population | None = None  # x0, once it is evaluated
        self._probes: Population | None = None
        n_obj, (n_inequalities, n_equalities) = functions.declared_n_obj, functions.counts.values()
        if x0.values is not None:
            self.pool.set_widths(*(table.shape[1] for table in x0.values))
        elif n_obj is None or n_inequalities is None or n_equalities is None:
            self._probe()
        else:
            self.pool.set_widths(n_obj, n_inequalities + n_equalities, n_equalities)
        self.n_obj, self.n_equalities = self.pool.n_obj, self.pool.n_equalities
        self.deterministic, self.equality_tolerance = problem.deterministic, functions.tolerance
        self.has_jacobian = problem.jacobian is not None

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

    @property
    def _x0_left(self) -> int:
        """How many of the user's starting vectors the algorithm has not been given."""
        return len(self._x0) - self._x0_given

    def _close_starts(self, method: str, population: Population) -> None:
        """By its first checkpoint, an algorithm must have taken all of x0."""
        if self._x0_left:
            raise InputError(
                f"{method} left {self._x0_left} vector(s) of x0 unused. They come in through "
                "run.initial_population or run.sample, before the first yield."
            )
        if self._has_x0 and self._warm_start is None:
            self._warm_start = population

    def note(self, **facts: Fact) -> None:
        """Report facts about the search, which the result then holds, saves and prints.

        Parameters
        ----------
        **facts : str, bool, int, float or None
            For example ``method="SQP"``. A later value replaces an earlier one of the same name.

        Raises
        ------
        InputError
            If a value is of another type.
        """
        for name, value in facts.items():
            fact = value.item() if isinstance(value, np.generic) else value
            if not isinstance(fact, Fact):
                raise InputError(f"run.note takes text, numbers and bools, not {name}={value!r}.")
            self.facts[name] = fact

    def sample(self, count: int) -> Population:
        """Draw uniform vectors. The first of a run are those of `x0`.

        Parameters
        ----------
        count : int
            How many to draw.

        Returns
        -------
        Population
            Unevaluated members.
        """
        members = self._draw(count, self._x0_given)
        self._x0_given = min(len(self._x0), self._x0_given + len(members))
        return members

    def _draw(self, count: int, first_of_x0: int) -> Population:
        members = self.pool.allocate(count)
        variation.fill_uniform(self.pool.X, members.ids, self.box, self.n_var, self.random.state)
        starts = self._x0[first_of_x0 : first_of_x0 + len(members)]
        self.pool.X[members.ids[: len(starts)], : self.n_var] = starts
        return members

    def initial_population(self, size: int) -> Population:
        """Draw and evaluate uniform vectors, again for as long as all of them fail.

        The run's first begins with `x0`, and is the best `size` of those if there are more.

        Parameters
        ----------
        size : int
            The number of members.

        Returns
        -------
        Population
            Evaluated members.

        Raises
        ------
        InputError
            If `size` is not a whole number above 0.
        """
        size = whole_number("The size of the initial population", size, 1)
        probes, self._probes = self._probes, None
        taken = len(probes) if probes else 0
        members = self._draw(max(size, len(self._x0), taken) - taken, taken)
        starts, self._x0, self._x0_given = len(self._x0), self._x0[:0], 0
        population = probes + self.evaluate(members) if probes else self.evaluate(members)
        if starts:
            self._warm_start = population[:starts]
        if len(population) > size:
            population = population[dominance.survivors(population.raw_F, size)[0]]
        while not len(population.without_failures()):
            if self._evaluations >= self.budget:
                raise Stopped("budget")
            population = self.evaluate(self.sample(size))
        return population

    def _probe(self) -> None:
        """The first member of the initial population tells how many values the functions give."""
        drawn: list[Population] = []
        found: list[Outputs] = []
        n_obj = self._source.functions.declared_n_obj
        # A lone NaN tells nothing, unless only the number of constraints is wanted.
        while not found or not (found[-1].F.size or (n_obj and not found[-1].failed[0])):
            if len(drawn) == min(self.budget, MOST_PROBES):
                hint = "" if n_obj else " If a lone NaN marks a failure, give Problem its n_obj."
                raise InputError(f"{nothing_finite(len(drawn))}{hint}")
            drawn.append(self._draw(1, len(drawn)))
            self._filler.ask(self.pool.X, drawn[-1].ids, lambda _, outputs: found.append(outputs))
        F, G, H = found[-1]
        equalities = self._source.functions.counts["equalities"] or H.shape[1]
        self.pool.set_widths(n_obj or F.shape[1], G.shape[1], equalities)
        self._probes = self.pool.unevaluated(np.concatenate([probe.ids for probe in drawn]))
        for i, outputs in enumerate(found):
            self._filler.store(self._probes, np.array([i]), outputs)
        self._charge(self._probes)

    def adopt(self, X: ArrayLike) -> Population:
        """Make members of given vectors.

        Parameters
        ----------
        X : (n, n_var) or (n_var,) array_like
            The vectors, which are clipped to the box.

        Returns
        -------
        Population
            Unevaluated members.

        Raises
        ------
        InputError
            If `X` has the wrong shape.
        """
        vectors = self._space.as_vectors(X)
        members = self.pool.allocate(len(vectors))
        self.pool.X[members.ids, : self.n_var] = vectors
        variation.copy_clipped(self.pool.X, members.ids, members.ids, self.box, self.n_var)
        return members

    def evaluate(self, members: Population | ArrayLike) -> Population:
        """Evaluate a population, or the rows of an array, and charge one evaluation for each.

        A member whose objectives are known is a repeat. It is always charged, but a deterministic
        problem does not compute it again.

        Parameters
        ----------
        members : Population or (n, n_var) array_like
            Members of this run, or vectors, which are clipped to the box.

        Returns
        -------
        Population
            The same members, with their values.

        Raises
        ------
        InputError
            If the members are of another run, or a function's output has the wrong shape.
        """
        if not isinstance(members, Population):
            members = self.adopt(members)
        elif members.pool is not self.pool:
            self.pool.require_own("run.evaluate", members)
        if self._known:
            return self._evaluate_unless_known(members, self._known)
        if self._strict and len(members) > self.budget - self._evaluations:
            self.evaluate(members[: self.budget - self._evaluations])
            raise Stopped("budget")
        if not self._problem.deterministic:
            members.raw_F.fill(np.nan)
        ids = members.ids  # `argmax` takes a quarter of the time of `max`.
        recipes = members.recipes
        if recipes and not (len(recipes) == 1 and len(ids) and ids.item(ids.argmax()) < 0):
            members.stored()
        if self._evaluator:
            if self._source.has_deadline:
                self._source.check_clock()
            if members.recipes:
                self._filler.evaluate_deferred(members, self._evaluator)
            else:
                evaluate_rows(self.pool.X, members.ids, members.raw_F, *self._evaluator)
        else:
            try:
                self._filler.call_functions(members)
            except BaseException:
                self._charge(members[~np.isnan(members.raw_F[:, 0])])
                raise
        self._charge(members)
        return members

    def jacobian(self, members: Population) -> Floats:
        """Return the user's derivatives at the members, and charge one evaluation for each.

        Parameters
        ----------
        members : Population
            Members of this run, evaluated or not.

        Returns
        -------
        (n, rows, n_var) ndarray
            The rows are those of the minimised objectives, and then those of the inequalities and
            the equalities if the user gives them. A call that failed gives NaN.

        Raises
        ------
        InputError
            If the problem has no `jacobian`, or its output has the wrong shape.
        """
        self.pool.require_own("run.jacobian", members)
        if not self.has_jacobian:
            raise InputError("The problem has no jacobian; see run.has_jacobian.")
        if self._strict and len(members) > self.budget - self._evaluations:
            self.evaluate(members[: self.budget - self._evaluations])
            raise Stopped("budget")

        def charge(outputs: Outputs) -> None:
            self._evaluations += len(outputs.F)
            self.failures += (failed := int(outputs.failed.sum()))
            self.failed_jacobians += failed

        return self._filler.jacobians(members, charge)

    def _evaluate_unless_known(self, members: Population, known: Starts) -> Population:
        """Members that came in x0 with their values are neither evaluated nor charged."""
        assert known.values is not None
        rows = {x.tobytes(): row for row, x in enumerate(known.X + 0.0)}
        vectors = self._space.rounded(members.X) + 0.0
        found = np.array([rows.get(x.tobytes(), -1) for x in vectors], dtype=np.int64)
        self._filler.store(members, (found >= 0).nonzero()[0], known.values.rows(found[found >= 0]))
        if self._source.watch:
            self._source.watch(members[found >= 0])
        self._known, values = None, members.values.copy()
        values[found < 0] = self.evaluate(members[found < 0]).values
        self._known, members.values = known if self._x0_left else None, values
        return members

    def _charge(self, members: Population) -> None:
        self._evaluations += len(members.ids)
        if self._filler.has_failed:
            self.failures += len(members) - len(members.without_failures())
        if self._source.watch:
            self._source.watch(members)
        if self._source.show:
            self._filler.shown = self._evaluations
            self._source.show(self._evaluations)
