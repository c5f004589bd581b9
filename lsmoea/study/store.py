"""The run store: one file per run, at a path that carries a hash of all it depends on."""

import json
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lsmoea.core.files import replacing
from lsmoea.kernels.arrays import Floats
from lsmoea.optimize import minimize
from lsmoea.result import Snapshot
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource, Study
from lsmoea.study.sources import short_hash
from lsmoea.study.stopwatch import timed

FORMAT = 1
RESULTS = Path("results")


def slug(name: str) -> str:
    """Safe in a path and in a shell, but not unique."""
    return re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40] or "x"


@dataclass(frozen=True)
class StoredRun:
    F: Floats
    evaluations: int
    cpu_seconds: float
    history: list[Snapshot]


@dataclass(frozen=True)
class Task:
    """The runs of one cell."""

    cell: Cell
    seeds: list[int]
    algorithm: AlgorithmSource
    problem: ProblemSource
    budget: int
    traced: bool

    @classmethod
    def of(cls, study: Study, cell: Cell, seeds: list[int]) -> "Task":
        algorithm, problem = study.algorithms[cell.algorithm], study.problems[cell.problem]
        return cls(cell, seeds, algorithm, problem, study.budget(cell), cell in study.traced)

    @property
    def folder(self) -> Path:
        algorithm, problem, n_obj, n_var = self.cell
        key = short_hash(
            self.cell, self.algorithm.revision, self.problem.revision, self.budget, self.traced
        )
        return RESULTS / "runs" / slug(algorithm) / f"{slug(problem)}_M{n_obj}_D{n_var}_{key}"

    def path(self, seed: int) -> Path:
        return self.folder / f"seed{seed}.npz"

    def load(self, seed: int) -> StoredRun | None:
        """The stored run, or None if it is absent or damaged."""
        try:
            with self.path(seed).open("rb") as file, np.load(file) as saved:
                about = json.loads(str(saved["about"]))
                history = [Snapshot(used, saved[f"F{used}"]) for used in about["history"]]
                return StoredRun(saved["F"], about["evaluations"], about["cpu_seconds"], history)
        except (OSError, ValueError, KeyError, EOFError, NotImplementedError, zipfile.BadZipFile):
            return None

    def run(self, seed: int) -> StoredRun:
        """Compute the run, and store it."""
        problem, algorithm = self.problem.build(self.cell.M, self.cell.D), self.algorithm.build()
        result, seconds = timed(
            lambda: minimize(problem, algorithm, evaluations=self.budget, seed=seed)
        )
        seconds = round(seconds, 3)
        history = result.history if self.traced else []
        about = {"format": FORMAT, "evaluations": result.evaluations, "cpu_seconds": seconds}
        text = json.dumps({**about, "history": [snapshot.evaluations for snapshot in history]})
        arrays = {"F": result.F, **{f"F{used}": F for used, F in history}}
        with replacing(self.path(seed)) as temporary, temporary.open("wb") as file:
            np.savez(file, about=text, allow_pickle=False, **arrays)
        return StoredRun(result.F, result.evaluations, seconds, history)
