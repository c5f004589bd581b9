"""What a claim is judged on: our runs, resamplings of them, or the paper's printed tables."""

import zlib
from collections.abc import Callable, Sequence
from functools import cache, cached_property, lru_cache
from typing import Any, Protocol

import numpy as np
from scipy import stats

from lsmoea.core.random import Random
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DVS
from lsmoea.paper.design.timings import Timings
from lsmoea.study.model import Cell
from lsmoea.study.records import Records
from lsmoea.study.statistics import SIGNIFICANCE, compare, loss, rank_sum_p, summarise

RESAMPLINGS, COVERAGE = 2000, 0.99


class NotRun(Exception):
    """The evidence lacks something that a claim needs."""


class Evidence(Protocol):
    """Answers are numbers and booleans; for resamplings, arrays of them."""

    def loss(self, indicator: str, cell: Cell) -> Any:
        """The mean, signed so that lower is better."""

    def beats(self, indicator: str, cell: Cell, rival: Cell) -> Any:
        """Whether the cell is significantly better."""


Counter = Callable[[Evidence], list[Any]]


class Printed:
    """The tables as transcribed, suspected misprints included."""

    def _entry(self, indicator: str, cell: Cell) -> published.Published:
        if (indicator, cell) not in published.by_cell():
            raise NotRun
        return published.by_cell()[indicator, cell]

    def loss(self, indicator: str, cell: Cell) -> float:
        return loss(indicator, float(self._entry(indicator, cell).mean))

    def beats(self, indicator: str, cell: Cell, rival: Cell) -> bool:
        """By the printed mark. Two baselines have none between them, and get Welch's test."""
        own, other = self._entry(indicator, cell), self._entry(indicator, rival)
        if DVS in (cell.algorithm, rival.algorithm):
            return own.mark == "+" or other.mark == "-"
        if self.loss(indicator, cell) >= self.loss(indicator, rival):
            return False
        a, b = ((float(entry.mean), float(entry.sd), published.RUNS) for entry in (own, other))
        return bool(stats.ttest_ind_from_stats(*a, *b, equal_var=False).pvalue < SIGNIFICANCE)


def significantly_better(indicator: str, values: Sequence[float], rival: Sequence[float]) -> bool:
    return compare(indicator, values, rival, min(len(values), len(rival))).mark == "+"


class OurRuns:
    """Our runs, and the times of Figure 11."""

    def __init__(self, records: Records, timings: Timings | None = None) -> None:
        self.records, self.timings = records, timings
        self._samples = {indicator: records.samples(indicator) for indicator in ("IGD", "HV")}
        self._means: dict[tuple[str, Cell], float] = {}
        self._wins: dict[tuple[str, Cell, Cell], bool] = {}

    def values(self, indicator: str, cell: Cell) -> list[float]:
        if len(found := self._samples[indicator].get(cell, [])) < 2:
            raise NotRun
        return found

    def loss(self, indicator: str, cell: Cell) -> float:
        if (indicator, cell) not in self._means:
            self._means[indicator, cell] = summarise(self.values(indicator, cell)).mean
        return loss(indicator, self._means[indicator, cell])

    def beats(self, indicator: str, cell: Cell, rival: Cell) -> bool:
        if (pair := (indicator, cell, rival)) not in self._wins:
            ahead = self.loss(indicator, cell) < self.loss(indicator, rival)
            self._wins[pair] = ahead and self.p(indicator, cell, rival) < SIGNIFICANCE
        return self._wins[pair]

    def p(self, indicator: str, cell: Cell, rival: Cell) -> float:
        """Of the rank-sum test, on as many runs as both cells have."""
        a, b = self.values(indicator, cell), self.values(indicator, rival)
        return rank_sum_p(a[: len(b)], b[: len(a)])

    @cached_property
    def resampled(self) -> Resampled:
        return Resampled(self)

    def chance_gaps(self, counter: Counter) -> list[int]:
        """For each count, the 99% range of the gap between two independent resamplings."""
        gaps = []
        for counts in counter(self.resampled):
            frequency = np.bincount(counts)
            pairs = np.correlate(frequency, frequency, "full")[len(frequency) - 1 :]
            pairs[1:] *= 2  # a gap has either sign
            gaps.append(int(np.searchsorted(pairs.cumsum(), COVERAGE * pairs.sum())))
        return gaps


@cache
def _draws(algorithm: str, runs: int) -> Ints:
    """Which runs each resampling takes."""
    random = Random(zlib.crc32(algorithm.encode()))
    return random.integers(runs, RESAMPLINGS * runs).reshape(RESAMPLINGS, runs)


class Resampled:
    """Each cell's runs drawn again with replacement, many times over.

    An algorithm's rows share their draws, as its runs of one seed share their random numbers.
    """

    def __init__(self, runs: OurRuns) -> None:
        self._runs = runs
        self._losses: dict[tuple[str, Cell], Floats] = {}

    def drawn(self, indicator: str, cell: Cell) -> tuple[Floats, Ints]:
        values = np.array(self._runs.values(indicator, cell))
        return values, _draws(cell.algorithm, len(values))

    def loss(self, indicator: str, cell: Cell) -> Floats:
        if (indicator, cell) not in self._losses:
            values, draws = self.drawn(indicator, cell)
            self._losses[indicator, cell] = loss(indicator, 1.0) * values[draws].mean(axis=1)
        return self._losses[indicator, cell]

    def beats(self, indicator: str, cell: Cell, rival: Cell) -> Any:
        ahead = self.loss(indicator, cell) < self.loss(indicator, rival)
        samples = ((x.algorithm, tuple(self._runs.values(indicator, x))) for x in (cell, rival))
        return ahead & _resamplings_differ(*sorted(samples))


@lru_cache(4096)
def _resamplings_differ(*samples: tuple[str, tuple[float, ...]]) -> Any:
    """Of two algorithms' runs. Wins, losses and counts all ask for the same pairs."""
    (a, a_draws), (b, b_draws) = ((np.array(x), _draws(name, len(x))) for name, x in samples)
    if min(len(a), len(b)) >= 5 and (a.max() < b.min() or b.max() < a.min()):
        return True  # Samples that do not overlap differ in every resampling.
    return _rank_sums_differ(a, a_draws, b, b_draws)


def _rank_sums_differ(a: Floats, a_draws: Ints, b: Floats, b_draws: Ints) -> Any:
    """Wilcoxon's normal test for every resampling at once, from how often each value is drawn."""
    distinct, indices = np.unique(np.concatenate([a, b]), return_inverse=True)
    offsets = len(distinct) * np.arange(len(a_draws))[:, None]
    in_a, in_b = (
        np.bincount((drawn + offsets).ravel(), minlength=offsets.size * len(distinct)).reshape(
            len(offsets), -1
        )
        for drawn in (indices[a_draws], indices[len(a) + b_draws])
    )
    pairs, count, tied = len(a) * len(b), len(a) + len(b), in_a + in_b
    excess = abs((in_a * (in_b.cumsum(axis=1) - in_b / 2)).sum(axis=1) - pairs / 2) - 0.5
    ties = (tied * (tied * tied - 1)).sum(axis=1) / (count * (count - 1))
    return excess > stats.norm.isf(SIGNIFICANCE / 2) * np.sqrt(pairs / 12 * (count + 1 - ties))
