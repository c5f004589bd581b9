"""The IGD and HV of runs made elsewhere, from tables, from PlatEMO's files and from folders."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from lsmoea.algorithms import ALGORITHMS
from lsmoea.api.indicators import hv, igd
from lsmoea.core.errors import InputError, match_name, unknown
from lsmoea.core.files import visible
from lsmoea.io.cells import Cell
from lsmoea.io.columns import find_header, plain, role
from lsmoea.io.formats import READERS, collector_paused, read_tables
from lsmoea.io.fronts import read_table
from lsmoea.io.layout import EXTREME, SUMMARY
from lsmoea.io.objectives import Hints
from lsmoea.io.table import Line, Table, Unsuitable, counted, is_number, listed
from lsmoea.kernels.arrays import Floats
from lsmoea.problems import PROBLEMS, get_problem

RunValues = dict[str, dict[Cell, list[float]]]
USUAL_ORDER = ["algorithm", "problem", "M", "D", "seed", "igd", "hv"]
_INDICATORS = {"igd": igd, "hv": hv}
_FLAGS = {"algorithm": "--algorithm", "problem": "--problem", "m": "-M", "d": "-D"}
_MOST_OBJECTIVES = 3  # in the paper; beyond them an exact HV is slow, and no table wants it


def _spelling(name: str) -> str:
    """PlatEMO writes LMOEADS for LMOEA-DS. But WOF* and WOF+ are other algorithms than WOF."""
    return re.sub(r"[\s._\-\u2010-\u2015]", "", name).casefold()


@cache
def _true_front(problem: str, n_obj: int) -> Floats:
    return get_problem(problem, n_obj).pareto_front()


@dataclass
class Runs:
    """Collects runs. `given` has the algorithm, problem, m and d of files that do not state them.

    An algorithm keeps its name, or takes ours if it is built in. Unknown problems are skipped.
    """

    given: dict[str, str] = field(default_factory=dict)
    values: RunValues = field(default_factory=dict)
    evaluations: dict[Cell, list[int]] = field(default_factory=dict)  # where the files state them
    files: list[Path] = field(default_factory=list)
    rows: int = 0
    used: dict[str, None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    unknown_problems: dict[str, str] = field(default_factory=dict)  # and where each is first
    left_out: Counter[str] = field(default_factory=Counter)
    computed: Counter[str] = field(default_factory=Counter)
    first_seen: dict[str, str] = field(default_factory=dict)  # where each algorithm begins

    def __post_init__(self) -> None:
        self._algorithms = {_spelling(name): name for name in ALGORITHMS}
        self._own_names: dict[str, str] = {}
        self._problems = {plain(name): name for name in PROBLEMS}
        self._seen: dict[tuple[str, Cell, tuple[str, ...]], tuple[Table, Line]] = {}

    def algorithm_name(self, text: str) -> str:
        """Users' names differ by more than case: mu=1.5 is not mu=15."""
        name = " ".join(unicodedata.normalize("NFC", text).split())
        return self._algorithms.get(_spelling(name)) or self._own_names.setdefault(
            name.casefold(), name
        )

    def _cell(self, table: Table, line: Line, *key: str | int) -> Cell | None:
        algorithm, problem, n_obj, n_var = str(key[0]), str(key[1]), int(key[2]), int(key[3])
        if (name := self._problems.get(plain(problem))) is None:
            self.unknown_problems.setdefault(problem, table.place(line))
            self.left_out["of unknown problems"] += 1
            return None
        if name in ("WFG2", "WFG3") and n_obj == 2 and n_var in (501, 1001, 2001):
            n_var -= 1  # the variables used, for those requested
        if (algorithm := self.algorithm_name(algorithm)) not in self.first_seen:
            self.first_seen[algorithm] = table.place(line)
        return Cell(algorithm, name, n_obj, n_var)

    def _add(
        self, table: Table, line: Line, indicator: str, cell: Cell, run: Sequence[str], value: float
    ) -> None:
        if not 0 <= value < math.inf:
            raise table.fault(
                line, f"IGD and HV cannot be negative or missing, but one is {value}."
            )
        if run:
            key = indicator, cell, tuple(re.sub(r"[.,]0*$", "", text) for text in run)
            other, earlier = self._seen.setdefault(key, (table, line))
            if other is not table or earlier is not line:
                where = f"on {table.unit} {earlier.number}"
                where = where if other is table else f"in {other.place(earlier)}"
                raise table.fault(line, f"this cell and seed are {where} already.")
        self.values.setdefault(indicator.upper(), {}).setdefault(cell, []).append(value)

    def _fact(self, table: Table, line: Line, name: str, lack: str) -> str:
        if fact := table.facts.get(name) or self.given.get(name):
            return fact
        label = name.upper() if len(name) == 1 else name
        raise table.fault(line, f"{lack} {label}. Give it with {_FLAGS[name]}.")

    def _add_run(self, table: Table, rest: Iterator[Table]) -> None:
        """A file that is one run. What it has not saved is computed from its last population."""
        whole, facts = Line(0, []), table.facts
        key = [self._fact(table, whole, name, "the file does not state its") for name in _FLAGS]
        self.rows += 1
        if (cell := self._cell(table, whole, *key)) is None:
            return
        values = {name: float(facts[name]) for name in _INDICATORS if name in facts}
        self.used |= {f"saved {name.upper()}": None for name in values}
        if (lacking := [name for name in _INDICATORS if name not in values]) and (
            cell.M <= _MOST_OBJECTIVES
        ):
            try:
                points = table if table.lines else next(rest)
            except Unsuitable as error:
                if not values:
                    raise InputError(f"Neither IGD nor HV was saved, and {error}") from None
            else:
                F = read_table(points, Hints(n_obj=cell.M)).fronts[0].F
                front = _true_front(cell.problem, cell.M)
                values |= {name: _INDICATORS[name](F, front) for name in lacking}
                self.computed.update(lacking)
        if not values:
            self.left_out["with no indicator and more than three objectives"] += 1
        for name, value in values.items():
            self._add(table, whole, name, cell, [facts["run"]], value)
        if "evaluations" in facts:
            self.evaluations.setdefault(cell, []).append(int(facts["evaluations"]))

    def _add_table(self, table: Table) -> None:
        header, columns, run_columns = _columns(table)
        stated = {
            name: self._fact(table, header, name, "no column is headed")
            for name in _FLAGS
            if name not in columns
        }
        self.rows += len(table.lines)
        found: dict[str, list[tuple[Line, Cell]]] = {}
        indicators = [n for n in _INDICATORS if n in columns and any(table.texts(columns[n]))]
        for line in table.lines:
            labels = [line.fields[k] for k in run_columns if k < len(line.fields)]
            if any(SUMMARY.fullmatch(text) or EXTREME.fullmatch(text) for text in labels):
                table.skip("totals", line)
                continue
            if "value" in columns:
                name = table.field(line, columns["indicator"])
                if (indicators := [role(name)])[0] not in _INDICATORS:
                    self.left_out[f"of {name[:20]}"] += 1
                    continue
            if cell := self._cell(table, line, *_key(table, line, columns, stated)):
                for name in indicators:
                    found.setdefault(name, []).append((line, cell))
                spent = line.fields[columns.get("evaluations", len(line.fields)) :][:1]
                if spent and re.fullmatch(r"\d{1,15}(\.0)?", spent[0]):
                    self.evaluations.setdefault(cell, []).append(int(float(spent[0])))
        for name, entries in found.items():
            column = columns.get("value", columns.get(name, 0))
            numbers = table.numbers([column], [line for line, _ in entries])[:, 0].tolist()
            for (line, cell), value in zip(entries, numbers, strict=True):
                self._add(
                    table, line, name, cell, [table.field(line, k) for k in run_columns], value
                )
        used = sorted({*columns.values(), *run_columns})
        self.used |= dict.fromkeys(header.fields[k] for k in used)
        if ignored := [name for k, name in enumerate(header.fields) if name and k not in used]:
            self.notes.append(f"ignored {listed(ignored)}")
        self.notes += [f"skipped {text} of {table.source}" for text in table.omissions()]

    @collector_paused()
    def _add_file(self, path: Path) -> None:
        tables, refusals, found = read_tables(path), [], False
        for table in tables:
            if "run" in table.facts:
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

    def read(self, paths: Iterable[Path]) -> "Runs":
        """Files, and all that folders hold. In a folder, a file that has no runs is passed over."""
        done = set()
        for given in paths:
            in_folder = given.is_dir()
            for path in sorted(visible(given, "**/*"), key=_natural) if in_folder else [given]:
                if (real := path.resolve()) in done:
                    continue
                done.add(real)
                try:
                    if in_folder and (path.suffix.casefold() not in READERS or path.name[0] == "~"):
                        raise Unsuitable
                    self._add_file(path)
                    self.files.append(path)
                except Unsuitable:
                    if not in_folder:
                        raise
                    self.passed_over.append(str(path))
        return self

    def require_some(self) -> None:
        if self.values:
            return
        for name, place in self.unknown_problems.items():
            raise InputError(f"{place}: {unknown('problem', name, PROBLEMS)}")
        raise InputError(f"No IGD or HV of a run was found. {self.summary()}")

    def run_count(self, algorithm: str | None = None) -> int:
        counts: Counter[Cell] = Counter()
        for samples in self.values.values():
            counts |= Counter({cell: len(values) for cell, values in samples.items()})
        return sum(count for cell, count in counts.items() if algorithm in (None, cell.algorithm))

    def summary(self, more: Sequence[str] = ()) -> str:
        """One line that says what was read, and what was not."""
        where = self.files[0] if len(self.files) == 1 else counted(len(self.files), "file")
        said = [f"{counted(self.rows, 'row')}, {counted(self.run_count(), 'run')}"]
        if self.used:
            said.append(f"used {listed(list(self.used), 10)}")
        said += [
            f"computed {name.upper()} from the last population of {counted(count, 'run')}"
            for name, count in self.computed.items()
        ]
        for why, count in self.left_out.items():
            which = f" ({listed(list(self.unknown_problems))})" * why.endswith("unknown problems")
            said.append(f"skipped {counted(count, 'row')} {listed([why])}{which}")
        said += dict.fromkeys(note.replace(f" of {where}", "") for note in self.notes)
        if self.passed_over:
            said.append(f"found no runs in {listed(self.passed_over)}")
        return f"Read {where}: {'; '.join([*said, *more])}."


def _natural(path: Path) -> list[str]:
    """Run 2 comes before run 10."""
    return [re.sub(r"\d+", lambda digits: digits[0].zfill(12), part) for part in path.parts]


def _columns(table: Table) -> tuple[Line, dict[str, int], list[int]]:
    """The header, the column of each role, and the columns that tell runs apart."""
    if not table.lines:
        raise Unsuitable(f"{table.source} has no row of numbers.")
    header, first = find_header(table), table.lines[0]
    if header is None and table.width == len(USUAL_ORDER) and not is_number(table.texts(1)[0]):
        header = Line(0, USUAL_ORDER)
    if header is None:
        raise Unsuitable(
            f"{table.place(first)}: no header names these columns, and they are not exactly: "
            f"{', '.join(USUAL_ORDER)}."
        )
    roles = list(map(role, header.fields))
    wanted = [*_FLAGS, "evaluations"]
    wanted += [name for name in _INDICATORS if name in roles] or ["indicator", "value"]
    columns = {name: roles.index(name) for name in wanted if name in roles}
    if not (columns.keys() & _INDICATORS or {"indicator", "value"} <= columns.keys()):
        cause = " IGD+ is another indicator, which the paper does not report." * ("igd+" in roles)
        raise Unsuitable(f"{table.place(header)}: no column is headed igd or hv.{cause}")
    for name in columns:
        same = [k for k, found in enumerate(roles) if found == name]
        exact = [k for k in same if plain(header.fields[k]) == name]
        if len(exact or same) > 1 and name != "evaluations":
            raise table.fault(header, f"there are two columns for {name}.")
        columns[name] = (exact or same)[0]
    table.require_fit(header)
    runs = [k for k, found in enumerate(roles) if found == "run" and any(table.texts(k))]
    for column, name in enumerate(header.fields):
        texts = set(map(str.casefold, table.texts(column)))
        if not runs and "mean" in texts and texts & {"sd", "std"} and len(texts) < 9:
            raise Unsuitable(f"{table.place(header)}: {name!r} shows summaries; give each run.")
        if not runs and roles[column] == "generation" and len(texts) > 1:
            raise table.fault(
                header, "these rows could be runs or generations. Add a column headed seed."
            )
    sources = [k for k, found in enumerate(roles) if found == "source" and all(table.texts(k))]
    return header, columns, runs and runs + sources


def _key(
    table: Table, line: Line, columns: dict[str, int], stated: dict[str, str]
) -> Iterator[str | int]:
    for name in ("algorithm", "problem"):
        yield stated.get(name) or table.field(line, columns[name])
    yield stated.get("m") or table.whole_number(line, columns["m"], grouped=False)
    # If M is written 2.000, then 500.000 is 500 too.
    decimals = "m" in columns and re.search(r"[.,]000$", table.field(line, columns["m"]))
    yield stated.get("d") or table.whole_number(line, columns["d"], grouped=not decimals)


def as_one_algorithm(runs: Runs, name: str) -> RunValues:
    """The values of the only algorithm, under the name of a built-in one."""
    name = match_name("algorithm", runs.algorithm_name(name), ALGORITHMS)
    if others := list(runs.first_seen.values())[1:]:
        raise InputError(
            f"{others[0]}: a second algorithm begins; --algorithm takes the runs of one."
        )
    return {
        indicator: {cell._replace(algorithm=name): values for cell, values in samples.items()}
        for indicator, samples in runs.values.items()
    }
