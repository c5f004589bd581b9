"""Objectives that count the variables in use, and hard thresholding to trade them for the others.

A count has no gradient. A variable is *idle* at the position where it does not count, and the
*support* of a vector is its variables that are not idle.
"""

import numpy as np

from lsmoea.algorithms.own.sqp.goal import weighted_sum
from lsmoea.algorithms.own.sqp.hessians import diagonal_hessian
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.algorithms.own.sqp.subproblem import Subproblem
from lsmoea.kernels.arrays import Flags, Floats

SAMPLED_AXES, LONG_MOVE = 7, 0.3
MOST_SIZES = 16  # of the supports that are tried from one model


def _landmarks(space: UnitBox) -> Floats:
    """Three positions on each axis, one a row: that nearest to zero, and the two bounds."""
    zero = np.clip(-space.lower / space.width, 0, 1)
    return np.array([zero, np.where(zero < 1, 1.0, 0.0), np.where(zero > 0, 0.0, 1.0)])


def find_counts(space: UnitBox, point: Point, is_level: Flags) -> Flags:
    """Which of the objectives that are level around the point are counts; none, if all are.

    Unlike a rounded value, a count stays as it is over most long moves of one variable. Unlike a
    constant, it changes when all go to zero or to a bound.
    """
    if not is_level.any():
        return is_level
    axes, f = np.flatnonzero(~space.whole), point.values[: space.n_obj]
    axes = axes[space.run.random.permutation(len(axes))[:SAMPLED_AXES]]
    values, _ = space.probe(point, axes, np.where(point.place[axes] < 0.5, LONG_MOVE, -LONG_MOVE))
    is_count = is_level & ((values[:, : space.n_obj] == f).mean(axis=0) > 0.5)
    if is_count.any():
        X = space.vectors(point, (_landmarks(space) - point.place) * ~space.whole)
        is_count &= (space.values(space.evaluate(X, keep=False))[:, : space.n_obj] != f).any(axis=0)
    return is_count & ~is_count.all()


def idle_positions(space: UnitBox, point: Point, is_count: Flags) -> Floats:
    """For each axis, where the counts are least: at zero, at a bound, or where the point is.

    It is NaN if the counts are the same at all of those.
    """
    idle, axes = np.full(len(space.axes), np.nan), np.arange(len(space.axes))
    for positions in _landmarks(space):
        if len(axes := axes[np.isnan(idle[axes])]):
            values, _ = space.probe(point, axes, (positions - point.place)[axes])
            rises = (values - point.values)[:, np.flatnonzero(is_count)].sum(axis=1)
            rises[point.is_lost(values)] = 0
            idle[axes[rises < 0]] = positions[axes[rises < 0]]
            idle[axes[rises > 0]] = point.place[axes[rises > 0]]
    return idle


def thresholded(space: UnitBox, model: LocalModel, weights: Floats, idle: Floats) -> Floats:
    """The ends of Newton steps for a weighted sum, with all but the most useful variables idle.

    Each row has a support of another size, up to about twice that of the model's point.
    """
    to_idle = idle - model.point.place
    multipliers = np.append(weights, np.zeros(len(model.rows) - space.n_obj))
    offset, damping = space.run.random.uniform(1, 2)[0]
    hessian = diagonal_hessian(model, multipliers)
    # A full step may overshoot, as on a norm, so its length is random.
    hessian = hessian._replace(diagonal=hessian.diagonal * (1 + 2 * damping * damping))
    problem = Subproblem(space, model, weighted_sum(weights), hessian)
    low, high = problem.limits(1.0)
    losses = hessian.diagonal * np.square(problem.solve(low, high).move - to_idle)
    counted = np.flatnonzero(~np.isnan(idle))
    order = counted[np.argsort(-losses[counted], kind="stable")]
    largest = min(2 * int((abs(to_idle) > 1e-9).sum()) + 2, len(order))
    shares = (np.arange(MOST_SIZES) + offset) / MOST_SIZES
    moves = []
    for size in np.unique((shares * (largest + 1)).astype(int))[::-1]:
        low[order[size:]] = high[order[size:]] = to_idle[order[size:]]
        moves.append(problem.solve(low, high).move)
    return space.vectors(model.point, np.array(moves))
