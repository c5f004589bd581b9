"""Crossover, differential evolution, mutation and uniform sampling, which write rows of X.

X has padded rows, and `box` the padded lower and upper bounds as its two rows.
"""

import numpy as np

from lsmoea.kernels import maths
from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.expand import expand
from lsmoea.kernels.compiler.jit import any_int, inline, kernel, lean
from lsmoea.kernels.compiler.lanes import WIDTH, from_bits, load, splat, store, to_bits, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.dominance import tournaments
from lsmoea.kernels.maths import ONE_BITS, STRETCH, aligned_empty, clip
from lsmoea.kernels.random import fill_words, unit_interval

INDEX = 20.0  # the usual distribution index of both SBX and polynomial mutation
CROSSOVER_RATE = 0.5  # the usual probability that SBX crosses a variable
DIFFERENTIAL_WEIGHT = 0.5  # the usual F of differential evolution


@kernel
def fill_uniform(X: Floats, rows: Ints, box: Floats, n_var: int, state: Bits) -> None:
    words = np.empty(X.shape[1], np.uint64)
    lower, upper = box[0], box[1]
    for row in rows:
        x = X[row]
        fill_words(state, words, n_var)
        for j in strides(0, n_var, WIDTH):
            low, high = load(lower, j), load(upper, j)
            store(x, j, clip(lanes.fma(unit_interval(load(words, j)), high - low, low), low, high))


@inline
def _fill_sites(sites: Bits, rate: float, words: Bits, state: Bits) -> None:
    """WIDTH words whose bits are set with probability `rate`.

    Each binary digit of the rate, from the last, joins a random word by "or" (1) or "and" (0).
    """
    digits, n_digits = int(rate * 2**53), 53
    n_digits -= lanes.lowest_bit(digits)
    digits >>= 53 - n_digits
    fill_words(state, words, WIDTH * n_digits)
    bits = to_bits(splat(0.0))
    for position in range(n_digits):
        word = load(words, WIDTH * position)
        bits = bits | word if digits >> position & 1 else bits & word
    store(sites, 0, bits)


@lean
def _fill_spreads(spreads: Floats, count: int, root: float, words: Bits, spare: Floats) -> None:
    """SBX's ±v^(±root) for uniform v. One word gives v and, in its lowest bits, both signs."""
    for k in strides(0, count, WIDTH):
        v = 2.0 - from_bits((load(words, k) >> 12) | ONE_BITS)
        exponent, s = maths.split_normal_log2(v, 0.0)
        store(spare, k, exponent)
        store(spreads, k, s)
    for k in strides(0, count, WIDTH):
        exponent = maths.join_log2(load(spare, k), load(spreads, k)) * root
        store(spreads, k, from_bits(to_bits(exponent) ^ (load(words, k) << 63)))
    for k in strides(0, count, WIDTH):
        sign = (load(words, k) >> 1) << 63
        store(spreads, k, from_bits(to_bits(maths.normal_exp2(load(spreads, k))) | sign))


@kernel
def crossover(
    X: Floats,
    first: Ints,
    second: Ints,
    plus: Ints,
    minus: Ints,
    box: Floats,
    n_var: int,
    variable_rate: float,
    index: float,
    state: Bits,
) -> None:
    """SBX of rows first[i] and second[i] into rows plus[i] and, if there is one, minus[i].

    A variable crosses with probability `variable_rate`, in (0, 1). A spread is drawn only where
    it crosses and the parents differ; elsewhere beta = 1.
    Quirk: the spread ignores the bounds, and the children are clipped.
    """
    spreads, spare = aligned_empty(STRETCH + WIDTH), aligned_empty(any_int(STRETCH))
    words, sites = aligned_empty(any_int(STRETCH)).view(np.uint64), np.empty(WIDTH, np.uint64)
    crossing, stride = sites.view(np.uint8), X.shape[1]  # one byte of sites for each `Lanes`
    root = 1.0 / (index + 1.0)
    for i in range(len(plus)):
        a, b, both = first[i] * stride, second[i] * stride, i < len(minus)
        child, sibling = plus[i] * stride, (minus[i] if both else 0) * stride
        for start in strides(0, n_var, STRETCH):
            stop, count = min(start + STRETCH, n_var), any_int(0)
            steps = np.uint64((stop - start + WIDTH - 1) // WIDTH)
            _fill_sites(sites, variable_rate, words, state)
            for step in range(steps):
                j = start + WIDTH * np.int64(step)
                bits = crossing[step] & lanes.lane_bits(load(X, a + j) != load(X, b + j))
                crossing[step] = bits
                count += lanes.count_bits(bits)
            fill_words(state, words, count)
            _fill_spreads(spreads, count, root, words, spare)
            used = 0
            for step in range(steps):
                j, bits = start + WIDTH * np.int64(step), np.uint64(crossing[step])
                x, y = load(X, a + j), load(X, b + j)
                mean, half = (x + y) * 0.5, (x - y) * 0.5
                beta = expand(spreads, used, bits, splat(1.0))
                used += lanes.count_bits(bits)
                low, high = load(box, j), load(box, stride + j)
                store(X, child + j, clip(mean + beta * half, low, high))
                if both:
                    store(X, sibling + j, clip(mean - beta * half, low, high))


@kernel
def differential(
    X: Floats,
    base: Ints,
    first: Ints,
    second: Ints,
    rows: Ints,
    weight: float,
    box: Floats,
    n_var: int,
) -> None:
    """base + weight (first - second) in every variable, clipped."""
    stride = X.shape[1]
    for i in range(len(rows)):
        a, b, c, child = base[i] * stride, first[i] * stride, second[i] * stride, rows[i] * stride
        for j in strides(0, n_var, WIDTH):
            moved = load(X, a + j) + weight * (load(X, b + j) - load(X, c + j))
            store(X, child + j, clip(moved, load(box, j), load(box, stride + j)))


@kernel
def mutation_sites(count: int, rate: float, state: Bits) -> Ints:
    """Each of 0..count-1 with probability `rate`, drawn by the geometric gaps between them."""
    sites, found = np.empty(int(1.5 * count * rate) + 2 * WIDTH, np.int64), 0
    if 1.0 - rate == 1.0:
        return sites[:0]
    words = np.empty(WIDTH, np.uint64)
    gap_scale = 1.0 / lanes.lane(maths.log2(splat(1.0 - rate)), 0) if rate < 1.0 else 0.0
    site = -1
    while True:
        if found + WIDTH > len(sites):
            sites, full = np.empty(2 * len(sites), np.int64), sites
            for i in range(found):
                sites[i] = full[i]
        fill_words(state, words, any_int(WIDTH))
        gaps = maths.log2(1.0 - unit_interval(load(words, 0))) * gap_scale
        for index in range(WIDTH):
            site += 1 + int(lanes.lane(gaps, index))
            if site >= count:
                return sites[:found]
            sites[found] = site
            found += 1


@kernel
def members_hit(sites: Ints, n_var: int) -> Ints:
    """The distinct values of site // n_var, for ascending sites."""
    members, count = np.empty(len(sites), np.int64), 0
    for site in sites:
        if count == 0 or members[count - 1] != site // n_var:
            members[count] = site // n_var
            count += 1
    return members[:count]


@kernel
def mutate(
    X: Floats, rows: Ints, sites: Ints, box: Floats, n_var: int, index: float, state: Bits
) -> None:
    """Polynomial mutation in place; site s is variable s % n_var of rows[s // n_var]."""
    count = len(sites)
    words, steps = np.empty(count + WIDTH, np.uint64), np.zeros(count + WIDTH)
    for k in range(count):
        member, j = divmod(sites[k], n_var)
        steps[k] = (X[rows[member], j] - box[0, j]) / (box[1, j] - box[0, j])
    fill_words(state, words, count)
    for k in strides(0, count, WIDTH):
        z, u = load(steps, k), unit_interval(load(words, k))
        # The step up is the mirror image of the step down.
        down = u <= 0.5
        room, twice_u = where(down, 1.0 - z, z), 2.0 * where(down, u, 1.0 - u)
        if index == INDEX:  # The 21st power is quicker by products.
            fourth = (room * room) * (room * room)
            raised = (fourth * fourth) * (fourth * fourth) * fourth * room
        else:
            raised = maths.power(room, index + 1.0)
        step = maths.power(twice_u + (1.0 - twice_u) * raised, 1.0 / (index + 1.0)) - 1.0
        store(steps, k, where(down, step, 0.0 - step))
    for k in range(count):
        member, j = divmod(sites[k], n_var)
        low, high = box[0, j], box[1, j]
        X[rows[member], j] = clip(X[rows[member], j] + (high - low) * steps[k], low, high)


@kernel
def copy_clipped(X: Floats, sources: Ints, rows: Ints, box: Floats, n_var: int) -> None:
    lower, upper = box[0], box[1]
    for i in range(len(rows)):
        source, x = X[sources[i]], X[rows[i]]
        for j in strides(0, n_var, WIDTH):
            store(x, j, clip(load(source, j), load(lower, j), load(upper, j)))


@kernel
def mutate_rows(
    X: Floats, rows: Ints, box: Floats, n_var: int, rate: float, index: float, state: Bits
) -> None:
    """Mutate each variable with probability `rate`, in place."""
    mutate(X, rows, mutation_sites(len(rows) * n_var, rate, state), box, n_var, index, state)


@kernel
def mutate_copies(
    X: Floats,
    rows: Ints,
    F: Floats,
    spare: Ints,
    box: Floats,
    n_var: int,
    rate: float,
    index: float,
    state: Bits,
) -> int:
    """Mutate with probability `rate`. A member that changes moves to the next spare row, and
    its objectives become NaN. Returns how many did.
    """
    sites = mutation_sites(len(rows) * n_var, rate, state)
    changed = members_hit(sites, n_var)
    for k, i in enumerate(changed):
        copy_clipped(X, rows[i : i + 1], spare[k : k + 1], box, n_var)
        rows[i] = spare[k]
        for m in range(F.shape[1]):
            F[i, m] = np.nan
    mutate(X, rows, sites, box, n_var, index, state)
    return len(changed)


@kernel
def breed(
    X: Floats,
    members: Ints,
    ranks: Ints,
    crowding: Floats,
    children: Ints,
    n_obj: int,
    box: Floats,
    n_var: int,
    state: Bits,
) -> Floats:
    """One tournament per member, then crossover and mutation. Returns objectives of NaN."""
    parents, half = tournaments(ranks, crowding, len(members), state), len(members) // 2
    for k in range(len(parents)):
        parents[k] = members[parents[k]]
    plus, minus = children[:half], children[half:]
    crossover(X, parents, parents[half:], plus, minus, box, n_var, CROSSOVER_RATE, INDEX, state)
    mutate_rows(X, children, box, n_var, 1 / n_var, INDEX, state)
    unknown = np.empty(len(children) * n_obj)
    for k in range(len(unknown)):
        unknown[k] = np.nan
    return unknown.reshape((len(children), n_obj))
