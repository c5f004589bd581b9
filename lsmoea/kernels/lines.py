"""Points on lines through the box: point i is origin + t[i] * direction of line[i], clipped."""

import math

import numpy as np

from lsmoea.arrays import Bits, Flags, Floats, Ints
from lsmoea.kernels.jit import helper, inline, kernel
from lsmoea.kernels.lanes import (
    WIDTH,
    fma,
    lane,
    largest,
    load,
    maximum,
    minimum,
    smallest,
    splat,
    store,
    to_bits,
    total,
    where,
)
from lsmoea.kernels.maths import clip, first

_TOGETHER = 8  # points made from one load of their line
_MIXER, _HALF_WORD = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)


@kernel
def fill_directions(
    X: Floats, origins: Ints, targets: Ints, rows: Ints, n_var: int, unit: bool, zero: float
) -> None:
    """target - origin, scaled to length 1 if `unit`; a zero vector then becomes `zero`."""
    for i in range(len(rows)):
        origin, target, direction = X[origins[i]], X[targets[i]], X[rows[i]]
        squares = splat(0.0)
        for j in range(0, n_var, WIDTH):
            gap = first(load(target, j) - load(origin, j), n_var - j, 0.0)
            squares = fma(gap, gap, squares)
            store(direction, j, gap)
        if unit:
            length = math.sqrt(total(squares))
            for j in range(0, n_var, WIDTH):
                store(direction, j, load(direction, j) / length if length > 0 else splat(zero))


@kernel
def inside_intervals(X: Floats, origins: Ints, directions: Ints, box: Floats, n_var: int) -> Floats:
    """The smallest and the largest t at which each line is in the box, as two rows."""
    intervals = np.empty((2, len(origins)))
    lower, upper = box[0], box[1]
    for i in range(len(origins)):
        origin, direction = X[origins[i]], X[directions[i]]
        enters, leaves = splat(-np.inf), splat(np.inf)
        for j in range(0, n_var, WIDTH):
            slope = first(load(direction, j), n_var - j, 0.0)
            at_lower = (load(lower, j) - load(origin, j)) / slope
            at_upper = (load(upper, j) - load(origin, j)) / slope
            enters = maximum(enters, where(slope == 0.0, -np.inf, minimum(at_lower, at_upper)))
            leaves = minimum(leaves, where(slope == 0.0, np.inf, maximum(at_lower, at_upper)))
        intervals[0, i], intervals[1, i] = largest(enters), smallest(leaves)
    return intervals


@kernel
def fill_points(
    X: Floats,
    origins: Ints,
    directions: Ints,
    line: Ints,
    t: Floats,
    box: Floats,
    n_var: int,
    points: Ints,
    out: Floats,
    rows: Ints,
) -> None:
    """Write point points[i] into out[rows[i]]."""
    lower, upper = box[0], box[1]
    steps, offsets = np.empty(_TOGETHER), np.empty(_TOGETHER, np.int64)
    i = 0
    while i < len(points):
        current, count = line[points[i]], 0
        while count < _TOGETHER and i < len(points) and line[points[i]] == current:
            steps[count], offsets[count] = t[points[i]], rows[i] * out.shape[1]
            count, i = count + 1, i + 1
        origin, direction = X[origins[current]], X[directions[current]]
        for j in range(0, n_var, WIDTH):
            start, slope = load(origin, j), load(direction, j)
            low, high = load(lower, j), load(upper, j)
            for k in range(count):
                store(out, offsets[k] + j, clip(fma(steps[k], slope, start), low, high))


@inline
def _hash_point(origin: Floats, direction: Floats, t: float, box: Floats, n_var: int) -> np.uint64:
    lower, upper = box[0], box[1]
    mixed = to_bits(splat(0.0))
    for j in range(0, n_var, WIDTH):
        x = clip(fma(t, load(direction, j), load(origin, j)), load(lower, j), load(upper, j))
        mixed += to_bits(x + 0.0)  # the sum turns -0.0 into 0.0
        mixed ^= mixed >> 29
        mixed += mixed << 13
    key = np.uint64(0)
    for index in range(WIDTH):
        key = (key ^ lane(mixed, index)) * _MIXER
        key ^= key >> _HALF_WORD
    return key


@helper
def _first_with_key(keys: Bits) -> Ints:
    """For each key, the index of its first occurrence."""
    size = 16
    while size < 4 * len(keys):
        size *= 2
    table, firsts = np.zeros(size, np.int64), np.empty(len(keys), np.int64)
    for i in range(len(keys)):
        slot = np.int64(keys[i] >> _HALF_WORD) & (size - 1)
        while table[slot] and keys[table[slot] - 1] != keys[i]:
            slot = (slot + 1) & (size - 1)
        if not table[slot]:
            table[slot] = i + 1
        firsts[i] = table[slot] - 1
    return firsts


@kernel
def distinct_points(
    X: Floats, origins: Ints, directions: Ints, line: Ints, t: Floats, box: Floats, n_var: int
) -> Flags:
    """Which points repeat no earlier one, by a 64-bit hash.

    Most points differ in their first variables already, so only the others are hashed in full.
    """
    keys, suspect = np.empty(len(t), np.uint64), np.empty(len(t), np.bool_)
    suspect[:] = True
    for length in (min(2 * WIDTH, n_var), n_var):
        for i in range(len(t)):
            if suspect[i]:
                keys[i] = _hash_point(
                    X[origins[line[i]]], X[directions[line[i]]], t[i], box, length
                )
        firsts = _first_with_key(keys)
        for i in range(len(t)):
            suspect[firsts[i]] = True
            suspect[i] = firsts[i] != i
    for i in range(len(t)):
        suspect[i] = firsts[i] == i
    return suspect
