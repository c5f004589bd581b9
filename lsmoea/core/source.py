"""Where a run gets its values. `lsmoea.evaluation` adds workers, a journal and a clock to this."""

from collections.abc import Callable

from lsmoea.core.functions import Functions
from lsmoea.core.outputs import Outputs
from lsmoea.core.population import Population
from lsmoea.kernels.arrays import Floats

Deliver = Callable[[int, Outputs], None]
"""deliver(start, outputs) takes the outputs of the vectors from number `start` on."""


class Stopped(BaseException):
    """Ends a run in the middle of a generation. `except Exception` in a search lets it pass."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


class ValueSource:
    """Calls the functions in this thread."""

    is_plain = True  # A compiled problem may then be evaluated without it.
    has_deadline = False
    watch: Callable[[Population], None] | None = None  # is shown all that is evaluated
    show: Callable[[int], None] | None = None  # is told the number of evaluations

    def __init__(self, functions: Functions) -> None:
        self.functions = functions

    def check_clock(self) -> None:
        """Stop if the time is up, as something new is about to be evaluated."""

    def evaluate(self, vectors: Floats, deliver: Deliver) -> None:
        """The functions may overwrite `vectors`."""
        deliver(0, self.functions.outputs(vectors))
