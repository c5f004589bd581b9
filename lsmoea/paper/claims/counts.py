"""Which gaps to the printed +/-/= counts chance explains, and in which rows the others lie."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lsmoea.paper.claims.evidence import COVERAGE, OurRuns
from lsmoea.paper.claims.rules import TablePart
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design.layout import DVS, TABLES
from lsmoea.study.model import Cell
from lsmoea.study.statistics import tally

KINDS_OF_ROW = ("erratum", "misfit", "missed", "reproduced")
FEWEST_RUNS = 10  # With fewer, the tables use the exact test, which resamplings cannot follow.


def gaps_between_resamplings(plus: Any, minus: Any) -> Any:
    """By how many marks each count of the first half is off from each count of the second."""
    plus_gap, minus_gap = (
        np.subtract.outer(*np.split(counts.astype(np.int8), 2)) for counts in (plus, minus)
    )
    # The three gaps add up to 0, so half the sum of their sizes is the largest size.
    return np.maximum(np.maximum(abs(plus_gap), abs(minus_gap)), abs(plus_gap + minus_gap)).ravel()


def _quantile(values: Any, share: float) -> int:
    """The least of these natural numbers that so large a share of them does not exceed."""
    return int(np.searchsorted(np.bincount(values).cumsum(), share * len(values)))


def _spread(values: list[Any]) -> dict[str, int]:
    """The median and the 95% range of a sum over counts."""
    total = np.sum(values, axis=0, dtype=np.int16)
    shares = {"median": 0.5, "low": 0.025, "high": 0.975}
    return {name: _quantile(total, share) for name, share in shares.items()}


def _kind_of_row(own: Any, last: Any, misfits: Collection[Cell]) -> str:
    """The first of `KINDS_OF_ROW` that applies to the two cells behind a mark."""
    if own.erratum or last.erratum:
        return "erratum"
    cells = (Cell(x.algorithm, x.problem, x.M, x.D) for x in (own, last))
    if own.indicator == "HV" and any(cell in misfits for cell in cells):
        return "misfit"
    return "reproduced" if own.verdict == last.verdict == "reproduced" else "missed"


class Counts:
    """The tallies of a comparison, beside those of two perfect replications.

    Two independent resamplings of our seeds stand for the two replications.
    """

    def __init__(self, c: Comparison) -> None:
        self._comparison = c
        resampled = OurRuns(c.records).resampled
        self._gaps = {}
        for count in c.tallies[c.tallies.off != ""].itertuples():
            table = TABLES[count.table]
            part = TablePart(table.indicator, table.rows, [count.algorithm, DVS])
            if any(len(c.values(table.indicator, cell)) < FEWEST_RUNS for cell in part.cells):
                continue
            plus = part.wins(resampled, count.algorithm, DVS)
            minus = part.wins(resampled, DVS, count.algorithm)
            self._gaps[count.Index] = gaps_between_resamplings(plus, minus)

    @cached_property
    def tallies(self) -> pd.DataFrame:
        """With `chance` and `within_chance`, which need a whole column with enough runs."""
        tallies = self._comparison.tallies
        chance = {index: _quantile(gaps, COVERAGE) for index, gaps in self._gaps.items()}
        within = {index: bool(tallies.off[index] <= most) for index, most in chance.items()}
        return tallies.assign(
            chance=[chance.get(index, "") for index in tallies.index],
            within_chance=[within.get(index, "") for index in tallies.index],
        )

    @cached_property
    def _scored(self) -> list[Any]:
        scored = self.tallies.verdict.isin(["reproduced", "differs"])
        return list(self.tallies[scored].itertuples())

    def totals(self) -> dict[str, Any]:
        """Over the scored counts. `ceiling` is what a perfect replication would score."""
        counts = self._scored
        marks_off = sum(count.off for count in counts)
        if not counts or any(count.chance == "" for count in counts):
            return {"within_chance": None, "marks_off": marks_off, "ceiling": None}
        return {
            "within_chance": sum(count.within_chance for count in counts),
            "marks_off": marks_off,
            "ceiling": {
                "reproduced": _spread([self._gaps[x.Index] == 0 for x in counts]),
                "within_chance": _spread([self._gaps[x.Index] <= x.chance for x in counts]),
                "marks_off": _spread([self._gaps[x.Index] for x in counts]),
            },
        }

    def beyond_chance(self, misfits: Collection[Cell] = ()) -> list[dict[str, Any]]:
        """Each such count, split by the kind of row. `misfits` have an HV unlike their IGD."""
        beyond = (x for x in self._scored if x.chance != "" and not x.within_chance)
        return [self._split(count, misfits) for count in beyond]

    def _split(self, count: Any, misfits: Collection[Cell]) -> dict[str, Any]:
        cells = self._comparison.cells
        own, last = (
            list(cells[(cells.table == count.table) & (cells.algorithm == name)].itertuples())
            for name in (count.algorithm, DVS)
        )
        kinds = [_kind_of_row(*pair, misfits) for pair in zip(own, last, strict=True)]
        printed, ours = [x.published_mark for x in own], [x.mark for x in own]
        # The mark whose number has moved most has moved by the whole gap, so its parts add up.
        mark = max("-+=", key=lambda mark: abs(ours.count(mark) - printed.count(mark)))
        sign = 1 if ours.count(mark) > printed.count(mark) else -1
        parts = {}
        for kind in KINDS_OF_ROW:
            rows = [x for x, found in zip(own, kinds, strict=True) if found == kind]
            theirs, marks = [x.published_mark for x in rows], [x.mark for x in rows]
            parts[kind] = {
                "rows": len(rows),
                "printed": tally(theirs),
                "ours": tally(marks),
                "marks": sign * (marks.count(mark) - theirs.count(mark)),
                "changed": [
                    [x.problem, x.M, x.D, x.published_mark, x.mark]
                    for x in rows
                    if x.mark != x.published_mark
                ],
            }
        return {
            **{key: getattr(count, key) for key in ("table", "algorithm", "printed", "ours")},
            "off": abs(ours.count(mark) - printed.count(mark)),
            "chance": count.chance,
            "mark": mark,
            "parts": parts,
        }
