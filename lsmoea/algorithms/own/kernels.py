"""The loops over variables, and over the points of a front, that Descent and SQP share."""

import numpy as np

from lsmoea.kernels.angles import transposed
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.evaluator import Evaluator, call_evaluator
from lsmoea.kernels.compiler.jit import inline, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, fma, load, splat, store
from lsmoea.kernels.maths import aligned_empty, clip, first

_COPIES = 8


@inline
def _copy(source: Floats, target: Floats) -> None:
    for j in range(0, len(source), WIDTH):
        store(target, j, load(source, j))


@kernel
def fill_probes(
    base: Floats, axes: Ints, values: Floats, points: Ints, out: Floats, rows: Ints
) -> None:
    """Probe p is the padded vector `base` with variable axes[p] set to values[p]."""
    for i in range(len(points)):
        _copy(base, out[rows[i]])
        out[rows[i], axes[points[i]]] = values[points[i]]


@kernel
def evaluate_probes(
    base: Floats, axes: Ints, values: Floats, points: Ints, F: Floats, evaluator: Evaluator
) -> None:
    """Evaluate the probes of `fill_probes`, writing only the one variable that each changes."""
    address, settings, tables = evaluator
    X = aligned_empty(_COPIES * len(base)).reshape(_COPIES, len(base))
    rows = np.arange(_COPIES)
    for i in range(_COPIES):
        _copy(base, X[i])
    for start in range(0, len(points), _COPIES):
        count = min(_COPIES, len(points) - start)
        for i in range(count):
            X[i, axes[points[start + i]]] = values[points[start + i]]
        call_evaluator(address, X, rows[:count], F[start:], settings, tables)
        for i in range(count):
            j = axes[points[start + i]]
            X[i, j] = base[j]


@kernel
def fill_mixtures(X: Floats, terms: Ints, shares: Floats, box: Floats, rows: Ints) -> None:
    """With t = terms[i], row i is X[t[0]] + Σ shares[i, k] (X[t[2k+1]] - X[t[2k+2]]), clipped."""
    lower, upper = box[0], box[1]
    for i in range(len(rows)):
        out = X[rows[i]]
        _copy(X[terms[i, 0]], out)
        for k in range(shares.shape[1]):
            head, tail = X[terms[i, 2 * k + 1]], X[terms[i, 2 * k + 2]]
            for j in range(0, len(out), WIDTH):
                store(out, j, fma(load(head, j) - load(tail, j), shares[i, k], load(out, j)))
        for j in range(0, len(out) if shares.shape[1] else 0, WIDTH):
            store(out, j, clip(load(out, j), load(lower, j), load(upper, j)))


@inline
def dot(a: Floats, b: Floats) -> float:
    terms = splat(0.0)
    tail = len(a) // WIDTH * WIDTH
    for j in range(0, tail, WIDTH):
        terms = fma(load(a, j), load(b, j), terms)
    result = lanes.total(terms)
    for j in range(tail, len(a)):
        result += a[j] * b[j]
    return result


@inline
def _index_of(values: Floats, value: float) -> int:
    for j in range(0, len(values) - WIDTH, WIDTH):
        hits = lanes.lane_bits(load(values, j) == value)
        if hits:
            return j + lanes.lowest_bit(hits)
    return 0


@inline
def _lower_distances(nearest: Floats, columns: Floats, point: Floats, n: int) -> float:
    """Lower each of `nearest` to the squared distance from `point`, and return the largest."""
    most = splat(0.0)
    for j in range(0, n, WIDTH):
        squares = splat(0.0)
        for m in range(len(point)):
            gap = load(columns, m * columns.shape[1] + j) - point[m]
            squares += gap * gap
        squares = lanes.minimum(squares, load(nearest, j))
        store(nearest, j, squares)
        most = lanes.maximum(most, squares)
    return lanes.largest(most)


@kernel
def farthest_first(points: Floats, count: int, least: float) -> Ints:
    """Return the indices of up to `count` points, by farthest-first traversal.

    It starts with the lowest point in each coordinate, and ends once no point is farther than
    `least` from those chosen.
    """
    n, n_obj = points.shape
    columns = transposed(points)
    chosen = np.empty(count, np.int64)
    found = 0
    nearest = np.zeros(columns.shape[1])
    nearest[:n] = np.inf
    farthest = np.inf
    objective = 0
    while found < count and farthest > least * least:
        if objective < n_obj:
            i = int(points[:, objective].argmin())
            objective += 1
            if nearest[i] == 0.0:
                continue
        else:
            i = _index_of(nearest, farthest)
        chosen[found] = i
        found += 1
        farthest = _lower_distances(nearest, columns, points[i], n)
    return chosen[:found]


@kernel
def mean_advance(old: Floats, new: Floats) -> float:
    """Return the mean, over the old points, of the widest margin by which a new one dominates."""
    advance = 0.0
    columns = transposed(new)
    stride = columns.shape[1]
    for i in range(len(old)):
        best = splat(0.0)
        for j in range(0, len(new), WIDTH):
            margin = splat(np.inf)
            for m in range(old.shape[1]):
                margin = lanes.minimum(old[i, m] - load(columns, m * stride + j), margin)
            best = lanes.maximum(first(margin, len(new) - j, 0.0), best)
        advance += lanes.largest(best)
    return advance / len(old)
