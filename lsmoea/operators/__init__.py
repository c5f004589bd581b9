"""The steps that algorithms share, on populations. Their loops are in `lsmoea.kernels`."""

from lsmoea.operators.selection import Ranked, non_dominated, survive, tournament
from lsmoea.operators.variation import genetic, mutate

__all__ = ["Ranked", "genetic", "mutate", "non_dominated", "survive", "tournament"]
