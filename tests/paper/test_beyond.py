"""The section "Beyond the paper", on made-up runs whose answer is known."""

import itertools
import math

import pytest

from lsmoea.paper import beyond
from lsmoea.paper.beyond import rivals
from lsmoea.paper.design.layout import BEYOND_ALGORITHMS, DVS
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.model import Cell, Row
from lsmoea.study.records import Record, Records

CELLS = {Cell(n, *row) for rows, names in beyond.GROUPS.values() for row in rows for n in names}
LOST = Row("WFG5", 2, 500)


def made_up():
    """The later in BEYOND_ALGORITHMS, the better, except that Descent is last on one row."""
    records = Records()
    for cell in CELLS:
        level = 9 - BEYOND_ALGORITHMS.index(cell.algorithm) + 20 * (cell == Cell("Descent", *LOST))
        for seed in range(10):
            value = level + seed / 100
            igd = math.nan if cell.problem == "Network" else value
            records.runs[cell, seed] = Record(1, igd, 1 / value, 0.0, "")
    return records


def test_the_presets_run_just_the_cells_that_are_reported(root):
    plans = [Plan.from_config({"preset": preset}, root) for preset in beyond.PRESETS]
    assert {cell for plan in plans for cell in plan.study.cells} == CELLS


def test_ranks_wins_and_losses():
    found = beyond.answer(made_up())
    home, practical = found["groups"]["home"], found["groups"]["practical"]
    assert home["best"]["Descent"] == home["descent_best_by_hv"] == 149
    assert home["descent_marks"] == (149, 1, 0)
    assert home["mean_rank"]["Descent"] == pytest.approx((149 + 7) / 150)
    assert home["mean_rank_among_six"]["LSMOEA-DVS"] == 1
    assert practical["mean_rank"] == {
        name: 8 - place for place, name in enumerate(BEYOND_ALGORITHMS)
    }
    assert [(line["row"], line["rival"]) for line in found["lost"]] == [([*LOST], "LSMOEA-DVS")]
    assert [line["indicator"] for line in found["practical"]].count("HV") == 1
    assert (found["twins_apart"]["Descent"], found["twins_apart"]["WOF"]) == (1, 0)


def test_each_loss_to_the_algorithm_as_written_is_listed():
    records = made_up()
    for row, level in {LOST: 99, Row("DTLZ1", 2, 500): 0}.items():
        for seed in range(10):
            records.runs[Cell("LSMOEA-DVS-as-written", *row), seed] = Record(1, level, 0, 0.0, "")
    found = beyond.answer(records)["against_as_written"]
    assert (found["rows"], found["wins"]) == (2, 1)
    assert [(line["row"][0], line["mark"]) for line in found["lost"]] == [("DTLZ1", "-")]


def test_there_is_no_answer_while_a_cell_is_missing():
    records = made_up()
    assert beyond.answer(records.only(k for k in records.runs if k[0].row != LOST)) is None


def test_each_practical_problem_has_its_gradient_rivals():
    found = beyond.answer(made_up())
    assert found["practical"]
    assert [line["row"] for line in found["gradient_rivals"]] == [
        line["row"] for line in found["practical"]
    ]
    for line, contest in zip(found["gradient_rivals"], found["practical"], strict=True):
        assert line["Descent"] == contest["descent"]
        assert min(line["SciPy"], line["auto"]) > 0


def test_the_rivals_wins_and_losses_are_counted_by_suite():
    """LSMOEA-DVS beats all, except that DGEA beats it on LSMOP and on WFG1."""
    names = [DVS, *(name for pair in rivals.RIVALS.items() for name in pair if name)]
    records = Records()
    for name, row, seed in itertools.product(names, rivals.ROWS, range(5)):
        is_ahead = name == "DGEA" and (row.problem == "WFG1" or row.problem.startswith("LSMOP"))
        igd = (1 if is_ahead else 2 if name == DVS else 3) + seed / 10
        records.runs[Cell(name, *row), seed] = Record(
            150_000 + 3000 * is_ahead, igd, 1 / igd, 0, ""
        )
    found = rivals.answer(records)
    by_suite = found["leads"]["DGEA"]["HV"]["suites"].values()
    assert [(lead["wins"], lead["losses"]) for lead in by_suite] == [(14, 0), (0, 18), (16, 2)]
    assert found["leads"]["FDV"]["IGD"]["all"]["wins"] == 50
    assert (found["not_beaten"], found["as_written"]) == (["DGEA"], None)
    assert found["largest_excess"] == {"algorithm": "DGEA", "share": 0.02}
    assert rivals.answer(records.only(k for k in records.runs if k[0].algorithm != "WOF")) is None
