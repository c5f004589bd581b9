"""The `lsmoea` command, and the files that people hand it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from user_files import cli, scratch  # noqa: F401

import lsmoea
from lsmoea.io import limits
from lsmoea.io.fronts import read_front
from lsmoea.io.runs import read_run_values
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import PAPER_ALGORITHMS
from lsmoea.study.archive import Archive
from lsmoea.study.markup import scientific
from lsmoea.study.model import Cell

FRONT = "f1,f2\n0.1,1.25\n0.5,0.875\n1.5,0.002\n"
RUNS = (
    "algorithm,problem,M,D,seed,igd,hv\n"
    "LSMOEA-DVS,DTLZ2,2,1000,1,0.0042,0.3471\n"
    "LSMOEA-DVS,DTLZ2,2,1000,2,0.0043,0.25\n"
)


def decimal_commas(separator):
    return lambda text: text.replace(",", separator).replace(".", ",")


FORMS = {
    "clean": str,
    "no header": lambda text: text.split("\n", 1)[1],
    "comment header": lambda text: "# " + text,
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", "   "),
    "commas and spaces": lambda text: text.replace(",", ", "),
    "spaces and commas": lambda text: text.replace(",", " , "),
    "decimal commas": decimal_commas(";"),
    "decimal commas and tabs": decimal_commas("\t"),
    "decimal commas and spaces": decimal_commas(" "),
    "quoted decimal commas": lambda text: (
        '"' + decimal_commas('","')(text).replace("\n", '"\n"')[:-1]
    ),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "title": lambda text: "Results of 3 runs, final\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "trailing commas": lambda text: text.replace("\n", ",\n"),
    "upper case": str.upper,
    "lower case": str.lower,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_files_as_people_save_them(tmp_path, form, encoding):
    path, cell = tmp_path / "file.csv", Cell("LSMOEA-DVS", "DTLZ2", 2, 1000)
    path.write_bytes(FORMS[form](FRONT).encode(encoding))
    assert read_front(path).tolist() == [[0.1, 1.25], [0.5, 0.875], [1.5, 0.002]]
    path.write_bytes(FORMS[form](RUNS).encode(encoding))
    assert read_run_values(path) == {"IGD": {cell: [0.0042, 0.0043]}, "HV": {cell: [0.3471, 0.25]}}


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        ("score", "", "no row of numbers"),
        ("score", "PK\x03\x04", "save it as CSV"),
        ("score", "0.1,0.2\n0.3\n", "line 2: column 2 is empty"),
        ("score", "0.1,0.2\n0.3,abc\n", "line 2: 'abc' in column 2"),
        ("score", "0.1,abc\n0.3,0.4\n", "line 1: 'abc' in column 2"),
        ("score", "abc,0.1\n0.3,0.4\n", "line 1: 'abc' in column 1"),
        ("score", "f1,f2\n#DIV/0!,0.2\n0.3,0.1\n", "line 2: '#DIV/0!'"),
        ("score", "f1,f2,f3\n0.1,0.2,\n", "line 2: column 3"),
        ("score", "0.1,0.2\nnan,0.1\n", "line 2: 'nan'"),
        ("score", "0,1;0,2\n0.3;0,1\n", "line 1: the comma in '0,1'"),
        ("score", "1,234;2,345\n5,678;1,000\n", "decimals or thousands"),
        ("score", "f1,f2\n0,1,0,9\n0,5,0,5\n", "line 2: there are more columns than in the header"),
        (
            "score",
            "0,12,0,95\n0,53,0,51\n",
            "line 1: these could be whole numbers or decimal commas",
        ),
        ("score", "1,0.1,0.9\n2,0.5,0.5\n3,0.9,0.1\n", "row numbers"),
        ("score", "0,1\n0.1,0.9\n0.5,0.5\n", "column numbers"),
        (
            "check",
            RUNS.replace("DTLZ2", "DTZL2"),
            "line 2: Unknown problem 'DTZL2'. Did you mean 'DTLZ2'",
        ),
        (
            "check",
            RUNS.replace(",2,0.0043", ",1,0.0043"),
            "line 3: this cell and seed are on line 2",
        ),
        ("check", RUNS.replace(",D,", ",size,"), "no column is headed D"),
        ("check", RUNS.replace(".", ","), "line 2: there are more columns"),
        ("check", RUNS.replace("1000", "64"), "no run of a published cell"),
    ],
)
def test_ambiguous_and_faulty_files_are_refused(tmp_path, command, text, message):
    (tmp_path / "file.csv").write_text(text)
    assert message in cli(command, "file.csv", *["-p", "DTLZ2"] * (command == "score"), status=1)


def test_size_limits(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.LARGEST_FILE + 1)
    assert "larger than 50 MB" in cli("check", "huge.csv", status=1)
    np.savetxt("wide.txt", np.random.default_rng(1).random((5001, 8)))
    assert "the most is 5,000" in cli("score", "wide.txt", "-p", "DTLZ2", status=1)


def test_run_then_score(tmp_path):
    arguments = [
        "run",
        "wfg4",
        "-M",
        3,
        "-D",
        20,
        "-e",
        2000,
        "-a",
        "lsmoea-dvs",
        "-p",
        "mu=3",
        "-o",
        "out",
    ]
    output = cli(*arguments)
    problem = lsmoea.get_problem("WFG4", 3, 20)
    result = lsmoea.minimize(problem, lsmoea.DVS(mu=3), evaluations=2000, seed=1)
    assert lsmoea.Result.load("out/result.npz").digest == result.digest
    igd, hv = (score(result.F, problem.pareto_front()) for score in (lsmoea.igd, lsmoea.hv))
    assert f"IGD {igd:.6g}" in output
    for file in ("out/front.csv", "out/result.npz"):
        assert f"IGD {igd:.10g}\nHV {hv:.10g}" in cli("score", file, "-p", "WFG4")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {
        "front.csv",
        "front.png",
        "result.npz",
        "solutions.csv",
    }
    assert "--force" in cli(*arguments, status=1)


def test_run_on_users_files(project, tmp_path):
    sources = [
        f"{project}/examples/smoothing.py:problem",
        "-a",
        f"{project}/examples/line_search.py:LineSearch",
    ]
    assert "after 250 evaluations" in cli("run", *sources, "-e", 250, "--strict-budget")
    (tmp_path / "bad.py").write_text(
        "import lsmoea\nproblem = lsmoea.Problem(lambda X: 1 / 0, [0], [1])\n"
    )
    assert "bad.py, line 2: ZeroDivisionError" in cli("run", "bad.py:problem", status=1)
    assert "Did you mean 'problem'" in cli("run", "bad.py:porblem", status=1)


def test_check(tmp_path):
    (tmp_path / "runs.csv").write_text(RUNS)
    assert "Cells: 1 reproduced, 1 differs" in cli("check", "runs.csv", "-o", "verdicts.csv")
    assert (tmp_path / "verdicts.csv").read_text().endswith("worse,differs\n")
    assert "differs (better)" in cli("check", "runs.csv", "-a", "LMOCSO")
    (tmp_path / "runs.csv").write_text(RUNS.replace("LSMOEA-DVS", "Mine", 1))
    assert "a second algorithm" in cli("check", "runs.csv", "-a", "LMOCSO", status=1)


def test_list_and_init(tmp_path):
    assert all(name in cli("list") for name in ("WOF-repaired", "mu=10", "WFG9"))
    cli("init", "study")
    assert (tmp_path / "study/archive/manifest.json").exists()
    assert "already has" in cli("init", "study", status=1)


def test_the_archive_belongs_to_this_code_and_replays(root):
    assert not Archive.read(root / "archive").stale(), "see `lsmoea archive certify --help`"
    for algorithm, problem in [("LSMOEA-DVS", "WFG3"), ("LSMOF", "LSMOP7"), ("WOF", "DTLZ6")]:
        assert "1 of 1 fronts" in cli(
            "replay", "-a", algorithm, "-p", problem, "-M", 3, "-D", 500, "-s", 7
        )


def test_replay_prints_the_scores_as_the_report_does(archived):
    run = archived.records.runs[Cell("WOF", "DTLZ2", 2, 500), 7]
    line = cli("replay", "-a", "WOF", "-p", "DTLZ2", "-M", 2, "-D", 500, "-s", 7).splitlines()[0]
    scores = f"IGD {scientific(run.igd, 6)}, HV {scientific(run.hv, 6)}"
    assert line == f"WOF DTLZ2 M=2 D=500 seed=7: {run.digest} identical; {scores}"


def test_a_check_of_the_paper_runs_each_algorithm_and_fails_on_any_altered_digest(root, archived):
    shutil.copytree(root / "archive", "archive")
    check = ["replay", "--paper", "-p", "DTLZ2", "-M", 2, "-D", 500, "-n", 1]
    *lines, last = cli(*check).splitlines()[-7:]
    assert last == "6 of 6 fronts are identical to the archived ones."
    for name, line in zip(PAPER_ALGORITHMS, lines, strict=True):
        *shown, seed, igd, mean, sd, outcome = line.split()
        entry = published.by_cell()["IGD", cell := Cell(name, "DTLZ2", 2, 500)]
        assert (shown, mean, sd) == (list(map(str, cell)), entry.mean, f"({entry.sd})")
        assert float(igd) == pytest.approx(archived.records.runs[cell, int(seed)].igd, rel=1e-4)
        assert outcome == "identical"

    path = Path("archive/runs/FDV.csv")
    digest = archived.records.runs[Cell("FDV", "DTLZ2", 2, 500), 1].digest
    path.write_text(path.read_text().replace(digest, "0" * 16))
    assert "DIFFERS from the archive: digest" in cli(*check, "-a", "FDV", "-s", 1, status=1)
    assert "digests of FDV are not as written" in cli(*check, "-a", "WOF", status=1)
    assert "of a published cell" in cli("replay", "--paper", "-a", "Descent", status=1)


def test_a_wrong_archive_is_noticed_and_not_certified(root, tmp_path):
    shutil.copytree(root / "archive", "archive")
    archive = Archive.read(tmp_path / "archive")
    key = Cell("FDV", "DTLZ2", 2, 500), 1
    archive.records = archive.records.only([key])
    archive.algorithms["FDV"]["revision"] = "older"
    archive.write(set())
    cli("archive", "certify")
    assert (
        json.loads((tmp_path / "archive/manifest.json").read_text())["algorithms"]["FDV"][
            "revision"
        ]
        != "older"
    )

    archive.records.runs[key] = archive.records.runs[key]._replace(digest="0" * 16)
    archive.write(set())
    assert "DIFFERS" in cli("replay", status=1)
    assert "have changed" in cli("archive", "certify", status=1)
    assert "holds 0 runs" in cli("archive", "drop", "fdv")
