"""DTLZ1-7, and copies whose optimum is neither the centre nor a corner of the box."""

import numpy as np

from lsmoea.arrays import Floats, Ints
from lsmoea.kernels import dtlz
from lsmoea.problems import fronts
from lsmoea.problems.benchmark import Benchmark, padded_copy
from lsmoea.random import Random

SHIFT_SEED = 0


class DTLZ(Benchmark):
    """With `shifted`, each distance variable has its optimum at a fixed draw from [0.1, 0.9).

    g then sees the distance to that optimum, so the front stays where it is.
    """

    def __init__(self, number: int, n_obj: int, n_var: int, shifted: bool = False) -> None:
        super().__init__(f"DTLZ{number}" + "-shifted" * shifted, n_obj, np.ones(n_var))
        self._number, self._k = number, n_var - n_obj + 1
        optimum = np.full(self._k, 0.5 if number <= 5 else 0.0)
        if shifted:
            optimum = 0.1 + 0.8 * Random(SHIFT_SEED).uniform(1, self._k)[0]
        self._optimum = padded_copy(optimum)

    def fill(self, X: Floats, rows: Ints, F: Floats) -> None:
        dtlz.evaluate(X, rows, F, self._number, self._k, self._optimum)

    def _reference_set(self) -> Floats:
        if self._number == 1:
            return fronts.simplex(self.n_obj) / 2
        if self._number <= 4:
            return fronts.sphere(self.n_obj)
        return fronts.curve(self.n_obj) if self._number <= 6 else fronts.patches(self.n_obj)
