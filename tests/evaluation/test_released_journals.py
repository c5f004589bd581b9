"""Journals that earlier releases wrote resume to those releases' bits."""

import json
import zipfile
from pathlib import Path

import pytest
from released_runs import CHANGED_BY, runs

from lsmoea import InputError, get_algorithm, minimize

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
RUNS = {release: runs(release) for release in ("1.1.0", "1.2.0", "1.3.0")}


def unpack(release, name, folder):
    """The journal, and the digest of its unbroken run."""
    path = Path(__file__).parents[1] / "data" / f"release-{release}" / "journals.zip"
    with zipfile.ZipFile(path) as packed:
        return Path(packed.extract(name, folder)), json.load(packed.open("digests.json"))[name]


@pytest.mark.parametrize(("release", "name"), [(r, name) for r in RUNS for name in RUNS[r]])
def test_it_resumes(release, name, tmp_path):
    run = RUNS[release][name]
    journal, digest = unpack(release, name, tmp_path)
    recorded = journal.read_bytes().partition(b"\n")[2]
    result = minimize(**run, journal=journal)
    assert result.evaluations >= run["evaluations"]
    assert result.digest == digest or name == "noisy"
    assert journal.read_bytes().partition(b"\n")[2].startswith(recorded[:1000])
    assert minimize(**run, journal=journal).digest == result.digest


@pytest.mark.parametrize("parameter", CHANGED_BY)
def test_each_newer_parameter_alone_changes_a_released_run(parameter, tmp_path):
    run = RUNS["1.2.0"][parameter]
    algorithm = get_algorithm(run["algorithm"], **{name: name == parameter for name in CHANGED_BY})
    result = minimize(**run | {"algorithm": algorithm})
    assert result.digest != unpack("1.2.0", parameter, tmp_path)[1]


def test_a_new_journal_keeps_its_own_parameters(tmp_path):
    run = RUNS["1.2.0"]["trim_front"] | {"journal": tmp_path / "journal"}
    assert minimize(**run).digest == minimize(**run).digest
    with pytest.raises(InputError, match="differs in its algorithm"):
        minimize(**run | {"algorithm": get_algorithm("SQP", trim_front=False)})


def test_a_noisy_run_of_another_python_resumes_with_a_warning(tmp_path):
    """The bytecode of its function has changed with Python, though nobody has edited it."""
    journal, _ = unpack("1.1.0", "noisy", tmp_path)
    with pytest.warns(RuntimeWarning, match="under another version of Python"):
        assert minimize(**RUNS["1.1.0"]["noisy"], journal=journal).evaluations >= 500


def test_a_journal_of_the_former_default_says_which_algorithm_it_resumed(tmp_path):
    run = RUNS["1.3.0"]["default"]
    journal, digest = unpack("1.3.0", "default", tmp_path)
    assert minimize(**run).digest != digest
    for name in ("LSMOEA-DVS", "LSMOEA-DVS-first-reading"):
        result = minimize(**run | {"algorithm": name}, journal=journal)
        assert (result.digest, result.algorithm) == (digest, "LSMOEA-DVS-first-reading")
    with pytest.raises(InputError, match="differs in its algorithm"):
        minimize(**run | {"algorithm": "LSMOEA-DVS-without-1"}, journal=journal)


@pytest.mark.parametrize("step", [1, -1])
def test_a_new_journal_of_one_reading_is_refused_for_the_other(step, tmp_path):
    begun, other = ["LSMOEA-DVS", "LSMOEA-DVS-first-reading"][::step]
    run = RUNS["1.3.0"]["default"] | {"journal": tmp_path / "journal"}
    minimize(**run | {"algorithm": begun})
    assert minimize(**run | {"algorithm": begun}).algorithm == begun
    with pytest.raises(InputError, match="differs in its algorithm"):
        minimize(**run | {"algorithm": other})
