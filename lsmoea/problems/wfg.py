"""WFG1-9."""

import numpy as np

from lsmoea.arrays import Floats, Ints
from lsmoea.kernels import wfg
from lsmoea.problems import fronts
from lsmoea.problems.benchmark import Benchmark, padded_copy


class WFG(Benchmark):
    """Quirk: WFG2 and WFG3 pair their distance variables, and take one more if need be."""

    def __init__(self, number: int, n_obj: int, n_var: int) -> None:
        if number in (2, 3):
            n_var += (n_var - n_obj + 1) % 2
        super().__init__(f"WFG{number}", n_obj, 2.0 * np.arange(1, n_var + 1))
        tail = np.arange(n_obj, n_var + 1)
        self._number, self._tail_length, self._scale = (
            number,
            len(tail),
            padded_copy(1 / (2 * tail)),
        )
        if number == 1:
            self._table = wfg.flat_powers()
        else:
            self._table = padded_copy(
                1 / (tail - 1 if number == 8 else np.maximum(n_var - tail, 1))
            )

    def fill(self, X: Floats, rows: Ints, F: Floats) -> None:
        wfg.evaluate(X, rows, F, self._number, self._tail_length, self._scale, self._table)

    def _reference_set(self) -> Floats:
        if self._number <= 2:
            points = fronts.convex(self.n_obj, disconnected=self._number == 2)
        else:
            points = fronts.line(self.n_obj) if self._number == 3 else fronts.sphere(self.n_obj)
        return points * (2.0 * np.arange(1, self.n_obj + 1))
