"""The checkable sentences of the paper's section IV, each judged by a rule stated with it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from lsmoea.kernels.arrays import Floats
from lsmoea.paper import published
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.curves import igd_quartiles, median_run
from lsmoea.paper.layout import (
    ABLATIONS,
    BASELINES,
    DVS,
    FIGURE_ROWS,
    MU,
    SIX,
    TABLES,
    figure_cells,
)
from lsmoea.problems import get_problem
from lsmoea.study.model import Cell, Row, standard_budget
from lsmoea.study.statistics import Summary, best_column, column_marks, compare, summarise


class Claim(NamedTuple):
    source: str
    claim: str
    published: str
    ours: str
    verdict: str
    rule: str


_BEST_IN = [(5, DVS, 36), (6, DVS, 34), (7, DVS, 33), (7, "LMOEA-DS", 11), (7, "LSMOF", 0)]
_BEST_ON = [
    (5, DVS, "DTLZ1 DTLZ2 DTLZ3 DTLZ4 DTLZ7"),
    (6, DVS, "LSMOP2 LSMOP4 LSMOP6 LSMOP9"),
    (7, DVS, "WFG2 WFG3 WFG7 WFG9"),
    (7, "FDV", "WFG1"),
    (8, DVS, "DTLZ2 DTLZ3 DTLZ4 DTLZ7"),
    (9, DVS, "LSMOP4 LSMOP6 LSMOP8 LSMOP9"),
    (10, DVS, "WFG3 WFG7 WFG9"),
]


def _counts(
    number: int, text: str, theirs: Sequence[int], ours: Sequence[int] | None, of: int
) -> Claim:
    near, far = math.ceil(0.05 * of), math.ceil(0.15 * of)
    rule = (
        f"holds if each count is within {near} of the paper's (5% of "
        f"{of}, rounded up), partly within {far}"
    )
    shown = [
        f"{', '.join(map(str, counts))} of {of}" if counts else "" for counts in (theirs, ours)
    ]
    verdict = "missing"
    if ours is not None:
        off = max(abs(a - b) for a, b in zip(theirs, ours, strict=True))
        verdict = "holds" if off <= near else "partly" if off <= far else "fails"
    return Claim(f"Table {number}", text, shown[0], shown[1], verdict, rule)


def _best(
    c: Comparison, number: int, name: str, rows: list[Row], text: str, stated: int | None = None
) -> Claim:
    """Where the text gives no count, the paper's figure is counted from its table."""
    table, ours = TABLES[number], c.tables[number]
    theirs = {e.cell: Summary(float(e.mean), 0, 0) for e in published.cells() if e.table == number}
    counts = [
        sum(best_column(table, row, cells) == name for row in rows) for cells in (theirs, ours)
    ]
    whole = all(Cell(column, *row) in ours for row in rows for column in table.columns)
    text = f"{name} has the best mean {table.indicator} {text}"
    return _counts(
        number,
        text,
        [counts[0] if stated is None else stated],
        counts[1:] if whole else None,
        len(rows),
    )


def _table_claims(c: Comparison) -> Iterator[Claim]:
    for number, name, count in _BEST_IN:
        rows = TABLES[number].rows
        yield _best(c, number, name, rows, f"in {count} of the {len(rows)} rows", count)
    two = [row for row in TABLES[5].rows if row.M == 2]
    for number in (5, 8):
        yield _best(c, number, DVS, two, "on all two-objective DTLZ rows")
    for number, name, problems in _BEST_ON:
        rows = [row for row in TABLES[number].rows if row.problem in problems.split()]
        yield _best(c, number, name, rows, f"on {problems.replace(' ', ', ')}")
    for number, table in TABLES.items():
        footers = [footer for footer in published.tallies() if int(footer["table"]) == number]
        marks = [column_marks(footer["algorithm"], c.tables[number]) for footer in footers]
        theirs, ours = [int(f["minus"]) for f in footers], [column.count("-") for column in marks]
        text = f"{DVS} significantly beats {', '.join(BASELINES)} in so many rows"
        if number in ABLATIONS:
            theirs, ours = [*theirs, int(footers[0]["plus"])], [*ours, marks[0].count("+")]
            text = f"Wins and losses of {DVS} against {ABLATIONS[number][0]}"
        whole = all(len(column) == len(table.rows) for column in marks)
        yield _counts(number, text, theirs, ours if whole else None, len(table.rows))


def _share(outcomes: Sequence[bool]) -> str:
    return "holds" if all(outcomes) else "partly" if any(outcomes) else "fails"


def _mu(c: Comparison) -> Iterator[Claim]:
    best, unbeaten = [], []
    for row in FIGURE_ROWS[10]:
        values = {mu: c.values("IGD", Cell(name, *row)) for mu, name in MU.items()}
        if (runs := min(map(len, values.values()))) >= 2:
            best.append(min(values, key=lambda mu: summarise(values[mu]).mean))
            unbeaten.append(
                all(compare("IGD", v, values[10], runs).mark != "+" for v in values.values())
            )
    verdict = "holds" if best == [10] * 3 else "partly" if sum(unbeaten) >= 2 else "fails"
    ours = (
        f"best mu: {', '.join(map(str, best))}; 10 is significantly beaten on {3 - sum(unbeaten)}"
    )
    rule = (
        "holds if mu = 10 has the best mean on all three, partly if "
        "nothing significantly beats it on two"
    )
    outcome = (ours, verdict) if len(best) == 3 else ("", "missing")
    yield Claim(
        "Figure 10", "mu = 10 is best on LSMOP2, LSMOP5 and LSMOP9", "10, 10, 10", *outcome, rule
    )


def _convergence(c: Comparison) -> Iterator[Claim]:
    leads, ratios, runners_up = [], [], []
    for row in FIGURE_ROWS[9]:
        steps = np.array(
            [10_000, 20_000, 30_000, 40_000, 50_000, standard_budget(row.M)], dtype=float
        )
        curves = {name: igd_quartiles(c.records, Cell(name, *row), steps) for name in SIX}
        median = {name: curve[1] for name, curve in curves.items() if curve is not None}
        if len(median) == len(SIX):
            leads.append(
                sum(all(median[DVS][k] < median[b][k] for b in BASELINES) for k in range(5))
            )
            ratios.append(median[DVS][4] / median[DVS][5])
            runners_up.append(min(BASELINES, key=lambda name: median[name][5]))
    claims = [
        (
            f"{DVS} converges fastest",
            "fastest in both panels",
            f"lowest at {' and '.join(map(str, leads))} of 5 points",
            [lead == 5 for lead in leads],
            "its median IGD is the lowest at each 10,000 evaluations up to 50,000",
        ),
        (
            f"{DVS} converges within 50,000 evaluations",
            "in both panels",
            f"{' and '.join(f'{ratio:.2f}' for ratio in ratios)} times the final IGD",
            [ratio <= 1.25 for ratio in ratios],
            "its median IGD at 50,000 is at most 1.25 times the final one",
        ),
        (
            "LSMOF ends best among the baselines",
            "LSMOF, LSMOF",
            ", ".join(runners_up),
            [name == "LSMOF" for name in runners_up],
            "its final median IGD is the lowest of the five",
        ),
    ]
    for text, theirs, ours, outcomes, test in claims:
        outcome = (ours, _share(outcomes)) if len(outcomes) == 2 else ("", "missing")
        yield Claim(
            "Figure 9", text, theirs, *outcome, f"holds if in both panels {test}; partly in one"
        )


def _distances(c: Comparison, number: int) -> dict[str, Floats] | None:
    """From each point of the true front to the front of each algorithm's median run."""
    row = FIGURE_ROWS[number][0]
    runs = {cell.algorithm: median_run(c.records, cell) for cell in figure_cells(number)}
    front = get_problem(*row).pareto_front()
    found = {name: cdist(front, run[1]).min(axis=1) for name, run in runs.items() if run}
    return found if len(found) == len(runs) else None


def _fronts(c: Comparison) -> Iterator[Claim]:
    theirs, outcome = ["LMOEA-DS", "LSMOF", DVS], ("", "missing")
    if distances := _distances(c, 7):
        ours = [name for name in SIX if distances[name].min() < 0.05]
        off = len(set(ours) ^ set(theirs))
        outcome = (", ".join(ours), "holds" if off == 0 else "partly" if off == 1 else "fails")
    rule = (
        "reaching is a member of the median run within 0.05 of the "
        "front; partly if one algorithm differs"
    )
    yield Claim(
        "Figure 7", "These algorithms alone reach DTLZ3's front", ", ".join(theirs), *outcome, rule
    )

    distances = _distances(c, 8)
    for names, amount, low, high in (
        (["LSMOF", "WOF"], "half", 35, 65),
        (["LMOEA-DS", DVS], "all", 95, 100),
    ):
        outcome = ("", "missing")
        if distances:
            shares = [100 * float((distances[name] < 0.05).mean()) for name in names]
            text = ", ".join(f"{share:.0f}%" for share in shares)
            outcome = (text, _share([low <= share <= high for share in shares]))
        rule = (
            f"holds if both median runs come within 0.05 of {low}-{high}% "
            f"of the front; partly if one does"
        )
        yield Claim(
            "Figure 8",
            f"{' and '.join(names)} find {amount} of DTLZ7's front",
            amount,
            *outcome,
            rule,
        )


def _times(c: Comparison) -> Iterator[Claim]:
    seconds, outcome = c.records.samples("cpu_seconds"), ("", "missing")
    if all(cell in seconds for cell in figure_cells(11)):
        total = {
            name: math.fsum(summarise(seconds[Cell(name, *row)]).mean for row in FIGURE_ROWS[11])
            for name in SIX
        }
        outcome = (" < ".join(sorted(total, key=total.__getitem__)), "not comparable")
    text = f"{DVS} takes about as long as LMOEA-DS, and less than the others"
    rule = "our times are those of our implementations, and say nothing about MATLAB's"
    yield Claim("Figure 11", text, f"{DVS} and LMOEA-DS lowest", *outcome, rule)


def check_claims(c: Comparison) -> list[Claim]:
    return [
        claim for part in (_table_claims, _mu, _convergence, _fronts, _times) for claim in part(c)
    ]
