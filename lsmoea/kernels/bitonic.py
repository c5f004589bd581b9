"""A bitonic sorting network, for the one sort per vector that bounds WFG6 and WFG9.

The array is read as a table with NARROW columns, and is sorted down the first column, then the
second, and so on. In that order nearly all comparisons are between whole rows. Eight rows fit in
AVX2's registers, so three stages cost one trip to memory.
"""

from lsmoea.kernels.arrays import Floats
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import any_bool, any_int, inline, lean
from lsmoea.kernels.compiler.lanes import NARROW, Lanes, from_bits, load_narrow, store, to_bits
from lsmoea.kernels.compiler.loops import strides

Four = tuple[Lanes, Lanes, Lanes, Lanes]
_swap_1, _swap_3 = map(lanes.lane_swap, (1, 3))
_blend_1, _blend_2 = map(lanes.lane_blend, (1, 2))


@inline
def table_size(count: int) -> int:
    """The length of the array that sorts `count` values: a power of two."""
    size = 8 * NARROW
    while size < count:
        size *= 2
    return size


@inline
def _order(a: Lanes, b: Lanes) -> tuple[Lanes, Lanes]:
    return lanes.smaller(a, b), lanes.larger(a, b)


@inline
def _order_by_bits(a: Lanes, b: Lanes) -> tuple[Lanes, Lanes]:
    """The same, with half of the work moved to the CPU's integer units, which would be idle."""
    low = lanes.smaller(a, b)
    return low, from_bits(to_bits(a) ^ to_bits(b) ^ to_bits(low))


@inline
def _load_four(values: Floats, i: int, step: int) -> Four:
    return (
        load_narrow(values, i),
        load_narrow(values, i + step),
        load_narrow(values, i + 2 * step),
        load_narrow(values, i + 3 * step),
    )


@inline
def _store_four(values: Floats, i: int, step: int, rows: Four) -> None:
    store(values, i, rows[0])
    store(values, i + step, rows[1])
    store(values, i + 2 * step, rows[2])
    store(values, i + 3 * step, rows[3])


@inline
def _clean_four(rows: Four) -> Four:
    """Sort four rows that are bitonic."""
    (a, c), (b, d) = _order_by_bits(rows[0], rows[2]), _order_by_bits(rows[1], rows[3])
    return _order(a, b) + _order_by_bits(c, d)


@inline
def _sort_four(rows: Four) -> Four:
    (a, b), (c, d) = _order_by_bits(rows[0], rows[1]), _order_by_bits(rows[2], rows[3])
    (a, c), (b, d) = _order(a, c), _order_by_bits(b, d)
    b, c = _order(b, c)
    return a, b, c, d


@inline
def _split(top: Four, bottom: Four) -> tuple[Four, Four]:
    """The smaller and the larger of each two rows."""
    (a, e), (b, f) = _order(top[0], bottom[0]), _order_by_bits(top[1], bottom[1])
    (c, g), (d, h) = _order(top[2], bottom[2]), _order_by_bits(top[3], bottom[3])
    return (a, b, c, d), (e, f, g, h)


@inline
def _reversed(rows: Four) -> Four:
    return rows[3], rows[2], rows[1], rows[0]


@inline
def _load_near(values: Floats, i: int) -> Four:
    return _load_four(values, i, any_int(NARROW))


@inline
def _store_cleaned(values: Floats, i: int, top: Four, bottom: Four) -> None:
    """Sort eight rows that are bitonic, into the rows from i."""
    low, high = _split(top, bottom)
    _store_four(values, i, any_int(NARROW), _clean_four(low))
    _store_four(values, i + 4 * NARROW, any_int(NARROW), _clean_four(high))


@inline
def _three_stages(values: Floats, block: int, mirrored: bool) -> None:
    """The first three stages of each block. With `mirrored`, its halves are sorted, not bitonic."""
    step = block // 8
    for start in strides(0, len(values), block):
        for i in strides(start, start + step, NARROW):
            k = i ^ (block - NARROW) if mirrored else i + 4 * step
            down = -step if mirrored else step
            low, high = _split(_load_four(values, i, step), _load_four(values, k, down))
            _store_four(values, i, step, _clean_four(low))
            _store_four(values, k - 3 * step if mirrored else k, step, _clean_four(high))


@lean
def _clean(values: Floats, block: int) -> None:
    """Sort each block of the columns, given that it is bitonic."""
    while block > 16 * NARROW:
        _three_stages(values, block, any_bool(False))
        block //= 8
    if block == 16 * NARROW:
        for i in strides(0, len(values), 16 * NARROW):
            a, c = _split(_load_near(values, i), _load_near(values, i + 8 * NARROW))
            b, d = _split(_load_near(values, i + 4 * NARROW), _load_near(values, i + 12 * NARROW))
            _store_cleaned(values, i, a, b)
            _store_cleaned(values, i + 8 * NARROW, c, d)
    elif block == 8 * NARROW:
        for i in strides(0, len(values), 8 * NARROW):
            _store_cleaned(values, i, _load_near(values, i), _load_near(values, i + 4 * NARROW))
    elif block == 4 * NARROW:
        for i in strides(0, len(values), 4 * NARROW):
            _store_four(values, i, any_int(NARROW), _clean_four(_load_near(values, i)))
    elif block == 2 * NARROW:
        for i in strides(0, len(values), 4 * NARROW):
            a, b, c, d = _load_near(values, i)
            _store_four(values, i, any_int(NARROW), _order(a, b) + _order(c, d))


@inline
def _merge_across(top: Lanes, bottom: Lanes, columns: int) -> tuple[Lanes, Lanes]:
    """The stages between the columns of two mirrored rows, when `columns` columns are merged."""
    if columns == 2:
        low, high = _order(top, _swap_1(bottom))
        return _blend_1(low, high), _swap_1(_blend_1(high, low))
    low, high = _order(top, _swap_3(bottom))
    top, bottom = _blend_2(low, high), _swap_3(_blend_2(high, low))
    low, high = _order(_blend_1(top, _swap_1(bottom)), _blend_1(_swap_1(top), bottom))
    return _blend_1(low, _swap_1(high)), _blend_1(_swap_1(low), high)


@inline
def _merge_columns(values: Floats, columns: int) -> None:
    """The stages between columns, and the first two between rows."""
    step = len(values) // 4
    for i in strides(0, step // 2, NARROW):
        k = step - NARROW - i
        top, bottom = _load_four(values, i, step), _load_four(values, k, step)
        a, h = _merge_across(top[0], bottom[3], columns)
        b, g = _merge_across(top[1], bottom[2], columns)
        c, f = _merge_across(top[2], bottom[1], columns)
        d, e = _merge_across(top[3], bottom[0], columns)
        _store_four(values, i, step, _clean_four((a, b, c, d)))
        _store_four(values, k, step, _clean_four((e, f, g, h)))
    _clean(values, step)


@lean
def sort_narrow_columns(values: Floats) -> None:
    """Sort in place. The length must come from `table_size`; no value may be NaN or -0."""
    for i in strides(0, len(values), 8 * NARROW):
        top, bottom = _load_near(values, i), _load_near(values, i + 4 * NARROW)
        _store_cleaned(values, i, _sort_four(top), _reversed(_sort_four(bottom)))
    block = 16 * NARROW
    while block <= len(values):
        _three_stages(values, block, any_bool(True))
        _clean(values, block // 8)
        block *= 2
    _merge_columns(values, any_int(2))
    _merge_columns(values, any_int(4))


@inline
def sorted_row(values: Floats, row: int) -> Lanes:
    """A row of the sorted values, were they written down WIDTH columns."""
    top = NARROW * row
    return lanes.interleave(load_narrow(values, top), load_narrow(values, top + len(values) // 2))
