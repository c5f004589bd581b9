"""Pareto ranks, crowding distance and NSGA-II's selection. Every sort is stable."""

import numpy as np

from lsmoea.kernels.arrays import Bits, Floats, Indices, Ints, unsigned
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import any_bool, any_int, helper, inline, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, Words, load, splat, store, to_bits, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import aligned_empty, count_to
from lsmoea.kernels.random import draw_index
from lsmoea.kernels.sorting import first_difference, sorted_rows

_SET_SIZE = 64 * WIDTH


@kernel
def distinct_sorted(A: Floats, rows: Ints, columns: int) -> Ints:
    """The positions in `rows` of the first of each distinct row of A, in lexicographic order."""
    order = sorted_rows(A, rows, any_int(0), columns)
    kept = 0
    for i in order:
        if (
            kept == 0
            or first_difference(A, rows[order[kept - 1]], rows[i], any_int(0), columns) < columns
        ):
            order[kept] = i
            kept += 1
    return order[:kept]


@helper
def _fill_ranks_in_plane(F: Floats, order: Ints, first_only: bool, ranks: Indices) -> None:
    """With two objectives, a front dominates a point only if its last point so far does."""
    last, fronts = np.empty((len(F) + WIDTH, 2)), 0
    for i in order:
        f1, f2, beaten = F[i, 0], F[i, -1], 0
        for k in range(min(fronts, 1) if first_only else fronts):
            if not (last[k, 1] < f2) | ((last[k, 1] == f2) & (last[k, 0] < f1)):
                break
            beaten += 1
        last[beaten, 0], last[beaten, 1], ranks[i] = f1, f2, beaten + 1
        fronts = max(fronts, beaten + 1)


@helper
def _ranks(F: Floats, order: Ints, first_only: bool) -> Indices:
    """Pareto ranks from 1; with `first_only`, every dominated point has rank 2.

    In the lexicographic `order` a point can be dominated by earlier ones alone, and its rank is one
    more than the highest among those. Equal points share a rank. An earlier point is forgotten
    once a later one of no lower rank is at least as good in all objectives but the first.
    """
    n, n_obj = F.shape
    ranks = np.empty(n, np.uint32)
    if n_obj <= 2:
        _fill_ranks_in_plane(F, order, first_only, ranks)
        return ranks
    stride = 2 * WIDTH
    while stride < n + WIDTH:
        stride *= 2
    earlier = np.empty((n_obj, stride))  # Row 0 holds the tags rank * stride + slot.
    earlier[0], earlier[1:] = 0.0, np.nan
    count, previous, per_rank = 0, any_int(-1), 1.0 / stride
    for i in order:
        if previous >= 0 and first_difference(F, previous, i, any_int(0), n_obj) == n_obj:
            ranks[i] = ranks[previous]
            continue
        previous, highest, lowest = i, splat(0.0), splat(1e18)
        for j in strides(0, count, WIDTH):
            # The tags of those that are at least as good, and of those that are no better.
            tags = load(earlier, j)
            f2, f3 = load(earlier, stride + j), load(earlier, 2 * stride + j)
            better = where((f2 <= F[i, 1]) & (f3 <= F[i, 2]), tags, 0.0)
            worse = where((f2 >= F[i, 1]) & (f3 >= F[i, 2]), tags, 1e18)
            for m in range(3, n_obj):
                values = load(earlier, m * stride + j)
                better = where(values <= F[i, m], better, 0.0)
                worse = where(values >= F[i, m], worse, 1e18)
            highest, lowest = lanes.larger(highest, better), lanes.smaller(lowest, worse)
            if first_only and lanes.lane_bits(better > 0.0):
                break
        ranks[i] = int(lanes.largest(highest) * per_rank) + 1
        if ranks[i] == 1 or not first_only:
            tag = int(lanes.smallest(lowest))
            slot = tag & (stride - 1) if tag < (ranks[i] + 1) * stride else count
            count += slot == count
            earlier[0, slot] = ranks[i] * stride + slot
            for m in range(1, n_obj):
                earlier[m, slot] = F[i, m]
    return ranks


@kernel
def first_front(F: Floats) -> Ints:
    """The indices of the non-dominated points, ascending."""
    points, count = count_to(len(F)), 0
    ranks = _ranks(F, sorted_rows(F, points, any_int(0), F.shape[1]), any_bool(True))
    for i in range(len(F)):
        points[unsigned(count)] = i
        count += ranks[i] == 1
    return points[:count]


@kernel
def leading_fronts(F: Floats, count: int) -> Ints:
    """The indices, ascending, of the fewest first fronts that hold `count` points, or of all."""
    points, sizes = count_to(len(F)), np.empty(len(F) + 1, np.int64)
    ranks = _ranks(F, sorted_rows(F, points, any_int(0), F.shape[1]), any_bool(False))
    for rank in range(len(sizes)):
        sizes[rank] = 0
    for i in range(len(F)):
        sizes[ranks[i]] += 1
    last, held = 0, 0
    while held < min(count, len(F)):
        last += 1
        held += sizes[last]
    kept = 0
    for i in range(len(F)):
        points[unsigned(kept)] = i
        kept += ranks[i] <= last
    return points[:kept]


@inline
def _only(point: int) -> Words:
    """The set of one point. A set has a bit for each of up to _SET_SIZE points."""
    return where(lanes.lane_numbers() == point >> 6, to_bits(splat(0.0)) + (1 << (point & 63)), 0)


@helper
def _leading_ranks(F: Floats, by_rows: Ints, orders: Indices, count: int) -> Indices:
    """Pareto ranks of few points, until `count` have theirs. The others all get the next rank.

    A point's dominators come before it and its equals in lexicographic order, `by_rows`, and are
    no worse in any later objective, by which `orders` sorts them. `by_rows` is overwritten.
    """
    (n, n_obj), nobody = F.shape, to_bits(splat(0.0))
    dominators = aligned_empty(n * WIDTH).view(np.uint64)
    ranks, waiting = np.empty(n, np.uint32), np.empty(n, np.uint32)
    earlier, remaining, previous = nobody, nobody, unsigned(0)
    for k in range(n):
        i = waiting[k] = unsigned(by_rows[k])
        if F[i, 0] != F[previous, 0] or first_difference(F, i, previous, any_int(1), n_obj) < n_obj:
            earlier = remaining
        store(dominators, i * WIDTH, earlier)
        ranks[k], remaining, previous = 1, remaining | _only(i), i
    for m in range(1, n_obj):
        no_worse, rest, value = remaining, remaining, np.inf
        for k in range(n):
            i = orders[m, unsigned(n - 1 - k)]
            no_worse, value = rest if F[i, m] != value else no_worse, F[i, m]
            store(dominators, i * WIDTH, load(dominators, i * WIDTH) & no_worse)
            rest ^= _only(i)
    left, rank = n, 1
    while n - left < count:
        kept = 0  # The beaten ones wait on, and the others gather in `by_rows`.
        for k in range(left):
            i = waiting[k]
            is_beaten = lanes.lane_bits(load(dominators, i * WIDTH) & remaining != 0) != 0
            ranks[i], waiting[unsigned(kept)], by_rows[unsigned(k - kept)] = rank + is_beaten, i, i
            kept += is_beaten
        for k in range(left - kept):
            remaining ^= _only(by_rows[k])
        left, rank = kept, rank + 1
    return ranks


@inline
def _add_crowding(F: Floats, m: int, order: Indices, start: int, stop: int, sums: Floats) -> None:
    """The share of objective m, by which the front order[start:stop] is sorted.

    Quirk: duplicates are not merged, and a constant objective makes the inner members NaN.
    """
    low, high = order[start], order[stop - 1]
    sums[low], sums[high], extent = np.inf, np.inf, F[high, m] - F[low, m]
    for k in range(start + 1, stop - 1):
        sums[order[k]] += (F[order[k + 1], m] - F[order[k - 1], m]) / extent


@helper
def _crowding(F: Floats, orders: Indices, ranks: Indices, ends: Indices) -> Floats:
    """Distances within the first fronts. ends[r] is the number of points of rank r or less."""
    n, fronts = len(F), len(ends) - 1
    crowding, by_rank, next_slot = np.empty(n), np.empty(n, np.uint32), np.empty(n + 1, np.uint32)
    for i in range(n):
        crowding[i] = 0.0
    for m in range(len(orders)):
        for front in range(fronts + 1):
            next_slot[front] = ends[front]
        for k in range(n):
            i = orders[m, k]
            front = unsigned(min(ranks[i] - 1, fronts))
            by_rank[next_slot[front]] = i
            next_slot[front] += 1
        for front in range(fronts):
            _add_crowding(F, m, by_rank, ends[front], ends[front + 1], crowding)
    return crowding


@kernel
def survivors(F: Floats, count: int) -> tuple[Ints, Ints, Floats]:
    """The best `count` points in their given order: indices, ranks and crowding distances.

    Quirk: a NaN distance is the best of all here, and the worst in a tournament.
    """
    n, n_obj = F.shape
    count, points, orders = min(count, n), count_to(n), np.empty((n_obj, n), np.uint32)
    by_rows, has_ties = sorted_rows(F, points, any_int(0), n_obj), False
    for k in range(1, n):
        has_ties |= F[unsigned(by_rows[k]), 0] == F[unsigned(by_rows[k - 1]), 0]
    for m in range(n_obj):
        order = sorted_rows(F, points, m, m + 1) if m or has_ties else by_rows
        for k in range(n):
            orders[m, k] = order[k]
    if n <= _SET_SIZE:
        ranks = _leading_ranks(F, by_rows, orders, count)
    else:
        ranks = _ranks(F, by_rows, any_bool(False))
    ends, last = np.empty(n + 2, np.uint32), 0
    for rank in range(n + 2):
        ends[rank] = 0
    for i in range(n):
        ends[ranks[i]] += 1
    while ends[last] < count:
        last += 1
        ends[last] += ends[last - 1]
    crowding = _crowding(F, orders, ranks, ends[: last + 1])
    if ends[last] > count:
        keys, size = np.empty((n, 1)), 0
        for i in range(n):
            keys[i, 0] = -np.inf if crowding[i] != crowding[i] else -min(crowding[i], 1e300)
            points[unsigned(size)] = i
            size += ranks[i] == last
        order = sorted_rows(keys, points[:size], any_int(0), any_int(1))
        for k in range(count - ends[last - 1], size):
            ranks[points[order[k]]] = last + 1
    kept = 0
    for i in range(n):
        at = unsigned(kept)
        points[at], by_rows[at], crowding[at] = i, ranks[i], crowding[i]
        kept += ranks[i] <= last
    return points[:kept], by_rows[:kept], crowding[:kept]


@kernel
def tournaments(ranks: Ints, crowding: Floats, count: int, state: Bits) -> Ints:
    """Winners of binary tournaments: the lower rank, the larger distance, the first drawn."""
    winners = np.empty(count, np.int64)
    for k in range(count):
        a, b = unsigned(draw_index(state, len(ranks))), unsigned(draw_index(state, len(ranks)))
        is_freer = crowding[b] > crowding[a]
        if crowding[a] != crowding[a]:
            is_freer = crowding[b] == crowding[b] or b < a
        # `or` would be a branch, which is guessed wrong half of the time.
        winners[k] = b if (ranks[b] < ranks[a]) | ((ranks[b] == ranks[a]) & is_freer) else a
    return winners


@kernel
def survivors_of_both(
    ids: Ints, F: Floats, other_ids: Ints, other_F: Floats
) -> tuple[Ints, Floats, Ints, Floats]:
    """The best len(ids) of two populations: their ids, objectives, ranks and distances."""
    n, n_obj = F.shape
    joined = np.empty((n + len(other_ids), n_obj))
    flat, first, second = joined.reshape(-1), F.reshape(-1), other_F.reshape(-1)
    for k in range(len(first)):
        flat[k] = first[k]
    for k in range(len(second)):
        flat[unsigned(len(first) + k)] = second[k]
    both = np.empty(len(joined), np.int64)
    for k in range(len(both)):
        both[k] = ids[k] if k < n else other_ids[k - n]
    chosen, ranks, crowding = survivors(joined, n)
    for k, i in enumerate(chosen):
        chosen[k] = both[unsigned(i)]
        for m in range(n_obj):
            joined[k, m] = joined[unsigned(i), m]
    return chosen, joined[:n], ranks, crowding
