"""Giving the budget to whichever step gains fastest."""

import math
from collections.abc import Callable, Generator
from typing import Generic, TypeVar

from lsmoea.core.run import Run

RatedStep = Generator[None, None, float]
"""A step that returns its rate: the gain of a sweep, that is, of one evaluation a variable."""
Where = TypeVar("Where")
Choice = tuple[Callable[[Where], RatedStep], Where]

NOW, NEVER = math.inf, -math.inf
PATIENCE = 3e-4  # what a choice's rate grows by if it waits for the whole budget


class Schedule(Generic[Where]):
    """The rate that is expected of each step at each anchor."""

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
        return max(self.rates, key=lambda o: self.rates[o] - PATIENCE * self._taken_at.get(o, 0.0))

    def take(self, choice: Choice[Where]) -> Generator[None, None, None]:
        step, anchor = choice
        self.rates[choice] = yield from step(anchor)
        self._taken_at[choice], self.last = self._run.progress, choice
