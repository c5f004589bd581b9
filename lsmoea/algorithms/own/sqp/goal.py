"""A goal and its target: one place on the front that SQP works towards, and how far it has come."""

from typing import NamedTuple

import numpy as np

from lsmoea.algorithms.own.sqp.space import LARGEST, Point, UnitBox
from lsmoea.kernels.arrays import Floats

CAP_PRICE = 3.0  # What an objective costs beyond its cap, in multiples of its weight.


class Goal(NamedTuple):
    """A weighted sum. Caps on the objectives hold it in place where the front is not convex."""

    weights: Floats
    caps: Floats

    def merit(self, F: Floats) -> Floats:
        return np.asarray(((F + CAP_PRICE * np.maximum(F - self.caps, 0)) * self.weights).sum(-1))


def weighted_sum(weights: Floats) -> Goal:
    return Goal(weights, np.full(len(weights), np.inf))


class Target:
    """`multipliers` weigh all values in the Lagrangian, and `penalties` their violations.

    `radius` bounds the next move on each axis. `width` is the share of the front at stake.
    """

    def __init__(self, space: UnitBox, goal: Goal, point: Point, width: float) -> None:
        self._space, self.goal, self.point, self.width = space, goal, point, width
        self.multipliers: Floats | None = None
        self.penalties = np.zeros(len(point.values))
        self.radius = 1.0
        self.gained = 0.0  # over the point that it began with
        self.stalled = 0.0  # what the last step's slopes promised, if it fell far short of that

    def penalty(self, values: Floats) -> float:
        return float((self._space.violations(values) * self.penalties).sum())

    def merit(self, values: Floats) -> float:
        return float(self.goal.merit(values[: self._space.n_obj])) + self.penalty(values)

    def gain(self, before: Floats, after: Floats) -> float:
        """The fall in merit from one row of values to another."""
        if after[-1] == LARGEST:
            return -np.inf
        fall = self.goal.merit(before[: self._space.n_obj]) - self.goal.merit(
            after[: self._space.n_obj]
        )
        return float(fall) + (self.penalty(before) - self.penalty(after))
