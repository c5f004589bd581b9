"""Our runs against the published tables: cells, marks, tallies and the two controls."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from lsmoea.paper import published
from lsmoea.paper.layout import ABLATIONS, SIX, SUITES, TABLES
from lsmoea.paper.verdicts import Rate, judge_halves, judge_mark, judge_published, marks_off
from lsmoea.study.model import Cell
from lsmoea.study.records import Records
from lsmoea.study.statistics import Summary, analyse, tally

NO_RUNS = Summary(math.nan, math.nan, 0)
CALIBRATION_DIMENSION = 500


def _slashes(counts: tuple[int, ...]) -> str:
    return "/".join(map(str, counts))


class Comparison:
    """Marks here are always against LSMOEA-DVS, whichever column a study's own tables use."""

    def __init__(self, records: Records) -> None:
        self.records = records
        self.samples = {indicator: records.samples(indicator) for indicator in ("IGD", "HV")}
        self.tables: Mapping[int, Mapping[Cell, Summary]] = {
            number: analyse(table, self.samples[table.indicator])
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

    @cached_property
    def floor(self) -> Rate:
        """Our runs of each algorithm against the published column of each other one in a table."""
        verdicts = [
            judge_published(
                entry, self.tables[entry.table].get(Cell(name, *entry.cell.row), NO_RUNS)
            )
            for entry in published.cells()
            for name in TABLES[entry.table].columns
            if name != entry.cell.algorithm
        ]
        return Rate.of([verdict.verdict for verdict in verdicts])

    def rate(self, chosen: Any = slice(None), column: str = "verdict") -> Rate:
        return Rate.of(list(self.distinct[chosen][column]))

    @cached_property
    def groups(self) -> dict[str, dict[str, Any]]:
        """Masks of the distinct cells, by algorithm and by suite."""
        cells, variants = self.distinct, [name for name, _ in ABLATIONS.values()]
        by_algorithm = {name: cells.algorithm == name for name in [*SIX, *variants]}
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
        }
