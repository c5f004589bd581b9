"""`minimize`: run an algorithm on a problem until the budget is spent."""

import functools
import operator
import secrets
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from lsmoea.algorithms import ALGORITHMS, get_algorithm
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.errors import InputError, require_memory, whole_number
from lsmoea.core.population import Population, evaluated_F
from lsmoea.core.run import BudgetExhausted, Run
from lsmoea.kernels.arrays import Floats
from lsmoea.operators.selection import non_dominated, survive
from lsmoea.problems.foreign import as_problem
from lsmoea.result import Result, Snapshot

SNAPSHOTS = 100
IDLE_CHECKPOINTS = 1000


@dataclass(frozen=True)
class Checkpoint:
    """What a callback sees. `X` and `F` are copies."""

    generation: int
    evaluations: int
    budget: int
    _population: Population

    @property
    def X(self) -> Floats:
        return self._population.without_failures().X

    @property
    def F(self) -> Floats:
        return self._population.without_failures().F.copy()


def minimize(
    problem: Any,
    algorithm: str | Algorithm = "LSMOEA-DVS",
    *,
    evaluations: int,
    seed: int | None = None,
    strict_budget: bool = False,
    callback: Callable[[Checkpoint], object] | None = None,
    progress: bool = False,
) -> Result:
    """Minimise all objectives of a problem.

    Args:
        problem: from `get_problem` or `Problem`, or a pymoo problem without constraints.
        algorithm: a name in any case, or an object such as `DVS(mu=20)`.
        evaluations: the budget. As in the paper, the last generation is finished.
        seed: the same seed gives the same bits on any CPU. If None, see `result.seed`.
        strict_budget: never exceed the budget. If it ends within a generation, the result is the
            non-dominated set of the population and that generation, cut to the population size.
        callback: gets a `Checkpoint` after each generation, and stops the run by returning True.
        progress: show a progress bar on standard error.
    """
    problem, chosen = as_problem(problem), _as_algorithm(algorithm)
    budget = whole_number("evaluations", evaluations, 1)
    seed = secrets.randbits(32) if seed is None else whole_number("seed", seed, 0)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be callable, not {callback!r}.")
    name = next((name for name, known in ALGORITHMS.items() if known == chosen), repr(chosen))
    size = 8 * (chosen.vectors_held() * (problem.n_var + 100) + 4 * chosen.population_size**2)
    require_memory(f"{name} with {problem.n_var:,} variables", size)

    run = Run(problem, budget, seed, strict_budget)
    history: list[Snapshot] = []
    with _progress_bar(name, budget, progress) as show:
        for generation, population in enumerate(_checkpoints(chosen, run)):
            show(run.evaluations)
            if not history or (run.evaluations - history[-1].evaluations) * SNAPSHOTS >= budget:
                history.append(Snapshot(run.evaluations, population.without_failures().F.copy()))
            if callback and callback(Checkpoint(generation, run.evaluations, budget, population)):
                break
    if history and not len(population) and run.failures < run.evaluations:
        raise InputError(f"{type(chosen).__name__}.search ended on a population with no members.")
    if not history or not len(population := population.without_failures()):
        raise InputError(f"No solution with finite objectives in {run.evaluations:,} evaluations.")
    if run.failures:
        message = f"{run.failures} of {run.evaluations} evaluations gave NaN or infinite objectives"
        warnings.warn(f"{message}; they were treated as worst.", RuntimeWarning, stacklevel=2)
    population = _checked(
        f"{type(chosen).__name__}.finish", "return", chosen.finish(population), run
    )
    if not len(population := population.without_failures()):
        raise InputError(f"{type(chosen).__name__}.finish returned no members.")
    history = [snapshot for snapshot in history if snapshot.evaluations < run.evaluations]
    history.append(Snapshot(run.evaluations, population.F.copy()))
    return Result(population.X, population.F, run.evaluations, history, name, problem.name, seed)


def _as_algorithm(algorithm: object) -> Algorithm:
    if isinstance(algorithm, str):
        return get_algorithm(algorithm)
    if not isinstance(algorithm, Algorithm):
        raise InputError(f"algorithm must be a name or an object such as DVS(), not {algorithm!r}.")
    return algorithm


def _checked(method: str, verb: str, population: Population, run: Run) -> Population:
    if not isinstance(population, Population):
        raise InputError(
            f"{method} must {verb} a Population, such as run.evaluate(X) or survive(...).members, "
            f"not {type(population).__name__}."
        )
    run.pool.require_own(method, population)
    evaluated_F(method, population)
    return population


def _checkpoints(algorithm: Algorithm, run: Run) -> Iterator[Population]:
    """The algorithm's populations, up to the first with no budget left."""
    name, last, idle, used = type(algorithm).__name__, [], 0, -1
    try:
        if not isinstance(search := algorithm.search(run), Iterator):
            raise InputError(f"{name}.search must yield its populations, not return them.")
        for yielded in search:
            population = _checked(f"{name}.search", "yield", yielded, run).copy()
            idle, used = (idle + 1 if run.evaluations == used else 0), run.evaluations
            if idle > IDLE_CHECKPOINTS:
                raise InputError(f"{name}.search keeps yielding without evaluating anything.")
            last, run.recent = [population], []
            yield population
            if run.evaluations >= run.budget:
                return
        if run.evaluations < run.budget or not last:
            raise InputError(
                f"{name}.search ended after {run.evaluations:,} of {run.budget:,} evaluations. "
                "Keep yielding, in `while True`; the run ends it once the budget is spent."
            )
    except BudgetExhausted:
        if seen := last + run.recent:
            best = non_dominated(functools.reduce(operator.add, seen))
            yield survive(best, algorithm.population_size).members


@contextmanager
def _progress_bar(name: str, budget: int, wanted: bool) -> Iterator[Callable[[int], None]]:
    if not wanted:
        yield lambda evaluations: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True)) as bar:
        task = bar.add_task(escape(name), total=budget)
        yield lambda evaluations: bar.update(task, completed=evaluations)
