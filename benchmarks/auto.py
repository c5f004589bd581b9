"""Two checks of "auto": on the paper's rows, and at size.

    python benchmarks/auto.py rows
    python benchmarks/auto.py size [EVALUATIONS_A_VARIABLE]

`rows` lists the paper's runs with 1,000 variables that leave Descent. The choice falls after the
first samples of each axis, so each run stops there; one that stays has Descent's bits. `size` gives
time and memory on a dispatch with ten regional demands, each size in a process of its own.
"""

import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np

import lsmoea
from lsmoea.kernels.arrays import Floats
from lsmoea.paper.beyond import AT_SIZE
from lsmoea.study.markup import markdown_table
from lsmoea.study.model import Row, standard_budget

SEEDS, SIZES, REGIONS = range(1, 21), (1000, 3000, 10_000), 10


def leaves_descent(row: Row, seed: int) -> bool:
    problem = lsmoea.get_problem(*row)
    options = {"evaluations": standard_budget(row.M), "seed": seed}
    auto, descent = (
        lsmoea.minimize(problem, name, callback=lambda at: at.generation == 1, **options)
        for name in ("auto", "Descent")
    )
    return auto.digest != descent.digest


def at_size(n_var: int, sweeps: int) -> list[str]:
    rng, in_function = np.random.default_rng(0), []
    upper, linear, square = rng.uniform(1, 3, n_var), *rng.uniform(1, 3, (2, n_var, 2))
    demands = 0.45 * upper.reshape(-1, REGIONS).sum(axis=0)

    def function(X: Floats) -> Floats:
        start = time.process_time()
        shortfalls = demands - X.reshape(len(X), -1, REGIONS).sum(axis=1)
        values = np.hstack([X @ linear + (X * X) @ square, shortfalls])
        in_function.append(time.process_time() - start)
        return values

    problem, start = lsmoea.Problem(function, 0, upper, constraints=REGIONS), time.process_time()
    result = lsmoea.minimize(problem, "auto", evaluations=sweeps * n_var, seed=1)
    own = time.process_time() - start - sum(in_function)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    figures = own, 1e6 * own / result.evaluations, peak, result.feasible.sum()
    return [f"{figure:,.0f}" for figure in (n_var, *figures)]


if __name__ == "__main__":
    if sys.argv[1:] == ["rows"]:
        runs = [(row, seed) for row in AT_SIZE[1000] for seed in SEEDS]
        left = [run for run in runs if leaves_descent(*run)]
        print(f"{len(left)} of {len(runs)} runs leave Descent.", *left, sep="\n")
    elif sys.argv[1:2] == ["size"]:
        sweeps = int(sys.argv[2]) if sys.argv[2:] else 100
        with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
            lines = list(pool.map(at_size, SIZES, [sweeps] * len(SIZES)))
        header = ["D", "Own seconds", "Own µs an evaluation", "Peak MB", "Feasible solutions"]
        print(markdown_table(header, lines))
    else:
        sys.exit(__doc__)
