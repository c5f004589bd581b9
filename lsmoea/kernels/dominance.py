"""Pareto ranks, crowding distance and NSGA-II's selection. Every sort is stable."""

import numpy as np

from lsmoea.kernels.arrays import Bits, Flags, Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import any_bool, any_int, helper, inline, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, load, splat, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import count_to
from lsmoea.kernels.random import draw_index
from lsmoea.kernels.sorting import first_difference, sorted_rows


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
def _fill_ranks_in_plane(F: Floats, order: Ints, first_only: bool, ranks: Ints) -> None:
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
def _ranks(F: Floats, first_only: bool) -> Ints:
    """Pareto ranks from 1; with `first_only`, every dominated point has rank 2.

    In lexicographic order a point can be dominated by earlier ones alone, and its rank is one
    more than the highest among those. Equal points share a rank. An earlier point is forgotten
    once a later one of no lower rank is at least as good in all objectives but the first.
    """
    n, n_obj = F.shape
    ranks, order = np.empty(n, np.int64), sorted_rows(F, count_to(n), any_int(0), n_obj)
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
    ranks, count = _ranks(F, any_bool(True)), 0
    for i in range(len(F)):
        rank, ranks[count] = ranks[i], i
        count += rank == 1
    return ranks[:count]


@inline
def _add_crowding(F: Floats, m: int, front: Ints, crowding: Floats) -> None:
    """The share of objective m, by which the front is sorted.

    Quirk: duplicates are not merged, and a constant objective makes the inner members NaN.
    """
    low, high = front[0], front[-1]
    crowding[low], crowding[high] = np.inf, np.inf
    for k in range(1, len(front) - 1):
        crowding[front[k]] += (F[front[k + 1], m] - F[front[k - 1], m]) / (F[high, m] - F[low, m])


@kernel
def survivors(F: Floats, count: int) -> tuple[Ints, Ints, Floats]:
    """The best `count` points in their given order: indices, ranks and crowding distances.

    Quirk: a NaN distance is the best of all here, and the worst in a tournament.
    """
    n, n_obj = F.shape
    room, everyone, orders = min(count, n), count_to(n), np.empty((n_obj, n), np.int64)
    for m in range(n_obj):
        order = sorted_rows(F, everyone, m, m + 1)
        for k in range(n):
            orders[m, k] = order[k]
    ranks = _ranks(F, any_bool(False))
    crowding, chosen, members = np.zeros(n), np.zeros(n, np.bool_), np.empty(n, np.int64)
    rank = 0
    while room > 0:
        rank += 1
        for m in range(n_obj + 1):  # by each objective, and at last in the given order
            size = 0
            for i in orders[m] if m < n_obj else everyone:
                members[size] = i
                size += ranks[i] == rank
            if m < n_obj:
                _add_crowding(F, m, members[:size], crowding)
        best = everyone[:size]
        if size > room:
            keys = np.empty((size, 1))
            for k in range(size):
                distance = crowding[members[k]]
                keys[k, 0] = -np.inf if distance != distance else -min(distance, 1e300)
            best = sorted_rows(keys, best, any_int(0), any_int(1))[:room]
        for k in best:
            chosen[members[k]] = True
        room -= len(best)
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
        flat[len(first) + k] = second[k]
    chosen, ranks, crowding = survivors(joined, n)
    for k, i in enumerate(chosen):
        chosen[k] = ids[i] if i < n else other_ids[i - n]
        for m in range(n_obj):
            joined[k, m] = joined[i, m]
    return chosen, joined[:n], ranks, crowding
