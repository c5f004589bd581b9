"""Tests and steps for functions that are nonsmooth, noisy or multimodal, under constraints."""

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
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.quadratic import combination, products
from lsmoea.algorithms.own.sqp.scalarization import Target
from lsmoea.algorithms.own.sqp.solver import LocalSolver
from lsmoea.algorithms.own.sqp.space import LARGEST, UnitBox
from lsmoea.algorithms.own.sqp.subproblem import Hessian
from lsmoea.core.population import Population
from lsmoea.kernels.arrays import Floats

# An axis is multimodal if its curvature exceeds its range of values by this factor. On a parabola
# the factor is at most 8.
MULTIMODAL_RATIO = 50
SAMPLED_AXES = 8
# A coordinate search may take this many evaluations beyond its allowance.
SCAN_OVERHEAD = 100
# Over a whole descent, the step size decays by a factor of about exp(-STEP_DECAY).
STEP_DECAY = 2.0


class LagrangianAnchor(Anchor):
    """The start of a coordinate search that minimises a target's Lagrangian.

    The search may leave the feasible region. `penalties` weigh the violations that it then meets.
    """

    def __init__(self, space: UnitBox, target: Target, penalties: Floats) -> None:
        self._space = space
        self._scalarization = target.scalarization
        self.run = space.run
        self._penalties = penalties
        self._multipliers = np.zeros(len(target.penalties))
        if target.multipliers is not None and target.point.feasible:
            self._multipliers[space.n_obj :] = target.multipliers[space.n_obj :]
        self.weights = np.ones(1)
        self.noisy = False
        self.restrict(space.axes[space.integer_step < 1])
        self.move_to(target.point.member)

    def seen(self, members: Population) -> Floats:
        values = self._space.values(members)
        merits = self._scalarization.merit(values[:, : self.run.n_obj])
        merits += products(values, self._multipliers)
        merits += products(self._space.violations(values), self._penalties)
        return np.where(values[:, 0] == LARGEST, 2 * PENALTY, merits)[:, None]


def is_multimodal(space: UnitBox, target: Target, model: LocalModel) -> bool:
    """Return whether the function seems to have many local minima along a few random axes.

    The sign of that is a curvature at the model's point far above what the whole axis suggests.
    """
    which = np.flatnonzero(space.integer_step < 0.1)
    which = np.repeat(which[space.run.random.permutation(len(which))[:SAMPLED_AXES]], 3)
    if not len(which):
        return False
    positions = (np.arange(len(which)) % 3 + space.run.random.uniform(1, len(which))[0]) / 3
    values, _ = space.probe(model.point, which, positions - model.point.position[which])
    weights = target.scalarization.weights
    n_obj = space.n_obj
    ranges = combination(
        weights, np.ascontiguousarray(abs(values - model.point.values)[:, :n_obj].T)
    )
    curvatures = combination(
        weights, np.ascontiguousarray(abs(model.curvatures[:n_obj, which[::3]]))
    )
    return bool((curvatures > MULTIMODAL_RATIO * ranges.reshape(-1, 3).max(axis=1)).mean() > 0.4)


def lagrangian_has_kink(space: UnitBox, target: Target) -> bool:
    """Return whether the Lagrangian rises linearly around the iterate, as it does at a kink.

    A move five times as long raises it 5 times as much at a kink, and 25 times where it is smooth.
    Unlike Descent's test, this one includes the constraints, and moves no variable near a bound.
    """
    point = target.point
    sizes = np.array([[0.01], [0.05], [-0.01], [-0.05]])
    is_free = ~space.is_integer & (abs(point.position - 0.5) < 0.45)
    if target.multipliers is None or not is_free.any():
        return False
    direction = is_free * (2 * space.run.random.uniform(1, len(is_free)) - 1)
    values = space.values(space.evaluate(space.vectors(point, sizes * direction)))
    short, long = products(values - point.values, target.multipliers).reshape(2, 2).sum(axis=0)
    return bool(0 < long < 14 * short)


def _perturbation_gradients(
    solver: LocalSolver, known: LocalModel, multipliers: Floats, size: float
) -> Floats:
    """Estimate the objectives' gradients by simultaneous perturbation of all variables.

    The constraints keep their gradients from `known`. Their part of the Lagrangian's gradient is
    left out of the estimate, to which it would only add variance.
    """
    space = solver.space
    n_obj = space.n_obj
    count = len(space.axes)
    spread = solver.differences.spread[:n_obj]
    constraint_multipliers = multipliers.copy()
    shares = spread / (multipliers[:n_obj] * spread).sum()
    constraint_multipliers[:n_obj] = 0
    sums = np.zeros((n_obj, count))
    pairs = count // 2 + 1
    probe_size = NOISY_REACH * math.sqrt(size)
    for start in range(0, pairs, PAIRS_AT_ONCE):
        draws = space.run.random.uniform(min(PAIRS_AT_ONCE, pairs - start), count)
        moves = probe_size * (draws - 0.5)
        X = space.vectors(known.point, np.concatenate([moves, -moves]))
        ahead, behind = np.split(space.values(space.evaluate(X, keep=False)).take(known.rows, 1), 2)
        changes = np.where(np.maximum(ahead, behind)[:, :1] < LARGEST, ahead - behind, 0)
        constraint_changes = products(changes, constraint_multipliers)
        sums += [
            combination(changes[:, m] + shares[m] * constraint_changes, moves) for m in range(n_obj)
        ]
    gradients = sums * 6 / (pairs * probe_size * probe_size)
    gradients -= shares[:, None] * combination(constraint_multipliers, known.gradients)
    return np.vstack([gradients, known.gradients[n_obj:]])


def constrained_momentum_descent(
    solver: LocalSolver, target: Target, sweeps: int, size: float
) -> Step:
    """Follow averaged, coarse gradients with shrinking steps, even where the merit rises.

    That crosses the kinks and the noise that stop a line search. Unlike Descent's momentum steps,
    each one solves a QP with the linearized constraints, and is corrected if it is infeasible.
    """
    space = solver.space
    iterate = target.point
    differences = solver.differences
    n_obj = space.n_obj
    move = np.zeros(len(space.axes))
    known = solver.extrapolated_model(iterate)
    rows = known.rows
    mean_magnitude = np.zeros(len(space.axes))
    mean = known.gradients[:n_obj]
    multipliers = solver.solve_qp(target, known)[1].multipliers
    for sweep in range(sweeps):
        probe_size = max(COARSE_DIFFERENCE * size, differences.step_size)
        if differences.is_noisy:
            if sweep % 4 == 3 and known.curvatures[n_obj:].any():
                gradients, _ = differences.difference_quotients(iterate, rows, size)
                known = LocalModel(iterate, rows, gradients, known.curvatures)
            gradients = _perturbation_gradients(solver, known.moved_to(iterate), multipliers, size)
        else:
            gradients, _ = differences.difference_quotients(iterate, rows, probe_size)
        gradient = combination(multipliers, gradients)
        if sweep:  # Steps shrink when they overshoot, and grow while they do not.
            free_gradient = gradient * (abs(iterate.position - 0.5) < 0.5)
            lengths = math.sqrt((free_gradient * free_gradient).sum() * (move * move).sum())
            cosine = -(free_gradient * move).sum() / (lengths + 1e-300)
            size = min(0.3, size * (1 + min(max(cosine, -0.5), 0.4)))

        # Average the gradients. As in RMSProp, their magnitudes take the place of curvatures.
        mean_magnitude += (abs(gradient) - mean_magnitude) / min(sweep + 1, MEMORY)
        mean = gradients[:n_obj] + MOMENTUM * (sweep > 0) * (mean - gradients[:n_obj])
        gradients[:n_obj] = mean
        model = LocalModel(iterate, rows, gradients, 0 * gradients)
        curvatures = (mean_magnitude + 0.1 * mean_magnitude.mean() + 1e-100) / size
        hessian = Hessian(curvatures, np.empty((0, len(curvatures))))

        # Take the QP's step, and keep the best point so far in the target.
        qp = solver.subproblem(model, target.scalarization, hessian)
        low, high = qp.move_bounds(3 * size)
        solution = qp.solve(low * ~space.is_integer, high * ~space.is_integer)
        solver.update_penalties(target, qp, solution)
        move, multipliers = solution
        trial = space.moved(iterate, solution.move)
        if not trial.failed:
            visited = [trial]
            if not trial.feasible:
                visited += solver.correct(
                    model.moved_to(trial), target.scalarization, multipliers, 0 * multipliers
                )
            iterate = visited[-1] if visited[-1].has_objectives else iterate
            if target.merit_reduction(target.point.values, iterate.values) > 0:
                target.point = iterate
        size *= 1 - STEP_DECAY / max(sweeps, 8)
        yield
