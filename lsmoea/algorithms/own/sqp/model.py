"""A model of the objectives and the constraints around one point."""

from dataclasses import dataclass

import numpy as np

from lsmoea.algorithms.own.sqp.quadratic import products
from lsmoea.algorithms.own.sqp.space import LARGEST, Point
from lsmoea.kernels.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class LocalModel:
    """A quadratic model with a diagonal Hessian for each objective and constraint.

    Over a move d, value rows[r] changes by gradients[r] @ d + curvatures[r] @ d² / 2. `rows` begins
    with the objectives, and has all constraints unless they are too many to hold.
    """

    point: Point
    rows: Ints
    gradients: Floats
    curvatures: Floats

    @property
    def values(self) -> Floats:
        return self.point.values[self.rows]

    def initial_multipliers(self, weights: Floats) -> Floats:
        """Return a multiplier for each row: the objectives' weights, and 0 for the constraints."""
        return np.append(weights, np.zeros(len(self.rows) - len(weights)))

    def moved_to(self, point: Point) -> LocalModel:
        """Extrapolate the model to another evaluated point, without new evaluations.

        The gradients follow the curvatures as far as those explain the change in each value, and
        Broyden's update explains the rest.
        """
        move = point.position - self.point.position
        if not (length := (move * move).sum()) > 1e-16:
            return LocalModel(point, self.rows, self.gradients, self.curvatures)
        residual = point.values[self.rows] - self.values - products(self.gradients, move)
        residual[abs(residual) > LARGEST / 2] = 0
        quadratic_term = products(self.curvatures, move * move / 2)
        limit = 2 * abs(quadratic_term)
        explained = np.minimum(np.maximum(residual, -limit), limit)
        explained = np.maximum(explained / np.where(quadratic_term == 0, 1, quadratic_term), 0)
        # Schubert's form of the update leaves out the variables that a value does not depend on.
        sparse_move = ((self.gradients != 0) | (self.curvatures != 0)) * move
        lengths = products(sparse_move, move)
        sparse_move[lengths < 1e-6 * length] = move
        lengths[lengths < 1e-6 * length] = length
        broyden = (residual - explained * quadratic_term) / lengths
        gradients = (
            self.gradients
            + explained[:, None] * self.curvatures * move
            + broyden[:, None] * sparse_move
        )
        # If a constraint |h| <= e crosses its kink, it rises as far as it was expected to fall, and
        # its gradient changes sign.
        expected = point.values[self.rows] - residual
        is_mirrored = (abs(2 * expected + residual) < 0.1 * residual) & (quadratic_term == 0)
        is_mirrored[: len(point.member.F[0])] = False
        gradients[is_mirrored] = -self.gradients[is_mirrored]
        return LocalModel(point, self.rows, gradients, self.curvatures)
