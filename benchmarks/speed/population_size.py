"""CPU time of LSMOEA-DVS with 1,000 members against 100, on the same budget.

python benchmarks/speed/population_size.py [--evaluations 100000]

The two sizes take turns on each seed, and a row has the medians.
"""

import argparse
import itertools
import os
from functools import partial
from statistics import median

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import lsmoea
from lsmoea.kernels.compiler.stopwatch import timed
from lsmoea.study.markup import markdown_table

SIZES = 100, 1000
SEEDS = 1, 2, 3
ROWS = list(itertools.product(("DTLZ2", "LSMOP1"), (2, 3), (30, 100, 1000)))


def seconds(problem: lsmoea.Problem, size: int, budget: int, seed: int) -> float:
    algorithm = lsmoea.DVS(population_size=size)
    return timed(partial(lsmoea.minimize, problem, algorithm, evaluations=budget, seed=seed))[1]


def line(name: str, n_obj: int, n_var: int, budget: int) -> list[object]:
    problem = lsmoea.get_problem(name, n_obj, n_var)
    pairs = [[seconds(problem, size, budget, seed) for size in SIZES] for seed in SEEDS]
    small, large = map(median, zip(*pairs, strict=True))
    return [name, n_obj, n_var, f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluations", type=int, default=100_000)
    budget = parser.parse_args().evaluations
    header = ["Problem", "M", "D", *(f"Seconds with {size:,}" for size in SIZES), "Ratio"]
    print(markdown_table(header, [line(*row, budget) for row in ROWS]))
