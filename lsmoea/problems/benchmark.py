"""What the three built-in suites have in common."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.arrays import Floats, Ints
from lsmoea.kernels.lanes import padded
from lsmoea.problems.base import Problem

_CACHE_BYTES = 2**20  # of vectors made and evaluated at once; smaller batches cost more in calls


def padded_copy(values: ArrayLike) -> Floats:
    """The values, followed by zeros that kernels may load."""
    array = np.asarray(values, dtype=np.float64)
    return np.pad(array, (0, padded(len(array)) - len(array)))


class Benchmark(Problem, ABC):
    """A problem that a kernel evaluates."""

    can_fail = False

    def __init__(self, name: str, n_obj: int, upper: ArrayLike) -> None:
        super().__init__(self.evaluate, 0.0, upper, n_obj=n_obj, deterministic=True, name=name)

    @property
    def batch_size(self) -> int:
        return max(4, _CACHE_BYTES // (8 * self.n_var) // 8 * 8)

    @abstractmethod
    def fill(self, X: Floats, rows: Ints, F: Floats) -> None: ...

    @abstractmethod
    def _reference_set(self) -> Floats: ...

    def pareto_front(self) -> Floats:
        """PlatEMO's reference set of about 10,000 points. It does not depend on `n_var`."""
        if self._front is None:
            self._front = self._reference_set()
        return self._front.copy()

    def _objectives(self, X: Floats, rows: Ints) -> Floats:
        F = np.full((len(rows), self.n_obj), np.nan)
        self.fill(X, rows, F)
        return F
