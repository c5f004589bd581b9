"""What makes a stored run or a plan stale, and what must not."""

import contextlib
import glob
import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import lsmoea
from lsmoea.paper.plan import Plan
from lsmoea.study import batches, footprint
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource
from lsmoea.study.sources import own_code_hash, package_files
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
from pathlib import Path
from lsmoea.paper.plan import Plan
config = {"custom_problems": {"P": "mine.py:problem"}, "problems": "P", "algorithms": "NSGA-II"}
plan = Plan.from_config({**config, "seeds": 1, "evaluations": 200}, Path())
((name, batch),) = plan.batches.items()
batch.complete("first")
print(name, batch.tasks[0].path(1).as_posix())
"""


def test_any_file_that_users_code_used_makes_its_runs_stale(project, monkeypatch):
    (project / "far").mkdir()
    files = {"far/helper.py": "SCALE = 1", "shift.txt": "0", "late.txt": "0"}
    for name, text in {**files, "mine.py": PROBLEM, "unused.txt": "0"}.items():
        (project / name).write_text(text, encoding="utf-8")
    job = subprocess.check_output([sys.executable, "-c", JOB], cwd=project, text=True)
    monkeypatch.chdir(project)
    receipt = batches.receipt(name := job.split()[0])
    saved = receipt.read_bytes()

    def stands_after_editing(file):
        before = Path(file).read_bytes()
        Path(file).write_bytes(before + b"1")
        receipt.write_bytes(saved)
        batches.withdraw_if_damaged(name)
        Path(file).write_bytes(before)
        return receipt.exists()

    assert [file for file in files if stands_after_editing(file)] == []
    assert stands_after_editing("unused.txt")
    assert stands_after_editing("scratch.txt")

    def run_file_after_the_job():
        subprocess.check_output([sys.executable, "-c", JOB])
        return Path(job.split()[1]).stat().st_mtime_ns

    made = Path(job.split()[1]).stat().st_mtime_ns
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


def test_an_import_is_no_search_of_its_folder(tmp_path, monkeypatch):
    (tmp_path / "imported_once.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    with footprint.watching():
        importlib.import_module("imported_once")
    used = footprint.footprint()
    del sys.modules["imported_once"]
    (tmp_path / "notes.txt").touch()
    assert footprint.holds(used)


def test_users_code_depends_on_all_of_the_package(tmp_path, monkeypatch):
    (mine := tmp_path / "mine.py").write_text("import lsmoea\nalgorithm = lsmoea.DVS()")
    hashed = []
    monkeypatch.setattr("lsmoea.study.sources._file_code_hash", lambda p: hashed.append(p) or "")
    own_code_hash([mine])
    assert set(hashed) == {mine, *package_files(".py", ".gz")}


def test_the_plan_ignores_its_place_and_hidden_files(project):
    for path in project.glob("archive/*/*.csv"):
        if path.stem != "FDV":  # One algorithm's runs are read far sooner.
            path.unlink()
    config = {"preset": "quick", "reuse": "archive"}
    key = Plan.from_config(config, project).key
    moved = Path(shutil.move(project, project.with_name("0 moved")))
    for name in ("archive/.DS_Store", "archive/runs/._FDV.csv", "config/._paper.yaml"):
        (moved / name).write_bytes(os.urandom(64))
    assert Plan.from_config(config, moved).key == key
    with (moved / "archive/histories.csv").open("a") as file:
        file.write("FDV,DTLZ1,3,2000,1,999999,1.0\n")
    assert Plan.from_config(config, moved).key != key


def test_a_users_algorithm_has_jobs_of_its_own(root, monkeypatch):
    monkeypatch.chdir(root)
    own = {"Mine": "examples/line_search.py:LineSearch"}
    config = {"custom_algorithms": own, "reuse": "none", "tables": 5, "dimensions": 500, "seeds": 1}
    kinds = {
        frozenset(task.has_own_code for task in batch.tasks)
        for batch in Plan.from_config(config, root).batches.values()
    }
    assert kinds == {frozenset([True]), frozenset([False])}


def test_a_cluster_job_asks_for_more_memory_than_its_run_takes():
    def requested_and_taken(n_var):
        cell, algorithm = Cell("LSMOEA-DVS", "DTLZ2", 2, n_var), AlgorithmSource("LSMOEA-DVS")
        task = Task(cell, [1], algorithm, ProblemSource("DTLZ2"), 5000, False)
        run = lsmoea.Run(task.problem.build(2, n_var), task.budget, seed=1)
        next(_ for _ in algorithm.build().search(run) if run.evaluations >= task.budget)
        taken = run.pool._opened * run.pool.X[0].nbytes / 1e6
        return np.array([batches.TaskBatch([task]).megabytes_to_request, taken])

    more_requested, more_taken = requested_and_taken(10_000) - requested_and_taken(500)
    assert 10 < more_taken < more_requested < 10 * more_taken


def test_no_folder_is_named_like_a_windows_device():
    assert [slug(name) for name in ("NUL", "com1", "Console")] == ["NUL-x", "com1-x", "Console"]
