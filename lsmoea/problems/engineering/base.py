"""What the engineering problems have in common."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, UnknownFront
from lsmoea.core.problem import Problem
from lsmoea.core.random import Random
from lsmoea.kernels import dominance
from lsmoea.kernels.arrays import Floats

DATA_SEED = 0
FRONT_POINTS = 400


class Engineering(Problem, ABC):
    """Two objectives, and data drawn from a fixed seed. No evaluation uses BLAS or libm."""

    SIZE: int  # the usual number of variables
    LARGEST_EXACT: int  # Beyond this many variables the exact front takes too long.

    def __init__(self, n_obj: int, lower: ArrayLike, upper: ArrayLike, **options: Any) -> None:
        name = type(self).__name__
        if n_obj != 2:
            raise InputError(f"{name} has 2 objectives, not {n_obj}.")
        super().__init__(
            self._values, lower, upper, n_obj=2, deterministic=True, name=name, **options
        )

    @abstractmethod
    def _values(self, X: Floats) -> Floats:
        """The objectives, then the inequalities, then the equalities."""

    @abstractmethod
    def _exact_front(self) -> Floats: ...

    def _reference_set(self) -> Floats:
        """Points of the exact front, in the order of the first objective."""
        if self.n_var > self.LARGEST_EXACT:
            raise UnknownFront(
                f"{self.name} has an exact front for at most {self.LARGEST_EXACT:,} "
                f"variables, not {self.n_var:,}."
            )
        F = np.unique(self._exact_front().astype(float), axis=0)
        return F[dominance.first_front(np.where(self.maximize, -F, F))]


def draws(count: int, *ranges: tuple[float, float]) -> list[Floats]:
    """For each range, `count` numbers from it."""
    table = Random(DATA_SEED).uniform(len(ranges), count)
    return [low + (high - low) * row for (low, high), row in zip(ranges, table, strict=True)]


def totals(X: Floats, weights: Floats) -> Floats:
    """X @ weights, without BLAS."""
    return np.asarray((X * weights).sum(axis=1))
