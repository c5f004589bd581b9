"""`lsmoea compare` on any algorithms and problems."""

from pathlib import Path

import pytest
from user_files import CASES, cli, rows_of, scratch, write  # noqa: F401

from lsmoea.io.cells import Cell
from lsmoea.io.runs import read_runs

SCORING, OUT = CASES / "scoring", Path("results/imported")
HEAD = "algorithm,problem,M,D,seed,igd\n"


def runs(algorithm, row, values):
    return "".join(f"{algorithm},{row},{seed},{value}\n" for seed, value in enumerate(values))


def test_problems_of_ones_own():
    cli("compare", SCORING / "own_problems.csv")
    for name in ("posthoc", "ranks"):
        ranks = {line["algorithm"]: line["mean_rank"] for line in rows_of(OUT / f"{name}.csv")}
        assert ranks == {"Alpha": "1.0", "Beta": "2.0", "Gamma": "3.0"}
    pump = rows_of(OUT / "custom_igd.csv")[0]
    assert list(pump) == ["Problem", "M", "D", "Alpha", "Beta", "Gamma", "note"]
    assert pump["Alpha"] == "1.0300e-1 (1.58e-3) +"

    flags = ["--compare-with", "alpha", "--correction", "holm", "--alpha", 0.01]
    cli("compare", SCORING / "own_problems.csv", *flags)
    first = rows_of(OUT / "tests.csv")[0]
    assert (first["against"], first["a12"], first["mark"]) == ("Alpha", "0.0", "=")
    assert float(first["p_adjusted"]) == pytest.approx(2 * 2 / 252)
    assert r"p \< 0.01 after Holm's correction" in (OUT / "custom_igd.md").read_text()


def test_a_nan_run_is_left_out_and_a_mark_against_the_ranks_is_flagged():
    nan_run = (SCORING / "nan_run.csv").read_text().replace("Mine", "Gap")
    output = cli("compare", write(nan_run), SCORING / "outlier.csv")
    assert "left out 1 missing value" in output
    assert "opposite way to the mark: IGD of Mine (imported) on DTLZ2." in output
    row, footer = rows_of(OUT / "table05.csv")
    assert row["Gap (imported)"] == "2.0000e-3 (8.16e-4) +"
    assert "1 run of Gap on DTLZ2 (IGD)" in footer["note"]
    assert row["Mine (imported)"] == "3.7960e-2 (1.65e-1) -"
    assert row["note"].startswith("(!) Mine (imported): the mark follows the means")
    for name in ("table05.md", "table05.tex", "table05-body.tex"):
        assert "(1.65e-1) - (!)" in (OUT / name).read_text()


@pytest.mark.parametrize("gap", ["", "NA", "nan", "#N/A"])
@pytest.mark.parametrize("position", [0, 2])
def test_the_spellings_of_a_missing_value(gap, position):
    values = [0.5, 0.25]
    values.insert(position, gap)
    found = read_runs([write(HEAD + runs("A", "P,2,5", values))], any_study=True)
    cell = Cell("A", "P", 2, 5)
    assert (found.values, found.valueless) == ({"IGD": {cell: [0.5, 0.25]}}, {("IGD", cell): 1})


@pytest.mark.parametrize(
    "text",
    [
        (SCORING / "wide.csv").read_text(),
        "Problem,A,B\nZDT1,0.41 ± 0.01,0.52 ± 0.02\nZDT2,0.43 ± 0.01,0.44 ± 0.02\n",
        "algorithm,problem,M,D,mean,std\nA,P,2,5,0.4,0.1\n",
    ],
)
def test_summaries_are_refused(text):
    assert "holds summaries" in cli("compare", write(text), status=1)


def test_jmetals_summary_needs_no_sizes():
    lines = [
        f"{name},{problem},{indicator},{run},{worse + run / 10}\n"
        for worse, name in enumerate(["NSGAII", "SMPSO"])
        for problem in ("ZDT2", "ZDT1")
        for indicator in ("EP", "HV", "IGD+")
        for run in range(5)
    ]
    head = "Algorithm,Problem,IndicatorName,ExecutionId,IndicatorValue\n"
    assert "skipped 20 rows of EP" in cli("compare", write(head + "".join(lines)))
    for name, mark in {"custom_hv": "-", "custom_igd_plus": "+"}.items():
        first = rows_of(OUT / f"{name}.csv")[0]
        assert list(first.items())[:2] == [
            ("Problem", "ZDT2"),
            ("NSGA-II", f"2.0000e-1 (1.58e-1) {mark}"),
        ]


def test_a_studys_file_of_runs_with_an_infeasible_one():
    head = "algorithm,problem,M,D,seed,evaluations,igd,hv,igd_plus,cpu_seconds\n"
    good = runs("A", "P,2,5", ["100,1,0.5,1,3", "100,3,0,3,5", "100,inf,0.0,inf,7"])
    write(head + good + runs("B", "P,2,5", ["120,5,0.1,5,1"] * 3))
    assert "took unequal evaluations on" in " ".join(cli("compare", "file.csv").split())
    cells = [rows_of(OUT / f"custom_{name}.csv")[0]["A"] for name in ("igd", "hv", "seconds")]
    assert cells == [
        "2.0000e+0 (1.41e+0) [1/3] =",
        "2.5000e-1 (3.54e-1) [1/3] =",
        "5.0000e+0 (2.00e+0) =",
    ]


def test_times_that_are_no_numbers_are_ignored():
    write(HEAD.replace("igd", "igd,seconds") + runs("A", "P,2,5", ["0.5,0:01:02"] * 2))
    assert "ignored seconds" in read_runs([Path("file.csv")], any_study=True).summary()


def test_the_papers_rows_beside_others():
    rows = ("DTLZ2,2,500", "Pump,2,30")
    write(HEAD + "".join(runs(n, row, [k, k + 1]) for k, n in enumerate("AB") for row in rows))
    assert "--alone ranks" in cli("compare", "file.csv", "--compare-with", "A")
    assert list(rows_of(OUT / "table05.csv")[0])[-2] == "A (imported)"
    assert list(rows_of(OUT / "custom_igd.csv")[0])[3:5] == ["B", "A"]
    cli("compare", "file.csv", "--alone")
    assert [line["Rows"] for line in rows_of(OUT / "friedman.csv")] == ["2", "2"]
    assert not list(OUT.glob("table05*"))


def test_no_file_of_the_users_is_replaced():
    write(HEAD + runs("A", "P,2,5", [1, 2]), "tests.csv")
    assert "tests.csv would be replaced" in cli("compare", "tests.csv", "-o", ".", status=1)
    assert [path.name for path in Path().iterdir()] == ["tests.csv"]
