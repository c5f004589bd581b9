"""Points on lines through the box: point i is origin + t[i] * direction of line[i], clipped."""

import math

import numpy as np

from lsmoea.arrays import Floats, Ints
from lsmoea.kernels.jit import kernel
from lsmoea.kernels.lanes import (
    WIDTH,
    absolute,
    fma,
    largest,
    load,
    maximum,
    minimum,
    smallest,
    splat,
    store,
    total,
    where,
)
from lsmoea.kernels.maths import clip, first

_TOGETHER = 8  # points made from one load of their line


@kernel
def fill_directions(X: Floats, origins: Ints, targets: Ints, rows: Ints, n_var: int) -> Floats:
    """Write unit(target - origin), which is NaN if they are equal, and return the distances."""
    distances = np.empty(len(rows))
    for i in range(len(rows)):
        origin, target, direction = X[origins[i]], X[targets[i]], X[rows[i]]
        squares = splat(0.0)
        for j in range(0, n_var, WIDTH):
            gap = first(load(target, j) - load(origin, j), n_var - j, 0.0)
            squares = fma(gap, gap, squares)
            store(direction, j, gap)
        distances[i] = distance = math.sqrt(total(squares))
        for j in range(0, n_var, WIDTH):
            store(direction, j, load(direction, j) / distance)
    return distances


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
            moves = absolute(slope) > 0.0
            enters = maximum(enters, where(moves, minimum(at_lower, at_upper), -np.inf))
            leaves = minimum(leaves, where(moves, maximum(at_lower, at_upper), np.inf))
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
