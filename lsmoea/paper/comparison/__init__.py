"""Our runs against the published tables: cells, marks, tallies and rates."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from lsmoea.paper.comparison.verdicts import (
    Rate,
    judge_halves,
    judge_mark,
    judge_published,
    marks_off,
)
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import ABLATIONS, BASELINES, DVS, PAPER_ALGORITHMS, SUITES, TABLES
from lsmoea.study.model import Cell
from lsmoea.study.records import Records
from lsmoea.study.statistics import Summary, analyse, summarise, tally

NO_RUNS = Summary(math.nan, math.nan, 0)
CALIBRATION_DIMENSION = 500
PROPOSED = [DVS, *(name for name, _ in ABLATIONS.values())]
NEAR_MISSES = [f"{DVS}-r", f"{DVS}-two", f"{DVS}-i"]


def _slashes(counts: tuple[int, ...]) -> str:
    return "/".join(map(str, counts))


class Comparison:
    """Marks here are always against LSMOEA-DVS, whichever column a study's own tables use.

    `tables` has summaries and marks, by table number, that replace those computed from `records`.
    """

    def __init__(
        self, records: Records, tables: Mapping[int, Mapping[Cell, Summary]] | None = None
    ) -> None:
        self.records = records
        self._given_tables = tables or {}
        self._summaries: dict[tuple[str, Cell], Summary] = {}
        self.samples = {indicator: records.samples(indicator) for indicator in ("IGD", "HV")}

    @cached_property
    def tables(self) -> Mapping[int, Mapping[Cell, Summary]]:
        given = self._given_tables
        return {
            number: given[number]
            if number in given
            else analyse(table, self.samples[table.indicator])
            for number, table in TABLES.items()
        }

    def values(self, indicator: str, cell: Cell) -> list[float]:
        return self.samples[indicator].get(cell, [])

    @cached_property
    def cells(self) -> pd.DataFrame:
        """All 2,016 published cells."""
        return pd.DataFrame([self._cell(entry) for entry in published.cells()])

    def _cell(self, entry: published.Published) -> dict[str, Any]:
        ours = self.tables[entry.table].get(entry.cell, NO_RUNS)
        verdict = judge_published(entry, ours)
        halves = judge_halves(entry.indicator, self.values(entry.indicator, entry.cell))
        return {
            "table": entry.table,
            "indicator": entry.indicator,
            **entry.cell.row._asdict(),
            "algorithm": entry.cell.algorithm,
            "published_mean": entry.mean,
            "published_sd": entry.sd,
            "mean": ours.mean,
            "sd": ours.sd,
            "runs": ours.runs,
            "verdict": verdict.verdict,
            "weak": verdict.weak,
            "published_mark": entry.mark,
            "mark": ours.mark,
            "mark_verdict": judge_mark(entry, ours.mark),
            "p": float(f"{ours.p:.4g}"),
            "margin": float(f"{verdict.margin:.4g}"),
            "direction": verdict.direction,
            "held_out": entry.cell.D != CALIBRATION_DIMENSION,
            "repeat": entry.repeat,
            "ceiling": "suspect" if entry.mean_erratum else halves.verdict,
            "erratum": entry.mean_erratum or entry.mark_erratum,
            "a12": ours.a12,
            "ranks_oppose": ours.opposite,
        }

    @cached_property
    def distinct(self) -> pd.DataFrame:
        return self.cells[~self.cells["repeat"]]

    @cached_property
    def tallies(self) -> pd.DataFrame:
        """The 34 footers. A column that was not run whole is `missing`."""
        rows = []
        for footer in published.tallies():
            number, name, erratum = (
                int(footer["table"]),
                footer["algorithm"],
                published.erratum("tally", footer),
            )
            column = self.cells[(self.cells.table == number) & (self.cells.algorithm == name)]
            printed = tuple(int(footer[key]) for key in ("plus", "minus", "equal"))
            recounted, ours = tally(list(column.published_mark)), tally(list(column.mark))
            whole = sum(ours) == len(column)
            off = marks_off(ours, recounted if erratum else printed) if whole else None
            verdict = "missing" if not whole else "differs" if off else "reproduced"
            rows.append(
                {
                    "table": number,
                    "algorithm": name,
                    "printed": _slashes(printed),
                    "recounted": _slashes(recounted) if recounted != printed else "",
                    "ours": _slashes(ours) if sum(ours) else "",
                    "off": "" if off is None else off,
                    "verdict": "suspect" if erratum else verdict,
                    "erratum": erratum,
                }
            )
        return pd.DataFrame(rows)

    def against(self, indicator: str, cell: Cell, name: str) -> str:
        """The verdict on the runs of `name`, were they offered for this published cell."""
        ours = self.summary(indicator, Cell(name, *cell.row))
        return judge_published(published.by_cell()[indicator, cell], ours).verdict

    def summary(self, indicator: str, cell: Cell) -> Summary:
        if (indicator, cell) not in self._summaries:
            self._summaries[indicator, cell] = summarise(self.values(indicator, cell))
        return self._summaries[indicator, cell]

    def floor_of(self, columns: Sequence[str]) -> Rate:
        """These published columns against our runs of each other algorithm in their tables."""
        return Rate.of(
            [
                self.against(entry.indicator, entry.cell, name)
                for entry in published.cells()
                for name in TABLES[entry.table].columns
                if entry.cell.algorithm in columns and name != entry.cell.algorithm
            ]
        )

    @cached_property
    def floor(self) -> Rate:
        return self.floor_of(BASELINES + PROPOSED)

    def near_miss(self, column: str, variants: Sequence[str]) -> tuple[Rate, Rate]:
        """Variants with one step changed against a published column; and our own on those cells."""
        cases = [
            (indicator, cell, name)
            for indicator, cell in published.by_cell()
            for name in variants
            if cell.algorithm == column and self.values(indicator, Cell(name, *cell.row))
        ]
        return (
            Rate.of([self.against(*case) for case in cases]),
            Rate.of([self.against(indicator, cell, column) for indicator, cell, _ in cases]),
        )

    def rate_of(self, indicator: str, cells: Sequence[Cell]) -> Rate:
        printed = [cell for cell in cells if (indicator, cell) in published.by_cell()]
        return Rate.of([self.against(indicator, cell, cell.algorithm) for cell in printed])

    def rate_of_columns(self, names: Sequence[str]) -> Rate:
        cells = (key for key in published.by_cell() if key[1].algorithm in names)
        return Rate.of([self.against(indicator, cell, cell.algorithm) for indicator, cell in cells])

    def rate(self, chosen: Any = slice(None), column: str = "verdict") -> Rate:
        return Rate.of(list(self.distinct[chosen][column]))

    @cached_property
    def groups(self) -> dict[str, dict[str, Any]]:
        """Masks of the distinct cells, by algorithm and by suite."""
        cells, variants = self.distinct, [name for name, _ in ABLATIONS.values()]
        by_algorithm = {name: cells.algorithm == name for name in [*PAPER_ALGORITHMS, *variants]}
        return {
            "algorithm": {**by_algorithm, "the four ablations": cells.algorithm.isin(variants)},
            "suite": {suite: cells.problem.isin(names) for suite, names in SUITES.items()},
        }

    @cached_property
    def rates(self) -> dict[str, Rate]:
        cells = self.distinct
        return {
            "all": self.rate(),
            "without_weak": self.rate(~cells.weak),
            "held_out": self.rate(cells.held_out),
            "held_out_without_weak": self.rate(cells.held_out & ~cells.weak),
            "calibration_dimension": self.rate(~cells.held_out),
            "ceiling": self.rate(column="ceiling"),
            "floor": self.floor,
            "baselines": self.rate(cells.algorithm.isin(BASELINES)),
            "proposed": self.rate(cells.algorithm.isin(PROPOSED)),
            "near_miss_floor": self.near_miss(DVS, NEAR_MISSES)[0],
        }
