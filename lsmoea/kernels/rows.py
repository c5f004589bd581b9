"""The pool's bookkeeping. An id is a row of the pool, or is negative for a deferred member."""

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.jit import kernel
from lsmoea.kernels.compiler.lanes import WIDTH, load, store
from lsmoea.kernels.compiler.loops import strides


@kernel
def unused(ids: Ints, opened: int) -> Ints:
    """The rows below `opened` that are not among the ids."""
    rows, count = np.empty(opened, np.int64), 0
    for row in range(opened):
        rows[row] = 1
    for row in ids:
        if row >= 0:
            rows[row] = 0
    for row in range(opened):
        is_free = rows[row]
        rows[count] = row
        count += is_free
    return rows[:count]


@kernel
def gather(X: Floats, rows: Ints, out: Floats) -> None:
    """Copy these rows of X into `out`, without their padding."""
    n_var = out.shape[1]
    for i in range(len(rows)):
        source, target = rows[i] * X.shape[1], i * n_var
        for j in strides(0, n_var - WIDTH + 1, WIDTH):
            store(out, target + j, load(X, source + j))
        for j in range(n_var - n_var % WIDTH, n_var):
            out[i, j] = X[rows[i], j]


@kernel
def give_rows(ids: Ints, first: int, size: int, rows: Ints) -> Ints:
    """Replace the ids from `first` to first + size - 1 by rows; returns their distances from it."""
    points, count = np.empty(len(ids), np.int64), 0
    for i in range(len(ids)):
        if first <= ids[i] < first + size:
            points[count], ids[i] = ids[i] - first, rows[count]
            count += 1
    return points[:count]
