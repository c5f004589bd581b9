"""Means, deviations and Wilcoxon marks as PlatEMO's tables have them, and a Friedman ranking."""

import math
import statistics
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import stats

from lsmoea.study.model import Cell, Row, Table

SIGNIFICANCE = 0.05
Samples = Mapping[Cell, Sequence[float]]


class Summary(NamedTuple):
    """A cell of a table. `p` and `mark` compare it with the last column, and may be NaN and ""."""

    mean: float
    sd: float
    runs: int
    p: float = math.nan
    mark: str = ""


def summarise(values: Sequence[float]) -> Summary:
    """Exactly rounded, so the same everywhere. NaN runs are left out.

    A run that found nothing feasible has an infinite IGD, so its cell has no deviation.
    """
    valid = [value for value in values if not math.isnan(value)]
    if any(map(math.isinf, valid)):
        return Summary(sum(valid), math.nan, len(valid))
    mean = statistics.mean(valid) if valid else math.nan
    return Summary(mean, statistics.stdev(valid) if len(valid) > 1 else 0.0, len(valid))


def loss(indicator: str, value: float) -> float:
    """The value, signed so that lower is better."""
    return -value if indicator == "HV" else value


def rank_sum_p(a: Sequence[float], b: Sequence[float]) -> float:
    """Two-sided. As in MATLAB it is exact below 20 values in all, and NaN if all are equal."""
    if any(map(math.isnan, [*a, *b])):
        return math.nan
    places = {value: place for place, value in enumerate(sorted({*a, *b}))}
    return _p_of_order(*(tuple(sorted(map(places.__getitem__, side))) for side in (a, b)))


@lru_cache(4096)
def _p_of_order(a: tuple[int, ...], b: tuple[int, ...]) -> float:
    """Only the order counts, and most pairs of samples share one: they do not overlap."""
    distinct, count = len({*a, *b}), len(a) + len(b)
    if distinct == 1:
        return math.nan
    exact = "exact" if distinct == count else stats.PermutationMethod(n_resamples=np.inf)
    return float(stats.mannwhitneyu(a, b, method=exact if count < 20 else "asymptotic").pvalue)


def compare(indicator: str, values: Sequence[float], last: Sequence[float], runs: int) -> Summary:
    """Test the first `runs` of each. Quirk: the mark's direction comes from the means."""
    own, reference = summarise(values), summarise(last)
    if runs < 2:
        return own
    p = rank_sum_p(values[:runs], last[:runs])
    if math.isinf(own.mean) or math.isinf(reference.mean):  # Only the ranks have a direction.
        gap = float(stats.ranksums(values[:runs], last[:runs]).statistic)
    else:
        gap = own.mean - reference.mean
    if not p < SIGNIFICANCE or gap == 0:
        return own._replace(p=p, mark="=")
    return own._replace(p=p, mark="+" if loss(indicator, gap) < 0 else "-")


def analyse(table: Table, samples: Samples) -> dict[Cell, Summary]:
    """The cells of a table that have runs."""
    summaries = {}
    for row in table.rows:
        cells = [cell for name in table.columns if (cell := Cell(name, *row)) in samples]
        last = Cell(table.columns[-1], *row)
        runs = min((len(samples[cell]) for cell in cells), default=0)
        for cell in cells:
            if cell == last or last not in samples:
                summaries[cell] = summarise(samples[cell])
            else:
                summaries[cell] = compare(table.indicator, samples[cell], samples[last], runs)
    return summaries


def best_column(table: Table, row: Row, summaries: Mapping[Cell, Summary]) -> str | None:
    """The algorithm of best mean, the first on a tie; None if fewer than two were run."""
    names = [name for name in table.columns if Cell(name, *row) in summaries]
    if len(names) < 2:
        return None
    return min(names, key=lambda name: loss(table.indicator, summaries[Cell(name, *row)].mean))


def tally(marks: Sequence[str]) -> tuple[int, int, int]:
    return marks.count("+"), marks.count("-"), marks.count("=")


def column_marks(algorithm: str, summaries: Mapping[Cell, Summary]) -> list[str]:
    return [s.mark for cell, s in summaries.items() if cell.algorithm == algorithm and s.mark]


class Ranking(NamedTuple):
    """Mean ranks (1 is best) over `rows` rows, and Friedman's p, which needs three algorithms."""

    mean_ranks: dict[str, float]
    rows: int
    p: float


def friedman(indicator: str, columns: Sequence[str], summaries: Mapping[Cell, Summary]) -> Ranking:
    """Rank the means within each row in which all the algorithms that have runs were run."""
    names = [name for name in columns if any(cell.algorithm == name for cell in summaries)]
    rows = [[Cell(name, *row) for name in names] for row in {cell.row for cell in summaries}]
    complete = sorted(cells for cells in rows if all(cell in summaries for cell in cells))
    if not complete:
        return Ranking({}, 0, math.nan)
    losses = [[loss(indicator, summaries[cell].mean) for cell in cells] for cells in complete]
    ranks = stats.rankdata(losses, axis=1)
    testable = len(names) >= 3 and len(complete) >= 2 and np.ptp(ranks) > 0
    p = float(stats.friedmanchisquare(*ranks.T).pvalue) if testable else math.nan
    return Ranking(dict(zip(names, ranks.mean(axis=0).tolist(), strict=True)), len(complete), p)
