"""The Hessian of a target's Lagrangian: measured curvatures, updated by BFGS."""

import math
from collections import deque

import numpy as np

from lsmoea.algorithms.own.constants import PAIRS
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.quadratic import bfgs_terms, combination, products
from lsmoea.algorithms.own.sqp.scalarization import Target
from lsmoea.algorithms.own.sqp.space import LARGEST
from lsmoea.algorithms.own.sqp.subproblem import Hessian
from lsmoea.kernels.arrays import Floats

MOST_MODELS = 64
LEAST_MODELS = 3
MOST_BYTES = 2**26
# The initial diagonal is fitted to this many secant pairs.
RECENT_PAIRS = 8
CURVATURE_FLOOR = 1e-6


def diagonal_hessian(model: LocalModel, multipliers: Floats) -> Hessian:
    """Return the absolute diagonal of the Lagrangian's Hessian, kept above a small floor."""
    curvatures = abs(combination(multipliers, model.curvatures))
    gradient_size = combination(abs(multipliers), abs(model.gradients))
    floor = CURVATURE_FLOOR * (curvatures.mean() + gradient_size.mean()) + 1e-100
    return Hessian(np.maximum(curvatures, floor), np.empty((0, len(curvatures))))


def room_for(size: int) -> int:
    """Return how many models are kept, if the gradients of each take `size` bytes."""
    return min(MOST_MODELS, max(LEAST_MODELS, MOST_BYTES // (4 * size)))


class SecantMemory:
    """The latest models, and the secant pairs between them, for limited-memory BFGS.

    The gradient of every objective and constraint is kept apart, so that a pair serves any
    multipliers, and thus any target.
    """

    def __init__(self) -> None:
        self.models: deque[LocalModel] = deque()
        self._pairs: deque[tuple[LocalModel, LocalModel, Target]] = deque()

    def add(self, model: LocalModel, before: LocalModel | None, target: Target) -> None:
        self.models.append(model)
        if before and np.array_equal(before.rows, model.rows):
            self._pairs.append((before, model, target))
        room = room_for(model.gradients.nbytes)
        for held in (self.models, self._pairs):
            while len(held) > room:
                held.popleft()

    def nearest(self, position: Floats) -> LocalModel | None:
        """Return the stored model that is closest to the position, if there is any."""
        distances = [np.square(model.point.position - position).sum() for model in self.models]
        return self.models[int(np.argmin(distances))] if distances else None

    def hessian(self, model: LocalModel, multipliers: Floats, target: Target) -> Hessian:
        """Return the BFGS approximation of the Hessian of the target's Lagrangian.

        It uses the target's own secant pairs, and those of others that have the same curvatures.
        """
        initial = diagonal_hessian(model, multipliers)
        pairs = [
            (a, b)
            for a, b, owner in self._pairs
            if a.curvatures is b.curvatures is model.curvatures
            or (owner is target and np.array_equal(b.rows, model.rows))
        ][-PAIRS:]
        if not pairs:
            return initial
        moves = np.array([b.point.position - a.point.position for a, b in pairs])
        changes = np.array(
            [
                combination(multipliers, b.gradients) - combination(multipliers, a.gradients)
                for a, b in pairs
            ]
        )
        changes = np.clip(changes, -LARGEST, LARGEST)
        diagonal = _initial_diagonal(
            initial.diagonal, moves[-RECENT_PAIRS:], changes[-RECENT_PAIRS:]
        )
        return Hessian(diagonal, bfgs_terms(diagonal, moves, changes))


def _initial_diagonal(measured: Floats, moves: Floats, changes: Floats) -> Floats:
    """Return BFGS's initial diagonal: the measured curvatures, scaled to the latest pair.

    Small curvatures go out of date soonest, so a typical one is added to all of them, unless that
    fits the secant pairs much worse.
    """
    changes = changes * (moves != 0)
    sy = (moves * changes).sum(axis=1)
    if not (is_convex := sy > 0).any():
        return measured
    moves, changes, sy = moves[is_convex], changes[is_convex], sy[is_convex]
    typical = max(float(np.median(measured)), 0.01 * sy.sum() / (moves * moves).sum())
    options = []
    for diagonal, bias in ((measured, 1.5), (measured + typical, 1.0)):
        yHy, sBs = products(changes**2, 1 / diagonal), products(moves**2, diagonal)
        factor = min(max(math.sqrt(yHy[-1] / sBs[-1]), 0.01), 10)
        options.append((bias * (np.sqrt(yHy * sBs) / sy).sum(), factor * diagonal))
    return np.asarray(min(options, key=lambda option: option[0])[1])
