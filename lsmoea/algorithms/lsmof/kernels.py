"""LSMOF's search for weights: differential evolution, scored by the hypervolume of a few points."""

import numpy as np

from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler.jit import any_int, helper, kernel
from lsmoea.kernels.maths import clip
from lsmoea.kernels.random import draw, draw_index


@kernel
def draw_partners(count: int, state: Bits) -> Ints:
    """For each i, three distinct others."""
    partners = np.empty((count, 3), np.int64)
    for i in range(count):
        for k in range(3):
            taken = True
            while taken:
                partners[i, k] = draw_index(state, count)
                taken = partners[i, k] == i
                for earlier in range(k):
                    taken |= partners[i, k] == partners[i, earlier]
    return partners


@kernel
def independent_until(partners: Ints, start: int) -> int:
    """The first trial after `start` that has a partner among those from `start` to it."""
    for i in range(start, len(partners)):
        for partner in partners[i]:
            if start <= partner < i:
                return i
    return len(partners)


@kernel
def make_trials(
    weights: Floats, F: Floats, partners: Ints, start: int, stop: int, limit: float, state: Bits
) -> tuple[Floats, Floats]:
    """The trials of weights[start:stop], and their objectives: the target's, or NaN where new.

    Quirk: each component has a scale factor of its own.
    """
    size = weights.shape[1]
    trials, known = np.empty((stop - start, size)), np.empty((stop - start, size, F.shape[2]))
    for i in range(start, stop):
        a, b, c = partners[i, 0], partners[i, 1], partners[i, 2]
        forced = draw_index(state, size)
        for j in range(size):
            weight = weights[i, j]
            if j == forced or draw(state) < 0.2:
                factor = 0.2 + 0.6 * draw(state)
                weight = clip(weights[a, j] + factor * (weights[b, j] - weights[c, j]), 0.0, limit)
            trials[i - start, j] = weight
            for m in range(F.shape[2]):
                known[i - start, j, m] = F[i, j, m] if weight == weights[i, j] else np.nan
    return trials, known


@kernel
def accept_better(
    weights: Floats,
    F: Floats,
    scores: Floats,
    start: int,
    trials: Floats,
    trial_F: Floats,
    trial_scores: Floats,
) -> None:
    """Trial k replaces weight vector start + k if its score is strictly larger."""
    for k in range(len(trials)):
        if trial_scores[k] > scores[start + k]:
            scores[start + k] = trial_scores[k]
            for j in range(weights.shape[1]):
                weights[start + k, j] = trials[k, j]
                for m in range(F.shape[2]):
                    F[start + k, j, m] = trial_F[k, j, m]


@helper
def _insert(points: Floats, count: int, source: Floats, row: int, key: int) -> None:
    """Insert source[row] among the first `count` points, which are sorted by column `key`."""
    while count > 0 and points[count - 1, key] > source[row, key]:
        for m in range(points.shape[1]):
            points[count, m] = points[count - 1, m]
        count -= 1
    for m in range(points.shape[1]):
        points[count, m] = source[row, m]


@helper
def _area(points: Floats, count: int) -> float:
    area, ceiling = 0.0, 1.0
    for i in range(count):
        lowered = min(ceiling, points[i, 1])
        area, ceiling = area + (1.0 - points[i, 0]) * (ceiling - lowered), lowered
    return area


@kernel
def small_hypervolumes(sets: Floats, origin: Floats, scale: Floats) -> Floats:
    """The volume up to (1, ..., 1) of each (set - origin) / scale, for 2 or 3 objectives."""
    size, n_obj = sets.shape[1:]
    volumes = np.zeros(len(sets))
    shape = size, n_obj
    points, inside, layer = np.empty(shape), np.empty(shape), np.empty(shape)
    for s in range(len(sets)):
        count = any_int(0)
        for i in range(size):
            within = True
            for m in range(n_obj):
                points[i, m] = (sets[s, i, m] - origin[m]) / scale[m]
                within &= points[i, m] <= 1.0
            if within:
                _insert(inside, count, points, i, 0 if n_obj == 2 else 2)
                count += 1
        if n_obj == 2:
            volumes[s] = _area(inside, count)
            continue
        for i in range(count):
            _insert(layer, i, inside, i, any_int(0))
            top = inside[i + 1, 2] if i + 1 < count else 1.0
            volumes[s] += _area(layer, i + 1) * (top - inside[i, 2])
    return volumes
