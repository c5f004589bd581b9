"""One step of SQP: plan a move, correct it for the constraints' curvature, and find its length."""

import numpy as np

from lsmoea.algorithms.own.anchor import Step
from lsmoea.algorithms.own.sqp import integers
from lsmoea.algorithms.own.sqp.differences import Differences
from lsmoea.algorithms.own.sqp.goal import Goal, Target, weighted_sum
from lsmoea.algorithms.own.sqp.hessians import SecantMemory, diagonal_hessian
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.quadratic import combination
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.algorithms.own.sqp.subproblem import Hessian, Proposal, Subproblem
from lsmoea.kernels.arrays import Floats

FIRST_RADIUS = 0.3  # where constraints are curved
CORRECTIONS, TRIALS = 8, 6  # at most, for one point and for one step
OVERSHOOT = 0.02  # A correction aims this share of a violation further in.
LEAST_GAIN = 1e-9  # A gain of 1 is about as large as the front.


class Newton:
    """It moves a target's `point`, which may be infeasible, to one of lower merit."""

    def __init__(self, space: UnitBox, differences: Differences) -> None:
        self.space, self.differences, self.memory = space, differences, SecantMemory()

    def measure(self, target: Target) -> LocalModel:
        """A new model at the target's point."""
        near = self.memory.nearest(target.point.place)
        if near is None or not np.array_equal(near.point.place, target.point.place):
            model = self.differences.model(target.point, near)
            self.memory.add(model, near, target)
            return model
        return near

    def guess(self, point: Point) -> LocalModel:
        """A model at the point that costs no evaluation."""
        near = self.memory.nearest(point.place)
        assert near is not None
        return near.moved_to(point)

    def subproblem(
        self, model: LocalModel, goal: Goal, hessian: Hessian, margins: Floats | float = 0.0
    ) -> Subproblem:
        margins = margins + 2 * self.differences.noise[model.rows]
        return Subproblem(self.space, model, goal, hessian, margins)

    def plan(self, target: Target, model: LocalModel) -> tuple[Subproblem, Proposal]:
        """The best move by the model. Its multipliers give the target new penalties."""
        space, rows = self.space, model.rows
        if target.multipliers is None:
            multipliers = np.append(target.goal.weights, np.zeros(len(rows) - space.n_obj))
            if model.curvatures[space.n_obj :].any():
                target.radius = min(target.radius, FIRST_RADIUS)
                first = self.subproblem(model, target.goal, diagonal_hessian(model, multipliers))
                multipliers = first.solve(*first.limits(target.radius)).multipliers
        else:
            multipliers = target.multipliers[rows]
        hessian = self.memory.hessian(model, multipliers, target)
        problem = self.subproblem(model, target.goal, hessian)
        low, high = problem.limits(target.radius)
        plan = problem.solve(low, high)
        self.set_prices(target, problem, plan)
        return problem, integers.rounded(problem, plan, low, high) if space.has_integers else plan

    def set_prices(self, target: Target, problem: Subproblem, plan: Proposal) -> None:
        rows = problem.model.rows
        target.multipliers = np.zeros(len(target.penalties))
        target.multipliers[rows] = plan.multipliers
        penalties = 1 / self.differences.spread
        penalties[rows] = np.maximum(2 * abs(plan.multipliers), 0.1 * problem.prices)
        # A violation that has no slope still counts, and a penalty falls only slowly.
        penalties = np.where(penalties > 0, penalties, 1 / self.differences.spread)
        target.penalties = np.maximum(penalties, np.minimum(target.penalties / 2, 10 * penalties))

    def guessed_step(self, target: Target) -> Step:
        """A step that costs no new model."""
        yield from self.step(target, self.guess(target.point), is_measured=False)

    def step(self, target: Target, model: LocalModel, is_measured: bool = True) -> Step:
        """From the target's point, of which this is a model."""
        space, start, target.stalled = self.space, model.point, 0.0
        problem, plan = self.plan(target, model)
        hope = target.gain(start.values, problem.predicted(plan.move))
        if plan.move.any() and (hope > LEAST_GAIN or not start.feasible):
            trials = TRIALS if is_measured else TRIALS // 2
            target.point, length = self._line_search(target, problem, plan, hope, trials)
            if is_measured:
                gain = target.gain(start.values, target.point.values)
                target.stalled = hope * (gain < 0.05 * hope)
                reach = length * float(abs(plan.move).max())
                grown = max(target.radius, 3 * reach) if length > 0.6 else 4 * reach
                target.radius = min(1.0, max(grown, target.radius / 5, 1e-6))
        yield
        if space.has_integers and target.point.has_objectives:
            there = self.subproblem(model.moved_to(target.point), target.goal, problem.hessian)
            allowance = min(len(space.axes), space.left // 30) // (1 if is_measured else 4) + 1
            yield from integers.walk(there, plan.multipliers, target, allowance)

    def _line_search(
        self, target: Target, problem: Subproblem, plan: Proposal, hope: float, trials: int
    ) -> tuple[Point, float]:
        """Fit a parabola to the merit's slope and each trial, until its lowest point is near."""
        space, start = self.space, problem.model.point
        best, best_gain, best_length, length = start, 0.0, 0.0, 1.0
        for _ in range(trials):
            move = length * plan.move
            if space.has_integers and length != 1:
                move = np.where(space.whole, np.rint(move * space.width) * space.units, move)
            if not move.any():
                break
            trial = self._attempt(target, problem, Proposal(move, plan.multipliers), length * hope)
            if (gain := target.gain(start.values, trial.values)) > best_gain:
                best, best_gain, best_length = trial, gain, length
            elif best is not start:
                break
            shortfall = 1 - gain / (length * hope) if hope > 0 else 0.5 if gain > 0 else 2
            factor = min(max(0.5 / max(shortfall, 1e-3), 0.1), 4.0)
            is_blocked = factor > 1 and (length < 1 or plan.multipliers[space.n_obj :].any())
            if gain > 0 and not (start.feasible or trial.feasible) and 1 <= length < 4:
                factor, is_blocked = 2, False  # Far from a curved constraint, moves fall short.
            if gain > 0 and (is_blocked or abs(factor - 1) < self._leeway):
                break
            length *= factor
        return best, best_length

    @property
    def _leeway(self) -> float:
        """How far from the best length a trial may be: less, the cheaper it is beside a model."""
        return 0.1 if len(self.space.axes) > 20 else 0.5

    def _attempt(self, target: Target, problem: Subproblem, plan: Proposal, hope: float) -> Point:
        """The point after the move, or a better one after second-order corrections."""
        model, n_obj = problem.model, self.space.n_obj
        trial = self.space.moved(model.point, plan.move)
        if trial.failed:
            return trial
        binding = plan.multipliers.copy()
        binding[:n_obj] -= target.goal.weights
        fall = (plan.multipliers * (model.values - trial.values[model.rows])).sum()
        if trial.feasible:
            shortfall = fall - target.gain(model.point.values, trial.values)
            if shortfall < 0.3 * hope or not binding.any() or not self.space.has_reals:
                return trial
        if fall < 0 and model.point.feasible and trial.has_objectives:
            return trial  # The Lagrangian has risen, and no correction would change that.
        visited = self.correct(model.moved_to(trial), target.goal, plan.multipliers, binding)
        return max(
            [trial, *visited], key=lambda point: target.gain(model.point.values, point.values)
        )

    def correct(
        self, model: LocalModel, goal: Goal, multipliers: Floats, binding: Floats
    ) -> list[Point]:
        """Short moves to where the constraints are met, and those that are `binding` just so."""
        space, visited = self.space, list[Point]()
        metric = diagonal_hessian(model, multipliers)
        steepness = combination(abs(multipliers), abs(model.slopes)).mean()
        metric = metric._replace(diagonal=metric.diagonal + steepness)
        if not (binding[: space.n_obj].any() and model.point.has_objectives):
            goal = weighted_sum(goal.weights)
        for turn in range(CORRECTIONS):
            violations = space.violations(model.point.values)[model.rows]
            steepest = abs(model.slopes).max(axis=1)
            worst = (violations / np.where(steepest > 0, steepest, np.inf)).max()
            margins = OVERSHOOT * np.maximum(violations, min(worst, 0.01) * steepest)
            problem = self.subproblem(model, goal, metric, margins * space.has_reals)
            problem.gradient = -combination(binding, model.slopes) * (turn == 0)
            low, high = problem.limits(1.0)
            plan = problem.solve(low * ~space.whole, high * ~space.whole)
            before = (violations * problem.prices).sum()
            left = space.violations(problem.predicted(plan.move))[model.rows]
            if space.has_integers and (left * problem.prices).sum() > 0.01 * before:
                plan = Proposal(problem.solve(low, high).move, multipliers)
                plan = integers.rounded(problem, plan, low, high)
            if not plan.move.any() or (point := space.moved(model.point, plan.move)).failed:
                break
            visited.append(point)
            after = (space.violations(point.values)[model.rows] * problem.prices).sum()
            if point.feasible or (turn and after > 0.8 * before):
                break
            model = model.moved_to(point)
        return visited

    def leap(self, point: Point, goal: Goal) -> Point:
        """Where the goal leads if there are no constraints, which may be beyond a barrier."""
        known, n_obj = self.guess(point), self.space.n_obj
        model = LocalModel(
            point, known.rows[:n_obj], known.slopes[:n_obj], known.curvatures[:n_obj]
        )
        problem = self.subproblem(model, goal, diagonal_hessian(model, goal.weights))
        return self.space.moved(point, problem.solve(*problem.limits(FIRST_RADIUS)).move)

    def repair(self, point: Point, goal: Goal) -> Point:
        """A feasible point nearby if one is found, and otherwise the last that was tried."""
        if point.feasible or point.failed:
            return point
        model = self.guess(point)
        multipliers = np.append(goal.weights, np.zeros(len(model.rows) - len(goal.weights)))
        return [point, *self.correct(model, goal, multipliers, 0 * multipliers)][-1]
