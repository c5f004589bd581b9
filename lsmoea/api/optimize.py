"""`minimize`: run an algorithm on a problem until the budget or the time is spent."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numpy.typing import ArrayLike

from lsmoea.api.result import Result
from lsmoea.api.search import Checkpoint, Search
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.errors import InputError
from lsmoea.core.workers import caller_for
from lsmoea.problems.foreign import as_problem

__all__ = ["Checkpoint", "minimize"]


def minimize(
    problem: Any,
    algorithm: str | Algorithm = "LSMOEA-DVS",
    *,
    evaluations: int,
    seed: int | None = None,
    strict_budget: bool = False,
    callback: Callable[[Checkpoint], object] | None = None,
    progress: bool = False,
    x0: ArrayLike | None = None,
    seconds: float | None = None,
    workers: Any = 1,
    journal: str | os.PathLike[str] | None = None,
) -> Result:
    """Optimise all objectives of a problem.

    An exception or a Ctrl-C during the run reaches the caller with the attribute `partial_result`:
    the best solutions so far as a `Result`, or None if there are none yet.

    Args:
        problem: from `get_problem` or `Problem`, or a pymoo problem.
        algorithm: a name in any case, or an object such as `DVS(mu=20)`.
        evaluations: the budget. As in the paper, the last generation is finished.
        seed: the same seed gives the same bits on any CPU. If None, see `result.seed`.
        strict_budget: never exceed the budget. If it ends within a generation, the result is the
            non-dominated set of the population and that generation, cut to the population size.
        callback: gets a `Checkpoint` after each generation, and stops the run by returning True.
        progress: show a progress bar on standard error.
        x0: one vector or several, which join the first population.
        seconds: stop after this much wall time, within a generation if need be.
        workers: the number of processes that evaluate, -1 for one a core, or an object with a
            `map` method, such as a pool or a Dask or MPI executor.
        journal: a file that records each evaluation. The same call resumes from it.

    >>> import lsmoea
    >>> problem = lsmoea.Problem(lambda X: (X[:, :1] - [0, 1]) ** 2, lower=[-5], upper=[5])
    >>> result = lsmoea.minimize(problem, "NSGA-II", evaluations=2000, seed=1, x0=[0.5])
    >>> X, F = result.non_dominated()
    >>> bool(-0.01 < X.min() and X.max() < 1.01)
    True
    """
    problem = as_problem(problem)
    search = Search(
        problem,
        algorithm,
        evaluations=evaluations,
        seed=seed,
        strict_budget=strict_budget,
        x0=x0,
        seconds=seconds,
        journal=journal,
    )
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be callable, not {callback!r}.")
    try:
        with _progress_bar(search.name, search.budget, progress) as show:
            search.proceed(caller_for(problem, workers), callback, show)
        result = search.result()
    except BaseException as error:
        if (original := search.explain(error)) is error:
            raise
        raise original from None
    search.warn_of_faults(result, stacklevel=2)
    return result


@contextmanager
def _progress_bar(name: str, budget: int, wanted: bool) -> Iterator[Callable[[int], None] | None]:
    if not wanted:
        yield None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True)) as bar:
        task = bar.add_task(escape(name), total=budget)
        yield lambda evaluations: bar.update(task, completed=evaluations)
