"""IGD of our NSGA-II and of pymoo's on pymoo's constrained problems, over ten seeds.

    python benchmarks/peers/constrained.py [PROBLEM ...]

All have 100 members and the same budget. pymoo runs with its defaults, and again with our crossover
and mutation, so that only selection and the handling of constraints differ. Nothing is downloaded:
where pymoo has no formula for the front, the reference set is the best of all runs. Objectives are
scaled to the range of the reference set. A run without a feasible solution has an IGD of infinity.
"""

import os
import sys
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.operators.mutation.pm import PM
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


def pymoos(problem: Any, budget: int, seed: int, **options: Any) -> Floats:
    F = minimize(problem, NSGA2(pop_size=100, **options), ("n_eval", budget), seed=seed).F
    return np.empty((0, problem.n_obj)) if F is None else F


class ClippedSBX(Crossover):
    """Ours: of index 20, on half of the variables, blind to the bounds and then clipped."""

    def _do(self, problem: Any, X: Floats, *_: Any, random_state: Any, **__: Any) -> Floats:
        u, side, taken = random_state.random((3, *X[0].shape))
        spread = np.where(u <= 0.5, 2 * u, 1 / (2 - 2 * u)) ** (1 / 21) * np.sign(side - 0.5)
        half_gap = np.where(taken < 0.5, spread, 1) * (X[0] - X[1]) / 2
        return np.clip(X.mean(axis=0) + np.array([half_gap, -half_gap]), problem.xl, problem.xu)


def pymoos_with_our_operators(problem: Any, budget: int, seed: int) -> Floats:
    operators = {
        "crossover": ClippedSBX(2, 2, prob=1.0),
        "mutation": PM(prob=1.0, prob_var=1 / problem.n_var, eta=20),
    }
    return pymoos(problem, budget, seed, eliminate_duplicates=False, **operators)


def reference_set(name: str, problem: Any, found: list[Floats]) -> tuple[Floats, str]:
    if "dtlz" in name:
        return problem.pareto_front(das_dennis(problem.n_obj, 1000)), "formula"
    if name in ("mw1", "mw2", "mw3"):
        return problem.pareto_front(), "formula"
    return moocore.filter_dominated(np.vstack(found)), "all runs"


def against(own: list[float], theirs: list[float]) -> list[str]:
    p, better = rank_sum_p(own, theirs), np.median(own) < np.median(theirs)
    verdict = "level" if not p < SIGNIFICANCE else "better" if better else "worse"
    return [f"{np.median(theirs):.4f}", f"{verdict} (p = {p:.2g})"]


def compare(name: str, budget: int) -> list[str]:
    problem, methods = get_problem(name), (ours, pymoos, pymoos_with_our_operators)
    fronts = [[optimise(problem, budget, seed) for seed in SEEDS] for optimise in methods]
    reference, source = reference_set(name, problem, [F for runs in fronts for F in runs])
    scale = np.ptp(reference, axis=0)
    own, *others = (
        [lsmoea.igd(F / scale, reference / scale) if len(F) else np.inf for F in runs]
        for runs in fronts
    )
    cells = [cell for theirs in others for cell in against(own, theirs)]
    return [name, f"{budget:,}", source, f"{np.median(own):.4f}", *cells]


if __name__ == "__main__":
    header = ["Problem", "Evaluations", "Front", "Our median", "pymoo", "Ours is"]
    header += ["pymoo with our operators", "Ours is"]
    lines = [compare(name, BUDGETS[name]) for name in sys.argv[1:] or BUDGETS]
    print(markdown_table(header, lines))
