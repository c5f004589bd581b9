"""Steps along finite-difference gradients: L-BFGS for smooth functions, momentum for others."""

import copy
import math

import numpy as np

from lsmoea.algorithms.own.anchor import PENALTY, Anchor, Step, weighted_rows
from lsmoea.algorithms.own.constants import (
    COARSE_DIFFERENCE,
    FINEST_DIFFERENCE,
    MEMORY,
    MOMENTUM,
    NOISY_REACH,
    PAIRS,
    PAIRS_AT_ONCE,
)
from lsmoea.algorithms.own.descent import kernels
from lsmoea.kernels.arrays import Floats

LONGEST_MOVE = 0.25  # in widths of the box
DECAY = 4.0  # Over a momentum descent, the step size shrinks by about exp(-DECAY).
_COARSE_LENGTHS = np.array([8, 4, 2, 1, 1 / 2, 1 / 4, 1 / 16, 1 / 64, 1 / 512, 1 / 4096])
_FINE_LENGTHS = np.array([0.7, 0.85, 1.2, 1.45])


def random_signs(anchor: Anchor) -> Floats:
    return np.where(anchor.run.random.uniform(1, len(anchor.axes))[0] < 0.5, -1.0, 1.0)


def inward(anchor: Anchor, steps: Floats) -> Floats:
    """Return the steps, reversed where they would leave the box."""
    return np.where(abs(anchor.unit_x + steps - 0.5) <= 0.5, steps, -steps)


def jacobian(anchor: Anchor, steps: Floats) -> Floats:
    """Return the one-sided differences, with a row for each objective; 0 where a probe fails."""
    F = anchor.probe(anchor.axes, anchor.x[anchor.axes] + steps * anchor.width)
    if anchor.f[0] < PENALTY:
        F[F[:, 0] >= PENALTY] = anchor.f
    return np.ascontiguousarray((F - anchor.f).T) / steps


class LBFGS:
    """L-BFGS with bounds, preconditioned by the diagonal of the Hessian.

    It stores the changes of each objective's gradient apart, so that the weights may change between
    steps. `steepness` is the median size of the last projected gradient's components, times their
    number.
    """

    def __init__(self, anchor: Anchor) -> None:
        count = len(anchor.axes)
        self._moves = np.empty((PAIRS, count))
        self._changes = np.empty((PAIRS, anchor.run.n_obj, count))
        self._pairs = 0
        self.steepness = 0.0
        self.restart(anchor)

    def restart(self, anchor: Anchor, forget: bool = False) -> None:
        """Have the curvatures measured again, for another anchor or one that has moved far.

        With `forget`, the correction pairs are dropped too.
        """
        self.anchor = anchor
        self._last: tuple[Floats, Floats] | None = None
        self._curvatures: Floats | None = None
        self._difference = min(0.1, max(FINEST_DIFFERENCE, math.sqrt(anchor.noise())))
        if forget:
            self._pairs = 0

    def _jacobian(self) -> Floats:
        """Return one-sided differences, corrected by the curvatures. Measure those if unknown."""
        anchor = self.anchor
        if self._curvatures is not None:
            steps = inward(anchor, self._difference * random_signs(anchor))
            return jacobian(anchor, steps) - self._curvatures * steps / 2
        size = max(self._difference, 1e-4)
        near = inward(anchor, size * random_signs(anchor))
        other = np.where(abs(anchor.unit_x - near - 0.5) <= 0.5, -near, 2 * near)
        J = jacobian(anchor, near)
        self._curvatures = 2 * (jacobian(anchor, other) - J) / (other - near)
        return J - self._curvatures * near / 2

    def step(self, target: Floats | None = None) -> float:
        """Take one step, and return its gain. With a `target`, seek that gradient, not zero."""
        anchor = self.anchor
        unit_x = anchor.unit_x
        J = self._jacobian()
        assert self._curvatures is not None
        if self._last is not None:
            slot = self._pairs % PAIRS
            self._pairs += 1
            self._moves[slot], self._changes[slot] = unit_x - self._last[0], J - self._last[1]
        self._last = unit_x, J
        gradient = weighted_rows(J.T, anchor.weights) - (0 if target is None else target)
        at_bound = np.where(gradient > 0, unit_x <= 0, unit_x >= 1)
        self.steepness = float(np.median(np.where(at_bound, 0.0, abs(gradient)))) * len(gradient)
        curvature = abs(weighted_rows(self._curvatures.T, anchor.weights))
        least = np.maximum(abs(gradient) / LONGEST_MOVE, 1e-7 * curvature.mean())
        curvature = np.maximum(curvature, least)
        inverse = np.where(at_bound | (curvature == 0), 0, 1 / np.maximum(curvature, 1e-200))
        order = np.arange(max(0, self._pairs - PAIRS), self._pairs) % PAIRS
        direction = kernels.quasi_newton_direction(
            gradient, inverse, self._moves, self._changes, anchor.weights, order
        )
        gain = self._line_search(direction, target) if np.isfinite(direction).all() else 0.0
        if not gain and self._pairs:
            self._pairs = 0
            gain = self._line_search(-inverse * gradient, target)
        return gain

    def _line_search(self, direction: Floats, target: Floats | None) -> float:
        """Try a coarse grid of step lengths, then a fine one around the best. Return the gain."""
        anchor = self.anchor
        gain = 0.0
        best = None
        for lengths in (_COARSE_LENGTHS, _FINE_LENGTHS):
            moves = lengths[:, None] * direction
            members = anchor.moved(moves)
            excess = anchor.excess(members.F)
            if target is not None:
                excess -= (np.clip(moves, -anchor.unit_x, 1 - anchor.unit_x) * target).sum(axis=1)
            if -excess[k := int(excess.argmin())] > gain:
                gain = -float(excess[k])
                best = members[k : k + 1]
                direction = moves[k]
            if best is None:
                break
        if best is not None:
            anchor.move_to(best)
        return gain


def is_nonsmooth(anchor: Anchor) -> bool:
    """Whether second differences grow linearly with the step, and not quadratically."""
    short, long = anchor.second_differences(np.array([0.01, 0.05]))
    return bool(long < 14 * short)


def _coarse_gradient(anchor: Anchor, size: float) -> Floats:
    if not anchor.noisy:
        steps = inward(anchor, COARSE_DIFFERENCE * size * random_signs(anchor))
        return weighted_rows(jacobian(anchor, steps).T, anchor.weights)
    # Noise hides the effect of one variable, so perturb all of them at once, as SPSA does.
    count = len(anchor.axes)
    gradient = np.zeros(count)
    for start in range(0, count // 2 + 1, PAIRS_AT_ONCE):
        pairs = min(PAIRS_AT_ONCE, count // 2 + 1 - start)
        moves = (anchor.run.random.uniform(pairs, count) - 0.5) * NOISY_REACH * math.sqrt(size)
        F = anchor.seen(anchor.moved(np.concatenate([moves, -moves])))
        differences = weighted_rows(F[:pairs] - F[pairs:], anchor.weights)
        gradient += (moves * np.where(abs(differences) < PENALTY, differences, 0)[:, None]).sum(
            axis=0
        )
    return gradient / size


def momentum_descent(anchor: Anchor, sweeps: int, first_step: float) -> Step:
    """Run gradient descent with momentum, coarse differences and a decaying step size.

    The iterate takes uphill steps too, so it crosses the kinks and the shallow local minima that
    stop a line search. The anchor keeps the best iterate.
    """
    iterate = copy.copy(anchor)
    size = first_step
    velocity = np.zeros(len(anchor.axes))
    typical = np.zeros(len(anchor.axes))  # the running mean of the gradient's absolute value
    for sweep in range(sweeps):
        gradient = _coarse_gradient(iterate, size)
        typical += (abs(gradient) - typical) / min(sweep + 1, MEMORY)
        velocity = MOMENTUM * velocity - (1 - MOMENTUM) * gradient / np.maximum(typical, 1e-300)
        member = iterate.moved(size * velocity[None])
        if member.F[0, 0] < PENALTY or anchor.f[0] >= PENALTY:
            iterate.move_to(member)
            anchor.accept_best(member)
        size *= 1 - DECAY / max(sweeps, 8)
        yield
