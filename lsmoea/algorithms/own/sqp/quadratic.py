"""Kernels for the quadratic programme of a step, whose Hessian is diagonal but for a low rank."""

import math

import numpy as np

from lsmoea.algorithms.own.kernels import dot
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.jit import helper, inline, kernel, lean

MOST_ITERATIONS = 60
TOLERANCE = 1e-11
TO_BOUNDARY = 0.995
LEAST_CURVATURE = 0.02  # Powell's damping: a move keeps this share of the curvature expected of it.
_SPARSE = 8  # A row is sparse if fewer than one entry in so many is not 0.


@inline
def add_multiple(total: Floats, factor: float, row: Floats) -> None:
    for j in range(len(total)):
        total[j] += factor * row[j]


@kernel
def combination(weights: Floats, rows: Floats) -> Floats:
    """Return weights @ rows, without BLAS, whose rounding depends on the machine."""
    total = np.zeros(rows.shape[1])
    for r in range(len(rows)):
        if weights[r] != 0.0:
            add_multiple(total, weights[r], rows[r])
    return total


@kernel
def products(rows: Floats, vector: Floats) -> Floats:
    """Return rows @ vector, without BLAS."""
    result = np.empty(len(rows))
    for r in range(len(rows)):
        result[r] = dot(rows[r], vector)
    return result


@kernel
def bfgs_terms(diagonal: Floats, moves: Floats, changes: Floats) -> Floats:
    """Return [U; V] such that diag(diagonal) + U'U - V'V is the damped BFGS matrix.

    The rows of `moves` and `changes` are the secant pairs s and y, the oldest first.
    """
    count, n = moves.shape
    terms = np.zeros((2 * count, n))
    Bs = np.empty(n)
    change = np.empty(n)
    for k in range(count):
        move = moves[k]
        for j in range(n):
            Bs[j] = diagonal[j] * move[j]
        initial_sBs = dot(Bs, move)
        for i in range(k):
            add_multiple(Bs, dot(terms[i], move), terms[i])
            add_multiple(Bs, -dot(terms[count + i], move), terms[count + i])
        sBs, sy = dot(Bs, move), dot(changes[k], move)
        if sBs > 1e-10 * initial_sBs and sy > 0.0:
            theta = min(1.0, (1 - LEAST_CURVATURE) * sBs / (sBs - sy)) if sy < sBs else 1.0
            for j in range(n):
                change[j] = theta * changes[k, j] + (1 - theta) * Bs[j]
            add_multiple(terms[k], 1 / math.sqrt(dot(change, move)), change)
            add_multiple(terms[count + k], 1 / math.sqrt(sBs), Bs)
    return terms


@helper
def _sparse_columns(rows: Floats) -> tuple[Ints, Ints]:
    """Return the nonzero columns of each sparse row, and their number, which is -1 if dense."""
    most = rows.shape[1] // _SPARSE
    columns = np.empty((len(rows), most), np.int64)
    counts = np.zeros(len(rows), np.int64)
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
    rows: Floats,
    columns: Ints,
    counts: Ints,
    inverse: Floats,
    shift: Floats,
    L: Floats,
    work: Floats,
) -> None:
    """Factorise diag(shift) + rows diag(inverse) rows' as L D L', with D on L's diagonal."""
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
        start = 0
        size = L[r, r] + abs(shift[r])
        while start < r and L[r, start] == 0.0:
            start += 1
        for s in range(start, r):
            work[s] = L[r, s] - dot(work[start:s], L[s, start:s])
            L[r, s] = work[s] / L[s, s]
        pivot = L[r, r] + shift[r] - dot(work[start:r], L[r, start:r])
        # Rounding may cost a pivot its sign, where rows depend on one another.
        L[r, r] = math.copysign(max(abs(pivot), 1e-14 * size), shift[r])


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
    """Write the Lagrangian's gradient to `out`, followed by the constraints' values negated."""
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
    """Return the w = (d, z) in [low, high] that minimises over d, and maximises over z,

        g'd + d'(diag(diagonal) + U'U - V'V)d / 2 + z'(c + A d),

    where rows = [A; U; V] and linear = (g, c). The bounds on the multipliers z make each constraint
    an l1 penalty, so there is always a solution. This is Mehrotra's predictor-corrector
    interior-point method. An iteration costs len(d) len(rows)².
    """
    n = len(diagonal)
    size = len(linear)
    count = len(rows)
    columns, counts = _sparse_columns(rows)
    shift = np.ones(count)
    L = np.empty((count, count))
    u = np.empty(count)
    for r in range((count + size - n) // 2, count):
        shift[r] = -1.0
    w = np.empty(size)
    step = np.empty(size)
    residual = np.empty(size)
    slack, dual = np.empty((2, size)), np.empty((2, size))
    centring = np.empty((2, size))
    change = np.empty((2, size))
    inverse = np.empty(n)
    work = np.empty(max(n, count))
    for i in range(size):
        inset = min(1.0, (high[i] - low[i]) / (4 if i < n else 2))
        w[i] = min(max(0.0, low[i] + inset), high[i] - inset)
        slack[0, i], slack[1, i] = w[i] - low[i], high[i] - w[i]
        dual[0, i], dual[1, i] = 0.3 / slack[0, i], 0.3 / slack[1, i]
    gap = 0.3
    infeasibility = 1.0
    for _ in range(MOST_ITERATIONS):
        _residuals(diagonal, rows, shift, linear, w, residual)
        for i in range(size):
            barrier = dual[0, i] / slack[0, i] + dual[1, i] / slack[1, i]
            centring[0, i] = centring[1, i] = 0.0
            if i < n:
                inverse[i] = 1 / (diagonal[i] + barrier)
            else:
                shift[i - n] = barrier
        _factorise(rows, columns, counts, inverse, shift, L, work)
        length = 1.0
        for is_corrector in range(2):
            for i in range(size):
                step[i] = centring[0, i] / slack[0, i] - centring[1, i] / slack[1, i] - residual[i]
            _solve_newton(rows, inverse, L, step, u)
            excess = TO_BOUNDARY
            for side in range(2):
                for i in range(size):
                    growth = (1 - 2 * side) * step[i] / slack[side, i]
                    change[side, i] = centring[side, i] / slack[side, i] - dual[side, i] * (
                        1 + growth
                    )
                    excess = max(excess, -growth, -change[side, i] / dual[side, i])
            length = TO_BOUNDARY / excess
            if not is_corrector:
                rest = max(1 - length, 1e-2)
                for side in range(2):
                    for i in range(size):
                        second_order = (1 - 2 * side) * step[i] * change[side, i] * length
                        centring[side, i] = rest * rest * gap - second_order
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
