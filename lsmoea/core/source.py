"""Where a run gets its values. `lsmoea.evaluation` adds workers, a journal and a clock to this."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from lsmoea.core.outputs import Outputs
from lsmoea.core.population import Population
from lsmoea.core.problem import Problem, evaluator_of, parts_of
from lsmoea.core.random import evaluation_seeds
from lsmoea.kernels.arrays import Floats, Ints

Deliver = Callable[[Ints, Outputs], None]
"""deliver(indices, outputs) receives the outputs of the vectors at these indices of a batch."""


class Route(Enum):
    """How all the vectors of a run reach the problem."""

    COMPILED = auto()  # A built-in problem's kernel evaluates them in place.
    DIRECT = auto()  # A vectorized function is called at once, and returns the objectives.
    GENERAL = auto()  # They go through `ValueSource.evaluate`, which serves every option.


def choose_route(problem: Problem, *, is_local: bool = True, is_monitored: bool = False) -> Route:
    """Return the fastest route that serves a run.

    `is_local` says that this thread may compute every value, unrecorded. `is_monitored` says that
    the run has a time limit, a progress bar, errors to skip or repeated vectors to look up.
    """
    if not is_local:
        return Route.GENERAL
    if evaluator_of(problem):
        return Route.COMPILED
    functions = parts_of(problem).functions
    has_options = functions.is_constrained or functions.seeded or functions.maximize.any()
    if functions.vectorized and not has_options and not is_monitored:
        return Route.DIRECT
    return Route.GENERAL


class Batch(NamedTuple):
    """Vectors whose values are wanted together."""

    first: int  # the number of its first vector among all of the run's, which count from 0
    size: int
    vectors: Callable[[Ints], Floats]  # returns a new array of the vectors at some indices
    roles: tuple[str, ...]  # the functions to call
    seeds: Ints | None


class Stopped(BaseException):
    """Ends a run in the middle of a generation. `except Exception` in a search lets it pass."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


class ValueSource:
    """The source of a `Run` that is made without `minimize`. It calls the functions itself."""

    has_deadline = False
    min_batch_size = 1  # the fewest vectors that keep all workers busy
    on_evaluated: Callable[[Population], None] | None = None  # receives all evaluated members
    on_progress: Callable[[int], None] | None = None  # receives the number of evaluations

    def __init__(self, problem: Problem, seed: int, route: Route) -> None:
        self.functions = parts_of(problem).functions
        self.route = route
        self._seed = seed
        self._n_requested = 0

    def check_clock(self) -> None:
        """Raise `Stopped` if the time is up. The compiled route asks before it evaluates."""

    def evaluate(
        self, size: int, vectors: Callable[[Ints], Floats], deliver: Deliver, jacobian: bool = False
    ) -> None:
        """Deliver the outputs of `size` vectors, in any order and in any number of pieces."""
        first = self._n_requested
        self._n_requested += size
        seeds = evaluation_seeds(self._seed, first, size) if self.functions.seeded else None
        roles = ("jacobian",) if jacobian else self.functions.roles
        self._evaluate_batch(Batch(first, size, vectors, roles, seeds), deliver)

    def _evaluate_batch(self, batch: Batch, deliver: Deliver) -> None:
        indices = np.arange(batch.size)
        deliver(indices, self.functions.outputs(batch.roles, batch.vectors(indices), batch.seeds))
