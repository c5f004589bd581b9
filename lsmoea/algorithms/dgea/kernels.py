"""DGEA's steps along its directions."""

import math

import numpy as np

from lsmoea.kernels import maths
from lsmoea.kernels.arrays import Bits, Floats
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import kernel
from lsmoea.kernels.compiler.lanes import WIDTH, load, store
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.random import fill_words, unit_interval


@kernel
def deviations(table: Floats) -> Floats:
    """Each row's standard deviation, with the divisor n - 1; or 0 if it has one entry."""
    n = table.shape[1]
    found = np.empty(len(table))
    for k in range(len(table)):
        total, squares = 0.0, 0.0
        for i in range(n):
            total += table[k, i]
        for i in range(n):
            squares += (table[k, i] - total / n) * (table[k, i] - total / n)
        found[k] = math.sqrt(squares / (n - 1)) if n > 1 else 0.0
    return found


@kernel
def normal(state: Bits, count: int) -> Floats:
    """Standard normal draws, by Box and Muller's method."""
    values, words = np.empty(count + WIDTH), np.empty(2 * WIDTH, np.uint64)
    for j in strides(0, count, WIDTH):
        fill_words(state, words, len(words))
        u, turns = unit_interval(load(words, 0)), unit_interval(load(words, WIDTH))
        radius = lanes.sqrt(maths.log2(1.0 - u) * (-2.0 / maths.LOG2_E))
        store(values, j, radius * maths.cos_turns(turns))
    return values[:count]
