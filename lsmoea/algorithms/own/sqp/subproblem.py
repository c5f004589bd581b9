"""The quadratic programme (QP) of one iteration, with linearized constraints and bounds."""

from typing import NamedTuple

import numpy as np

from lsmoea.algorithms.own.sqp.active_set import active_set_saddle_point
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.quadratic import combination, products, saddle_point
from lsmoea.algorithms.own.sqp.scalarization import CAP_PENALTY, Scalarization
from lsmoea.algorithms.own.sqp.space import LARGEST, UnitBox
from lsmoea.kernels.arrays import Flags, Floats

# The penalty on a constraint, once its gradient and the scalarization's are scaled to 1.
ELASTIC_PENALTY = 1e4
# A move aims this far inside an inequality, in the unit box.
MARGIN = 1e-8
# The most rounds of adding violated constraints to a QP that began without them.
CONSTRAINT_ROUNDS = 4
LEAST_DENSE = 2000  # With fewer coefficients in the constraints, either method is quick.


class Hessian(NamedTuple):
    """The matrix diag(diagonal) + U'U - V'V, with U above V in `terms`."""

    diagonal: Floats
    terms: Floats

    def quadratic_form(self, move: Floats) -> float:
        """Return move' H move."""
        up, down = np.square(products(self.terms, move)).reshape(2, -1).sum(axis=1)
        return float((self.diagonal * move * move).sum() + up - down)


class QPSolution(NamedTuple):
    """The move that solves a QP, and the Lagrange multiplier of each of the model's rows."""

    move: Floats
    multipliers: Floats


class Subproblem:
    """The QP that minimises a scalarization on a model, subject to its linearized constraints.

    The constraints are elastic: each is an l1 penalty, so the QP always has a solution. Each
    inequality is tightened by its entry of `margins`. `row_scales` holds the factors that give each
    row's gradient the size of the scalarization's, in the maximum norm.
    """

    def __init__(
        self,
        space: UnitBox,
        model: LocalModel,
        scalarization: Scalarization,
        hessian: Hessian,
        margins: Floats | float = 0.0,
    ) -> None:
        self.space = space
        self.model = model
        self.scalarization = scalarization
        self.hessian = hessian
        n_obj = space.n_obj
        sizes = abs(model.gradients)
        self.gradient = combination(scalarization.weights, model.gradients[:n_obj])
        self._gradient_norms = sizes.max(axis=1)
        objective_norm = (scalarization.weights * self._gradient_norms[:n_obj]).sum()
        self._objective_scale = max(objective_norm, 1e-3 * hessian.diagonal.mean(), 1e-100)
        self.row_scales = self._objective_scale / np.where(
            self._gradient_norms > 1e-100, self._gradient_norms, np.inf
        )
        self._is_equality = space.is_equality[model.rows]
        margins = margins + MARGIN * products(sizes, (~space.is_integer).astype(float))
        self._values = model.values + np.where(self._is_equality, 0, margins)
        self._values[:n_obj] = np.maximum(model.values[:n_obj] - scalarization.caps, -LARGEST)
        self._multiplier_bounds = np.full(len(model.rows), ELASTIC_PENALTY)
        self._multiplier_bounds[:n_obj] = (
            CAP_PENALTY
            * scalarization.weights
            * self._gradient_norms[:n_obj]
            / self._objective_scale
        )

    def move_bounds(self, radius: float) -> tuple[Floats, Floats]:
        """Return the bounds on the move: the trust region within the box.

        An integer variable may always change by 1.
        """
        reach = np.maximum(radius, self.space.integer_step)
        position = self.model.point.position
        return np.maximum(-reach, -position), np.minimum(reach, 1 - position)

    def solve(self, low: Floats, high: Floats) -> QPSolution:
        """Solve the QP within these bounds on the move, treating integers as real.

        Constraints that cannot become active are left out. If very many remain, the most violated
        are taken first, and others are added as the solution violates them.
        """
        gradients = self.model.gradients
        free = high - low > 1e-14
        fixed_move = np.where(free, 0, low)
        values = self._values + products(gradients, fixed_move)
        middle, half = free * (high + low) / 2, free * (high - low) / 2
        largest_change = products(abs(gradients), half)
        may_be_active = self._is_equality | (
            values + products(gradients, middle) + largest_change > 0
        )
        may_be_active &= (largest_change > 1e-100) & (self._multiplier_bounds > 1e-12)
        solution = QPSolution(fixed_move, np.zeros(len(values)))
        included = np.zeros(len(values), bool)
        excess = np.where(self._is_equality, np.inf, values * self.row_scales)
        for _ in range(CONSTRAINT_ROUNDS if free.any() else 0):
            wanted = np.flatnonzero(may_be_active & ~included)
            wanted = wanted[np.argsort(-excess[wanted], kind="stable")]
            included[wanted[: 2 * free.sum() + 20]] = True
            solution = self._solve_with(included, values, low, high, free)
            excess = (self._values + products(gradients, solution.move)) * self.row_scales
            if not (excess[may_be_active & ~included] > 0).any():
                break
        n_obj = self.space.n_obj
        beyond = ~included[:n_obj] & (values[:n_obj] > 0)
        solution.multipliers[:n_obj] += self.scalarization.weights * (1 + CAP_PENALTY * beyond)
        return solution

    def _solve_with(
        self, included: Flags, values: Floats, low: Floats, high: Floats, free: Flags
    ) -> QPSolution:
        """Solve the scaled QP in the `free` variables, with only the rows that are `included`."""
        # The objectives come last, as they are seldom sparse.
        rows = np.flatnonzero(included)[::-1]
        diagonal, terms = self.hessian
        objective_scale = self._objective_scale
        gradient_norms = self._gradient_norms[rows]
        move = np.where(free, 0, low)
        gradient = self.gradient
        if len(terms) and move.any():
            signs = np.repeat([1.0, -1.0], len(terms) // 2)
            gradient = gradient + combination(signs * products(terms, move), terms)
        table = np.vstack(
            [self.model.gradients[rows] / gradient_norms[:, None], terms / np.sqrt(objective_scale)]
        )
        multiplier_bounds = self._multiplier_bounds[rows]
        programme = (
            diagonal[free] / objective_scale,
            table if free.all() else np.ascontiguousarray(table[:, free]),
            np.concatenate([gradient[free] / objective_scale, values[rows] / gradient_norms]),
            np.concatenate([low[free], -multiplier_bounds * self._is_equality[rows]]),
            np.concatenate([high[free], multiplier_bounds]),
        )
        w = np.empty(0)
        if self.space.switches.active_set and is_dense(programme[1][: len(rows)]):
            w = active_set_saddle_point(*programme)
        if not len(w):
            w = saddle_point(*programme)
        multipliers = np.zeros(len(values))
        count = len(w) - len(rows)
        move[free] = w[:count]
        multipliers[rows] = w[count:] * self.row_scales[rows]
        return QPSolution(move, multipliers)

    def predicted(self, move: Floats) -> Floats:
        """Return all values after the move, to first order."""
        values = self.model.point.values.copy()
        values[self.model.rows] += products(self.model.gradients, move)
        return values

    def cost(self, move: Floats) -> float:
        """Return the QP's objective at the move, with the penalties for its violations."""
        values = self.predicted(move)
        rows = self.model.rows
        n_obj = self.space.n_obj
        penalty = (self.space.violations(values)[rows] * self.row_scales).sum() * ELASTIC_PENALTY
        merit = self.scalarization.merit(values[:n_obj]) + penalty
        return float(merit + self.hessian.quadratic_form(move) / 2)


def is_dense(constraints: Floats) -> bool:
    """Return whether the constraints are dense enough for the active-set method to be quicker.

    That method holds square matrices of the size of the number of variables.
    """
    return int(np.count_nonzero(constraints)) > max(LEAST_DENSE, constraints.shape[1] ** 2 // 4)
