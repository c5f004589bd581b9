"""The run store: one file per run, at a path that carries a hash of all it depends on."""

import json
import re
import zipfile
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property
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
    """Return a form of the name that is safe in a path and in a shell, but is not unique."""
    safe = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40] or "x"
    return f"{safe}-x" if _WINDOWS_DEVICE.fullmatch(safe) else safe


@dataclass(frozen=True)
class StoredRun:
    """A finished run. `F` holds its feasible members alone, with maximised objectives negated."""

    F: Floats
    evaluations: int
    cpu_seconds: float
    history: list[Snapshot]
    invocation: str = ""  # the call of the workflow that made it
    footprint: Footprint = field(default_factory=dict)
    shared_code: str = ""  # its hash when the run was made; "" up to release 1.3.0


@dataclass(frozen=True)
class Task:
    """The runs of one cell."""

    cell: Cell
    seeds: list[int]
    algorithm: AlgorithmSource
    problem: ProblemSource
    budget: int
    traced: bool
    strict_budget: bool = False

    @classmethod
    def of(cls, study: Study, cell: Cell, seeds: list[int]) -> Task:
        algorithm = study.source_of(cell)
        problem = study.problems[cell.problem]
        traced = cell in study.with_histories
        return cls(cell, seeds, algorithm, problem, study.budget(cell), traced, study.strict_budget)

    @property
    def has_own_code(self) -> bool:
        return is_file_source(self.algorithm.source) or is_file_source(self.problem.source)

    @cached_property
    def folder(self) -> Path:
        algorithm, problem, n_obj, n_var = self.cell
        revisions = self.algorithm.revision, self.problem.revision
        key = short_hash(self.cell, *revisions, self.budget, self.strict_budget)
        return RESULTS / "runs" / slug(algorithm) / f"{slug(problem)}_M{n_obj}_D{n_var}_{key}"

    def path(self, seed: int) -> Path:
        return self.folder / f"seed{seed}.npz"

    def load(self, seed: int) -> StoredRun | None:
        """Read a run. Return None if it is absent, damaged or stale, or lacks a needed history."""
        try:
            with self.path(seed).open("rb") as file, np.load(file) as saved:
                about = json.loads(str(saved["about"]))
                steps = about["history"] if self.traced else []
                history = [Snapshot(used, saved[f"F{used}"]) for used in steps]
                run = StoredRun(
                    saved["F"],
                    about["evaluations"],
                    about["cpu_seconds"],
                    history,
                    about.get("invocation", ""),
                    about.get("footprint", {}),
                    about.get("shared_code", ""),
                )
        except OSError, ValueError, KeyError, EOFError, NotImplementedError, zipfile.BadZipFile:
            return None
        return run if holds(run.footprint) and (run.history or not self.traced) else None

    def run(self, seed: int, invocation: str = "", shared_code: str = "") -> StoredRun:
        """Compute the run, and store it with the call and the shared code that it came from."""
        with watching() if self.has_own_code else nullcontext():
            problem = self.problem.build(self.cell.M, self.cell.D)
            algorithm = self.algorithm.build()
            result, seconds = timed(
                lambda: minimize(
                    problem,
                    algorithm,
                    evaluations=self.budget,
                    seed=seed,
                    strict_budget=self.strict_budget,
                )
            )
        F = result.minimized(result.F[result.feasible])
        traced = result.history if self.traced else []
        history = [at._replace(F=result.minimized(at.F)) for at in traced]
        used = footprint() if self.has_own_code else {}
        seconds = round(seconds, 3)
        run = StoredRun(F, result.evaluations, seconds, history, invocation, used, shared_code)
        self._write(seed, run)
        return run

    def _write(self, seed: int, run: StoredRun) -> None:
        about = {"format": FORMAT} | vars(run) | {"history": [used for used, _ in run.history]}
        arrays = {"F": about.pop("F"), **{f"F{used}": F for used, F in run.history}}
        with replacing(self.path(seed)) as temporary, temporary.open("wb") as file:
            np.savez(file, about=json.dumps(about), allow_pickle=False, **arrays)


def write_fronts(path: Path, runs: Mapping[int, StoredRun]) -> None:
    """Write a cell's runs to one file, whose `points` has each final front and then its history."""
    about = []
    arrays = []
    for seed, run in runs.items():
        steps = [Snapshot(run.evaluations, run.F), *run.history]
        about.append([seed, run.cpu_seconds, [(used, len(F)) for used, F in steps]])
        arrays += [F for _, F in steps]
    with replacing(path) as temporary, temporary.open("wb") as file:
        index = json.dumps({"format": FORMAT, "runs": about})
        np.savez(file, about=index, points=np.concatenate(arrays), allow_pickle=False)


def read_fronts(path: Path) -> dict[int, StoredRun]:
    with np.load(path) as saved:
        about = json.loads(str(saved["about"]))
        points = saved["points"]
    runs = {}
    start = 0
    for seed, seconds, sizes in about["runs"]:
        steps = []
        for used, size in sizes:
            steps.append(Snapshot(used, points[start : start + size]))
            start += size
        final, *history = steps
        runs[seed] = StoredRun(final.F, final.evaluations, seconds, history)
    return runs
