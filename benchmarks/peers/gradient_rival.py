"""The loop of SciPy's L-BFGS-B, and "auto", on the report's practical problems, at its budget.

    python benchmarks/peers/gradient_rival.py

It writes the means of ten seeds to the file that the report reads, in about three minutes. Like the
other algorithms, SciPy is scored on 100 solutions, which are evenly spaced along its front.
"""

import os
import statistics

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import moocore
import numpy as np
from fronts import coarse
from scipy_loop import weighted_sums

import lsmoea
from lsmoea.kernels.arrays import Floats
from lsmoea.paper.beyond import GRADIENT_RIVAL, NOISY_AND_ROTATED, PRACTICAL
from lsmoea.study.model import Row, standard_budget

SEEDS, BUDGET = range(1, 11), standard_budget(2)


def evenly_spaced(F: Floats, count: int = 100) -> Floats:
    """The nearest rows to equal steps along the front, without its all but flat ends."""
    F = moocore.filter_dominated(F)
    F = F[moocore.is_nondominated(F + 0.002 * F.sum(axis=1, keepdims=True))]
    F = F[F[:, 0].argsort()]
    length = np.append(0, np.linalg.norm(np.diff(F, axis=0), axis=1).cumsum())
    return F[np.unique(abs(length[:, None] - np.linspace(0, length[-1], count)).argmin(axis=0))]


def line(row: Row) -> str:
    problem = coarse(lsmoea.get_problem(*row), 0.1 if row.problem.endswith("noisy") else 1e-7)

    def score(F: Floats) -> float:
        if point := getattr(problem, "reference_point", None):
            return lsmoea.hv(F, reference=point)
        return lsmoea.igd(F, problem.pareto_front())

    scipy = [evenly_spaced(weighted_sums(problem, BUDGET, seed)) for seed in SEEDS]
    auto = [lsmoea.minimize(problem, "auto", evaluations=BUDGET, seed=seed).F for seed in SEEDS]
    means = (f"{statistics.fmean(map(score, fronts)):.4g}" for fronts in (scipy, auto))
    return ",".join([row.problem, *means])


if __name__ == "__main__":
    text = "\n".join(["problem,SciPy,auto", *map(line, PRACTICAL + NOISY_AND_ROTATED), ""])
    GRADIENT_RIVAL.write_text(text)
    print(text)
