"""DTLZ1-7 (Deb, Thiele, Laumanns and Zitzler, 2005)."""

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.jit import inline
from lsmoea.kernels.lanes import WIDTH, absolute, fma, load, splat, store, total
from lsmoea.kernels.maths import (
    STRETCH,
    aligned_empty,
    cos_of_squared_rest,
    first,
    raise_row,
    scalar_power,
    squared_rest,
)
from lsmoea.kernels.shapes import LINEAR, SPHERICAL, product_shape, split_shape


@inline
def _distance(number: int, x: Floats, optimum: Floats, k: int, scratch: Floats) -> float:
    """g of the k distance variables x."""
    terms = splat(0.0)
    values, tenths, spare = scratch[:STRETCH], scratch[STRETCH:], scratch[2 * STRETCH :]
    if number == 1 or number == 3:
        for start in range(0, k, STRETCH):
            count = min(STRETCH, k - start)
            for j in range(0, count, WIDTH):
                gap = load(x, start + j) - load(optimum, start + j)
                store(spare, j, gap * gap)
                store(values, j, squared_rest(10.0 * gap))
            for j in range(0, count, WIDTH):
                terms += first(
                    load(spare, j) - cos_of_squared_rest(load(values, j)), count - j, 0.0
                )
        return 100.0 * (k + total(terms))
    if number == 6:
        for start in range(0, k, STRETCH):
            count = min(STRETCH, k - start)
            for j in range(0, count, WIDTH):
                store(values, j, absolute(load(x, start + j) - load(optimum, start + j)))
            raise_row(values, tenths, count, spare)
            for j in range(0, count, WIDTH):
                terms += first(load(values, j), count - j, 0.0)
        return total(terms)
    if number == 7:
        for j in range(0, k, WIDTH):
            terms += first(absolute(load(x, j) - load(optimum, j)), k - j, 0.0)
        return 1.0 + 9.0 * total(terms) / k
    for j in range(0, k, WIDTH):
        gap = first(load(x, j) - load(optimum, j), k - j, 0.0)
        terms = fma(gap, gap, terms)
    return total(terms)


def evaluate(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """An evaluator. The settings are the problem's number and k; the table is the optimum."""
    number, k, optimum = settings[0], settings[1], tables[0]
    n_obj = F.shape[1]
    position, scratch = np.empty(n_obj - 1), aligned_empty(3 * STRETCH)
    if number == 6:
        scratch[STRETCH : 2 * STRETCH] = 0.1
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
                position[m] = scalar_power(x[m], 100.0)
            elif number >= 5 and m > 0:
                position[m] = (1.0 + 2.0 * g * x[m]) / (2.0 + 2.0 * g)
            else:
                position[m] = x[m]
        product_shape(LINEAR if number == 1 else SPHERICAL, position, f)
        for m in range(n_obj):
            f[m] *= 0.5 * (1.0 + g) if number == 1 else 1.0 + g
