"""Giving the budget to whichever step is paying."""

import math
from collections.abc import Callable, Generator

from lsmoea.core.run import Run
from lsmoea.operators.descent.anchor import Anchor

Paying = Generator[None, None, float]
"""A step that returns its rate: the gain of a sweep, that is, of one evaluation a variable."""
Option = tuple[Callable[[Anchor], Paying], Anchor]

NOW, NEVER = math.inf, -math.inf
PATIENCE = 3e-4  # what an option's rate grows by if it waits for the whole budget


class Schedule:
    """The rate that is expected of each step at each anchor."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.rates: dict[Option, float] = {}
        self.last: Option | None = None
        self._taken_at: dict[Option, float] = {}

    def has_taken(self, option: Option) -> bool:
        return option in self._taken_at

    def expect_at_least(self, option: Option, rate: float) -> None:
        self.rates[option] = max(rate, self.rates.get(option, 0.0))

    def best(self) -> Option:
        return max(self.rates, key=lambda o: self.rates[o] - PATIENCE * self._taken_at.get(o, 0.0))

    def take(self, option: Option) -> Generator[None, None, None]:
        step, anchor = option
        self.rates[option] = yield from step(anchor)
        self._taken_at[option], self.last = self._run.progress, option
