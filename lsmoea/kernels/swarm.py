"""LMOCSO's competition, move and selection."""

import math

import numpy as np

from lsmoea.kernels.angles import angles, assign, best_of_each, translated, transposed
from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.jit import any_bool, kernel
from lsmoea.kernels.lanes import WIDTH, fma, load, maximum, minimum, smallest, splat, store
from lsmoea.kernels.maths import clip
from lsmoea.kernels.random import draw, permutation


@kernel
def select_by_penalised_distance(F: Floats, units: Floats, gaps: Floats, penalty: float) -> Ints:
    """Per occupied vector the point of least (1 + penalty * angle / gap) * length.

    F is translated to its minimum already. Failed points are never chosen.
    """
    vectors, cosine, scores = assign(F, units)
    angle = angles(cosine)
    for i in range(len(F)):
        scores[i] *= 1.0 + penalty * angle[i] / gaps[vectors[i]]
        if F[i, 0] == np.inf:  # to a group of its own, behind the others
            vectors[i] = len(units)
    chosen = best_of_each(vectors, scores, len(units) + 1)
    return chosen[:-1] if vectors[chosen[-1]] == len(units) else chosen


@kernel
def shifted_density(F: Floats) -> Floats:
    """The least ||max(0, f_k - f_i)|| over k != i, normalised; +inf if an objective is constant."""
    n, n_obj = F.shape
    columns = transposed(translated(F, any_bool(True)))
    stride = columns.shape[1]
    fitness = np.empty(n)
    columns[0, n:] = np.inf
    for i in range(n):
        f1, f2 = columns[0, i], columns[1, i]
        columns[0, i] = np.inf  # a point is not its own neighbour
        nearest = splat(np.inf)
        for j in range(0, n, WIDTH):
            ahead = maximum(0.0, load(columns, j) - f1)
            behind = maximum(0.0, load(columns, stride + j) - f2)
            squares = fma(behind, behind, ahead * ahead)
            for m in range(2, n_obj):
                behind = maximum(0.0, load(columns, m * stride + j) - columns[m, i])
                squares = fma(behind, behind, squares)
            nearest = minimum(squares, nearest)
        columns[0, i] = f1
        fitness[i] = math.sqrt(smallest(nearest))
    return fitness


@kernel
def compete(F: Floats, state: Bits) -> tuple[Ints, Ints]:
    """The losers and the winners of random pairs. A single particle is paired with itself."""
    fitness, order, half = shifted_density(F), permutation(state, len(F)), len(F) // 2
    losers, winners = np.zeros(max(half, 1), np.int64), np.zeros(max(half, 1), np.int64)
    for i in range(half):
        a, b = order[i], order[half + i]
        losers[i], winners[i] = (b, a) if fitness[a] >= fitness[b] else (a, b)
    return losers, winners


@kernel
def follow(
    X: Floats,
    losers: Ints,
    velocities: Ints,
    winners: Ints,
    moved: Ints,
    new_velocities: Ints,
    box: Floats,
    n_var: int,
    state: Bits,
) -> None:
    """LMOCSO's move, with two scalar draws per pair. Velocities are never clipped."""
    lower, upper = box[0], box[1]
    for i in range(len(losers)):
        loser, velocity, winner = X[losers[i]], X[velocities[i]], X[winners[i]]
        position, new_velocity = X[moved[i]], X[new_velocities[i]]
        r1, r2 = draw(state), draw(state)
        for j in range(0, n_var, WIDTH):
            x, v = load(loser, j), load(velocity, j)
            faster = r1 * v + r2 * (load(winner, j) - x)
            store(new_velocity, j, faster)
            store(position, j, clip(x + faster + r1 * (faster - v), load(lower, j), load(upper, j)))
