"""Scores that are kept or that use a thinned front equal fresh ones, or stay near them."""

from dataclasses import replace

import moocore
import numpy as np
import pytest

import lsmoea
from lsmoea.api.result import Snapshot
from lsmoea.study import kept_scores, scoring
from lsmoea.study.model import Cell
from lsmoea.study.records import Records
from lsmoea.study.store import StoredRun

CELL = Cell("Mine", "P", 2, 5)
F = np.array([[0.1, 1.0], [1.0, 0.1]])
RUN = StoredRun(F, 200, 0.5, [Snapshot(100, F + 1), Snapshot(200, F)])
EMPTY = StoredRun(F[:0], 200, 0.5, [Snapshot(200, F[:0])])
USUAL = {"runs": {1: RUN, 2: EMPTY}, "reference": np.eye(2), "histories": True}


def fresh(runs, reference, histories):
    records = Records()
    for seed, run in runs.items():
        records.score((CELL, seed), run, reference, False, histories)
    return records


def test_unchanged_runs_are_not_scored_again(tmp_path, monkeypatch):
    first = kept_scores.scored(CELL, **USUAL, path=tmp_path / "kept")
    monkeypatch.setattr(Records, "score", None)
    assert kept_scores.scored(CELL, **USUAL, path=tmp_path / "kept") == first
    monkeypatch.undo()
    assert first == fresh(**USUAL)


@pytest.mark.parametrize(
    "change",
    [
        {"runs": {1: replace(RUN, F=F / 2), 2: EMPTY}},
        {"runs": {1: replace(RUN, history=[Snapshot(100, F + 2), Snapshot(200, F)]), 2: EMPTY}},
        {"runs": {1: replace(RUN, cpu_seconds=0.7), 2: EMPTY}},
        {"runs": {1: RUN, 3: EMPTY}},
        {"reference": 2 * np.eye(2)},
        {"histories": False},
    ],
)
def test_any_change_renews_the_scores(tmp_path, change):
    before = kept_scores.scored(CELL, **USUAL, path=tmp_path / "kept")
    after = kept_scores.scored(CELL, **USUAL | change, path=tmp_path / "kept")
    assert before != after == fresh(**USUAL | change)


@pytest.mark.parametrize(
    "damage", [lambda text: text[:-9], lambda text: text.replace("0.5", "0.6")]
)
def test_a_damaged_file_is_not_believed(tmp_path, damage):
    kept_scores.scored(CELL, **USUAL, path=(path := tmp_path / "kept"))
    path.write_text(damage(path.read_text()))
    assert kept_scores.scored(CELL, **USUAL, path=path) == fresh(**USUAL)


@pytest.mark.parametrize(("runs", "sizes"), [(20, [2000]), (100, range(2000, 2011))])
def test_a_pooled_front_is_thinned_only_if_it_is_large(runs, sizes):
    points = abs(np.random.default_rng(1).normal(size=(100 * runs, 5)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    fronts = np.split(points, runs)
    pooled, whole = scoring.pooled_front(fronts), moocore.filter_dominated(points)
    assert len(pooled) in sizes
    assert lsmoea.igd(fronts[0], pooled) == pytest.approx(lsmoea.igd(fronts[0], whole), rel=0.02)
    assert lsmoea.hv(fronts[0], pooled) == lsmoea.hv(fronts[0], whole)
