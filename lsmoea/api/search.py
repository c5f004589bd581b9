"""One run from its start to its result: what `minimize` and `Optimizer` share."""

import dataclasses
import itertools
import math
import numbers
import os
import secrets
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.algorithms import ALGORITHMS, get_algorithm
from lsmoea.api.result import Result, Snapshot
from lsmoea.core import fingerprints
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.best import BestSoFar
from lsmoea.core.calls import Caller, Stopped, Supply
from lsmoea.core.errors import InputError, require_memory, whole_number
from lsmoea.core.journal import Fingerprint, Journal
from lsmoea.core.population import Population, evaluated_F
from lsmoea.core.problem import Problem
from lsmoea.core.run import Run, nothing_finite
from lsmoea.kernels.arrays import Flags, Floats

SNAPSHOTS = 100
IDLE_CHECKPOINTS = 1000


@dataclass(frozen=True)
class Checkpoint:
    """What a callback sees. The arrays are copies, and hold what those of a `Result` do.

    >>> import lsmoea
    >>> def good_enough(at):
    ...     return at.F.sum(axis=1).min() < 1.1
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=10)
    >>> lsmoea.minimize(problem, evaluations=10**6, seed=1, callback=good_enough).stopped_by
    'callback'
    """

    generation: int
    evaluations: int
    budget: int
    _population: Population
    _problem: Problem = dataclasses.field(repr=False)

    @property
    def X(self) -> Floats:
        return self._problem.rounded(self._population.without_failures().X)

    @property
    def F(self) -> Floats:
        return self._problem.minimized(self._population.without_failures().objectives)

    @property
    def G(self) -> Floats:
        return self._population.without_failures().G

    @property
    def feasible(self) -> Flags:
        return self._population.without_failures().feasible


class Search:
    """Checks the options of `minimize` when it is made. `proceed` then runs it to its end."""

    def __init__(
        self,
        problem: Problem,
        algorithm: str | Algorithm,
        *,
        evaluations: int,
        seed: int | None,
        strict_budget: bool,
        x0: ArrayLike | None,
        seconds: float | None,
        journal: str | os.PathLike[str] | None,
    ) -> None:
        self._deadline = time.perf_counter() + _checked_seconds(seconds)
        self._problem, self._algorithm = problem, (chosen := _as_algorithm(algorithm))
        self.budget = whole_number("evaluations", evaluations, 1)
        self._seed = None if seed is None else whole_number("seed", seed, 0)
        self._x0 = None if x0 is None else problem.as_starts(x0)
        self._strict, self._journal = bool(strict_budget), journal
        self.name = name_of(chosen)
        size = 8 * (chosen.vectors_held() * (problem.n_var + 100) + 4 * chosen.population_size**2)
        require_memory(f"{self.name} with {problem.n_var:,} variables", size)
        self._best = BestSoFar(chosen.population_size, exact=self._strict)
        self._history: list[Snapshot] = []
        self._generations = itertools.count()
        self._run: Run | None = None
        self._last: Population | None = None  # set if the run ends at a checkpoint
        self.stopped_by: str | None = None

    def proceed(
        self,
        caller: Caller,
        callback: Callable[[Checkpoint], object] | None = None,
        show: Callable[[int], None] | None = None,
    ) -> None:
        """Run until something stops it, and release the caller and the journal."""
        with ExitStack() as held:
            held.callback(caller.close)
            supply = Supply(caller, self._open_journal(held, caller), self._deadline)
            if self._seed is None:
                self._seed = secrets.randbits(32)
            # A built-in problem's generation is over in a moment, so a Ctrl-C loses nothing.
            is_brief = not (self._problem.can_fail or self._strict or supply.has_deadline)
            try:
                self._run = Run(
                    self._problem,
                    self.budget,
                    self._seed,
                    self._strict,
                    x0=self._x0,
                    supply=supply,
                    best=None if is_brief else self._best,
                    show=show,
                )
                self._run.pool.reserve(self._algorithm.vectors_held())
                self.stopped_by = self._follow(self._run, supply, callback)
            except Stopped as stop:
                self.stopped_by = stop.reason
                if callback and self._run and (best := self._best.members()):
                    callback(self._checkpoint(self._run, best))

    def _follow(
        self, run: Run, supply: Supply, callback: Callable[[Checkpoint], object] | None
    ) -> str:
        """Take the algorithm's populations until there is a reason to stop, and return that."""
        method, idle, used = f"{type(self._algorithm).__name__}.search", 0, -1
        if not isinstance(search := self._algorithm.search(run), Iterator):
            raise InputError(f"{method} must yield its populations, not return them.")
        history, budget, population = self._history, self.budget, None
        next_snapshot, gap = 0, -(-budget // SNAPSHOTS)
        for yielded in search:
            population = _checked(method, "yield", yielded, run).copy()
            self._best.restart(population)
            idle, used = (idle + 1, used) if (now := run.evaluations) == used else (0, now)
            if idle > IDLE_CHECKPOINTS:
                raise InputError(f"{method} keeps yielding without evaluating anything.")
            if not history and run.x0_left:
                raise InputError(
                    f"{method} left {run.x0_left} vector(s) of x0 unused. They come in through "
                    "run.initial_population or run.sample, before the first yield."
                )
            if used >= next_snapshot:
                history.append(self._snapshot(used, population))
                next_snapshot = used + gap
            at_will = callback and callback(self._checkpoint(run, population))
            if at_will or used >= budget or (supply.has_deadline and supply.is_late):
                self._last = population
                return "callback" if at_will else "budget" if used >= budget else "time"
        if run.evaluations < budget or population is None:
            raise InputError(
                f"{method} ended after {run.evaluations:,} of {budget:,} evaluations. "
                "Keep yielding, in `while True`; the run ends it once the budget is spent."
            )
        self._last = population
        return "budget"

    def _checkpoint(self, run: Run, population: Population) -> Checkpoint:
        generation = next(self._generations)
        return Checkpoint(generation, run.evaluations, self.budget, population, self._problem)

    def result(self) -> Result:
        """Of a run that has ended without an exception."""
        run, name = self._run, type(self._algorithm).__name__
        last = self._best.members() if self._last is None else self._last
        if run and last is not None and not len(last) and run.failures < run.evaluations:
            raise InputError(f"{name}.search ended on a population with no members.")
        if run is None or last is None or not len(last := last.without_failures()):
            raise nothing_finite(run.evaluations if run else 0)
        final = _checked(f"{name}.finish", "return", self._algorithm.finish(last.copy()), run)
        if not len(final := final.without_failures()):
            raise InputError(f"{name}.finish returned no members.")
        return self._result_of(run, final, self.stopped_by)

    def best_so_far(self, stopped_by: str | None) -> Result | None:
        """None if no vector has been evaluated with success."""
        if self._run is None or (best := self._best.members()) is None:
            return None
        return self._result_of(self._run, best, stopped_by)

    def explain(self, error: BaseException) -> BaseException:
        """The exception as it was first raised, with `partial_result` added."""
        # Python wraps a StopIteration that leaves a generator, and Numba a Ctrl-C within a kernel.
        cause: BaseException | None = error
        while type(cause) is SystemError:
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            error = cause
        elif error.__cause__ and error.args == ("generator raised StopIteration",):
            error = error.__cause__
        partial = None
        with suppress(Exception):  # A second fault must not hide the first.
            is_interrupt = isinstance(error, KeyboardInterrupt)
            partial = self.best_so_far("interrupt" if is_interrupt else "error")
        vars(error)["partial_result"] = partial
        return error

    def warn_of_faults(self, result: Result, stacklevel: int) -> None:
        if self._run and self._run.failures:
            warnings.warn(
                f"{self._run.failures} of {result.evaluations} evaluations gave NaN or infinite "
                f"{'values' if result.G.size else 'objectives'}; they were treated as worst.",
                RuntimeWarning,
                stacklevel=stacklevel + 1,
            )
        if not result.feasible.any():
            warnings.warn(
                f"No feasible solution was found in {result.evaluations:,} evaluations; the result "
                "holds those that violate the constraints least.",
                RuntimeWarning,
                stacklevel=stacklevel + 1,
            )

    def _result_of(self, run: Run, population: Population, stopped_by: str | None) -> Result:
        problem, used = self._problem, run.evaluations
        history = [snapshot for snapshot in self._history if snapshot.evaluations < used]
        assert self._seed is not None
        return Result(
            problem.rounded(population.X),
            problem.minimized(population.objectives),
            used,
            [*history, self._snapshot(used, population)],
            self.name,
            problem.name,
            self._seed,
            population.G,
            np.broadcast_to(problem.maximize, run.n_obj),
            stopped_by,
        )

    def _snapshot(self, used: int, population: Population) -> Snapshot:
        F = population.objectives.compress(population.feasible, axis=0)
        return Snapshot(used, self._problem.minimized(F))

    def _open_journal(self, held: ExitStack, caller: Caller) -> Journal | None:
        if self._journal is None:
            return None
        journal, problem, algorithm = Journal(self._journal), self._problem, self._algorithm
        held.callback(journal.close)
        if self._seed is None:
            self._seed = secrets.randbits(32) if journal.seed is None else journal.seed
        digest = fingerprints.digest_of
        parameters = (
            f"{name}={value!r}"
            for name, value in vars(algorithm).items()
            if isinstance(value, numbers.Number | str | None)
        )
        run: dict[str, Any] = {  # A key that ends in # holds a digest.
            "problem's name": problem.given_name,
            "number of variables": problem.n_var,
            "bounds#": digest(problem.lower, problem.upper),
            "integrality#": digest(problem.integrality),
            "constraints": "some" if problem.declared_n_constraints != 0 else "none",
            "maximize": np.asarray(problem.maximize).tolist(),
            "deterministic": bool(problem.deterministic),
            "algorithm": f"{type(algorithm).__name__}({', '.join(parameters)})",
            "seed": self._seed,
            "evaluations": self.budget,
            "strict_budget": self._strict,
            "x0#": digest(self._x0),
            "algorithm's code#": fingerprints.code_of(type(algorithm)),
            "version of lsmoea's code#": fingerprints.library_code(),
        }
        function = Fingerprint(
            fingerprints.code_of(problem.functions),
            fingerprints.code_and_data_of(problem.functions),
        )
        journal.claim(run, function if caller.knows_function else None)
        return journal


def name_of(algorithm: Algorithm) -> str:
    """Its name if it is built in, and otherwise its class and parameters."""
    return next((name for name, known in ALGORITHMS.items() if known == algorithm), repr(algorithm))


def _as_algorithm(algorithm: object) -> Algorithm:
    if isinstance(algorithm, str):
        return get_algorithm(algorithm)
    if not isinstance(algorithm, Algorithm):
        raise InputError(f"algorithm must be a name or an object such as DVS(), not {algorithm!r}.")
    return algorithm


def _checked_seconds(seconds: Any) -> float:
    if seconds is None:
        return math.inf
    if not isinstance(seconds, numbers.Real) or isinstance(seconds, bool) or not float(seconds) > 0:
        raise InputError(f"seconds must be a number above 0, not {seconds!r}.")
    return float(seconds)


def _checked(method: str, verb: str, population: Population, run: Run) -> Population:
    if not isinstance(population, Population):
        raise InputError(
            f"{method} must {verb} a Population, such as run.evaluate(X) or survive(...).members, "
            f"not {type(population).__name__}."
        )
    run.pool.require_own(method, population)
    evaluated_F(method, population)
    return population
