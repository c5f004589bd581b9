"""Certifying an archive after an edit."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from lsmoea.cli import main
from lsmoea.study import scoring
from lsmoea.study.archive import Archive
from lsmoea.study.model import Cell
from lsmoea.study.sources import shared_hash


@pytest.fixture
def edited(archived, tmp_path, monkeypatch):
    """An archive of one run, in the working folder, whose problem's code has been edited."""
    monkeypatch.chdir(tmp_path)
    run = archived.records.only([(Cell("LSMOEA-DVS", "DTLZ2", 2, 500), 1)])
    small = Archive(Path("archive"), run, {"LSMOEA-DVS": {}})
    small.stamp()
    small.problems["DTLZ2"] = "earlier"
    small.shared_code = "earlier"
    small.write(set())
    return small.folder


def test_an_edit_that_changes_nothing_is_certified(edited):
    assert Archive.read(edited).stale()
    assert CliRunner().invoke(main, ["archive", "certify"]).exit_code == 0
    certified = Archive.read(edited)
    assert not certified.stale()
    assert certified.shared_code == shared_hash()


@pytest.mark.parametrize("indicator", ["hv", "igd"])
def test_a_changed_indicator_fails_certify(edited, monkeypatch, indicator):
    right = getattr(scoring, indicator)
    monkeypatch.setattr(
        scoring, indicator, lambda *given, **more: right(*given, **more) * (1 + 1e-6)
    )
    done = CliRunner().invoke(main, ["archive", "certify"])
    assert done.exit_code != 0
    assert f"DIFFERS from the archive: {indicator} 0." in done.output
    assert Archive.read(edited).stale()
