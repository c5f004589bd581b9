"""The run store: one file per run, at a path that carries a hash of all it depends on."""

import json
import re
import zipfile
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lsmoea.api.optimize import minimize
from lsmoea.api.result import Snapshot
from lsmoea.core.files import replacing
from lsmoea.kernels.arrays import Floats
from lsmoea.kernels.compiler.stopwatch import timed
from lsmoea.study.footprint import RESULTS, Footprint, footprint, holds, watching
from lsmoea.study.loading import is_file_source
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource, Study
from lsmoea.study.sources import short_hash

FORMAT = 1
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def slug(name: str) -> str:
    """Safe in a path and in a shell, but not unique."""
    safe = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40] or "x"
    return f"{safe}-x" if _WINDOWS_DEVICE.fullmatch(safe) else safe


@dataclass(frozen=True)
class StoredRun:
    """Its objectives are those of feasible members alone, with the maximised ones negated."""

    F: Floats
    evaluations: int
    cpu_seconds: float
    history: list[Snapshot]
    invocation: str = ""  # the call of the workflow that made it
    footprint: Footprint = field(default_factory=dict)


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
    def has_own_code(self) -> bool:
        return is_file_source(self.algorithm.source) or is_file_source(self.problem.source)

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
        """The stored run, or None if it is absent, damaged or made from files that have changed."""
        try:
            with self.path(seed).open("rb") as file, np.load(file) as saved:
                about = json.loads(str(saved["about"]))
                history = [Snapshot(used, saved[f"F{used}"]) for used in about["history"]]
                cost = about["evaluations"], about["cpu_seconds"]
                origin = about.get("invocation", ""), about.get("footprint", {})
                run = StoredRun(saved["F"], *cost, history, *origin)
        except (OSError, ValueError, KeyError, EOFError, NotImplementedError, zipfile.BadZipFile):
            return None
        return run if holds(run.footprint) else None

    def run(self, seed: int, invocation: str = "") -> StoredRun:
        """Compute the run, and store it."""
        with watching() if self.has_own_code else nullcontext():
            problem = self.problem.build(self.cell.M, self.cell.D)
            algorithm = self.algorithm.build()
            result, seconds = timed(
                lambda: minimize(problem, algorithm, evaluations=self.budget, seed=seed)
            )
        F = result.minimized(result.F[result.feasible])
        traced = result.history if self.traced else []
        history = [at._replace(F=result.minimized(at.F)) for at in traced]
        used = footprint() if self.has_own_code else {}
        run = StoredRun(F, result.evaluations, round(seconds, 3), history, invocation, used)
        self._write(seed, run)
        return run

    def _write(self, seed: int, run: StoredRun) -> None:
        about = {"format": FORMAT} | vars(run) | {"history": [used for used, _ in run.history]}
        arrays = {"F": about.pop("F"), **{f"F{used}": F for used, F in run.history}}
        with replacing(self.path(seed)) as temporary, temporary.open("wb") as file:
            np.savez(file, about=json.dumps(about), allow_pickle=False, **arrays)
