"""The rules for claims: each can fail, and each judges as docs/verdicts.md says."""

import re
from functools import cache

import numpy as np
import pytest
from test_verdicts import made_up

import lsmoea
from lsmoea.paper.claims import check_claims, finding, rules, statements
from lsmoea.paper.claims.evidence import OurRuns, _rank_sums_differ, significantly_better
from lsmoea.paper.claims.rules import TablePart
from lsmoea.paper.comparison import Comparison, causes
from lsmoea.paper.comparison.controls import controls
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import BASELINES, DVS, FRONT_CELLS, TRACED_CELLS
from lsmoea.study.model import Cell, Row
from lsmoea.study.records import Record, Records

NOISE = np.random.default_rng(1).normal(size=20)


def runs_of(samples):
    return Records(
        {
            (cell, seed): Record(0, float(value), 100 - float(value), 1.0, "")
            for cell, values in samples.items()
            for seed, value in enumerate(values)
        }
    )


@cache
def true_front(row):
    return lsmoea.get_problem(*row).pareto_front()[::40]


def world(cells, level, curve):
    """OurRuns whose IGD is about `level(cell)`, with fronts and histories to match."""
    records = runs_of({cell: level(cell) + 0.01 * NOISE[:6] for cell in cells})
    for cell, seed in records.runs:
        if cell in FRONT_CELLS:
            records.fronts[cell, seed] = (true_front(cell.row) + (level(cell) > 1) * 9).tolist()
        if cell in TRACED_CELLS:
            steps = range(0, 200_001, 10_000)
            records.histories[cell, seed] = [
                (at, records.runs[cell, seed].igd * curve(cell, at)) for at in steps
            ]
    return records


def worlds(cells):
    """Each algorithm in turn as the winner: everywhere, or with M objectives alone."""
    for winners in ([DVS], *([name] for name in {cell.algorithm for cell in cells}), BASELINES):
        for n_obj in (None, 2, 3):

            def level(cell, winners=winners, n_obj=n_obj):
                wins = cell.algorithm in winners
                return 2 - wins if n_obj in (None, cell.M) else 2 + wins

            def curve(cell, at, winners=winners):
                return 1 + (cell.algorithm in winners) * (200_000 - at) / 1e4

            yield world(cells, level, curve)


@pytest.mark.parametrize(
    "statement",
    [statement for statement in statements() if statement.source != "Figure 11"],
    ids=lambda statement: f"{statement.source}: {statement.claim}",
)
def test_every_claim_can_fail(statement):
    verdicts = (finding(statement, OurRuns(records)).verdict for records in worlds(statement.cells))
    assert "fails" in verdicts


def test_the_papers_own_numbers_bear_out_its_claims():
    same = made_up(1)
    claims = [c for c in check_claims(same, made_up(100).records) if c.source.startswith("Table")]
    # Made-up runs have only about the printed marks, and the sign test has no tolerance for that.
    conclusions = [c for c in claims if "sign test" in c.rule]
    assert [(c.in_own_tables, c.verdict != "fails") for c in conclusions] == [("yes", True)] * 5
    others = [c for c in claims if c not in conclusions]
    assert {c.verdict for c in others if c.in_own_tables == "yes"} == {"holds"}
    assert all(len(set(c.cells_reproduced.split(" of "))) == 1 for c in claims)
    by_text = {(c.source, c.claim): c for c in claims}
    lead = by_text["Table 5", "LSMOEA-DVS has the best mean IGD in 36 of 42 rows"]
    assert (lead.as_written, lead.own_tables_figure) == ("fails", "36")
    assert by_text["Table 5", "LSMOF is the best of the five baselines"].as_written == ""
    assert by_text["Table 1", "LSMOEA-DVS-r wins only on WFG2"].in_own_tables == "no"
    assert all(re.match(r"Section IV-\w+, paragraph \d", c.where) for c in claims)


def two_columns(gaps):
    """TablePart in which the mean of "a" is above that of "b" by so many deviations."""
    rows = [Row("P", 2, n_var) for n_var in range(len(gaps))]
    samples = {Cell("b", *row): 10 + NOISE for row in rows}
    samples |= {Cell("a", *row): 10 + NOISE + gap for row, gap in zip(rows, gaps, strict=True)}
    return TablePart("IGD", rows, ["a", "b"]), OurRuns(runs_of(samples))


@pytest.mark.parametrize(
    ("last", "verdict"), [(-9, "holds"), (0, "partly"), (0.1, "partly"), (9, "fails")]
)
def test_on_all_allows_no_exception(last, verdict):
    table, runs = two_columns([-9] * 20 + [last])
    assert rules.always_best(table, "a").apply(runs).verdict == verdict
    if last:
        assert rules.never_best(table, "b").apply(runs).verdict == verdict


@pytest.mark.parametrize(
    ("gaps", "stated", "verdict"),
    [
        ([-9] * 8 + [9] * 2, 8, "holds"),
        ([-9] * 8 + [9] * 2, 9, "partly"),
        ([-9] * 8 + [-0.6] * 2, 9, "holds"),
        ([-9] * 4 + [9] * 6, 5, "fails"),
    ],
)
def test_a_count_is_allowed_what_chance_explains(gaps, stated, verdict):
    table, runs = two_columns(gaps)
    rule = rules.count(
        [stated],
        [1],
        lambda e: [table.wins(e, "a", "b")],
        "a leads",
        lambda e: table.wins(e, "a", "b") > table.wins(e, "b", "a"),
    )
    assert rule.apply(runs).verdict == verdict


def test_samples_that_do_not_overlap_differ_in_every_resampling():
    a, b = Cell("a", "P", 2, 5), Cell("b", "P", 2, 5)
    resampled = OurRuns(runs_of({a: NOISE[:5], b: NOISE[:5] + 9})).resampled
    assert _rank_sums_differ(*resampled.drawn("IGD", a), *resampled.drawn("IGD", b)).all()
    assert resampled.beats("IGD", a, b).all() and not resampled.beats("IGD", b, a).any()


@pytest.mark.parametrize("digits", [0, 9])
def test_resamplings_are_marked_as_runs_are(digits):
    a, b = Cell("a", "P", 2, 5), Cell("b", "P", 2, 5)
    runs = OurRuns(runs_of({a: NOISE.round(digits), b: (NOISE + 0.5).round(digits)}))
    drawn = [
        values[draws[:150]].tolist()
        for values, draws in (runs.resampled.drawn("IGD", c) for c in (a, b))
    ]
    expected = [significantly_better("IGD", *pair) for pair in zip(*drawn, strict=True)]
    assert 10 < sum(expected) < 140
    assert runs.resampled.beats("IGD", a, b)[:150].tolist() == expected


def test_the_range_of_gaps_is_that_of_all_pairs():
    counts = np.random.default_rng(2).binomial(30, 0.3, 500)
    gaps = abs(counts[:, None] - counts)
    assert OurRuns(Records()).chance_gaps(lambda _: [counts]) == [
        np.quantile(gaps, 0.99, method="inverted_cdf")
    ]


def test_a_ratio_along_a_run_ignores_the_final_cut():
    (statement,) = [s for s in statements() if "within 50,000" in s.claim]
    records = runs_of({cell: [2, 2] for cell in statement.cells})
    records.histories = {
        key: [(50_000, 1.3), (149_000, 1.0), (150_000, 2.0)] for key in records.runs
    }
    assert finding(statement, OurRuns(records))[:2] == ("1.30, 1.30", "fails")


def test_controls_of_the_marks():
    found = controls(same := made_up(1), same)
    assert found["marks"]["commonest"] == {"mark": "-", "scored": 1603, "same": 1281}
    assert found["marks"]["ceiling"]["scored"] == 1603
    assert found["proposed"]["ours_on_near_miss_cells"]["rate"] == 1


def test_causes_are_tested():
    entry = published.by_cell()["IGD", Cell(DVS, "WFG4", 3, 500)]
    right = float(entry.mean) + float(entry.sd) * (NOISE - NOISE.mean())
    twin = entry.cell._replace(algorithm=f"{DVS}-as-written")

    def cause(values, others=()):
        return causes.tested_causes(Comparison(runs_of({entry.cell: values, twin: others})), entry)

    assert cause(2 * right) == cause(2 * right, 3 * right) == "unexplained"
    assert "as written reproduces" in cause(2 * right, right)
    assert "One run lies far out" in cause([*right[:19], 5])
    assert "scatter over twice" in cause(right + 0.03 + 0.1 * NOISE[::-1])


def test_what_the_report_says_of_the_published_pairs():
    wfg3, wfg7 = causes.pairs().values()
    assert np.allclose(list(wfg3["published"].values()), list(wfg3["found"].values()), atol=1e-4)
    largest = max(hv for _, hv in wfg7["found"].values())
    assert largest < min(hv for _, hv in wfg7["published"].values())


def test_the_sets_for_wfg3_are_attainable():
    problem = lsmoea.get_problem("WFG3", 3, 10)
    assert any(name == "WFG3" for name, _ in causes.point_sets())
    for (name, _), points in causes.point_sets().items():
        if name == "WFG3":
            F = np.array(points)
            distance = ((F / [2, 4, 6]).sum(axis=1) - 1) / (11 / 12)
            h = (F - distance[:, None]) / [2, 4, 6]
            a = h[:, 0] + h[:, 1]
            b = (h[:, 0] / np.maximum(a, 1e-12) - 0.5) / np.maximum(distance, 1e-12) + 0.5
            unit = np.column_stack([a, b, *[0.35 + 0.65 * distance, 0.35 + 0 * a] * 4])
            assert len(F) == 91
            assert np.allclose(problem.evaluate(unit * problem.upper), F, atol=1e-4)
