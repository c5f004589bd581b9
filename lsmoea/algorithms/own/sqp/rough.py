"""Descent's steps for dips, kinks and noise, within constraints."""

import math

import numpy as np

from lsmoea.algorithms.own.anchor import PENALTY, Anchor, Step
from lsmoea.algorithms.own.constants import (
    COARSE_DIFFERENCE,
    MEMORY,
    MOMENTUM,
    NOISY_REACH,
    PAIRS_AT_ONCE,
)
from lsmoea.algorithms.own.sqp.goal import Target
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.newton import Newton
from lsmoea.algorithms.own.sqp.quadratic import combination, products
from lsmoea.algorithms.own.sqp.space import LARGEST, UnitBox
from lsmoea.algorithms.own.sqp.subproblem import Hessian
from lsmoea.core.population import Population
from lsmoea.kernels.arrays import Floats

RUGGED = 50  # On a parabola the curvature is at most 8 times the swing over the box.
SAMPLED_AXES = 8
SCAN_OVERHEAD = 100  # the evaluations that a scan may take beyond its allowance
SHRINKING = 2.0  # Steps that neither overshoot nor fall short end about e to this power shorter.


class LagrangianAnchor(Anchor):
    """An anchor at a target's point, which pays multipliers for constraints and may break them.

    It also pays `penalties` for their violations.
    """

    def __init__(self, space: UnitBox, target: Target, penalties: Floats) -> None:
        self._space, self._goal, self.run = space, target.goal, space.run
        self._penalties = penalties
        self._multipliers = np.zeros(len(target.penalties))
        if target.multipliers is not None and target.point.feasible:
            self._multipliers[space.n_obj :] = target.multipliers[space.n_obj :]
        self.weights, self.noisy = np.ones(1), False
        self.restrict(space.axes[space.units < 1])
        self.move_to(target.point.member)

    def seen(self, members: Population) -> Floats:
        values = self._space.values(members)
        merits = self._goal.merit(values[:, : self.run.n_obj]) + products(values, self._multipliers)
        merits += products(self._space.violations(values), self._penalties)
        return np.where(values[:, 0] == LARGEST, 2 * PENALTY, merits)[:, None]


def is_rugged(space: UnitBox, target: Target, model: LocalModel) -> bool:
    """Whether a few random axes bend far more at the model's point than they do as a whole."""
    which = np.flatnonzero(space.units < 0.1)
    which = np.repeat(which[space.run.random.permutation(len(which))[:SAMPLED_AXES]], 3)
    if not len(which):
        return False
    places = (np.arange(len(which)) % 3 + space.run.random.uniform(1, len(which))[0]) / 3
    values, _ = space.probe(model.point, which, places - model.point.place[which])
    weights, n_obj = target.goal.weights, space.n_obj
    swings = combination(
        weights, np.ascontiguousarray(abs(values - model.point.values)[:, :n_obj].T)
    )
    bends = combination(weights, np.ascontiguousarray(abs(model.curvatures[:n_obj, which[::3]])))
    return bool((bends > RUGGED * swings.reshape(-1, 3).max(axis=1)).mean() > 0.4)


def is_nonsmooth(space: UnitBox, target: Target) -> bool:
    """Whether moves cost in proportion to their length, and not to its square."""
    point, sizes = target.point, np.array([[0.01], [0.05], [-0.01], [-0.05]])
    is_free = ~space.whole & (abs(point.place - 0.5) < 0.45)
    if target.multipliers is None or not is_free.any():
        return False
    direction = is_free * (2 * space.run.random.uniform(1, len(is_free)) - 1)
    values = space.values(space.evaluate(space.vectors(point, sizes * direction)))
    short, long = products(values - point.values, target.multipliers).reshape(2, 2).sum(axis=0)
    return bool(0 < long < 14 * short)


def _simultaneous_slopes(
    newton: Newton, known: LocalModel, multipliers: Floats, size: float
) -> Floats:
    """The objectives' slopes from moves of all variables at once; the constraints' as known.

    What the constraints account for is left out of the estimate, as it would only blur the rest.
    """
    space, n_obj, count = newton.space, newton.space.n_obj, len(newton.space.axes)
    spread, prices = newton.differences.spread[:n_obj], multipliers.copy()
    shares, prices[:n_obj] = spread / (multipliers[:n_obj] * spread).sum(), 0
    sums, pairs, reach = np.zeros((n_obj, count)), count // 2 + 1, NOISY_REACH * math.sqrt(size)
    for start in range(0, pairs, PAIRS_AT_ONCE):
        moves = reach * (space.run.random.uniform(min(PAIRS_AT_ONCE, pairs - start), count) - 0.5)
        X = space.vectors(known.point, np.concatenate([moves, -moves]))
        ahead, behind = np.split(space.values(space.evaluate(X, keep=False)).take(known.rows, 1), 2)
        rises = np.where(np.maximum(ahead, behind)[:, :1] < LARGEST, ahead - behind, 0)
        priced = products(rises, prices)
        sums += [combination(rises[:, m] + shares[m] * priced, moves) for m in range(n_obj)]
    slopes = sums * 6 / (pairs * reach * reach) - shares[:, None] * combination(
        prices, known.slopes
    )
    return np.vstack([slopes, known.slopes[n_obj:]])


def momentum_descent(newton: Newton, target: Target, sweeps: int, size: float) -> Step:
    """Follow coarse slopes with ever shorter steps, whether or not each one pays.

    That crosses the kinks and the noise that stop a line search.
    """
    space, walker, differences, n_obj = (
        newton.space,
        target.point,
        newton.differences,
        newton.space.n_obj,
    )
    move = np.zeros(len(space.axes))
    known = newton.guess(walker)
    rows, typical, mean = known.rows, np.zeros(len(space.axes)), known.slopes[:n_obj]
    multipliers = newton.plan(target, known)[1].multipliers
    for sweep in range(sweeps):
        reach = max(COARSE_DIFFERENCE * size, differences.step)
        if differences.is_noisy:
            if sweep % 4 == 3 and known.curvatures[n_obj:].any():
                known = LocalModel(
                    walker, rows, differences.secants(walker, rows, size)[0], known.curvatures
                )
            slopes = _simultaneous_slopes(newton, known.moved_to(walker), multipliers, size)
        else:
            slopes, _ = differences.secants(walker, rows, reach)
        gradient = combination(multipliers, slopes)
        if sweep:  # Steps shrink when they overshoot, and grow while they do not.
            pulls = gradient * (abs(walker.place - 0.5) < 0.5)
            lengths = math.sqrt((pulls * pulls).sum() * (move * move).sum()) + 1e-300
            size = min(0.3, size * (1 + min(max(-(pulls * move).sum() / lengths, -0.5), 0.4)))
        typical += (abs(gradient) - typical) / min(sweep + 1, MEMORY)
        slopes[:n_obj] = mean = slopes[:n_obj] + MOMENTUM * (sweep > 0) * (mean - slopes[:n_obj])
        model = LocalModel(walker, rows, slopes, 0 * slopes)
        bends = (typical + 0.1 * typical.mean() + 1e-100) / size
        problem = newton.subproblem(model, target.goal, Hessian(bends, np.empty((0, len(bends)))))
        low, high = problem.limits(3 * size)
        plan = problem.solve(low * ~space.whole, high * ~space.whole)
        newton.set_prices(target, problem, plan)
        (move, multipliers), trial = plan, space.moved(walker, plan.move)
        if not trial.failed:
            visited = [trial]
            if not trial.feasible:
                visited += newton.correct(
                    model.moved_to(trial), target.goal, multipliers, 0 * multipliers
                )
            walker = visited[-1] if visited[-1].has_objectives else walker
            if target.gain(target.point.values, walker.values) > 0:
                target.point = walker
        size *= 1 - SHRINKING / max(sweeps, 8)
        yield
