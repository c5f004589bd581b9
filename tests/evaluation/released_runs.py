"""The runs whose journals the releases from 1.1.0 on wrote into data/release-*/journals.zip.

With such a release installed, `PYTHONPATH=.. python released_runs.py journals.zip` writes its own
again. Each is broken off. digests.json holds what that release gave for the unbroken runs.
"""

import json
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import hard_problems
import numpy as np
import pymoo.core.problem

import lsmoea

MOST_BYTES = 20_000
NAMES = ["LSMOEA-DVS", "LSMOEA-DVS-as-written", "LMOEA-DS", "LMOCSO", "LSMOF", "WOF", "FDV"]
NAMES += ["NSGA-II", "Descent"]
SMALL = {  # so that a short run passes through all phases
    "LSMOEA-DVS": {"mu": 2, "samples": 5},
    "LSMOEA-DVS-as-written": {"mu": 2, "samples": 5},
    "LMOEA-DS": {"clusters": 2, "samples": 5},
    "LSMOF": {"references": 2, "weight_vectors": 4},
    "WOF": {"block_evaluations": 40, "search_evaluations": 20},
}


def bowls(X):
    return np.stack([np.square(X - 1).sum(axis=-1), np.square(X - 3).sum(axis=-1)], axis=-1)


def limit(X):
    return X[..., 0] - 1.5


def noisy(rng):
    return lambda X: bowls(X) + rng.random((len(X), 2))


class OnAPlane(pymoo.core.problem.Problem):
    def __init__(self):
        super().__init__(n_var=4, n_obj=2, n_ieq_constr=1, n_eq_constr=1, xl=-1, xu=5)

    def _evaluate(self, X, out):
        out["F"], out["G"], out["H"] = bowls(X), limit(X), (X[:, 1] - X[:, 2]) / 1000


class Picky(lsmoea.DVS):
    def select(self, candidates, vectors):
        return lsmoea.operators.survive(candidates, 40).members


def problem(function=bowls, **options):
    return lsmoea.Problem(function, -1, 5, n_var=4, **options)


def _runs_of_both():
    found = {}
    for name in NAMES:
        algorithm = lsmoea.get_algorithm(name, population_size=12, **SMALL.get(name, {}))
        found[name] = {"problem": problem(), "algorithm": algorithm}
        found[f"{name} constrained"] = {
            "problem": problem(constraints=limit),
            "algorithm": algorithm,
        }
    others = {
        "noisy": problem(noisy(np.random.default_rng())),
        "pymoo": OnAPlane(),
        "built-in": lsmoea.get_problem("WFG4", 3, 12),
        "integers": problem(integrality=True, deterministic=True, maximize=[False, True]),
        "undefined": problem(
            lambda x: np.nan if limit(x) > 0 else bowls(x), constraints=limit, vectorized=False
        ),
    }
    nsga2 = lsmoea.NSGA2(population_size=12)
    found |= {name: {"problem": task, "algorithm": nsga2} for name, task in others.items()}
    found["x0"] = found["FDV"] | {"x0": [[5, 5, 0, 0], [0, 5, 5, 5]], "strict_budget": True}
    return {name: run | {"evaluations": 500, "seed": 1} for name, run in found.items()}


# Each of these runs takes another course with the parameter that names it.
CHANGED_BY = {
    "detect_counts": (hard_problems.sparse_recovery(threshold=0.1), "auto", 1800),
    "screen_scans": (hard_problems.layout(), "auto", 1200),
    "screen_momentum": (hard_problems.peak_shaving(), "SQP", 800),
    "trim_front": (hard_problems.exploding(), "auto", 600),
    "active_set": (hard_problems.dense_constraints(), "SQP", 250),
}


def runs(release):
    """For each name, the arguments of `minimize`."""
    found = _runs_of_both()
    if release == "1.1.0":
        return found
    others = CHANGED_BY | {
        "auto as Descent": (lsmoea.get_problem("DTLZ2", 2, 12), "auto", 1000),
        "auto with integers": (
            problem(integrality=True),
            lsmoea.get_algorithm("auto", population_size=12),
            200,
        ),
    }
    if release == "1.3.0":  # LSMOEA-DVS with the defaults that later releases have changed
        task = lsmoea.get_problem("DTLZ7", 2, 12)
        others |= {
            "default": (task, "LSMOEA-DVS", 3000),
            "an ablation": (task, "LSMOEA-DVS-c", 3000),
            "a mixed reading": (task, "LSMOEA-DVS-without-1", 3000),
            "a subclass": (task, Picky(mu=2, samples=5), 1000),
        }
    return {name: found[name] for name in NAMES} | {
        name: {"problem": task, "algorithm": algorithm, "evaluations": budget, "seed": 1}
        for name, (task, algorithm, budget) in others.items()
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    digests = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(sys.argv[1], "w", zipfile.ZIP_DEFLATED) as packed,
    ):
        for name, run in runs(lsmoea.__version__).items():
            journal = Path(folder, name)
            digests[name] = lsmoea.minimize(**run, journal=journal).digest
            packed.writestr(
                name, journal.read_bytes()[: min(journal.stat().st_size // 2, MOST_BYTES)]
            )
        packed.writestr("digests.json", json.dumps(digests))
