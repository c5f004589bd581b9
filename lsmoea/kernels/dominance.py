"""Sorting, Pareto ranks, crowding distance and NSGA-II's selection. Every sort is stable."""

import numpy as np

from lsmoea.arrays import Bits, Flags, Floats, Ints
from lsmoea.kernels.jit import helper, inline, kernel
from lsmoea.kernels.lanes import WIDTH, any_lane, lane, load, maximum, splat, where
from lsmoea.kernels.random import draw_index


@inline
def _difference(A: Floats, first: int, second: int, start: int, stop: int) -> int:
    """The first of the columns start..stop-1 in which two rows differ; `stop` if in none."""
    while start < stop and A[first, start] == A[second, start]:
        start += 1
    return start


@helper
def _sorted_rows(A: Floats, rows: Ints, start: int, stop: int) -> Ints:
    """The positions in `rows`, merge-sorted by columns start..stop-1 of A, which hold no NaN."""
    n = len(rows)
    order, merged = np.empty(n + 1, np.int64), np.empty(n + 1, np.int64)
    keys, merged_keys = np.empty(n + 1), np.empty(n + 1)
    for i in range(n):
        order[i], keys[i] = i, A[rows[i], start]
    width = 1
    while width < n:
        for begin in range(0, n, 2 * width):
            middle, end = min(begin + width, n), min(begin + 2 * width, n)
            left, right, k = begin, middle, begin
            while left < middle and right < end:
                take_right = keys[right] < keys[left]
                if keys[right] == keys[left]:
                    a, b = rows[order[left]], rows[order[right]]
                    column = _difference(A, a, b, start + 1, stop)
                    take_right = column < stop and A[b, column] < A[a, column]
                taken = left + take_right * (right - left)  # no branch: it could not be predicted
                merged[k], merged_keys[k] = order[taken], keys[taken]
                left, right, k = left + 1 - take_right, right + take_right, k + 1
            taken = left if left < middle else right
            while k < end:
                merged[k], merged_keys[k] = order[taken], keys[taken]
                taken, k = taken + 1, k + 1
        order, merged, keys, merged_keys = merged, order, merged_keys, keys
        width *= 2
    return order[:n]


@helper
def _count_to(n: int) -> Ints:
    numbers = np.empty(n, np.int64)
    for i in range(n):
        numbers[i] = i
    return numbers


@kernel
def distinct_sorted(A: Floats, rows: Ints, columns: int) -> Ints:
    """The positions in `rows` of the first of each distinct row of A, in lexicographic order."""
    order = _sorted_rows(A, rows, np.int64(0), columns)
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
    more than the highest among those. Equal points share a rank.
    """
    n, n_obj = F.shape
    ranks = np.empty(n, np.int64)
    stride = n + WIDTH
    earlier, earlier_ranks = np.empty((n_obj, stride)), np.zeros(stride)
    earlier[:] = np.nan
    count, previous = 0, -1
    for i in _sorted_rows(F, _count_to(n), np.int64(0), n_obj):
        if previous >= 0 and _difference(F, previous, i, 0, n_obj) == n_obj:
            ranks[i] = ranks[previous]
            continue
        previous, highest = i, splat(0.0)
        for j in range((count - 1) & -WIDTH, -1, -WIDTH):
            dominates = load(earlier, stride + j) <= F[i, 1]
            dominates &= load(earlier, (n_obj - 1) * stride + j) <= F[i, n_obj - 1]
            for m in range(2, n_obj - 1):
                dominates &= load(earlier, m * stride + j) <= F[i, m]
            highest = maximum(highest, where(dominates, load(earlier_ranks, j), 0.0))
            if first_only and any_lane(dominates):
                break
        rank = 0.0
        for index in range(WIDTH):
            rank = maximum(rank, lane(highest, index))
        ranks[i] = int(rank) + 1
        if rank == 0 or not first_only:
            for m in range(n_obj):
                earlier[m, count] = F[i, m]
            earlier_ranks[count] = rank + 1
            count += 1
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
    ranks, flags = _ranks(F, np.bool_(True)), np.empty(len(F), np.bool_)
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
    ranks, crowding = _ranks(F, np.bool_(False)), np.zeros(n)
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
            order = _sorted_rows(keys, order, np.int64(0), np.int64(1))[:room]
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
