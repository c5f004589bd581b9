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
    """As `fill_probes` and then evaluating, but each probe writes only its one variable."""
    address, settings, tables = evaluator
    X, rows = aligned_empty(_COPIES * len(base)).reshape(_COPIES, len(base)), np.arange(_COPIES)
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
    terms, whole = splat(0.0), len(a) // WIDTH * WIDTH
    for j in range(0, whole, WIDTH):
        terms = fma(load(a, j), load(b, j), terms)
    result = lanes.total(terms)
    for j in range(whole, len(a)):
        result += a[j] * b[j]
    return result


@inline
def _place_of(values: Floats, value: float) -> int:
    for j in range(0, len(values) - WIDTH, WIDTH):
        hits = lanes.lane_bits(load(values, j) == value)
        if hits:
            return j + lanes.lowest_bit(hits)
    return 0


@inline
def _draw_nearer(nearest: Floats, columns: Floats, point: Floats, n: int) -> float:
    """Lower each squared distance to that from the point; return the largest."""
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
    """Up to `count` points: the best in each coordinate, then always the one farthest from those
    before it, for as long as that is further than `least`.
    """
    n, n_obj = points.shape
    columns = transposed(points)
    nearest, chosen, found = np.zeros(columns.shape[1]), np.empty(count, np.int64), 0
    nearest[:n] = np.inf
    farthest, turn = np.inf, 0
    while found < count and farthest > least * least:
        if turn < n_obj:
            i, turn = int(points[:, turn].argmin()), turn + 1
            if nearest[i] == 0.0:
                continue
        else:
            i = _place_of(nearest, farthest)
        chosen[found], found = i, found + 1
        farthest = _draw_nearer(nearest, columns, points[i], n)
    return chosen[:found]


@kernel
def mean_advance(old: Floats, new: Floats) -> float:
    """The mean, over the old points, of the margin by which a new one wins in all objectives."""
    columns, advance = transposed(new), 0.0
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
