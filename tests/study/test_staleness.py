"""What makes a stored run or a plan stale, and what must not."""

import contextlib
import glob
import importlib
import itertools
import os
import pickle
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from workflows import write_outputs

import lsmoea
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.steps import do
from lsmoea.study import costs, footprint
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource
from lsmoea.study.store import Task, slug

PROBLEM = """\ufeff
import importlib, os, sys
import numpy as np
import pytest
import lsmoea

sys.path.append("far")
computed = importlib.import_module("hel" + "per")
shift = float(open("shift.txt").read())


def f(X):
    with open("scratch.txt", "w") as file:
        file.write(str(X[0, 0]))
    open("scratch.txt").close()
    late = np.loadtxt("late.txt")
    return np.column_stack([X[:, 0] + shift, computed.SCALE * (1 - X[:, 0]) + late])


problem = lsmoea.Problem(f, 0, 1, n_var=3, n_obj=2, pareto_front=[[0, 1], [1, 0]])
"""
JOB = """
import pickle, sys
from pathlib import Path
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.steps import do
config = {"custom_problems": {"P": "mine.py:problem"}, "problems": "P", "algorithms": "NSGA-II"}
graph = Graph(Plan.from_config({**config, "seeds": 1, "evaluations": 200}, Path()))
do(graph, job := graph.runs("NSGA-II/P_M2_D3"))
sys.stdout.buffer.write(pickle.dumps(job))
"""


@pytest.mark.slow
def test_any_file_that_users_code_used_makes_its_runs_stale(project, monkeypatch):
    (project / "far").mkdir()
    files = {"far/helper.py": "SCALE = 1", "shift.txt": "0", "late.txt": "0"}
    for name, text in {**files, "mine.py": PROBLEM, "unused.txt": "0"}.items():
        (project / name).write_text(text, encoding="utf-8")
    job = pickle.loads(subprocess.check_output([sys.executable, "-c", JOB], cwd=project))
    monkeypatch.chdir(project)

    def stands_after_editing(file):
        before = Path(file).read_bytes()
        Path(file).write_bytes(before + b"1")
        is_done = job.is_done()
        Path(file).write_bytes(before)
        return is_done

    assert [file for file in files if stands_after_editing(file)] == []
    assert stands_after_editing("unused.txt")
    assert stands_after_editing("scratch.txt")

    (stored,) = Path().glob("results/runs/*/*/seed1.npz")

    def run_file_after_the_job():
        subprocess.check_output([sys.executable, "-c", JOB])
        return stored.stat().st_mtime_ns

    made = stored.stat().st_mtime_ns
    assert run_file_after_the_job() == made
    Path("far/helper.py").write_text("SCALE = 20")
    assert run_file_after_the_job() != made


def test_a_file_read_from_another_working_folder_counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("model").mkdir()
    Path("model/mesh.txt").write_text("1")
    with footprint.watching(), contextlib.chdir("model"):
        Path("mesh.txt").read_text()
    used = footprint.footprint()
    assert footprint.holds(used)
    Path("model/mesh.txt").write_text("12")
    assert not footprint.holds(used)


@pytest.mark.parametrize("mode", ["r", "r+", "c"])
def test_a_mapped_file_counts(tmp_path, mode):
    np.zeros(3).tofile(path := tmp_path / "mesh.bin")
    with footprint.watching():
        np.memmap(path, mode=mode).sum()
    used = footprint.footprint()
    assert footprint.holds(used)
    np.ones(4).tofile(path)
    assert not footprint.holds(used)


SEARCHES = {  # with whether only CSV files count
    "glob": (lambda: glob.glob("loads/*.csv"), True),
    "absolute": (lambda: glob.glob(f"{glob.escape(os.getcwd())}/*/*.csv"), True),
    "root_dir": (lambda: glob.glob("*.csv", root_dir="loads"), True),
    "Path.glob": (lambda: list(Path("loads").glob("*.csv")), True),
    "Path.rglob": (lambda: list(Path().rglob("*.csv")), True),
    "listdir": (lambda: os.listdir("loads"), False),
    "iterdir": (lambda: list(Path("loads").iterdir()), False),
    "walk": (lambda: list(os.walk(".")), False),
}


@pytest.mark.parametrize("kind", SEARCHES)
def test_a_new_file_that_a_search_would_find_counts(tmp_path, monkeypatch, kind):
    (tmp_path / "study [1]" / "loads").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "study [1]")
    search, is_selective = SEARCHES[kind]
    with footprint.watching():
        search()
    used = footprint.footprint()
    monkeypatch.chdir(Path.cwd().rename(tmp_path / "moved"))
    Path("results").mkdir()
    Path("results/table.csv").touch()
    assert footprint.holds(used)
    Path("loads/notes.txt").touch()
    assert footprint.holds(used) == is_selective
    Path("loads/notes.txt").rename("loads/new.csv")
    assert not footprint.holds(used)


@pytest.mark.parametrize(("folder", "counts"), [("loads", True), ("outputs", False)])
def test_beside_a_program_a_search_of_older_files_is_an_input(
    tmp_path, monkeypatch, folder, counts
):
    monkeypatch.chdir(tmp_path)
    for name in ("loads", "outputs"):
        Path(name).mkdir()
    Path("loads/a.txt").touch()

    def simulate(file):
        subprocess.run([sys.executable, "-IS", "-c", f"open('{file}', 'w')"], check=True)

    with footprint.watching():
        simulate("outputs/a.txt")
        glob.glob(f"{folder}/*.txt")
        simulate(f"{folder}/b.txt")
    assert footprint.holds(footprint.observed()) != counts


def test_a_database_counts(tmp_path):
    def execute(statement):
        with contextlib.closing(sqlite3.connect(tmp_path / "c.db", autocommit=True)) as database:
            database.execute(statement)

    execute("CREATE TABLE costs (price)")
    with footprint.watching():
        execute("SELECT * FROM costs")
    assert footprint.holds(footprint.observed())
    execute("INSERT INTO costs VALUES (2)")
    assert not footprint.holds(footprint.observed())


def test_an_import_is_no_search_of_its_folder(tmp_path, monkeypatch):
    (tmp_path / "imported_once.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    with footprint.watching():
        importlib.import_module("imported_once")
    used = footprint.footprint()
    del sys.modules["imported_once"]
    (tmp_path / "notes.txt").touch()
    assert footprint.holds(used)


ROW = {"tables": 5, "problems": "DTLZ2", "objectives": 2, "dimensions": 500, "report": False}


def outdated(config):
    """The jobs that a new call would do again, apart from those that follow them."""
    graph = Graph(Plan.from_config(ROW | config, Path()))
    jobs = [*map(graph.runs, graph.cells), graph.indicators("DTLZ"), graph.wilcoxon("table05")]
    return [job.name for job in [*jobs, graph.table("table05")] if not job.is_done()]


def test_outputs_outlive_a_move_but_not_an_edit_of_the_archive(project, monkeypatch):
    config = {"algorithms": "FDV", "reuse": "archive"}
    monkeypatch.chdir(project)
    write_outputs(Plan.from_config(ROW | config, Path()), kinds=["tables"])
    monkeypatch.chdir(shutil.move(project, project.with_name("0 moved")))
    for name in ("archive/.DS_Store", "archive/runs/._FDV.csv", "config/._paper.yaml"):
        Path(name).write_bytes(os.urandom(64))
    assert outdated(config) == []
    with Path("archive/runs/FDV.csv").open("a") as file:
        file.write("FDV,DTLZ2,2,500,1,150000,1.0,1.0,1.0,0\n")
    assert outdated(config) == ["DTLZ"]


def test_every_file_between_the_runs_and_a_table_is_checked(project, monkeypatch):
    config = {"algorithms": "FDV,WOF", "seeds": 2, "evaluations": 300}
    monkeypatch.chdir(project)
    graph = write_outputs(Plan.from_config(ROW | config, Path()), kinds=["tables"])
    assert outdated(config) == []
    assert outdated(config | {"parameters": {"FDV": {"rate": 0.7}}})[:2] == [
        "FDV/DTLZ2_M2_D500",
        "DTLZ",
    ]
    chain = [graph.runs("FDV/DTLZ2_M2_D500"), graph.indicators("DTLZ"), graph.wilcoxon("table05")]
    chain.append(graph.table("table05"))
    for job, reader in itertools.zip_longest(chain, chain[1:]):
        for path in job.outputs:
            whole = path.read_bytes()
            path.write_bytes(whole[:-2])
            assert outdated(config)[0] == job.name
            if reader:  # which Snakemake might be made to start alone
                with pytest.raises(lsmoea.InputError, match="missing or damaged"):
                    do(graph, reader)
            path.write_bytes(whole)


def test_a_job_refuses_code_that_was_edited_after_the_plan(project, monkeypatch):
    monkeypatch.chdir(project)
    graph = Graph(Plan.from_config(ROW | {"seeds": 1, "evaluations": 300}, Path()))
    job = graph.runs("FDV/DTLZ2_M2_D500")
    graph.plan.package = "before an edit that changes no run"
    do(graph, job)
    monkeypatch.setattr("lsmoea.study.model.unit_hash", lambda path: "edited")
    monkeypatch.setattr("lsmoea.study.short_runs.remembered", lambda *_: "")
    with pytest.raises(lsmoea.InputError, match="edited while the workflow ran"):
        do(graph, job)


def test_a_cluster_job_asks_for_more_memory_than_its_run_takes():
    def requested_and_taken(n_var):
        cell, algorithm = Cell("LSMOEA-DVS", "DTLZ2", 2, n_var), AlgorithmSource("LSMOEA-DVS")
        task = Task(cell, [1], algorithm, ProblemSource("DTLZ2"), 5000, False)
        run = lsmoea.Run(task.problem.build(2, n_var), task.budget, seed=1)
        next(_ for _ in algorithm.build().search(run) if run.evaluations >= task.budget)
        taken = run.pool._opened * run.pool.X[0].nbytes / 1e6
        return np.array([costs.megabytes_to_request(task), taken])

    more_requested, more_taken = requested_and_taken(10_000) - requested_and_taken(500)
    assert 10 < more_taken < more_requested < 10 * more_taken


def test_no_folder_is_named_like_a_windows_device():
    assert [slug(name) for name in ("NUL", "com1", "Console")] == ["NUL-x", "com1-x", "Console"]
