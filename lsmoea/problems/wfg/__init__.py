"""WFG1-9."""

from functools import partial

import numpy as np

from lsmoea.kernels.arrays import Floats
from lsmoea.problems.benchmark import Benchmark
from lsmoea.problems.fronts import sphere
from lsmoea.problems.wfg import kernels
from lsmoea.problems.wfg.fronts import convex, line


class WFG(Benchmark):
    """Quirk: WFG2 and WFG3 pair their distance variables, and take one more if need be."""

    def __init__(self, number: int, n_obj: int, n_var: int) -> None:
        if number in (2, 3):
            n_var += (n_var - n_obj + 1) % 2
        self._number, tail = number, np.arange(n_obj, n_var + 1)
        terms = tail - 1 if number == 8 else np.maximum(n_var - tail, 1)
        tables = [1 / (2 * tail), kernels.flat_powers() if number == 1 else 1 / terms]
        upper, settings = 2 * np.arange(1, n_var + 1), [number, len(tail)]
        super().__init__(f"WFG{number}", n_obj, upper, kernels.evaluate, settings, tables)

    def _reference_set(self) -> Floats:
        if self._number <= 2:
            points = convex(self.n_obj, disconnected=self._number == 2)
        else:
            points = line(self.n_obj) if self._number == 3 else sphere(self.n_obj)
        return points * (2.0 * np.arange(1, self.n_obj + 1))


SUITE = {f"WFG{number}": partial(WFG, number) for number in range(1, 10)}
