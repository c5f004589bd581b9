"""Snakemake's options, and file systems, for which the workflow has to take care."""

import csv
import errno
import os
import shutil
import site
from pathlib import Path

import pytest
from test_workflow import SCORES, TINY, planned
from workflows import snakemake

from lsmoea.paper.design.layout import PAPER_CELLS
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.session import Session
from lsmoea.study import footprint
from lsmoea.study.archive import Archive
from lsmoea.study.loading import may_use_numba
from lsmoea.study.model import Cell


@pytest.mark.slow
def test_jobs_import_the_copy_that_planned_them(project, root):
    """The clone is not the installed copy, and --directory takes the jobs out of it."""
    shutil.copytree(root / "lsmoea", project / "lsmoea")
    with (project / "lsmoea/paper/workflow/steps.py").open("a") as file:
        file.write("\nprint('The edited copy.', file=sys.stderr)\n")
    options = ["--cores", "1", "--directory", "elsewhere", "--config", *TINY, "reuse=archive"]
    assert "The edited copy." in snakemake(project, SCORES, *options)
    log = project / "elsewhere/results/paper/logs/indicators/DTLZ.log"
    assert "The edited copy." in log.read_text()


@pytest.mark.skipif(os.name == "nt", reason="Windows has other locks.")
@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS])
def test_a_file_system_without_locks_neither_stops_a_study_nor_keeps_it_locked(
    project, monkeypatch, capsys, number
):
    def flock(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.chdir(project)
    monkeypatch.setattr("fcntl.flock", flock)
    graph = Graph(Plan.from_config({"figures": 8, "seeds": 1}, Path()))
    killed, resumed = Session(graph), Session(graph)
    killed.start()
    resumed.start()
    assert capsys.readouterr().err.count("This file system has no locks") == 2


def test_the_whole_environment_does_not_count_as_a_package(tmp_path, monkeypatch):
    """Windows lists it before its folder of packages."""
    packages = tmp_path / "Lib" / "site-packages"
    (packages / "used").mkdir(parents=True)
    (packages / "used" / "data.txt").write_text("1")
    monkeypatch.setattr(site, "getsitepackages", lambda: [str(tmp_path), str(packages)])
    monkeypatch.setattr(footprint, "_folders", footprint._folders.__wrapped__)
    assert footprint._tracked_path(str(packages / "used" / "data.txt")) == packages / "used"


@pytest.mark.slow
def test_a_batch_counts_only_its_own_runs(project):
    output = snakemake(project, "-n", "--batch", "indicators=1/3", "--config", "tables=5")
    assert planned(output)["runs"] == 252 // 3
    assert "need 1,680. 0 are reused from the archive, 0 are kept from before" in output


@pytest.mark.slow
@pytest.mark.parametrize(("prefix", "status"), [("", 0), ("    prefix: 'paper'\n", 2)])
def test_it_is_a_module_unless_that_has_a_prefix(project, prefix, status):
    module = "module paper:\n    snakefile: 'workflow/Snakefile'\n    config: {'figures': 8}\n"
    (project / "Outer").write_text(f"{module}{prefix}use rule * from paper\n")
    output = snakemake(project, "-s", "Outer", "-n", "figures", status=status)
    assert ("To put the results elsewhere, give --directory" if prefix else "rule runs:") in output


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--keep-going"]])
def test_jobs_that_must_keep_going_share_no_submission(project, flags):
    cluster = ["--executor", "cluster-generic", "-j2", "--cluster-generic-submit-cmd", "false"]
    output = snakemake(project, SCORES, "-n", *cluster, *flags, "--config", *TINY)
    assert ("Group job runs" in output) == (not flags)


@pytest.mark.slow
def test_the_side_studies_are_computed_and_compared(project):
    archive = Archive.read(project / "archive", details=False)
    cells = [Cell("WOF-repaired", "DTLZ2", 2, 500), Cell("FDV", "DTLZ2-shifted", 2, 500)]
    archive.records = archive.records.only((cell, seed) for cell in cells for seed in (1, 2))
    archive.records.runs[cells[1], 2] = archive.records.runs[cells[1], 2]._replace(digest="0" * 16)
    archive.write(PAPER_CELLS)
    output = snakemake(project, "side_studies", "--cores", "2")
    assert "with its side studies: 20,464 runs, of which the targets need 4." in output
    assert "Of the 4 runs of the side studies, 3 are identical" in output
    rows = csv.DictReader((project / "results/paper/side_studies.csv").read_text().splitlines())
    assert [(row["algorithm"], row["seed"]) for row in rows if row["differences"]] == [("FDV", "2")]


def test_the_side_studies_are_all_runs_that_the_report_takes_from_the_archive(root, archived):
    plan = Plan.from_config({}, root)
    tasks = [*plan.tasks.values(), *plan.side_tasks.values()]
    assert sorted((t.cell, seed) for t in tasks for seed in t.seeds) == sorted(
        archived.records.runs
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("import math, numpy as np\nfrom lsmoea.operators import mutate", False),
        ("def f():\n    from numba import njit", True),
        ("import pymoo.core", True),
        ("from . import helper", True),
        ("import importlib", True),
    ],
)
def test_numba_keeps_its_extras_for_any_code_that_may_use_it(tmp_path, text, expected):
    (tmp_path / "mine.py").write_text(text)
    assert may_use_numba(f"{tmp_path / 'mine.py'}:Mine") == expected
