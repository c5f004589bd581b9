"""Beyond the paper: how the algorithms rank at home, with the optima moved, and in practice."""

import csv
import math
import statistics
from pathlib import Path
from typing import Any

from lsmoea.paper.design.layout import (
    BEYOND_ALGORITHMS,
    DESCENT,
    DIMENSIONS,
    DVS,
    OBJECTIVES,
    PAPER_ALGORITHMS,
    SUITES,
    as_written,
)
from lsmoea.study.model import Cell, Row
from lsmoea.study.records import Records
from lsmoea.study.statistics import (
    SIGNIFICANCE,
    Samples,
    compare,
    friedman,
    rank_sum_p,
    summarise,
    tally,
)

PRESETS = ("descent", "moved", "practical")
WITH_DESCENT = [*PAPER_ALGORITHMS, DESCENT]
NARROW, WIDE = 0.9, 0.5  # of Descent's mean IGD to the best other's
EARLY = 5000  # evaluations: a small budget
# benchmarks/peers/gradient_rival.py writes this file.
GRADIENT_RIVAL = Path(__file__).with_name("gradient_rival.csv")


def _rows(suites: list[str], suffix: str = "", n_var: int = 500) -> list[Row]:
    names = (name + suffix for suite in suites for name in SUITES[suite])
    return [Row(name, n_obj, n_var) for name in names for n_obj in OBJECTIVES]


AT_SIZE = {n_var: _rows(list(SUITES), n_var=n_var) for n_var in DIMENSIONS}
HOME = [row for rows in AT_SIZE.values() for row in rows]
SHIFTED, MIRRORED = _rows(["DTLZ"], "-shifted"), _rows(["LSMOP", "WFG"], "-mirrored")
_SIZES = {"Deblurring": 1024, "Classifier": 640, "Heating": 1000, "Network": 600}
PRACTICAL = [Row(name, 2, n_var) for name, n_var in _SIZES.items()]
NOISY_AND_ROTATED = [Row("Heating-noisy", 2, 500), Row("DTLZ1-rotated", 2, 500)]
GROUPS = {
    "home": (HOME, WITH_DESCENT),
    **{f"D = {n_var}": (rows, WITH_DESCENT) for n_var, rows in AT_SIZE.items()},
    "moved": (SHIFTED + MIRRORED, BEYOND_ALGORITHMS),
    "shifted": (SHIFTED, BEYOND_ALGORITHMS),
    "mirrored": (MIRRORED, BEYOND_ALGORITHMS),
    "practical": (PRACTICAL, BEYOND_ALGORITHMS),
    "hostile": (NOISY_AND_ROTATED, BEYOND_ALGORITHMS),
}


class _Scores:
    """`losses` are lower if better: the IGD or, where the front is unknown, minus the HV."""

    def __init__(self, records: Records) -> None:
        self.hv = records.samples("hv")
        self.losses: Samples = {
            cell: [-value for value in self.hv[cell]] if math.isnan(values[0]) else values
            for cell, values in records.samples("igd").items()
        }

    def mean(self, name: str, row: Row) -> float:
        return statistics.fmean(self.losses[Cell(name, *row)])

    def best(self, names: list[str], row: Row) -> str:
        """The first on a tie, so never Descent."""
        return min(names, key=lambda name: self.mean(name, row))

    def best_by_hv(self, names: list[str], row: Row) -> str:
        return max(names, key=lambda name: statistics.fmean(self.hv[Cell(name, *row)]))

    def ranks(self, names: list[str], rows: list[Row]) -> dict[str, float]:
        cells = (Cell(name, *row) for name in names for row in rows)
        ranking = friedman("IGD", names, {cell: summarise(self.losses[cell]) for cell in cells})
        return {name: round(rank, 2) for name, rank in ranking.mean_ranks.items()}

    def contest(self, names: list[str], row: Row) -> dict[str, Any]:
        """Descent against the best of the others in this row."""
        rival = self.best([name for name in names if name != DESCENT], row)
        ours, theirs = (self.losses[Cell(name, *row)] for name in (DESCENT, rival))
        means = self.mean(DESCENT, row), self.mean(rival, row)
        return {
            "row": list(row),
            "indicator": "HV" if min(means) < 0 else "IGD",
            "descent": abs(means[0]),
            "rival": rival,
            "theirs": abs(means[1]),
            "wins": means[0] < means[1],
            "mark": compare("IGD", ours, theirs, min(len(ours), len(theirs))).mark,
        }

    def twins_apart(self, name: str) -> int:
        """In how many rows mirroring the problem changes the algorithm's IGD significantly."""
        pairs = zip(_rows(["LSMOP", "WFG"]), MIRRORED, strict=True)
        samples = ([self.losses[Cell(name, *row)] for row in pair] for pair in pairs)
        return sum(rank_sum_p(*pair) < SIGNIFICANCE for pair in samples)


def _standing(scores: _Scores, rows: list[Row], names: list[str]) -> dict[str, Any]:
    contests = [scores.contest(names, row) for row in rows]
    ratios = [d["descent"] / d["theirs"] for d in contests if d["wins"] and d["indicator"] == "IGD"]
    best = [scores.best(names, row) for row in rows]
    return {
        "rows": len(rows),
        "mean_rank": scores.ranks(names, rows),
        "mean_rank_among_six": scores.ranks(PAPER_ALGORITHMS, rows),
        "best": {name: best.count(name) for name in names},
        "descent_best_by_hv": sum(scores.best_by_hv(names, row) == DESCENT for row in rows),
        "descent_marks": tally([contest["mark"] for contest in contests]),
        "narrow_wins": sum(ratio > NARROW for ratio in ratios),
        "wide_wins": sum(ratio < WIDE for ratio in ratios),
    }


def _lost(contests: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted((one for one in contests if not one["wins"]), key=lambda one: one["row"])


def _early(records: Records) -> dict[str, Any] | None:
    """Descent's first checkpoint from a small budget on, against LSMOEA-DVS's last within it."""
    row, found = PRACTICAL[0], {}
    for key, name in {"descent": DESCENT, "theirs": DVS}.items():
        runs = [steps for (cell, _), steps in records.histories.items() if cell == Cell(name, *row)]
        if not runs:
            return None
        found[key] = statistics.median(
            next(igd for at, igd in steps if at >= EARLY)
            if name == DESCENT
            else next(igd for at, igd in steps[::-1] if at <= EARLY)
            for steps in runs
        )
    return {"row": list(row), "evaluations": EARLY, **found}


def _gradient_rivals(scores: _Scores) -> list[dict[str, Any]]:
    """The stored means of SciPy's loop and of "auto", beside Descent's."""
    stored = {line["problem"]: line for line in csv.DictReader(GRADIENT_RIVAL.read_text().split())}
    return [
        {"row": list(row), DESCENT: abs(scores.mean(DESCENT, row))}
        | {name: float(stored[row.problem][name]) for name in ("SciPy", "auto")}
        for row in PRACTICAL + NOISY_AND_ROTATED
    ]


def answer(records: Records) -> dict[str, Any] | None:
    """None unless all runs of the three presets are there."""
    scores, twin = _Scores(records), as_written(DVS)
    cells = (Cell(name, *row) for rows, names in GROUPS.values() for row in rows for name in names)
    if any(cell not in scores.losses for cell in cells):
        return None
    contests = [scores.contest(WITH_DESCENT, row) for row in HOME]
    contests += [scores.contest(BEYOND_ALGORITHMS, row) for row in SHIFTED + MIRRORED]
    twinned = [scores.contest([twin], row) for row in HOME if Cell(twin, *row) in scores.losses]
    return {
        "groups": {name: _standing(scores, *group) for name, group in GROUPS.items()},
        "practical": [
            scores.contest(BEYOND_ALGORITHMS, row)
            | {"means": {n: abs(scores.mean(n, row)) for n in BEYOND_ALGORITHMS}}
            for row in PRACTICAL + NOISY_AND_ROTATED
        ],
        "gradient_rivals": _gradient_rivals(scores),
        "lost": _lost(contests),
        "twins_apart": {name: scores.twins_apart(name) for name in WITH_DESCENT},
        "against_as_written": {
            "rows": len(twinned),
            "wins": sum(contest["wins"] for contest in twinned),
            "lost": _lost(twinned),
        },
        "early": _early(records),
        "on_a_bound": [scores.mean(DESCENT, Row(n, 2, 500)) for n in ("DTLZ6", "DTLZ6-shifted")],
    }
