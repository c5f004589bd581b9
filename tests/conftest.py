import gc
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from lsmoea.paper.workflow.steps import GARBAGE_THRESHOLD
from lsmoea.study import footprint
from lsmoea.study.archive import Archive

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
gc.set_threshold(GARBAGE_THRESHOLD)


@pytest.fixture(autouse=True)
def own_footprint(monkeypatch):
    """A job has a process to itself, so a test must not inherit the files that another read."""
    monkeypatch.setattr(footprint, "_opened", {})


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def archived(root):
    """The committed archive, read once. Tests must not change it."""
    return Archive.read(root / "archive")


@pytest.fixture
def project(tmp_path, root):
    """A scratch copy of the workflow, with a space in its path."""
    folder = tmp_path / "my study"
    for part in ("workflow", "config", "profiles", "examples", "archive"):
        shutil.copytree(root / part, folder / part)
    shutil.copy(root / "Snakefile", folder)
    return folder
