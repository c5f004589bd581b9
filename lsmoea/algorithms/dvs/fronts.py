"""The leading fronts of a generation's candidates.

While fewer than `n` candidates are feasible, both functions give the `n` least violating ones.
"""

from lsmoea.core.population import Population
from lsmoea.kernels.dominance import first_front, leading_fronts
from lsmoea.operators.selection import feasible_first


def first_front_of(candidates: Population, n: int) -> Population:
    """The candidates that no other dominates."""
    return candidates[feasible_first(candidates, n, first_front)]


def whole_fronts_of(candidates: Population, n: int) -> Population:
    """The fronts up to the one that brings their size to `n`, and that one whole."""
    candidates = candidates.without_failures()
    return candidates[feasible_first(candidates, n, lambda F: leading_fronts(F, n))]
