"""One SQP iteration: a quadratic subproblem, a line search, and second-order corrections.

The methods are those of Nocedal and Wright, "Numerical Optimization", chapter 18.
"""

import numpy as np

from lsmoea.algorithms.own.anchor import Step
from lsmoea.algorithms.own.sqp import integers
from lsmoea.algorithms.own.sqp.differences import Differences
from lsmoea.algorithms.own.sqp.hessians import SecantMemory, diagonal_hessian
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.quadratic import combination
from lsmoea.algorithms.own.sqp.scalarization import Scalarization, Target, weighted_sum
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.algorithms.own.sqp.subproblem import Hessian, QPSolution, Subproblem
from lsmoea.kernels.arrays import Floats

# The first trust-region radius, if the constraints are nonlinear.
FIRST_RADIUS = 0.3
# The most corrections of one trial point, and the most trial points of one line search.
CORRECTIONS, TRIALS = 8, 6
# A correction aims inside a constraint by this share of its violation.
OVERSHOOT = 0.02
# A smaller predicted reduction is not tried. The whole front measures about 1.
LEAST_REDUCTION = 1e-9


class LocalSolver:
    """SQP iterations, which move a target's iterate to a point of lower l1 merit.

    The iterates may be infeasible. All targets share the solver's memory of models.
    """

    def __init__(self, space: UnitBox, differences: Differences) -> None:
        self.space = space
        self.differences = differences
        self.memory = SecantMemory()

    def measured_model(self, target: Target) -> LocalModel:
        """Return a model at the target's iterate, with new gradients unless it has one already."""
        near = self.memory.nearest(target.point.position)
        if near is None or not np.array_equal(near.point.position, target.point.position):
            model = self.differences.model(target.point, near)
            self.memory.add(model, near, target)
            return model
        return near

    def extrapolated_model(self, point: Point) -> LocalModel:
        """Return the nearest stored model, extrapolated to the point without evaluations."""
        near = self.memory.nearest(point.position)
        assert near is not None
        return near.moved_to(point)

    def subproblem(
        self,
        model: LocalModel,
        scalarization: Scalarization,
        hessian: Hessian,
        margins: Floats | float = 0.0,
    ) -> Subproblem:
        """Return the QP on this model, with its inequalities tightened to allow for noise."""
        margins = margins + 2 * self.differences.noise[model.rows]
        return Subproblem(self.space, model, scalarization, hessian, margins)

    def solve_qp(self, target: Target, model: LocalModel) -> tuple[Subproblem, QPSolution]:
        """Solve the target's QP in its trust region, and update its multipliers and penalties."""
        space = self.space
        rows = model.rows
        if target.multipliers is None:
            multipliers = model.initial_multipliers(target.scalarization.weights)
            if model.curvatures[space.n_obj :].any():
                # The Hessian needs the multipliers of nonlinear constraints, so estimate them.
                target.radius = min(target.radius, FIRST_RADIUS)
                hessian = diagonal_hessian(model, multipliers)
                first = self.subproblem(model, target.scalarization, hessian)
                multipliers = first.solve(*first.move_bounds(target.radius)).multipliers
        else:
            multipliers = target.multipliers[rows]
        hessian = self.memory.hessian(model, multipliers, target)
        qp = self.subproblem(model, target.scalarization, hessian)
        low, high = qp.move_bounds(target.radius)
        solution = qp.solve(low, high)
        self.update_penalties(target, qp, solution)
        if space.has_integers:
            solution = integers.rounded(qp, solution, low, high)
        return qp, solution

    def update_penalties(self, target: Target, qp: Subproblem, solution: QPSolution) -> None:
        """Store the QP's multipliers in the target, and keep its penalties above them."""
        rows = qp.model.rows
        target.multipliers = np.zeros(len(target.penalties))
        target.multipliers[rows] = solution.multipliers
        penalties = 1 / self.differences.spread
        penalties[rows] = np.maximum(2 * abs(solution.multipliers), 0.1 * qp.row_scales)
        # A violation counts even if its gradient is zero, and a penalty falls only slowly.
        penalties = np.where(penalties > 0, penalties, 1 / self.differences.spread)
        target.penalties = np.maximum(penalties, np.minimum(target.penalties / 2, 10 * penalties))

    def extrapolated_step(self, target: Target) -> Step:
        """Take an iteration on an extrapolated model, which needs no new gradients."""
        yield from self.step(target, self.extrapolated_model(target.point), is_measured=False)

    def step(self, target: Target, model: LocalModel, is_measured: bool = True) -> Step:
        """Take one iteration from the target's iterate, at which `model` was made.

        Only a measured model, as opposed to an extrapolated one, changes the trust region.
        """
        space = self.space
        start = model.point
        target.missed_reduction = 0.0
        qp, solution = self.solve_qp(target, model)
        predicted = target.merit_reduction(start.values, qp.predicted(solution.move))
        if solution.move.any() and (predicted > LEAST_REDUCTION or not start.feasible):
            trials = TRIALS if is_measured else TRIALS // 2
            target.point, length = self._line_search(target, qp, solution, predicted, trials)
            if is_measured:
                reduction = target.merit_reduction(start.values, target.point.values)
                target.missed_reduction = predicted * (reduction < 0.05 * predicted)
                # The trust region grows after a nearly full step, and otherwise follows the step.
                distance = length * float(abs(solution.move).max())
                radius = max(target.radius, 3 * distance) if length > 0.6 else 4 * distance
                target.radius = min(1.0, max(radius, target.radius / 5, 1e-6))
        yield

        # Rounding seldom gives the best integers, so search among their neighbours.
        if space.has_integers and target.point.has_objectives:
            moved_model = model.moved_to(target.point)
            moved_qp = self.subproblem(moved_model, target.scalarization, qp.hessian)
            allowance = min(len(space.axes), space.evaluations_left // 30)
            allowance = allowance // (1 if is_measured else 4) + 1
            yield from integers.integer_search(moved_qp, solution.multipliers, target, allowance)

    def _line_search(
        self, target: Target, qp: Subproblem, solution: QPSolution, predicted: float, trials: int
    ) -> tuple[Point, float]:
        """Return the best point along the QP's solution, and its step length.

        Each trial length comes from quadratic interpolation of the merit function.
        """
        space = self.space
        start = qp.model.point
        best = start
        best_reduction = 0.0
        best_length = 0.0
        length = 1.0
        for _ in range(trials):
            move = length * solution.move
            if space.has_integers and length != 1:
                move = space.rounded(move)
            if not move.any():
                break
            trial = self._trial_point(
                target, qp, QPSolution(move, solution.multipliers), length * predicted
            )
            if (reduction := target.merit_reduction(start.values, trial.values)) > best_reduction:
                best, best_reduction, best_length = trial, reduction, length
            elif best is not start:
                break
            if predicted > 0:
                shortfall = 1 - reduction / (length * predicted)
            else:
                shortfall = 0.5 if reduction > 0 else 2
            # The parabola's minimum lies at `factor` times this length. A step is not made longer
            # after it has been shortened, or against active constraints.
            factor = min(max(0.5 / max(shortfall, 1e-3), 0.1), 4.0)
            is_blocked = factor > 1 and (length < 1 or solution.multipliers[space.n_obj :].any())
            if reduction > 0 and not (start.feasible or trial.feasible) and 1 <= length < 4:
                factor = 2  # Far from a curved constraint, moves fall short.
                is_blocked = False
            if reduction > 0 and (is_blocked or abs(factor - 1) < self._length_tolerance):
                break
            length *= factor
        return best, best_length

    @property
    def _length_tolerance(self) -> float:
        """The relative error accepted in a step length, which is small if gradients are dear."""
        return 0.1 if len(self.space.axes) > 20 else 0.5

    def _trial_point(
        self, target: Target, qp: Subproblem, solution: QPSolution, predicted: float
    ) -> Point:
        """Return the point after the move, or a better one after second-order corrections."""
        model = qp.model
        n_obj = self.space.n_obj
        trial = self.space.moved(model.point, solution.move)
        if trial.failed:
            return trial
        active_multipliers = solution.multipliers.copy()
        active_multipliers[:n_obj] -= target.scalarization.weights
        reductions = model.values - trial.values[model.rows]
        lagrangian_reduction = (solution.multipliers * reductions).sum()
        if trial.feasible:
            # A feasible point is corrected only if it has lost much by leaving active constraints.
            reduction = target.merit_reduction(model.point.values, trial.values)
            is_near_enough = lagrangian_reduction - reduction < 0.3 * predicted
            if is_near_enough or not active_multipliers.any() or not self.space.has_reals:
                return trial
        if lagrangian_reduction < 0 and model.point.feasible and trial.has_objectives:
            return trial  # The Lagrangian has risen, and no correction would change that.
        visited = self.correct(
            model.moved_to(trial), target.scalarization, solution.multipliers, active_multipliers
        )
        return max(
            [trial, *visited],
            key=lambda point: target.merit_reduction(model.point.values, point.values),
        )

    def correct(
        self,
        model: LocalModel,
        scalarization: Scalarization,
        multipliers: Floats,
        active_multipliers: Floats,
    ) -> list[Point]:
        """Take second-order corrections from the model's point, and return the points visited.

        Each is a short move that meets the linearized constraints. The first also returns to the
        boundary of the constraints that have a multiplier in `active_multipliers`.
        """
        space = self.space
        visited = list[Point]()
        metric = diagonal_hessian(model, multipliers)
        gradient_size = combination(abs(multipliers), abs(model.gradients)).mean()
        metric = metric._replace(diagonal=metric.diagonal + gradient_size)
        if not (active_multipliers[: space.n_obj].any() and model.point.has_objectives):
            scalarization = weighted_sum(scalarization.weights)
        for turn in range(CORRECTIONS):
            violations = space.violations(model.point.values)[model.rows]
            gradient_norms = abs(model.gradients).max(axis=1)
            worst = (violations / np.where(gradient_norms > 0, gradient_norms, np.inf)).max()
            margins = OVERSHOOT * np.maximum(violations, min(worst, 0.01) * gradient_norms)
            qp = self.subproblem(model, scalarization, metric, margins * space.has_reals)
            qp.gradient = -combination(active_multipliers, model.gradients) * (turn == 0)
            low, high = qp.move_bounds(1.0)
            solution = qp.solve(low * ~space.is_integer, high * ~space.is_integer)
            # The integers move too if the real variables cannot remove the violation.
            before = (violations * qp.row_scales).sum()
            remaining = space.violations(qp.predicted(solution.move))[model.rows]
            if space.has_integers and (remaining * qp.row_scales).sum() > 0.01 * before:
                solution = QPSolution(qp.solve(low, high).move, multipliers)
                solution = integers.rounded(qp, solution, low, high)
            if not solution.move.any() or (point := space.moved(model.point, solution.move)).failed:
                break
            visited.append(point)
            after = (space.violations(point.values)[model.rows] * qp.row_scales).sum()
            if point.feasible or (turn and after > 0.8 * before):
                break
            model = model.moved_to(point)
        return visited

    def unconstrained_step(self, point: Point, scalarization: Scalarization) -> Point:
        """Return the point after a step that ignores the constraints, and so may cross them."""
        known = self.extrapolated_model(point)
        n_obj = self.space.n_obj
        model = LocalModel(
            point, known.rows[:n_obj], known.gradients[:n_obj], known.curvatures[:n_obj]
        )
        qp = self.subproblem(model, scalarization, diagonal_hessian(model, scalarization.weights))
        return self.space.moved(point, qp.solve(*qp.move_bounds(FIRST_RADIUS)).move)

    def repair(self, point: Point, scalarization: Scalarization) -> Point:
        """Return a feasible point nearby if one is found, and otherwise the last one tried."""
        if point.feasible or point.failed:
            return point
        model = self.extrapolated_model(point)
        multipliers = model.initial_multipliers(scalarization.weights)
        return [point, *self.correct(model, scalarization, multipliers, 0 * multipliers)][-1]
