"""What the three built-in suites have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.population import aligned_rows
from lsmoea.core.problem import Problem
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.evaluator import Evaluator, evaluate_rows, evaluator

_CACHE_BYTES = 2**20  # of vectors made and evaluated at once; smaller batches cost more in calls


class Benchmark(Problem, ABC):
    """A problem that a kernel evaluates."""

    def __init__(
        self,
        name: str,
        n_obj: int,
        upper: ArrayLike,
        kernel: Callable[..., None],
        settings: list[int],
        tables: list[Any],
    ) -> None:
        super().__init__(self.evaluate, 0.0, upper, n_obj=n_obj, deterministic=True, name=name)
        self._kernel = kernel
        self._settings = np.array(settings, dtype=np.int64)
        self._tables = aligned_rows(len(tables), max(self.n_var, *map(len, tables)))
        for row, table in zip(self._tables, tables, strict=True):
            row[: len(table)] = table

    @property
    def _evaluator(self) -> Evaluator:
        return evaluator(self._kernel, self._settings, self._tables)

    @property
    def _batch_size(self) -> int:
        return max(4, _CACHE_BYTES // (8 * self.n_var) // 8 * 8)

    @abstractmethod
    def _reference_set(self) -> Floats:
        """PlatEMO's reference set of about 10,000 points. It does not depend on `n_var`."""

    def _objectives(self, X: Floats, rows: Ints) -> Floats:
        F = np.full((len(rows), self.n_obj), np.nan)
        evaluate_rows(X, rows, F, *self._evaluator)
        return F


class Formula(NamedTuple):
    """A benchmark's kernel and its arguments, from which a variant of the benchmark is built."""

    kernel: Callable[..., None]
    settings: Ints
    tables: Floats


def formula_of(benchmark: Benchmark) -> Formula:
    return Formula(benchmark._kernel, benchmark._settings, benchmark._tables)
