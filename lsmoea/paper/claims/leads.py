"""One algorithm's wins and losses against another, and the sign test on them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from scipy import stats

from lsmoea.paper.claims.evidence import Evidence, NotRun, OurRuns, Printed
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import BASELINES, DVS, TABLES
from lsmoea.study.model import Cell, Row
from lsmoea.study.statistics import SIGNIFICANCE


class Lead(NamedTuple):
    """How often an algorithm is significantly better than a rival, worse, and neither."""

    wins: int
    losses: int
    ties: int

    @classmethod
    def of(cls, outcomes: Sequence[int]) -> Lead:
        """A positive outcome is a win, and a negative one a loss."""
        wins = sum(outcome > 0 for outcome in outcomes)
        losses = sum(outcome < 0 for outcome in outcomes)
        return cls(wins, losses, len(outcomes) - wins - losses)

    @property
    def p(self) -> float:
        """Of the two-sided sign test, which leaves out the ties."""
        decided = self.wins + self.losses
        return float(stats.binomtest(self.wins, decided).pvalue) if decided else 1.0

    @property
    def verdict(self) -> str:
        """On the conclusion that the algorithm is the better one."""
        if self.wins <= self.losses:
            return "fails"
        return "holds" if self.p < SIGNIFICANCE else "partly"

    def as_json(self) -> dict[str, Any]:
        return {**self._asdict(), "p": float(f"{self.p:.3g}"), "verdict": self.verdict}


def weakest(leads: Iterable[Lead]) -> Lead:
    """The lead that speaks least for the algorithm. Its verdict is the verdict on them all."""
    return min(leads, key=lambda lead: (lead.wins > lead.losses, -lead.p, lead.wins - lead.losses))


def outcomes(
    e: Evidence, indicator: str, rows: Sequence[Row], name: str, rival: str
) -> dict[Row, int]:
    """For each row, 1 if `name` wins it, -1 if `rival` does, and otherwise 0."""
    pairs = {row: (Cell(name, *row), Cell(rival, *row)) for row in rows}
    return {
        row: int(e.beats(indicator, own, other)) - int(e.beats(indicator, other, own))
        for row, (own, other) in pairs.items()
    }


def by_row(found: dict[Row, int]) -> Lead:
    return Lead.of(list(found.values()))


def by_vote(found: dict[Row, int]) -> Lead:
    """With one vote for each problem and M, as the sizes of a problem are not independent."""
    votes: Counter[tuple[str, int]] = Counter()
    for row, outcome in found.items():
        votes[row.problem, row.M] += outcome
    return Lead.of(list(votes.values()))


def _by_suite(e: OurRuns, indicator: str, rival: str) -> dict[str, Any]:
    tables = [t for t in TABLES.values() if t.indicator == indicator and rival in t.columns]
    rows = [row for table in tables for row in table.rows]
    found = outcomes(e, indicator, rows, DVS, rival)
    suites = {
        table.rows[0].problem[:-1]: by_row({row: found[row] for row in table.rows}).as_json()
        for table in tables
    }
    rest = {row: outcome for row, outcome in found.items() if not row.problem.startswith("DTLZ")}
    marks = [published.by_cell()[indicator, Cell(rival, *row)] for row in rows]
    numbers = {str(mark.table) for mark in marks}
    footers = [x for x in published.tallies() if x["table"] in numbers and x["algorithm"] == rival]
    return {
        "baseline": rival,
        "indicator": indicator,
        "printed": by_row(outcomes(Printed(), indicator, rows, DVS, rival)).as_json(),
        "misprinted_marks": sum(bool(mark.mark_erratum) for mark in marks),
        "footers": [sum(int(footer[key]) for footer in footers) for key in ("minus", "plus")],
        "rows": by_row(found).as_json(),
        "votes": by_vote(found).as_json(),
        "suites": suites,
        "rows_without_dtlz": by_row(rest).as_json(),
        "votes_without_dtlz": by_vote(rest).as_json(),
    }


def leads_by_suite(e: OurRuns) -> list[dict[str, Any]]:
    """LSMOEA-DVS against each baseline in Tables 5-10; nothing unless all their rows were run."""
    try:
        return [_by_suite(e, indicator, name) for name in BASELINES for indicator in ("IGD", "HV")]
    except NotRun:
        return []
