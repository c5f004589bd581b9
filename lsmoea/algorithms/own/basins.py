"""A global line search along one axis, which asks for one sample at a time.

It finds a local minimum by successive parabolic interpolation. If the samples are not convex, it
restarts in other basins, and fits a parabola through their minima to predict the lowest.

An axis runs from 0 to 1. `T` holds the coordinates of its samples in ascending order, `V` their
values, and `s` its state. Many axes are searched side by side, each with one row of every table.
"""

import math

import numpy as np

from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler.jit import helper, inline, kernel
from lsmoea.kernels.random import draw

MOST_SAMPLES, MOST_BASINS = 32, 8
PRECISION = 3e-5  # the tolerance of a local minimum, as a share of the axis's depth
# The columns of an axis's state:
#   BEST_T, BEST_VALUE  the best coordinate so far, and its value
#   LEVEL               the median value of the first samples, from which the depth is measured
#   SAMPLES, BASINS     how many samples the local search has, and how many local minima are known
#   MISSES              how many local searches found no new minimum
#   STRIDE              the first step of a restart; 0 until the first local search ends
#   AIMED               whether this restart began at the vertex of the parabola through the minima
#   ON_PLATEAU          whether the minimum is the centre of a plateau
BEST_T, BEST_VALUE, LEVEL, SAMPLES, BASINS, MISSES, STRIDE, AIMED, ON_PLATEAU = range(9)
COLUMNS = 9
Limits = tuple[float, float]  # the least and the greatest tolerance
_GO_ON, _LOST, _STRAIGHT = np.nan, -1.0, -2.0
_NARROWEST, _NEAR_BOUND, _BRACKETING_SAMPLES = 1e-9, 0.005, 6


@inline
def _parabola(T: Floats, V: Floats, a: int, b: int, c: int) -> tuple[float, float, float]:
    """Fit a parabola to three samples. Return its vertex, its value there, and half of f''."""
    slope = (V[b] - V[a]) / (T[b] - T[a])
    curvature = ((V[c] - V[b]) / (T[c] - T[b]) - slope) / (T[c] - T[a])
    step = -(slope + curvature * (T[b] - T[a])) / (2.0 * curvature)
    return T[b] + step, V[b] - curvature * step * step, curvature


@inline
def _is_straight(T: Floats, V: Floats) -> bool:
    return bool(abs(_parabola(T, V, 0, 1, 2)[2]) * (T[2] - T[0]) ** 2 < 1e-6 * abs(V[2] - V[0]))


@inline
def _lowest(V: Floats, n: int) -> int:
    best = 0
    for i in range(1, n):
        if V[i] < V[best]:
            best = i
    return best


@inline
def _tolerance(s: Floats, minimum: float, share: float, limits: Limits) -> float:
    """Return a share of the depth from LEVEL down to the best value, within the limits."""
    return max(limits[0], min(limits[1], share * (s[LEVEL] - min(minimum, s[BEST_VALUE]))))


@inline
def _centre(T: Floats, n: int, first: int, last: int) -> tuple[float, bool]:
    """Return the next sample of a plateau and False, or its centre and True if that is known."""
    before, after = T[first] - T[max(first - 1, 0)], T[min(last + 1, n - 1)] - T[last]
    if last == first + 1:
        return (T[first] + T[last]) / 2, False
    if max(before, after) < 0.3 * (T[last] - T[first]):
        return (T[first] - before / 2 + T[last] + after / 2) / 2, True
    return (T[first] - before / 2 if before > after else T[last] + after / 2), False


@inline
def _refine_bracket(T: Floats, V: Floats, n: int, i: int, tolerance: float) -> tuple[float, float]:
    """Take a step of parabolic interpolation, with golden section as its safeguard.

    The neighbours of sample i bracket a minimum. Return the next sample and NaN, or on convergence
    the minimiser and the minimum.
    """
    left, right = T[i] - T[i - 1], T[i + 1] - T[i]
    t, minimum, curvature = _parabola(T, V, i - 1, i, i + 1)
    span_left = T[i] - T[i - 2] if i >= 2 else np.inf
    span_right = T[i + 2] - T[i] if i + 2 < n else np.inf
    agreed = False
    if n > 3:
        j = i - 1 if span_left < span_right else i + 1
        other, other_minimum, other_curvature = _parabola(T, V, j - 1, j, j + 1)
        if other_curvature > 0.0 and T[i - 1] < other < T[i + 1]:
            # Samples far apart may agree by chance, but hardly on the curvature too.
            close = min(V[i - 1], V[i + 1]) - V[i] <= 100.0 * tolerance
            sure = close or abs(other_curvature - curvature) < 0.02 * curvature
            settled = sure and V[i] - min(minimum, other_minimum) <= tolerance
            agreed = abs(other - t) < abs(t - T[i])
            if min(span_left, span_right) < left + right:
                t, minimum = other, other_minimum
            if settled:
                return t, minimum
    if left + right < _NARROWEST or max(V[i - 1], V[i + 1]) - V[i] <= tolerance:
        return T[i], V[i]
    long, short = max(left, right), min(left, right)
    if not (curvature > 0.0 and abs(t - T[i]) > (1e-6 if agreed else 0.02) * long):
        step = min(0.38 * long, math.sqrt(long * short))
        t = T[i] + step if right > left else T[i] - step
    return t, _GO_ON


@inline
def _descend(T: Floats, V: Floats, s: Floats, limits: Limits, state: Bits) -> tuple[float, float]:
    """Return the next sample of the local search and NaN, or its minimiser and minimum.

    In place of the minimiser, _STRAIGHT says that the axis is linear, and _LOST that no minimum was
    bracketed.
    """
    n = int(s[SAMPLES])
    i = last = _lowest(V, n)
    while last + 1 < n and V[last + 1] == V[i]:
        last += 1
    if n == 1:
        step = s[STRIDE] if draw(state) < 0.5 else -s[STRIDE]
        return T[0] + (step if 0.0 < T[0] + step < 1.0 else -step), _GO_ON
    if n == MOST_SAMPLES:
        return T[i], V[i]
    if last > i:
        if last - i == n - 1:
            return _STRAIGHT, V[i]
        t, found = _centre(T, n, i, last)
        s[ON_PLATEAU] = found
        return t, V[i] if found else _GO_ON
    if s[STRIDE] > 0.0 and n == 3 and _is_straight(T, V):
        return _STRAIGHT, V[i]
    if 0 < i < n - 1:
        return _refine_bracket(T, V, n, i, _tolerance(s, V[i], PRECISION, limits))
    gap = T[1] - T[0] if i == 0 else T[i - 1] - T[i]
    if 0.0 < T[i] < 1.0:
        if n >= _BRACKETING_SAMPLES:
            return _LOST, V[i]
        return min(1.0, max(0.0, T[i] - 1.6 * gap)), _GO_ON
    return (T[i], V[i]) if abs(gap) < _NEAR_BOUND else (T[i] + 0.1 * gap, _GO_ON)


@inline
def _is_convex(T: Floats, V: Floats, n: int, tolerance: float) -> bool:
    for i in range(1, n - 1):
        share = (T[i] - T[i - 1]) / (T[i + 1] - T[i - 1])
        if V[i] - V[i - 1] - share * (V[i + 1] - V[i - 1]) > tolerance:
            return False
    return True


@inline
def _stride(T: Floats, V: Floats, n: int) -> float:
    """Return the first step of a restart, which is about a sixth of a basin's width.

    That is half the distance at which the basin's parabola is as high as its rim.
    """
    i = _lowest(V, n)
    if 0 < i < n - 1:
        curvature = _parabola(T, V, i - 1, i, i + 1)[2]
    else:
        j = 1 if i == 0 else i - 1
        curvature = (V[j] - V[i]) / (T[j] - T[i]) ** 2
    reach = 1.0
    for j in range(n):
        if V[j] - V[i] < 0.3 * curvature * (T[j] - T[i]) ** 2:
            reach = min(reach, abs(T[j] - T[i]))
    rim = 0.0
    for j in range(n):
        if abs(T[j] - T[i]) <= 2.0 * reach:
            rim = max(rim, V[j] - V[i])
    stride = 0.5 * math.sqrt(rim / curvature)
    return min(stride, 0.1) if stride > 1e-4 else 1e-4


@inline
def _clearance(T: Floats, count: int, t: float) -> float:
    """Return the distance from t to the nearest of the first `count` coordinates, at most 1."""
    nearest = 1.0
    for k in range(count):
        nearest = min(nearest, abs(T[k] - t))
    return nearest


@inline
def _next_start(minimisers: Floats, minima: Floats, s: Floats, state: Bits) -> float:
    """Return where to restart, or NaN to stop. The basins are sorted by their minima."""
    count = int(s[BASINS])
    s[AIMED] = False
    if count == MOST_BASINS or s[MISSES] > count + 1:
        return np.nan
    if count >= 3:
        t, _, curvature = _parabola(minimisers, minima, 1, 0, 2)
        if curvature > 0.0:
            t = min(1.0, max(0.0, t))
            s[AIMED] = True
            return t if _clearance(minimisers, count, t) > s[STRIDE] else np.nan
    a, b = draw(state), draw(state)
    return a if _clearance(minimisers, count, a) > _clearance(minimisers, count, b) else b


@inline
def _insert(keys: Floats, values: Floats, n: int, key: float, value: float) -> None:
    while n > 0 and keys[n - 1] > key:
        keys[n], values[n] = keys[n - 1], values[n - 1]
        n -= 1
    keys[n], values[n] = key, value


@helper
def _propose(samples: Floats, basins: Floats, s: Floats, limits: Limits, state: Bits) -> float:
    """Return the next sample of one axis, or NaN if its search is finished."""
    T, V = samples[0], samples[1]
    minimisers, minima = basins[0], basins[1]
    n = int(s[SAMPLES])
    t, minimum = _descend(T, V, s, limits, state)
    if minimum != minimum:  # NaN: the local search goes on.
        return t
    if t >= 0.0 and minimum <= s[BEST_VALUE]:
        s[BEST_T], s[BEST_VALUE] = t, minimum
    if t == _STRAIGHT or s[ON_PLATEAU]:
        return np.nan
    is_first = s[STRIDE] == 0.0
    if is_first and _is_convex(T, V, n, _tolerance(s, minimum, 1e-3, limits)):
        return np.nan
    if is_first or (s[BASINS] == 0 and s[MISSES] > 0 and 0.01 < t < 0.99):
        s[STRIDE] = _stride(T, V, n)
    if 0.0 < t < 1.0 and _clearance(minimisers, int(s[BASINS]), t) > 0.5 * s[STRIDE]:
        _insert(minima, minimisers, int(s[BASINS]), minimum, t)
        s[BASINS] += 1
    elif s[AIMED]:
        return np.nan
    else:
        s[MISSES] += 1
    s[SAMPLES] = 0
    for i in range(1, n - 1 if is_first else 0):  # A sample below both neighbours is in a basin.
        if V[i - 1] > V[i] < V[i + 1] and abs(T[i] - t) > 4.0 * s[STRIDE]:
            T[0], V[0] = T[i], V[i]
            s[SAMPLES] = 1
            return _descend(T, V, s, limits, state)[0]
    return _next_start(minimisers, minima, s, state)


@kernel
def record(samples: Floats, states: Floats, axes: Ints, t: Floats, values: Floats) -> None:
    """Add a sample to each of these axes. A repeated coordinate ends the search of its axis."""
    for k in range(len(axes)):
        T, V = samples[axes[k], 0], samples[axes[k], 1]
        s = states[axes[k]]
        n = int(s[SAMPLES])
        if _clearance(T, n, t[k]) > 0.0:
            _insert(T, V, n, t[k], values[k])
            s[SAMPLES] += 1
        elif s[LEVEL] == s[LEVEL]:
            s[MISSES] = np.inf
        if values[k] < s[BEST_VALUE]:
            s[BEST_T], s[BEST_VALUE] = t[k], values[k]


@kernel
def propose(
    samples: Floats, basins: Floats, states: Floats, axes: Ints, limits: Limits, state: Bits
) -> Floats:
    """Return the next sample of each of these axes, or NaN for those that are finished."""
    t = np.empty(len(axes))
    for k in range(len(axes)):
        j = axes[k]
        stuck = states[j, MISSES] == np.inf
        t[k] = np.nan if stuck else _propose(samples[j], basins[j], states[j], limits, state)
    return t
