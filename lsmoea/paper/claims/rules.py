"""The rules by which a claim holds, holds partly or fails; see docs/verdicts.md."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from lsmoea.paper.claims.evidence import Counter, Evidence, OurRuns
from lsmoea.paper.claims.leads import by_row, by_vote, outcomes, weakest
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.comparison.verdicts import Rate
from lsmoea.study.model import Cell, Row
from lsmoea.study.statistics import SIGNIFICANCE


class Counterexample(NamedTuple):
    """A cell that is significantly better than another, against what a claim says."""

    indicator: str
    better: Cell
    worse: Cell
    means: tuple[float, float]
    cells: list[Cell]  # all that it rests on

    @property
    def gap(self) -> float:
        """As a share of the larger mean."""
        return 1 - min(self.means) / max(self.means) if any(self.means) else 0.0


class Finding(NamedTuple):
    figure: str
    verdict: str
    words: str = ""  # the figure as a sentence, for the report's first page
    exceptions: tuple[Counterexample, ...] = ()
    exceeds: bool = False  # A count lies beyond the printed one, in the claim's favour.
    # Each comparison in which an exception could have arisen, as the `cells` that it would have.
    comparisons: tuple[list[Cell], ...] = ()


class Rule(NamedTuple):
    text: str
    apply: Callable[[Any], Finding]


class Statement(NamedTuple):
    """A sentence of the paper, the cells that it rests on, and how it is judged."""

    source: str
    where: str
    claim: str
    published: str
    indicators: list[str]
    cells: list[Cell]
    rule: Rule
    needs_runs: bool = False  # The printed tables cannot settle it.
    conclusion: str = ""  # in plain words, if it is among the paper's main ones

    def rate(self, c: Comparison) -> Rate:
        """How we do on the published cells that it rests on."""
        rates = (c.rate_of(indicator, self.cells) for indicator in self.indicators)
        return Rate(*map(sum, zip(*rates, strict=True)))


class TablePart(NamedTuple):
    """Some rows and columns of a table."""

    indicator: str
    rows: list[Row]
    columns: list[str]

    @property
    def cells(self) -> list[Cell]:
        return [Cell(name, *row) for row in self.rows for name in self.columns]

    def where(self, problems: str = "", n_obj: int = 0, but: str = "") -> TablePart:
        return self._replace(
            rows=[
                row
                for row in self.rows
                if row.problem in (problems or row.problem).split()
                and row.problem not in but.split()
                and n_obj in (0, row.M)
            ]
        )

    def among(self, *columns: str) -> TablePart:
        return self._replace(columns=list(columns))

    def rivals(self, cell: Cell) -> list[Cell]:
        return [Cell(name, *cell.row) for name in self.columns if name != cell.algorithm]

    def is_best(self, e: Evidence, name: str, row: Row) -> Any:
        """A tie is not enough."""
        cell = Cell(name, *row)
        own = e.loss(self.indicator, cell)
        return np.all([own < e.loss(self.indicator, other) for other in self.rivals(cell)], 0)

    def lead(self, e: Evidence, cell: Cell, others: list[Cell]) -> list[Counterexample]:
        """The cell's lead over the best of the others, if it beats each significantly."""
        if not all(e.beats(self.indicator, cell, other) for other in others):
            return []
        second = min(others, key=lambda other: e.loss(self.indicator, other))
        means = abs(e.loss(self.indicator, cell)), abs(e.loss(self.indicator, second))
        return [Counterexample(self.indicator, cell, second, means, [cell, *others])]

    def best_count(self, e: Evidence, name: str) -> Any:
        return sum(self.is_best(e, name, row) for row in self.rows)

    def wins(self, e: Evidence, name: str, rival: str) -> Any:
        return sum(e.beats(self.indicator, Cell(name, *r), Cell(rival, *r)) for r in self.rows)


def listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))


def joined(values: Iterable[object]) -> str:
    return " and ".join(listed(values).rsplit(", ", 1))


def count(
    stated: Sequence[int],
    favour: Sequence[int],
    counter: Counter,
    conclusion: str,
    is_true: Callable[[Evidence], Any],
    words: str = "",
) -> Rule:
    """`favour` is 1 for a count that the claim wants high, -1 for low, and 0 for neither."""

    def apply(e: Evidence) -> Finding:
        ours = [int(value) for value in counter(e)]
        ranges = e.chance_gaps(counter) if isinstance(e, OurRuns) else [0] * len(ours)
        gaps = np.subtract(ours, stated)
        near = abs(gaps) <= ranges
        figures = (f"{n} ± {gap}" for n, gap in zip(ours, ranges, strict=True))
        return Finding(
            listed(figures if isinstance(e, OurRuns) else ours),
            "holds" if near.all() else "partly" if is_true(e) else "fails",
            words.format(*ours),
            exceeds=bool(not near.all() and (near | (gaps * favour > 0)).all()),
        )

    return Rule(f"count; partly if {conclusion}", apply)


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def more_wins(table: TablePart, name: str, rival: str) -> Rule:
    """For the conclusion that one algorithm is the better, whatever the exact count."""

    def apply(e: Evidence) -> Finding:
        found = outcomes(e, table.indicator, table.rows, name, rival)
        rows, votes = by_row(found), by_vote(found)
        by_rows, by_votes = (f"{x.wins} to {x.losses} ({p_text(x.p)})" for x in (rows, votes))
        return Finding(
            f"{by_rows}; with one vote for each problem and M, {by_votes}",
            rows.verdict,
            f"It wins {rows.wins} rows and loses {rows.losses} ({p_text(rows.p)}). "
            f"By problem it is {by_votes}.",
        )

    text = f"holds if it wins more rows than it loses, by the sign test at p < {SIGNIFICANCE}; "
    return Rule(f"{text}partly if it wins more", apply)


def leads_each(tables: Sequence[TablePart], name: str) -> Rule:
    """`more_wins` against each other column in each table. The weakest lead decides."""

    def apply(e: Evidence) -> Finding:
        leads = {
            by_row(outcomes(e, table.indicator, table.rows, name, rival)): (table, rival)
            for table in tables
            for rival in table.columns
            if rival != name
        }
        table, rival = leads[weakest(leads)]
        found = more_wins(table, name, rival).apply(e)
        return found._replace(
            figure=f"at the least, against {rival} in {table.indicator}, {found.figure}",
            words=f"Its smallest lead is over {rival}, in {table.indicator}. {found.words}",
        )

    text = "holds if it wins more rows than it loses against each, by the sign test at "
    return Rule(f"{text}p < {SIGNIFICANCE}; partly if it wins more against each", apply)


def without_exception(cases: int, exceptions: Sequence[bool], unit: str = "rows") -> Finding:
    """`exceptions` says of each one whether it is significant."""
    figure = f"{cases - len(exceptions)} of {cases}"
    words = f"It is true in {figure} {unit}."
    if cases == 1:
        words = "It is not true." if exceptions else "It is true."
    elif len(exceptions) == cases:
        words = f"It is true in none of the {cases} {unit}."
    if not exceptions:
        return Finding(figure, "holds", words)
    if not any(exceptions):
        words += " But the misses are so small that they count as ties."
    verdict = "fails" if any(exceptions) else "partly"
    return Finding(f"{figure}; significant exceptions: {sum(exceptions)}", verdict, words)


def _on_all(
    table: TablePart, exceptions: list[list[Counterexample]], comparisons: Iterable[list[Cell]]
) -> Finding:
    """`exceptions` has, for each row in which the claim is not so, what is significant there."""
    found = without_exception(len(table.rows), list(map(bool, exceptions)))
    if cases := tuple(case for row in exceptions for case in row):
        gap, rows = f"{max(case.gap for case in cases):.1%}", sum(map(bool, exceptions))
        where = f"{rows} of them"
        if rows == len(exceptions):
            where = "each of them" if rows > 1 else "that row"
        size = f"up to {gap}" if rows > 1 else gap
        return found._replace(
            figure=f"{found.figure}; largest gap: {gap}",
            words=f"It is false in {len(exceptions)} of {len(table.rows)} rows. "
            f"The difference is significant in {where}, where the means are {size} apart.",
            exceptions=cases,
            comparisons=tuple(comparisons),
        )
    return found


def always_best(table: TablePart, name: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        lost = [Cell(name, *row) for row in table.rows if not table.is_best(e, name, row)]
        leads = [[x for rival in table.rivals(c) for x in table.lead(e, rival, [c])] for c in lost]
        cells = [Cell(name, *row) for row in table.rows]
        return _on_all(table, leads, ([rival, c] for c in cells for rival in table.rivals(c)))

    return Rule("on all", apply)


def never_best(table: TablePart, *names: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        cells = table.among(*names).cells
        best = [cell for cell in cells if table.is_best(e, cell.algorithm, cell.row)]
        leads = [table.lead(e, cell, table.rivals(cell)) for cell in best]
        return _on_all(table, leads, ([cell, *table.rivals(cell)] for cell in cells))

    return Rule("on all; an exception is significant if it beats every other column", apply)


def never_wins(table: TablePart, name: str, rival: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        pairs = [[Cell(name, *row), Cell(rival, *row)] for row in table.rows]
        leads = (table.lead(e, cell, others) for cell, *others in pairs)
        return _on_all(table, list(filter(None, leads)), pairs)

    return Rule("on all; an exception is a significant win", apply)


def beats_each(tables: Sequence[TablePart], name: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        contests = [
            (t.wins(e, name, rival), t.wins(e, rival, name), len(t.rows), rival, t.indicator)
            for t in tables
            for rival in t.columns
            if rival != name
        ]
        wins, _, rows, rival, indicator = min(contests)
        ahead = all(won > lost for won, lost, *_ in contests)
        return Finding(
            f"{wins} of {rows} at the least, against {rival} in {indicator}",
            "holds" if 2 * wins > rows else "partly" if ahead else "fails",
            f"At its worst, against {rival} in {indicator}, it wins {wins} of {rows} rows.",
        )

    text = "holds if it beats each significantly in most rows; partly if more often than it loses"
    return Rule(text, apply)


def _ranks(table: TablePart, e: Evidence) -> dict[str, Any]:
    """Each column's rank in each row."""
    losses = np.reshape([e.loss(table.indicator, c) for c in table.cells], (len(table.rows), -1))
    return dict(zip(table.columns, stats.rankdata(losses, axis=1).T, strict=True))


def rank_last(table: TablePart, *names: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        ranks = {name: values.mean() for name, values in _ranks(table, e).items()}
        own = [ranks.pop(name) for name in names]
        figure = (
            f"mean ranks {listed(f'{rank:.2f}' for rank in own)}; the others' worst "
            f"{max(ranks.values()):.2f}; best in {sum(table.best_count(e, n) for n in names)} "
            f"of {len(table.rows)} rows"
        )
        return Finding(figure, "holds" if min(own) > max(ranks.values()) else "fails")

    return Rule("holds if they have the worst mean ranks", apply)


def best_ranked(table: TablePart, name: str) -> Rule:
    def apply(e: Evidence) -> Finding:
        ranks = _ranks(table, e)
        own, rival = ranks.pop(name), min(ranks, key=lambda other: ranks[other].mean())
        gaps = [own - other for other in ranks.values() if other.mean() <= own.mean()]
        beaten = [bool(gap.any() and stats.wilcoxon(gap).pvalue < SIGNIFICANCE) for gap in gaps]
        figure = f"mean rank {own.mean():.2f}; {rival} {ranks[rival].mean():.2f}"
        return Finding(figure, without_exception(len(ranks), beaten).verdict)

    return Rule("the best, by mean rank; significance by the signed-rank test over rows", apply)


def majority(share: Callable[[Any], tuple[Any, Any]], unit: str = "rows") -> Rule:
    def apply(e: Evidence) -> Finding:
        part, whole = share(e)
        verdict = "holds" if 2 * part > whole else "fails"
        return Finding(f"{part} of {whole}", verdict, f"It is true in {part} of {whole} {unit}.")

    return Rule("holds for more than half", apply)


def some_row_is_zero(table: TablePart) -> Rule:
    def apply(e: Evidence) -> Finding:
        rows = [table._replace(rows=[row]).cells for row in table.rows]
        zeros = sum(all(e.loss(table.indicator, cell) == 0 for cell in row) for row in rows)
        return Finding(f"{zeros} of {len(rows)}", "holds" if zeros else "fails")

    return Rule("holds if it is so in some row", apply)
