"""Checking the user's Jacobian against differences, in a few evaluations."""

import numpy as np

from lsmoea.algorithms.own.sqp.quadratic import products
from lsmoea.algorithms.own.sqp.space import LARGEST, Point, UnitBox
from lsmoea.core.errors import BadJacobian
from lsmoea.kernels.arrays import Flags, Floats, Ints

TOLERANCE = 0.05  # An entry may be off by this share of itself, or of a tenth of a typical one.
LEAST_STEP = 1e-5
OFFSET = 0.01


def check_jacobian(space: UnitBox, near: Point, noise: Floats, step: float) -> None:
    """Raise `BadJacobian` if the Jacobian disagrees with finite differences.

    The directional derivatives along a random direction are compared. If they differ, bisection
    over the axes finds a wrong entry. The check is made a little way from `near`, since a user's
    starting point may lie on a kink. Integer variables cannot be checked.
    """
    step = min(max(step, LEAST_STEP), 0.03)
    sizes = 0.5 + space.run.random.uniform(2, len(space.axes))
    offset, direction = (
        np.where(near.position < 0.5, sizes, -sizes) * ~space.is_integer * [[OFFSET], [step]]
    )
    point = space.moved(near, offset)
    if not point.has_objectives or (given := space.jacobian(point)) is None:
        return
    count = len(given)
    typical = np.sqrt(np.square(given).mean(axis=1))
    error = 30 * noise[:count] + 1e-14 * abs(point.values[:count])

    def compare(which: Ints) -> tuple[Floats, Floats, Flags]:
        """Return the observed and claimed changes along these axes, and where they differ."""
        move = np.zeros(len(direction))
        move[which] = direction[which]
        X = space.vectors(point, np.array([move, 2 * move]))
        table = space.values(space.evaluate(X, keep=False))
        first, second = table[:, :count] - point.values[:count]
        observed, claimed = 2 * first - second / 2, products(given, move)
        # A kink or a high curvature shows in the second difference, and is no error.
        uncertainty = error + abs(second - 2 * first) * (2 if len(which) == 1 else 0.01)
        size = np.maximum(0.1 * typical * step, abs(claimed) * (len(which) == 1))
        is_wrong = abs(observed - claimed) > TOLERANCE * size + uncertainty
        is_wrong &= (table[:, 0] < LARGEST).all()
        return observed, claimed, is_wrong

    suspects = np.flatnonzero(~space.is_integer)
    if not len(suspects) or not compare(suspects)[2].any():
        return
    while len(suspects) > 1:
        some, others = np.array_split(suspects, 2)
        suspects = some if compare(some)[2].any() else others
    observed, claimed, is_wrong = compare(suspects)
    if is_wrong.any():
        row = int(is_wrong.argmax())
        j = int(suspects[0])
        length = direction[j] * space.width[j]
        variable = space.axes[j]
        raise BadJacobian(
            f"The jacobian is wrong in entry [{row}, {variable}]: at x[{variable}] = "
            f"{point.x[variable]:.6g} it gives {claimed[row] / length:.6g}, but differences give "
            f"{observed[row] / length:.6g} (both negated if that objective is maximised). "
            "Correct it, or leave jacobian out."
        )
