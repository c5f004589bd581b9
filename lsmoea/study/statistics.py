"""Means, deviations and Wilcoxon marks as PlatEMO's tables have them, and a Friedman ranking.

A NaN run is left out. An infinite value is a run that found nothing feasible: +inf where lower is
better, and -inf for HV. Such a run counts in every test, where it ranks last, but in no mean.
"""

import math
import statistics
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy  # which loads `stats`, a matter of a second, only when it is used

from lsmoea.study.model import Cell, Row, Table

SIGNIFICANCE = 0.05
Samples = Mapping[Cell, Sequence[float]]


class RankSumTest(NamedTuple):
    """The level of the test behind the marks. `correction` is "none", or "holm" within each row."""

    alpha: float = SIGNIFICANCE
    correction: str = "none"


PLAIN_TEST = RankSumTest()


class Summary(NamedTuple):
    """A cell of a table. `p`, `mark`, `p_adjusted` and `a12` compare it with the last column.

    Attributes:
        mean, sd: of the runs that found something feasible. The mean is infinite if none did.
        a12: the chance that one of its runs beats one of the last column's, with ties as a half.
        infeasible: how many of the `runs` found nothing feasible.
        run_rank: the mean rank of its runs among all of the row, if some of those found nothing
            feasible; else 0. It orders the cells of such a row, as their means cannot.
    """

    mean: float
    sd: float
    runs: int
    p: float = math.nan
    mark: str = ""
    p_adjusted: float = math.nan
    a12: float = math.nan
    infeasible: int = 0
    run_rank: float = 0.0

    @property
    def opposite(self) -> bool:
        """Whether the ranks contradict the mark, whose direction comes from the means."""
        return (self.mark == "+" and self.a12 < 0.5) or (self.mark == "-" and self.a12 > 0.5)


Summaries = Mapping[Cell, Summary]
Analysed = tuple[Table, Summaries]


def _valid(values: Iterable[float]) -> list[float]:
    return [value for value in values if not math.isnan(value)]


def summarise(values: Sequence[float]) -> Summary:
    """Return the mean and standard deviation, exactly rounded and so the same on any machine."""
    valid = _valid(values)
    finite = list(filter(math.isfinite, valid))
    if valid and not finite:
        return Summary(valid[0], math.nan, len(valid), infeasible=len(valid))
    mean = statistics.mean(finite) if finite else math.nan
    sd = statistics.stdev(finite) if len(finite) > 1 else 0.0
    return Summary(mean, sd, len(valid), infeasible=len(valid) - len(finite))


def loss(indicator: str, value: float) -> float:
    """Return an indicator's value, signed so that lower is better."""
    return -value if indicator == "HV" else value


def _u_statistic(a: Sequence[float], b: Sequence[float]) -> float:
    """Return Mann and Whitney's U: in how many pairs `a` is greater, with ties as a half."""
    ordered = sorted(b)
    return sum(bisect_left(ordered, value) + bisect_right(ordered, value) for value in a) / 2


def rank_sum_p(a: Sequence[float], b: Sequence[float]) -> float:
    """Return the two-sided p-value of Wilcoxon's rank-sum test.

    As in MATLAB, it is exact for fewer than 20 values in all, and NaN if all are equal.
    """
    ties = Counter([*a, *b])
    if len(ties) == 1 or any(map(math.isnan, ties)):
        return math.nan
    count = len(a) + len(b)
    pairs = len(a) * len(b)
    if count < 20:
        ranks = {value: rank for rank, value in enumerate(sorted(ties))}
        return _exact_p(*(tuple(sorted(map(ranks.__getitem__, side))) for side in (a, b)))
    # This is SciPy's asymptotic mannwhitneyu, which at 1 ms a call is too slow for a large table.
    tied = sum(size**3 - size for size in ties.values())
    deviation = math.sqrt(pairs / 12 * (count + 1 - tied / (count * (count - 1))))
    z = (abs(_u_statistic(a, b) - pairs / 2) - 0.5) / deviation
    return min(1.0, 2 * float(scipy.special.ndtr(-z)))


@lru_cache(4096)
def _exact_p(a: tuple[int, ...], b: tuple[int, ...]) -> float:
    """Return the exact p-value. It is cached by ranks, which most pairs of samples share."""
    has_ties = len({*a, *b}) < len(a) + len(b)
    method = scipy.stats.PermutationMethod(n_resamples=np.inf) if has_ties else "exact"
    return float(scipy.stats.mannwhitneyu(a, b, method=method).pvalue)


def a12(indicator: str, values: Sequence[float], others: Sequence[float]) -> float:
    """Return Vargha and Delaney's effect size: the chance of a better value, with ties as half."""
    higher, lower = (values, others) if indicator == "HV" else (others, values)
    return _u_statistic(higher, lower) / (len(values) * len(others))


def holm(p_values: Sequence[float]) -> list[float]:
    """Return Holm's adjusted p-values. A NaN, as from constant samples, counts as 1 and is kept."""
    adjusted = list(p_values)
    tested = [index for index, p in enumerate(p_values) if not math.isnan(p)]
    highest = 0.0
    for step, index in enumerate(sorted(tested, key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - step) * p_values[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted


def _with_test(indicator: str, own: Summary, a: Sequence[float], b: Sequence[float]) -> Summary:
    p = rank_sum_p(a, b)
    return own._replace(p=p, p_adjusted=p, a12=a12(indicator, a, b))


def _with_mark(indicator: str, own: Summary, last: Summary, alpha: float) -> Summary:
    """Add the mark. Quirk: its direction comes from the means, unless a run was infeasible."""
    by_ranks = own.infeasible or last.infeasible
    gap = 0.5 - own.a12 if by_ranks else loss(indicator, own.mean - last.mean)
    if not own.p_adjusted < alpha or gap == 0:
        return own._replace(mark="=")
    return own._replace(mark="+" if gap < 0 else "-")


def compare(indicator: str, values: Sequence[float], last: Sequence[float], runs: int) -> Summary:
    """Summarise `values`, and mark them by a test of the first `runs` runs of each sample."""
    own = summarise(values)
    a, b = _valid(values[:runs]), _valid(last[:runs])
    if min(len(a), len(b)) < 2:
        return own
    return _with_mark(indicator, _with_test(indicator, own, a, b), summarise(last), SIGNIFICANCE)


def _run_ranks(indicator: str, samples: Samples) -> dict[Cell, float]:
    ranks = scipy.stats.rankdata(
        [loss(indicator, value) for runs in samples.values() for value in runs]
    )
    parts = np.split(ranks, np.cumsum([len(runs) for runs in samples.values()])[:-1])
    return {cell: float(part.mean()) for cell, part in zip(samples, parts, strict=True)}


def _analyse_row(
    indicator: str, samples: Samples, last: Cell, test: RankSumTest, runs: int | None
) -> dict[Cell, Summary]:
    found = {cell: summarise(values) for cell, values in samples.items()}
    if any(summary.infeasible for summary in found.values()):
        for cell, rank in _run_ranks(indicator, samples).items():
            found[cell] = found[cell]._replace(run_rank=rank)
    reference = samples.get(last, [])[:runs]
    tested = {
        cell: _with_test(indicator, found[cell], values[:runs], reference)
        for cell, values in samples.items()
        if cell != last and min(len(values), len(reference)) > 1
    }
    p_values = [summary.p for summary in tested.values()]
    adjusted = holm(p_values) if test.correction == "holm" else p_values
    for (cell, summary), p in zip(tested.items(), adjusted, strict=True):
        found[cell] = _with_mark(indicator, summary._replace(p_adjusted=p), found[last], test.alpha)
    return found


def analyse(
    table: Table, samples: Samples, test: RankSumTest = PLAIN_TEST, *, all_runs: bool = False
) -> dict[Cell, Summary]:
    """Summarise and mark the cells of a table that have runs.

    As in PlatEMO, the tests of a row take as many runs of each cell as its shortest has. With
    `all_runs` each test takes all runs of its two cells, so a short column changes no other's mark.
    """
    summaries: dict[Cell, Summary] = {}
    for row in table.rows:
        cells = (Cell(name, *row) for name in table.columns)
        valid = {cell: values for cell in cells if (values := _valid(samples.get(cell, ())))}
        runs = None if all_runs else min(map(len, valid.values()), default=0)
        summaries |= _analyse_row(table.indicator, valid, Cell(table.columns[-1], *row), test, runs)
    return summaries


def _sort_key(indicator: str, summary: Summary) -> tuple[float, float]:
    """Return the sort key of a cell within its row. Lower is better."""
    return summary.run_rank, loss(indicator, summary.mean)


def best_column(table: Table, row: Row, summaries: Summaries) -> str | None:
    """Return the best algorithm (the first of a tie), if two ran and one was feasible."""
    found = {
        name: summaries[cell] for name in table.columns if (cell := Cell(name, *row)) in summaries
    }
    if len(found) < 2 or all(math.isinf(summary.mean) for summary in found.values()):
        return None
    return min(found, key=lambda name: _sort_key(table.indicator, found[name]))


def tally(marks: Sequence[str]) -> tuple[int, int, int]:
    return marks.count("+"), marks.count("-"), marks.count("=")


def column_marks(algorithm: str, summaries: Summaries) -> list[str]:
    return [s.mark for cell, s in summaries.items() if cell.algorithm == algorithm and s.mark]


class Ranking(NamedTuple):
    """Mean ranks (1 is best) over `rows` rows, and Friedman's p, which needs three algorithms."""

    mean_ranks: dict[str, float]
    rows: int
    p: float

    @property
    def _standard_error(self) -> float:
        """The standard error of a difference in mean rank, under the null hypothesis."""
        count = len(self.mean_ranks)
        return math.sqrt(count * (count + 1) / (6 * self.rows))

    def against(self, control: str) -> dict[str, tuple[float, float]]:
        """Return each rival's p and Holm's p, by the z-test of Demšar (2006, section 3.2.2)."""
        if control not in self.mean_ranks:
            return {}
        others = [name for name in self.mean_ranks if name != control]
        gaps = np.array([self.mean_ranks[name] - self.mean_ranks[control] for name in others])
        p_values = (2 * scipy.stats.norm.sf(abs(gaps) / self._standard_error)).tolist()
        return dict(zip(others, zip(p_values, holm(p_values), strict=True), strict=True))

    def critical_difference(self, alpha: float) -> float:
        """Return the smallest difference in mean rank that Nemenyi's test finds significant."""
        if len(self.mean_ranks) < 2:
            return math.nan
        q = scipy.stats.studentized_range.ppf(1 - alpha, len(self.mean_ranks), np.inf)
        return float(q / math.sqrt(2) * self._standard_error)


def friedman(indicator: str, columns: Sequence[str], summaries: Summaries) -> Ranking:
    """Rank the cells within each row in which all the algorithms that have runs were run."""
    names = [name for name in columns if any(cell.algorithm == name for cell in summaries)]
    rows = [[Cell(name, *row) for name in names] for row in {cell.row for cell in summaries}]
    complete = sorted(cells for cells in rows if all(cell in summaries for cell in cells))
    if not complete:
        return Ranking({}, 0, math.nan)
    sort_keys = [[_sort_key(indicator, summaries[cell]) for cell in cells] for cells in complete]
    ranks = scipy.stats.rankdata(
        [list(map(sorted(line).index, line)) for line in sort_keys], axis=1
    )
    testable = len(names) >= 3 and len(complete) >= 2 and np.ptp(ranks) > 0
    p = float(scipy.stats.friedmanchisquare(*ranks.T).pvalue) if testable else math.nan
    return Ranking(dict(zip(names, ranks.mean(axis=0).tolist(), strict=True)), len(complete), p)


def widest(tables: Sequence[Analysed]) -> list[Analysed]:
    """Return the tables to be ranked: those with the most columns, which excludes ablations."""
    filled = [table for table, summaries in tables if summaries]
    columns = max((table.columns for table in reversed(filled)), key=len, default=[])
    return [(table, summaries) for table, summaries in tables if table.columns == columns]


def rankings(tables: Sequence[Analysed]) -> dict[str, Ranking]:
    """Return Friedman's ranking by each indicator over the widest tables, unless it is empty."""
    tables = widest(tables)
    joined: dict[str, dict[Cell, Summary]] = {}
    for table, summaries in tables:
        joined.setdefault(table.indicator, {}).update(summaries)
    found = {name: friedman(name, tables[0][0].columns, cells) for name, cells in joined.items()}
    return {indicator: ranking for indicator, ranking in found.items() if ranking.rows}
