"""Cardinality objectives, which count the variables in use, and hard thresholding for them.

Such an objective, like the l0 norm, has no gradient. A variable's *off position* is the one at
which it is not counted, usually zero. The support of a vector is its variables that are not off.
"""

import numpy as np

from lsmoea.algorithms.own.sqp.hessians import diagonal_hessian
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.scalarization import weighted_sum
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.algorithms.own.sqp.subproblem import Subproblem
from lsmoea.kernels.arrays import Flags, Floats

SAMPLED_AXES = 7
LONG_MOVE = 0.3
# The most sizes of support that are tried from one model.
MOST_SIZES = 16


def _candidate_positions(space: UnitBox) -> Floats:
    """Return three rows of positions: the nearest to zero on each axis, and the two bounds."""
    zero = np.clip(-space.lower / space.width, 0, 1)
    return np.array([zero, np.where(zero < 1, 1.0, 0.0), np.where(zero > 0, 0.0, 1.0)])


def find_cardinalities(space: UnitBox, point: Point, is_flat: Flags) -> Flags:
    """Return which of the objectives that are flat around the point are cardinalities.

    Unlike a rounded value, a cardinality stays the same over most long moves of one variable.
    Unlike a constant, it changes when all variables go to zero or to a bound. If every objective
    passes these tests, none is reported.
    """
    if not is_flat.any():
        return is_flat
    axes = np.flatnonzero(~space.is_integer)
    f = point.values[: space.n_obj]
    axes = axes[space.run.random.permutation(len(axes))[:SAMPLED_AXES]]
    steps = np.where(point.position[axes] < 0.5, LONG_MOVE, -LONG_MOVE)
    values, _ = space.probe(point, axes, steps)
    is_cardinality = is_flat & ((values[:, : space.n_obj] == f).mean(axis=0) > 0.5)
    if is_cardinality.any():
        X = space.vectors(point, (_candidate_positions(space) - point.position) * ~space.is_integer)
        values = space.values(space.evaluate(X, keep=False))
        is_cardinality &= (values[:, : space.n_obj] != f).any(axis=0)
    return is_cardinality & ~is_cardinality.all()


def off_positions(space: UnitBox, point: Point, is_cardinality: Flags) -> Floats:
    """Return each axis's off position: zero, a bound, or the point's own position.

    The entry is NaN if the cardinalities are the same at all of those.
    """
    off = np.full(len(space.axes), np.nan)
    axes = np.arange(len(space.axes))
    for positions in _candidate_positions(space):
        if len(axes := axes[np.isnan(off[axes])]):
            values, _ = space.probe(point, axes, (positions - point.position)[axes])
            changes = (values - point.values)[:, np.flatnonzero(is_cardinality)].sum(axis=1)
            changes[point.lacks_values(values)] = 0
            off[axes[changes < 0]] = positions[axes[changes < 0]]
            off[axes[changes > 0]] = point.position[axes[changes > 0]]
    return off


def thresholded(space: UnitBox, model: LocalModel, weights: Floats, off: Floats) -> Floats:
    """Return vectors from Newton steps on a weighted sum, each followed by hard thresholding.

    Each row keeps a support of another size, up to about twice that of the model's point. The
    support holds the variables that the quadratic model would lose most by switching off.
    """
    to_off = off - model.point.position
    multipliers = model.initial_multipliers(weights)
    offset, damping = space.run.random.uniform(1, 2)[0]
    hessian = diagonal_hessian(model, multipliers)
    # A full step may overshoot, as on a norm, so its length is random.
    hessian = hessian._replace(diagonal=hessian.diagonal * (1 + 2 * damping * damping))
    qp = Subproblem(space, model, weighted_sum(weights), hessian)
    low, high = qp.move_bounds(1.0)
    losses = hessian.diagonal * np.square(qp.solve(low, high).move - to_off)
    counted = np.flatnonzero(~np.isnan(off))
    order = counted[np.argsort(-losses[counted], kind="stable")]
    largest = min(2 * int((abs(to_off) > 1e-9).sum()) + 2, len(order))
    shares = (np.arange(MOST_SIZES) + offset) / MOST_SIZES
    moves = []
    for size in np.unique((shares * (largest + 1)).astype(int))[::-1]:
        low[order[size:]] = high[order[size:]] = to_off[order[size:]]
        moves.append(qp.solve(low, high).move)
    return space.vectors(model.point, np.array(moves))
