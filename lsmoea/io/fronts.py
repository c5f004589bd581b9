"""The fronts in a file: one for each run."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lsmoea.core.errors import InputError, match_name
from lsmoea.io.inference.columns import part_role, plain
from lsmoea.io.inference.objectives import Columns, ReadOptions, pick
from lsmoea.io.inference.splitting import RunSplitter
from lsmoea.io.readers import collector_paused, read_tables
from lsmoea.io.table import RawTable, Unsuitable, counted, is_number, listed
from lsmoea.kernels.arrays import Floats

MOST_OBJECTIVES = 30  # more columns than these are surely not all objectives


@dataclass(frozen=True)
class RunFront:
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


def read_table(table: RawTable, options: ReadOptions) -> Reading:
    columns = Columns(table, options)
    table, objectives = columns.table, columns.objectives()
    found, used = len(objectives), listed([columns.label(k) for k in objectives], 8)
    expected = options.n_obj if options.columns else columns.n_obj
    if found != (expected or found) or not 2 <= found <= MOST_OBJECTIVES:
        raise InputError(
            f"{table.source} has {counted(found, 'column')} of objectives ({used}); expected "
            f"{expected or 'a few, and at least 2'}. Name them with --columns."
        )
    keep = np.array(columns.usable(objectives))
    F = np.full((len(keep), found), np.nan)
    F[keep] = table.numbers(objectives, list(itertools.compress(table.lines, keep)))
    maximize = _maximised(columns, objectives)
    splitter = RunSplitter(columns, objectives, np.where(maximize, -F, F))
    groups, how = splitter.runs(), " and ".join(splitter.how)
    names, fronts = [columns.names[k] for k in objectives], []
    for run, rows in groups.items():
        if not keep[rows].any():
            raise InputError(
                f"{table.source}: run {run} has no finished and feasible point. "
                "To score infeasible points too, give --keep-infeasible."
            )
        stated = (columns.stated(what, rows[0]) for what in ("algorithm", "problem"))
        run = (len(groups) == 1 and table.metadata.get("run")) or run
        fronts.append(RunFront(table.source, run, F[rows][keep[rows]], names, maximize, *stated))

    said = [f"{counted(len(keep), 'row')}, {counted(len(fronts), 'run')} {how}".strip()]
    said.append(f"objectives {used}")
    if maximised := [columns.label(k) for k in itertools.compress(objectives, maximize)]:
        said.append(f"maximised {listed(maximised)}")
    others = (k for k in range(table.width) if k not in objectives)
    if others_used := [columns.label(k) for k in others if columns.names[k] or any(table.texts(k))]:
        said.append(f"not objectives {listed(others_used)}")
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
    for table in chosen:
        try:
            readings[table.part] = read_table(table, options)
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
        parts = listed(list(readings))
        raise InputError(f"{path} has several tables of numbers: {parts}. Choose one with --part.")
    summary = ". ".join(reading.summary for reading in readings.values())
    if unused := [table.part for table in tables if table.part and table.part not in readings]:
        summary += f"; skipped {'parts' if unused[1:] else 'part'} {listed(unused)}"
    return Reading([front for reading in readings.values() for front in reading.fronts], summary)


def read_front(path: Path) -> Floats:
    """One row per point. `read_fronts` also takes several runs, and says what it skipped."""
    fronts = read_fronts(Path(path)).fronts
    if len(fronts) > 1:
        raise InputError(f"{path} holds {len(fronts)} runs; lsmoea.io.fronts.read_fronts has each.")
    return fronts[0].F
