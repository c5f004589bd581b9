"""LMOCSO's competition and move."""

import math

import numpy as np

from lsmoea.kernels.angles import translated, transposed
from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler.jit import any_bool, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, fma, load, maximum, minimum, smallest, splat, store
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import clip
from lsmoea.kernels.random import draw, permutation
from lsmoea.kernels.variation import INDEX, mutate_copies, mutate_rows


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
        for j in strides(0, n, WIDTH):
            ahead = maximum(0.0, load(columns, j) - f1)
            behind = maximum(0.0, load(columns, stride + j) - f2)
            squares = fma(behind, behind, ahead * ahead)
            if n_obj > 2:
                behind = maximum(0.0, load(columns, 2 * stride + j) - columns[2, i])
                squares = fma(behind, behind, squares)
            for m in range(3, n_obj):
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
        for j in strides(0, n_var, WIDTH):
            x, v = load(loser, j), load(velocity, j)
            faster = r1 * v + r2 * (load(winner, j) - x)
            store(new_velocity, j, faster)
            store(position, j, clip(x + faster + r1 * (faster - v), load(lower, j), load(upper, j)))


@kernel
def offspring(
    X: Floats,
    particles: Ints,
    velocities: Ints,
    F: Floats,
    losers: Ints,
    winners: Ints,
    free: Ints,
    box: Floats,
    n_var: int,
    state: Bits,
) -> tuple[Ints, Floats, Ints, int]:
    """The losers, moved, and then the winners; all mutated.

    Returns their rows, their objectives (NaN if new), the velocities of the particles followed by
    theirs, and the number of free rows that were taken.
    """
    n, pairs = len(particles), len(losers)
    children, known = np.empty(2 * pairs, np.int64), np.empty((2 * pairs, F.shape[1]))
    all_velocities, old = np.empty(n + 2 * pairs, np.int64), np.empty((2, pairs), np.int64)
    for i in range(n):
        all_velocities[i] = velocities[i]
    for k in range(pairs):
        old[0, k], old[1, k] = particles[losers[k]], velocities[losers[k]]
        children[k], all_velocities[n + k] = free[k], free[pairs + k]
        children[pairs + k] = particles[winners[k]]
        all_velocities[n + pairs + k] = velocities[winners[k]]
        for m in range(F.shape[1]):
            known[k, m], known[pairs + k, m] = np.nan, F[winners[k], m]
    moved, leaders = children[:pairs], children[pairs:]
    follow(X, old[0], old[1], leaders, moved, free[pairs:], box, n_var, state)
    mutate_rows(X, moved, box, n_var, 1 / n_var, INDEX, state)
    spare = free[2 * pairs :]
    copies = mutate_copies(X, leaders, known[pairs:], spare, box, n_var, 1 / n_var, INDEX, state)
    return children, known, all_velocities, 2 * pairs + copies
