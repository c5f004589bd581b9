"""Tests of whether the objectives are separable, as steps along single axes assume."""

import numpy as np

from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.kernels.arrays import Floats

AXES, POSITIONS = 5, 4  # Profiles are taken along so many axes, at so many positions on each.
# Two normalized profiles within this distance have the same shape.
SAME_SHAPE = 0.1
# A normalized profile within this distance of a parabola counts as one.
PARABOLIC = 0.02


class AxisProfiles:
    """The objectives along a few random axes, through a given point and through a random one."""

    def __init__(self, space: UnitBox, point: Point) -> None:
        random = space.run.random
        axes = np.flatnonzero(space.integer_step < 1)
        axes = np.repeat(axes[random.permutation(len(axes))[:AXES]], POSITIONS)
        strata = np.arange(len(axes)) % POSITIONS
        positions = (strata + random.uniform(1, len(axes))[0]) / POSITIONS
        points = point, space.point(space.evaluate(space.run.sample(1)))
        values = np.array([space.probe(p, axes, positions - p.position[axes])[0] for p in points])
        self._positions = positions.reshape(-1, POSITIONS)
        # The indices are the objective, the point, the axis and the position.
        self._F = np.moveaxis(values, 2, 0)[: space.n_obj].reshape(space.n_obj, 2, -1, POSITIONS)

    def is_separable(self, weights: Floats) -> bool:
        """Return whether the weighted sum has the same shape through both points, on most axes."""
        return _are_alike(*_shapes((weights[:, None, None, None] * self._F).sum(axis=0)))

    def may_have_separable_kinks(self) -> bool:
        """Return whether some objective is separable but not quadratic, as an l1 norm is."""
        # These weights give the third divided difference, which is 0 on a parabola.
        spans = self._positions[:, :, None] - self._positions[:, None] + np.eye(POSITIONS)
        cubic = _unit(1 / spans.prod(axis=2))
        return any(
            _are_alike(first, second) and np.median(abs((first * cubic).sum(axis=1))) > PARABOLIC
            for first, second in _shapes(self._F)
        )


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / (np.sqrt(np.square(vectors).sum(axis=-1, keepdims=True)) + 1e-300))


def _shapes(profiles: Floats) -> Floats:
    """Centre and normalize the profiles, since a factor that all axes share does no harm."""
    return _unit(profiles - profiles.mean(axis=-1, keepdims=True))


def _are_alike(first: Floats, second: Floats) -> bool:
    return bool(np.median(np.square(first - second).sum(axis=1)) < SAME_SHAPE * SAME_SHAPE)
