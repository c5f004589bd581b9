"""Verdicts on made-up samples."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import stats

from lsmoea.paper.comparison import Comparison
from lsmoea.paper.comparison.verdicts import judge, judge_halves, judge_mark, marks_off
from lsmoea.paper.design import published
from lsmoea.study.records import Record, Records
from lsmoea.study.statistics import Summary, summarise


def test_margin():
    margin = stats.t.ppf(0.995, 38) * 0.01 * math.sqrt(2 / 20) + 0.00005
    assert judge("IGD", "1.0000e+0", 0.01, 20, Summary(1, 0.01, 20)).margin == pytest.approx(margin)


@pytest.mark.parametrize(
    ("indicator", "mean", "sd", "ours", "expected"),
    [
        ("IGD", "1.0000e+0", 0.01, (1.008, 0.01, 20), ("reproduced", False, "")),
        ("IGD", "1.0000e+0", 0.01, (1.009, 0.01, 20), ("close", False, "")),
        ("IGD", "1.0000e+0", 0.01, (1.051, 0.01, 20), ("differs", False, "worse")),
        ("HV", "1.0000e+0", 0.01, (1.051, 0.01, 20), ("differs", False, "better")),
        ("IGD", "1.0000e+0", 0.01, (1.0, 0.0, 1), ("missing", False, "")),
        ("IGD", "1.0000e+0", 1.0, (1.5, 1.0, 20), ("reproduced", True, "")),
        ("IGD", "7.4209e-1", 2.28e-16, (0.742088, 0, 20), ("reproduced", False, "")),
        ("IGD", "7.4209e-1", 2.28e-16, (0.742080, 0, 20), ("close", False, "")),
        ("HV", "0.0000e+0", 0.0, (0.0, 0.0, 20), ("reproduced", True, "")),
        ("HV", "0.0000e+0", 0.0, (1e-9, 1e-8, 20), ("differs", False, "better")),
    ],
)
def test_verdicts(indicator, mean, sd, ours, expected):
    found = judge(indicator, mean, sd, 20, Summary(*ours))
    assert (found.verdict, found.weak, found.direction) == expected


def test_our_own_failures_do_not_widen_the_margin():
    stuck_in_half = summarise([0.0048] * 5 + [0.94] * 5)
    assert (
        stats.ttest_ind_from_stats(0.0048, 1.1e-4, 20, *stuck_in_half[:3], equal_var=False).pvalue
        > 0.01
    )
    assert judge("IGD", "4.7836e-3", 1.1e-4, 20, stuck_in_half).verdict == "differs"


def test_ceiling_control():
    noise = np.random.default_rng(1).normal(1, 0.01, 20)
    assert judge_halves("IGD", noise.tolist()).verdict == "reproduced"
    assert judge_halves("IGD", (noise * np.repeat([1, 2], 10)).tolist()).verdict == "differs"


def test_marks_and_tallies():
    entry = published.cells()[0]._replace(mark="+")
    assert [judge_mark(entry, mark) for mark in ("+", "=", "-", "")] == [
        "same",
        "shifted",
        "reversed",
        "missing",
    ]
    assert marks_off((4, 15, 8), (2, 16, 9)) == 2


@cache
def made_up(scale):
    """Runs with exactly the published means and deviations; LSMOEA-DVS's IGD is scaled."""
    spread, records = stats.zscore(np.arange(20), ddof=1), Records()
    for (indicator, cell), entry in published.by_cell().items():
        if indicator == "IGD":
            hv = published.by_cell().get(("HV", cell), entry)
            factor = scale if cell.algorithm == "LSMOEA-DVS" else 1
            for seed, z in enumerate(spread.tolist()):
                values = [float(e.mean) + z * float(e.sd) for e in (entry, hv)]
                records.runs[cell, seed] = Record(0, factor * values[0], values[1], 1.0, "")
    return Comparison(records)


def test_the_papers_own_numbers_are_reproduced_and_wrong_ones_are_not():
    same = made_up(1)
    assert (len(same.cells), len(same.distinct), len(same.tallies)) == (2016, 1908, 34)
    assert same.rates["all"] == (1898, 0, 0)
    assert (same.cells.mark_verdict != "").sum() == 1608
    assert [(c == "suspect").sum() for c in (same.cells.mark_verdict, same.tallies.verdict)] == [
        5,
        2,
    ]
    assert same.rates["floor"].reproduced < 0.3 * same.rates["floor"].scored
    assert same.rates["baselines"].scored + same.rates["proposed"].scored == 1898
    assert 0 < same.rates["near_miss_floor"].reproduced < 0.8 * same.rates["near_miss_floor"].scored

    wrong = made_up(100)
    assert wrong.rates["all"].differs == 150
    assert (wrong.cells.mark_verdict == "reversed").sum() > 400
    assert (wrong.rates["baselines"].differs, wrong.rates["proposed"].differs) == (0, 150)


def test_given_marks_replace_the_computed_ones_of_their_table():
    same = made_up(1)
    level = {cell: s._replace(mark=s.mark and "=") for cell, s in same.tables[3].items()}
    ours = Comparison(same.records, {3: level}).tallies.ours
    assert (same.tallies.ours[2], ours[2]) == ("0/27/0", "0/0/27")
    assert ours.drop(2).equals(same.tallies.ours.drop(2))
