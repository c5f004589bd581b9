"""k-means: k-means++ seeding and Lloyd's steps."""

import numpy as np

from lsmoea.kernels.angles import transposed
from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler.jit import inline, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, load, minimum, splat, store, where
from lsmoea.kernels.random import draw, draw_index

MAX_STEPS = 100


@inline
def _squared_distance(points: Floats, i: int, centres: Floats, k: int) -> float:
    squares = 0.0
    for m in range(points.shape[1]):
        gap = points[i, m] - centres[k, m]
        squares += gap * gap
    return squares


@kernel
def seed_centres(points: Floats, count: int, state: Bits) -> Floats:
    """Each centre is a point drawn in proportion to its squared distance from those before."""
    n = len(points)
    centres, nearest = np.empty((count, points.shape[1])), np.empty(n)
    nearest[:] = np.inf
    chosen = draw_index(state, n)
    for k in range(count):
        for m in range(points.shape[1]):
            centres[k, m] = points[chosen, m]
        weight = 0.0
        for i in range(n):
            nearest[i] = min(nearest[i], _squared_distance(points, i, centres, k))
            weight += nearest[i]
        remaining, chosen = draw(state) * weight, 0
        while chosen < n - 1 and remaining >= nearest[chosen]:
            remaining -= nearest[chosen]
            chosen += 1
    return centres


@kernel
def lloyd(points: Floats, centres: Floats) -> Ints:
    """Move the centres in place until no label changes, and return the labels.

    A cluster left empty takes the point that is farthest from its centre.
    """
    n, count = len(points), len(centres)
    labels, sizes = np.empty(n, np.int64), np.empty(count, np.int64)
    columns = transposed(points)
    stride = columns.shape[1]
    choices, nearest = np.empty(stride), np.empty(stride)
    labels[:] = -1
    for _ in range(MAX_STEPS):
        for j in range(0, n, WIDTH):
            choice, least = splat(0.0), splat(np.inf)
            for k in range(count):
                squares = splat(0.0)
                for m in range(points.shape[1]):
                    gap = load(columns, m * stride + j) - centres[k, m]
                    squares += gap * gap
                choice, least = where(squares < least, k, choice), minimum(squares, least)
            store(choices, j, choice)
            store(nearest, j, least)
        changed = False
        sizes[:] = 0
        for i in range(n):
            changed |= choices[i] != labels[i]
            labels[i] = int(choices[i])
            sizes[labels[i]] += 1
        if not changed:
            break
        for k in range(count):
            if sizes[k] == 0:
                farthest = -1
                for i in range(n):
                    if sizes[labels[i]] > 1 and (farthest < 0 or nearest[i] > nearest[farthest]):
                        farthest = i
                sizes[labels[farthest]] -= 1
                labels[farthest], sizes[k] = k, 1
        centres[:] = 0.0
        for i in range(n):
            for m in range(points.shape[1]):
                centres[labels[i], m] += points[i, m]
        for k in range(count):
            for m in range(points.shape[1]):
                centres[k, m] /= sizes[k]
    return labels
