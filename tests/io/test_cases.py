"""Runs that a column or a file's name tells apart as different cases never share a cell."""

import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from lsmoea import InputError
from lsmoea.cli import main
from lsmoea.io.cells import Cell
from lsmoea.io.inference.layout import transposed
from lsmoea.io.readers import read_tables
from lsmoea.io.runs import read_runs

SAMPLES = Path(__file__).parents[1] / "data/cases/compare"


def runs_of(levels, factor, seed, runs=5):
    """Two algorithms, whose IGD is `factor` times as large at each further level."""
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "algorithm": name,
            "problem": "Pump",
            "level": level,
            "igd": rng.normal(1, 0.02) * factor**k,
        }
        for name in ("Old", "New")
        for k, level in enumerate(levels)
        for _ in range(runs)
    )


def read(frames, **options):
    with tempfile.TemporaryDirectory() as folder:
        for name, frame in frames.items():
            frame.to_csv(Path(folder, f"{name}.csv"), index=False)
        return read_runs([Path(folder)], any_study=True, **options)


LEVELS = st.sampled_from([[100, 200, 500], ["calm", "storm"], [0.1, 0.5, 2.5]])


@settings(max_examples=30)
@given(
    heading=st.sampled_from(
        [
            "num_variables",
            "load",
            "Szenario",
            "k",
            "noise level",
            "update_rule",
            "n_candidates",
            "timeLimit",
        ]
    ),
    levels=LEVELS,
    factor=st.sampled_from([0.1, 0.5, 3]),
    seed=st.integers(0, 99),
    numbered=st.booleans(),
    in_files=st.booleans(),
)
def test_cases_never_share_a_cell(heading, levels, factor, seed, numbered, in_files):
    frame = runs_of(levels, factor, seed)
    frame = frame.assign(seed=range(len(frame))) if numbered else frame
    parts = {"all": frame.rename(columns={"level": heading})}
    if in_files:
        parts = {
            f"at {level}": part.drop(columns="level") for level, part in frame.groupby("level")
        }
    try:
        found = read(parts)
    except InputError as error:
        assert "their files" in str(error) or heading in str(error) or "column 3" in str(error)
    else:
        assert {len(values) for values in found.values["IGD"].values()} == {5}


@settings(max_examples=20)
@given(
    heading=st.sampled_from(
        ["host", "Hostname", "node", "started at (time)", "notes", "slurm_job", "file size"]
    ),
    levels=LEVELS,
    seed=st.integers(0, 99),
)
def test_a_column_that_only_describes_a_run_does_no_harm(heading, levels, seed):
    frame = runs_of(levels, 1, seed).rename(columns={"level": heading})
    found = read({"all": frame.assign(spread=np.random.default_rng(seed).random(len(frame)))})
    assert found.values == read({"all": frame.drop(columns=heading)}).values
    assert found.warnings == []


def test_a_doubtful_column_is_named_and_can_be_cleared():
    harmless, telling = ({"all": runs_of(["a", "b"], factor, 1)} for factor in (1, 2))
    assert "'level'" in read(harmless).warnings[0]
    with pytest.raises(InputError, match="give --pool level"):
        read(telling)
    assert read({"all": telling["all"].rename(columns={"level": "host"})}).warnings != []
    assert read(telling, pool=["Level"]).warnings == []
    with pytest.raises(InputError, match="Did you mean 'level'"):
        read(telling, pool=["levle"])


def test_files_of_one_case_are_pooled_unless_their_names_state_sizes():
    frame = runs_of(["a"], 1, 1, runs=10).drop(columns="level")
    assert read({"first": frame[::2], "second": frame[1::2]}).warnings == []
    with pytest.raises(InputError, match="differ in their files"):
        read({"pump_D100": frame[::2], "pump_D200": frame[1::2]})


@pytest.mark.parametrize("heading", ["evaluations", "FE", "n_eval"])
def test_runs_with_different_budgets_never_share_a_cell(heading):
    frame = runs_of([10_000, 50_000], 1, 1).rename(columns={"level": heading})
    frame["seed"] = range(len(frame))
    frame[heading] += 7 * frame["seed"]  # The last generation overshoots.
    with pytest.raises(InputError, match=r"Old on Pump had different budgets \(10,000, 50,035"):
        read({"all": frame})
    pooled = read({"all": frame}, pool=["evaluations"])
    assert [len(values) for values in pooled.values["IGD"].values()] == [10, 10]


@pytest.mark.parametrize(
    "counts",
    [
        [10_000] * 5 + [10_900] * 5,
        [50_000] * 8 + [1_200] * 2,
        [900, 1_100, 1_300, 1_600, 4_000, 4_900, 6_000, 50_000, 50_000, 50_000],
    ],
    ids=["overshoot", "two broke off", "most converged"],
)
def test_runs_that_only_end_at_different_counts_share_a_cell(counts):
    frame = runs_of(["a"], 1, 1, runs=10).drop(columns="level")
    found = read({"all": frame.assign(seed=range(20), evaluations=2 * counts)})
    assert [len(values) for values in found.values["IGD"].values()] == [10, 10]


def compare(tmp_path, name, *flags):
    arguments = ["compare", str(SAMPLES / name), *flags, "-o", str(tmp_path / "out")]
    return " ".join(CliRunner().invoke(main, arguments).output.split())


@pytest.fixture(autouse=True)
def no_plot(monkeypatch):
    monkeypatch.setattr("lsmoea.study.plots.write_ranks", lambda *_, **__: None)


@pytest.mark.parametrize(
    ("given", "right"),
    [
        ("sizes.csv", "IGD New 1.33 3 IGD Old 1.67 3 1/2/0"),
        ("prob.csv", "IGD New 1.33 3 IGD Old 1.67 3 1/2/0"),
        ("prob.csv -p Plants", "IGD New 1.33 3 IGD Old 1.67 3 1/2/0"),
        ("one_folder", "IGD Swarm_v2 1.00 1 IGD Base 2.00 1 0/1/0 IGD Swarm 3.00"),
        ("budgets", "DTLZ1, M = 2, D = 30 (A 50,000, B 10,000); DTLZ2, M = 2, D = 30 (A 50,000, B"),
        ("igd_plus", "IGD+ A 1.00 1 1/0/0 IGD+ B 2.00"),
        ("table.tex", "this table holds summaries"),
        ("IGD.mat", "PlatEMO's array of IGD, by problems, algorithms and runs"),
        ("mutation_rate.csv -M 2", "IGD New 1.00 1 IGD Old 2.00 1 0/1/0"),
        ("stray_dot.csv", "Warning: The problems 'Pump.' and 'Pump' look alike"),
    ],
)
def test_each_sample_gives_what_is_right(tmp_path, given, right):
    assert right in compare(tmp_path, *given.split())


def test_score_takes_no_array_of_indicators_for_fronts():
    done = CliRunner().invoke(main, ["score", str(SAMPLES / "IGD.mat"), "-p", "DTLZ2"])
    assert done.exit_code == 1 and "PlatEMO's array of IGD" in done.output


def test_compare_reads_what_score_writes(tmp_path):
    points = pd.read_csv(SAMPLES / "two_algorithms.csv")
    pd.concat([points.assign(D=30), points.assign(D=50)]).to_csv(tmp_path / "f.csv", index=False)
    for source, sizes in ((SAMPLES / "two_algorithms.csv", [0]), (tmp_path / "f.csv", [30, 50])):
        scores = tmp_path / "scores.csv"
        CliRunner().invoke(main, ["score", str(source), "-p", "DTLZ2", "-o", str(scores)])
        found = read_runs([scores], any_study=True, problem="DTLZ2", algorithm="New").values["IGD"]
        expected = {Cell(name, "DTLZ2", 0, size): 5 for name in ("Old", "New") for size in sizes}
        assert {cell: len(values) for cell, values in found.items()} == expected


def test_a_cell_that_was_a_number_has_no_thousands_separator(tmp_path):
    book = openpyxl.Workbook()
    for row in (["a", "b"], [1.125, 2.5], ["1.125", 3.5]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    np.save(tmp_path / "t.npy", np.array([(1.125, "x"), (2.5, "y")], [("a", float), ("b", "U1")]))
    sheet, array = (next(read_tables(tmp_path / name)) for name in ("t.xlsx", "t.npy"))
    assert sheet.whole_number(sheet.lines[1], 0) == 1125
    for table in (sheet, array, transposed(sheet, None), transposed(array, None)):
        with pytest.raises(InputError, match=r"'1\.125' in column 1 is not a whole number"):
            table.whole_number(table.lines[0], 0)
