"""Kernels for the quadratic programme of a step, whose Hessian is diagonal but for a low rank."""

import math

import numpy as np

from lsmoea.algorithms.own.kernels import dot
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.jit import helper, inline, kernel, lean

MOST_ITERATIONS, TOLERANCE, TO_BOUNDARY = 60, 1e-11, 0.995
LEAST_CURVATURE = 0.02  # Powell's damping: a move keeps this share of the curvature expected of it.
_SPARSE = 8  # A row is sparse if fewer than one entry in so many is not 0.


@inline
def add_multiple(total: Floats, factor: float, row: Floats) -> None:
    for j in range(len(total)):
        total[j] += factor * row[j]


@kernel
def combination(weights: Floats, rows: Floats) -> Floats:
    """weights @ rows."""
    total = np.zeros(rows.shape[1])
    for r in range(len(rows)):
        if weights[r] != 0.0:
            add_multiple(total, weights[r], rows[r])
    return total


@kernel
def products(rows: Floats, vector: Floats) -> Floats:
    """rows @ vector."""
    found = np.empty(len(rows))
    for r in range(len(rows)):
        found[r] = dot(rows[r], vector)
    return found


@kernel
def bfgs_terms(diagonal: Floats, moves: Floats, changes: Floats) -> Floats:
    """[U; V] such that diag(diagonal) + U'U - V'V is the BFGS matrix; oldest pair first."""
    count, n = moves.shape
    terms, expected, change = np.zeros((2 * count, n)), np.empty(n), np.empty(n)
    for k in range(count):
        move = moves[k]
        for j in range(n):
            expected[j] = diagonal[j] * move[j]
        plain = dot(expected, move)
        for i in range(k):
            add_multiple(expected, dot(terms[i], move), terms[i])
            add_multiple(expected, -dot(terms[count + i], move), terms[count + i])
        old, new = dot(expected, move), dot(changes[k], move)
        if old > 1e-10 * plain and new > 0.0:
            share = min(1.0, (1 - LEAST_CURVATURE) * old / (old - new)) if new < old else 1.0
            for j in range(n):
                change[j] = share * changes[k, j] + (1 - share) * expected[j]
            add_multiple(terms[k], 1 / math.sqrt(dot(change, move)), change)
            add_multiple(terms[count + k], 1 / math.sqrt(old), expected)
    return terms


@helper
def _sparse_columns(rows: Floats) -> tuple[Ints, Ints]:
    """The columns of each sparse row, and how many they are; -1 for the other rows."""
    most = rows.shape[1] // _SPARSE
    columns, counts = np.empty((len(rows), most), np.int64), np.zeros(len(rows), np.int64)
    for r in range(len(rows)):
        for j in range(rows.shape[1]):
            if rows[r, j] != 0.0:
                if counts[r] == most:
                    counts[r] = -1
                    break
                columns[r, counts[r]] = j
                counts[r] += 1
    return columns, counts


@lean
def _factorise(
    rows: Floats, columns: Ints, counts: Ints, inverse: Floats, own: Floats, L: Floats, work: Floats
) -> None:
    """L D L' = diag(own) + rows diag(inverse) rows', with D on the diagonal of L."""
    for r in range(len(rows)):
        for j in range(len(inverse)):
            work[j] = rows[r, j] * inverse[j]
        for s in range(r + 1):
            if counts[s] < 0:
                L[r, s] = dot(work[: len(inverse)], rows[s])
            else:
                L[r, s] = 0.0
                for k in range(counts[s]):
                    L[r, s] += work[columns[s, k]] * rows[s, columns[s, k]]
        start, size = 0, L[r, r] + abs(own[r])
        while start < r and L[r, start] == 0.0:
            start += 1
        for s in range(start, r):
            work[s] = L[r, s] - dot(work[start:s], L[s, start:s])
            L[r, s] = work[s] / L[s, s]
        pivot = L[r, r] + own[r] - dot(work[start:r], L[r, start:r])
        # Rounding may cost a pivot its sign, where rows depend on one another.
        L[r, r] = math.copysign(max(abs(pivot), 1e-14 * size), own[r])


@lean
def _solve_newton(rows: Floats, inverse: Floats, L: Floats, step: Floats, u: Floats) -> None:
    """Turn the right-hand side in `step` into the step of the variables and the multipliers."""
    n = len(inverse)
    for j in range(n):
        step[j] *= inverse[j]
    for r in range(len(rows)):
        u[r] = dot(rows[r], step[:n]) + (step[n + r] if n + r < len(step) else 0.0)
        u[r] -= dot(L[r, :r], u[:r])
    for r in range(len(rows)):
        u[r] /= L[r, r]
    for r in range(len(rows) - 1, -1, -1):
        add_multiple(u[:r], -u[r], L[r])
        if n + r < len(step):
            step[n + r] = u[r]
        for j in range(n):
            step[j] -= u[r] * rows[r, j] * inverse[j]


@lean
def _residuals(
    diagonal: Floats, rows: Floats, signs: Floats, linear: Floats, w: Floats, out: Floats
) -> None:
    """The Lagrangian's gradient, and then the constraints' values negated."""
    n = len(diagonal)
    for j in range(n):
        out[j] = linear[j] + diagonal[j] * w[j]
    for r in range(len(rows)):
        along = dot(rows[r], w[:n])
        if n + r < len(w):
            out[n + r] = -linear[n + r] - along
        add_multiple(out[:n], w[n + r] if n + r < len(w) else signs[r] * along, rows[r])


@kernel
def saddle_point(
    diagonal: Floats, rows: Floats, linear: Floats, low: Floats, high: Floats
) -> Floats:
    """w = (d, z) in [low, high] that minimises over d, and maximises over z,

        g'd + d'(diag(diagonal) + U'U - V'V)d / 2 + z'(c + A d),

    where rows = [A; U; V] and linear = (g, c). The bounds on z make each constraint a penalty, so
    there is always a solution. This is Mehrotra's interior-point method; an iteration costs
    len(d) len(rows)².
    """
    n, size, count = len(diagonal), len(linear), len(rows)
    columns, counts = _sparse_columns(rows)
    own, L, u = np.ones(count), np.empty((count, count)), np.empty(count)
    for r in range((count + size - n) // 2, count):
        own[r] = -1.0
    w, step, residual = np.empty(size), np.empty(size), np.empty(size)
    slack, dual = np.empty((2, size)), np.empty((2, size))
    aim, change = np.empty((2, size)), np.empty((2, size))
    inverse, work = np.empty(n), np.empty(max(n, count))
    for i in range(size):
        inset = min(1.0, (high[i] - low[i]) / (4 if i < n else 2))
        w[i] = min(max(0.0, low[i] + inset), high[i] - inset)
        slack[0, i], slack[1, i] = w[i] - low[i], high[i] - w[i]
        dual[0, i], dual[1, i] = 0.3 / slack[0, i], 0.3 / slack[1, i]
    gap, infeasibility = 0.3, 1.0
    for _ in range(MOST_ITERATIONS):
        _residuals(diagonal, rows, own, linear, w, residual)
        for i in range(size):
            barrier = dual[0, i] / slack[0, i] + dual[1, i] / slack[1, i]
            aim[0, i] = aim[1, i] = 0.0
            if i < n:
                inverse[i] = 1 / (diagonal[i] + barrier)
            else:
                own[i - n] = barrier
        _factorise(rows, columns, counts, inverse, own, L, work)
        length = 1.0
        for is_corrector in range(2):
            for i in range(size):
                step[i] = aim[0, i] / slack[0, i] - aim[1, i] / slack[1, i] - residual[i]
            _solve_newton(rows, inverse, L, step, u)
            excess = TO_BOUNDARY
            for side in range(2):
                for i in range(size):
                    growth = (1 - 2 * side) * step[i] / slack[side, i]
                    change[side, i] = aim[side, i] / slack[side, i] - dual[side, i] * (1 + growth)
                    excess = max(excess, -growth, -change[side, i] / dual[side, i])
            length = TO_BOUNDARY / excess
            if not is_corrector:
                rest = max(1 - length, 1e-2)
                for side in range(2):
                    for i in range(size):
                        second_order = (1 - 2 * side) * step[i] * change[side, i] * length
                        aim[side, i] = rest * rest * gap - second_order
        if not math.isfinite(dot(step, step)):
            break
        add_multiple(w, length, step)
        for side in range(2):
            add_multiple(slack[side], (1 - 2 * side) * length, step)
            add_multiple(dual[side], length, change[side])
        gap = (dot(slack[0], dual[0]) + dot(slack[1], dual[1])) / (2 * size)
        infeasibility *= 1 - length
        if gap < TOLERANCE and infeasibility < TOLERANCE:
            break
    for i in range(size):  # An interior point never quite reaches its bounds.
        if slack[0, i] < min(1e-7, dual[0, i]):
            w[i] = low[i]
        elif slack[1, i] < min(1e-7, dual[1, i]):
            w[i] = high[i]
    return w
