"""A greedy schedule, which gives the budget to the step that gains most per evaluation."""

import math
from collections.abc import Callable, Generator

from lsmoea.core.run import Run

RatedStep = Generator[None, None, float]
"""A step that returns its rate: its gain per sweep. A sweep is one evaluation a variable."""
type Choice[Where] = tuple[Callable[[Where], RatedStep], Where]

NOW, NEVER = math.inf, -math.inf
PATIENCE = 3e-4  # A choice's rate grows by this much if it waits for the whole budget.


class Schedule[Where]:
    """The expected rate of each choice, which is a step and the solution that it improves."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.rates: dict[Choice[Where], float] = {}
        self.last: Choice[Where] | None = None
        self._taken_at: dict[Choice[Where], float] = {}

    def has_taken(self, choice: Choice[Where]) -> bool:
        return choice in self._taken_at

    def expect_at_least(self, choice: Choice[Where], rate: float) -> None:
        self.rates[choice] = max(rate, self.rates.get(choice, 0.0))

    def best(self) -> Choice[Where]:
        """Return the choice with the highest rate, counting a bonus for the time it has waited."""
        return max(self.rates, key=lambda c: self.rates[c] - PATIENCE * self._taken_at.get(c, 0.0))

    def take(self, choice: Choice[Where]) -> Generator[None]:
        """Run the step, and expect the rate that it returns of its next turn."""
        step, anchor = choice
        self.rates[choice] = yield from step(anchor)
        self._taken_at[choice] = self._run.progress
        self.last = choice
