"""The 16 readings, on made-up runs."""

import itertools

import pandas as pd
import pytest
from test_claims import NOISE, runs_of

from lsmoea.paper.beyond import AT_SIZE, readings
from lsmoea.paper.beyond.questions import answer_questions
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import BASELINES, DVS
from lsmoea.paper.report import write_report
from lsmoea.study.model import Cell

ROWS = AT_SIZE[500][:8]
ONLY_CUT, UNCUT = f"{DVS}-without-1-2-3", f"{DVS}-without-4"


def study(lost):
    """All readings have the published IGD and beat all baselines, but for the rows that they lose.

    `lost` says in how many rows a reading falls behind LMOEA-DS.
    """
    samples = {}
    for index, row in enumerate(ROWS):
        mean = float(published.by_cell()["IGD", Cell(DVS, *row)].mean)
        levels = dict.fromkeys(BASELINES, 9) | {"LMOEA-DS": 2}
        levels |= {name: 4 if index < lost.get(name, 0) else 1 for name in readings.READINGS}
        samples |= {Cell(name, *row): mean * (x + 1e-6 * NOISE) for name, x in levels.items()}
    return runs_of(samples)


@pytest.mark.parametrize(("lost", "verdict"), [(0, "holds"), (2, "partly"), (4, "fails")])
def test_the_central_claim_is_judged_under_each_reading(lost, verdict):
    found = readings.answer(Comparison(study({ONLY_CUT: lost})))
    each = {reading["name"]: reading for reading in found["each"]}
    assert each[ONLY_CUT]["departures"] == [4]
    assert each[ONLY_CUT]["cells"]["reproduced"] == len(ROWS) - lost
    assert (each.pop(ONLY_CUT)["verdict"], {x["verdict"] for x in each.values()}) == (
        verdict,
        {"holds"},
    )
    assert found["not_always_beaten"] == (["LMOEA-DS"] if lost else [])


def test_a_missing_reading_leaves_no_answer():
    records = study({})
    lacking = records.only(key for key in records.runs if key[0].algorithm != UNCUT)
    assert readings.answer(Comparison(lacking)) is None


def test_a_study_of_the_readings_reports_them(tmp_path):
    records = study({ONLY_CUT: 2, UNCUT: 4})
    write_report(tmp_path, Comparison(records), answer_questions(records), "Partial.")
    frame = pd.read_csv(tmp_path / "readings.csv").set_index(readings.DEPARTURES).sort_index()
    assert list(frame)[:6] == [
        "cells_reproduced",
        "baseline",
        "indicator",
        "wins",
        "losses",
        "ties",
    ]
    choices = [["whole-fronts", "best-n"], ["second-half", "False"]]
    choices += [["rare", "every-generation"], [True, False]]
    assert sorted(frame.index) == sorted(list(itertools.product(*choices)) * 10)
    only_cut = frame.loc["best-n", "False", "every-generation", True]
    assert only_cut.iloc[0].tolist()[:6] == [6 / 16, "LMOEA-DS", "IGD", 6, 2, 0]
    page = " ".join((tmp_path / "readings.md").read_text(encoding="utf-8").split())
    assert (
        "| 4 (as written, but cut) | N | 37.5% | **6 to 2** | **6 to 2** | direction only |" in page
    )
    assert "on 8 rows: under 15 of them, LSMOEA-DVS wins more rows than it loses" in page
    assert "The lead over LMOEA-DS is significant under 7 of these readings." in page
    assert "Every lead is significant under 7 of those 8." in page
