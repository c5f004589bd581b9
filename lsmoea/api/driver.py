"""Driving one run from its start to its end: what `minimize` and `Optimizer` share."""

import dataclasses
import itertools
import math
import secrets
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing

from lsmoea.algorithms import ALGORITHMS, get_algorithm
from lsmoea.api.checkpoint import Checkpoint
from lsmoea.api.memory import Sizes, memory_need
from lsmoea.api.outcome import Outcome, checked_population
from lsmoea.core.algorithm import Algorithm, Declarations
from lsmoea.core.errors import BadJacobian, InputError, require_memory
from lsmoea.core.options import RunOptions
from lsmoea.core.population import Population
from lsmoea.core.problem import Problem, parts_of
from lsmoea.core.run import Run
from lsmoea.core.source import Stopped
from lsmoea.core.start_queue import StartQueue
from lsmoea.core.starts import Starts, starts_of
from lsmoea.evaluation import identity
from lsmoea.evaluation.batches import BatchEvaluator
from lsmoea.evaluation.calls import Caller
from lsmoea.evaluation.fingerprints import BYTECODE, code_of
from lsmoea.evaluation.journal import Journal
from lsmoea.evaluation.stored_values import StartCheck, check_stored_values

IDLE_CHECKPOINTS = 1000
_STALE_STARTS = (
    "The problem seems to have changed since the result in x0 was made: a sample of its designs "
    "does not confirm their stored values. All of them are evaluated again, and charged."
)
_FROM_THE_JOURNAL = (
    "These derivatives may have come from the journal, which has now dropped them. If jacobian "
    "is corrected already, the same call goes on."
)


class Driver:
    """Drives one run. It checks its arguments when it is made; `proceed` then fills `outcome`."""

    def __init__(self, problem: Problem, algorithm: str | Algorithm, options: RunOptions) -> None:
        self._deadline = time.perf_counter() + (options.seconds or math.inf)
        self._problem = problem
        self._options = options
        self._starts = starts_of(problem, options)
        self._asked_for = _as_algorithm(algorithm)
        chosen = choice(self._asked_for, problem, options.evaluations)
        self.outcome = Outcome(problem, chosen, name_of(chosen), options)
        self.outcome.was_chosen = chosen is not self._asked_for
        self._sizes = Sizes.of(problem, options)
        size, self._rows = memory_need(chosen, self._sizes)
        require_memory(f"{self.outcome.name} with {problem.n_var:,} variables", size)
        self._generations = itertools.count()

    def proceed(self, caller: Caller, on_progress: Callable[[int], None] | None = None) -> None:
        """Run until something stops it, and release the caller and the journal."""
        problem = self._problem
        options = self._options
        outcome = self.outcome
        journal = None
        with ExitStack() as held:
            held.callback(caller.close)
            if options.journal is not None:
                journal = held.enter_context(closing(Journal(options.journal)))
            if options.seed is None:
                options.seed = int(
                    (journal.run if journal else {}).get("seed", secrets.randbits(32))
                )
            check = self._claim(journal, caller) if journal else self._check_starts(caller)
            starts = self._usable_starts(check)
            source = BatchEvaluator(
                problem, options, caller, journal, self._deadline, on_progress, check.calls
            )
            source.remember(starts)
            outcome.scheduler = source.scheduler
            outcome.x0 = x0 = StartQueue(starts) if starts else None
            if self._sizes.is_watched:
                source.on_evaluated = outcome.best.add
            try:
                outcome.run = run = Run(
                    problem,
                    options.evaluations,
                    options.seed,
                    options.strict_budget,
                    x0=x0,
                    source=source,
                )
                run.pool.reserve(self._rows)
                outcome.last, outcome.stopped_by = self._follow(run, source)
            except Stopped as stop:
                outcome.stopped_by = stop.reason
                if outcome.run and options.callback and (best := outcome.best.members()):
                    options.callback(self._checkpoint(outcome.run, best))
            except BadJacobian as error:
                if journal and journal.is_resumed:
                    error.args = (f"{error} {_FROM_THE_JOURNAL}",)
                if journal:
                    journal.drop_from(source.last_jacobian)
                raise

    def _check_starts(self, caller: Caller) -> StartCheck:
        starts = self._starts
        if starts and starts.is_result and starts.values and caller.knows_function:
            return check_stored_values(starts.X, starts.values, caller, self._options)
        return StartCheck()

    def _usable_starts(self, check: StartCheck) -> Starts | None:
        if not (self._starts and check.is_stale):
            return self._starts
        warnings.warn(_STALE_STARTS, RuntimeWarning, stacklevel=4)
        return Starts(self._starts.X)

    def _claim(self, journal: Journal, caller: Caller) -> StartCheck:
        """Begin a new journal, or make sure that this one is of the same run.

        A resumed run keeps the recorded check of x0, since its vectors follow from that.
        """
        chooser = type(self._asked_for).__name__
        outcome = self.outcome
        if outcome.was_chosen and journal.header.get("asked_for") == chooser:
            # A later release might choose otherwise, so the recorded choice stands.
            size = outcome.algorithm.population_size
            known = [dataclasses.replace(a, population_size=size) for a in ALGORITHMS.values()]
            recorded = (a for a in [outcome.algorithm, *known] if identity.is_recorded(journal, a))
            outcome.algorithm = next(recorded, outcome.algorithm)
        if journal.is_resumed:
            outcome.algorithm = identity.with_recorded_defaults(journal, outcome.algorithm)
            outcome.name = name_of(outcome.algorithm)
        run = identity.description(self._problem, outcome.algorithm, self._options, self._starts)
        if journal.is_resumed:
            identity.require_same_run(journal, run)
            outcome.algorithm = identity.as_recorded(journal, outcome.algorithm)
            check = StartCheck(*journal.header.get("x0_check", ()))
            # Without records, the journal's own sample cannot notice a change.
            is_unchecked = not (journal.records or check.is_stale or self._options.trust_journal)
            if is_unchecked and self._check_starts(caller).is_stale:
                raise journal.refusal("is of another problem: x0 now gives other values")
            return check
        check = self._check_starts(caller)
        code = [code_of(caller.functions.callables)] if caller.knows_function else None
        about = {"run": run, "function": code, "asked_for": chooser, "x0_check": check}
        defaults = identity.changed_defaults(outcome.algorithm)
        journal.begin(about | {"bytecode": BYTECODE, "defaults": defaults})
        return check

    def _follow(self, run: Run, source: BatchEvaluator) -> tuple[Population, str]:
        """Take the algorithm's populations; return the last, and the reason to stop."""
        algorithm = self.outcome.algorithm
        method = f"{type(algorithm).__name__}.search"
        if not isinstance(search := algorithm.search(run), Iterator):
            raise InputError(f"{method} must yield its populations, not return them.")
        callback = self._options.callback
        budget = run.budget
        population = None
        used = -1  # the evaluations at the last checkpoint
        idle = 0  # the checkpoints since the last evaluation
        for yielded in search:
            population = checked_population(method, "yield", yielded, run).copy()
            if used < 0 and self.outcome.x0:
                self.outcome.x0.close(method, population)
            previous, used = used, run.evaluations
            idle = idle + 1 if used == previous else 0
            if idle > IDLE_CHECKPOINTS:
                raise InputError(f"{method} keeps yielding without evaluating anything.")
            self.outcome.note(used, population)
            if callback and callback(self._checkpoint(run, population)):
                return population, "callback"
            if used >= budget or (source.has_deadline and source.scheduler.is_late):
                return population, "budget" if used >= budget else "time"
        if run.evaluations < budget or population is None:
            raise InputError(
                f"{method} ended after {run.evaluations:,} of {budget:,} evaluations. "
                "Keep yielding, in `while True`; the run ends it once the budget is spent."
            )
        return population, "budget"

    def _checkpoint(self, run: Run, population: Population) -> Checkpoint:
        generation = next(self._generations)
        members = population.without_failures()
        return Checkpoint(generation, run.evaluations, run.budget, members, self._problem)


def choice(algorithm: Algorithm, problem: Problem, budget: int) -> Algorithm:
    """The algorithm that runs when this one is asked for."""
    integers = 0 if problem.integrality is None else int(problem.integrality.sum())
    functions = parts_of(problem).functions
    declarations = Declarations(
        n_var=problem.n_var,
        n_obj=functions.declared_n_obj,
        n_integers=integers,
        is_constrained=functions.is_constrained,
        has_jacobian=problem.jacobian is not None,
        budget=budget,
    )
    return algorithm.choose(declarations)


def name_of(algorithm: Algorithm) -> str:
    """Return a built-in algorithm's name, or another's class and parameters."""
    return next((name for name, known in ALGORITHMS.items() if known == algorithm), repr(algorithm))


def _as_algorithm(algorithm: object) -> Algorithm:
    if isinstance(algorithm, str):
        return get_algorithm(algorithm)
    if not isinstance(algorithm, Algorithm):
        raise InputError(f"algorithm must be a name or an object such as DVS(), not {algorithm!r}.")
    return algorithm
