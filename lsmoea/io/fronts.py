"""The fronts in a file: one for each run."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lsmoea.core.errors import InputError, match_name
from lsmoea.io.inference.columns import part_role, plain
from lsmoea.io.inference.objectives import CHOOSE, Columns, ReadOptions, pick
from lsmoea.io.inference.splitting import RunSplitter
from lsmoea.io.readers import read_tables
from lsmoea.io.table import Ambiguous, RawTable, Unsuitable, counted, is_number, listed
from lsmoea.kernels.arrays import Floats
from lsmoea.kernels.garbage import collector_paused

MOST_OBJECTIVES = 30  # more columns than these are surely not all objectives


@dataclass(frozen=True)
class RunFront:
    """The points of one run, in the file's signs. `algorithm` and `problem` may be unknown.

    Attributes:
        F: it has no rows if none of the run's points is finished and feasible.
        names, labels: the objectives' headings, which may be empty, and what messages call them.
        header: the headings of all columns.
        guessed: whether the objectives are merely the columns that had no other meaning.
        is_checkpoint: whether it is a stage of a run, which the user has asked for.
        case: what the file says of the run besides its number, by heading.
    """

    source: str
    run: str
    F: Floats
    names: list[str]
    maximize: list[bool]
    algorithm: str = ""
    problem: str = ""
    labels: Sequence[str] = ()
    header: Sequence[str] = ()
    guessed: bool = False
    is_checkpoint: bool = False
    case: Mapping[str, str] = field(default_factory=dict)


class WrongCount(Ambiguous):
    """A table has another number of objectives than expected."""

    def __init__(self, source: str, labels: list[str], expected: int | None, guessed: bool) -> None:
        self.found, self.guessed = len(labels), guessed
        count = counted(self.found, "column")
        self.has = f"{source} has {count} of objectives ({listed(labels, 8)})"
        super().__init__(f"{self.has}; expected {expected or 'a few, and at least 2'}.", CHOOSE)


def shared_doubt(doubts: list[Ambiguous], some_were_read: bool, apart: str) -> InputError:
    """One error for several doubtful tables.

    A flag that settles one table could spoil another, so it is offered only if all need it.
    """
    if some_were_read or len({doubt.advice for doubt in doubts}) > 1:
        return Ambiguous(doubts[0].cause, apart)
    return doubts[0]


@dataclass(frozen=True)
class Reading:
    """The fronts, and one line that says how they were found."""

    fronts: list[RunFront]
    summary: str


def _maximised(columns: Columns, objectives: list[int]) -> list[bool]:
    stated = columns.table.metadata.get("maximize")
    tokens = columns.options.maximize
    names = [columns.names[k] for k in objectives]
    if not tokens and stated:
        return [name.removeprefix("f") in stated.split(",") for name in names]
    if list(map(plain, tokens)) == ["all"]:
        return [True] * len(names)
    names = ["" if is_number(name) else name for name in names]
    chosen = pick("--maximize", tokens, names, f"the objectives in {columns.table.source}")
    return [k in chosen for k in range(len(names))]


def _case(columns: Columns, objectives: list[int], keys: list[int], row: int) -> dict[str, str]:
    """A row's algorithm, problem and sizes, and its entries in the columns that part the runs."""
    known = {"algorithm": "algorithm", "problem": "problem", "m": "M", "d": "D"}
    metadata, line = columns.table.metadata, columns.table.lines[row]
    case = {heading: metadata.get(role, "") for role, heading in known.items()}
    for k in [*columns.having("algorithm", "problem", *columns.sizes()), *keys]:
        if k not in objectives and columns.roles[k] not in ("run", "source", "index"):
            case[known.get(columns.roles[k]) or columns.label(k)] = line.at(k)
    return {heading: text for heading, text in case.items() if text}


def read_table(table: RawTable, options: ReadOptions) -> Reading:
    columns = Columns(table, options)
    table, (objectives, guessed) = columns.table, columns.objectives()
    found, labels = len(objectives), [columns.label(k) for k in objectives]
    expected = options.n_obj if options.columns else columns.n_obj
    if found != (expected or found) or not 2 <= found <= MOST_OBJECTIVES:
        raise WrongCount(table.source, labels, expected, guessed)
    keep = np.array(columns.usable(objectives))
    F = np.full((len(keep), found), np.nan)
    F[keep] = table.numbers(objectives, list(itertools.compress(table.lines, keep)))
    maximize = _maximised(columns, objectives)
    splitter = RunSplitter(columns, objectives, np.where(maximize, -F, F))
    groups, how = splitter.runs(), " and ".join(splitter.how)
    names, fronts = [columns.names[k] for k in objectives], []
    for run, rows in groups.items():
        algorithm, problem = (columns.stated(what, rows[0]) for what in ("algorithm", "problem"))
        run = (len(groups) == 1 and table.metadata.get("run")) or run or "1"
        front = table.source, run, F[rows][keep[rows]], names, maximize, algorithm, problem
        reading = labels, columns.names, guessed, splitter.are_checkpoints
        fronts.append(
            RunFront(*front, *reading, _case(columns, objectives, splitter.keys, rows[0]))
        )

    count = counted(len(fronts), "checkpoint" if splitter.are_checkpoints else "run")
    said = [f"{counted(len(keep), 'row')}, {count} {how}".strip()]
    said.append(f"objectives {listed(labels, 8)}")
    if maximised := [columns.label(k) for k in itertools.compress(objectives, maximize)]:
        said.append(f"maximised {listed(maximised)}")
    others = (k for k in range(table.width) if k not in objectives)
    if unused := [columns.label(k) for k in others if columns.names[k] or any(table.filled(k))]:
        said.append(f"not objectives {listed(unused)}")
    said += [*columns.notes, *table.omissions()]
    return Reading(fronts, f"{table.source}: {'; '.join(said)}")


def _chosen(path: Path, tables: list[RawTable], options: ReadOptions) -> list[RawTable]:
    """The worksheets or arrays that may hold fronts."""
    if options.part and any(table.part for table in tables):
        name = match_name(f"part of {path}", options.part, [table.part for table in tables])
        return [table for table in tables if table.part == name]
    filled = [table for table in tables if table.lines]
    named = [table for table in filled if part_role(table.part) == "objective"]
    others = [table for table in filled if part_role(table.part) not in ("variable", "constraint")]
    return named or others or filled


@collector_paused()
def read_fronts(path: Path, options: ReadOptions | None = None) -> Reading:
    """Every front in a file. Where it has two readings, the error names the flag that decides."""
    options, tables = options or ReadOptions(), list(read_tables(path))
    chosen, readings, refusals = _chosen(path, tables, options), {}, []
    doubts = []
    for table in chosen:
        try:
            readings[table.part] = read_table(table, options)
        except Unsuitable as refusal:
            refusals.append(refusal)
        except Ambiguous as doubt:
            doubts.append(doubt)
        except InputError as error:
            if len(chosen) == 1:
                raise
            raise InputError(f"{error} To read one part of the file, give --part.") from None
    if doubts:
        raise shared_doubt(doubts, bool(readings), "Read one part at a time, with --part.")
    if not readings:
        raise refusals[0] if refusals else InputError(f"{path} has no row of numbers.")
    kinds = {
        (re.sub(r"\d+", "", plain(part)), reading.fronts[0].F.shape[1])
        for part, reading in readings.items()
    }
    if len(kinds) > 1:  # run1 and run2 are runs, but `before` and `after` may be anything
        cause = f"{path} has several tables of numbers: {listed(list(readings))}."
        raise Ambiguous(cause, "Choose one with --part.")
    summary = ". ".join(reading.summary for reading in readings.values())
    if unused := [table.part for table in tables if table.part and table.part not in readings]:
        summary += f"; skipped {'parts' if unused[1:] else 'part'} {listed(unused)}"
    return Reading([front for reading in readings.values() for front in reading.fronts], summary)


def read_front(path: Path) -> Floats:
    """A file's only front. `read_fronts` takes several runs, and says what it skipped."""
    fronts = read_fronts(Path(path)).fronts
    if len(fronts) > 1:
        raise InputError(f"{path} holds {len(fronts)} runs; lsmoea.io.fronts.read_fronts has each.")
    return fronts[0].F
