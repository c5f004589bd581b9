"""Constraints, folded into the objectives that an algorithm sees.

An infeasible vector gets its violation as every objective, on a scale above all feasible values.
Plain Pareto dominance is then Deb's rule: feasible beats infeasible, and less violation beats more.
"""

import numpy as np

from lsmoea.kernels.arrays import Floats

LARGEST_FEASIBLE = 2.0**299  # about 1e90
_SCALE = 2.0**400  # a power of two, so that no digit of a violation is lost
_LINEAR = 2.0**64  # Violations beyond it, or below its inverse, are compressed.


def violation(G: Floats) -> Floats:
    """Each row's constraint violation: the sum of its values above 0, from left to right."""
    if not G.shape[1]:
        return np.zeros(len(G))
    with np.errstate(over="ignore"):
        return np.minimum(np.maximum(G, 0.0).cumsum(axis=1)[:, -1], np.finfo(float).max)


def penalised(F: Floats, G: Floats) -> Floats:
    """The penalised objectives that an algorithm sees, for true objectives F to be minimised."""
    violations = violation(G)
    linear = np.clip(violations, 1 / _LINEAR, _LINEAR)
    excess = violations / linear
    for _ in range(5):  # The 32nd root keeps the order, and the squares of the result finite.
        excess = np.sqrt(excess)
    return np.where(
        (violations > 0)[:, None],
        (_SCALE * linear * excess)[:, None],
        np.clip(F, -LARGEST_FEASIBLE, LARGEST_FEASIBLE),
    )
