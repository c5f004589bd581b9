"""What was written for release 1.0.0, or stored by it, still works."""

import functools
import importlib
import json
import shutil
from pathlib import Path

import pytest
from doc_examples import run_examples
from workflows import snakemake

import lsmoea
from lsmoea.study.archive import Archive

RELEASE = Path(__file__).parent / "data" / "release-1.0.0"


@pytest.fixture
def old(tmp_path):
    """Its docs, its workflow, a part of its archive, and a result that it saved."""
    shutil.unpack_archive(RELEASE / "files.tar.xz", tmp_path, filter="data")
    return tmp_path


def test_every_name_is_still_there():
    for line in (RELEASE / "names.txt").read_text().splitlines():
        module, *names = line.split()
        for name in ["__name__", *names]:
            functools.reduce(getattr, name.split("."), importlib.import_module(module))


@pytest.mark.parametrize(
    "page", ["README", "docs/problems", "docs/algorithms", "docs/results", "docs/api"]
)
def test_the_programs_in_its_docs_run(old, root, page):
    # Its examples read whole files of the archive, which has kept its format.
    shutil.copytree(root / "archive", old / "archive", dirs_exist_ok=True)
    run_examples(old / f"{page}.md", old)


def test_its_result_opens_whole(old):
    saved = lsmoea.Result.load(old / "result.npz")
    problem, algorithm = lsmoea.get_problem("DTLZ2", 2, 12), lsmoea.NSGA2(population_size=10)
    again = lsmoea.minimize(problem, algorithm, evaluations=100, seed=7)
    assert saved.digest == again.digest == "f74e69896e75ca66"
    assert (saved.X == again.X).all()
    for name in ("evaluations", "algorithm", "problem", "seed"):
        assert getattr(saved, name) == getattr(again, name)
    assert [(at, F.tolist()) for at, F in saved.history] == [
        (at, F.tolist()) for at, F in again.history
    ]


def test_its_archive_opens_whole(old, root):
    saved, present = (Archive.read(folder / "archive").records for folder in (old, root))
    assert (len(saved.runs), len(saved.fronts), len(saved.histories)) == (56, 12, 12)
    assert saved == present.only(saved.runs)


def test_its_workflow_runs_and_reuses_its_archive(old):
    row = ["tables=5", "problems=DTLZ2", "objectives=2", "dimensions=500", "seeds=2"]
    example = ["--configfile", "examples/line_search.yaml"]
    output = snakemake(old, "--cores", "2", *example, "--config", *row)
    assert "12 runs were reused from the archive and 2 computed" in output


def test_a_run_that_we_cannot_vouch_for_stays_stale(old, root):
    archive = Archive.read(old / "archive")
    key = next(key for key in archive.records.runs if key[0].algorithm == "FDV")
    archive.records.runs[key] = archive.records.runs[key]._replace(digest="0" * 16)
    archive.inherit(Archive.read(root / "archive"))
    assert key in archive.stale()
    assert archive.current().runs


def test_the_summary_has_all_its_keys(root):
    def keys(node, path=""):
        children = node.items() if isinstance(node, dict) else []
        return {path}.union(*(keys(child, f"{path}/{key}") for key, child in children))

    then, now = (
        json.loads((f / "summary.json").read_bytes()) for f in (RELEASE, root / "paper_check")
    )
    assert keys(then) <= keys(now)
    assert {"baselines", "proposed", "near_miss_floor"} <= now["rates"].keys()
    header = (root / "paper_check/claims.csv").read_text(encoding="utf-8").splitlines()[0]
    assert header.startswith(
        "source,claim,published,ours,verdict,rule,as_written,in_own_tables,cells_reproduced"
    )
