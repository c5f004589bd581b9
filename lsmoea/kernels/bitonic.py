"""A bitonic sorting network, for the one sort per vector that bounds WFG6 and WFG9.

The array is read as a table with WIDTH columns, and is sorted down the first column, then the
second, and so on. In that order nearly all comparisons are between whole `Lanes`.
"""

from lsmoea.kernels.arrays import Floats
from lsmoea.kernels.jit import helper, inline
from lsmoea.kernels.lanes import (
    WIDTH,
    Lanes,
    floor,
    lane_numbers,
    lane_swap,
    larger,
    load,
    smaller,
    store,
    where,
)

_swap_1, _swap_2, _swap_3, _swap_7 = map(lane_swap, (1, 2, 3, 7))


@helper
def table_size(count: int) -> int:
    """The length of the array that sorts `count` values: a power of two."""
    size = 4 * WIDTH
    while size < count:
        size *= 2
    return size


@inline
def _order(a: Lanes, b: Lanes) -> tuple[Lanes, Lanes]:
    return smaller(a, b), larger(a, b)


@inline
def _order_four(values: Floats, i: int, j: int, k: int, m: int, mirrored: bool) -> None:
    """Two stages on four rows, for one trip to memory."""
    a, b, c, d = load(values, i), load(values, j), load(values, k), load(values, m)
    if mirrored:
        (a, d), (b, c) = _order(a, d), _order(b, c)
    else:
        (a, c), (b, d) = _order(a, c), _order(b, d)
    (a, b), (c, d) = _order(a, b), _order(c, d)
    store(values, i, a)
    store(values, j, b)
    store(values, k, c)
    store(values, m, d)


@inline
def _clean(values: Floats, size: int, block: int) -> None:
    """Sort each block of the columns, given that it is bitonic."""
    while block >= 4 * WIDTH:
        step = block // 4
        for quarter in range(0, size // 4, WIDTH):
            i = 4 * (quarter & -step) + (quarter & (step - 1))
            _order_four(values, i, i + step, i + 2 * step, i + 3 * step, False)
        block = step
    if block == 2 * WIDTH:
        for i in range(0, size, 2 * WIDTH):
            low, high = _order(load(values, i), load(values, i + WIDTH))
            store(values, i, low)
            store(values, i + WIDTH, high)


@inline
def _order_lanes(value: Lanes, partner: Lanes, distance: int) -> Lanes:
    """Of each two lanes that were compared, the one with bit `distance` set takes the larger."""
    upper = floor(lane_numbers() / distance) > 2.0 * floor(lane_numbers() / (2 * distance))
    return where(upper, larger(value, partner), smaller(value, partner))


@inline
def _merge_across(a: Lanes, mirror: Lanes, columns: int) -> Lanes:
    """The stages between columns when groups of `columns` columns are merged."""
    if columns == 2:
        return _order_lanes(a, _swap_1(mirror), 1)
    if columns == 4:
        a = _order_lanes(a, _swap_3(mirror), 2)
    else:
        a = _order_lanes(a, _swap_7(mirror), 4)
        a = _order_lanes(a, _swap_2(a), 2)
    return _order_lanes(a, _swap_1(a), 1)


@helper
def sort_by_columns(values: Floats) -> None:
    """Sort in place. The length must come from `table_size`, and no value may be NaN."""
    size = len(values)
    _clean(values, size, 2 * WIDTH)
    block = 4 * WIDTH
    while block <= size:
        step = block // 4
        for quarter in range(0, size // 4, WIDTH):
            i = 4 * (quarter & -step) + (quarter & (step - 1))
            mirror = i ^ (block - WIDTH)
            _order_four(values, i, i + step, mirror - step, mirror, True)
        _clean(values, size, step)
        block *= 2
    for columns in (2, 4, 8):
        for i in range(0, size // 2, WIDTH):
            top, bottom = load(values, i), load(values, size - WIDTH - i)
            store(values, i, _merge_across(top, bottom, columns))
            store(values, size - WIDTH - i, _merge_across(bottom, top, columns))
        _clean(values, size, size)
