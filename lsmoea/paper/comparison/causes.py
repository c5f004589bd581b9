"""Tests of why a cell differs. They explain a verdict, and never change one."""

import csv
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from lsmoea.api.indicators import hv, igd
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.comparison.verdicts import judge_published
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DIMENSIONS, DVS, as_written
from lsmoea.problems import get_problem
from lsmoea.study.markup import scientific
from lsmoea.study.model import Cell
from lsmoea.study.statistics import summarise

UNEXPLAINED = "unexplained"
OUTLYING = 5  # deviations of the other runs
HEADER = [
    "Algorithm",
    "Problem",
    "M",
    "D",
    "Mean of",
    "Published",
    "Ours",
    "Ours is",
    "Tested cause",
]


def _stray_runs(entry: published.Published, values: list[float]) -> str:
    ordered = sorted(values, key=lambda value: abs(value - np.median(values)))
    for count, words in ((1, "One run lies"), (2, "Two runs lie")):
        if len(values) >= 5 * count:
            rest = summarise(ordered[:-count])
            far = abs(ordered[-count] - rest.mean) > OUTLYING * rest.sd
            if far and judge_published(entry, rest).verdict == "reproduced":
                return f"{words} far out; the other {rest.runs} would reproduce it."
    return ""


def _wide_scatter(entry: published.Published, values: list[float]) -> str:
    ours, theirs = summarise(values), (float(entry.mean), float(entry.sd), published.RUNS)
    if ours.sd <= 2 * theirs[1]:
        return ""
    if stats.ttest_ind_from_stats(*ours[:3], *theirs, equal_var=False).pvalue < 0.01:
        return ""
    return "Our runs scatter over twice as widely; Welch's test without our cap finds no gap."


def tested_causes(wider: Comparison, entry: published.Published) -> str:
    """`wider` may have the runs of the other reading too."""
    cell, values = entry.cell, wider.values(entry.indicator, entry.cell)
    found = [_stray_runs(entry, values) or _wide_scatter(entry, values)]
    twin = as_written(cell.algorithm)
    if twin != cell.algorithm and wider.against(entry.indicator, cell, twin) == "reproduced":
        found.append("The algorithm as written reproduces it.")
    return " ".join(filter(None, found)) or UNEXPLAINED


def differing(c: Comparison, wider: Comparison) -> Iterator[list[Any]]:
    """A line for each cell that differs, under `HEADER`."""
    cells = c.distinct[c.distinct.verdict == "differs"]
    for found in cells.sort_values(["algorithm", "problem", "M", "indicator", "D"]).itertuples():
        cell = Cell(found.algorithm, found.problem, found.M, found.D)
        entry = published.by_cell()[found.indicator, cell]
        means = entry.mean, scientific(found.mean, 5)
        yield [*cell, found.indicator, *means, found.direction, tested_causes(wider, entry)]


def point_sets() -> dict[tuple[str, str], list[list[float]]]:
    """Those that benchmarks/fidelity/pairs.py found, by problem and name."""
    sets: dict[tuple[str, str], list[list[float]]] = {}
    with (published.DATA / "pairs.csv").open(encoding="utf-8", newline="") as file:
        for problem, name, *point in list(csv.reader(file))[1:]:
            sets.setdefault((problem, name), []).append(list(map(float, point)))
    return sets


def pairs() -> dict[str, dict[str, Any]]:
    """The published IGD and HV of LSMOEA-DVS on WFG3 and WFG7 at M = 3, and those of the sets."""
    answer: dict[str, dict[str, Any]] = {}
    for problem in ("WFG3", "WFG7"):
        front = get_problem(problem, 3).pareto_front()
        cells = {n_var: Cell(DVS, problem, 3, n_var) for n_var in DIMENSIONS}
        answer[problem] = {
            "published": {
                n_var: [float(published.by_cell()[name, cell].mean) for name in ("IGD", "HV")]
                for n_var, cell in cells.items()
            },
            "found": {
                name: [round(igd(F, front), 4), round(hv(F, front), 4)]
                for (owner, name), F in point_sets().items()
                if owner == problem
            },
        }
    return answer
