"""LSMOP1-9 (Cheng, Jin, Olhofer and Sendhoff, 2017), as PlatEMO computes them."""

import math

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import inline, kernel, lean
from lsmoea.kernels.compiler.lanes import WIDTH, Lanes, absolute, fma, load, splat, total, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import LOG2_E, cos_turns, exp2, first, scalar_exp, sin_cos
from lsmoea.problems.shapes import LINEAR, SPHERICAL, product_shape, split_shape

SPHERE, SCHWEFEL, ROSENBROCK, RASTRIGIN, GRIEWANK, ACKLEY = range(6)
BLOCKS = 5


@kernel
def linkage_factors(n_var: int, curved: bool) -> Floats:
    """a_j. Quirk: j counts from the start of the whole vector, and the divisor is the whole D."""
    factors = np.empty(n_var)
    for j in range(1, n_var + 1):
        factors[j - 1] = 1.0 + (sin_cos(j / n_var * math.pi / 2)[1] if curved else j / n_var)
    return factors


@inline
def _linked(x: Floats, linkage: Floats, pull: float, j: int) -> Lanes:
    """y_j = a_j x_j - 10 x_1."""
    return fma(load(linkage, j), load(x, j), -pull)


@lean
def _block(kind: int, x: Floats, linkage: Floats, turns: Floats, start: int, size: int) -> float:
    """One block function of y[start : start + size]."""
    pull, stop = 10.0 * x[0], start + size
    terms = splat(0.0)
    if kind == SPHERE:
        for j in strides(start, stop, WIDTH):
            y = first(_linked(x, linkage, pull, j), stop - j, 0.0)
            terms = fma(y, y, terms)
        return total(terms)
    if kind == SCHWEFEL:
        for j in strides(start, stop, WIDTH):
            y = _linked(x, linkage, pull, j)
            terms = lanes.maximum(terms, first(absolute(y), stop - j, 0.0))
        return lanes.largest(terms)
    if kind == ROSENBROCK:  # Quirk: not shifted, so it vanishes at y = 1.
        for j in strides(start, stop - 1, WIDTH):
            y = _linked(x, linkage, pull, j)
            valley = y * y - _linked(x, linkage, pull, j + 1)
            terms += first(fma(100.0 * valley, valley, (y - 1.0) * (y - 1.0)), stop - 1 - j, 0.0)
        return total(terms)
    if kind == RASTRIGIN:
        for j in strides(start, stop, WIDTH):
            y = first(_linked(x, linkage, pull, j), stop - j, 0.0)
            terms += fma(-10.0, cos_turns(y), y * y) + 10.0
        return total(terms)
    cosines = splat(1.0)  # Griewank
    for j in strides(start, stop, WIDTH):
        y = first(_linked(x, linkage, pull, j), stop - j, 0.0)
        terms = fma(y, y, terms)
        cosines *= cos_turns(y * load(turns, j - start))
    return total(terms) / 4000.0 - lanes.product(cosines) + 1.0


@lean
def _ackley_blocks(x: Floats, linkage: Floats, start: int, size: int) -> float:
    """The sum over a group's blocks. Each has a lane, so that they share the exponentials."""
    pull, all_squares, all_cosines = 10.0 * x[0], splat(0.0), splat(0.0)
    for block in range(BLOCKS):
        squares, cosines, stop = splat(0.0), splat(0.0), start + (block + 1) * size
        for j in strides(stop - size, stop, WIDTH):
            y = first(_linked(x, linkage, pull, j), stop - j, 0.0)
            squares = fma(y, y, squares)
            cosines += first(cos_turns(y), stop - j, 0.0)
        all_squares = where(lanes.lane_numbers() == block, total(squares), all_squares)
        all_cosines = where(lanes.lane_numbers() == block, total(cosines), all_cosines)
    funnels = 20.0 - 20.0 * exp2(-0.2 * lanes.sqrt(all_squares / size) * LOG2_E)
    values, blocks = funnels - exp2(all_cosines / size * LOG2_E) + scalar_exp(1.0), 0.0
    for block in range(BLOCKS):
        blocks += lanes.lane(values, block)
    return blocks


def evaluate(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """An evaluator. The settings are the problem's number, each group's block function, and each
    group's block size. The tables are the linkage, and Griewank's 1 / (2 pi sqrt(r)).
    """
    _evaluate(X, rows, F, settings, tables, np.empty(F.shape[1] + 1))


@lean
def _evaluate(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats, g: Floats) -> None:
    n_obj = F.shape[1]
    number, kinds, sizes = settings[0], settings[1:], settings[1 + n_obj :]
    linkage, turns = tables[0], tables[1]
    g[n_obj] = 0.0
    for i in range(len(rows)):
        if F[i, 0] == F[i, 0]:
            continue
        x, f = X[rows[i]], F[i]
        start, all_groups = n_obj - 1, 0.0
        for m in range(n_obj):
            blocks = 0.0
            # A plain sum over five blocks is one over a block five times as long.
            size = BLOCKS * sizes[m] if kinds[m] == SPHERE or kinds[m] == RASTRIGIN else sizes[m]
            stop = start + BLOCKS * sizes[m]
            if kinds[m] == ACKLEY:
                blocks, start = _ackley_blocks(x, linkage, start, size), stop
            while start < stop:
                blocks += _block(kinds[m], x, linkage, turns, start, size)
                start += size
            g[m] = blocks / sizes[m] / BLOCKS
            all_groups += g[m]
        if number == 9:
            split_shape(x, 1.0 + all_groups, f)
            continue
        product_shape(LINEAR if number <= 4 else SPHERICAL, x, f)
        for m in range(n_obj):
            f[m] *= 1.0 + g[m] if number <= 4 else 1.0 + g[m] + g[m + 1]
