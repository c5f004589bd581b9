"""Tiny studies through Snakemake itself."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from workflows import kill, snakemake, start

import lsmoea
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.records import Records

pytestmark = pytest.mark.slow
TINY = ["tables=5", "problems=DTLZ2", "objectives=2", "dimensions=500", "algorithms=fdv,LSMOEA-DVS"]
TINY += ["report=false"]
TABLE = "results/paper/tables/table05.md"
SCORES = "results/paper/scores/DTLZ/runs.csv"  # Each further job costs a start of Python.


def run_files(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/runs/*/*/seed*.npz")}


def recorded(folder):
    return Records.read((folder / SCORES).parent).runs


def direct_digest(cell, seed, evaluations):
    problem = lsmoea.get_problem(*cell.row)
    return lsmoea.minimize(problem, cell.algorithm, evaluations=evaluations, seed=seed).digest


def planned(output):
    """The number of jobs of each rule."""
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", output, re.M)}


@pytest.fixture
def clone(project, root):
    """With the committed outputs, which are newer than all else."""
    for part in ("tables", "figures"):
        shutil.copytree(root / part, project / part, copy_function=shutil.copy)
    return project


def test_kill_resume_repair_and_extend(project):
    def command(target, *more):
        return [target, "--cores", "2", "--config", *TINY, "evaluations=60000", *more]

    def changed_since(before):
        return [path for path, stamp in run_files(project).items() if before.get(path) != stamp]

    with start(project, *command(TABLE, "seeds=8")) as process:
        while len(run_files(project)) < 2 and process.poll() is None:
            time.sleep(0.01)
        kill(process)
    survivors = run_files(project)
    assert 2 <= len(survivors) < 16

    assert "16 of 16 runs done" in snakemake(project, *command(TABLE, "seeds=8"))
    assert len(changed_since(survivors)) == 16 - len(survivors)
    for (cell, seed), record in list(recorded(project).items())[::5]:
        assert record.digest == direct_digest(cell, seed, 60_000)
    table = (project / TABLE).read_text()
    assert "Partial study" in table and "not the paper's budget" in table
    assert not (project / "tables").exists()
    assert "Seed 8: " in (project / "results/paper/logs/runs/FDV/DTLZ2_M2_D500.log").read_text()
    assert "Nothing to be done" in snakemake(project, *command(TABLE, "seeds=8"))

    complete = run_files(project)
    victim = next(iter(complete))
    victim.write_bytes(victim.read_bytes()[:100])
    output = snakemake(project, *command(SCORES, "seeds=9"))
    assert "15 are kept from before, and 3 are in jobs to run" in output
    assert sorted(path.name for path in changed_since(complete)) == [
        victim.name,
        *["seed9.npz"] * 2,
    ]

    complete = run_files(project)
    snakemake(project, *command(TABLE, "seeds=8"))  # back again: nothing is computed
    assert (changed_since(complete), (project / TABLE).read_text()) == ([], table)


def test_a_table_is_neither_lost_nor_left_cut_short(project):
    def go(*arguments):
        narrowed = ["reuse=archive", "problems=DTLZ5", "objectives=2", "dimensions=1000"]
        return snakemake(project, "--cores", "2", *arguments, *narrowed, "report=false")

    go(TABLE, "--config", "tables=5")
    whole = (project / TABLE).read_text()
    go("--config", "figures=9")
    assert (project / "results/paper/figures/figure09.png").exists()
    assert (project / TABLE).read_text() == whole

    (project / TABLE).write_text(whole[:200])
    assert planned(go("-n", TABLE, "--config", "tables=5")) == {"table": 1, "total": 1}
    for scores in project.glob("results/**/scores/*/runs.csv"):
        scores.write_text("".join(scores.read_text().splitlines(keepends=True)[:24]))
    go(TABLE, "--config", "tables=5")
    assert (project / TABLE).read_text() == whole
    again = planned(go("-n", "--forcerun", "tables", "tests", "--config", "tables=5"))
    assert again["table"] == again["wilcoxon"] == 1 and "indicators" not in again


def test_two_calls_of_one_name_do_not_mix(project):
    def command(seeds):
        return [TABLE, "--cores", "1", "--config", *TINY, "evaluations=2000", f"seeds={seeds}"]

    with start(project, *command(3)) as first, start(project, *command(5)) as second:
        outputs = {3: first.communicate()[0], 5: second.communicate()[0]}
    refused = [seeds for seeds, text in outputs.items() if "Another call of Snakemake" in text]
    assert sorted([first.returncode, second.returncode]) == [0, 2] and len(refused) == 1
    assert f"seeds 1-{8 - refused[0]};" in (project / TABLE).read_text()
    assert "table" in planned(snakemake(project, "-n", *command(refused[0])))


def test_a_fresh_clone_plans_every_run(clone):
    output = snakemake(clone, "--cores", "all", "--dry-run")
    assert "20,460 are in jobs to run" in output
    assert re.search(r"They will take about \d.* min on \d+ core", output)
    jobs = planned(output)
    assert (jobs["runs"], jobs["wilcoxon"], jobs["table"], jobs["figure"]) == (1023, 10, 10, 5)


@pytest.mark.parametrize(
    ("target", "cells"), [("figures/figure09.png", 12), ("tables/table02.csv", 54)]
)
def test_a_committed_output_plans_its_own_runs_alone(clone, target, cells):
    output = snakemake(clone, "--dry-run", target)
    assert planned(output)["runs"] == cells
    assert f"{20 * cells:,} are in jobs to run" in output
    assert "wildcards: algorithm=LSMOEA-DVS, problem=DTLZ5, M=2, D=1000" in output
    # On a network, Snakemake waits only for declared files, and the next job needs the record.
    for kind in ("output", "input"):
        assert re.search(rf"{kind}: .*fronts/LSMOEA-DVS/DTLZ5_M2_D1000\.json", output)
    assert re.search(r"input: .*checksums/indicators/", output)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--config", "dimension=500"], "Did you mean 'dimensions'?"),
        (["tables/table05.csv", "--config", "seeds=5"], "writes into results/paper/tables/"),
        (["--report", "report.html"], "is not made yet. Run the workflow first"),
        (["side_studies", "--config", "preset=quick"], "belong to the paper's own study"),
    ],
)
def test_a_mistake_stops_snakemake_in_one_line(clone, arguments, message):
    output = snakemake(clone, "--cores", "1", *arguments, status=2)
    assert message in output
    assert "Traceback" not in output and len(output.splitlines()) < 9


def test_the_rules_are_described_and_pass_the_linter(project):
    rules = snakemake(project, "--list-rules").splitlines()
    described = dict(line.split(" ", 1) for line in rules if re.fullmatch(r"\w+ \(.+\)", line))
    assert [line for line in rules if re.fullmatch(r"\w+", line)] == []
    assert {"runs", "indicators", "wilcoxon", "table", "figure", "paper_check"} < described.keys()
    assert {"collect", "tests", "tables", "figures", "all", "everything"} < described.keys()
    complaints = re.findall(r"^ +\* (.+)", snakemake(project, "--lint", status=1), re.M)
    assert {text.split(" or ")[0] for text in complaints} == {"Specify a conda environment"}


@pytest.mark.skipif(os.name == "nt", reason="submits through sh")
def test_a_cluster_gets_groups_that_ask_for_more_on_a_retry(project):
    """The first submission is lost, as if it had run out of time."""
    (project / "submit.sh").write_text(
        'echo "$1" >> requests.txt\n'
        'if [ -e lost ]; then sh "$2" >/dev/null 2>&1 & echo $!; exit; fi\n'
        "touch lost; echo 0; sed -n 's/.*|| (\\(touch.*\\); exit 1).*/\\1/p' \"$2\" | sh\n"
    )
    cluster = ["--executor", "cluster-generic", "-j2", "--seconds-between-status-checks", "1"]
    cluster += ["--cluster-generic-submit-cmd", "sh submit.sh {resources.runtime}"]
    cluster += ["--retries", "1", "--default-resources", "runtime=7"]
    cluster += ["--set-resources", "runs:runtime=attempt*100"]
    output = snakemake(project, SCORES, *cluster, "--config", *TINY, "evaluations=3000", "seeds=2")
    assert "min of CPU time" in output
    assert (project / "requests.txt").read_text().split() == ["100", "200", "7"]
    runs = recorded(project)
    assert len(runs) == 4
    assert all(record.digest == direct_digest(*key, 3000) for key, record in runs.items())


def test_the_worked_example_runs_only_the_new_algorithm(project):
    narrowed = ["--config", "problems=DTLZ2", "objectives=2", "seeds=4", "plots=none"]
    example = ["--configfile", "examples/line_search.yaml", "--directory", "else where"]
    targets = [f"results/line-search/tables/{name}" for name in ("table05.csv", "table06.md")]
    output = snakemake(project, *targets, "--cores", "2", *example, *narrowed)
    project = project / "else where"
    assert "24 runs were reused from the archive and 4 computed" in output
    assert {path.parts[-3] for path in run_files(project)} == {"LineSearch"}
    rows = list(csv.DictReader((project / targets[0]).read_text().splitlines()))
    assert list(rows[0])[-3:] == ["LSMOEA-DVS", "LineSearch", "note"]
    assert [row["Problem"] for row in rows] == ["DTLZ2", "+/-/="]
    assert rows[-1]["LSMOEA-DVS"] == "1/0/0"
    assert "No row of this table was asked for" in (project / targets[1]).read_text()


def test_own_problem_and_hostile_names(project):
    name = "=<b>$(touch x);'\"&_|{}"
    config = (project / "examples/smoothing.yaml").read_text()
    (project / "mine.yaml").write_text(config.replace("DVS with 20 elites", json.dumps(name)))
    table = "results/smoothing/tables/custom_igd.csv"
    small = ["--config", "evaluations=1500", "seeds=2"]
    snakemake(project, table, "--cores", "2", "--configfile", "mine.yaml", *small)
    header, row, _ = csv.reader((project / table).read_text().splitlines())
    assert header == ["Problem", "M", "D", "NSGA-II", f"'{name}", "LSMOEA-DVS", "note"]
    assert row[:3] == ["Smoothing", "2", "200"]
    assert not list(project.rglob("x"))


def test_recomputed_fronts_are_compared_with_the_archive(project):
    def go(*flags, seeds=1):
        return snakemake(project, *flags, "--cores", "2", "--config", *TINY, f"seeds={seeds}")

    assert "Of the 2 computed fronts that the archive also has, 2 are identical" in go(SCORES)
    first = run_files(project)
    output = go(SCORES, "--forceall")
    assert "2 are in jobs to run" in output
    assert "and 2 computed. Of the 2 computed fronts" in output
    assert all(stamp != first[path] for path, stamp in run_files(project).items())
    assert "and 2 computed. 2 more were kept" in go(TABLE, seeds=2)

    go(TABLE, "--report", "report.html", seeds=2)
    assert "table05.md" in (project / "report.html").read_text(encoding="utf-8")
    assert "The runs in results/runs/ are kept" in go("--delete-all-output", seeds=2)
    assert len(run_files(project)) == 4
    assert not (project / TABLE).exists()


def test_a_job_of_built_in_runs_neither_loads_nor_breaks_blas_and_cffi(project, monkeypatch):
    monkeypatch.chdir(project)
    config = {"tables": 5, "problems": "DTLZ2", "seeds": 1, "evaluations": 300, "report": False}
    plan = Plan.from_config(config, project)
    plan.save()
    script = f"""
import sys
from lsmoea.paper.workflow.steps import main
main({plan.path.as_posix()!r}, "runs", "FDV/DTLZ2_M2_D500")
print("scipy.linalg" in sys.modules, "cffi" in sys.modules)
import cffi, scipy.linalg.cython_blas
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False False\n"


@pytest.mark.parametrize("limit", [[], ["--max-jobs-per-timespan", "5/1s"]])
def test_timers_wake_the_scheduler_only_under_a_users_own_rate_limit(project, limit):
    """Each timer starts the next, so they pile up over a long study."""
    script = """
import threading
from snakemake.cli import main
start = threading.Timer.start
threading.Timer.start = lambda timer: (print("A timer starts."), start(timer))
main()
"""
    target = "results/paper/fronts/FDV/DTLZ2_M2_D500.npz"
    arguments = [target, "--cores", "1", *limit, "--config", *TINY, "seeds=1", "evaluations=300"]
    command = [sys.executable, "-c", script, *arguments]
    output = subprocess.check_output(command, cwd=project, text=True)
    assert (project / target).exists()
    assert ("A timer starts." in output) == bool(limit)
