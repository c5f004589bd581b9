"""What an algorithm sees of its task: the box, the budget, the generator, and evaluation."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

import math
import warnings
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, ReadOnly, set_once, whole_number
from lsmoea.core.filling import FILLERS
from lsmoea.core.outputs import Outputs
from lsmoea.core.population import Pool, Population
from lsmoea.core.problem import Problem, parts_of
from lsmoea.core.random import Random
from lsmoea.core.source import Stopped, ValueSource, choose_route
from lsmoea.core.start_queue import StartQueue
from lsmoea.core.starts import Starts
from lsmoea.kernels import dominance, variation
from lsmoea.kernels.arrays import Flags, Floats
from lsmoea.kernels.compiler.imports import PACKAGE

Fact = str | bool | int | float | None
MOST_PROBES = 1000
_OF_THE_PROBLEM = "It is the problem's; keep a value of your own in a variable."
_NAN_VARIABLES = (
    "The algorithm made a vector with NaN variables, as 0/0 gives. Each such variable is set to "
    "its upper bound."
)


def nothing_finite(evaluations: int) -> InputError:
    return InputError(f"No solution with finite objectives in {evaluations:,} evaluations.")


class Run:
    """One run of an algorithm. It shows the problem's box, but not its name or its optimum.

    To an algorithm every problem is real, unconstrained and minimised: the run rounds integer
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
        If the budget or the seed is not an integer, or `x0` lies outside the box.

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
        x0: ArrayLike | StartQueue | None = None,
        source: ValueSource | None = None,
    ) -> None:
        self._seed = whole_number("seed", seed, 0)
        self._strict = strict
        self.budget = whole_number("budget", budget, 1)
        self._evaluations = 0
        self._has_seen_nan = False
        self.failures = 0
        self.failed_jacobians = 0  # They count among the failures.
        self.facts: dict[str, Fact] = {}
        self.random = Random(seed)

        parts = parts_of(problem)
        self._space = space = parts.space
        self.n_var = space.n_var
        self.integrality = space.integrality
        self.box = space.search_box
        bounds = self.box[:, : self.n_var]
        bounds.flags.writeable = False
        self.lower, self.upper = bounds
        self.deterministic = problem.deterministic
        self.equality_tolerance = parts.functions.tolerance
        self.has_jacobian = problem.jacobian is not None

        self.pool = Pool(self.n_var)
        self._source = source or ValueSource(problem, self._seed, choose_route(problem))
        self._filler = FILLERS[self._source.route](problem, self.pool, self._source)
        # A kernel may compute values with this. `evaluate` must then charge for them as repeats.
        self.evaluator = self._filler.evaluator

        if not isinstance(x0, StartQueue):
            vectors = np.empty((0, self.n_var)) if x0 is None else space.as_starts(x0)
            x0 = StartQueue(Starts(vectors))
        self._x0 = x0
        self._known_values = x0.given.values  # None once all of x0 has been given its values
        self._probes: Population | None = None
        self._find_widths()
        self.n_obj = self.pool.n_obj
        self.n_equalities = self.pool.n_equalities

    def _find_widths(self) -> None:
        """Tell the pool the numbers of objectives, constraints and equalities."""
        n_obj = self._source.functions.declared_n_obj
        n_inequalities, n_equalities = self._source.functions.counts.values()
        if self._known_values is not None:
            self.pool.set_widths(*(table.shape[1] for table in self._known_values))
        elif n_obj is None or n_inequalities is None or n_equalities is None:
            self._probe()
        else:
            self.pool.set_widths(n_obj, n_inequalities + n_equalities, n_equalities)

    @property
    def evaluations(self) -> int:
        """The number of evaluations that were charged so far."""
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
        """The length of the box's diagonal, ||U - L||."""
        return math.sqrt(math.fsum(np.square(self.upper - self.lower).tolist()))

    @property
    def landmarks(self) -> Population:
        """The lower corner, the upper corner and the centre of the box, unevaluated."""
        return self._landmarks.copy()

    @cached_property
    def _landmarks(self) -> Population:
        return self.adopt([self.lower, self.upper, self.lower + (self.upper - self.lower) / 2])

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
        members = self._draw(count, self._x0.n_sampled)
        self._x0.note_sample(len(members))
        return members

    def _draw(self, count: int, first_of_x0: int) -> Population:
        """Draw uniform vectors, and put x0[first_of_x0:] in place of the leading ones."""
        members = self.pool.allocate(count)
        variation.fill_uniform(self.pool.X, members.ids, self.box, self.n_var, self.random.state)
        starts = self._x0.X[first_of_x0 : first_of_x0 + len(members)]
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
            If `size` is not an integer above 0.
        """
        size = whole_number("The size of the initial population", size, 1)
        probes = self._probes
        self._probes = None
        n_probes = len(probes) if probes else 0
        n_starts = len(self._x0.X)
        members = self._draw(max(size, n_starts, n_probes) - n_probes, n_probes)
        self._x0.clear()
        population = probes + self.evaluate(members) if probes else self.evaluate(members)
        if n_starts:
            self._x0.evaluated = population[:n_starts]
        if len(population) > size:
            population = population[dominance.survivors(population.raw_F, size)[0]]
        while not len(population.without_failures()):
            if self._evaluations >= self.budget:
                raise Stopped("budget")
            population = self.evaluate(self.sample(size))
        return population

    def _probe(self) -> None:
        """Evaluate the initial population's first member, to learn how many values there are."""
        drawn: list[Population] = []
        found: list[Outputs] = []
        n_obj = self._source.functions.declared_n_obj
        # A single NaN tells nothing, unless only the number of constraints is wanted.
        while not found or not (found[-1].F.size or (n_obj and not found[-1].failed[0])):
            if len(drawn) == min(self.budget, MOST_PROBES):
                hint = "" if n_obj else " If a lone NaN marks a failure, give Problem its n_obj."
                raise InputError(f"{nothing_finite(len(drawn))}{hint}")
            drawn.append(self._draw(1, len(drawn)))
            self._filler.request(self.pool.X, drawn[-1].ids, lambda _, new: found.append(new))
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
            The vectors, which are clipped to the box. A NaN becomes the upper bound, as in MATLAB,
            and the first in a run gives a warning.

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
        if not self._has_seen_nan and vectors.size and math.isnan(vectors.min()):
            self._has_seen_nan = True
            warnings.warn(_NAN_VARIABLES, RuntimeWarning, skip_file_prefixes=(str(PACKAGE),))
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
        if self._known_values is not None:
            return self._evaluate_unless_known(members, self._known_values)
        if self._strict:
            self._stop_if_over_budget(members)
        if not self.deterministic:
            members.raw_F.fill(np.nan)
        if members.recipes and not _share_one_recipe(members):
            members.stored()
        try:
            self._filler.fill(members)
        except BaseException:
            self._charge(self._filler.finished(members))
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
        if self._strict:
            self._stop_if_over_budget(members)

        def charge(outputs: Outputs) -> None:
            self._evaluations += len(outputs.F)
            failed = int(outputs.failed.sum())
            self.failures += failed
            self.failed_jacobians += failed

        return self._filler.jacobians(members, charge)

    def _stop_if_over_budget(self, members: Population) -> None:
        """If the budget cannot pay for all members, evaluate the leading ones and end the run."""
        left = self.budget - self._evaluations
        if len(members) > left:
            self.evaluate(members[:left])
            raise Stopped("budget")

    def _evaluate_unless_known(self, members: Population, known: Outputs) -> Population:
        """Members that came in x0 with their values are neither evaluated nor charged."""
        # Adding 0 turns -0 into 0, so that equal vectors have equal bytes.
        row_in_x0 = {x.tobytes(): row for row, x in enumerate(self._x0.given.X + 0.0)}
        vectors = self._space.rounded(members.X) + 0.0
        rows = np.array([row_in_x0.get(x.tobytes(), -1) for x in vectors], dtype=np.int64)
        is_known = rows >= 0
        self._filler.store(members, is_known.nonzero()[0], known.rows(rows[is_known]))
        if self._source.on_evaluated:
            self._source.on_evaluated(members[is_known])
        self._known_values = None  # so that `evaluate` treats the others as usual
        values = members.values.copy()
        values[~is_known] = self.evaluate(members[~is_known]).values
        members.values = values
        if self._x0.n_left:
            self._known_values = known
        return members

    def _charge(self, members: Population) -> None:
        """Count the members' evaluations and failures, and report them to the source."""
        self._evaluations += len(members.ids)
        if self._filler.has_failures:
            self.failures += len(members) - len(members.without_failures())
        if self._source.on_evaluated:
            self._source.on_evaluated(members)
        if self._source.on_progress:
            self._filler.progress = self._evaluations
            self._source.on_progress(self._evaluations)


def _share_one_recipe(members: Population) -> bool:
    """Whether all members are deferred, with one recipe. They need not be stored in that case."""
    ids = members.ids  # `argmax` takes a quarter of the time of `max`.
    return len(members.recipes) == 1 and len(ids) > 0 and ids.item(ids.argmax()) < 0
