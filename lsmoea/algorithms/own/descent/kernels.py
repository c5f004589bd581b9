"""Descent's loops over variables."""

import numpy as np

from lsmoea.algorithms.own.kernels import dot
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.jit import kernel


@kernel
def quasi_newton_direction(
    gradient: Floats, inverse: Floats, moves: Floats, changes: Floats, weights: Floats, order: Ints
) -> Floats:
    """Return the direction of L-BFGS, by the two-loop recursion.

    The initial inverse Hessian is a multiple of the diagonal matrix `inverse`, and variables with
    inverse = 0 do not move. changes[k, m] is the change in the gradient of objective m over
    moves[k]. `order` lists these pairs from the oldest. Pairs without positive curvature are
    skipped.
    """
    n = len(gradient)
    count = len(order)
    q = gradient.copy()
    Y = np.zeros((count, n))
    rhos, alphas = np.zeros(count), np.zeros(count)
    gamma = 0.0
    for k in range(count - 1, -1, -1):
        s, y = moves[order[k]], Y[k]
        for m in range(len(weights)):
            change, weight = changes[order[k], m], weights[m]
            for j in range(n):
                y[j] += weight * change[j] if inverse[j] > 0.0 else 0.0
        curvature = dot(s, y)
        if curvature > 0.0:
            rhos[k] = 1.0 / curvature
            alphas[k] = alpha = dot(s, q) / curvature
            for j in range(n):
                q[j] -= alpha * y[j]
            if gamma == 0.0:
                gamma = curvature / dot(y * inverse, y)
    for j in range(n):
        q[j] *= inverse[j] * (gamma if gamma > 0.0 else 1.0)
    for k in range(count):
        s = moves[order[k]]
        step = alphas[k] - rhos[k] * dot(Y[k], q)
        for j in range(n):
            q[j] += step * s[j]
    for j in range(n):
        q[j] = -q[j] if inverse[j] > 0.0 else 0.0
    return q
