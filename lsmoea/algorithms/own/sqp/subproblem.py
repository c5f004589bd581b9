"""What a model says is the best move: a quadratic programme in the box."""

from typing import NamedTuple

import numpy as np

from lsmoea.algorithms.own.sqp.active_set import active_set_saddle_point
from lsmoea.algorithms.own.sqp.goal import CAP_PRICE, Goal
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.quadratic import combination, products, saddle_point
from lsmoea.algorithms.own.sqp.space import LARGEST, UnitBox
from lsmoea.kernels.arrays import Flags, Floats

HIGHEST_PRICE = 1e4  # of a constraint, once its slopes and the goal's are scaled to 1
MARGIN = 1e-8  # how far inside an inequality a move aims, in widths of the box
ROUNDS = 4  # of adding the constraints that a move breaks, where there are too many to begin with
LEAST_DENSE = 2000  # With fewer coefficients in the constraints, either method is quick.


class Hessian(NamedTuple):
    """diag(diagonal) + U'U - V'V, with U above V in `terms`."""

    diagonal: Floats
    terms: Floats

    def along(self, move: Floats) -> float:
        up, down = np.square(products(self.terms, move)).reshape(2, -1).sum(axis=1)
        return float((self.diagonal * move * move).sum() + up - down)


class Proposal(NamedTuple):
    """A move, and the multiplier of each of the model's rows at its end."""

    move: Floats
    multipliers: Floats


class Subproblem:
    """Minimise a goal on a model, within its linear constraints.

    It aims below each inequality by its entry of `margins`. `prices` makes a unit of each row's
    steepest slope worth one of the goal's.
    """

    def __init__(
        self,
        space: UnitBox,
        model: LocalModel,
        goal: Goal,
        hessian: Hessian,
        margins: Floats | float = 0.0,
    ) -> None:
        self.space, self.model, self.goal, self.hessian = space, model, goal, hessian
        n_obj, sizes = space.n_obj, abs(model.slopes)
        self.gradient = combination(goal.weights, model.slopes[:n_obj])
        self._steepest = sizes.max(axis=1)
        pull = (goal.weights * self._steepest[:n_obj]).sum()
        self._unit = max(pull, 1e-3 * hessian.diagonal.mean(), 1e-100)
        self.prices = self._unit / np.where(self._steepest > 1e-100, self._steepest, np.inf)
        self._is_equality = space.is_equality[model.rows]
        margins = margins + MARGIN * products(sizes, (~space.whole).astype(float))
        self._values = model.values + np.where(self._is_equality, 0, margins)
        self._values[:n_obj] = np.maximum(model.values[:n_obj] - goal.caps, -LARGEST)
        self._highest = np.full(len(model.rows), HIGHEST_PRICE)
        self._highest[:n_obj] = CAP_PRICE * goal.weights * self._steepest[:n_obj] / self._unit

    def limits(self, radius: float) -> tuple[Floats, Floats]:
        """The least and the largest move on each axis. A whole number may always change by 1."""
        reach, place = np.maximum(radius, self.space.units), self.model.point.place
        return np.maximum(-reach, -place), np.minimum(reach, 1 - place)

    def solve(self, low: Floats, high: Floats) -> Proposal:
        slopes, free = self.model.slopes, high - low > 1e-14
        held = np.where(free, 0, low)
        values = self._values + products(slopes, held)
        middle, half = free * (high + low) / 2, free * (high - low) / 2
        swing = products(abs(slopes), half)
        may_bind = self._is_equality | (values + products(slopes, middle) + swing > 0)
        may_bind &= (swing > 1e-100) & (self._highest > 1e-12)
        plan, taken = Proposal(held, np.zeros(len(values))), np.zeros(len(values), bool)
        excess = np.where(self._is_equality, np.inf, values * self.prices)
        for _ in range(ROUNDS if free.any() else 0):
            wanted = np.flatnonzero(may_bind & ~taken)
            taken[wanted[np.argsort(-excess[wanted], kind="stable")[: 2 * free.sum() + 20]]] = True
            plan = self._solve_with(taken, values, low, high, free)
            excess = (self._values + products(slopes, plan.move)) * self.prices
            if not (excess[may_bind & ~taken] > 0).any():
                break
        n_obj = self.space.n_obj
        beyond = ~taken[:n_obj] & (values[:n_obj] > 0)
        plan.multipliers[:n_obj] += self.goal.weights * (1 + CAP_PRICE * beyond)
        return plan

    def _solve_with(
        self, taken: Flags, values: Floats, low: Floats, high: Floats, free: Flags
    ) -> Proposal:
        rows = np.flatnonzero(taken)[::-1]  # The objectives come last, as they are seldom sparse.
        (diagonal, terms), unit, steepest = self.hessian, self._unit, self._steepest[rows]
        move, gradient = np.where(free, 0, low), self.gradient
        if len(terms) and move.any():
            signs = np.repeat([1.0, -1.0], len(terms) // 2)
            gradient = gradient + combination(signs * products(terms, move), terms)
        table = np.vstack([self.model.slopes[rows] / steepest[:, None], terms / np.sqrt(unit)])
        highest = self._highest[rows]
        programme = (
            diagonal[free] / unit,
            table if free.all() else np.ascontiguousarray(table[:, free]),
            np.concatenate([gradient[free] / unit, values[rows] / steepest]),
            np.concatenate([low[free], -highest * self._is_equality[rows]]),
            np.concatenate([high[free], highest]),
        )
        solution = np.empty(0)
        if self.space.rules.active_set and is_dense(programme[1][: len(rows)]):
            solution = active_set_saddle_point(*programme)
        if not len(solution):
            solution = saddle_point(*programme)
        multipliers, count = np.zeros(len(values)), len(solution) - len(rows)
        move[free], multipliers[rows] = solution[:count], solution[count:] * self.prices[rows]
        return Proposal(move, multipliers)

    def predicted(self, move: Floats) -> Floats:
        """All values after the move, to first order."""
        values = self.model.point.values.copy()
        values[self.model.rows] += products(self.model.slopes, move)
        return values

    def cost(self, move: Floats) -> float:
        """What `solve` minimises."""
        values, rows, n_obj = self.predicted(move), self.model.rows, self.space.n_obj
        penalty = (self.space.violations(values)[rows] * self.prices).sum() * HIGHEST_PRICE
        return float(self.goal.merit(values[:n_obj]) + penalty + self.hessian.along(move) / 2)


def is_dense(constraints: Floats) -> bool:
    """Whether the active-set method is the quicker, although it holds a square of the variables."""
    return int(np.count_nonzero(constraints)) > max(LEAST_DENSE, constraints.shape[1] ** 2 // 4)
