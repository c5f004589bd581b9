"""Records of a study that was never run, in which each algorithm is worse than the one before."""

import numpy as np

from lsmoea.study.model import Cell
from lsmoea.study.records import Records
from lsmoea.study.store import StoredRun


def sphere(n_obj, points, seed=0):
    V = np.abs(np.random.default_rng(seed).normal(size=(points, n_obj)))
    return V / np.linalg.norm(V, axis=1, keepdims=True)


def made_up(algorithms, rows, seeds=5, infeasible=None):
    """The records and the true fronts. `infeasible` counts each algorithm's failed runs."""
    records, references = Records(), {row: sphere(row.M, 300) for row in rows}
    for row in rows:
        for number, name in enumerate(algorithms):
            for seed in range(seeds):
                F = sphere(row.M, 20, seed) * (1 + 0.3 * number + 0.02 * seed)
                if seed < (infeasible or {}).get(name, 0):
                    F = F[:0]
                history = [(used, F * 1000 / used) for used in (100, 200, 400, 700, 1000)]
                run = StoredRun(F, 1000, 1.0 + number + seed / 10, history)
                records.score((Cell(name, *row), seed), run, references[row], True)
    return records, references
