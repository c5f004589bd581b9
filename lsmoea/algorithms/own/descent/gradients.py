"""Steps that follow finite differences: quasi-Newton where it is smooth, momentum elsewhere."""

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
    """The steps, reversed where they would leave the box."""
    return np.where(abs(anchor.place + steps - 0.5) <= 0.5, steps, -steps)


def jacobian(anchor: Anchor, steps: Floats) -> Floats:
    """Each objective's slope over one step along each axis; 0 where the probe fails."""
    F = anchor.probe(anchor.axes, anchor.x[anchor.axes] + steps * anchor.width)
    if anchor.f[0] < PENALTY:
        F[F[:, 0] >= PENALTY] = anchor.f
    return np.ascontiguousarray((F - anchor.f).T) / steps


class LBFGS:
    """L-BFGS in the box, scaled by each axis's own curvature. It remembers each objective's
    gradients apart, so that the weights may change.
    """

    def __init__(self, anchor: Anchor) -> None:
        count = len(anchor.axes)
        self._moves = np.empty((PAIRS, count))
        self._changes = np.empty((PAIRS, anchor.run.n_obj, count))
        self._pairs, self.steepness = 0, 0.0
        self.restart(anchor)

    def restart(self, anchor: Anchor, forget: bool = False) -> None:
        """Measure the curvatures afresh, as the anchor is another or has come far."""
        self.anchor = anchor
        self._last: tuple[Floats, Floats] | None = None
        self._curvatures: Floats | None = None
        self._difference = min(0.1, max(FINEST_DIFFERENCE, math.sqrt(anchor.noise())))
        if forget:
            self._pairs = 0

    def _slopes(self) -> Floats:
        anchor = self.anchor
        if self._curvatures is not None:
            steps = inward(anchor, self._difference * random_signs(anchor))
            return jacobian(anchor, steps) - self._curvatures * steps / 2
        size = max(self._difference, 1e-4)
        near = inward(anchor, size * random_signs(anchor))
        other = np.where(abs(anchor.place - near - 0.5) <= 0.5, -near, 2 * near)
        slopes = jacobian(anchor, near)
        self._curvatures = 2 * (jacobian(anchor, other) - slopes) / (other - near)
        return slopes - self._curvatures * near / 2

    def step(self, target: Floats | None = None) -> float:
        """One step, and what it gained. With a `target`, seek that gradient instead of zero."""
        anchor, place, slopes = self.anchor, self.anchor.place, self._slopes()
        assert self._curvatures is not None
        if self._last is not None:
            slot, self._pairs = self._pairs % PAIRS, self._pairs + 1
            self._moves[slot], self._changes[slot] = place - self._last[0], slopes - self._last[1]
        self._last = place, slopes
        gradient = weighted_rows(slopes.T, anchor.weights) - (0 if target is None else target)
        blocked = np.where(gradient > 0, place <= 0, place >= 1)
        self.steepness = float(np.median(np.where(blocked, 0.0, abs(gradient)))) * len(gradient)
        bends = abs(weighted_rows(self._curvatures.T, anchor.weights))
        bends = np.maximum(bends, np.maximum(abs(gradient) / LONGEST_MOVE, 1e-7 * bends.mean()))
        inverse = np.where(blocked | (bends == 0), 0, 1 / np.maximum(bends, 1e-200))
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
        anchor, gain, best = self.anchor, 0.0, None
        for lengths in (_COARSE_LENGTHS, _FINE_LENGTHS):
            moves = lengths[:, None] * direction
            members = anchor.moved(moves)
            excess = anchor.excess(members.F)
            if target is not None:
                excess -= (np.clip(moves, -anchor.place, 1 - anchor.place) * target).sum(axis=1)
            if -excess[k := int(excess.argmin())] > gain:
                gain, best, direction = -float(excess[k]), members[k : k + 1], moves[k]
            if best is None:
                break
        if best is not None:
            anchor.move_to(best)
        return gain


def is_nonsmooth(anchor: Anchor) -> bool:
    """Whether moves cost in proportion to their length, and not to its square."""
    short, long = anchor.second_differences(np.array([0.01, 0.05]))
    return bool(long < 14 * short)


def _coarse_gradient(anchor: Anchor, size: float) -> Floats:
    if not anchor.noisy:
        steps = inward(anchor, COARSE_DIFFERENCE * size * random_signs(anchor))
        return weighted_rows(jacobian(anchor, steps).T, anchor.weights)
    # Noise drowns the effect of one variable, but not that of all at once.
    count, gradient = len(anchor.axes), np.zeros(len(anchor.axes))
    for start in range(0, count // 2 + 1, PAIRS_AT_ONCE):
        pairs = min(PAIRS_AT_ONCE, count // 2 + 1 - start)
        moves = (anchor.run.random.uniform(pairs, count) - 0.5) * NOISY_REACH * math.sqrt(size)
        F = anchor.seen(anchor.moved(np.concatenate([moves, -moves])))
        rises = weighted_rows(F[:pairs] - F[pairs:], anchor.weights)
        gradient += (moves * np.where(abs(rises) < PENALTY, rises, 0)[:, None]).sum(axis=0)
    return gradient / size


def momentum_descent(anchor: Anchor, sweeps: int, first_step: float) -> Step:
    """Follow coarse slopes with momentum and ever shorter steps, whether or not each one pays.

    That crosses the kinks and the small basins that stop a line search.
    """
    walker, size = copy.copy(anchor), first_step
    velocity, typical = np.zeros(len(anchor.axes)), np.zeros(len(anchor.axes))
    for sweep in range(sweeps):
        gradient = _coarse_gradient(walker, size)
        typical += (abs(gradient) - typical) / min(sweep + 1, MEMORY)
        velocity = MOMENTUM * velocity - (1 - MOMENTUM) * gradient / np.maximum(typical, 1e-300)
        member = walker.moved(size * velocity[None])
        if member.F[0, 0] < PENALTY or anchor.f[0] >= PENALTY:
            walker.move_to(member)
            anchor.accept_best(member)
        size *= 1 - DECAY / max(sweeps, 8)
        yield
