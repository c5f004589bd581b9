"""The paper's numbers. Only the comparison reads them; no optimiser does."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lsmoea.study.model import Cell

DATA = Path(__file__).parent / "data"
RUNS = 20


class Published(NamedTuple):
    """A cell as transcribed, with the reason if its mean or its mark is a suspected misprint."""

    table: int
    indicator: str
    cell: Cell
    mean: str
    sd: str
    mark: str
    mean_erratum: str
    mark_erratum: str

    @property
    def repeat(self) -> bool:
        """Tables 1-4 repeat the LSMOEA-DVS cells of Tables 5-7."""
        return self.table <= 4 and not self.mark


def _rows(name: str) -> list[dict[str, str]]:
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def errata() -> list[dict[str, str]]:
    return _rows("errata.csv")


def erratum(field: str, row: dict[str, str]) -> str:
    for entry in errata():
        same = all(entry[key] == row.get(key, "") for key in ("table", "problem", "M", "algorithm"))
        if same and entry["field"] == field and row.get("D", "") in entry["D"].split(" "):
            return entry["reason"]
    return ""


def _cell(row: dict[str, str]) -> Cell:
    return Cell(row["algorithm"], row["problem"], int(row["M"]), int(row["D"]))


def grids() -> dict[tuple[int, str], list[Cell]]:
    """The cells of each table, by its number and its indicator."""
    found: dict[tuple[int, str], list[Cell]] = {}
    for row in _rows("cells.csv"):
        found.setdefault((int(row["table"]), row["indicator"]), []).append(_cell(row))
    return found


@cache
def cells() -> list[Published]:
    return [
        Published(
            int(row["table"]),
            row["indicator"],
            _cell(row),
            *(row["mean"], row["sd"], row["mark"], erratum("mean", row), erratum("mark", row)),
        )
        for row in _rows("cells.csv")
    ]


@cache
def by_cell() -> dict[tuple[str, Cell], Published]:
    """The 1,908 distinct cells, by indicator and cell."""
    return {(entry.indicator, entry.cell): entry for entry in cells() if not entry.repeat}


def tallies() -> list[dict[str, str]]:
    return _rows("tallies.csv")
