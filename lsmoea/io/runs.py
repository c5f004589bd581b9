"""The indicators of runs made elsewhere, from tables, from PlatEMO's files and from folders."""

import math
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from lsmoea.algorithms import ALGORITHMS
from lsmoea.api.indicators import hv, igd
from lsmoea.core.errors import InputError, match_name, unknown
from lsmoea.core.files import visible
from lsmoea.io.cells import Cell
from lsmoea.io.fronts import read_table
from lsmoea.io.inference.cases import FILE, Cases
from lsmoea.io.inference.checkpoints import count_in
from lsmoea.io.inference.columns import plain, role
from lsmoea.io.inference.objectives import ReadOptions
from lsmoea.io.inference.run_table import (
    ALL_INDICATORS,
    PAPER_INDICATORS,
    Entries,
    find_columns,
    names_a_total,
    progress_column,
    run_name,
    run_role,
    values_with_gaps,
    without_checkpoints,
)
from lsmoea.io.readers import SUFFIXES, read_tables
from lsmoea.io.table import Line, RawTable, Unsuitable, counted, listed
from lsmoea.kernels.arrays import Floats
from lsmoea.kernels.garbage import collector_paused
from lsmoea.problems import PROBLEMS, engineering, get_problem

RunValues = dict[str, dict[Cell, list[float]]]
_INDICATORS = {"igd": igd, "hv": hv}
_FLAGS = {"algorithm": "--algorithm", "problem": "--problem", "m": "-M", "d": "-D"}
_UNKNOWN = "of unknown problems"
_MOST_OBJECTIVES = 3  # in the paper; beyond them an exact HV is slow, and no table wants it


def _spelling(name: str) -> str:
    """The key by which a name is matched with the built-in ones.

    PlatEMO writes LMOEADS for LMOEA-DS. But WOF* and WOF+ are other algorithms than WOF.
    """
    return re.sub(r"[\s._\-\u2010-\u2015]", "", name).casefold()


def _first_spelling(text: str, seen: dict[str, str]) -> str:
    """The name as it was first written. Only case is ignored, since mu=1.5 is not mu=15."""
    name = " ".join(unicodedata.normalize("NFC", text).split())
    return seen.setdefault(name.casefold(), name)


def _label(name: str) -> str:
    return name.upper() if len(name) == 1 else name


def _columns_apart(table: RawTable, line: Line, other: Line) -> str:
    """Advice that names the columns of no known meaning in which two rows differ."""
    headings = table.above[-1].fields if table.above else []
    names = [n for k, n in enumerate(headings) if not run_role(n) and line.at(k) != other.at(k)]
    advice = "If that marks another case, put it into the name of the problem or the algorithm."
    return f" The two rows differ in {listed(names)}. {advice}" if names else ""


@cache
def _true_front(problem: str, n_obj: int) -> Floats:
    return get_problem(problem, n_obj).pareto_front()


class ImportedRuns:
    """Collects runs. `given` has the algorithm, problem, m and d of files that do not state them.

    An algorithm keeps its name, or takes ours if it is built in. Unknown problems are skipped,
    unless the runs are of `any_study`. Then a table may also lack M and D, which become 0, and may
    hold IGD+ and seconds. A run with no value is counted in `valueless`, and one that found nothing
    feasible has an infinite IGD, and with it an HV of -inf.
    """

    def __init__(self, given: dict[str, str] | None = None, *, any_study: bool = False) -> None:
        self.given, self.rows = given or {}, 0
        self.any_study = any_study
        self.indicators = ALL_INDICATORS if any_study else PAPER_INDICATORS
        self.valueless = Counter[tuple[str, Cell]]()  # by indicator and cell
        self.values: RunValues = {}
        self.evaluations: dict[Cell, list[int]] = {}  # where the files state them
        self.first_seen: dict[str, str] = {}  # where each algorithm begins
        self.unknown_problems: dict[str, str] = {}  # and where each is first
        self.files, self.passed_over = list[Path](), list[str]()
        self.used, self.notes = dict[str, None](), list[str]()
        self.left_out, self.computed = Counter[str](), Counter[str]()
        self._algorithms = {_spelling(name): name for name in ALGORITHMS}
        self._own_names: dict[str, str] = {}
        self._own_problems: dict[str, str] = {}
        self._problems = {plain(name): name for name in PROBLEMS if name not in engineering.SUITE}
        self.cases = Cases()
        self.warnings: list[str] = []
        self._seen: dict[tuple[str, Cell, tuple[str, ...]], tuple[RawTable, Line]] = {}

    def algorithm_name(self, text: str) -> str:
        """The name of a built-in algorithm, or else the name as it was first written."""
        return self._algorithms.get(_spelling(text)) or _first_spelling(text, self._own_names)

    def _cell(
        self, table: RawTable, line: Line, columns: dict[str, int], stated: dict[str, str]
    ) -> Cell | None:
        """The cell of a row, from its columns and from what is stated for the whole file."""
        text = stated | {n: table.field(line, columns[n]) for n in _FLAGS if n in columns}
        algorithm, problem = text["algorithm"], text["problem"]
        n_obj = int(stated.get("m") or table.whole_number(line, columns["m"], grouped=False))
        grouped = not re.search(r"[.,]000$", text["m"])  # If M is 2.000, then 500.000 is 500.
        n_var = int(stated.get("d") or table.whole_number(line, columns["d"], grouped=grouped))
        name = self._problems.get(plain(problem))
        if name is None and self.any_study:
            name = _first_spelling(problem, self._own_problems)
        if name is None:
            self.unknown_problems.setdefault(problem, table.place(line))
            return None
        if name in ("WFG2", "WFG3") and n_obj == 2 and n_var in (501, 1001, 2001):
            n_var -= 1  # the variables used, for those requested
        if (algorithm := self.algorithm_name(algorithm)) not in self.first_seen:
            self.first_seen[algorithm] = table.place(line)
        return Cell(algorithm, name, n_obj, n_var)

    def _add(
        self,
        table: RawTable,
        line: Line,
        indicator: str,
        cell: Cell,
        run: Sequence[str],
        value: float,
    ) -> None:
        infeasible = -math.inf if indicator == "hv" else math.inf
        is_special = math.isnan(value) or (value == infeasible and indicator != "seconds")
        if not (0 <= value < math.inf or (is_special and self.any_study)):
            cause = f"IGD and HV cannot be negative or missing, but one is {value}."
            if self.any_study:
                cause = f"a run cannot have {value} as its {self.indicators[indicator]}."
            raise table.fault(line, cause)
        if run:
            key = indicator, cell, run_name(run)
            other, earlier = self._seen.setdefault(key, (table, line))
            if other is not table or earlier is not line:
                where = f"on {table.unit} {earlier.number}"
                where = where if other is table else f"in {other.place(earlier)}"
                apart = _columns_apart(table, line, earlier) if other is table else ""
                raise table.fault(line, f"this cell and seed are {where} already.{apart}")
        name = self.indicators[indicator]
        if math.isnan(value):
            self.valueless[name, cell] += 1
        else:
            self.values.setdefault(name, {}).setdefault(cell, []).append(value)

    def _stated(
        self, table: RawTable, line: Line, names: Iterable[str], lack: str
    ) -> dict[str, str]:
        """These entries of the file's metadata, or else of the flags."""
        stated = {name: table.metadata.get(name) or self.given.get(name, "") for name in names}
        for name in (name for name, value in stated.items() if not value):
            raise table.fault(line, f"{lack} {_label(name)}. Give it with {_FLAGS[name]}.")
        return stated

    def _require_no_other_heading(self, table: RawTable, header: Line, name: str) -> None:
        """Raise if a column holds `name` under an unknown heading: a flag would pool its rows."""
        sizes = {"m": ["2", "3"], "d": ["500", "1000", "2000"]}
        known = sizes.get(name) or map(plain, ALGORITHMS if name == "algorithm" else PROBLEMS)
        usual = set(known)
        for column, heading in enumerate(header.fields):
            texts = set(map(plain, table.texts(column)))
            fits = texts <= usual if name in sizes else texts & usual
            if not role(heading) and len(texts) > 1 and fits:
                cause = f"no column is headed {_label(name)}. Rename {listed([heading])!r} to that."
                raise table.fault(header, cause)

    def _add_run(self, table: RawTable, rest: Iterator[RawTable]) -> None:
        """Add a file that is one run. What it has not saved comes from its last population."""
        whole, metadata = Line(0, []), table.metadata
        stated = self._stated(table, whole, _FLAGS, "the file does not state its")
        self.rows += 1
        if (cell := self._cell(table, whole, {}, stated)) is None:
            self.left_out[_UNKNOWN] += 1
            return
        values = {name: float(metadata[name]) for name in self.indicators if name in metadata}
        self.used |= {f"saved {name.upper()}": None for name in values}
        lacking = [name for name in _INDICATORS if name not in values]
        is_known = plain(cell.problem) in self._problems
        if lacking and is_known and cell.M <= _MOST_OBJECTIVES:
            try:
                points = table if table.lines else next(rest)
            except Unsuitable as error:
                if not values:
                    raise InputError(f"Neither IGD nor HV was saved, and {error}") from None
            else:
                F = read_table(points, ReadOptions(n_obj=cell.M)).fronts[0].F
                front = _true_front(cell.problem, cell.M)
                values |= {name: _INDICATORS[name](F, front) for name in lacking}
                self.computed.update(lacking)
        if not values:
            cause = "more than three objectives" if is_known else "an unknown problem"
            self.left_out[f"with no indicator and {cause}"] += 1
        for name, value in values.items():
            self._add(table, whole, name, cell, [metadata["run"]], value)
        if "evaluations" in metadata:
            self.evaluations.setdefault(cell, []).append(int(metadata["evaluations"]))

    def _entries(
        self,
        table: RawTable,
        columns: dict[str, int],
        run_columns: list[int],
        stated: dict[str, str],
    ) -> Entries:
        """Each indicator's rows with their cells. What many rows share is worked out once."""
        found: Entries = {}
        indicators = [n for n in self.indicators if n in columns and any(table.texts(columns[n]))]
        naming = [columns[name] for name in _FLAGS if name in columns]
        cells: dict[tuple[str, ...], Cell | None] = {}
        role_of = cache(run_role)
        for line in table.lines:
            if any(map(names_a_total, map(line.at, run_columns))):
                table.skip("totals", line)
                continue
            if "value" in columns:
                name = table.field(line, columns["indicator"])
                if (indicators := [role_of(name)])[0] not in self.indicators:
                    self.left_out[f"of {name[:20]}"] += 1
                    continue
            if (key := tuple(map(line.at, naming))) not in cells:
                cells[key] = self._cell(table, line, columns, stated)
            if cell := cells[key]:
                for name in indicators:
                    found.setdefault(name, []).append((line, cell))
            else:
                self.left_out[_UNKNOWN] += 1
        return found

    def _add_table(self, table: RawTable) -> None:
        header, columns, run_columns = find_columns(table, self.indicators)
        lacking = [name for name in _FLAGS if name not in columns]
        for name in (name for name in lacking if name not in self.given):
            self._require_no_other_heading(table, header, name)
        sizes = [n for n in lacking if self.any_study and n in ("m", "d") and n not in self.given]
        needed = [name for name in lacking if name not in sizes]
        stated = self._stated(table, header, needed, "no column is headed")
        self.rows += len(table.lines)
        found = self._entries(table, columns, run_columns, stated | dict.fromkeys(sizes, "0"))
        if (progress := progress_column(table, header)) is not None:
            found = without_checkpoints(table, found, progress, run_columns)
            if role(header.fields[progress]) == "evaluations":
                columns["evaluations"] = progress
        if "evaluations" in columns:
            final = {line.number: (line, cell) for rows in found.values() for line, cell in rows}
            for line, cell in final.values():
                if (spent := count_in(table, line, columns["evaluations"])) is not None:
                    self.evaluations.setdefault(cell, []).append(spent)
        used = sorted({*columns.values(), *run_columns})
        others = {
            column: heading
            for column, heading in enumerate(header.fields)
            if (column not in used and column != progress) or role(heading) == "source"
        }
        infeasible = set[int]()
        for name, entries in found.items():  # IGD comes before HV.
            column = columns.get("value", columns.get(name, 0))
            lines = [line for line, _ in entries]
            if self.any_study:
                values = values_with_gaps(table, column, lines)
            else:
                values = table.numbers([column], lines)[:, 0].tolist()
            for (line, cell), value in zip(entries, values, strict=True):
                if name == "igd" and value == math.inf:
                    infeasible.add(line.number)
                elif name == "hv" and value == 0 and line.number in infeasible:
                    value = -math.inf
                run = [table.field(line, k) for k in run_columns]
                self._add(table, line, name, cell, run, value)
                labels = {heading: line.at(column) for column, heading in others.items()}
                self.cases.add(self.indicators[name], cell, value, labels | {FILE: table.source})
        self.used |= dict.fromkeys(header.fields[k] for k in used)
        if ignored := [name for k, name in enumerate(header.fields) if name and k not in used]:
            self.notes.append(f"ignored {listed(ignored)}")
        self.notes += [f"{text} of {table.source}" for text in table.omissions()]

    @collector_paused()
    def _add_file(self, path: Path) -> None:
        tables, refusals, found = read_tables(path), [], False
        for table in tables:
            if "run" in table.metadata:
                self._add_run(table, tables)
                return
            try:
                self._add_table(table)
                found = True
            except Unsuitable as refusal:
                refusals.append((table, refusal))
        if not found:
            first = next((error for table, error in refusals if table.lines), None)
            raise first or Unsuitable(f"{path} has no row of numbers.")
        self.passed_over += [table.source for table, _ in refusals]

    def read(self, paths: Iterable[Path]) -> ImportedRuns:
        """Read files and whole folders. In a folder, a file without runs is passed over."""
        done = set()
        for given in paths:
            in_folder = given.is_dir()
            for path in sorted(visible(given, "**/*"), key=_natural) if in_folder else [given]:
                if (real := path.resolve()) in done:
                    continue
                done.add(real)
                try:
                    known = path.suffix.casefold() in SUFFIXES and not path.name.startswith("~")
                    if in_folder and not known:
                        raise Unsuitable
                    self._add_file(path)
                    self.files.append(path)
                except Unsuitable:
                    if not in_folder:
                        raise
                    self.passed_over.append(str(path))
        return self

    def run_count(self, algorithm: str | None = None) -> int:
        counts: Counter[Cell] = Counter()
        for samples in self.values.values():
            counts |= Counter({cell: len(values) for cell, values in samples.items()})
        return sum(count for cell, count in counts.items() if algorithm in (None, cell.algorithm))

    def summary(self, more: Sequence[str] = ()) -> str:
        """One line that says what was read, and what was not; and then any warnings."""
        where = self.files[0] if len(self.files) == 1 else counted(len(self.files), "file")
        said = [f"{counted(self.rows, 'row')}, {counted(self.run_count(), 'run')}"]
        if self.used:
            said.append(f"used {listed(list(self.used), 10)}")
        said += [
            f"computed {name.upper()} from the last population of {counted(count, 'run')}"
            for name, count in self.computed.items()
        ]
        for why, count in self.left_out.items():
            which = f" ({listed(list(self.unknown_problems))})" if why == _UNKNOWN else ""
            said.append(f"skipped {counted(count, 'row')} {listed([why])}{which}")
        if self.valueless:
            said.append(f"left out {counted(self.valueless.total(), 'missing value')} (NaN)")
        said += dict.fromkeys(note.replace(f" of {where}", "") for note in self.notes)
        if self.passed_over:
            said.append(f"found no runs in {listed(self.passed_over)}")
        doubts = "".join(f"\nWarning: {warning}" for warning in self.warnings)
        return f"Read {where}: {'; '.join([*said, *more])}.{doubts}"


def _natural(path: Path) -> list[str]:
    """The key that sorts run 2 before run 10."""
    return [re.sub(r"\d+", lambda digits: digits[0].zfill(12), part) for part in path.parts]


def _lookalikes(values: RunValues) -> Iterator[str]:
    """Warn of names that differ only in punctuation, as a typing error would give."""
    for kind in ("algorithm", "problem"):
        spellings: dict[str, dict[str, None]] = {}
        for name in (getattr(cell, kind) for samples in values.values() for cell in samples):
            key = re.sub(r"(?<!\d)[\s._,;:'\"-]+|[\s._,;:'\"-]+(?!\d)", "", name).casefold()
            spellings.setdefault(key, {})[name] = None
        for first, *others in spellings.values():
            if others:
                pair = f"{listed([first])!r} and {listed(others[:1])!r}"
                yield f"The {kind}s {pair} look alike, but are kept apart. Is one mistyped?"


def as_one_algorithm(runs: ImportedRuns, name: str) -> RunValues:
    """The values of the only algorithm, under the name of a built-in one."""
    name = match_name("algorithm", runs.algorithm_name(name), ALGORITHMS)
    if others := list(runs.first_seen.values())[1:]:
        cause = "a second algorithm begins; --algorithm takes the runs of one."
        raise InputError(f"{others[0]}: {cause}")
    return {
        indicator: {cell._replace(algorithm=name): values for cell, values in samples.items()}
        for indicator, samples in runs.values.items()
    }


def read_runs(
    paths: Iterable[Path],
    *,
    any_study: bool = False,
    pool: Sequence[str] = (),
    **given: str | int | None,
) -> ImportedRuns:
    """Read files and folders, which must hold a run. For the keywords, see `ImportedRuns`.

    `pool` names the columns that are known to tell no cases apart. In it, "files" stands for the
    files, and "evaluations" for the budgets of the runs.
    """
    stated = {name: str(value) for name, value in given.items() if value}
    runs = ImportedRuns(stated, any_study=any_study).read(paths)
    if runs.values:
        runs.warnings = [*runs.cases.doubts(pool, runs.evaluations), *_lookalikes(runs.values)]
        return runs
    for name, place in runs.unknown_problems.items():
        raise InputError(f"{place}: {unknown('problem', name, PROBLEMS)}")
    raise InputError(f"No IGD or HV of a run was found. {runs.summary()}")


def read_run_values(path: Path, algorithm: str | None = None) -> RunValues:
    """Each indicator's values by cell. `algorithm` names the rows, which must be of one."""
    runs = read_runs([Path(path)], algorithm=algorithm)
    if runs.unknown_problems or runs.warnings:
        warnings.warn(runs.summary(), stacklevel=2)
    return as_one_algorithm(runs, algorithm) if algorithm else runs.values
