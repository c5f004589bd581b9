"""The committed record of runs, and the checks that keep it tied to the code."""

import itertools
import json
import math
import platform
import subprocess
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from lsmoea.api.optimize import minimize
from lsmoea.api.result import Result
from lsmoea.core.errors import InputError
from lsmoea.core.files import visible, write_text
from lsmoea.kernels.compiler.cache import processor
from lsmoea.problems import get_problem
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource, Source, Study, standard_budget
from lsmoea.study.records import Record, Records, RunKey
from lsmoea.study.sources import shared_hash, short_hash
from lsmoea.study.store import StoredRun

FORMAT = 1
_COLUMNS = ["evaluations", "igd", "hv", "cpu_seconds", "digest"]
_LIBRARIES = ("lsmoea", "numba", "llvmlite", "numpy", "moocore")


def _git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], stderr=subprocess.DEVNULL, text=True)


def _provenance() -> dict[str, str]:
    try:
        # Runs are archived in parts, so a change to the archive itself does not count as dirty.
        edited = _git("diff", "--name-only", "HEAD", "--", ":!archive")
        commit = _git("rev-parse", "--short=12", "HEAD").strip() + ("-dirty" if edited else "")
    except OSError, subprocess.CalledProcessError:
        commit = "unknown"
    return {
        "commit": commit,
        "cpu": processor(),
        "python": platform.python_version(),
        **{library: metadata.version(library) for library in _LIBRARIES},
    }


def run_files(folder: Path, algorithms: Collection[str] | None = None) -> list[Path]:
    """Return the files with the runs of these algorithms, or of all algorithms."""
    found = visible(folder, "*/*.csv")
    return [path for path in found if algorithms is None or path.stem in algorithms]


def _entries_agree(new: Any, old: Any) -> bool:
    """Compare two entries of a record, with a tolerance for scores.

    Some true fronts come from LAPACK, so a score's last digits vary. An unknown IGD is NaN.
    """
    is_close = isinstance(new, float) and math.isclose(new, old, rel_tol=1e-7, abs_tol=1e-10)
    return is_close or str(new) == str(old)


@dataclass
class Archive:
    """Runs of built-in algorithms at the standard budget, with the revisions that made them."""

    folder: Path
    records: Records = field(default_factory=Records)
    algorithms: dict[str, dict[str, Any]] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    outcomes: dict[str, str] = field(default_factory=dict)  # of short runs, by a unit's own hash
    shared_code: str = ""  # the hash of the shared code that gave those outcomes

    @classmethod
    def read(
        cls, folder: Path, algorithms: Collection[str] | None = None, details: bool = True
    ) -> Archive:
        """Read the archive in the folder, or return an empty one if there is none.

        Reading is faster for some `algorithms` alone, or without `details` (fronts and histories).
        """
        if not (folder / "manifest.json").exists():
            return cls(folder)
        try:
            manifest = json.loads((folder / "manifest.json").read_bytes())
            if (version := manifest["format"]) != FORMAT:
                raise InputError(f"{folder} has format {version}; it needs a newer lsmoea.")
            records = Records()
            for path in run_files(folder, algorithms):
                records.read_runs(path)
            if details:
                records.read_details(folder)
            return cls(
                folder,
                records,
                manifest["algorithms"],
                manifest["problems"],
                manifest.get("outcomes", {}),
                manifest.get("shared_code", ""),
            )
        except InputError:
            raise
        except (OSError, ValueError, KeyError) as error:
            raise InputError(f"The archive in {folder} is damaged: {error}") from None

    def _matches(self, cell: Cell, algorithm: AlgorithmSource, problem: ProblemSource) -> bool:
        stamp = self.algorithms.get(cell.algorithm, {}).get("revision")
        return stamp == algorithm.revision and self.problems.get(cell.problem) == problem.revision

    def _shared_code_differs(self, sources: Iterable[Source]) -> bool:
        """Whether the short runs of an unedited unit have changed.

        That casts doubt on all runs, as the cause may show only in another unit's long runs.
        """
        known = (source for source in sources if source.own_hash in self.outcomes)
        return any(source.outcome != self.outcomes[source.own_hash] for source in known)

    def usable(self, study: Study) -> Records:
        """Return the study's runs that were archived with the same code, parameters and budget."""
        if self._shared_code_differs([*study.sources.values(), *study.problems.values()]):
            return Records()
        archived = {cell for cell, _ in self.records.runs}
        return self.records.only(
            (cell, seed)
            for cell in study.cells
            if cell in archived
            and not study.strict_budget
            and study.budget(cell) == standard_budget(cell.M)
            and self._matches(cell, study.source_of(cell), study.problems[cell.problem])
            for seed in study.seeds
        )

    def serving(self, study: Study) -> Records:
        """Return the usable runs that also have every front and history that the study needs."""
        found = self.usable(study)
        lacking: set[RunKey] = set()
        for experiment in study.experiments:
            keys = set(itertools.product(experiment.cells, study.seeds))
            if experiment.keeps_fronts:
                lacking |= keys - found.fronts.keys()
            if experiment.keeps_histories:
                lacking |= keys - found.histories.keys()
            if experiment.compares_times or any(t.indicator == "IGD+" for t in experiment.tables):
                lacking |= keys
        return found.only(key for key in found.runs if key not in lacking)

    def stale(self) -> list[RunKey]:
        """Return the keys of the runs that the present code may not reproduce."""
        cells = {cell for cell, _ in self.records.runs}
        algorithms = {name: AlgorithmSource(name) for name in {cell.algorithm for cell in cells}}
        problems = {name: ProblemSource(name) for name in {cell.problem for cell in cells}}
        if self._shared_code_differs([*algorithms.values(), *problems.values()]):
            return list(self.records.runs)
        return [
            (cell, seed)
            for cell, seed in self.records.runs
            if not self._matches(cell, algorithms[cell.algorithm], problems[cell.problem])
        ]

    def current(self) -> Records:
        """Return the runs that are not stale."""
        stale = set(self.stale())
        return self.records.only(key for key in self.records.runs if key not in stale)

    def differences(self, key: RunKey, again: Record | None = None) -> list[str]:
        """Name the entries in which a fresh run is not as archived. By default it is made here."""
        entries = zip(Record._fields, again or rescored(key), self.records.runs[key], strict=True)
        return [
            f"{name} {new} for {old}"
            for name, new, old in entries
            if name not in ("cpu_seconds", "igd_plus") and not _entries_agree(new, old)
        ]

    def _digests(self) -> dict[str, str]:
        """Return, for each algorithm, one hash of the digests of all its runs."""
        found: dict[str, list[str]] = {}
        for key, run in sorted(self.records.runs.items()):
            found.setdefault(key[0].algorithm, []).append(run.digest)
        return {name: short_hash(*digests) for name, digests in found.items()}

    def altered(self) -> list[str]:
        """Return the algorithms of which a digest has changed since the archive was written."""
        present = self._digests()
        recorded = {name: entry.get("digests") for name, entry in self.algorithms.items()}
        return [name for name, known in recorded.items() if known not in (None, present.get(name))]

    def inherit(self, certified: Archive) -> None:
        """Take another archive's revisions wherever it holds the same runs.

        So the archive in a folder that an earlier release laid out stays in use after an upgrade.
        If a name has come to stand for other parameters, only the runs of that name stay stale.
        """
        self.outcomes = certified.outcomes
        self.shared_code = certified.shared_code
        theirs = {key: record.digest for key, record in certified.records.runs.items()}
        redefined = {
            name
            for name in self.algorithms.keys() & certified.algorithms.keys()
            for key, value in self.algorithms[name].get("parameters", {}).items()
            if certified.algorithms[name]["parameters"].get(key, value) != value
        }
        runs = self.records.runs
        runs = {key: run for key, run in runs.items() if key[0].algorithm not in redefined}
        differing = [key[0] for key, run in runs.items() if run.digest != theirs.get(key)]
        algorithms = {cell.algorithm for cell, _ in runs}
        for name in algorithms - {cell.algorithm for cell in differing}:
            self.algorithms[name]["revision"] = certified.algorithms[name]["revision"]
        problems = certified.problems.keys() & self.problems
        for name in problems - {cell.problem for cell in differing}:
            self.problems[name] = certified.problems[name]

    def add(self, records: Records) -> None:
        """Add runs of the present code. Stale runs must be certified or dropped first."""
        if self.stale():
            raise InputError(
                "The archive has runs of other code; run `lsmoea archive certify` first."
            )
        self.records.update(records)
        provenance = _provenance()
        for name in {cell.algorithm for cell, _ in records.runs}:
            entry = self.algorithms.setdefault(name, {"provenance": []})
            if provenance not in entry["provenance"]:
                entry["provenance"].append(provenance)
        self.stamp()

    def drop(self, algorithms: Iterable[str]) -> None:
        names = set(algorithms)
        kept = [key for key in self.records.runs if key[0].algorithm not in names]
        self.records = self.records.only(kept)
        for name in names:
            self.algorithms.pop(name, None)

    def stamp(self) -> None:
        """Record the present revisions, which declares that the present code gives these runs."""
        for name, entry in self.algorithms.items():
            source = AlgorithmSource(name)
            entry |= {"revision": source.revision, "parameters": vars(source.build())}
        names = {cell.problem for cell, _ in self.records.runs}
        self.problems = {name: ProblemSource(name).revision for name in names}
        sources = [*map(AlgorithmSource, self.algorithms), *map(ProblemSource, self.problems)]
        self.outcomes = {source.own_hash: source.outcome for source in sources}
        self.shared_code = shared_hash()

    def write(self, main_cells: set[Cell]) -> None:
        """Write a file per algorithm: in runs/ for `main_cells`, and in questions/ for others."""
        files: dict[Path, list[RunKey]] = {}
        for cell, seed in self.records.runs:
            part = "runs" if cell in main_cells else "questions"
            files.setdefault(self.folder / part / f"{cell.algorithm}.csv", []).append((cell, seed))
        for path, keys in files.items():
            self.records.only(keys).write_runs(path, _COLUMNS)
        for path in set(run_files(self.folder)) - set(files):
            path.unlink()
        self.records.write_details(self.folder)
        digests = self._digests()
        manifest = {
            "format": FORMAT,
            "algorithms": {
                name: entry | {"digests": digests.get(name)}
                for name, entry in self.algorithms.items()
            },
            "problems": self.problems,
            "outcomes": self.outcomes,
            "shared_code": self.shared_code,
        }
        text = json.dumps(manifest, indent=1, sort_keys=True)
        write_text(self.folder / "manifest.json", text + "\n")


def replay(key: RunKey) -> Result:
    """Compute an archived run again, through the public interface alone."""
    (algorithm, problem, n_obj, n_var), seed = key
    return minimize(
        get_problem(problem, n_obj, n_var), algorithm, evaluations=standard_budget(n_obj), seed=seed
    )


def rescored(key: RunKey) -> Record:
    """Compute an archived run again, and score it."""
    cell, _ = key
    result = replay(key)
    reference = ProblemSource(cell.problem).reference_set(cell.M, cell.D)
    F = result.minimized(result.F[result.feasible])
    again = Records()
    again.score(key, StoredRun(F, result.evaluations, 0.0, []), reference, False)
    return again.runs[key]
