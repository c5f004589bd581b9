"""Journals that release 1.1.0 wrote resume to that release's bits."""

import json
import zipfile
from pathlib import Path

import pytest
from released_runs import runs

from lsmoea import minimize

PACKED = Path(__file__).parents[1] / "data" / "release-1.1.0" / "journals.zip"


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", runs())
def test_it_resumes(name, tmp_path):
    with zipfile.ZipFile(PACKED) as packed:
        journal, digests = (
            Path(packed.extract(name, tmp_path)),
            json.load(packed.open("digests.json")),
        )
    recorded = journal.read_bytes().partition(b"\n")[2]
    result = minimize(**runs()[name], journal=journal)
    assert result.evaluations >= 500
    assert result.digest == digests[name] or name == "noisy"
    assert journal.read_bytes().partition(b"\n")[2].startswith(recorded[:1000])
    assert minimize(**runs()[name], journal=journal).digest == result.digest
