"""The best solutions that a run has found so far, for when it ends within a generation."""

import numpy as np

from lsmoea.core.population import Population, concatenate
from lsmoea.kernels import dominance

MOST_STORED = 512  # the stored members that are added before the dominated ones are dropped
_STORED_WEIGHT = 16  # A stored member holds a row of the pool; a deferred one is only a number.
_MOST_WEIGHT = MOST_STORED * _STORED_WEIGHT


class BestSoFar:
    """The population of the last checkpoint, and what was evaluated since.

    Args:
        size: the most members to return.
        exact: forget only dominated members, however many others there are.
    """

    def __init__(self, size: int, exact: bool) -> None:
        self._size = size
        self._exact = exact
        self._held: list[Population] = []
        self._weight = 0

    def restart(self, population: Population) -> None:
        """Forget all members but those of `population`, which must not change afterwards."""
        self._held = [population]
        self._weight = 0

    def add(self, members: Population) -> None:
        if self._weight > _MOST_WEIGHT:
            self.restart(self._front(cut=not self._exact))
        self._held.append(members.copy())
        self._weight += len(members.ids) * (1 if members.recipes else _STORED_WEIGHT)

    def members(self) -> Population | None:
        """The non-dominated members, truncated by crowding distance; None if all have failed."""
        if self._held and len(best := self._front(cut=True).without_failures()):
            return best
        return None

    def _front(self, cut: bool) -> Population:
        held = concatenate(self._held)
        best = held[dominance.first_front(held.raw_F)]
        if cut:
            best = best[dominance.survivors(best.raw_F, self._size)[0]]
        ids = np.sort(best.ids)
        best.recipes = tuple(
            recipe
            for recipe in best.recipes
            if ids.searchsorted(recipe.first) < ids.searchsorted(recipe.first + recipe.size)
        )
        return best
