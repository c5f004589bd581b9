"""A model of the objectives and the constraints around one point."""

from dataclasses import dataclass

import numpy as np

from lsmoea.algorithms.own.sqp.quadratic import products
from lsmoea.algorithms.own.sqp.space import LARGEST, Point
from lsmoea.kernels.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class LocalModel:
    """Value rows[r] changes by slopes[r] @ d + curvatures[r] @ d² / 2 over a move d.

    `rows` begins with the objectives. It has all constraints, unless they are too many to hold.
    """

    point: Point
    rows: Ints
    slopes: Floats
    curvatures: Floats

    @property
    def values(self) -> Floats:
        return self.point.values[self.rows]

    def moved_to(self, point: Point) -> "LocalModel":
        """The model that is likeliest at another point, with no new probes.

        The slopes follow the curvatures as far as those explain the change in each value, and
        Broyden's update explains the rest.
        """
        move = point.place - self.point.place
        if not (length := (move * move).sum()) > 1e-16:
            return LocalModel(point, self.rows, self.slopes, self.curvatures)
        surprise = point.values[self.rows] - self.values - products(self.slopes, move)
        surprise[abs(surprise) > LARGEST / 2] = 0
        bend = products(self.curvatures, move * move / 2)
        trust = np.minimum(np.maximum(surprise, -2 * abs(bend)), 2 * abs(bend))
        trust = np.maximum(trust / np.where(bend == 0, 1, bend), 0)
        # Schubert's form of the update leaves out the variables that a value does not depend on.
        spread = ((self.slopes != 0) | (self.curvatures != 0)) * move
        lengths = products(spread, move)
        spread[lengths < 1e-6 * length], lengths[lengths < 1e-6 * length] = move, length
        rest = (surprise - trust * bend) / lengths
        slopes = self.slopes + trust[:, None] * self.curvatures * move + rest[:, None] * spread
        # A constraint |h| <= e that is crossed rises as far as it was expected to fall.
        expected = point.values[self.rows] - surprise
        is_mirrored = (abs(2 * expected + surprise) < 0.1 * surprise) & (bend == 0)
        is_mirrored[: len(point.member.F[0])] = False
        slopes[is_mirrored] = -self.slopes[is_mirrored]
        return LocalModel(point, self.rows, slopes, self.curvatures)
