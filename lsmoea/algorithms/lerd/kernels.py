"""LERD's loops over variables. A mask is a padded row of zeros and ones."""

import numpy as np

from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler.jit import kernel
from lsmoea.kernels.compiler.lanes import WIDTH, load, maximum, minimum, store, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import clip
from lsmoea.kernels.random import fill_words, unit_interval


@kernel
def variable_ranges(X: Floats, rows: Ints, n_var: int) -> Floats:
    """Each variable's range over X[rows], as a padded row."""
    lowest, highest = X[rows[0]].copy(), X[rows[0]].copy()
    for row in rows:
        x = X[row]
        for j in strides(0, n_var, WIDTH):
            store(lowest, j, minimum(load(x, j), load(lowest, j)))
            store(highest, j, maximum(load(x, j), load(highest, j)))
    for j in strides(0, n_var, WIDTH):
        store(highest, j, load(highest, j) - load(lowest, j))
    return highest


@kernel
def fill_samples(
    X: Floats,
    best: int,
    masks: Floats,
    ranges: Floats,
    rows: Ints,
    box: Floats,
    n_var: int,
    state: Bits,
) -> None:
    """Copies of X[best], equally many for each mask, with range / 4 * U(0, 1) where it is set.

    Quirk: the draw replaces the variable, so the samples are pulled towards 0.
    """
    words, source, lower, upper = np.empty(X.shape[1], np.uint64), X[best], box[0], box[1]
    for i in range(len(rows)):
        x, mask = X[rows[i]], masks[i * len(masks) // len(rows)]
        fill_words(state, words, n_var)
        for j in strides(0, n_var, WIDTH):
            drawn = 0.25 * load(ranges, j) * unit_interval(load(words, j))
            value = where(load(mask, j) > 0.0, drawn, load(source, j))
            store(x, j, clip(value, load(lower, j), load(upper, j)))


@kernel
def copy_unmasked(X: Floats, sources: Ints, rows: Ints, mask: Floats, n_var: int) -> None:
    """Give each of X[rows] the variables of its source wherever the mask is clear."""
    for i in range(len(rows)):
        source, x = X[sources[i]], X[rows[i]]
        for j in strides(0, n_var, WIDTH):
            store(x, j, where(load(mask, j) > 0.0, load(x, j), load(source, j)))
