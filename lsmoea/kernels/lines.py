"""Points on lines through the box: point i is origin + t[i] * direction of line[i], clipped."""

import math

import numpy as np

from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.evaluator import Evaluator, call_evaluator
from lsmoea.kernels.compiler.jit import inline, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, fma, load, maximum, minimum, splat, store, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import aligned_empty, clip, count_to, first
from lsmoea.kernels.random import draw

LineTable = tuple[Floats, Ints, Ints, Floats, int]  # X, origins, directions, box, n_var
_TOGETHER = 6  # points made from one load of their line
_CACHED_VARIABLES = 2**16


@kernel
def fill_directions(X: Floats, origins: Ints, targets: Ints, rows: Ints, n_var: int) -> Floats:
    """Write unit(target - origin), which is NaN if they are equal, and return the distances."""
    distances = np.empty(len(rows))
    for i in range(len(rows)):
        origin, target, direction = X[origins[i]], X[targets[i]], X[rows[i]]
        squares = splat(0.0)
        for j in strides(0, n_var, WIDTH):
            gap = first(load(target, j) - load(origin, j), n_var - j, 0.0)
            squares = fma(gap, gap, squares)
            store(direction, j, gap)
        distances[i] = distance = math.sqrt(lanes.total(squares))
        for j in strides(0, n_var, WIDTH):
            store(direction, j, load(direction, j) / distance)
    return distances


@kernel
def inside_intervals(lines: LineTable) -> Floats:
    """The smallest and the largest t at which each line is in the box, as two rows."""
    X, origins, directions, box, n_var = lines
    intervals = np.empty((2, len(origins)))
    lower, upper = box[0], box[1]
    for i in range(len(origins)):
        origin, direction = X[origins[i]], X[directions[i]]
        enters, leaves = splat(-np.inf), splat(np.inf)
        for j in strides(0, n_var, WIDTH):
            slope = first(load(direction, j), n_var - j, 0.0)
            at_lower = (load(lower, j) - load(origin, j)) / slope
            at_upper = (load(upper, j) - load(origin, j)) / slope
            moves = lanes.absolute(slope) > 0.0
            enters = maximum(enters, where(moves, minimum(at_lower, at_upper), -np.inf))
            leaves = minimum(leaves, where(moves, maximum(at_lower, at_upper), np.inf))
        intervals[0, i], intervals[1, i] = lanes.largest(enters), lanes.smallest(leaves)
    return intervals


@kernel
def projections(X: Floats, directions: Ints, rows: Ints, n_var: int) -> Floats:
    """The dot products, in a row for each of X[directions] and a column for each of X[rows]."""
    last, stride = len(rows) - 1, X.shape[1]
    found = np.empty((len(directions), len(rows)))
    for i in strides(0, len(rows), 4):  # Four sums at once hide each other's latency.
        i1, i2, i3 = min(i + 1, last), min(i + 2, last), min(i + 3, last)
        x0, x1, x2, x3 = rows[i] * stride, rows[i1] * stride, rows[i2] * stride, rows[i3] * stride
        for k in range(len(directions)):
            sum0, sum1, sum2, sum3 = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
            for j in strides(0, n_var, WIDTH):
                slope, left = load(X, directions[k] * stride + j), n_var - j
                sum0 = fma(first(load(X, x0 + j), left, 0.0), slope, sum0)
                sum1 = fma(first(load(X, x1 + j), left, 0.0), slope, sum1)
                sum2 = fma(first(load(X, x2 + j), left, 0.0), slope, sum2)
                sum3 = fma(first(load(X, x3 + j), left, 0.0), slope, sum3)
            found[k, i], found[k, i1] = lanes.total(sum0), lanes.total(sum1)
            found[k, i2], found[k, i3] = lanes.total(sum2), lanes.total(sum3)
    return found


@kernel
def draw_steps(
    low: Floats, high: Floats, distances: Floats, count: int, state: Bits
) -> tuple[Ints, Floats]:
    """The line and the t of `count` uniform points a line; of one if its interval is empty."""
    line, t, kept = np.empty(len(low) * count, np.int64), np.empty(len(low) * count), 0
    for k in range(len(low)):
        for i in range(count):
            line[kept], t[kept] = k, low[k] + (high[k] - low[k]) * draw(state)
            kept += i == 0 or not (high[k] <= low[k] and distances[k] > 0)
    return line[:kept], t[:kept]


@inline
def _write_along(
    origin: Floats,
    direction: Floats,
    steps: Floats,
    box: Floats,
    n_var: int,
    out: Floats,
    rows: Ints,
) -> None:
    """Several points of one line, for one load of the line and of the box."""
    stride = box.shape[1]
    for j in strides(0, n_var, WIDTH):
        start, slope = load(origin, j), load(direction, j)
        low, high = load(box, j), load(box, stride + j)
        for k in range(len(steps)):
            store(out, rows[k] * stride + j, clip(fma(steps[k], slope, start), low, high))


@inline
def _gather_steps(line: Ints, t: Floats, points: Ints, steps: Floats) -> int:
    """Copy the t of the leading points that share a line, as far as they fit; return how many."""
    count = 0
    while count < min(len(steps), len(points)) and line[points[count]] == line[points[0]]:
        steps[count] = t[points[count]]
        count += 1
    return count


@kernel
def fill_points(
    lines: LineTable, line: Ints, t: Floats, points: Ints, out: Floats, rows: Ints
) -> None:
    """Write point points[i] into out[rows[i]]."""
    X, origins, directions, box, n_var = lines
    steps, i = np.empty(_TOGETHER), 0
    while i < len(points):
        count, k = _gather_steps(line, t, points[i:], steps), line[points[i]]
        _write_along(X[origins[k]], X[directions[k]], steps[:count], box, n_var, out, rows[i:])
        i += count


@kernel
def evaluate_points(
    lines: LineTable, line: Ints, t: Floats, points: Ints, F: Floats, evaluator: Evaluator
) -> None:
    """Fill each F[i] that is NaN from point points[i]. A few are made at a time, in the cache."""
    X, origins, directions, box, n_var = lines
    address, settings, tables = evaluator
    together = max(2, min(_TOGETHER, _CACHED_VARIABLES // n_var))
    scratch = aligned_empty(together * X.shape[1]).reshape((together, X.shape[1]))
    steps, rows, i = np.empty(together), count_to(together), 0
    while i < len(points):
        if F[i, 0] == F[i, 0]:
            i += 1
            continue
        count, k = _gather_steps(line, t, points[i:], steps), line[points[i]]
        _write_along(X[origins[k]], X[directions[k]], steps[:count], box, n_var, scratch, rows)
        call_evaluator(address, scratch, rows[:count], F[i : i + count], settings, tables)
        i += count
