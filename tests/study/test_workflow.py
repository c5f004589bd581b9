"""Tiny studies through Snakemake itself, and the planning behind them."""

import csv
import json
import os
import shutil
import subprocess
import time
from pathlib import Path

import numba
import pytest
from workflows import kill, snakemake, start, write_outputs

import lsmoea
from lsmoea.kernels.compiler.stopwatch import timed
from lsmoea.paper.plan import Plan
from lsmoea.study.archive import _provenance
from lsmoea.study.model import Cell
from lsmoea.study.records import Records
from lsmoea.study.store import Task

TINY = ["tables=5", "problems=DTLZ2", "objectives=2", "dimensions=500", "algorithms=fdv,LSMOEA-DVS"]
TINY += ["report=false"]
RUNS_ALONE = ["--until", "collect"]  # Each further job costs a start of Python.
SUBMIT = """sh -c 'sh "$0" >/dev/null 2>&1 & echo $!'"""


def run_files(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/runs/*/*/seed*.npz")}


def recorded(folder, name="paper"):
    newest = max(folder.glob(f"results/{name}/work/*/runs.csv"), key=os.path.getmtime)
    return Records.read(newest.parent).runs


def direct_digest(cell, seed, evaluations):
    problem = lsmoea.get_problem(*cell.row)
    return lsmoea.minimize(problem, cell.algorithm, evaluations=evaluations, seed=seed).digest


def test_kill_resume_repair_extend_and_change(project):
    def go(*more):
        return snakemake(project, "--cores", "2", "--config", *TINY, "evaluations=60000", *more)

    def changed_since(before):
        return [path for path, stamp in run_files(project).items() if before.get(path) != stamp]

    with start(
        project, "--cores", "1", "--config", *TINY, "evaluations=60000", "seeds=8"
    ) as process:
        while len(run_files(project)) < 2 and process.poll() is None:
            time.sleep(0.01)
        kill(process)
    survivors = run_files(project)
    assert 2 <= len(survivors) < 16

    assert "16 of 16 runs done" in go("seeds=8")
    assert len(changed_since(survivors)) == 16 - len(survivors)
    for (cell, seed), record in list(recorded(project).items())[::5]:
        assert record.digest == direct_digest(cell, seed, 60_000)
    table = project / "results/paper/tables/table05.md"
    first_table = table.read_text()
    assert all(
        words in first_table for words in ("Partial study", "not the paper's budget", "missing")
    )
    assert not (project / "tables").exists()
    assert "Nothing to be done" in go("seeds=8")

    complete = run_files(project)
    victim = next(iter(complete))
    victim.write_bytes(victim.read_bytes()[:100])
    go("seeds=8", *RUNS_ALONE)
    assert changed_since(complete) == [victim]

    complete = run_files(project)
    go("seeds=9", "parameters={lsmoea-dvs: {mu: 5}}")
    new = [(path.parts[-3], path.name) for path in changed_since(complete)]
    assert sorted(new) == [("FDV", "seed9.npz")] + [
        ("LSMOEA-DVS", f"seed{s}.npz") for s in range(1, 10)
    ]
    assert table.read_text() != first_table

    complete = run_files(project)
    go("seeds=8")  # back again: nothing is computed, and nothing stale is left
    assert (changed_since(complete), table.read_text()) == ([], first_table)


def test_the_default_plans_every_run_even_if_outputs_exist(project):
    plan = Plan.from_config({}, project)
    assert plan.is_campaign
    assert sum(batch.runs for batch in plan.batches.values()) == 20_460
    for kind in ("tables", "figures", "paper_check"):
        (project / kind).mkdir()
        for name in plan.outputs(kind):
            (project / name).touch()
    output = snakemake(project, "--cores", "all", "--dry-run")
    assert "20,460 are in jobs to run" in output
    assert ["runs", str(len(plan.batches))] in map(str.split, output.splitlines())


def test_a_misspelt_key_stops_snakemake_in_one_line(project):
    output = snakemake(project, "--cores", "1", "--config", "dimension=500", status=2)
    assert "Did you mean 'dimensions'?" in output
    assert "Traceback" not in output


@pytest.mark.skipif(os.name == "nt", reason="submits through sh")
def test_a_cluster_executor_gives_the_same_fronts(project):
    cluster = ["--executor", "cluster-generic", "-j2", "--cluster-generic-submit-cmd", SUBMIT]
    quick = [
        "--seconds-between-status-checks",
        "1",
        "--config",
        *TINY,
        "evaluations=3000",
        "seeds=2",
    ]
    snakemake(project, *cluster, *quick, *RUNS_ALONE)
    runs = recorded(project)
    assert len(runs) == 4
    assert all(record.digest == direct_digest(*key, 3000) for key, record in runs.items())


def test_the_worked_example_runs_only_the_new_algorithm(project):
    narrowed = ["--config", "problems=DTLZ2", "objectives=2", "seeds=4"]
    example = ["--configfile", "examples/line_search.yaml", "--directory", "else where"]
    output = snakemake(project, "--cores", "2", *example, *narrowed)
    project = project / "else where"
    assert "24 runs were reused from the archive and 4 computed" in output
    assert {path.parts[-3] for path in run_files(project)} == {"LineSearch"}
    tables = project / "results/line-search/tables"
    assert {path.stem for path in tables.iterdir()} == {
        "friedman",
        *(f"table{n:02}" for n in range(5, 11)),
    }
    rows = list(csv.DictReader((tables / "table05.csv").read_text().splitlines()))
    assert list(rows[0])[-3:] == ["LSMOEA-DVS", "LineSearch", "note"]
    assert [row["Problem"] for row in rows] == ["DTLZ2", "+/-/="]
    assert rows[-1]["LSMOEA-DVS"] == "1/0/0"
    assert "No row of this table was asked for" in (tables / "table06.md").read_text()
    assert "| IGD | LSMOEA-DVS | 1.00 | 1 |" in (tables / "friedman.md").read_text()


def test_own_problem_and_hostile_names(project):
    name = "=<b>$(touch x);'\"&_|"
    config = (
        (project / "examples/smoothing.yaml")
        .read_text()
        .replace("DVS with 20 elites", json.dumps(name))
    )
    (project / "mine.yaml").write_text(config)
    snakemake(
        project,
        "--cores",
        "2",
        "--configfile",
        "mine.yaml",
        "--config",
        "evaluations=1500",
        "seeds=2",
    )
    out = project / "results/smoothing"
    assert {cell.algorithm for cell, _ in recorded(project, "smoothing")} == {
        name,
        "NSGA-II",
        "LSMOEA-DVS",
    }
    header, row, _ = csv.reader((out / "tables/custom_igd.csv").read_text().splitlines())
    assert f"'{name}" in header
    assert row[:3] == ["Smoothing", "2", "200"]
    assert [path.name for path in out.glob("paper_check/*")] == ["README.md"]
    assert not list(project.rglob("x"))


@pytest.mark.parametrize(
    ("config", "reported"),
    [
        ({"tables": 5}, True),
        ({"preset": "shifted"}, True),
        ({"preset": "practical"}, False),
        ({"report": "false"}, False),
        ({"custom_algorithms": {"mine": "FDV"}}, False),
        ({"custom_algorithms": {"mine": "FDV"}, "report": True}, True),
    ],
)
def test_only_a_study_of_the_paper_gets_its_report_unasked(root, config, reported):
    plan = Plan.from_config(config, root)
    assert ("paper_check" in plan.kinds) == bool(plan.outputs("paper_check")) == reported
    assert plan.output.parts[0] == "results"


def test_a_report_ignores_other_budgets_and_keeps_names_as_text(archived, project, monkeypatch):
    monkeypatch.chdir(project)
    own = {"<b>[x](y)": {"source": "FDV", "parameters": {"rate": 0.7}}}
    config = {"tables": 5, "problems": "DTLZ2", "evaluations": 999, "custom_algorithms": own}
    plan = Plan.from_config({**config, "report": True}, project)
    write_outputs(plan, archived.records.only((cell, 1) for cell in plan.study.cells))
    report = plan.output / "paper_check"
    assert json.loads((report / "summary.json").read_bytes())["runs"] == 0
    assert "&lt;b&gt;[x](y) with" in (report / "report.html").read_text(encoding="utf-8")


def test_a_users_name_hides_a_built_in_that_the_paper_lacks(root):
    plan = Plan.from_config({"custom_problems": {"heating": "DTLZ2"}, "problems": "Heating"}, root)
    assert {name: found.source for name, found in plan.study.problems.items()} == {
        "heating": "DTLZ2"
    }
    assert [table.name for table in plan.study.tables if table.rows] == ["custom_igd", "custom_hv"]


def test_recomputed_fronts_are_compared_with_the_archive(project):
    def go(*flags, seeds=1):
        return snakemake(project, "--cores", "2", *flags, "--config", *TINY, f"seeds={seeds}")

    assert "Of the 2 computed fronts that the archive also has, 2 are identical" in go(*RUNS_ALONE)
    first = run_files(project)
    output = go("--forceall", *RUNS_ALONE)
    assert "2 are in jobs to run" in output
    assert "and 2 computed. Of the 2 computed fronts" in output
    assert all(stamp != first[path] for path, stamp in run_files(project).items())
    assert "and 2 computed. 2 more were kept" in go(seeds=2)

    go("--report", "report.html", seeds=2)
    assert "table05.md" in (project / "report.html").read_text(encoding="utf-8")
    assert "The runs in results/runs/ are kept" in go("--delete-all-output", seeds=2)
    assert len(run_files(project)) == 4
    assert not (project / "results/paper/tables/table05.md").exists()


@pytest.mark.parametrize(
    ("config", "runs"),
    [
        ({"preset": "calibration"}, 3360),
        ({"preset": "as-written"}, 2000),
        ({"preset": "as-written-paper"}, 20_460),
        ({"preset": "wof-repaired"}, 3000),
        ({"preset": "shifted"}, 1680),
        ({"tables": "1-2", "seeds": 3}, 324),
        ({"figures": 10, "seeds": "3,5"}, 36),
        ({"tables": 1, "figures": None}, 1080),
        ({"problems": "wfg", "algorithms": ["wof"], "dimensions": ["500", "64"]}, 720),
    ],
)
def test_presets_and_narrowing(root, config, runs):
    plan = Plan.from_config(config, root)
    assert plan.study.runs == runs
    assert plan.output.parts[0] == "results"


def test_the_quick_preset_reaches_every_output_and_algorithm(root):
    quick, full = (Plan.from_config({"preset": name}, root) for name in ("quick", "paper"))
    assert quick.study.algorithms.keys() == full.study.algorithms.keys()
    assert quick.at_paper_budget
    for table in quick.study.tables:
        assert any(
            all(Cell(name, *row) in quick.study.cells for name in table.columns)
            for row in table.rows
        )


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"preset": "quik"}, "Did you mean 'quick'"),
        ({"algorithms": "LMOSCO"}, "Did you mean 'LMOCSO'"),
        ({"problems": ["LSMPO1"]}, "Did you mean 'LSMOP1'"),
        ({"reuse": "archiv"}, "Did you mean 'archive'"),
        ({"parameters": {"WOF": {"first_faze": 1}}}, "Did you mean 'first_phase'"),
        (
            {"custom_algorithms": {"x": {"source": "FDV", "parameter": {}}}},
            "Did you mean 'parameters'",
        ),
        ({"custom_algorithms": {"wof": "FDV"}}, "is taken"),
        ({"custom_algorithms": {"x": "nowhere.py:X"}}, "no file"),
        ({"tables": 11}, "maximum of 10"),
        ({"seeds": 0}, "minimum of 1"),
        ({"seeds": None}, "'seeds'"),
        ({"seeds": "1-99999999999"}, "must hold"),
        ({"name": "../up"}, "folder name"),
        ({"dimensions": 5}, "needs n_var"),
        ({"tables": 1, "problems": "WFG4"}, "No run is left"),
    ],
)
def test_bad_configurations(root, config, message):
    with pytest.raises(lsmoea.InputError, match=message):
        Plan.from_config(config, root)


def test_the_archive_is_not_used_for_other_parameters_or_budgets(root, archived):
    def reused(**more):
        config = {
            "tables": 5,
            "dimensions": 500,
            "problems": "DTLZ2",
            "algorithms": "FDV,WOF",
            **more,
        }
        study = Plan.from_config(config, root).study
        return {cell.algorithm for cell, _ in archived.usable(study).runs}

    assert reused() == {"FDV", "WOF"}
    assert reused(parameters={"FDV": {"rate": 0.7}}) == {"WOF"}
    assert reused(evaluations=1000) == set()


def test_a_full_disk_leaves_no_partial_file(root, tmp_path, monkeypatch):
    def savez(file, **_):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    study = Plan.from_config({"evaluations": 200}, root).study
    task = Task.of(study, study.cells[0], [1, 2])
    monkeypatch.chdir(tmp_path)
    kept = task.run(1)
    monkeypatch.setattr("numpy.savez", savez)
    with pytest.raises(OSError, match="No space"):
        task.run(2)
    assert [path.name for path in Path("results").rglob("*") if path.is_file()] == ["seed1.npz"]
    assert (task.load(1).F == kept.F).all()


def test_compiling_is_not_charged_to_a_run(monkeypatch):
    clock = [100.0]
    monkeypatch.setattr(time, "process_time", lambda: clock[0])

    @numba.extending.overload(slow_to_compile := lambda: None)
    def compile_slowly():
        clock[0] += 30
        return lambda: 7

    def run():
        clock[0] += 2
        return numba.njit(lambda: slow_to_compile())()

    assert timed(run) == (7, 2)
    assert clock[0] >= 132


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_provenance_is_dirty_for_code_but_not_for_the_archive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("archive").mkdir()
    for name in ("archive/runs.csv", "code.py"):
        Path(name).touch()
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Start"]):
        subprocess.run(["git", *identity, *command], check=True, capture_output=True)
    clean = _provenance()["commit"]
    Path("archive/runs.csv").write_text("more")
    assert len(clean) == 12
    assert _provenance()["commit"] == clean
    Path("code.py").write_text("more")
    assert _provenance()["commit"] == f"{clean}-dirty"
