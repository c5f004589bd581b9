"""Making models: from the user's Jacobian, or from probes along each axis."""

import math

import numpy as np

from lsmoea.algorithms.own.constants import FINEST_DIFFERENCE
from lsmoea.algorithms.own.sqp.counts import find_counts
from lsmoea.algorithms.own.sqp.jacobian import check_jacobian
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.quadratic import products
from lsmoea.algorithms.own.sqp.space import LARGEST, Point, UnitBox
from lsmoea.kernels.arrays import Floats, Ints

ROUNDING = 2.0**-52
NOISE_SPACINGS = (1e-8, 1e-5, 1e-3)
COARSEST_DIFFERENCE, CURVATURE_DIFFERENCE = 0.3, 1e-4
DROWNING = 0.02  # the noise, over one variable's effect, from which differences tell little
SPOT_CHECKS = 4  # axes on which old curvatures are tested before all are measured again
NEARBY = 0.1  # Curvatures are not tested again within this distance on every axis.
AMPLE_SWEEPS = 12  # With fewer sweeps left, curvatures are not measured again.
CURVATURE_SHARE = 0.12  # of the budget, at most, for curvatures beside a Jacobian
MOST_ENTRIES, LEAST_ROWS = 2**21, 32  # of a model's slopes
_PROBED_VALUES = 2**20  # at once


class Differences:
    """`noise` is the error of each value, and `spread` how much it varies over the box.

    `cost` is about how many evaluations a step on a new model takes.
    """

    def __init__(self, space: UnitBox, start: Point, spread: Floats) -> None:
        self._space, self.spread = space, spread
        self._all, self._on_curvatures = np.arange(len(space.axes)), 0
        self.noise, self.step = np.zeros(len(spread)), FINEST_DIFFERENCE
        self.is_noisy = False  # so much that one variable's effect is lost in it
        self.is_count = np.zeros(space.n_obj, bool)  # objectives that count the variables in use
        self._measure_noise(start)
        self._is_checked = False
        self._checked_at: Floats | None = None
        self.cost = len(space.axes)

    def _signs(self, count: int) -> Floats:
        return np.where(self._space.run.random.uniform(1, count)[0] < 0.5, -1.0, 1.0)

    def _measure_noise(self, point: Point) -> None:
        """Second differences along a short line, which is longer while the objectives repeat."""
        space = self._space
        lengths = (0.5 + space.run.random.uniform(1, len(space.axes))[0]) * ~space.whole
        inward = np.where(point.place < 0.5, lengths, -lengths)
        count = min(max(2, space.run.budget // 100), 6)
        for spacing in NOISE_SPACINGS:
            X = space.vectors(point, spacing * np.arange(1, count + 1)[:, None] * inward)
            table = np.vstack([point.values, space.values(space.evaluate(X, keep=False))])
            if point.is_lost(table).any():
                continue
            self.noise = abs(np.diff(table, 2, axis=0)).max(axis=0) / 2
            repeats = np.diff(table[:, : space.n_obj], axis=0) == 0
            if not (repeats.any() and point.has_objectives and space.has_reals):
                break
            if spacing == NOISE_SPACINGS[0] and space.rules.detect_counts:
                self.is_count = find_counts(space, point, is_level=repeats.all(axis=0))
        self.noise[: space.n_obj][self.is_count] = 0  # A jump is no noise.
        # This balances the error from the noise against that from the curvature.
        worst = (self.noise / self.spread).max() * math.sqrt(len(space.axes))
        self.is_noisy = bool(worst > DROWNING) and space.has_reals
        self.step = min(max(FINEST_DIFFERENCE, 3 * math.sqrt(worst)), COARSEST_DIFFERENCE)

    def _rows(self, point: Point) -> Ints:
        """All that fit in memory: the objectives, and the constraints that are nearest to bind."""
        space = self._space
        nearness = np.where(space.is_equality, np.inf, point.values / self.spread)
        nearness[: space.n_obj] = np.inf
        count = max(MOST_ENTRIES // len(space.axes), LEAST_ROWS, int((nearness > -1e-3).sum()))
        return np.sort(np.argsort(-nearness, kind="stable")[:count])

    def _steps(self, point: Point, size: float, signs: Floats) -> Floats:
        """Steps of about this size, reversed where they would leave the box."""
        space = self._space
        whole = np.maximum(np.rint(size * space.width), 1) * space.units
        steps = np.where(space.whole, whole, size) * signs
        return np.where(abs(point.place + steps - 0.5) <= 0.5 + 1e-12, steps, -steps)

    def _secants(
        self, point: Point, rows: Ints, which: Ints, steps: Floats
    ) -> tuple[Floats, Floats]:
        """The slopes over these steps, and the steps; both are 0 where a probe fails."""
        slopes, taken = np.empty((len(rows), len(which))), np.empty(len(which))
        batch = max(1, _PROBED_VALUES // len(point.values))
        for start in range(0, len(which), batch):
            part = slice(start, start + batch)
            values, lengths = self._space.probe(point, which[part], steps[part])
            taken[part] = np.where(point.is_lost(values), 0, lengths)
            rises = (values[:, rows] - point.values[rows]).T
            rises[abs(rises) > LARGEST / 2] = 0
            slopes[:, part] = rises / np.where(taken[part] == 0, np.inf, lengths)
        return slopes, taken

    def secants(self, point: Point, rows: Ints, size: float) -> tuple[Floats, Floats]:
        """Along every axis. Where a probe fails, the opposite one is tried."""
        steps = self._steps(point, size, self._signs(len(self._all)))
        slopes, taken = self._secants(point, rows, self._all, steps)
        if len(lost := np.flatnonzero(taken == 0)):
            slopes[:, lost], taken[lost] = self._secants(point, rows, lost, -steps[lost])
        return slopes, taken

    def _from_jacobian(self, point: Point, rows: Ints, near: LocalModel | None) -> Floats | None:
        """None unless the Jacobian has the constraints' rows too, or those have proved linear."""
        space = self._space
        if not (space.run.has_jacobian and point.has_objectives):
            return None
        if not self._is_checked:
            self._is_checked = True
            check_jacobian(space, point, self.noise, self.step)
        if (given := space.jacobian(point)) is None:
            return None
        if len(given) == len(point.values):
            return given[rows]
        if near is None or not np.array_equal(near.rows, rows):
            return None
        known, move = near.slopes[len(given) :], point.place - near.point.place
        surprise = (point.values[rows] - near.values)[len(given) :] - products(known, move)
        is_linear = not near.curvatures[len(given) :].any()
        if is_linear and (abs(surprise) <= 1e-6 * products(abs(known), abs(move) + 1e-6)).all():
            return np.vstack([given, known])
        return None

    def model(self, point: Point, near: LocalModel | None) -> LocalModel:
        """New slopes. Curvatures follow from the model `near`, if a few probes bear that out."""
        space, rows = self._space, self._rows(point)
        slopes, steps = self._from_jacobian(point, rows, near), np.zeros(len(self._all))
        may_measure = self._on_curvatures + len(steps) <= CURVATURE_SHARE * space.run.budget
        may_check = may_measure
        self.cost = len(steps) if slopes is None else min(len(steps), 4)
        if slopes is None:
            slopes, steps = self.secants(point, rows, self.step)
            may_measure = space.left > (AMPLE_SWEEPS if near else 1) * len(steps)
            may_check = may_measure or len(steps) > 3 * SPOT_CHECKS
        near = near if near and np.array_equal(near.rows, rows) else None
        curvatures = near.curvatures if near else np.zeros_like(slopes)
        bendable = np.flatnonzero(space.units < 1)
        if near and self._checked_at is not None:
            may_check &= bool(abs(point.place - self._checked_at).max() > NEARBY)
        if may_check and len(bendable):
            self._checked_at = point.place
            bendable = bendable[space.run.random.permutation(len(bendable))]
            some, others = np.split(bendable, [SPOT_CHECKS])
            found = self._curvatures(point, rows, slopes, steps, some)
            if near:
                curvatures = _carried_over(
                    near, point, slopes - curvatures * steps / 2, some, found
                )
            if may_measure and (
                not near or _misfits(found, curvatures[:, some], slopes[:, some]).max() > 1
            ):
                curvatures = np.zeros_like(slopes)
                curvatures[:, some] = found
                curvatures[:, others] = self._curvatures(point, rows, slopes, steps, others)
        return LocalModel(point, rows, slopes - curvatures * steps / 2, curvatures)

    def _curvatures(
        self, point: Point, rows: Ints, slopes: Floats, steps: Floats, which: Ints
    ) -> Floats:
        """From one more probe along these axes, given the slopes over the first steps."""
        size = min(max(CURVATURE_DIFFERENCE, 5 * self.step), COARSEST_DIFFERENCE)
        signs = np.where(steps == 0, self._signs(len(steps)), -np.sign(steps))
        others = self._steps(point, size, signs)
        others = np.where(abs(others - steps) < abs(steps) / 2, 2 * others, others)[which]
        secants, taken = self._secants(point, rows, which, others)
        self._on_curvatures += len(which)
        first, rise = steps[which], secants - slopes[:, which]
        usable = (taken != 0) & (taken != first)
        shortest = np.where(usable, np.where(first == 0, abs(taken), abs(first)), 1)
        error = self.noise[rows] + ROUNDING * (abs(point.values[rows]) + abs(slopes).sum(axis=1))
        significant = usable & (abs(rise) > 3 * error[:, None] / shortest)
        return np.where(significant, 2 * rise / np.where(usable, taken - first, 1), 0)


def _misfits(found: Floats, guess: Floats, slopes: Floats) -> Floats:
    """For each value, how far the guessed curvatures are off: above 1 is far enough to matter."""
    allowed = 0.3 * (abs(found) + abs(guess)) + 0.05 * abs(slopes)
    return np.asarray(abs(found - guess).sum(axis=1) / (allowed.sum(axis=1) + 1e-100))


def _carried_over(
    near: LocalModel, point: Point, slopes: Floats, some: Ints, found: Floats
) -> Floats:
    """The curvatures at the point: for each value, by the rule that best fits those found.

    A quadratic's stay as they were. A power's grow with its slopes, to the power of about 1.5.
    """
    kept = _misfits(found, near.curvatures[:, some], slopes[:, some])
    if kept.max() < 0.3:
        return near.curvatures
    ratios = slopes / np.where(near.slopes == 0, np.inf, near.slopes)
    ratios = np.where(ratios > 0, np.minimum(ratios, 1e3), 1)
    grown = near.curvatures * ratios * np.sqrt(np.sqrt(ratios))
    has_grown = _misfits(found, grown[:, some], slopes[:, some]) < 0.7 * kept
    if not has_grown.any():
        return near.curvatures
    has_grown |= kept == 0  # No probe touched these, so they follow the others.
    return np.where(has_grown[:, None], grown, near.curvatures)
