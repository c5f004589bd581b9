"""IGD of our NSGA-II and of pymoo's on pymoo's constrained problems, over ten seeds.

    python benchmarks/constrained.py [PROBLEM ...]

Both run with their default settings, 100 members and the same budget. Nothing is downloaded: where
pymoo has no formula for the front, the reference set is the best of all runs. Objectives are
scaled to the range of the reference set. A run without a feasible solution has an IGD of infinity.
"""

import os
import sys
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import lsmoea
from lsmoea.core.lattice import das_dennis
from lsmoea.kernels.arrays import Floats
from lsmoea.study.markup import markdown_table
from lsmoea.study.statistics import SIGNIFICANCE, rank_sum_p

SEEDS = range(1, 11)
BUDGETS = {
    **{f"mw{number}": 20_000 for number in (1, 2, 3, 5, 7, 11)},
    "c1dtlz1": 20_000,
    "c2dtlz2": 10_000,
    "c3dtlz4": 10_000,
    "welded_beam": 10_000,
}


def ours(problem: Any, budget: int, seed: int) -> Floats:
    result = lsmoea.minimize(problem, "NSGA-II", evaluations=budget, seed=seed)
    return result.F[result.feasible]


def pymoos(problem: Any, budget: int, seed: int) -> Floats:
    F = minimize(problem, NSGA2(pop_size=100), ("n_eval", budget), seed=seed).F
    return np.empty((0, problem.n_obj)) if F is None else F


def reference_set(name: str, problem: Any, found: list[Floats]) -> tuple[Floats, str]:
    if "dtlz" in name:
        return problem.pareto_front(das_dennis(problem.n_obj, 1000)), "formula"
    if name in ("mw1", "mw2", "mw3"):
        return problem.pareto_front(), "formula"
    return moocore.filter_dominated(np.vstack(found)), "all runs"


def compare(name: str, budget: int) -> list[str]:
    problem = get_problem(name)
    fronts = [[optimise(problem, budget, seed) for seed in SEEDS] for optimise in (ours, pymoos)]
    reference, source = reference_set(name, problem, fronts[0] + fronts[1])
    scale = np.ptp(reference, axis=0)
    own, theirs = (
        [lsmoea.igd(F / scale, reference / scale) if len(F) else np.inf for F in runs]
        for runs in fronts
    )
    p = rank_sum_p(own, theirs)
    better = np.median(own) < np.median(theirs)
    verdict = "level" if not p < SIGNIFICANCE else "better" if better else "worse"
    cells = [f"{np.median(v):.4f} ({min(v):.4f}-{max(v):.4f})" for v in (own, theirs)]
    return [name, f"{budget:,}", source, *cells, f"{p:.2g}", verdict]


if __name__ == "__main__":
    header = ["Problem", "Evaluations", "Front", "Ours: median (range)", "pymoo", "p", "Ours is"]
    print(
        markdown_table(header, [compare(name, BUDGETS[name]) for name in sys.argv[1:] or BUDGETS])
    )
