"""Shared code is judged by what it does."""

import dataclasses
import json

import pytest

from lsmoea.core.lattice import das_dennis
from lsmoea.core.random import Random
from lsmoea.operators import clustering
from lsmoea.study import scoring, short_runs, sources
from lsmoea.study.archive import Archive
from lsmoea.study.model import AlgorithmSource, Experiment, ProblemSource, Row, Study

NAMES = ["LSMOEA-DVS", "FDV"]
EXPERIMENT = Experiment("test", [Row("DTLZ3", 2, 500)], NAMES)


@pytest.fixture(autouse=True)
def edited_text(monkeypatch, tmp_path):
    """As after any edit to shared code: no outcome is known in advance."""
    monkeypatch.setattr(short_runs, "shared_hash", lambda: "edited")
    monkeypatch.setattr(sources, "cache_folder", lambda: tmp_path)


def reused(archive):
    algorithms = {name: AlgorithmSource(name) for name in NAMES}
    study = Study("test", [EXPERIMENT], [1], algorithms, {"DTLZ3": ProblemSource("DTLZ3")})
    return {cell.algorithm for cell, _ in archive.usable(study).runs}


def test_an_edit_that_changes_no_result_costs_one_set_of_short_runs(archived, monkeypatch):
    assert reused(archived) == set(NAMES)
    monkeypatch.setattr(short_runs, "minimize", None)
    assert reused(archived) == set(NAMES)


def test_the_manifest_spares_the_short_runs_of_its_own_shared_code_alone(monkeypatch, tmp_path):
    (tmp_path / "archive").mkdir()
    manifest = {"outcomes": {"unit": "archived"}, "shared_code": "certified"}
    (tmp_path / "archive/manifest.json").write_text(json.dumps(manifest))
    monkeypatch.setattr(short_runs, "shipped", lambda: tmp_path)
    assert short_runs.remembered("unit", lambda: "computed") == "computed"
    monkeypatch.setattr(short_runs, "shared_hash", lambda: "certified")
    assert short_runs.remembered("unit", lambda: "computed") == "archived"
    assert short_runs.remembered("edited unit", lambda: "computed") == "computed"


def test_rewriting_an_archive_does_not_credit_its_outcomes_to_the_present_code(tmp_path):
    Archive(tmp_path, outcomes={"unit": "archived"}, shared_code="earlier").write(set())
    Archive.read(tmp_path).write(set())
    assert Archive.read(tmp_path).shared_code == "earlier"


def test_a_damaged_outcome_is_found_again(archived, tmp_path):
    reused(archived)
    for path in tmp_path.glob("short_runs/*"):
        path.write_bytes(path.read_bytes()[:5])
    assert reused(archived) == set(NAMES)


def test_other_random_numbers_reach_every_run(archived, monkeypatch):
    start = Random.__init__
    monkeypatch.setattr(Random, "__init__", lambda self, seed: start(self, seed + 1))
    assert reused(archived) == set()


def test_a_change_that_one_algorithm_shows_casts_doubt_on_the_whole_archive(archived, monkeypatch):
    right = clustering.kernels.lloyd
    monkeypatch.setattr(clustering.kernels, "lloyd", lambda *given: right(*given)[::-1].copy())
    stamps = {name: archived.algorithms[name]["revision"] for name in NAMES}
    assert [name for name in NAMES if AlgorithmSource(name).revision == stamps[name]] == ["FDV"]
    assert reused(archived) == set()
    runs = archived.records.only((cell, 1) for cell in EXPERIMENT.cells)
    assert len(dataclasses.replace(archived, records=runs).stale()) == 2


def test_a_small_change_of_the_reference_vectors_is_seen(archived, monkeypatch):
    monkeypatch.setattr(short_runs, "das_dennis", lambda *given: das_dennis(*given) + 1e-9)
    assert reused(archived) == set()


@pytest.mark.parametrize("indicator", ["igd", "hv"])
def test_a_changed_indicator_reaches_every_run(archived, monkeypatch, indicator):
    right = getattr(scoring, indicator)
    monkeypatch.setattr(
        scoring, indicator, lambda *given, **more: right(*given, **more) * (1 + 1e-6)
    )
    assert reused(archived) == set()
