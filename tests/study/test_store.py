"""Storing and timing a run."""

import shutil
import subprocess
import time
from pathlib import Path

import numba
import pytest

from lsmoea.kernels.compiler.stopwatch import timed
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.archive import Archive
from lsmoea.study.model import Cell
from lsmoea.study.store import Task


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
def test_provenance_is_dirty_for_code_but_not_for_the_archive(archived, tmp_path, monkeypatch):
    def recorded_commit():
        archive = Archive(Path("archive"))
        archive.add(archived.records.only([(Cell("FDV", "DTLZ2", 2, 500), 1)]))
        return archive.algorithms["FDV"]["provenance"][0]["commit"]

    monkeypatch.chdir(tmp_path)
    Path("archive").mkdir()
    for name in ("archive/runs.csv", "code.py"):
        Path(name).touch()
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Start"]):
        subprocess.run(["git", *identity, *command], check=True, capture_output=True)
    clean = recorded_commit()
    Path("archive/runs.csv").write_text("more")
    assert len(clean) == 12
    assert recorded_commit() == clean
    Path("code.py").write_text("more")
    assert recorded_commit() == f"{clean}-dirty"
