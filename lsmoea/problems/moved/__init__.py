"""Twins of the benchmarks that have the same front, but their optimum somewhere else."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from lsmoea.core.random import Random
from lsmoea.kernels.arrays import Flags, Floats
from lsmoea.kernels.compiler.evaluator import Evaluator, compiled, evaluator
from lsmoea.problems.benchmark import Benchmark, formula_of
from lsmoea.problems.dtlz import DTLZ
from lsmoea.problems.lsmop import LSMOP
from lsmoea.problems.moved import kernels
from lsmoea.problems.wfg import WFG

MOVE_SEED = 0


def _random_half(count: int) -> Flags:
    return Random(MOVE_SEED).permutation(count) < count // 2


class _Moved(Benchmark):
    """Moves each vector with a kernel, and lets the original problem evaluate it."""

    def __init__(
        self, name: str, original: Benchmark, kernel: Callable[..., None], move: list[Floats]
    ) -> None:
        self._original = original
        formula = formula_of(original)
        settings = [*formula.settings, original.n_var]
        tables = [*formula.tables, *move]
        super().__init__(name, original.n_obj, original.upper, kernel, settings, tables)

    @property
    def _evaluator(self) -> Evaluator:
        address = compiled(formula_of(self._original).kernel).address  # valid in this process only
        return evaluator(self._kernel, np.append(self._settings, address), self._tables)

    def _reference_set(self) -> Floats:
        return self._original.pareto_front()


class Mirrored(_Moved):
    """A fixed random half of the distance variables is reflected in the box, so that the optimum
    leaves the diagonal (after Gu, Wang and Ma, CEC 2024). `reflected` tells which.
    """

    def __init__(self, suite: type[LSMOP | WFG], number: int, n_obj: int, n_var: int) -> None:
        original = suite(number, n_obj, n_var)
        self.reflected = np.zeros(original.n_var, dtype=bool)
        self.reflected[n_obj - 1 :] = _random_half(original.n_var - n_obj + 1)
        move = [np.where(self.reflected, -1.0, 1.0), np.where(self.reflected, original.upper, 0.0)]
        super().__init__(f"{original.name}-mirrored", original, kernels.mirrored, move)


class Rotated(_Moved):
    """Shifted DTLZ, with the distance variables rotated about the optimum: no axis stands alone."""

    def __init__(self, number: int, n_obj: int, n_var: int) -> None:
        original, count = DTLZ(number, n_obj, n_var, shifted=True), n_var - n_obj + 1
        move = [np.where(_random_half(count), -1.0, 1.0), formula_of(original).tables[0, :count]]
        super().__init__(f"DTLZ{number}-rotated", original, kernels.rotated, move)


SUITE: dict[str, partial[Any]] = {
    **{f"LSMOP{number}-mirrored": partial(Mirrored, LSMOP, number) for number in range(1, 10)},
    **{f"WFG{number}-mirrored": partial(Mirrored, WFG, number) for number in range(1, 10)},
    "DTLZ1-rotated": partial(Rotated, 1),
}
