"""What the columns and the rows of a table of runs mean."""

import math
import re
from collections.abc import Collection, Iterable
from functools import lru_cache

from lsmoea.io.cells import Cell
from lsmoea.io.inference.checkpoints import UNCLEAR, run_ends
from lsmoea.io.inference.columns import find_header, plain, role
from lsmoea.io.inference.layout import EXTREME, SUMMARY
from lsmoea.io.table import Line, RawTable, Unsuitable, is_number

Entries = dict[str, list[tuple[Line, Cell]]]  # the rows of each indicator
USUAL_ORDER = ["algorithm", "problem", "M", "D", "seed", "igd", "hv"]
# The indicators by their roles, with the names that tables give them.
PAPER_INDICATORS = {"igd": "IGD", "hv": "HV"}
ALL_INDICATORS = PAPER_INDICATORS | {"igd+": "IGD+", "seconds": "seconds"}
_NO_VALUE = frozenset(["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none"])
_INFINITE = frozenset(sign + word for sign in ("", "+", "-") for word in ("inf", "infinity"))
_RUN_ROLES = {  # beside those of `columns`, where these names could be objectives
    "seconds": r"(cpu)?seconds",  # A column headed "time" does not state its unit.
    "m": r"(n|num|numberof)obj(ective)?s?",
    "d": r"(n|num|numberof)(decision)?(var|variable|dim|dimension)s?",
    "run": r"repl|replication",
}
_BELOW_ONE = re.compile(r"0?[.,]\d+|0|\d[\d.]*[eE]-\d+")
_MEAN_AND_DEVIATION = re.compile(r"\d[\d.eE+-]* ?(\(\d[\d.,eE+-]*\)|(±|\+/-) ?\d[\d.eE+-]*)")


def run_role(name: str) -> str:
    """What a column or an indicator of this name is in a table of runs."""
    found = (kind for kind, pattern in _RUN_ROLES.items() if re.fullmatch(pattern, plain(name)))
    return role(name) or next(found, "")


def _roles(table: RawTable, header: Line) -> list[str]:
    """Each column's role. A rate or a probability may be headed m or prob too."""
    roles = list(map(run_role, header.fields))
    for column, name in enumerate(header.fields):
        first = table.lines[0].at(column)
        if name == "m" and _BELOW_ONE.fullmatch(first):
            roles[column] = ""
        elif plain(name) == "prob" and "problem" not in roles and not is_number(first):
            roles[column] = "problem"
    return roles


@lru_cache(4096)
def _without_decimals(text: str) -> str:
    return re.sub(r"[.,]0*$", "", text)


def run_name(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(_without_decimals, texts))


@lru_cache(4096)
def names_a_total(text: str) -> bool:
    return bool(SUMMARY.fullmatch(text) or EXTREME.fullmatch(text))


def _special_value(text: str) -> float | None:
    """NaN for a mark of a missing value, infinity for its spellings, and else None."""
    folded = text.casefold()
    if folded in _NO_VALUE:
        return math.nan
    return float(text) if folded in _INFINITE else None


def values_with_gaps(table: RawTable, column: int, lines: list[Line]) -> list[float]:
    """A column's numbers, among which some may be missing or infinite."""
    special = [_special_value(line.at(column)) for line in lines]
    usual = [line for line, value in zip(lines, special, strict=True) if value is None]
    numbers = iter(table.numbers([column], usual)[:, 0].tolist())
    return [next(numbers) if value is None else value for value in special]


def _holds_values(table: RawTable, column: int) -> bool:
    """Whether a column begins with a number or a missing value. A time such as 0:01:02 is text."""
    first = table.lines[0].at(column)
    return is_number(first) or _special_value(first) is not None


def _require_no_summaries(table: RawTable) -> None:
    for line in [*table.lines[:5], *table.above[-50:], *table.prose[:50]]:
        if found := _MEAN_AND_DEVIATION.search(" ".join(line.fields)[:500]):
            raise Unsuitable(
                f"{table.place(line)}: this table holds summaries, such as {found[0]!r}, not "
                "runs. The tests need one row for each run."
            )


def _varies(table: RawTable, column: int) -> bool:
    return len(set(table.texts(column))) > 1


def find_columns(
    table: RawTable, indicators: Collection[str] = PAPER_INDICATORS
) -> tuple[Line, dict[str, int], list[int]]:
    """The header, the column of each role, and the columns that tell runs apart."""
    if not table.lines:
        _require_no_summaries(table)
        raise Unsuitable(f"{table.source} has no row of numbers.")
    header, first = find_header(table), table.lines[0]
    if header is None and table.width == len(USUAL_ORDER) and not is_number(table.texts(1)[0]):
        header = Line(0, USUAL_ORDER)
    if header is None:
        _require_no_summaries(table)
        raise Unsuitable(
            f"{table.place(first)}: no header names these columns, and they are not exactly: "
            f"{', '.join(USUAL_ORDER)}."
        )
    roles = _roles(table, header)
    wanted = ["algorithm", "problem", "m", "d", "evaluations"]
    scores = [
        name
        for name in indicators
        if name in roles and (name in PAPER_INDICATORS or _holds_values(table, roles.index(name)))
    ]
    if scores == ["seconds"] and ("algorithm" not in roles or "value" in roles):
        scores = []  # Any log has times, and a long table has its scores under "value".
    is_long = not scores and {"indicator", "value"} <= set(roles)
    wanted += ["indicator", "value"] if is_long else scores
    columns = {name: roles.index(name) for name in wanted if name in roles}
    if not (scores or is_long):
        _require_no_summaries(table)
        if "mean" in map(plain, header.fields):
            raise Unsuitable(f"{table.place(header)}: this table holds summaries, not runs.")
        cause = f"{table.place(header)}: no column is headed igd or hv."
        if "igd+" in roles:
            cause += " IGD+ is another indicator, which the paper does not report."
        raise Unsuitable(cause)
    for name in columns:
        same = [k for k, found in enumerate(roles) if found == name]
        same = [k for k in same if role(header.fields[k])] or same
        exact = [k for k in same if plain(header.fields[k]) == name]
        if len(exact or same) > 1 and name != "evaluations":
            raise table.fault(header, f"there are two columns for {name}.")
        columns[name] = (exact or same)[0]
    table.require_fit(header)
    runs = [k for k, found in enumerate(roles) if found == "run" and any(table.texts(k))]
    counted = any(found == "evaluations" and _varies(table, k) for k, found in enumerate(roles))
    for column, name in enumerate([] if runs else header.fields):
        texts = set(map(str.casefold, table.texts(column)))
        if "mean" in texts and texts & {"sd", "std"} and len(texts) < 9:
            raise Unsuitable(f"{table.place(header)}: {name!r} shows summaries; give each run.")
        if not counted and roles[column] == "generation" and len(texts) > 1:
            cause = "these rows could be runs or generations. Add a column headed seed."
            raise table.fault(header, cause)
    sources = [k for k, found in enumerate(roles) if found == "source" and all(table.texts(k))]
    return header, columns, runs and runs + sources


def progress_column(table: RawTable, header: Line) -> int | None:
    """The column that says how far a run had come, if its rows differ in that."""
    for kind in ("evaluations", "generation"):
        for column, name in enumerate(header.fields):
            if role(name) == kind and _varies(table, column):
                return column
    return None


def final_rows(table: RawTable, lines: list[Line], column: int, seeded: bool) -> list[Line]:
    """Of the rows of one cell, or of one of its seeds, those that are no earlier checkpoint."""
    texts = {line.at(column) for line in lines}
    if len(texts) == 1 or not all(any(map(str.isdigit, text)) for text in texts):
        return lines
    counts = [table.whole_number(line, column) for line in lines]
    if seeded:
        most = max(counts)
        return [line for line, count in zip(lines, counts, strict=True) if count == most]
    if (ends := run_ends(counts)) is None:
        raise table.fault(lines[0], UNCLEAR)
    return [lines[k] for k in ends]


def without_checkpoints(
    table: RawTable, found: Entries, column: int, run_columns: list[int]
) -> Entries:
    groups: dict[tuple[str, Cell, tuple[str, ...]], list[Line]] = {}
    for name, entries in found.items():
        for line, cell in entries:
            groups.setdefault((name, cell, run_name(map(line.at, run_columns))), []).append(line)
    kept: Entries = {name: [] for name in found}
    earlier = set[int]()
    for (name, cell, _), lines in groups.items():
        final = final_rows(table, lines, column, seeded=bool(run_columns))
        kept[name] += [(line, cell) for line in final]
        earlier |= {line.number for line in lines} - {line.number for line in final}
    if earlier:
        table.skipped["earlier checkpoints"] = sorted(earlier)
    return kept
