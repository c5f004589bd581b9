"""Sorting, Pareto ranks, crowding distance and NSGA-II's selection. Every sort is stable."""

import numpy as np

from lsmoea.kernels.arrays import Bits, Flags, Floats, Ints
from lsmoea.kernels.jit import any_bool, any_int, helper, inline, kernel
from lsmoea.kernels.lanes import (
    WIDTH,
    lane_bits,
    lane_numbers,
    larger,
    largest,
    load,
    minimum,
    smaller,
    smallest,
    splat,
    store,
    where,
)
from lsmoea.kernels.random import draw_index

_COUNTED = 256  # Up to this length, counting smaller keys in lanes is faster than merging.


@inline
def _difference(A: Floats, first: int, second: int, start: int, stop: int) -> int:
    """The first of the columns start..stop-1 in which two rows differ; `stop` if in none."""
    while start < stop and A[first, start] == A[second, start]:
        start += 1
    return start


@inline
def _precedes(A: Floats, first: int, second: int, start: int, stop: int) -> bool:
    column = _difference(A, first, second, start, stop)
    return column < stop and A[first, column] < A[second, column]


@inline
def _fill_places(keys: Floats, begin: int, end: int, places: Floats) -> None:
    """The place of each of keys[begin:end] once they are sorted: the count of those before it."""
    for i in range(begin, end, WIDTH):
        own, earlier, later = load(keys, i), splat(begin), splat(0.0)
        for j in range(begin, i):
            earlier += where(own >= keys[np.uint64(j)], splat(1.0), 0.0)
        for j in range(i, min(i + WIDTH, end)):
            tie = where(own == keys[j], where(lane_numbers() > j - i, splat(1.0), 0.0), 0.0)
            later += where(own > keys[j], splat(1.0), tie)
        for j in range(i + WIDTH, end):
            later += where(own > keys[np.uint64(j)], splat(1.0), 0.0)
        store(places, i, earlier + later)


@helper
def _sorted_rows(A: Floats, rows: Ints, start: int, stop: int) -> Ints:
    """The positions in `rows`, sorted by columns start..stop-1 of A."""
    n = len(rows)
    order, merged = np.empty(n, np.int64), np.empty(n, np.int64)
    keys, merged_keys, places = np.empty(n + WIDTH), np.empty(n + WIDTH), np.empty(n + WIDTH)
    for i in range(n):
        merged_keys[i] = minimum(A[rows[i], start], np.inf)  # NaN would have no place
    for begin in range(0, n, _COUNTED):
        end = min(begin + _COUNTED, n)
        _fill_places(merged_keys, begin, end, places)
        for i in range(begin, end):
            order[int(places[i])], keys[int(places[i])] = i, merged_keys[i]
        for i in range(begin + 1, end):  # Later columns break ties.
            k = i
            while k > begin and keys[k] == keys[k - 1]:
                if not _precedes(A, rows[order[k]], rows[order[k - 1]], start + 1, stop):
                    break
                order[k], order[k - 1], k = order[k - 1], order[k], k - 1
    width = _COUNTED
    while width < n:
        for begin in range(0, n, 2 * width):
            middle, end = min(begin + width, n), min(begin + 2 * width, n)
            left, right, k = begin, middle, begin
            while left < middle and right < end:
                take_right = keys[right] < keys[left]
                if keys[right] == keys[left]:
                    take_right = _precedes(
                        A, rows[order[right]], rows[order[left]], start + 1, stop
                    )
                taken = left + take_right * (right - left)  # no branch: it could not be predicted
                merged[k], merged_keys[k] = order[taken], keys[taken]
                left, right, k = left + 1 - take_right, right + take_right, k + 1
            taken = left if left < middle else right
            while k < end:
                merged[k], merged_keys[k] = order[taken], keys[taken]
                taken, k = taken + 1, k + 1
        order, merged, keys, merged_keys = merged, order, merged_keys, keys
        width *= 2
    return order


@helper
def _count_to(n: int) -> Ints:
    numbers = np.empty(n, np.int64)
    for i in range(n):
        numbers[i] = i
    return numbers


@kernel
def distinct_sorted(A: Floats, rows: Ints, columns: int) -> Ints:
    """The positions in `rows` of the first of each distinct row of A, in lexicographic order."""
    order = _sorted_rows(A, rows, any_int(0), columns)
    kept = 0
    for i in order:
        if kept == 0 or _difference(A, rows[order[kept - 1]], rows[i], 0, columns) < columns:
            order[kept] = i
            kept += 1
    return order[:kept]


@helper
def _ranks(F: Floats, first_only: bool) -> Ints:
    """Pareto ranks from 1; with `first_only`, every dominated point has rank 2.

    In lexicographic order a point can be dominated by earlier ones alone, and its rank is one
    more than the highest among those. Equal points share a rank. An earlier point is forgotten
    once a later one of no lower rank is at least as good in all objectives but the first.
    """
    n, n_obj = F.shape
    ranks = np.empty(n, np.int64)
    stride = 2 * WIDTH
    while stride < n + WIDTH:
        stride *= 2
    earlier = np.empty((n_obj, stride))  # Row 0 holds the tags rank * stride + slot.
    earlier[0], earlier[1:] = 0.0, np.nan
    count, previous, per_rank = 0, -1, 1.0 / stride
    for i in _sorted_rows(F, _count_to(n), any_int(0), n_obj):
        if previous >= 0 and _difference(F, previous, i, 0, n_obj) == n_obj:
            ranks[i] = ranks[previous]
            continue
        previous, highest, lowest = i, splat(0.0), splat(1e18)
        for j in range(0, count, WIDTH):
            # The tags of those that are at least as good, and of those that are no better.
            better = worse = load(earlier, j)
            for m in range(1, n_obj):
                values = load(earlier, m * stride + j)
                better = where(values <= F[i, m], better, 0.0)
                worse = where(values >= F[i, m], worse, 1e18)
            highest, lowest = larger(highest, better), smaller(lowest, worse)
            if first_only and lane_bits(better > 0.0):
                break
        ranks[i] = int(largest(highest) * per_rank) + 1
        if ranks[i] == 1 or not first_only:
            tag = int(smallest(lowest))
            slot = tag & (stride - 1) if tag < (ranks[i] + 1) * stride else count
            count += slot == count
            earlier[0, slot] = ranks[i] * stride + slot
            for m in range(1, n_obj):
                earlier[m, slot] = F[i, m]
    return ranks


@helper
def _marked(flags: Flags) -> Ints:
    indices, count = np.empty(len(flags), np.int64), 0
    for i in range(len(flags)):
        indices[count] = i
        count += flags[i]
    return indices[:count]


@kernel
def first_front(F: Floats) -> Ints:
    """The indices of the non-dominated points, ascending."""
    ranks, flags = _ranks(F, any_bool(True)), np.empty(len(F), np.bool_)
    for i in range(len(F)):
        flags[i] = ranks[i] == 1
    return _marked(flags)


@helper
def _fill_crowding(F: Floats, front: Ints, crowding: Floats) -> None:
    """Quirk: duplicates are not merged, and a constant objective makes the inner members NaN."""
    for m in range(F.shape[1]):
        order = _sorted_rows(F, front, m, m + 1)
        low, high = front[order[0]], front[order[-1]]
        crowding[low], crowding[high] = np.inf, np.inf
        for k in range(1, len(front) - 1):
            gap = F[front[order[k + 1]], m] - F[front[order[k - 1]], m]
            crowding[front[order[k]]] += gap / (F[high, m] - F[low, m])


@kernel
def survivors(F: Floats, count: int) -> tuple[Ints, Ints, Floats]:
    """The best `count` points in their given order: indices, ranks and crowding distances.

    Quirk: a NaN distance is the best of all here, and the worst in a tournament.
    """
    n = len(F)
    ranks, crowding = _ranks(F, any_bool(False)), np.zeros(n)
    chosen, in_front = np.zeros(n, np.bool_), np.empty(n, np.bool_)
    room, rank = min(count, n), 0
    while room > 0:
        rank += 1
        for i in range(n):
            in_front[i] = ranks[i] == rank
        front = _marked(in_front)
        _fill_crowding(F, front, crowding)
        order = _count_to(len(front))
        if len(front) > room:
            keys = np.empty((len(front), 1))
            for k in range(len(front)):
                distance = crowding[front[k]]
                keys[k, 0] = -np.inf if distance != distance else -min(distance, 1e300)
            order = _sorted_rows(keys, order, any_int(0), any_int(1))[:room]
        for k in order:
            chosen[front[k]] = True
        room -= len(order)
    indices = _marked(chosen)
    for k in range(len(indices)):
        ranks[k], crowding[k] = ranks[indices[k]], crowding[indices[k]]
    return indices, ranks[: len(indices)], crowding[: len(indices)]


@kernel
def tournaments(ranks: Ints, crowding: Floats, count: int, state: Bits) -> Ints:
    """Winners of binary tournaments: the lower rank, the larger distance, the first drawn."""
    winners = np.empty(count, np.int64)
    for k in range(count):
        a, b = draw_index(state, len(ranks)), draw_index(state, len(ranks))
        if ranks[a] != ranks[b]:
            second_wins = ranks[b] < ranks[a]
        elif crowding[a] != crowding[a]:
            second_wins = crowding[b] == crowding[b] or b < a
        else:
            second_wins = crowding[b] > crowding[a]
        winners[k] = b if second_wins else a
    return winners
