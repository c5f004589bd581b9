"""WFG1-9 (Huband, Hingston, Barone and While, 2006) with M - 1 position variables, as in PlatEMO.

The floors of the published transformations only choose between straight pieces, so the pieces
are written out. Long formulas run as several short loops, which overlap better in the CPU.
"""

import math

import numpy as np

from lsmoea.kernels import maths
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.bitonic import sort_narrow_columns, sorted_row, table_size
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import inline, kernel, lean
from lsmoea.kernels.compiler.lanes import WIDTH, Lanes, fma, load, splat, store, total, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import STRETCH, aligned_empty, first
from lsmoea.problems.shapes import CONCAVE, CONVEX, LINEAR, product_shape

FLAT_STEPS = 10_000
_neighbours = lanes.lane_swap(1)


@inline
def _shift(y: Lanes) -> Lanes:
    return lanes.maximum((0.35 - y) * (1 / 0.35), (y - 0.35) * (1 / 0.65))


@inline
def _flat_step(y: Lanes) -> Lanes:
    """Quirk: PlatEMO rounds the flat bias to 1e-4. This is the number of such steps."""
    flat = lanes.maximum(lanes.minimum(y * (0.8 / 0.75), 0.8), fma(y - 0.85, 0.2 / 0.15, 0.8))
    return lanes.floor(fma(flat, FLAT_STEPS, 0.5))


@inline
def _split_multi(y: Lanes) -> tuple[Lanes, Lanes]:
    w = (0.35 - y) * where(y <= 0.35, splat(1 / 0.7), 1 / 1.3)
    return w, maths.squared_rest(fma(w, -61.0, 30.5))


@inline
def _join_multi(w: Lanes, square: Lanes, hill: float) -> Lanes:
    return fma(4.0 * hill * w, w, 1.0 + maths.cos_of_squared_rest(square)) * (1 / (hill + 2.0))


@inline
def _multi_in_place(values: Floats, count: int, hill: float, spare: Floats) -> None:
    for j in strides(0, count, WIDTH):
        w, square = _split_multi(load(values, j))
        store(spare, j, w)
        store(values, j, square)
    for j in strides(0, count, WIDTH):
        store(values, j, _join_multi(load(spare, j), load(values, j), hill))


@inline
def _decept(y: Lanes) -> Lanes:
    beyond = lanes.absolute(y - 0.35) - 0.001
    outer_slope = where(y < 0.35, splat(-0.95 / 0.349), -0.95 / 0.649)
    return fma(beyond, where(beyond > 0.0, outer_slope, 1000.0), 1.0)


@inline
def _bias_exponent(mean: Lanes) -> Lanes:
    return lanes.maximum(fma(mean, 1.96, 0.02), fma(mean, 98.0, -48.0))


@inline
def _z(x: Floats, scale: Floats, j: int) -> Lanes:
    return load(x, j) * load(scale, j)


@lean
def _sum_of_z(x: Floats, scale: Floats, n: int) -> float:
    terms = splat(0.0)
    for j in strides(0, n, WIDTH):
        terms += first(_z(x, scale, j), n - j, 0.0)
    return total(terms)


@lean
def _fill_biased(
    out: Floats,
    x: Floats,
    scale: Floats,
    n: int,
    others: float,
    share: Floats,
    before: bool,
    spare: Floats,
) -> None:
    """bias(z_j, the mean of z before or after j); `share` is 1 over the number of terms.

    `others` is the sum of z before the tail if `before`, and the sum over the tail if not.
    """
    carried, exponents = splat(0.0), spare[STRETCH:]
    for start in strides(0, n, STRETCH):
        count = min(STRETCH, n - start)
        for j in strides(start, start + count, WIDTH):
            z = _z(x, scale, j)
            partial = lanes.running_total(z)
            so_far = carried + partial
            carried += lanes.lane(partial, WIDTH - 1)
            mean = (so_far - z + others if before else others - so_far) * load(share, j)
            store(exponents, j - start, _bias_exponent(mean))
            store(out, j, z)
        maths.raise_row(out[start:], exponents, count, spare)


@lean
def _nonseparable(values: Floats, n: int) -> float:
    """Once sorted, the sum of |v_r - v_s| over all pairs is the sum of (2r - n - 1) v_r."""
    for j in range(n, len(values)):
        values[j] = np.inf
    sort_narrow_columns(values)
    weight, terms = fma(lanes.lane_numbers(), 4 * (len(values) // WIDTH), 3.0 - 2.0 * n), splat(0.0)
    for row in range(len(values) // WIDTH):
        terms += where(weight < 2.0 * n, weight * sorted_row(values, row), 0.0)
        weight += 4.0
    half = (n + 1) // 2
    return total(terms) / (half * (1 + 2 * n - 2 * half))


@lean
def _distance(
    number: int,
    x: Floats,
    scale: Floats,
    n: int,
    z_sum: float,
    head: Floats,
    table: Floats,
    scratch: Floats,
    spare: Floats,
) -> float:
    """t_M, from the n variables x of the tail."""
    terms = splat(0.0)
    if number == 1:
        weight = lanes.lane_numbers() + (len(head) + 1)
        for j in strides(0, n, WIDTH):
            store(scratch, j, first(_flat_step(_shift(_z(x, scale, j))), n - j, 0.0))
        for j in strides(0, n, WIDTH):
            terms = fma(weight, lanes.gather(table, load(scratch, j)), terms)
            weight += WIDTH
        return total(terms) / (n * (2 * len(head) + n + 1) / 2)
    if number <= 3:
        for j in strides(0, n, WIDTH):
            y = first(_shift(_z(x, scale, j)), n - j, 0.0)
            terms += y + lanes.absolute(y - _neighbours(y))
        return total(terms) / (1.5 * n)
    if number == 4:
        for start in strides(0, n, STRETCH):
            count = min(STRETCH, n - start)
            for j in strides(0, count, WIDTH):
                w, square = _split_multi(_z(x, scale, start + j))
                store(spare, j, w)
                store(scratch, j, square)
            for j in strides(0, count, WIDTH):
                terms += first(_join_multi(load(spare, j), load(scratch, j), 10.0), count - j, 0.0)
    elif number == 5:
        for j in strides(0, n, WIDTH):
            terms += first(_decept(_z(x, scale, j)), n - j, 0.0)
    elif number == 6:
        for j in strides(0, n, WIDTH):
            store(scratch, j, _shift(_z(x, scale, j)))
        return _nonseparable(scratch, n)
    elif number == 7:
        for j in strides(0, n, WIDTH):
            terms += first(_shift(_z(x, scale, j)), n - j, 0.0)
    elif number == 8:
        head_sum = 0.0
        for z in head:
            head_sum += z
        _fill_biased(scratch, x, scale, n, head_sum, table, True, spare)
        for j in strides(0, n, WIDTH):
            terms += first(_shift(load(scratch, j)), n - j, 0.0)
    else:
        _fill_biased(scratch, x, scale, n, z_sum, table, False, spare)
        scratch[n - 1] = x[n - 1] * scale[n - 1]
        for start in strides(0, n, STRETCH):
            _multi_in_place(scratch[start:], min(STRETCH, n - start), 95.0, spare)
        return _nonseparable(scratch, n)
    return total(terms) / n


@inline
def _transform_head(number: int, head: Floats, after: float, n: int) -> None:
    """Turn z_1..z_(M-1) into t_1..t_(M-1); `after` is the sum of z over the tail."""
    biased = number == 7 or number == 9
    for j in range(len(head) - 1, -1, -1):
        t = splat(head[j])
        if number == 1:
            t = maths.power(t, 0.02)
        elif number == 4:
            w, square = _split_multi(t)
            t = _join_multi(w, square, 10.0)
        elif biased:
            t = maths.power(t, _bias_exponent(splat(after / (n + len(head) - 1 - j))))
            after += head[j]
        head[j] = lanes.lane(_decept(t) if number == 5 or number == 9 else t, 0)


@kernel
def flat_powers() -> Floats:
    """WFG1's power 0.02 of every value that the rounded flat bias can take."""
    table = np.empty(FLAT_STEPS + 1)
    for step in range(FLAT_STEPS + 1):
        table[step] = maths.scalar_power(step / FLAT_STEPS, 0.02)
    return table


def evaluate(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """An evaluator. The settings are the problem's number and the length n of the tail.

    The first table is the tail's 1 / (2j). The second holds `flat_powers` for WFG1, and for WFG8
    and WFG9 one over the number of variables before or after each variable of the tail.
    """
    memory = aligned_empty(table_size(settings[1]) + 2 * STRETCH + F.shape[1] - 1)
    _evaluate(X, rows, F, settings, tables, memory)


@lean
def _evaluate(
    X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats, memory: Floats
) -> None:
    number, n, scale, table = settings[0], settings[1], tables[0], tables[1]
    n_obj, size = F.shape[1], table_size(n)
    scratch, spare, head = memory[:size], memory[size:], memory[size + 2 * STRETCH :]
    for i in range(len(rows)):
        if F[i, 0] == F[i, 0]:
            continue
        x, f = X[rows[i]], F[i]
        for j in range(n_obj - 1):
            head[j] = x[j] / (2 * j + 2)
        tail = x[n_obj - 1 :]
        z_sum = _sum_of_z(tail, scale, n) if number == 7 or number == 9 else 0.0
        distance = _distance(number, tail, scale, n, z_sum, head, table, scratch, spare)
        _transform_head(number, head, z_sum, n)
        for j in range(n_obj - 1):
            degenerate = number == 3 and j > 0
            head[j] = lanes.maximum(distance, 0.0 if degenerate else 1.0) * (head[j] - 0.5) + 0.5
        product_shape(CONVEX if number <= 2 else LINEAR if number == 3 else CONCAVE, head, f)
        p = head[0]
        if number == 1:
            f[-1] = 1.0 - p - maths.sin_cos(10 * math.pi * p + math.pi / 2)[1] / 10 / math.pi
        elif number == 2:
            ripple = maths.sin_cos(5 * math.pi * p)[1]
            f[-1] = 1.0 - p * (ripple * ripple)
        for m in range(n_obj):
            f[m] = distance + (2 * m + 2) * f[m]
