"""Marks, summaries and ranks, on reference and made-up samples."""

import math

import numpy as np
import pytest
import reference
import scikit_posthocs
from scipy import stats
from statsmodels.stats.libqsturng import qsturng
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.nonparametric import rank_compare_2indep
from user_files import rows_of

from lsmoea.study.markup import cell_text
from lsmoea.study.model import Cell, Row, Table
from lsmoea.study.records import Records
from lsmoea.study.statistics import (
    RankSumTest,
    Summary,
    analyse,
    best_column,
    compare,
    friedman,
    rank_sum_p,
    summarise,
)
from lsmoea.study.store import StoredRun
from lsmoea.study.tables import write_ranking, write_table, write_tests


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


def one_row(indicator, test=None, **samples):
    table = Table("t", "T", indicator, [Row("P", 2, 5)], list(samples))
    cells = {Cell(name, "P", 2, 5): values for name, values in samples.items()}
    return table, analyse(table, cells, test or RankSumTest(), all_runs=True)


@pytest.mark.parametrize("indicator", ["IGD", "HV"])
@pytest.mark.parametrize("seed", range(3))
def test_the_tests_agree_with_other_libraries_on_ties_and_unequal_samples(
    indicator, seed, tmp_path
):
    rng = np.random.default_rng(seed)
    sizes = {"a": 11, "b": 30, "c": 17, "d": 20, "last": 23}
    samples = {n: rng.normal(rng.random() * 2, 1, k).round().tolist() for n, k in sizes.items()}
    write_tests(tmp_path / "t.csv", [one_row(indicator, RankSumTest(0.1, "holm"), **samples)])
    lines = rows_of(tmp_path / "t.csv")
    assert ",".join(lines[0]) == "indicator,problem,M,D,algorithm,against,p,p_adjusted,a12,mark"

    *others, last = samples.values()
    p = [stats.mannwhitneyu(values, last, method="asymptotic").pvalue for values in others]
    rejected, adjusted, *_ = multipletests(p, 0.1, "holm")
    greater = np.array([rank_compare_2indep(values, last).prob1 for values in others])
    wanted = {"p": p, "p_adjusted": adjusted, "a12": greater if indicator == "HV" else 1 - greater}
    for column, values in wanted.items():
        assert [float(line[column]) for line in lines] == pytest.approx(values, rel=1e-12)
    assert [line["mark"] != "=" for line in lines] == rejected.tolist()


def test_the_level_and_the_correction_decide_a_mark():
    samples = {"a": [1, 2, 3, 4], "same": [5, 6, 7, 8], "last": [5, 6, 7, 8]}  # p = 2 / 70
    tests = [RankSumTest(), RankSumTest(0.01), RankSumTest(0.05, "holm"), RankSumTest(0.06, "holm")]
    marks = [one_row("IGD", test, **samples)[1]["a", "P", 2, 5].mark for test in tests]
    assert marks == ["+", "=", "=", "+"]


def test_the_post_hoc_tests_agree_with_other_libraries(tmp_path):
    means = (np.random.default_rng(1).normal(size=(14, 5)) + np.arange(5) / 2).round()  # with ties
    names, rows = list("abcde"), [Row("P", 2, n_var) for n_var in range(1, 15)]
    table = Table("t", "T", "IGD", rows, names)
    summaries = analyse(table, dict(zip(table.cells, means.reshape(-1, 1).tolist(), strict=True)))
    write_ranking(tmp_path, [(table, summaries)], "")
    lines = {line["algorithm"]: line for line in rows_of(tmp_path / "posthoc.csv")}
    p = scikit_posthocs.posthoc_siegel_friedman(means).to_numpy()[-1, :-1]
    for column, wanted in {"p": p, "p_holm": multipletests(p, method="holm")[1]}.items():
        assert [float(lines[name][column]) for name in "abcd"] == pytest.approx(wanted)
    assert lines["e"]["p"] == ""

    ranking = friedman("IGD", names, summaries)
    assert ranking.p == pytest.approx(stats.friedmanchisquare(*means.T).pvalue)
    q = qsturng(0.95, 5, np.inf) / math.sqrt(2)
    assert ranking.critical_difference(0.05) == pytest.approx(q * math.sqrt(5 / 14), rel=1e-3)
    # At the level of a pair's p by Nemenyi's test, the critical difference is that pair's gap.
    level = scikit_posthocs.posthoc_nemenyi_friedman(means).iloc[0, 3]
    gap = ranking.mean_ranks["d"] - ranking.mean_ranks["a"]
    assert ranking.critical_difference(level) == pytest.approx(gap)


@pytest.mark.parametrize(("indicator", "sign"), [("IGD", 1), ("HV", -1)])
def test_infeasible_runs_rank_last_one_by_one(indicator, sign):
    losses = {
        "never": [math.inf] * 20,
        "once": [0.0] + [math.inf] * 19,
        "mostly": [*range(1, 20), math.inf],
        "always": list(range(50, 70)),
    }
    table, found = one_row(indicator, **{n: [sign * v for v in vs] for n, vs in losses.items()})
    assert [(s.mean, s.infeasible, s.mark) for s in found.values()] == [
        (sign * math.inf, 20, "-"),
        (0, 19, "-"),
        (sign * 10, 1, "+"),
        (sign * 59.5, 0, ""),
    ]
    assert best_column(table, table.rows[0], found) == "mostly"
    ranks = friedman(indicator, table.columns, found).mean_ranks
    assert ranks == {"mostly": 1, "always": 2, "once": 3, "never": 4}
    table, found = one_row(indicator, a=[sign * math.inf] * 3, b=[sign * math.inf] * 3)
    assert best_column(table, table.rows[0], found) is None


def test_a_ranking_is_not_of_an_ablations_table(tmp_path):
    tables = [one_row("IGD", variant=[1], last=[2]), one_row("IGD", rival=[1], last=[2])]
    write_ranking(tmp_path, tables, "")
    assert [line["algorithm"] for line in rows_of(tmp_path / "posthoc.csv")] == ["rival", "last"]
