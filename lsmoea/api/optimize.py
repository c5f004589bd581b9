"""`minimize`: run an algorithm on a problem until the budget or the time is spent."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from lsmoea.api.driver import Driver
from lsmoea.api.result import Result
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.exits import exit_cause
from lsmoea.core.options import checked_options, takes_options
from lsmoea.core.problem import parts_of
from lsmoea.evaluation.workers import caller_for
from lsmoea.problems.foreign import as_problem


@takes_options()
def minimize(problem: Any, algorithm: str | Algorithm = "LSMOEA-DVS", **options: Any) -> Result:
    """Optimise all objectives of a problem.

    An exception or a Ctrl-C during the run reaches the caller with the attribute `partial_result`:
    the best solutions so far as a `Result`, or None if there are none yet. One from the
    function also has `vectors`, those of the call that failed, and `vector` if that was only one.

    Parameters
    ----------
    problem : Problem
        From `get_problem` or `Problem`, or a pymoo problem.
    algorithm : str or Algorithm, default "LSMOEA-DVS"
        A name in any case, or an object such as ``DVS(mu=20)``.
    **options

    Returns
    -------
    Result
        The final population. If the run ends within a generation, it is the non-dominated set of
        the population and that generation, cut to the population size.

    Raises
    ------
    InputError
        If an argument or a function's output is wrong, the journal is of another run, or no
        vector could be evaluated.
    ChildProcessError, TimeoutError
        If a worker process dies or overruns `timeout`, unless `on_error` is "skip".
    RuntimeError
        If `on_error` is "skip", and the function has begun to fail on every vector.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.Problem(lambda X: (X[:, :1] - [0, 1]) ** 2, lower=[-5], upper=[5])
    >>> result = lsmoea.minimize(problem, "NSGA-II", evaluations=2000, seed=1, x0=[0.5])
    >>> X, F = result.non_dominated()
    >>> bool(-0.01 < X.min() and X.max() < 1.01)
    True
    """
    problem = as_problem(problem)
    checked = checked_options(options)
    driver = Driver(problem, algorithm, checked)
    try:
        with _progress_bar(driver.outcome.name, checked.evaluations, checked.progress) as show:
            caller = caller_for(parts_of(problem).functions, checked.workers, checked.timeout)
            driver.proceed(caller, show)
        result = driver.outcome.result()
    except BaseException as error:
        if isinstance(error, SystemExit) and (cause := exit_cause(error)):
            warnings.warn(f"The run was cut short: {cause}", RuntimeWarning, stacklevel=2)
        if (original := driver.outcome.explain(error)) is error:
            raise
        raise original from None
    driver.outcome.warn_of_faults(result, stacklevel=2)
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
