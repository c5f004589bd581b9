"""The pool's bookkeeping. An id is a row of the pool, or is negative for a deferred member."""

import numpy as np

from lsmoea.kernels.arrays import Ints
from lsmoea.kernels.compiler.jit import kernel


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
def give_rows(ids: Ints, first: int, size: int, rows: Ints) -> Ints:
    """Replace the ids from `first` to first + size - 1 by rows; returns their distances from it."""
    points, count = np.empty(len(ids), np.int64), 0
    for i in range(len(ids)):
        if first <= ids[i] < first + size:
            points[count], ids[i] = ids[i] - first, rows[count]
            count += 1
    return points[:count]
