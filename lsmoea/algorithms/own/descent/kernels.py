"""Descent's loops over variables."""

import numpy as np

from lsmoea.algorithms.own.kernels import dot
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.jit import kernel


@kernel
def quasi_newton_direction(
    gradient: Floats, inverse: Floats, moves: Floats, changes: Floats, weights: Floats, order: Ints
) -> Floats:
    """L-BFGS's two loops, starting from a multiple of the diagonal matrix `inverse`.

    changes[k, m] is what moves[k] did to the gradient of objective m. `order` lists the pairs from
    the oldest. Those of negative curvature are passed over, and variables with inverse = 0 stay.
    """
    n, count = len(gradient), len(order)
    q, Y, factors, alphas = gradient.copy(), np.zeros((count, n)), np.zeros(count), np.zeros(count)
    size = 0.0
    for k in range(count - 1, -1, -1):
        s, y = moves[order[k]], Y[k]
        for m in range(len(weights)):
            change, weight = changes[order[k], m], weights[m]
            for j in range(n):
                y[j] += weight * change[j] if inverse[j] > 0.0 else 0.0
        curvature = dot(s, y)
        if curvature > 0.0:
            factors[k] = 1.0 / curvature
            alphas[k] = alpha = dot(s, q) / curvature
            for j in range(n):
                q[j] -= alpha * y[j]
            if size == 0.0:
                size = curvature / dot(y * inverse, y)
    for j in range(n):
        q[j] *= inverse[j] * (size if size > 0.0 else 1.0)
    for k in range(count):
        s, step = moves[order[k]], alphas[k] - factors[k] * dot(Y[k], q)
        for j in range(n):
            q[j] += step * s[j]
    for j in range(n):
        q[j] = -q[j] if inverse[j] > 0.0 else 0.0
    return q
