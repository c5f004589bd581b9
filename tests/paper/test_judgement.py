"""Whose fault a failed claim is: each judgement comes out, and each is withheld."""

import pytest
from scipy import stats
from test_claims import NOISE, runs_of, two_columns

from lsmoea.paper.claims import NOT_APPLICABLE, finding, rules, statements
from lsmoea.paper.claims.evidence import OurRuns, Printed
from lsmoea.paper.claims.judgement import INFERRED, Findings, judge_claim
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DVS
from lsmoea.study.model import Cell, Row

DS = "LMOEA-DS"
CLEAR, LOST = Row("WFG7", 3, 500), Row("WFG4", 3, 500)  # in print, for LSMOEA-DVS against DS
TIED = Row("LSMOP9", 3, 500)


def runs(table, **shifts):
    """With the published means and deviations, except that a mean may be shifted by deviations."""
    spread, samples = (NOISE - NOISE.mean()) / NOISE.std(ddof=1), {}
    for cell in table.cells:
        entry = published.by_cell()["IGD", cell]
        shift = shifts.get("dvs" if cell.algorithm == DVS else "rival", 0)
        samples[cell] = float(entry.mean) + float(entry.sd) * (spread + shift)
    return runs_of(samples)


def judged(table, rule, ours, as_written):
    statement = rules.Statement("", "", "", "", ["IGD"], table.cells, rule)
    other = NOT_APPLICABLE if as_written is None else finding(statement, OurRuns(as_written))
    found = Findings(finding(statement, OurRuns(ours)), other, finding(statement, Printed()))
    return judge_claim(statement, found, Comparison(ours))


def best_on(row, ours, as_written, name=DVS, rival=DS):
    table = rules.TablePart("IGD", [row], [rival, name])
    other = None if as_written is None else runs(table, **as_written)
    return judged(table, rules.always_best(table, name), runs(table, **ours), other)


def test_the_papers_own_table_contradicts_whatever_our_runs_say():
    found = best_on(LOST, {"dvs": -20}, {"dvs": -20})
    assert (found.judgement, found.in_print) == ("contradicted", True)
    (case,) = found.exceptions
    means = [float(published.by_cell()["IGD", Cell(name, *LOST)].mean) for name in (DS, DVS)]
    assert (case.better.algorithm, case.gap) == (DS, pytest.approx(1 - means[0] / means[1]))


def test_a_suspected_misprint_contradicts_nothing():
    found = best_on(Row("WFG4", 3, 500), {}, {}, rival="LMOCSO")  # marked +, with a worse mean
    assert found.judgement == "confirmed"
    table = rules.TablePart("IGD", [LOST], ["LMOCSO", DVS])
    rule = rules.never_wins(table, "LMOCSO", DVS)
    assert rule.apply(Printed()).verdict == "fails"
    assert judged(table, rule, runs(table), None).judgement == "confirmed"


NEAR, FAR = {"dvs": 0.6, "rival": -0.6}, {"dvs": 50}  # Both lose; only the first is reproduced.


@pytest.mark.parametrize(
    ("row", "ours", "as_written", "judgement"),
    [
        (TIED, NEAR, FAR, "contradicted"),
        (TIED, NEAR, None, "contradicted"),
        (TIED, NEAR, {"dvs": -50}, "undecidable"),
        (TIED, FAR, FAR, "undecidable"),
        (TIED, {}, FAR, "direction only"),
        (CLEAR, {}, {}, "confirmed"),
        (CLEAR, FAR, FAR, "undecidable"),
    ],
)
def test_our_runs_contradict_only_where_they_match_the_paper(row, ours, as_written, judgement):
    assert best_on(row, ours, as_written).judgement == judgement


def test_nothing_is_contradicted_while_the_other_reading_is_missing():
    table = rules.TablePart("IGD", [TIED], [DS, DVS])
    found = judged(table, rules.always_best(table, DVS), runs(table, **NEAR), runs_of({}))
    assert found.judgement == "undecidable"


def test_a_claim_that_fails_as_written_says_so():
    assert best_on(CLEAR, {}, FAR)[:2] == ("confirmed", [INFERRED])
    assert best_on(CLEAR, {}, {}).reasons == []


@pytest.mark.parametrize(
    ("stated", "favour", "judgement"),
    [
        ([1], [1], "confirmed"),
        ([1], [-1], "direction only"),
        ([1], [0], "direction only"),
        ([5], [1], "direction only"),
        ([1, 5], [1, 1], "direction only"),
        ([1, 3], [1, 1], "confirmed"),
    ],
)
def test_a_count_that_we_exceed_in_its_favour_is_confirmed(stated, favour, judgement):
    table = rules.TablePart("IGD", [Row("DTLZ2", 2, n) for n in (500, 1000, 2000)], ["FDV", DVS])
    rule = rules.count(
        stated, favour, lambda e: [table.wins(e, DVS, "FDV")] * len(stated), "", lambda e: True
    )
    ours = runs(table, rival=99)
    assert rule.apply(OurRuns(ours)).verdict == "partly"
    assert judged(table, rule, ours, None).judgement == judgement


@pytest.mark.parametrize(("rows", "judgement"), [(1, "contradicted"), (54, "undecidable")])
def test_an_exception_among_many_must_survive_holms_correction(rows, judgement):
    others = [Row("P", 2, n_var) for n_var in range(rows - 1)]
    table = rules.TablePart("IGD", [TIED, *others], [DS, DVS])
    ours = runs(table._replace(rows=[TIED]), dvs=0.45, rival=-0.45)
    ours.update(runs_of({Cell(DS, *row): NOISE + 9 for row in others}))
    ours.update(runs_of({Cell(DVS, *row): NOISE for row in others}))
    p = OurRuns(ours).p("IGD", Cell(DS, *TIED), Cell(DVS, *TIED))
    assert 0.05 / 54 < p < 0.05
    found = judged(table, rules.always_best(table, DVS), ours, None)
    assert found.judgement == judgement
    assert rules.p_text(rows * p) in " ".join(found.reasons)
    if others:  # Their tiny p-values would leave the exception nothing to be corrected for.
        assert f"would survive at {rules.p_text(p)}" in found.reasons[-1]


@pytest.mark.parametrize(
    ("wins", "losses", "verdict"),
    [(15, 1, "holds"), (12, 5, "partly"), (7, 7, "fails"), (0, 0, "fails"), (1, 15, "fails")],
)
def test_a_conclusion_is_judged_by_the_sign_test(wins, losses, verdict):
    table, ours = two_columns([-9] * wins + [9] * losses + [0] * 3)
    found = rules.more_wins(table, "a", "b").apply(ours)
    p = min(1, 2 * stats.binom.cdf(min(wins, losses), wins + losses, 0.5))
    assert found.verdict == verdict
    assert found.words.startswith(f"It wins {wins} rows and loses {losses} ({rules.p_text(p)}).")


@pytest.mark.parametrize(
    ("wins", "losses", "verdict"), [(9, 1, "holds"), (17, 13, "partly"), (1, 20, "fails")]
)
def test_the_central_claim_is_judged_by_the_sign_test_on_its_weakest_lead(wins, losses, verdict):
    """Whether it wins most of the 30 rows plays no part."""
    rows = [Row("P", 2, n_var) for n_var in range(30)]
    gaps = {"a": [0] * 30, "far": [9] * 30, "near": [9] * wins + [-9] * losses + [0] * 30}
    samples = {Cell(name, *row): 10 + NOISE + gaps[name][row.D] for name in gaps for row in rows}
    rule = rules.leads_each([rules.TablePart("IGD", rows, list(gaps))], "a")
    found = rule.apply(OurRuns(runs_of(samples)))
    assert found.verdict == verdict
    assert f"lead is over near, in IGD. It wins {wins} rows and loses {losses}" in found.words
    assert "By problem it is" in found.words
    assert statements()[0].rule.text == rule.text


def test_the_sizes_of_a_problem_share_one_vote():
    gaps = {("P", 2): [-9, -9, 9], ("P", 3): [0, 0, 9], ("Q", 2): [-9, 0, 9], ("R", 2): [-9] * 3}
    rows = {Row(*key, D): gap for key, sizes in gaps.items() for D, gap in enumerate(sizes)}
    samples = {Cell("a", *row): 10 + NOISE + gap for row, gap in rows.items()}
    samples |= {Cell("b", *row): 10 + NOISE for row in rows}
    rule = rules.more_wins(rules.TablePart("IGD", list(rows), ["a", "b"]), "a", "b")
    assert rule.apply(OurRuns(runs_of(samples))).words == (
        "It wins 6 rows and loses 3 (p = 0.51). By problem it is 2 to 1 (p = 1)."
    )
