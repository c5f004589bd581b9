"""Gradients and diagonal curvatures, from the user's Jacobian or from finite differences."""

import math

import numpy as np

from lsmoea.algorithms.own.constants import FINEST_DIFFERENCE
from lsmoea.algorithms.own.sqp.cardinality import find_cardinalities
from lsmoea.algorithms.own.sqp.jacobian import check_jacobian
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.quadratic import products
from lsmoea.algorithms.own.sqp.space import LARGEST, Point, UnitBox
from lsmoea.kernels.arrays import Floats, Ints

ROUNDING = 2.0**-52
NOISE_SPACINGS = (1e-8, 1e-5, 1e-3)
COARSEST_DIFFERENCE = 0.3
CURVATURE_DIFFERENCE = 1e-4
# From this ratio of the noise to one variable's effect, a function counts as noisy.
NOISY_RATIO = 0.02
# Old curvatures are tested on this many axes before all are measured again.
SPOT_CHECKS = 4
NEARBY = 0.1  # Curvatures are not tested again within this distance on every axis.
# Curvatures are not measured again with fewer evaluations a variable left than this.
AMPLE_SWEEPS = 12
# The largest share of the budget for curvatures, if there is a Jacobian.
CURVATURE_SHARE = 0.12
# The limits on the size of a model's matrix of gradients.
MOST_ENTRIES, LEAST_ROWS = 2**21, 32
# The most values that one batch of probes may return.
_PROBED_VALUES = 2**20


class Differences:
    """The builder of local models, whose finite differences suit the function's noise.

    Attributes:
        noise: the estimated error of each objective and constraint.
        spread: how much each of them varies over the box.
        step_size: the step of the forward differences.
        is_noisy: whether the noise hides the effect of a single variable.
        is_cardinality: for each objective, whether it counts the variables in use.
        cost: about how many evaluations an iteration on a new model takes.
    """

    def __init__(self, space: UnitBox, start: Point, spread: Floats) -> None:
        self._space = space
        self.spread = spread
        self._all_axes = np.arange(len(space.axes))
        self._curvature_evaluations = 0
        self.noise = np.zeros(len(spread))
        self.step_size = FINEST_DIFFERENCE
        self.is_noisy = False
        self.is_cardinality = np.zeros(space.n_obj, bool)
        self._measure_noise(start)
        self._jacobian_is_checked = False
        self._last_spot_check: Floats | None = None
        self.cost = len(space.axes)

    def _signs(self, count: int) -> Floats:
        return np.where(self._space.run.random.uniform(1, count)[0] < 0.5, -1.0, 1.0)

    def _measure_noise(self, point: Point) -> None:
        """Estimate the noise from second differences along a short line, and set the step size.

        The line is made longer while an objective repeats its value, as a rounded one does.
        """
        space = self._space
        lengths = (0.5 + space.run.random.uniform(1, len(space.axes))[0]) * ~space.is_integer
        inward = np.where(point.position < 0.5, lengths, -lengths)
        count = min(max(2, space.run.budget // 100), 6)
        for spacing in NOISE_SPACINGS:
            X = space.vectors(point, spacing * np.arange(1, count + 1)[:, None] * inward)
            table = np.vstack([point.values, space.values(space.evaluate(X, keep=False))])
            if point.lacks_values(table).any():
                continue
            self.noise = abs(np.diff(table, 2, axis=0)).max(axis=0) / 2
            repeats = np.diff(table[:, : space.n_obj], axis=0) == 0
            if not (repeats.any() and point.has_objectives and space.has_reals):
                break
            if spacing == NOISE_SPACINGS[0] and space.switches.detect_counts:
                self.is_cardinality = find_cardinalities(space, point, is_flat=repeats.all(axis=0))
        self.noise[: space.n_obj][self.is_cardinality] = 0  # A jump is no noise.
        # The step size balances the error from the noise against the truncation error.
        noise_ratio = (self.noise / self.spread).max() * math.sqrt(len(space.axes))
        self.is_noisy = bool(noise_ratio > NOISY_RATIO) and space.has_reals
        self.step_size = min(
            max(FINEST_DIFFERENCE, 3 * math.sqrt(noise_ratio)), COARSEST_DIFFERENCE
        )

    def _rows(self, point: Point) -> Ints:
        """Return the indices of the objectives, and of the most nearly active constraints.

        All constraints are included if their gradients fit in memory.
        """
        space = self._space
        nearness = np.where(space.is_equality, np.inf, point.values / self.spread)
        nearness[: space.n_obj] = np.inf
        count = max(MOST_ENTRIES // len(space.axes), LEAST_ROWS, int((nearness > -1e-3).sum()))
        return np.sort(np.argsort(-nearness, kind="stable")[:count])

    def _steps(self, point: Point, size: float, signs: Floats) -> Floats:
        """Return steps of about this size, reversed where they would leave the box."""
        space = self._space
        integer_steps = np.maximum(np.rint(size * space.width), 1) * space.integer_step
        steps = np.where(space.is_integer, integer_steps, size) * signs
        return np.where(abs(point.position + steps - 0.5) <= 0.5 + 1e-12, steps, -steps)

    def _quotients_along(
        self, point: Point, rows: Ints, which: Ints, steps: Floats
    ) -> tuple[Floats, Floats]:
        """Return the difference quotients along the axes `which`, and the steps taken.

        Both are 0 where a probe fails.
        """
        gradients = np.empty((len(rows), len(which)))
        taken = np.empty(len(which))
        batch = max(1, _PROBED_VALUES // len(point.values))
        for start in range(0, len(which), batch):
            part = slice(start, start + batch)
            values, lengths = self._space.probe(point, which[part], steps[part])
            taken[part] = np.where(point.lacks_values(values), 0, lengths)
            changes = (values[:, rows] - point.values[rows]).T
            changes[abs(changes) > LARGEST / 2] = 0
            gradients[:, part] = changes / np.where(taken[part] == 0, np.inf, lengths)
        return gradients, taken

    def difference_quotients(self, point: Point, rows: Ints, size: float) -> tuple[Floats, Floats]:
        """Return the difference quotients along every axis, and the steps taken.

        Where a probe fails, the opposite one is tried.
        """
        steps = self._steps(point, size, self._signs(len(self._all_axes)))
        gradients, taken = self._quotients_along(point, rows, self._all_axes, steps)
        if len(failed := np.flatnonzero(taken == 0)):
            gradients[:, failed], taken[failed] = self._quotients_along(
                point, rows, failed, -steps[failed]
            )
        return gradients, taken

    def _from_jacobian(self, point: Point, rows: Ints, near: LocalModel | None) -> Floats | None:
        """Return the gradients from the user's Jacobian, or None if differences are needed.

        If the Jacobian lacks the constraints' rows, those of the model `near` serve, provided
        that the constraints have proved linear.
        """
        space = self._space
        if not (space.run.has_jacobian and point.has_objectives):
            return None
        if not self._jacobian_is_checked:
            self._jacobian_is_checked = True
            check_jacobian(space, point, self.noise, self.step_size)
        if (given := space.jacobian(point)) is None:
            return None
        if len(given) == len(point.values):
            return given[rows]
        if near is None or not np.array_equal(near.rows, rows):
            return None
        known = near.gradients[len(given) :]
        move = point.position - near.point.position
        residual = (point.values[rows] - near.values)[len(given) :] - products(known, move)
        is_linear = not near.curvatures[len(given) :].any()
        if is_linear and (abs(residual) <= 1e-6 * products(abs(known), abs(move) + 1e-6)).all():
            return np.vstack([given, known])
        return None

    def model(self, point: Point, near: LocalModel | None) -> LocalModel:
        """Return a model with new gradients at the point.

        The curvatures are carried over from the model `near` if spot checks on a few axes agree
        with them. Otherwise they are measured again, as far as the budget allows.
        """
        space = self._space
        rows = self._rows(point)
        gradients = self._from_jacobian(point, rows, near)
        steps = np.zeros(len(self._all_axes))
        may_measure = self._curvature_evaluations + len(steps) <= CURVATURE_SHARE * space.run.budget
        may_check = may_measure
        self.cost = len(steps) if gradients is None else min(len(steps), 4)
        if gradients is None:
            gradients, steps = self.difference_quotients(point, rows, self.step_size)
            may_measure = space.evaluations_left > (AMPLE_SWEEPS if near else 1) * len(steps)
            may_check = may_measure or len(steps) > 3 * SPOT_CHECKS
        near = near if near and np.array_equal(near.rows, rows) else None
        curvatures = near.curvatures if near else np.zeros_like(gradients)
        nonbinary = np.flatnonzero(space.integer_step < 1)
        if near and self._last_spot_check is not None:
            may_check &= bool(abs(point.position - self._last_spot_check).max() > NEARBY)
        if may_check and len(nonbinary):
            self._last_spot_check = point.position
            nonbinary = nonbinary[space.run.random.permutation(len(nonbinary))]
            checked, others = np.split(nonbinary, [SPOT_CHECKS])
            measured = self._curvatures(point, rows, gradients, steps, checked)
            if near:
                curvatures = _extrapolated_curvatures(
                    near, point, gradients - curvatures * steps / 2, checked, measured
                )
            errors = _curvature_errors(measured, curvatures[:, checked], gradients[:, checked])
            if may_measure and (not near or errors.max() > 1):
                curvatures = np.zeros_like(gradients)
                curvatures[:, checked] = measured
                curvatures[:, others] = self._curvatures(point, rows, gradients, steps, others)
        # The curvatures remove the first-order error of the forward differences.
        return LocalModel(point, rows, gradients - curvatures * steps / 2, curvatures)

    def _curvatures(
        self, point: Point, rows: Ints, gradients: Floats, steps: Floats, which: Ints
    ) -> Floats:
        """Return second derivatives along the axes `which`, from one more probe on each.

        `gradients` holds the difference quotients over `steps`. A result that the noise could
        explain is set to 0.
        """
        size = min(max(CURVATURE_DIFFERENCE, 5 * self.step_size), COARSEST_DIFFERENCE)
        signs = np.where(steps == 0, self._signs(len(steps)), -np.sign(steps))
        others = self._steps(point, size, signs)
        others = np.where(abs(others - steps) < abs(steps) / 2, 2 * others, others)[which]
        quotients, taken = self._quotients_along(point, rows, which, others)
        self._curvature_evaluations += len(which)
        first = steps[which]
        change = quotients - gradients[:, which]
        usable = (taken != 0) & (taken != first)
        shortest = np.where(usable, np.where(first == 0, abs(taken), abs(first)), 1)
        error = self.noise[rows] + ROUNDING * (abs(point.values[rows]) + abs(gradients).sum(axis=1))
        significant = usable & (abs(change) > 3 * error[:, None] / shortest)
        return np.where(significant, 2 * change / np.where(usable, taken - first, 1), 0)


def _curvature_errors(measured: Floats, guess: Floats, gradients: Floats) -> Floats:
    """Return the error of each row of guessed curvatures, scaled so that above 1 it matters."""
    allowed = 0.3 * (abs(measured) + abs(guess)) + 0.05 * abs(gradients)
    return np.asarray(abs(measured - guess).sum(axis=1) / (allowed.sum(axis=1) + 1e-100))


def _extrapolated_curvatures(
    near: LocalModel, point: Point, gradients: Floats, checked: Ints, measured: Floats
) -> Floats:
    """Extrapolate the curvatures of `near` to the point, to fit those measured on a few axes.

    Each row follows the better of two rules. A quadratic keeps its curvatures. Those of a higher
    power grow with the gradient, and are multiplied by its ratio to the power of 1.25.
    """
    error_if_kept = _curvature_errors(measured, near.curvatures[:, checked], gradients[:, checked])
    if error_if_kept.max() < 0.3:
        return near.curvatures
    ratios = gradients / np.where(near.gradients == 0, np.inf, near.gradients)
    ratios = np.where(ratios > 0, np.minimum(ratios, 1e3), 1)
    grown = near.curvatures * ratios * np.sqrt(np.sqrt(ratios))
    error_if_grown = _curvature_errors(measured, grown[:, checked], gradients[:, checked])
    has_grown = error_if_grown < 0.7 * error_if_kept
    if not has_grown.any():
        return near.curvatures
    # No spot check touched these rows, so they follow the others.
    has_grown |= error_if_kept == 0
    return np.where(has_grown[:, None], grown, near.curvatures)
