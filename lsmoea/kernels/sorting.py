"""A stable sort of the rows of a table."""

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints, unsigned
from lsmoea.kernels.bitonic import sort_narrow_columns, table_size
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import helper, inline, lean
from lsmoea.kernels.compiler.lanes import NARROW, WIDTH, from_bits, load, store, to_bits, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import aligned_empty, count_to

_SIGN, _LEAST_NORMAL = np.uint64(2**63), np.uint64(2**52)


@inline
def first_difference(A: Floats, first: int, second: int, start: int, stop: int) -> int:
    """The first of the columns start..stop-1 in which two rows differ; `stop` if in none."""
    while start < stop and A[first, start] == A[second, start]:
        start += 1
    return start


@inline
def _precedes(A: Floats, first: int, second: int, start: int, stop: int) -> bool:
    column = first_difference(A, first, second, start, stop)
    return column < stop and A[first, column] < A[second, column]


@lean
def _merge_sort(A: Floats, rows: Ints, start: int, stop: int, order: Ints, spare: Ints) -> None:
    """Sort `order`, which holds positions in `rows`. It is quick if they are sorted already."""
    n, width = len(order), 1
    while width < n:
        for middle in strides(width, n, 2 * width):
            if not _precedes(A, rows[order[middle]], rows[order[middle - 1]], start, stop):
                continue
            for k in range(width):
                spare[k] = order[middle - width + k]
            left, right, k = 0, middle, middle - width
            while left < width:
                if right < min(middle + width, n) and _precedes(
                    A, rows[order[right]], rows[spare[left]], start, stop
                ):
                    order[k], right = order[right], right + 1
                else:
                    order[k], left = spare[left], left + 1
                k += 1
        width *= 2


@helper
def sorted_rows(A: Floats, rows: Ints, start: int, stop: int) -> Ints:
    """The positions in `rows`, sorted by columns start..stop-1 of A.

    The network sorts keys that hold the leading bits of the first column, and then the position.
    Only rows whose leading bits are equal are compared in full.
    """
    n, size = len(rows), table_size(len(rows))
    keys, order, positions = aligned_empty(size), count_to(size), size - 1
    for i in range(n):  # No key may be NaN or -0.
        keys[i] = lanes.minimum(A[unsigned(rows[i]), start], np.inf) + 0.0
    for i in range(n, size):
        keys[unsigned(i)] = np.inf
    numbers = order.view(np.uint64)
    for j in strides(0, size, WIDTH):
        bits = to_bits(load(keys, j))
        rising = where(bits < _SIGN, bits | _SIGN, bits ^ -1)
        store(keys, j, from_bits(((rising >> 2) + _LEAST_NORMAL) & ~positions | load(numbers, j)))
    sort_narrow_columns(keys)
    tags, height = keys.view(np.int64), size // NARROW
    for column in range(NARROW):
        for row in range(height):
            order[unsigned(column * height + row)] = tags[unsigned(row * NARROW + column)]
    begin = 0
    for end in range(1, n + 1):
        is_last = end == n or order[end] ^ order[end - 1] > positions
        order[end - 1] &= positions
        if is_last:
            if end - begin > 1:
                _merge_sort(A, rows, start, stop, order[begin:end], tags)
            begin = end
    return order[:n]
