"""Results are pinned, are the same on any CPU, and never come from a stale kernel."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
import short_runs

PINNED = (Path(__file__).parent / "data" / "digests.csv").read_text().splitlines()


def python(*arguments, cwd=None, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, env=os.environ | environment, cwd=cwd, capture_output=True, text=True, check=True
    )


def test_digests_are_pinned():
    assert list(short_runs.lines()) == PINNED


def test_a_generic_cpu_gives_the_same_bits(tmp_path):
    done = python(short_runs.__file__, NUMBA_CPU_NAME="generic", LSMOEA_CACHE=str(tmp_path))
    assert done.stdout.splitlines() == PINNED
    assert done.stderr.count("compiling kernels") == 1
    assert [folder.name.split("-")[0] for folder in tmp_path.iterdir()] == ["generic"]


def test_each_cached_kernel_has_one_signature():
    """Two processes that cached different signatures at once could corrupt Numba's index."""
    list(short_runs.lines())
    modules = [module for name, module in sys.modules.items() if name.startswith("lsmoea.")]
    kernels = [
        function
        for module in modules
        for function in vars(module).values()
        if isinstance(function, numba.core.dispatcher.Dispatcher) and function.stats.cache_path
    ]
    assert len(kernels) > 30
    assert [kernel.__name__ for kernel in kernels if len(kernel.signatures) > 1] == []


def test_an_edit_to_an_inlined_function_is_noticed(tmp_path, root):
    shutil.copytree(root / "lsmoea", tmp_path / "lsmoea")
    script = "import numpy; from lsmoea.algorithms.lmocso.kernels import angles\n"
    script += "print(angles(numpy.zeros(1))[0])"

    def right_angle():
        return float(
            python("-c", script, cwd=tmp_path, LSMOEA_CACHE=str(tmp_path / "cache")).stdout
        )

    before, maths = right_angle(), tmp_path / "lsmoea" / "kernels" / "maths.py"
    maths.write_text(maths.read_text().replace("return 8.0 * tangent", "return 16.0 * tangent"))
    assert right_angle() == pytest.approx(2 * before)


def test_import_is_light():
    script = "import sys, lsmoea; print(*{'pandas', 'matplotlib', 'snakemake'} & set(sys.modules))"
    assert python("-c", script).stdout.strip() == ""
