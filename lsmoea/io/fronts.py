"""The fronts in a file: one for each run."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lsmoea.core.errors import InputError, match_name
from lsmoea.io.columns import part_role, plain
from lsmoea.io.formats import collector_paused, read_tables
from lsmoea.io.objectives import Columns, Hints, pick
from lsmoea.io.splitting import Rows, are_runs, cut, restarts
from lsmoea.io.table import Table, Unsuitable, counted, is_number, listed
from lsmoea.kernels.arrays import Floats

MOST_OBJECTIVES = 30  # more columns than these are surely not all objectives


@dataclass(frozen=True)
class Front:
    """The points of one run, in the file's signs. `algorithm` and `problem` may be unknown."""

    source: str
    run: str
    F: Floats
    names: list[str]
    maximize: list[bool]
    algorithm: str = ""
    problem: str = ""


@dataclass(frozen=True)
class Reading:
    """The fronts, and one line that says how they were found."""

    fronts: list[Front]
    summary: str


def _maximised(columns: Columns, objectives: list[int]) -> list[bool]:
    stated = columns.table.facts.get("maximize")
    tokens = columns.hints.maximize
    names = [columns.names[k] for k in objectives]
    if not tokens and stated:
        return [name.removeprefix("f") in stated.split(",") for name in names]
    if list(map(plain, tokens)) == ["all"]:
        return [True] * len(names)
    names = ["" if is_number(name) else name for name in names]
    chosen = pick("--maximize", tokens, names, f"the objectives in {columns.table.source}")
    return [k in chosen for k in range(len(names))]


def _labels(columns: Columns, column: int) -> list[str]:
    """A column that names runs, in which 1 and 1.0, or A and a, are the same."""
    spellings: dict[str, str] = {}
    texts = (columns.table.field(line, column) for line in columns.table.lines)
    texts = (re.sub(r"^(\d+)[.,]0*$", r"\1", text) for text in texts)
    return [spellings.setdefault(text.casefold(), text) for text in texts]


def _by_columns(columns: Columns, keys: list[int]) -> dict[str, Rows]:
    groups: dict[tuple[str, ...], Rows] = {}
    for row, key in enumerate(zip(*(_labels(columns, k) for k in keys), strict=True)):
        groups.setdefault(key, []).append(row)
    return {"/".join(key): rows for key, rows in groups.items()}


def _doubt(columns: Columns, sign: str, flag: str) -> InputError:
    return InputError(
        f"{columns.table.source} may hold several runs: {sign}. To score each, give "
        f"--runs-by {flag}; to score one front, give --runs-by none."
    )


class _Splitter:
    """Finds the runs among the rows. `losses` has the minimised points, and NaN for unused rows."""

    def __init__(self, columns: Columns, objectives: list[int], losses: Floats) -> None:
        self.columns, self.table, self.losses = columns, columns.table, losses
        self.others = [k for k in range(self.table.width) if k not in objectives]
        self.how: dict[str, None] = {}

    def _are_runs(self, blocks: list[Rows]) -> bool | None:
        points = (block[~np.isnan(block[:, 0])] for block in (self.losses[rows] for rows in blocks))
        return are_runs([block for block in points if len(block)])

    def _varying(self, *roles: str) -> list[int]:
        return [
            k
            for k in self.others
            if self.columns.roles[k] in roles and len(set(map(plain, self.table.texts(k)))) > 1
        ]

    def _keys(self) -> list[int]:
        """The columns that name runs. One that leaves a single point a run is only an index."""
        columns = self.columns
        keys = self._varying("algorithm", "problem", "source", "run", *["m", "d"] * columns.sized)
        while keys and len(_by_columns(columns, keys)) == len(self.table.lines):
            trials = [k for k in keys if plain(columns.names[k]).startswith("trial")]
            keys.remove(max(trials or keys, key=lambda k: len(set(self.table.texts(k)))))
        return keys

    def runs(self) -> dict[str, Rows]:
        """The rows of each run. `how` then says how they were told apart."""
        table, columns, everything = self.table, self.columns, list(range(len(self.losses)))
        asked = list(columns.hints.runs_by)
        if asked == ["none"]:
            return {"1": everything}
        if asked == ["gaps"]:
            self.how["parted by gaps"] = None
            blocks = cut(everything, {*table.gaps, *table.ends})
            return {str(number): rows for number, rows in enumerate(blocks, 1)}
        keys = pick("--runs-by", asked, columns.names, table.source) or self._keys()
        groups = {"": everything}
        if keys:
            groups = _by_columns(columns, keys)
            self.how[f"by {listed([columns.label(k) for k in keys])}"] = None
        if asked:
            return groups
        if not any(columns.roles[k] == "run" for k in keys):
            groups = dict(self._parted(groups))
        self._require_no_hidden_runs(groups, keys)
        return groups

    def _parted(self, groups: dict[str, Rows]) -> Iterator[tuple[str, Rows]]:
        """Each group, cut where the file marks a new run, or where a gap plainly is one."""
        indices = (k for k in self.columns.having("index") if k in self.others)
        ends = {*self.table.ends, *(row for k in indices for row in restarts(self.table.texts(k)))}
        gaps = set(self.table.gaps)
        for name, rows in groups.items():
            if len(blocks := cut(rows, ends)) > 1:
                self.how["as the file marks them"] = None
            elif len(blocks := cut(rows, gaps)) > 1:
                if (verdict := self._are_runs(blocks)) is None:
                    sizes = listed([len(block) for block in blocks])
                    raise _doubt(self.columns, f"gaps part it into blocks of {sizes} rows", "gaps")
                self.how["parted by gaps" if verdict else "not parted by its gaps"] = None
                blocks = blocks if verdict else [rows]
            for number, block in enumerate(blocks, 1):
                yield (f"{name}/{number}" if blocks[1:] else name) if name else str(number), block

    def _require_no_hidden_runs(self, groups: dict[str, Rows], keys: list[int]) -> None:
        """A column that is not understood may still part runs, or the generations of one."""
        for column in self._varying("", "index", "generation", "evaluations")[:50]:
            texts = self.table.texts(column)
            for rows in groups.values():
                blocks = [list(block) for _, block in itertools.groupby(rows, texts.__getitem__)]
                in_blocks = len(blocks) == len({texts[row] for row in rows})
                if in_blocks and self._are_runs(blocks) is not False:
                    flag = ",".join(self.columns.names[k] or str(k + 1) for k in [*keys, column])
                    sign = f"{self.columns.label(column)} parts it into {len(blocks)} blocks"
                    raise _doubt(self.columns, sign, flag)


def _stated(columns: Columns, what: str, row: int) -> str:
    fields = columns.table.lines[row].fields
    found = (fields[k] for k in columns.having(what) if k < len(fields))
    return next(found, columns.table.facts.get(what, ""))


def read_table(table: Table, hints: Hints) -> Reading:
    columns = Columns(table, hints)
    table, objectives = columns.table, columns.objectives()
    found, used = len(objectives), listed([columns.label(k) for k in objectives], 8)
    expected = hints.n_obj if hints.columns else columns.n_obj
    if found != (expected or found) or not 2 <= found <= MOST_OBJECTIVES:
        raise InputError(
            f"{table.source} has {counted(found, 'column')} of objectives ({used}); expected "
            f"{expected or 'a few, and at least 2'}. Name them with --columns."
        )
    keep = np.array(columns.usable(objectives))
    F = np.full((len(keep), found), np.nan)
    F[keep] = table.numbers(objectives, list(itertools.compress(table.lines, keep)))
    maximize = _maximised(columns, objectives)
    splitter = _Splitter(columns, objectives, np.where(maximize, -F, F))
    groups, how = splitter.runs(), " and ".join(splitter.how)
    names, fronts = [columns.names[k] for k in objectives], []
    for run, rows in groups.items():
        if not keep[rows].any():
            raise InputError(
                f"{table.source}: run {run} has no finished and feasible point. "
                "To score infeasible points too, give --keep-infeasible."
            )
        stated = (_stated(columns, what, rows[0]) for what in ("algorithm", "problem"))
        run = (len(groups) == 1 and table.facts.get("run")) or run
        fronts.append(Front(table.source, run, F[rows][keep[rows]], names, maximize, *stated))

    said = [f"{counted(len(keep), 'row')}, {counted(len(fronts), 'run')} {how}".strip()]
    said.append(f"objectives {used}")
    if any(maximize):
        said.append(
            f"maximised {listed([columns.label(k) for k in np.array(objectives)[maximize]])}"
        )
    others = (k for k in range(table.width) if k not in objectives)
    if others_used := [columns.label(k) for k in others if columns.names[k] or any(table.texts(k))]:
        said.append(f"not objectives {listed(others_used)}")
    said += [*columns.notes, *(f"skipped {omission}" for omission in table.omissions())]
    return Reading(fronts, f"{table.source}: {'; '.join(said)}")


def _chosen(path: Path, tables: list[Table], hints: Hints) -> list[Table]:
    """The worksheets or arrays that may hold fronts."""
    if hints.part and any(table.part for table in tables):
        name = match_name(f"part of {path}", hints.part, [table.part for table in tables])
        return [table for table in tables if table.part == name]
    filled = [table for table in tables if table.lines]
    named = [table for table in filled if part_role(table.part) == "objective"]
    others = [table for table in filled if part_role(table.part) not in ("variable", "constraint")]
    return named or others or filled


@collector_paused()
def read_fronts(path: Path, hints: Hints | None = None) -> Reading:
    """Every front in a file. Where it has two readings, the error names the flag that decides."""
    hints, tables = hints or Hints(), list(read_tables(path))
    chosen, readings, refusals = _chosen(path, tables, hints), {}, []
    for table in chosen:
        try:
            readings[table.part] = read_table(table, hints)
        except Unsuitable as refusal:
            refusals.append(refusal)
        except InputError as error:
            if len(chosen) == 1:
                raise
            raise InputError(f"{error} To read one part of the file, give --part.") from None
    if not readings:
        raise refusals[0] if refusals else InputError(f"{path} has no row of numbers.")
    kinds = {
        (re.sub(r"\d+", "", plain(part)), reading.fronts[0].F.shape[1])
        for part, reading in readings.items()
    }
    if len(kinds) > 1:  # run1 and run2 are runs, but `before` and `after` may be anything
        raise InputError(
            f"{path} has several tables of numbers: {listed(list(readings))}. "
            "Choose one with --part."
        )
    summary = next(iter(readings.values())).summary
    if len(readings) > 1:
        summary = ". ".join(reading.summary for reading in readings.values())
    if unused := [table.part for table in tables if table.part and table.part not in readings]:
        summary += f"; skipped {'parts' if unused[1:] else 'part'} {listed(unused)}"
    return Reading([front for reading in readings.values() for front in reading.fronts], summary)
