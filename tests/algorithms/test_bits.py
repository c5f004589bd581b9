"""Results are pinned, and are the same on any CPU."""

import os
import subprocess
import sys

import numba
import pytest
import short_runs

PINNED = short_runs.pinned()


def python(*arguments, cwd=None, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, env=os.environ | environment, cwd=cwd, capture_output=True, text=True, check=True
    )


@pytest.mark.slow
def test_a_generic_cpu_gives_the_same_bits(tmp_path):
    done = python(short_runs.__file__, NUMBA_CPU_NAME="generic", LSMOEA_CACHE=str(tmp_path))
    assert done.stdout.splitlines() == PINNED
    assert done.stderr.count("compiling kernels") == 1
    assert [folder.name.split("-")[0] for folder in tmp_path.iterdir()] == ["generic"]


def test_digests_are_pinned_and_each_cached_kernel_has_one_signature():
    """Two processes that cached different signatures at once could corrupt Numba's index."""
    assert list(short_runs.lines()) == PINNED
    modules = [module for name, module in sys.modules.items() if name.startswith("lsmoea.")]
    kernels = [
        function
        for module in modules
        for function in vars(module).values()
        if isinstance(function, numba.core.dispatcher.Dispatcher) and function.stats.cache_path
    ]
    assert len(kernels) > 30
    assert [kernel.__name__ for kernel in kernels if len(kernel.signatures) > 1] == []


def test_import_is_light():
    script = "import sys, lsmoea; print(*{'pandas', 'matplotlib', 'snakemake'} & set(sys.modules))"
    assert python("-c", script).stdout.strip() == ""
