"""What "reproduced" means. The rules were fixed before the campaign; see docs/verdicts.md."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy.special import stdtrit

from lsmoea.paper.design import published
from lsmoea.study.markup import scientific
from lsmoea.study.statistics import Summary, loss, summarise

SCORED = ("reproduced", "close", "differs")
SCORED_MARKS = ("same", "shifted", "reversed")
CLOSE = 0.05


class Verdict(NamedTuple):
    verdict: str
    margin: float = math.nan
    weak: bool = False
    direction: str = ""  # for a cell that differs: ours is "better" or "worse"


def judge(indicator: str, printed_mean: str, sd: float, runs: int, ours: Summary) -> Verdict:
    """Compare our runs with a mean printed like 7.4209e-1, its deviation and its number of runs."""
    if ours.runs < 2:
        return Verdict("missing")
    mean, (mantissa, exponent) = float(printed_mean), printed_mean.split("e")
    rounding = 0.5 * 10.0 ** (int(exponent) - len(mantissa.split(".")[1])) if mean else 0.0
    # The cap stops our own failures from widening the margin.
    theirs, own = sd**2 / runs, min(ours.sd, 2 * sd) ** 2 / ours.runs
    margin = rounding
    if variance := theirs + own:
        freedom = 1 / (
            (theirs / variance) ** 2 / (runs - 1) + (own / variance) ** 2 / (ours.runs - 1)
        )
        margin += float(stdtrit(freedom, 0.995)) * math.sqrt(variance)
    gap = ours.mean - mean
    if abs(gap) <= margin:
        return Verdict("reproduced", margin, weak=mean == 0 or margin > mean / 2)
    if abs(gap) <= CLOSE * mean:
        return Verdict("close", margin)
    return Verdict("differs", margin, direction="better" if loss(indicator, gap) < 0 else "worse")


def judge_published(entry: published.Published, ours: Summary) -> Verdict:
    if entry.mean_erratum:
        return Verdict("suspect")
    return judge(entry.indicator, entry.mean, float(entry.sd), published.RUNS, ours)


def judge_halves(indicator: str, values: Sequence[float]) -> Verdict:
    """The ceiling control: the first half of our runs plays the paper for the second half."""
    half = len(values) // 2
    if half < 2:
        return Verdict("missing")
    first = summarise(values[:half])
    return judge(indicator, scientific(first.mean, 5), first.sd, half, summarise(values[half:]))


def judge_mark(entry: published.Published, ours: str) -> str:
    if not entry.mark:
        return ""
    if entry.mark_erratum:
        return "suspect"
    if not ours:
        return "missing"
    return "same" if ours == entry.mark else "shifted" if "=" in (ours, entry.mark) else "reversed"


def marks_off(a: Sequence[int], b: Sequence[int]) -> int:
    """How many marks must change to turn one tally into another."""
    return sum(abs(x - y) for x, y in zip(a, b, strict=True)) // 2


class Rate(NamedTuple):
    """Counts of the scored verdicts."""

    reproduced: int
    close: int
    differs: int

    @classmethod
    def of(cls, verdicts: Sequence[str]) -> Rate:
        return cls(*(list(verdicts).count(kind) for kind in SCORED))

    @property
    def scored(self) -> int:
        return sum(self)

    def as_json(self) -> dict[str, float | None]:
        shares = {"rate": self.reproduced, "rate_with_close": self.reproduced + self.close}
        rates = {
            name: round(n / self.scored, 4) if self.scored else None for name, n in shares.items()
        }
        return {"scored": self.scored, **self._asdict(), **rates}


def percent(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f}%" if whole else "n/a"
