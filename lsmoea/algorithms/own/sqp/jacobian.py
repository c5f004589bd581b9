"""Checking the user's Jacobian against differences, in a few evaluations."""

import numpy as np

from lsmoea.algorithms.own.sqp.quadratic import products
from lsmoea.algorithms.own.sqp.space import LARGEST, Point, UnitBox
from lsmoea.core.errors import BadJacobian
from lsmoea.kernels.arrays import Flags, Floats, Ints

TOLERANCE = 0.05  # An entry may be off by this share of itself, or of a tenth of a typical one.
LEAST_STEP, ASIDE = 1e-5, 0.01


def check_jacobian(space: UnitBox, near: Point, noise: Floats, step: float) -> None:
    """Compare slopes along a random direction. If they differ, halve its axes until one is left.

    That is done a little way from the point, which as a user's start may lie on a kink.
    Whole-number variables cannot be checked.
    """
    step = min(max(step, LEAST_STEP), 0.03)
    sizes = 0.5 + space.run.random.uniform(2, len(space.axes))
    aside, direction = np.where(near.place < 0.5, sizes, -sizes) * ~space.whole * [[ASIDE], [step]]
    point = space.moved(near, aside)
    if not point.has_objectives or (given := space.jacobian(point)) is None:
        return
    count = len(given)
    typical = np.sqrt(np.square(given).mean(axis=1))
    error = 30 * noise[:count] + 1e-14 * abs(point.values[:count])

    def compare(which: Ints) -> tuple[Floats, Floats, Flags]:
        move = np.zeros(len(direction))
        move[which] = direction[which]
        X = space.vectors(point, np.array([move, 2 * move]))
        table = space.values(space.evaluate(X, keep=False))
        first, second = table[:, :count] - point.values[:count]
        rise, claimed = 2 * first - second / 2, products(given, move)
        # A kink or a sharp bend shows in the second difference, and is not the Jacobian's fault.
        doubt = error + abs(second - 2 * first) * (2 if len(which) == 1 else 0.01)
        size = np.maximum(0.1 * typical * step, abs(claimed) * (len(which) == 1))
        is_wrong = (abs(rise - claimed) > TOLERANCE * size + doubt) & (table[:, 0] < LARGEST).all()
        return rise, claimed, is_wrong

    suspects = np.flatnonzero(~space.whole)
    if not len(suspects) or not compare(suspects)[2].any():
        return
    while len(suspects) > 1:
        some, others = np.array_split(suspects, 2)
        suspects = some if compare(some)[2].any() else others
    rise, claimed, is_wrong = compare(suspects)
    if is_wrong.any():
        row, j = int(is_wrong.argmax()), int(suspects[0])
        length, variable = direction[j] * space.width[j], space.axes[j]
        raise BadJacobian(
            f"The jacobian is wrong in entry [{row}, {variable}]: at x[{variable}] = "
            f"{point.x[variable]:.6g} it gives {claimed[row] / length:.6g}, but differences give "
            f"{rise[row] / length:.6g} (both negated if that objective is maximised). Correct it, "
            "or leave jacobian out."
        )
