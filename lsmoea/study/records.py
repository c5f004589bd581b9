"""What is kept of a run once it is scored, and the CSV files that hold it."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from lsmoea.api.result import digest
from lsmoea.core.files import visible, write_text
from lsmoea.kernels.arrays import Floats
from lsmoea.study.model import Cell
from lsmoea.study.scoring import progress, scores
from lsmoea.study.store import StoredRun

RunKey = tuple[Cell, int]
KEY_COLUMNS = [*Cell._fields, "seed"]
_MEASURES = {"igd+": "igd_plus", "seconds": "cpu_seconds"}
_FORMULA_STARTS = ("=", "+", "-", "@", "'")


class Record(NamedTuple):
    evaluations: int
    igd: float
    hv: float
    cpu_seconds: float
    digest: str
    igd_plus: float = math.nan  # The archive does not hold it.


def as_text(name: str) -> str:
    """Escape a user's name, so that no spreadsheet takes it for a formula."""
    return f"'{name}" if name.startswith(_FORMULA_STARTS) else name


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    write_text(path, text.getvalue())


def write_keyed(
    path: Path, columns: Sequence[str], rows: Iterable[tuple[RunKey, Sequence[Any]]]
) -> None:
    lines = (
        [as_text(cell.algorithm), as_text(cell.problem), cell.M, cell.D, seed, *values]
        for (cell, seed), values in rows
    )
    write_csv(path, [*KEY_COLUMNS, *columns], lines)


def read_keyed(path: Path) -> Iterator[tuple[RunKey, list[str]]]:
    with path.open(encoding="utf-8", newline="") as file:
        for algorithm, problem, n_obj, n_var, seed, *values in list(csv.reader(file))[1:]:
            names = algorithm.removeprefix("'"), problem.removeprefix("'")
            yield (Cell(*names, int(n_obj), int(n_var)), int(seed)), values


@dataclass
class Records:
    """The scores of runs, and for some runs the final front or the IGD against evaluations."""

    runs: dict[RunKey, Record] = field(default_factory=dict)
    fronts: dict[RunKey, list[list[float]]] = field(default_factory=dict)
    histories: dict[RunKey, list[tuple[int, float]]] = field(default_factory=dict)

    def score(
        self,
        key: RunKey,
        run: StoredRun,
        reference: Floats,
        keep_front: bool,
        keep_history: bool = True,
    ) -> None:
        """Score and record a run. `reference` is a true front, or a reference point for HV only."""
        igd, hv, igd_plus = scores(run.F, reference)
        self.runs[key] = Record(run.evaluations, igd, hv, run.cpu_seconds, digest(run.F), igd_plus)
        if keep_front:
            self.fronts[key] = run.F.tolist()
        if keep_history and run.history:
            self.histories[key] = [(used, progress(F, reference)) for used, F in run.history]

    def update(self, other: Records) -> None:
        self.runs |= other.runs
        self.fronts |= other.fronts
        self.histories |= other.histories

    def only(self, keys: Iterable[RunKey]) -> Records:
        """Return the records of these runs, skipping those that have none."""
        wanted = [key for key in keys if key in self.runs]
        parts: list[dict[RunKey, Any]] = [self.runs, self.fronts, self.histories]
        return Records(*({key: part[key] for key in wanted if key in part} for part in parts))

    def renamed(self, names: Mapping[str, str]) -> Records:
        """Return the records of these algorithms alone, each under its new name."""
        parts: list[dict[RunKey, Any]] = [self.runs, self.fronts, self.histories]
        return Records(
            *(
                {
                    (Cell(names[cell.algorithm], *cell.row), seed): value
                    for (cell, seed), value in part.items()
                    if cell.algorithm in names
                }
                for part in parts
            )
        )

    def samples(self, measure: str) -> dict[Cell, list[float]]:
        """Return each cell's values of an indicator or another field, in the order of the seeds.

        A run that found nothing feasible has an HV of -inf here, as a feasible one may score 0.
        """
        name = _MEASURES.get(measure.casefold(), measure.casefold())
        values: dict[Cell, list[float]] = {}
        for (cell, _), record in sorted(self.runs.items()):
            is_last = name == "hv" and record.igd == math.inf
            values.setdefault(cell, []).append(-math.inf if is_last else getattr(record, name))
        return values

    def most_evaluations(self) -> dict[Cell, int]:
        return {cell: int(max(used)) for cell, used in self.samples("evaluations").items()}

    def write_runs(self, path: Path, columns: Sequence[str] = Record._fields) -> None:
        lines = ((key, [getattr(run, name) for name in columns]) for key, run in self.runs.items())
        write_keyed(path, columns, sorted(lines))

    def write_details(self, folder: Path) -> None:
        points = [(key, point) for key, front in sorted(self.fronts.items()) for point in front]
        width = max((len(point) for _, point in points), default=2)
        padded = ((key, [*point, *[""] * (width - len(point))]) for key, point in points)
        write_keyed(folder / "fronts.csv", [f"f{m + 1}" for m in range(width)], padded)
        steps = ((key, step) for key, steps in sorted(self.histories.items()) for step in steps)
        write_keyed(folder / "histories.csv", ["evaluations", "igd"], steps)

    def write(self, folder: Path) -> None:
        self.write_details(folder)
        self.write_runs(folder / "runs.csv")

    def read_runs(self, path: Path) -> None:
        for key, (used, igd, hv, seconds, fingerprint, *more) in read_keyed(path):
            values = float(igd), float(hv), float(seconds)
            self.runs[key] = Record(int(used), *values, fingerprint, *map(float, more))

    def read_details(self, folder: Path) -> None:
        for key, point in read_keyed(folder / "fronts.csv"):
            self.fronts.setdefault(key, []).append([float(value) for value in point if value])
        for key, (used, igd) in read_keyed(folder / "histories.csv"):
            self.histories.setdefault(key, []).append((int(used), float(igd)))

    @classmethod
    def read(cls, folder: Path, run_files: str = "runs.csv") -> Records:
        records = cls()
        for path in visible(folder, run_files):
            records.read_runs(path)
        records.read_details(folder)
        return records
