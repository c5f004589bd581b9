"""`Optimizer`: a run whose vectors are evaluated by its caller.

An algorithm asks for values from deep inside its loops, so it runs in a thread of its own. That
thread and the caller take turns, and never work at the same time.
"""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

import threading
import weakref
from collections.abc import Sequence
from queue import SimpleQueue
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.api.driver import Driver
from lsmoea.api.result import Result
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.options import checked_options, takes_options
from lsmoea.core.outputs import Outputs
from lsmoea.core.problem import Problem, parts_of
from lsmoea.core.source import Stopped
from lsmoea.evaluation.calls import Caller, Job, Reply
from lsmoea.kernels.arrays import Floats

_ROLES = {"F": "function", "G": "constraints", "H": "equalities"}


class _Turns(Caller):
    """The search's thread, and what passes between it and the optimizer, which it never holds."""

    knows_function = False

    def __init__(self, problem: Problem, driver: Driver) -> None:
        super().__init__(parts_of(problem).functions)
        self.asked: Floats | None = None  # None once the search has ended
        self.error: BaseException | None = None
        self.is_waiting = threading.Event()
        self.answers: SimpleQueue[Outputs | None] = SimpleQueue()
        self.thread = threading.Thread(
            target=self._proceed, args=[driver], name="lsmoea.Optimizer", daemon=True
        )

    def _proceed(self, driver: Driver) -> None:
        try:
            driver.proceed(self)
        except BaseException as error:
            self.error = error
        self.asked = None
        self.is_waiting.set()

    def submit(self, job: Job) -> None:
        self._job = job

    def collect(self) -> list[Reply]:
        self.asked = self._job.vectors
        self.is_waiting.set()
        if (outputs := self.answers.get()) is None:
            raise Stopped("interrupt")
        return [Reply(self._job, outputs)]

    def end(self) -> None:
        self.answers.put(None)
        if threading.current_thread() is not self.thread:
            self.thread.join()


def _never_called(X: Floats) -> NoReturn:
    raise InputError("An Optimizer has no function; give it values through tell.")


@takes_options(ask_tell=True)
class Optimizer:
    """Asks for vectors to be evaluated, and is told their values.

    It gives the bits of `minimize`. With a `journal`, an optimizer made later with the same
    arguments carries on from the last `tell`.

    Parameters
    ----------
    lower, upper : float or (n_var,) array_like
        The bounds. A number serves all variables.
    n_obj : int
        The number of objectives.
    algorithm : str or Algorithm, default "LSMOEA-DVS"
        A name in any case, or an object such as ``DVS(mu=20)``.
    n_var : int, optional
        The number of variables, which is needed only if both bounds are numbers.
    constraints, equalities : int, default 0
        The number of such values that each vector has.
    equality_tolerance, integrality, maximize, deterministic, name, variables, objectives : optional
        As for `Problem`.
    **options

    Raises
    ------
    InputError
        If an argument is wrong, or the journal is of another run.

    Examples
    --------
    >>> from lsmoea import Optimizer
    >>> with Optimizer([-5], [5], n_obj=2, algorithm="FDV", evaluations=500, seed=1) as optimizer:
    ...     while not optimizer.done:
    ...         X = optimizer.ask()
    ...         optimizer.tell((X - [0, 1]) ** 2)
    >>> optimizer.result.evaluations
    500
    """

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        n_obj: int,
        algorithm: str | Algorithm = "LSMOEA-DVS",
        n_var: int | None = None,
        constraints: int = 0,
        equalities: int = 0,
        equality_tolerance: float = 1e-4,
        integrality: ArrayLike | None = None,
        maximize: ArrayLike = False,
        deterministic: bool = False,
        name: str | None = None,
        variables: Sequence[str] | None = None,
        objectives: Sequence[str] | None = None,
        **options: Any,
    ) -> None:
        self._widths = {
            "F": whole_number("n_obj", n_obj, 2),
            "G": whole_number("constraints", constraints, 0),
            "H": whole_number("equalities", equalities, 0),
        }
        problem = Problem(
            _never_called,
            lower,
            upper,
            n_var=n_var,
            n_obj=n_obj,
            constraints=constraints,
            equalities=equalities,
            equality_tolerance=equality_tolerance,
            integrality=integrality,
            maximize=maximize,
            deterministic=deterministic,
            name=name,
            variables=variables,
            objectives=objectives,
        )
        problem.name = name or "problem"
        driver = Driver(problem, algorithm, checked_options(options, ask_tell=True))
        self._outcome = driver.outcome
        self._turns = _Turns(problem, driver)
        self._result: Result | None = None
        self._was_asked = False
        self._has_ended = False
        self._turns.thread.start()
        self._end = weakref.finalize(self, self._turns.end)
        self._wait()

    @property
    def done(self) -> bool:
        """Whether the run has ended."""
        return self._wait() is None

    @property
    def result(self) -> Result | None:
        """The result; until the run has ended, the best so far, or None if there is none yet."""
        return self._result if self.done else self._outcome.best_so_far(None)

    def ask(self) -> Floats:
        """Return the vectors to evaluate next. They stay the same until `tell`.

        Returns
        -------
        (n, n_var) ndarray
            One vector a row. Their number varies from call to call.

        Raises
        ------
        InputError
            If the run has ended.
        """
        vectors = self._pending()
        self._was_asked = True
        return vectors.copy()

    def tell(self, F: ArrayLike, G: ArrayLike | None = None, H: ArrayLike | None = None) -> None:
        """Take the values of the vectors from `ask`, in their order.

        A DataFrame or Series whose index numbers the vectors from 0 may be in any order. Labelled
        columns are matched to the names in `objectives`.

        Parameters
        ----------
        F : (n, n_obj) array_like
            The objectives. A NaN marks a vector that failed.
        G : (n, constraints) array_like, optional
            The constraint values, if there are any.
        H : (n, equalities) array_like, optional
            The equalities' values, if there are any.

        Raises
        ------
        InputError
            If a shape is wrong, or an index is neither in order nor such a numbering. Correct the
            values, and tell them again.
        """
        count = len(self._pending())
        widths = self._widths
        if not self._was_asked:
            raise InputError("tell needs the values of vectors from ask; call ask first.")
        given = {
            name: table for name, table in {"F": F, "G": G, "H": H}.items() if table is not None
        }
        if list(given) != (wanted := [name for name in widths if widths[name]]):
            raise InputError(
                f"This optimizer was made with constraints={widths['G']} and equalities="
                f"{widths['H']}, so call tell({', '.join(wanted).replace('H', 'H=H')})."
            )
        functions = self._turns.functions
        tables = {
            name: functions.as_table(_ROLES[name], name, table, count, widths[name])
            for name, table in given.items()
        }
        outputs = functions.joined(*(tables.get(name, np.empty((count, 0))) for name in widths))
        self._was_asked = False
        self._turns.is_waiting.clear()
        self._turns.answers.put(outputs)
        self._wait()

    def close(self) -> None:
        """End the run, if it is still going. `result` is then the best so far.

        Raises
        ------
        Exception
            Whatever has ended the run, if that was not raised before.
        """
        self._end()
        self._wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _pending(self) -> Floats:
        if (vectors := self._wait()) is None:
            raise InputError("The run has ended; see optimizer.result.")
        return vectors

    def _wait(self) -> Floats | None:
        """Wait for the search, and return the vectors that it asks for, or None if it has ended."""
        while not self._turns.is_waiting.wait(1.0):  # On Windows an endless wait is deaf to Ctrl-C.
            pass
        if self._turns.asked is None and not self._has_ended:
            self._has_ended = True
            self._end()
            self._conclude()
        return self._turns.asked

    def _conclude(self) -> None:
        outcome = self._outcome
        if self._turns.error:
            error = outcome.explain(self._turns.error)
            self._result = vars(error)["partial_result"]
            raise error
        if outcome.stopped_by == "interrupt":
            self._result = outcome.best_so_far("interrupt")
        else:
            self._result = outcome.result()
            outcome.warn_of_faults(self._result, stacklevel=4)
