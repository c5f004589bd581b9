"""Checks of "auto": on the paper's rows, at size, and with dense constraints.

    python benchmarks/peers/auto.py rows
    python benchmarks/peers/auto.py size [EVALUATIONS_A_VARIABLE]
    python benchmarks/peers/auto.py dense

`rows` lists the paper's runs with 1,000 variables that leave Descent. The choice falls after the
first samples of each axis, so each run stops there; one that stays has Descent's bits. `size` gives
time and memory on a dispatch with ten regional demands, each size in a process of its own. `dense`
gives its CPU time and that of the SciPy loop of compare.py, on equal evaluations.
"""

import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import moocore
import numpy as np
from compare import METHODS
from fronts import columns
from measure import Measure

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


def storage(n_var: int = 240) -> lsmoea.Problem:
    """Charge and discharge a store, whose level has two limits in each period."""
    price = 1 + 0.5 * np.sin(np.arange(n_var) / 2) + np.random.default_rng(6).normal(0, 0.2, n_var)

    def function(X: Floats) -> Floats:
        return columns(X @ price, (X * X).sum(axis=1), -1 - X.cumsum(1), X.cumsum(1) - 2)

    return lsmoea.Problem(function, -1, 1, n_var=n_var, n_obj=2, constraints=2 * n_var)


def resources(n_var: int = 200, count: int = 300) -> lsmoea.Problem:
    """A linear programme in which every product uses every resource."""
    rng = np.random.default_rng(7)
    profits, uses = rng.random((n_var, 2)), rng.exponential(4 / n_var, (n_var, count))
    return lsmoea.Problem(
        lambda X: columns(-X @ profits, X @ uses - 1), 0, 1, n_var=n_var, n_obj=2, constraints=count
    )


def curved_limits(n_var: int = 150, count: int = 400) -> lsmoea.Problem:
    """Two bowls, with limits on the squares of many responses."""
    rng = np.random.default_rng(8)
    centres, responses = rng.uniform(-1, 1, (2, n_var)), rng.normal(size=(n_var, count))

    def function(X: Floats) -> Floats:
        F = np.square(X[:, None] - centres).sum(axis=2)
        return columns(F, np.square(X @ responses) / n_var - 0.1)

    return lsmoea.Problem(function, -1, 1, n_var=n_var, n_obj=2, constraints=count)


def against_scipy(name: str, problem: lsmoea.Problem, sweeps: int) -> list[str]:
    """The shares are of the front that the two find together."""
    fronts, seconds = [], []
    for method in ("auto", "SciPy"):
        start = time.process_time()
        fronts.append(METHODS[method](problem, sweeps * problem.n_var, 1))
        seconds.append(time.process_time() - start)
    measure = Measure(moocore.filter_dominated(np.vstack(fronts)))
    times = [f"{figure:.1f}" for figure in (*seconds, seconds[0] / seconds[1])]
    return [name, str(sweeps), *times, *(f"{measure.share(F):.2f}" for F in fronts)]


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
    elif sys.argv[1:] == ["dense"]:
        METHODS["auto"](storage(50), 1000, 1)  # This loads the kernels.
        dense = {"Storage": storage(), "Resources": resources(), "Curved limits": curved_limits()}
        lines = [against_scipy(*item, sweeps) for item in dense.items() for sweeps in (20, 100)]
        header = ["Problem", "Evaluations a variable", "Seconds", "SciPy's", "Ratio"]
        print(markdown_table([*header, "Share", "SciPy's"], lines))
    else:
        sys.exit(__doc__)
