"""The two kinds of file that users hand in: a front, and the values of their runs."""

import re
from pathlib import Path

import numpy as np

from lsmoea.algorithms import ALGORITHMS
from lsmoea.core.errors import InputError, match_name
from lsmoea.io.cells import Cell
from lsmoea.io.sheets import Line, Sheet, is_number
from lsmoea.kernels.arrays import Floats
from lsmoea.problems import PROBLEMS
from lsmoea.result import Result

RunValues = dict[str, dict[Cell, list[float]]]
USUAL_ORDER = ["algorithm", "problem", "m", "d", "seed", "igd", "hv"]
_SYNONYMS = {
    **dict.fromkeys(["nobj", "objectives"], "m"),
    **dict.fromkeys(["nvar", "variables", "dimension"], "d"),
    **{"run": "seed", "hypervolume": "hv", "method": "algorithm"},
}


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.casefold())


def read_front(path: Path) -> Floats:
    """One row per point. If columns are headed f1, f2, ..., the others are left out."""
    if path.suffix.casefold() == ".npz":
        return Result.load(path).F
    sheet = Sheet(path)
    names = [_plain(name) for name in sheet.header or []]
    if sheet.above and _plain(sheet.above[-1].fields[0]) == "f1":
        sheet.require_fit(sheet.above[-1])
    numbered = [
        (int(match[1]), column)
        for column, name in enumerate(names)
        if (match := re.fullmatch(r"(?:f|obj|objective)(\d{1,3})", name))
    ]
    if numbered:
        if len(dict(numbered)) < len(numbered):
            raise sheet.fault(sheet.above[-1], "an objective is named twice.")
        return sheet.numbers(column for _, column in sorted(numbered))
    columns = [
        k for k in range(sheet.width) if any(line.fields[k : k + 1] != [""] for line in sheet.lines)
    ]
    values = sheet.numbers(columns)
    first = sheet.lines[0]
    if sheet.separator == "," and len(columns) > 3 and not sheet.header and not (values % 1).any():
        raise sheet.fault(
            first, "these could be whole numbers or decimal commas. Head the columns f1, f2, ..."
        )
    if all(first.fields[k].isdigit() for k in columns) and _counts(values[0]) and not sheet.header:
        raise sheet.fault(
            first, "this could be a point or column numbers. Head the columns f1, f2, ..."
        )
    if len(values) > 2 and len(columns) > 2 and _counts(values[:, 0]):
        raise sheet.fault(
            first, "column 1 could be an objective or row numbers. Head the objectives f1, f2, ..."
        )
    return values


def _counts(values: Floats) -> bool:
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())


def _columns(sheet: Sheet, algorithm: str | None) -> dict[str, int]:
    """Where each of USUAL_ORDER is, by the header; without one they must be in that order."""
    expected = "algorithm, problem, M, D, seed, igd, hv"
    for line in reversed(sheet.above):
        names = [_SYNONYMS.get(name, name) for name in map(_plain, line.fields)]
        if "problem" in names:
            if twice := [name for name in USUAL_ORDER if names.count(name) > 1]:
                raise sheet.fault(line, f"there are two columns for {twice[0]}.")
            columns = {name: names.index(name) for name in USUAL_ORDER if name in names}
            needs = {"M": ["m"], "D": ["d"], "igd or hv": ["igd", "hv"]}
            needs |= {} if algorithm else {"algorithm (or give --algorithm)": ["algorithm"]}
            for label, choices in needs.items():
                if not columns.keys() & choices:
                    raise sheet.fault(line, f"no column is headed {label}.")
            sheet.require_fit(line)
            return columns
    if sheet.width != len(USUAL_ORDER) or sheet.header or is_number(sheet.lines[0].fields[1]):
        raise sheet.fault(
            sheet.lines[0], f"no header names these columns, and they are not exactly: {expected}."
        )
    return {name: column for column, name in enumerate(USUAL_ORDER)}


def _known_name(sheet: Sheet, line: Line, kind: str, text: str, known: dict[str, str]) -> str:
    """Match but for case and punctuation, since PlatEMO writes LMOEADS for LMOEA-DS."""
    try:
        return known.get(_plain(text)) or match_name(kind, text, known.values())
    except InputError as error:
        raise sheet.fault(line, str(error)) from None


def read_run_values(path: Path, algorithm: str | None = None) -> RunValues:
    """Each indicator's values by cell. `algorithm` names the rows if no column does."""
    sheet = Sheet(path)
    columns = _columns(sheet, algorithm)
    indicators = [
        name
        for name in ("igd", "hv")
        if name in columns and any(any(line.fields[columns[name] :][:1]) for line in sheet.lines)
    ]
    numbers = sheet.numbers(columns[name] for name in indicators)
    algorithms, problems = (
        {_plain(name): name for name in names} for names in (ALGORITHMS, PROBLEMS)
    )
    values: RunValues = {name.upper(): {} for name in indicators}
    first_given = ""
    seen: dict[tuple[Cell, str], int] = {}
    for line, row in zip(sheet.lines, numbers.tolist(), strict=True):
        given = (
            sheet.field(line, columns["algorithm"]) if "algorithm" in columns else str(algorithm)
        )
        if algorithm and _plain(given) != _plain(first_given := first_given or given):
            raise sheet.fault(line, "a second algorithm begins; --algorithm takes the runs of one.")
        cell = Cell(
            _known_name(sheet, line, "algorithm", algorithm or given, algorithms),
            _known_name(sheet, line, "problem", sheet.field(line, columns["problem"]), problems),
            sheet.whole_number(line, columns["m"]),
            sheet.whole_number(line, columns["d"]),
        )
        if cell.problem in ("WFG2", "WFG3") and cell.M == 2 and cell.D in (501, 1001, 2001):
            cell = cell._replace(D=cell.D - 1)  # the variables used, for those requested
        if "seed" in columns:
            run = cell, sheet.field(line, columns["seed"])
            if (earlier := seen.setdefault(run, line.number)) != line.number:
                raise sheet.fault(line, f"this cell and seed are on line {earlier} already.")
        if min(row, default=0) < 0:
            raise sheet.fault(line, "IGD and HV cannot be negative.")
        for name, value in zip(values, row, strict=True):
            values[name].setdefault(cell, []).append(value)
    return values
