"""DTLZ1-7, and copies whose optimum is neither the centre nor a corner of the box."""

from functools import partial

import numpy as np

from lsmoea.core.random import Random
from lsmoea.kernels.arrays import Floats
from lsmoea.problems import fronts
from lsmoea.problems.benchmark import Benchmark
from lsmoea.problems.dtlz import kernels

SHIFT_SEED = 0


class DTLZ(Benchmark):
    """With `shifted`, each distance variable has its optimum at a fixed draw from [0.1, 0.9).

    g then sees the distance to that optimum, so the front stays where it is.
    """

    def __init__(self, number: int, n_obj: int, n_var: int, shifted: bool = False) -> None:
        self._number, k = number, n_var - n_obj + 1
        optimum = np.full(k, 0.5 if number <= 5 else 0.0)
        if shifted:
            optimum = 0.1 + 0.8 * Random(SHIFT_SEED).uniform(1, k)[0]
        name = f"DTLZ{number}-shifted" if shifted else f"DTLZ{number}"
        super().__init__(name, n_obj, np.ones(n_var), kernels.evaluate, [number, k], [optimum])

    def _reference_set(self) -> Floats:
        if self._number == 1:
            return fronts.simplex(self.n_obj) / 2
        if self._number <= 4:
            return fronts.sphere(self.n_obj)
        return curve(self.n_obj) if self._number <= 6 else fronts.patches(self.n_obj)


def curve(n_obj: int) -> Floats:
    """The degenerate front of DTLZ5 and DTLZ6."""
    tau = np.linspace(0, 1, fronts.POINTS)
    a, b = np.array([tau, 1 - tau]) / np.hypot(tau, 1 - tau)
    powers = [n_obj - 2, *range(n_obj - 2, 0, -1)]
    return np.column_stack([*(a / np.sqrt(2) ** power for power in powers), b])


SUITE = {f"DTLZ{number}": partial(DTLZ, number) for number in range(1, 8)}
SHIFTED_SUITE = {f"{name}-shifted": partial(create, shifted=True) for name, create in SUITE.items()}
