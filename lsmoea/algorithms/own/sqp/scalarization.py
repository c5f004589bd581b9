"""A scalarization of the objectives, and the state of SQP's iterations on it."""

from typing import NamedTuple

import numpy as np

from lsmoea.algorithms.own.sqp.space import LARGEST, Point, UnitBox
from lsmoea.kernels.arrays import Floats

# The penalty for exceeding a cap, in multiples of the objective's weight.
CAP_PENALTY = 3.0


class Scalarization(NamedTuple):
    """A weighted sum of the objectives, with an upper limit on each in `caps`.

    The caps are ε-constraints, enforced by a penalty. They let the minimum lie on a part of the
    front that is not convex.
    """

    weights: Floats
    caps: Floats

    def merit(self, F: Floats) -> Floats:
        """Return the weighted sum of each row, plus the penalty for exceeding the caps."""
        return np.asarray(((F + CAP_PENALTY * np.maximum(F - self.caps, 0)) * self.weights).sum(-1))


def weighted_sum(weights: Floats) -> Scalarization:
    """Return the scalarization with these weights and no caps."""
    return Scalarization(weights, np.full(len(weights), np.inf))


class Target:
    """One scalarization, which aims at one part of the front, and its current iterate `point`.

    Attributes:
        multipliers: the weight of each objective and constraint in the Lagrangian, once known.
        penalties: the weight of each constraint's violation in the l1 merit function.
        radius: the trust-region radius, in the maximum norm.
        width: the share of the front that the target stands for.
        improvement: how far the merit has fallen since the first iterate, scaled like the front.
        missed_reduction: the last step's predicted reduction if it achieved hardly any, else 0.
    """

    def __init__(
        self, space: UnitBox, scalarization: Scalarization, point: Point, width: float
    ) -> None:
        self._space = space
        self.scalarization = scalarization
        self.point = point
        self.width = width
        self.multipliers: Floats | None = None
        self.penalties = np.zeros(len(point.values))
        self.radius = 1.0
        self.improvement = 0.0
        self.missed_reduction = 0.0

    def penalty(self, values: Floats) -> float:
        """Return the weighted sum of the constraints' violations."""
        return float((self._space.violations(values) * self.penalties).sum())

    def merit(self, values: Floats) -> float:
        """Return the l1 merit function: the scalarization plus the penalty."""
        return float(self.scalarization.merit(values[: self._space.n_obj])) + self.penalty(values)

    def merit_reduction(self, before: Floats, after: Floats) -> float:
        """Return how far the merit function falls from one row of values to another."""
        if after[-1] == LARGEST:
            return -np.inf
        n_obj = self._space.n_obj
        change = self.scalarization.merit(before[:n_obj]) - self.scalarization.merit(after[:n_obj])
        return float(change) + (self.penalty(before) - self.penalty(after))
