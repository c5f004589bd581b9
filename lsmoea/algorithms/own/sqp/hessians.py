"""The Hessian of a target's Lagrangian: measured curvatures, updated by BFGS."""

import math
from collections import deque

import numpy as np

from lsmoea.algorithms.own.constants import PAIRS
from lsmoea.algorithms.own.sqp.goal import Target
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.quadratic import bfgs_terms, combination, products
from lsmoea.algorithms.own.sqp.space import LARGEST
from lsmoea.algorithms.own.sqp.subproblem import Hessian
from lsmoea.kernels.arrays import Floats

MOST_MODELS, LEAST_MODELS, MOST_BYTES = 64, 3, 2**26
RECENT = 8  # pairs that the diagonal is fitted to
FLATTEST = 1e-6


def diagonal_hessian(model: LocalModel, multipliers: Floats) -> Hessian:
    """The size of each axis's own curvature, with a floor."""
    bends = abs(combination(multipliers, model.curvatures))
    steepness = combination(abs(multipliers), abs(model.slopes))
    floor = FLATTEST * (bends.mean() + steepness.mean()) + 1e-100
    return Hessian(np.maximum(bends, floor), np.empty((0, len(bends))))


def room_for(size: int) -> int:
    """How many models are kept, if the slopes of each take `size` bytes."""
    return min(MOST_MODELS, max(LEAST_MODELS, MOST_BYTES // (4 * size)))


class SecantMemory:
    """The latest models. Each value's slopes are kept apart, so all targets can learn from them."""

    def __init__(self) -> None:
        self.models: deque[LocalModel] = deque()
        self._pairs: deque[tuple[LocalModel, LocalModel, Target]] = deque()

    def add(self, model: LocalModel, before: LocalModel | None, target: Target) -> None:
        self.models.append(model)
        if before and np.array_equal(before.rows, model.rows):
            self._pairs.append((before, model, target))
        room = room_for(model.slopes.nbytes)
        for held in (self.models, self._pairs):
            while len(held) > room:
                held.popleft()

    def nearest(self, place: Floats) -> LocalModel | None:
        distances = [np.square(model.point.place - place).sum() for model in self.models]
        return self.models[int(np.argmin(distances))] if distances else None

    def hessian(self, model: LocalModel, multipliers: Floats, target: Target) -> Hessian:
        """From the target's own moves, and from others' where the curvatures are the same."""
        plain = diagonal_hessian(model, multipliers)
        pairs = [
            (a, b)
            for a, b, owner in self._pairs
            if a.curvatures is b.curvatures is model.curvatures
            or (owner is target and np.array_equal(b.rows, model.rows))
        ][-PAIRS:]
        if not pairs:
            return plain
        moves = np.array([b.point.place - a.point.place for a, b in pairs])
        changes = np.array(
            [
                combination(multipliers, b.slopes) - combination(multipliers, a.slopes)
                for a, b in pairs
            ]
        )
        changes = np.clip(changes, -LARGEST, LARGEST)
        diagonal = _fitted(plain.diagonal, moves[-RECENT:], changes[-RECENT:])
        return Hessian(diagonal, bfgs_terms(diagonal, moves, changes))


def _fitted(measured: Floats, moves: Floats, changes: Floats) -> Floats:
    """The measured curvatures, scaled to the latest move.

    The least are raised, as they go out of date soonest, unless that fits the moves much worse.
    """
    changes = changes * (moves != 0)
    rises = (moves * changes).sum(axis=1)
    if not (is_convex := rises > 0).any():
        return measured
    moves, changes, rises = moves[is_convex], changes[is_convex], rises[is_convex]
    typical = max(float(np.median(measured)), 0.01 * rises.sum() / (moves * moves).sum())
    options = []
    for diagonal, handicap in ((measured, 1.5), (measured + typical, 1.0)):
        pulls, lengths = products(changes**2, 1 / diagonal), products(moves**2, diagonal)
        factor = min(max(math.sqrt(pulls[-1] / lengths[-1]), 0.01), 10)
        options.append((handicap * (np.sqrt(pulls * lengths) / rises).sum(), factor * diagonal))
    return np.asarray(min(options, key=lambda option: option[0])[1])
