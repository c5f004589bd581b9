"""The rules by which a claim holds, holds partly or fails; see docs/verdicts.md."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from lsmoea.paper.claims.evidence import Counter, Evidence, OurRuns
from lsmoea.study.model import Cell, Row
from lsmoea.study.statistics import SIGNIFICANCE


class Finding(NamedTuple):
    figure: str
    verdict: str


class Rule(NamedTuple):
    text: str
    apply: Callable[[Any], Finding]


class Statement(NamedTuple):
    """A sentence of the paper, the cells that it rests on, and how it is judged."""

    source: str
    claim: str
    published: str
    indicator: str
    cells: list[Cell]
    rule: Rule
    needs_runs: bool = False  # The printed tables cannot settle it.


class TablePart(NamedTuple):
    """Some rows and columns of a table."""

    indicator: str
    rows: list[Row]
    columns: list[str]

    @property
    def cells(self) -> list[Cell]:
        return [Cell(name, *row) for row in self.rows for name in self.columns]

    def where(self, problems: str = "", n_obj: int = 0, but: str = "") -> "TablePart":
        return self._replace(
            rows=[
                row
                for row in self.rows
                if row.problem in (problems or row.problem).split()
                and row.problem not in but.split()
                and n_obj in (0, row.M)
            ]
        )

    def among(self, *columns: str) -> "TablePart":
        return self._replace(columns=list(columns))

    def _duels(self, name: str, row: Row) -> list[tuple[Cell, Cell]]:
        return [(Cell(name, *row), Cell(other, *row)) for other in self.columns if other != name]

    def is_best(self, e: Evidence, name: str, row: Row) -> Any:
        """A tie is not enough."""
        duels = self._duels(name, row)
        return np.all([e.loss(self.indicator, a) < e.loss(self.indicator, b) for a, b in duels], 0)

    def is_beaten(self, e: Evidence, name: str, row: Row) -> bool:
        return any(e.beats(self.indicator, b, a) for a, b in self._duels(name, row))

    def beats_all(self, e: Evidence, name: str, row: Row) -> bool:
        return all(e.beats(self.indicator, a, b) for a, b in self._duels(name, row))

    def best_count(self, e: Evidence, name: str) -> Any:
        return sum(self.is_best(e, name, row) for row in self.rows)

    def wins(self, e: Evidence, name: str, rival: str) -> Any:
        return sum(e.beats(self.indicator, Cell(name, *r), Cell(rival, *r)) for r in self.rows)


def listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))


def count(
    stated: Sequence[int], counter: Counter, conclusion: str, is_true: Callable[[Evidence], Any]
) -> Rule:
    def apply(e: Evidence) -> Finding:
        ours = [int(value) for value in counter(e)]
        ranges = e.chance_gaps(counter) if isinstance(e, OurRuns) else [0] * len(ours)
        near = all(abs(a - b) <= gap for a, b, gap in zip(stated, ours, ranges, strict=True))
        figures = (f"{n} ± {gap}" for n, gap in zip(ours, ranges, strict=True))
        verdict = "holds" if near else "partly" if is_true(e) else "fails"
        return Finding(listed(figures if isinstance(e, OurRuns) else ours), verdict)

    return Rule(f"count; partly if {conclusion}", apply)


def without_exception(cases: int, exceptions: Sequence[bool]) -> Finding:
    """`exceptions` says of each one whether it is significant."""
    figure = f"{cases - len(exceptions)} of {cases}"
    if not exceptions:
        return Finding(figure, "holds")
    significant = sum(exceptions)
    return Finding(
        f"{figure}; significant exceptions: {significant}", "fails" if significant else "partly"
    )


def always_best(table: TablePart, name: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        others = [row for row in table.rows if not table.is_best(e, name, row)]
        return without_exception(len(table.rows), [table.is_beaten(e, name, r) for r in others])

    return Rule("on all", apply)


def never_best(table: TablePart, *names: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        best = [(n, row) for row in table.rows for n in names if table.is_best(e, n, row)]
        return without_exception(len(table.rows), [table.beats_all(e, *case) for case in best])

    return Rule("on all; an exception is significant if it beats every other column", apply)


def never_wins(table: TablePart, name: str, rival: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        return without_exception(len(table.rows), [True] * table.wins(e, name, rival))

    return Rule("on all; an exception is a significant win", apply)


def best_ranked(table: TablePart, name: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        losses = np.reshape(
            [e.loss(table.indicator, c) for c in table.cells], (len(table.rows), -1)
        )
        ranks = dict(zip(table.columns, stats.rankdata(losses, axis=1).T, strict=True))
        own, rival = ranks.pop(name), min(ranks, key=lambda other: ranks[other].mean())
        gaps = [own - other for other in ranks.values() if other.mean() <= own.mean()]
        beaten = [bool(gap.any() and stats.wilcoxon(gap).pvalue < SIGNIFICANCE) for gap in gaps]
        figure = f"mean rank {own.mean():.2f}; {rival} {ranks[rival].mean():.2f}"
        return Finding(figure, without_exception(len(ranks), beaten).verdict)

    return Rule("the best, by mean rank; significance by the signed-rank test over rows", apply)


def majority(share: Callable[[Evidence], tuple[Any, Any]]) -> Rule:
    def apply(e: Evidence) -> Finding:
        part, whole = share(e)
        return Finding(f"{part} of {whole}", "holds" if 2 * part > whole else "fails")

    return Rule("holds for more than half", apply)


def some_row_is_zero(table: TablePart) -> Rule:
    def apply(e: Evidence) -> Finding:
        rows = [table._replace(rows=[row]).cells for row in table.rows]
        zeros = sum(all(e.loss(table.indicator, cell) == 0 for cell in row) for row in rows)
        return Finding(f"{zeros} of {len(rows)}", "holds" if zeros else "fails")

    return Rule("holds if it is so in some row", apply)
