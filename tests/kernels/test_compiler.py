"""The kernel cache is never stale and never ends a run."""

import os
import shutil
import subprocess
import sys

import pytest

from lsmoea.kernels.compiler.imports import PACKAGE, ROOT_MODULE, imported_files

# One kernel and one C function, each quick to compile.
SMALL = """
import numpy as np
from lsmoea.kernels.compiler.evaluator import compiled
from lsmoea.kernels.rows import unused
from lsmoea.problems.moved.kernels import mirrored
print(unused(np.array([1]), 3), compiled(mirrored).address > 0)
"""
NO_ROOM = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
"""


@pytest.fixture
def python(tmp_path):
    """What a script prints, and whether it compiled, with a cache that starts empty."""

    def run(script):
        environment = os.environ | {"LSMOEA_CACHE": str(tmp_path / "cache")}
        environment["LSMOEA_COMPILE_AHEAD"] = "0"  # These tests count files.
        command = [sys.executable, "-B", "-c", script]
        done = subprocess.run(
            command, env=environment, cwd=tmp_path, capture_output=True, text=True
        )
        assert not done.returncode, done.stderr
        return done.stdout.strip(), "compiling" in done.stderr

    return run


def test_an_edit_to_an_inlined_function_of_another_folder_is_noticed(python, tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "lsmoea")
    script = "import numpy; from lsmoea.kernels.angles import arccosines\n"
    script += "print(arccosines(numpy.zeros(1))[0])"
    before, maths = float(python(script)[0]), tmp_path / "lsmoea" / "kernels" / "maths.py"
    maths.write_text(maths.read_text().replace("return 8.0 * tangent", "return 16.0 * tangent"))
    assert float(python(script)[0]) == pytest.approx(2 * before)


@pytest.mark.parametrize(
    ("line", "files"),
    [
        ("from lsmoea.kernels.maths import clip", ["kernels/maths.py"]),
        (
            "from lsmoea.kernels import (\n    rows as r,\n)",
            ["kernels/rows.py"],
        ),
        ("def f():\n    from lsmoea.algorithms.wof import pick", ["algorithms/wof/__init__.py"]),
        ("import numpy\n'''\n>>> import lsmoea\n'''", []),
        ("import os, lsmoea.kernels.rows", [ROOT_MODULE]),
        ("from lsmoea import DVS", [ROOT_MODULE]),
        ("from . import dvs", [ROOT_MODULE]),
        ("from lsmoea.kernels.lanes import WIDTH", [ROOT_MODULE]),  # a name of release 1.0.0
        ("lazy from lsmoea.kernels.maths import count_to", ["kernels/maths.py"]),
    ],
)
def test_imports_are_followed_and_a_doubtful_one_leads_everywhere(tmp_path, line, files):
    (path := tmp_path / "new.py").write_text(line)
    assert imported_files(path) == {PACKAGE / file for file in files}


def truncate(content):
    return content[: len(content) // 2]


def zero_machine_code(content):
    """The file is still a pickle. Its first kilobytes are the code of an object file."""
    return content[:300] + bytes(600) + content[900:]


def test_a_damaged_file_costs_one_compile(python, tmp_path):
    assert python(SMALL) == ("[0 2] True", True)
    for suffix, damage in [("nbi", truncate), ("nbc", zero_machine_code)]:
        files = list(tmp_path.rglob(f"*.{suffix}"))
        assert len(files) == 2
        for file in files:
            file.write_bytes(damage(file.read_bytes()))
        assert python(SMALL) == ("[0 2] True", True)
    assert python(SMALL) == ("[0 2] True", False)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on the size of files.")
def test_a_full_disk_costs_a_compile(python, tmp_path):
    assert python(NO_ROOM + SMALL) == ("[0 2] True", True)
    assert not list(tmp_path.rglob("*.nbc"))


def test_folders_that_cannot_be_written_cost_a_compile(python, tmp_path):
    """Files stand in for them, as root may write to any folder."""
    shutil.copytree(PACKAGE, tmp_path / "lsmoea")
    python(SMALL)
    for folder in list(tmp_path.glob("cache/*/*/*")):
        shutil.rmtree(folder)
        folder.touch()
    assert python(SMALL) == ("[0 2] True", True)
    assert not list(tmp_path.rglob("*.nbi"))  # Beside the source, it could go stale.
