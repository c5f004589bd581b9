"""What a run has reached so far, and the `Result` that is made of it however the run ends."""

import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from lsmoea.api.result import Result, Snapshot
from lsmoea.api.warm_start import no_worse_than
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.errors import InputError, shown
from lsmoea.core.options import RunOptions
from lsmoea.core.population import Population, evaluated_F
from lsmoea.core.problem import Problem, parts_of
from lsmoea.core.run import Run, nothing_finite
from lsmoea.core.start_queue import StartQueue
from lsmoea.evaluation.best import BestSoFar
from lsmoea.evaluation.failures import summary
from lsmoea.evaluation.scheduler import Scheduler

SNAPSHOTS = 100


class Outcome:
    """The state of a run, which `Driver` fills in as the run goes."""

    run: Run | None = None
    x0: StartQueue | None = None
    last: Population | None = None  # set if the run ends at a checkpoint
    stopped_by: str | None = None
    scheduler: Scheduler | None = None
    was_chosen = False  # by "auto"

    def __init__(
        self, problem: Problem, algorithm: Algorithm, name: str, options: RunOptions
    ) -> None:
        self.algorithm = algorithm
        self.name = name
        self._problem_name = problem.name
        self._options = options
        parts = parts_of(problem)
        self._space = parts.space
        self._functions = parts.functions
        self.best = BestSoFar(algorithm.population_size, exact=options.strict_budget)
        self._history: list[Snapshot] = []
        self._snapshot_gap = -(-options.evaluations // SNAPSHOTS)  # in evaluations, rounded up

    def note(self, used: int, population: Population) -> None:
        """Take the population of a checkpoint, which must not change afterwards."""
        self.best.restart(population)
        if not self._history or used >= self._history[-1].evaluations + self._snapshot_gap:
            self._history.append(self._snapshot(used, population))

    def result(self) -> Result:
        """Return the result of a run that has ended without an exception."""
        run = self.run
        name = type(self.algorithm).__name__
        last = self.best.members() if self.last is None else self.last
        if run and last is not None and not len(last) and run.failures < run.evaluations:
            raise InputError(f"{name}.search ended on a population with no members.")
        if run is None or last is None or not len(last := last.without_failures()):
            raise nothing_finite(run.evaluations if run else 0)
        final = self.algorithm.finish(last.copy())
        final = checked_population(f"{name}.finish", "return", final, run).without_failures()
        if not len(final):
            raise InputError(f"{name}.finish returned no members.")
        return self._result_of(run, final, self.stopped_by)

    def best_so_far(self, stopped_by: str | None) -> Result | None:
        """Return the best solutions so far, or None if no evaluation has succeeded."""
        if self.run is None or (best := self.best.members()) is None:
            return None
        return self._result_of(self.run, best, stopped_by)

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
        for message in self._faults(result):
            warnings.warn(message, RuntimeWarning, stacklevel=stacklevel + 1)

    def _faults(self, result: Result) -> Iterator[str]:
        jacobians = self.run.failed_jacobians if self.run else 0
        failures = (result.failures or 0) - jacobians
        share = f"{failures} of {result.evaluations} evaluations"
        error = self.scheduler and self.scheduler.first_error
        if jacobians:
            cause = f"The first error was {summary(error)}" if error and not failures else ""
            yield (
                f"{jacobians} call(s) of jacobian failed or gave NaN or infinite derivatives, so "
                f"the search went without them there. {cause}"
            ).strip()
        if failures and error:
            yield (
                f"{share} failed, and were treated as worst. The first error was on the vector "
                f"{shown(vars(error)['vector'])}: {summary(error)}"
            )
        elif failures:
            what = "values" if result.G.size else "objectives"
            yield f"{share} gave NaN or infinite {what}; they were treated as worst."
        other = "" if self.was_chosen else ' the algorithm "auto",'
        if not result.feasible.any():
            yield (
                f"No feasible solution was found in {result.evaluations:,} evaluations; the result "
                f"holds those that violate the constraints least. Try{other} more evaluations, or "
                "a feasible design as x0, and check that the constraints can all be met."
            )
        elif result.stopped_by == "budget" and self._may_be_stuck(result):
            yield (
                "The front that was found is a single point. If the objectives do conflict, "
                f"try{other} more evaluations, or several unlike designs as x0."
            )

    def _may_be_stuck(self, result: Result) -> bool:
        """The paper's algorithms often end on one point of its benchmarks, which is no fault."""
        is_watched = self.was_chosen or result.G.size > 0
        return is_watched and not np.ptp(result.non_dominated()[1], axis=0).any()

    def _result_of(self, run: Run, population: Population, stopped_by: str | None) -> Result:
        assert self._options.seed is not None  # The driver draws one before it makes the run.
        used = run.evaluations
        if self.scheduler:
            used += min(self.scheduler.charged_checks, max(0, run.budget - used))
        space, functions = self._space, self._functions
        if self.x0 and self.x0.evaluated is not None:
            size = self.algorithm.population_size
            population = no_worse_than(self.x0.evaluated, population, size)
        history = [snapshot for snapshot in self._history if snapshot.evaluations < used]
        return Result(
            space.rounded(population.X),
            functions.minimized(population.objectives),
            used,
            [*history, self._snapshot(used, population)],
            self.name,
            self._problem_name,
            self._options.seed,
            population.G,
            np.broadcast_to(functions.maximize, run.n_obj),
            stopped_by,
            run.failures,
            population.H,
            space.names,
            functions.names,
            np.broadcast_to(False if space.integrality is None else space.integrality, run.n_var),
            dict(run.facts),
            functions.labels["function"].known[: run.n_obj],
        )

    def _snapshot(self, used: int, population: Population) -> Snapshot:
        if population.details is None:
            F = population.without_failures().raw_F
        else:
            F = population.objectives.compress(population.feasible, axis=0)
        return Snapshot(used, self._functions.minimized(F))


def checked_population(method: str, verb: str, population: Population, run: Run) -> Population:
    if not isinstance(population, Population):
        raise InputError(
            f"{method} must {verb} a Population, such as run.evaluate(X) or survive(...).members, "
            f"not {type(population).__name__}."
        )
    run.pool.require_own(method, population)
    evaluated_F(method, population)
    return population
