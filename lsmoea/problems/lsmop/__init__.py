"""LSMOP1-9."""

import math
from functools import partial

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.problems import fronts
from lsmoea.problems.benchmark import Benchmark
from lsmoea.problems.lsmop import kernels

_ODD_AND_EVEN_GROUPS = {
    1: (kernels.SPHERE, kernels.SPHERE),
    2: (kernels.GRIEWANK, kernels.SCHWEFEL),
    3: (kernels.RASTRIGIN, kernels.ROSENBROCK),
    4: (kernels.ACKLEY, kernels.GRIEWANK),
    5: (kernels.SPHERE, kernels.SPHERE),
    6: (kernels.ROSENBROCK, kernels.SCHWEFEL),
    7: (kernels.ACKLEY, kernels.ROSENBROCK),
    8: (kernels.GRIEWANK, kernels.SPHERE),
    9: (kernels.SPHERE, kernels.ACKLEY),
}


def block_sizes(n_obj: int, n_var: int) -> Ints:
    """Quirk: they are rounded down, so the last few variables have no effect."""
    chaos = [0.1]
    for _ in range(n_obj):
        chaos.append(3.8 * chaos[-1] * (1 - chaos[-1]))
    shares = np.array(chaos[1:]) / math.fsum(chaos[1:])
    sizes = np.floor(shares * (n_var - n_obj + 1) / kernels.BLOCKS).astype(np.int64)
    if sizes.min() < 1:
        least = math.ceil(kernels.BLOCKS / shares.min()) + n_obj - 1
        raise InputError(f"LSMOP with {n_obj} objectives needs n_var >= {least}, not {n_var}.")
    return sizes


class LSMOP(Benchmark):
    def __init__(self, number: int, n_obj: int, n_var: int) -> None:
        self._number, sizes = number, block_sizes(n_obj, n_var)
        settings = [number, *np.resize(_ODD_AND_EVEN_GROUPS[number], n_obj), *sizes]
        turns = 1 / (2 * np.pi * np.sqrt(np.arange(sizes.max()) + 1))
        tables = [kernels.linkage_factors(n_var, number >= 5), turns]
        upper = np.where(np.arange(n_var) < n_obj - 1, 1.0, 10.0)
        super().__init__(f"LSMOP{number}", n_obj, upper, kernels.evaluate, settings, tables)

    def _reference_set(self) -> Floats:
        if self._number <= 4:
            return fronts.simplex(self.n_obj)
        return fronts.sphere(self.n_obj) if self._number <= 8 else fronts.patches(self.n_obj)


SUITE = {f"LSMOP{number}": partial(LSMOP, number) for number in range(1, 10)}
