"""Evaluators that reflect or rotate a vector, and hand it to another evaluator.

The last setting is the other evaluator's address, and the last two tables describe the move.
"""

import math

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.evaluator import call_evaluator
from lsmoea.kernels.compiler.jit import inline
from lsmoea.kernels.compiler.lanes import WIDTH, fma, load, store
from lsmoea.kernels.maths import aligned_empty

ROTATION_STAGES = 6  # so that each variable is mixed with up to 2^6 others
_BATCH = 8
_HALF_ROOT = math.sqrt(0.5)


def mirrored(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """The tables are a sign and an offset. The last setting but one is the number of variables."""
    n_var, signs, offsets = settings[-2], tables[-2], tables[-1]
    moved = aligned_empty(_BATCH * X.shape[1]).reshape(_BATCH, X.shape[1])
    batch_rows = np.arange(_BATCH)
    for start in range(0, len(rows), _BATCH):
        count = min(_BATCH, len(rows) - start)
        for i in range(count):
            x, y = X[rows[start + i]], moved[i]
            for j in range(0, n_var, WIDTH):
                store(y, j, fma(load(signs, j), load(x, j), load(offsets, j)))
        call_evaluator(settings[-1], moved, batch_rows[:count], F[start:], settings, tables)


@inline
def _butterflies(values: Floats, out: Floats, pairs: int) -> None:
    """Turn each pair (j, j + pairs) by 45 degrees, and interleave the two halves."""
    second = values[pairs:]
    for j in range(pairs):
        out[2 * j] = (values[j] + second[j]) * _HALF_ROOT
        out[2 * j + 1] = (values[j] - second[j]) * _HALF_ROOT


def rotated(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """The tables are a sign and the pivot, for the distance variables. An odd last one stays."""
    head, signs, pivot = F.shape[1] - 1, tables[-2], tables[-1]
    pairs = (settings[-2] - head) // 2
    moved, place = np.empty((1, X.shape[1])), np.zeros(1, np.int64)
    values, spare, tail = np.empty(2 * pairs), np.empty(2 * pairs), moved[0, head:]
    for i in range(len(rows)):
        x = X[rows[i]]
        for j in range(len(x)):
            moved[0, j] = x[j]
        for j in range(2 * pairs):
            values[j] = (tail[j] - pivot[j]) * signs[j]
        for _ in range(ROTATION_STAGES // 2):
            _butterflies(values, spare, pairs)
            _butterflies(spare, values, pairs)
        for j in range(2 * pairs):
            tail[j] = pivot[j] + values[j]
        call_evaluator(settings[-1], moved, place, F[i:], settings, tables)
