"""DTLZ1-7 (Deb, Thiele, Laumanns and Zitzler, 2005)."""

from lsmoea.kernels import maths
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.jit import any_int, lean
from lsmoea.kernels.compiler.lanes import WIDTH, absolute, fma, lane_bits, load, splat, store, total
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import STRETCH, aligned_empty, cos_of_squared_rest, first, squared_rest
from lsmoea.problems.shapes import LINEAR, SPHERICAL, product_shape, split_shape


@lean
def _sum_of_ripples(x: Floats, optimum: Floats, k: int, scratch: Floats) -> float:
    terms, squares = splat(0.0), scratch[STRETCH:]
    for start in strides(0, k, STRETCH):
        count = min(STRETCH, k - start)
        for j in strides(0, count, WIDTH):
            gap = load(x, start + j) - load(optimum, start + j)
            store(squares, j, gap * gap)
            store(scratch, j, squared_rest(10.0 * gap))
        for j in strides(0, count, WIDTH):
            terms += first(load(squares, j) - cos_of_squared_rest(load(scratch, j)), count - j, 0.0)
    return total(terms)


@lean
def _sum_of_tenth_roots(x: Floats, optimum: Floats, k: int, scratch: Floats) -> float:
    terms, tenths, spare = splat(0.0), scratch[STRETCH:], scratch[2 * STRETCH :]
    for start in strides(0, k, STRETCH):
        count = any_int(0)
        for j in strides(start, min(start + STRETCH, k), WIDTH):
            gap = first(absolute(load(x, j) - load(optimum, j)), k - j, 0.0)
            store(scratch, count, gap)
            count += WIDTH * (lane_bits(gap > 0.0) != 0)  # Zeros would add nothing.
        maths.raise_row(scratch, tenths, count, spare)
        for j in strides(0, count, WIDTH):
            terms += load(scratch, j)
    return total(terms)


@lean
def _distance(number: int, x: Floats, optimum: Floats, k: int, scratch: Floats) -> float:
    """g of the k distance variables x."""
    if number == 1 or number == 3:
        return 100.0 * (k + _sum_of_ripples(x, optimum, k, scratch))
    if number == 6:
        return _sum_of_tenth_roots(x, optimum, k, scratch)
    terms = splat(0.0)
    if number == 7:
        for j in strides(0, k, WIDTH):
            terms += first(absolute(load(x, j) - load(optimum, j)), k - j, 0.0)
        return 1.0 + 9.0 * total(terms) / k
    for j in strides(0, k, WIDTH):
        gap = first(load(x, j) - load(optimum, j), k - j, 0.0)
        terms = fma(gap, gap, terms)
    return total(terms)


def evaluate(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """An evaluator. The settings are the problem's number and k; the table is the optimum."""
    _evaluate(X, rows, F, settings, tables, aligned_empty(3 * STRETCH + F.shape[1] - 1))


@lean
def _evaluate(
    X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats, scratch: Floats
) -> None:
    number, k, optimum = settings[0], settings[1], tables[0]
    n_obj, position = F.shape[1], scratch[3 * STRETCH :]
    if number == 6:
        for j in strides(STRETCH, 2 * STRETCH, WIDTH):
            store(scratch, j, splat(0.1))
    for i in range(len(rows)):
        if F[i, 0] == F[i, 0]:
            continue
        x, f = X[rows[i]], F[i]
        g = _distance(number, x[n_obj - 1 :], optimum, k, scratch)
        if number == 7:
            split_shape(x, g, f)
            continue
        for m in range(n_obj - 1):
            if number == 4:
                position[m] = maths.scalar_power(x[m], 100.0)
            elif number >= 5 and m > 0:
                position[m] = (1.0 + 2.0 * g * x[m]) / (2.0 + 2.0 * g)
            else:
                position[m] = x[m]
        product_shape(LINEAR if number == 1 else SPHERICAL, position, f)
        for m in range(n_obj):
            f[m] *= 0.5 * (1.0 + g) if number == 1 else 1.0 + g
