"""Short runs, which show what the shared code does for one algorithm or problem.

Their outcome is part of a revision. So an edit to shared code makes stored runs stale if it changes
results, and not otherwise. An outcome is remembered under a hash of all the text that led to it.
"""

import json
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from lsmoea.api.optimize import minimize
from lsmoea.api.result import Result, digest
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.errors import InputError
from lsmoea.core.lattice import das_dennis
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Floats
from lsmoea.problems import get_problem
from lsmoea.problems.benchmark import Benchmark
from lsmoea.study.scoring import reference_set, scores
from lsmoea.study.short_runs import kernels
from lsmoea.study.sources import kept, shared_hash, shipped, short_hash

_RUNS = [  # kind of problem, M, D, evaluations
    (kernels.TIED, 2, 30, 20_000),
    (kernels.TIED, 3, 70, 20_000),
    (kernels.LINKED, 3, 30, 30_000),
    (kernels.LINKED, 2, 1030, 13_000),
]


class _Sample(Benchmark):
    def __init__(self, kind: int, n_obj: int, n_var: int) -> None:
        upper = np.concatenate([np.ones(n_obj - 1), np.arange(n_obj, n_var + 1)])
        super().__init__("sample", n_obj, upper, kernels.evaluate, [kind, n_var], [upper])

    def _reference_set(self) -> Floats:
        raise InputError("Short runs are compared by their bits, and need no true front.")


@dataclass(frozen=True, kw_only=True)
class _RandomSearch(Algorithm):
    def search(self, run: Run) -> Iterator[Population]:
        while True:
            yield run.initial_population(self.population_size)


def _trace(result: Result) -> list[object]:
    return [result.digest, *((used, digest(F)) for used, F in result.history)]


def _can_run(algorithm: Algorithm, n_obj: int) -> bool:
    """A population size may give enough weight vectors for some numbers of objectives only."""
    with suppress(InputError):
        return algorithm.real_population_size(n_obj) > 0
    return False


def algorithm_outcome(algorithm: Algorithm) -> str:
    """Return a hash of the fronts and the histories of the algorithm's short runs."""
    results = []
    for seed, (*problem, budget) in enumerate(_RUNS, 1):
        if _can_run(algorithm, n_obj=problem[1]):
            results.append(minimize(_Sample(*problem), algorithm, evaluations=budget, seed=seed))
    # Reference vectors act only through comparisons, so a small change shows only in long runs.
    vectors = (digest(das_dennis(n_obj, 100)) for n_obj in (2, 3))
    return short_hash(*map(_trace, results), *vectors)


def problem_outcome(name: str) -> str:
    """Return a hash of the problem's values at random points, and of scores on it."""
    found: list[object] = []
    for n_obj in (2, 3):
        with suppress(InputError):  # Some problems have two objectives only.
            problem = get_problem(name, n_obj)
            result = minimize(problem, _RandomSearch(), evaluations=100, seed=1)
            reference = reference_set(problem)
            # Random points have an HV of 0, so points near the reference set are scored too.
            near = np.atleast_2d(reference)[::37]
            for F in (result.minimized(result.F), 1.01 * near, near - 0.05):
                # Some true fronts come from LAPACK, so a score's last digits vary.
                # They are named, so that a further indicator changes no outcome.
                scored = scores(F, reference)
                found += [f"{score:.7g}" for score in (scored.igd, scored.hv, scored.igd_plus)]
            found += [_trace(result), digest(result.G)]
    return short_hash(*found)


@cache
def _archived_outcomes(folder: Path, shared_code: str) -> dict[str, str]:
    """Return the outcomes in an archive's manifest, if this shared code gave them."""
    with suppress(OSError, ValueError, TypeError, KeyError):
        manifest = json.loads((folder / "manifest.json").read_bytes())
        if manifest["shared_code"] == shared_code:
            return dict(manifest["outcomes"])
    return {}


def remembered(own_hash: str, make_runs: Callable[[], str]) -> str:
    """Return the outcome of the algorithm or problem that has this hash.

    The runs are made only if neither the archive nor the cache has it for the present code.
    """
    if archived := _archived_outcomes(shipped() / "archive", shared_hash()).get(own_hash):
        return archived
    with warnings.catch_warnings(action="ignore"):
        return kept(f"short_runs/{short_hash(own_hash, shared_hash())}", make_runs)
