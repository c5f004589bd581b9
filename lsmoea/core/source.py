"""Where a run gets its values. `lsmoea.evaluation` adds workers, a journal and a clock to this."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lsmoea.core.functions import Functions
from lsmoea.core.outputs import Outputs
from lsmoea.core.population import Population
from lsmoea.core.random import evaluation_seeds
from lsmoea.kernels.arrays import Floats, Ints

Deliver = Callable[[Ints, Outputs], None]
"""deliver(places, outputs) takes the outputs of some of a batch's vectors."""


class Batch(NamedTuple):
    """Vectors whose values are wanted together. A run numbers all of them, from 0."""

    first: int
    size: int
    vectors: Callable[[Ints], Floats]  # gives a new array of those at some places
    roles: tuple[str, ...]  # the functions to call
    seeds: Ints | None


class Stopped(BaseException):
    """Ends a run in the middle of a generation. `except Exception` in a search lets it pass."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


class ValueSource:
    """Calls the functions in this thread."""

    is_plain = True  # A compiled problem may then be evaluated without it.
    is_direct = True  # So may a simple function.
    has_deadline = False
    least_batch = 1  # that keeps all workers busy
    watch: Callable[[Population], None] | None = None  # is shown all that is evaluated
    show: Callable[[int], None] | None = None  # is told the number of evaluations

    def __init__(self, functions: Functions, seed: int) -> None:
        self.functions, self._seed, self._asked = functions, seed, 0

    def check_clock(self) -> None:
        """Stop if the time is up, as something new is about to be evaluated."""

    def evaluate(
        self, size: int, vectors: Callable[[Ints], Floats], deliver: Deliver, jacobian: bool = False
    ) -> None:
        """Deliver the outputs of all vectors, in any order and in any number of pieces."""
        first, self._asked = self._asked, self._asked + size
        seeds = evaluation_seeds(self._seed, first, size) if self.functions.seeded else None
        roles = ("jacobian",) if jacobian else self.functions.roles
        self._supply(Batch(first, size, vectors, roles, seeds), deliver)

    def _supply(self, batch: Batch, deliver: Deliver) -> None:
        places = np.arange(batch.size)
        deliver(places, self.functions.outputs(batch.roles, batch.vectors(places), batch.seeds))
