"""Marks, summaries and ranks, on reference and made-up samples."""

import math

import numpy as np
import pytest
import reference

from lsmoea.study.markup import cell_text
from lsmoea.study.model import Cell, Row, Table
from lsmoea.study.records import Records
from lsmoea.study.statistics import Summary, analyse, compare, friedman, rank_sum_p, summarise
from lsmoea.study.store import StoredRun
from lsmoea.study.tables import write_ranking, write_table


@pytest.mark.parametrize("row", reference.rows("ranksum.csv"), ids=lambda row: row["case"])
def test_reference_marks(row):
    a, b = ([float(row[f"{side}{i + 1}"]) for i in range(20)] for side in "ab")
    assert rank_sum_p(a, b) == pytest.approx(float(row["p"]), rel=1e-9, abs=0, nan_ok=True)
    assert (compare("IGD", a, b, 20).mark, compare("HV", a, b, 20).mark) == (
        row["mark_igd"],
        row["mark_hv"],
    )


def test_small_samples_are_tested_exactly():
    assert rank_sum_p([1, 2, 3, 4, 5], [6, 7, 8, 9, 10]) == pytest.approx(2 / 252)
    assert rank_sum_p([1, 1, 1, 1], [2, 2, 2, 2]) == pytest.approx(2 / 70)


def test_a_row_is_tested_on_its_smallest_run_count():
    row = Row("P", 2, 5)
    samples = {
        Cell("a", *row): list(range(20)),
        Cell("b", *row): [1.0],
        Cell("c", *row): list(range(50, 70)),
    }
    table = Table("", "", "IGD", [row], ["a", "b", "c"])
    assert [s.mark for s in analyse(table, samples).values()] == ["", "", ""]
    del samples[Cell("b", *row)]
    assert analyse(table, samples)[Cell("a", *row)][:5:4] == (9.5, "+")


def test_cell_format():
    assert cell_text(0.742088, 2.28e-16, "=") == "7.4209e-1 (2.28e-16) ="
    assert cell_text(0, 0) == "0.0000e+0 (0.00e+0)"
    assert cell_text(3672.41, 960.2) == "3.6724e+3 (9.60e+2)"
    assert summarise([1, math.nan, 3])[:3] == (2, math.sqrt(2), 2)


def test_friedman_ranks():
    means = {"a": [1, 1, 1], "b": [2, 3, 2], "c": [3, 2, 3]}
    summaries = {
        Cell(n, "P", 2, d): Summary(v, 0, 5)
        for n, values in means.items()
        for d, v in enumerate(values)
    }
    ranks, rows, p = friedman("HV", ["a", "b", "c", "not run"], summaries)
    assert (ranks, rows) == (pytest.approx({"a": 3, "b": 5 / 3, "c": 4 / 3}), 3)
    assert p == pytest.approx(math.exp(-14 / 6))


def test_runs_that_find_nothing_feasible_make_a_table(tmp_path):
    row, front, records = Row("P", 2, 5), np.eye(2), Records()
    for name, failures in {"never": 6, "mostly": 1, "always": 0}.items():
        for seed in range(6):
            F = front[:0] if seed < failures else front + seed / 100 + (name == "always")
            records.score((Cell(name, *row), seed), StoredRun(F, 9, 0.0, []), front, False)
    records.write(tmp_path)
    table = Table("t", "T", "IGD", [row], ["never", "always", "mostly"])
    summaries = analyse(table, Records.read(tmp_path).samples("igd"))
    write_table(tmp_path, table, summaries, "")
    write_ranking(tmp_path, [(table, summaries)], "")
    never, always, mostly = (tmp_path / "t.md").read_text().splitlines()[-2].split(" | ")[3:]
    assert never == r"infeasible \[6/6\] -"
    assert always.startswith("1.") and "[" not in always
    assert mostly == r"**4.2426e-2 (2.24e-2) \[1/6\]** |"


def test_a_mark_on_infinite_means_follows_the_ranks():
    once, always = [*range(19), math.inf], [math.inf] * 20
    assert compare("IGD", once, range(50, 70), 20).mark == "+"
    assert [compare("IGD", always, other, 20).mark for other in (once, always)] == ["-", "="]
