"""The steps that algorithms share, on populations. Their loops are in `lsmoea.kernels`."""

from lsmoea.operators.decomposition import neighbourhoods, sweep, tchebycheff
from lsmoea.operators.selection import Ranked, non_dominated, survive, tournament
from lsmoea.operators.variation import differential, genetic, mutate
from lsmoea.operators.vectors import reference_vectors, select_by_angle

__all__ = [
    "Ranked",
    "differential",
    "genetic",
    "mutate",
    "neighbourhoods",
    "non_dominated",
    "reference_vectors",
    "select_by_angle",
    "survive",
    "sweep",
    "tchebycheff",
    "tournament",
]
