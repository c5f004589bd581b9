"""Whether the objectives are separable, which the steps that take each axis by itself rely on."""

import numpy as np

from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.kernels.arrays import Floats

AXES, POSITIONS = 5, 4
SAME_SHAPE = 0.1  # the largest distance between two profiles of length 1 that count as the same
PARABOLIC = 0.02  # the largest distance of such a profile from a parabola that counts as none


class AxisProfiles:
    """The objectives along a few random axes, through a given point and through a random one."""

    def __init__(self, space: UnitBox, point: Point) -> None:
        random, axes = space.run.random, np.flatnonzero(space.units < 1)
        axes = np.repeat(axes[random.permutation(len(axes))[:AXES]], POSITIONS)
        strata = np.arange(len(axes)) % POSITIONS
        positions = (strata + random.uniform(1, len(axes))[0]) / POSITIONS
        points = point, space.point(space.evaluate(space.run.sample(1)))
        values = np.array([space.probe(p, axes, positions - p.place[axes])[0] for p in points])
        self._positions = positions.reshape(-1, POSITIONS)
        # By objective, point, axis and position.
        self._F = np.moveaxis(values, 2, 0)[: space.n_obj].reshape(space.n_obj, 2, -1, POSITIONS)

    def is_separable(self, weights: Floats) -> bool:
        """Whether this weighted sum has the same shape along most axes, wherever the others are."""
        return _are_alike(*_shapes((weights[:, None, None, None] * self._F).sum(axis=0)))

    def may_have_separable_kinks(self) -> bool:
        """Whether some objective is separable and yet no quadratic, as an L1 norm is."""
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
    """Without their level and their scale, as a factor that all axes share does no harm."""
    return _unit(profiles - profiles.mean(axis=-1, keepdims=True))


def _are_alike(first: Floats, second: Floats) -> bool:
    return bool(np.median(np.square(first - second).sum(axis=1)) < SAME_SHAPE * SAME_SHAPE)
