"""Geometry in objective space: points against reference vectors."""

import math

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import any_int, helper, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, fma, load, maximum, minimum, splat, store, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import arccos


@helper
def transposed(F: Floats) -> Floats:
    """One padded row per objective, and a third of zeros if there are only two."""
    columns = np.zeros((max(F.shape[1], 3), len(F) + 2 * WIDTH))
    for i in range(len(F)):
        for m in range(F.shape[1]):
            columns[m, i] = F[i, m]
    return columns


@kernel
def translated(F: Floats, normalise: bool) -> Floats:
    """F minus its minimum per objective; divided by its range too if `normalise` (0/0 is NaN).

    Failed points stay infinite, and do not count in the range.
    """
    result = np.empty(F.shape)
    for m in range(F.shape[1]):
        low, high = np.inf, -np.inf
        for i in range(len(F)):
            low, high = minimum(F[i, m], low), maximum(where(F[i, m] < np.inf, F[i, m], high), high)
        for i in range(len(F)):
            result[i, m] = (F[i, m] - low) / (high - low) if normalise else F[i, m] - low
    return result


@kernel
def unit_rows(V: Floats) -> Floats:
    """Each row divided by its length; a zero row becomes NaN."""
    result = np.empty(V.shape)
    for k in range(len(V)):
        squares = 0.0
        for m in range(V.shape[1]):
            squares = fma(V[k, m], V[k, m], squares)
        for m in range(V.shape[1]):
            result[k, m] = V[k, m] / math.sqrt(squares)
    return result


@kernel
def cosines(A: Floats, B: Floats) -> Floats:
    """The cosine of each row of A to each row of B."""
    A, B = unit_rows(A), unit_rows(B)
    result = np.zeros((len(A), len(B)))
    for i in range(len(A)):
        for k in range(len(B)):
            for m in range(A.shape[1]):
                result[i, k] = fma(A[i, m], B[k, m], result[i, k])
    return result


@kernel
def assign(F: Floats, units: Floats) -> tuple[Ints, Floats, Floats]:
    """For each point the unit vector of largest cosine, that cosine, and the point's length.

    Ties go to the first vector. Quirk: so does a point whose cosines are all NaN.
    """
    n, n_obj = F.shape
    columns = transposed(F)
    stride = columns.shape[1]
    choices, best_cosines, lengths = np.empty(stride), np.empty(stride), np.empty(stride)
    for j in strides(0, n, WIDTH):
        f1, f2, f3 = load(columns, j), load(columns, stride + j), load(columns, 2 * stride + j)
        best, choice, number = splat(-np.inf), splat(0.0), splat(0.0)
        for k in range(len(units)):
            dot = fma(f2, units[k, 1], f1 * units[k, 0])
            if n_obj > 2:
                dot = fma(f3, units[k, 2], dot)
            for m in range(3, n_obj):
                dot = fma(load(columns, m * stride + j), units[k, m], dot)
            choice, best = where(dot > best, number, choice), maximum(dot, best)
            number += 1.0
        squares = splat(0.0)
        for m in range(n_obj):
            f = load(columns, m * stride + j)
            squares = fma(f, f, squares)
        store(choices, j, where(squares > 0.0, choice, 0.0))
        store(lengths, j, lanes.sqrt(squares))
        store(best_cosines, j, where(best > -np.inf, best, np.nan) / lanes.sqrt(squares))
    vectors = np.empty(n, np.int64)
    for i in range(n):
        vectors[i] = int(choices[i])
    return vectors, best_cosines[:n], lengths[:n]


@kernel
def best_of_each(groups: Ints, scores: Floats, n_groups: int) -> Ints:
    """The member of least score of each group that has members, in the order of the groups.

    Ties go to the first member, and NaN loses to any number.
    """
    best = np.empty(n_groups, np.int64)
    best[:] = -1
    for i in range(len(groups)):
        held = best[groups[i]]
        if held < 0 or (scores[i] == scores[i] and not scores[held] <= scores[i]):
            best[groups[i]] = i
    count = any_int(0)
    for member in best:
        best[count] = member
        count += member >= 0
    return best[:count]


@kernel
def arccosines(cosine: Floats) -> Floats:
    n = len(cosine)
    result = np.zeros(n + WIDTH)
    for i in range(n):
        result[i] = cosine[i]
    for j in strides(0, n, WIDTH):
        store(result, j, arccos(load(result, j)))
    return result[:n]


@kernel
def least_penalised(F: Floats, units: Floats, gaps: Floats, penalty: float) -> Ints:
    """Per occupied vector the point of least (1 + penalty * angle / gap) * length.

    F must be translated already. Failed points are never chosen.
    """
    vectors, cosine, scores = assign(F, units)
    angle = arccosines(cosine)
    for i in range(len(F)):
        scores[i] *= 1.0 + penalty * angle[i] / gaps[vectors[i]]
        if F[i, 0] == np.inf:  # to a group of its own, behind the others
            vectors[i] = len(units)
    chosen = best_of_each(vectors, scores, len(units) + 1)
    return chosen[:-1] if len(F) and vectors[chosen[-1]] == len(units) else chosen
