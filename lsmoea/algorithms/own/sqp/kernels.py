"""SQP's loops over unit moves, and over the points of a front."""

import numpy as np

from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.compiler.jit import inline, kernel


@inline
def _merit(values: Floats, a: Floats, b: Floats, prices: Floats) -> float:
    merit = 0.0
    for r in range(len(values)):
        value = values[r] + a[r] + b[r]
        merit += prices[0, r] * value + prices[1, r] * max(0.0, value - prices[2, r])
        merit += prices[1, r] * max(0.0, prices[3, r] - value)
    return merit


@kernel
def pair_merits(values: Floats, effects: Floats, prices: Floats, a: Ints, b: Ints) -> Floats:
    """The merit of values + effects[a[i]] + effects[b[i]], for each i.

    The rows of `prices` are each value's weight, its penalty, and the ceiling and the floor beyond
    which that is paid.
    """
    merits = np.empty(len(a))
    for i in range(len(a)):
        merits[i] = _merit(values, effects[a[i]], effects[b[i]], prices)
    return merits


@kernel
def reaches(depths: Floats, stretches: Floats) -> Floats:
    """For each point and ray, how far along the ray the point dominates, to the power of n_obj.

    A row of `depths` is the reference point less a point. stretches[m] holds the inverse of each
    ray's entry m. The mean over the rays of the best reach is in proportion to the hypervolume.
    """
    (count, n_obj), rays = depths.shape, stretches.shape[1]
    found, length = np.ones((count, rays)), np.empty(rays)
    for i in range(count):
        length[:] = np.inf
        for m in range(n_obj):
            depth = max(0.0, depths[i, m])
            for k in range(rays):
                length[k] = min(length[k], depth * stretches[m, k])
        for _ in range(n_obj):
            for k in range(rays):
                found[i, k] *= length[k]
    return found


@kernel
def greedy_cover(table: Floats, first: Ints, count: int) -> Ints:
    """`count` rows: those of `first`, then always the one that adds most to the columns' maxima."""
    best, hopes = np.zeros(table.shape[1]), np.full(len(table), np.inf)
    chosen = np.empty(count, np.int64)
    for turn in range(count):
        i, checked = (first[turn], first[turn]) if turn < len(first) else (hopes.argmax(), -1)
        while i != checked:  # What a row adds can only fall, so its last value bounds it.
            gain = 0.0
            for k in range(len(best)):
                gain += max(0.0, table[i, k] - best[k])
            hopes[i] = gain
            i, checked = hopes.argmax(), i
        chosen[turn], hopes[i] = i, -1.0
        for k in range(len(best)):
            best[k] = max(best[k], table[i, k])
    return chosen


@kernel
def uncovered(old: Floats, new: Floats) -> Flags:
    """For each new row, whether every old one is worse in some column."""
    found = np.ones(len(new), np.bool_)
    for i in range(len(new)):
        for k in range(len(old)):
            m = 0
            while m < old.shape[1] and old[k, m] <= new[i, m]:
                m += 1
            if m == old.shape[1]:
                found[i] = False
                break
    return found


@kernel
def gabriel_graph(points: Floats) -> Flags:
    """[a, b] is true if a < b, and no point lies within the ball of which they are a diameter."""
    count = len(points)
    squares, linked = np.zeros((count, count)), np.zeros((count, count), np.bool_)
    for a in range(count):
        for b in range(count):
            for m in range(points.shape[1]):
                squares[a, b] += (points[a, m] - points[b, m]) * (points[a, m] - points[b, m])
    for a in range(count):
        for b in range(a + 1, count):
            k = 0
            while k < count and squares[a, k] + squares[b, k] >= squares[a, b]:
                k += 1
            linked[a, b] = k == count
    return linked
