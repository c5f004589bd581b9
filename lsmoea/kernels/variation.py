"""Crossover, mutation and the other operators that write rows of X.

X has padded rows, and `box` the padded lower and upper bounds as its two rows.
"""

import numpy as np

from lsmoea.arrays import Bits, Floats, Ints
from lsmoea.kernels.jit import inline, kernel
from lsmoea.kernels.lanes import (
    WIDTH,
    ceil,
    floor,
    fma,
    from_bits,
    gather,
    lane,
    load,
    splat,
    store,
    to_bits,
    where,
)
from lsmoea.kernels.maths import clip, exp2, log2, scalar_power
from lsmoea.kernels.random import draw, fill_words, unit_interval

INDEX = 20  # the distribution index of both SBX and polynomial mutation
_ROOT = 1 / (INDEX + 1)
_STRETCH = 512  # variables per pass, so that the passes of SBX stay in the first-level cache


@kernel
def fill_uniform(X: Floats, rows: Ints, box: Floats, n_var: int, state: Bits) -> None:
    words = np.empty(X.shape[1], np.uint64)
    lower, upper = box[0], box[1]
    for row in rows:
        x = X[row]
        fill_words(state, words, n_var)
        for j in range(0, n_var, WIDTH):
            low, high = load(lower, j), load(upper, j)
            store(x, j, clip(fma(unit_interval(load(words, j)), high - low, low), low, high))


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
    state: Bits,
) -> None:
    """SBX of rows first[i] and second[i] into rows plus[i] and, if there is one, minus[i].

    One random word serves a variable. Its upper bits give u in (0, 1]: the variable crosses if
    u <= rate, and then v = u / rate is uniform again. Its two lowest bits give the signs in
    beta = ±v^(±1/21). Quirk: the spread ignores the bounds, and the children are clipped.
    """
    words, exponents = np.empty(_STRETCH, np.uint64), np.empty(_STRETCH)
    lower, upper = box[0], box[1]
    for i in range(len(plus)):
        a, b, child = X[first[i]], X[second[i]], X[plus[i]]
        both = i < len(minus)
        sibling = X[minus[i] if both else plus[i]]
        for start in range(0, n_var, _STRETCH):
            count = min(_STRETCH, n_var - start)
            fill_words(state, words, count)
            for j in range(0, count, WIDTH):
                v = (1.0 - unit_interval(load(words, j))) * (1.0 / variable_rate)
                store(exponents, j, log2(v) * _ROOT)
            for j in range(0, count, WIDTH):
                word, exponent = load(words, j), load(exponents, j)
                spread = exp2(from_bits(to_bits(exponent) ^ (word << 63)))
                spread = from_bits(to_bits(spread) | ((word >> 1) << 63))
                store(exponents, j, where(exponent <= 0.0, spread, 1.0))
            for j in range(start, start + count, WIDTH):
                mean, half = (load(a, j) + load(b, j)) * 0.5, (load(a, j) - load(b, j)) * 0.5
                step = load(exponents, j - start) * half
                low, high = load(lower, j), load(upper, j)
                store(child, j, clip(mean + step, low, high))
                if both:
                    store(sibling, j, clip(mean - step, low, high))


@kernel
def mutation_sites(count: int, rate: float, state: Bits) -> Ints:
    """Each of 0..count-1 with probability `rate`, drawn by the geometric gaps between them."""
    sites, found = np.empty(int(count * rate) + 16, np.int64), 0
    gap_scale = 1.0 / lane(log2(splat(1.0 - rate)), 0) if rate < 1.0 else 0.0
    site = -1
    while True:
        site += 1 + int(lane(log2(splat(1.0 - draw(state))), 0) * gap_scale)
        if site >= count:
            return sites[:found]
        if found == len(sites):
            sites, full = np.empty(2 * found, np.int64), sites
            for i in range(found):
                sites[i] = full[i]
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


@inline
def _to_the_21st(x: float) -> float:
    fourth = (x * x) * (x * x)
    return (fourth * fourth) * (fourth * fourth) * fourth * x


@kernel
def mutate(X: Floats, rows: Ints, sites: Ints, box: Floats, n_var: int, state: Bits) -> None:
    """Polynomial mutation in place; site s is variable s % n_var of rows[s // n_var]."""
    for site in sites:
        row, j = rows[site // n_var], site % n_var
        low, high, u = box[0, j], box[1, j], draw(state)
        if high > low:
            z = (X[row, j] - low) / (high - low)
            if u <= 0.5:
                step = scalar_power(2 * u + (1 - 2 * u) * _to_the_21st(1 - z), _ROOT) - 1
            else:
                step = 1 - scalar_power(2 * (1 - u) + (2 * u - 1) * _to_the_21st(z), _ROOT)
            X[row, j] = clip(X[row, j] + (high - low) * step, low, high)


@kernel
def copy_clipped(X: Floats, sources: Ints, rows: Ints, box: Floats, n_var: int) -> None:
    lower, upper = box[0], box[1]
    for i in range(len(rows)):
        source, x = X[sources[i]], X[rows[i]]
        for j in range(0, n_var, WIDTH):
            store(x, j, clip(load(source, j), load(lower, j), load(upper, j)))


@kernel
def round_to_grid(X: Floats, rows: Ints, box: Floats, n_var: int, cells: int) -> None:
    """FDV's rounding to `cells` steps per range, in place.

    Quirk: the original takes `below` if 1 / (x - below) > 1 / (above - x), so a value that
    rounding put just outside [below, above] jumps a whole step. Comparing the two differences as
    unsigned integers makes the same choice without dividing: a negative one is then the larger.
    """
    lower, upper = box[0], box[1]
    steps, densities = np.empty(X.shape[1]), np.empty(X.shape[1])
    for j in range(0, n_var, WIDTH):
        span = load(upper, j) - load(lower, j)
        store(steps, j, span * (1.0 / cells))
        store(densities, j, where(span > 0.0, cells * (1.0 / span), 0.0))
    for row in rows:
        x = X[row]
        for j in range(0, n_var, WIDTH):
            value, low, step = load(x, j), load(lower, j), load(steps, j)
            t = load(densities, j) * (value - low)
            below, above = low + step * floor(t), low + step * ceil(t)
            rounded = where(to_bits(value - below) < to_bits(above - value), below, above)
            store(x, j, clip(rounded, low, load(upper, j)))


@kernel
def apply_weights(
    X: Floats,
    sources: Ints,
    weights: Floats,
    groups: Floats,
    box: Floats,
    n_var: int,
    out: Floats,
    rows: Ints,
) -> None:
    """WOF's interval transformation of X[sources[i]] by weights[i], into out[rows[i]]."""
    lower, upper = box[0], box[1]
    for i in range(len(rows)):
        source, weight, target = X[sources[i]], weights[i], out[rows[i]]
        for j in range(0, n_var, WIDTH):
            x, w = load(source, j), gather(weight, load(groups, j))
            low, high = load(lower, j), load(upper, j)
            moved = where(w > 1.0, x + (w - 1.0) * (high - x), low + w * (x - low))
            store(target, j, clip(moved, low, high))
