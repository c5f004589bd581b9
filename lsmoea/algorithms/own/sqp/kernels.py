"""SQP's compiled loops over integer steps, and over the points of a front."""

import numpy as np

from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.compiler.jit import inline, kernel


@inline
def _merit(values: Floats, a: Floats, b: Floats, coefficients: Floats) -> float:
    merit = 0.0
    for r in range(len(values)):
        value = values[r] + a[r] + b[r]
        weight, penalty = coefficients[0, r], coefficients[1, r]
        merit += weight * value + penalty * max(0.0, value - coefficients[2, r])
        merit += penalty * max(0.0, coefficients[3, r] - value)
    return merit


@kernel
def pair_merits(values: Floats, effects: Floats, coefficients: Floats, a: Ints, b: Ints) -> Floats:
    """Return the merit of values + effects[a[i]] + effects[b[i]], for each i.

    The four rows of `coefficients` hold each value's weight, its penalty, and the upper and the
    lower limit beyond which the penalty applies.
    """
    merits = np.empty(len(a))
    for i in range(len(a)):
        merits[i] = _merit(values, effects[a[i]], effects[b[i]], coefficients)
    return merits


@kernel
def ray_volumes(depths: Floats, inverse_rays: Floats) -> Floats:
    """Return, for each point and ray, the dominated length of the ray to the power of n_obj.

    A row of `depths` is the reference point minus a point, and inverse_rays[m] holds the reciprocal
    of each ray's entry m. The mean of the columns' maxima is proportional to the hypervolume.
    """
    count, n_obj = depths.shape
    rays = inverse_rays.shape[1]
    volumes = np.ones((count, rays))
    length = np.empty(rays)
    for i in range(count):
        length[:] = np.inf
        for m in range(n_obj):
            depth = max(0.0, depths[i, m])
            for k in range(rays):
                length[k] = min(length[k], depth * inverse_rays[m, k])
        for _ in range(n_obj):
            for k in range(rays):
                volumes[i, k] *= length[k]
    return volumes


@kernel
def greedy_cover(table: Floats, first: Ints, count: int) -> Ints:
    """Choose `count` rows: those of `first`, then greedily to raise the columns' maxima."""
    best = np.zeros(table.shape[1])
    gain_bounds = np.full(len(table), np.inf)
    chosen = np.empty(count, np.int64)
    for turn in range(count):
        i, checked = (first[turn], first[turn]) if turn < len(first) else (gain_bounds.argmax(), -1)
        # Lazy evaluation: a row's gain can only fall, so its last value bounds it.
        while i != checked:
            gain = 0.0
            for k in range(len(best)):
                gain += max(0.0, table[i, k] - best[k])
            gain_bounds[i] = gain
            i, checked = gain_bounds.argmax(), i
        chosen[turn] = i
        gain_bounds[i] = -1.0
        for k in range(len(best)):
            best[k] = max(best[k], table[i, k])
    return chosen


@kernel
def not_dominated(old: Floats, new: Floats) -> Flags:
    """Return, for each new row, whether no old row weakly dominates it."""
    is_free = np.ones(len(new), np.bool_)
    for i in range(len(new)):
        for k in range(len(old)):
            m = 0
            while m < old.shape[1] and old[k, m] <= new[i, m]:
                m += 1
            if m == old.shape[1]:
                is_free[i] = False
                break
    return is_free


@kernel
def gabriel_graph(points: Floats) -> Flags:
    """Return the upper triangle of the Gabriel graph's adjacency matrix.

    Two points are linked if no other lies within the ball of which they are a diameter.
    """
    count = len(points)
    squares = np.zeros((count, count))
    linked = np.zeros((count, count), np.bool_)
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
