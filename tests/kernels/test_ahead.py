"""The second process compiles what a first run needs, and neither lingers nor does harm."""

import os
import subprocess
import sys

import psutil
import pytest

from lsmoea.kernels.compiler import ahead

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows goes without it.")

START = """
import os, sys, numpy as np
from lsmoea.kernels import rows
from lsmoea.kernels.compiler import ahead
os.sched_getaffinity = lambda _: {0, 1}
"""
MISS = "assert list(rows.unused(np.array([1]), 3)) == [0, 2]\n"
REPORT = "print(getattr(ahead.start_second_process(), 'pid', None))\n"
IDLE = (
    "ahead._PROGRAM = ahead._PROGRAM.replace('from importlib', 'while 1: pass\\nfrom importlib')\n"
)


@pytest.fixture
def python(tmp_path):
    """Start a script, with a cache that begins empty."""
    started = []

    def start(script):
        environment = os.environ | {"LSMOEA_CACHE": str(tmp_path), "LSMOEA_COMPILE_AHEAD": ""}
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, "-uc", START + script]
        started.append(subprocess.Popen(command, env=environment, text=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


def finished(process):
    """What it prints, and whether it compiled."""
    printed, errors = process.communicate()
    assert not process.returncode, errors
    return printed.strip(), "compiling" in errors


def test_a_first_run_calls_every_late_kernel_with_the_listed_types():
    script = """
import pkgutil, lsmoea
from lsmoea.kernels.compiler.ahead import LATE_KERNELS
lsmoea.minimize(lsmoea.get_problem("DTLZ2", 2, 30), evaluations=2000, seed=1)
for name, signature in LATE_KERNELS.items():
    called = pkgutil.resolve_name(f"lsmoea.kernels.{name}").signatures
    assert called == [signature], (name, called)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_it_fills_the_cache_and_is_not_started_again(python):
    assert finished(python(MISS + "print(ahead.start_second_process().wait())")) == ("0", True)
    late = "from lsmoea.kernels.dominance import first_front; first_front(np.zeros((2, 2)))\n"
    assert finished(python(late + REPORT)) == ("None", False)


def test_a_warm_cache_starts_nothing(python):
    finished(python("os.environ['LSMOEA_COMPILE_AHEAD'] = '0'\n" + MISS))
    assert finished(python("del ahead.start_second_process\n" + MISS)) == ("", False)


@pytest.mark.parametrize(
    "obstacle",
    [
        "os.sched_getaffinity = lambda _: {0}",
        "os.environ['LSMOEA_COMPILE_AHEAD'] = '0'",
        "import multiprocessing; multiprocessing.current_process().name = 'Process-1'",
        "sys.executable = '/bin/sh'",
        "sys.executable = '/no/such/python'",
    ],
)
def test_it_is_left_out(python, obstacle):
    assert finished(python(f"{obstacle}\n{REPORT}"))[0] == "None"


def test_its_failure_is_silent_and_harmless(python):
    script = "ahead._PROGRAM = 'print(1); 1 / 0'\n" + MISS
    printed, errors = python(script + "print(ahead.start_second_process().wait())").communicate()
    assert (printed, len(errors.splitlines())) == ("1\n", 1)


@pytest.mark.parametrize("is_killed", [False, True])
def test_there_is_one_for_a_cache_and_it_ends_with_its_parent(python, is_killed):
    parent = python(IDLE + REPORT + "input()")
    child = psutil.Process(int(parent.stdout.readline()))
    assert finished(python(REPORT))[0] == "None"
    if is_killed:
        parent.kill()
    parent.communicate("\n")
    for _ in range(300):
        if psutil.wait_procs([child], 0.1)[0] or child.status() == psutil.STATUS_ZOMBIE:
            return
    child.kill()
    pytest.fail("It outlived its parent.")


def test_of_two_processes_that_miss_one_kernel_only_one_compiles_it(python):
    script = "os.environ['LSMOEA_COMPILE_AHEAD'] = '0'\n" + MISS
    assert sorted(finished(each)[1] for each in [python(script), python(script)]) == [False, True]


def test_a_lock_that_is_never_released_only_delays(python):
    holder = python("print(ahead._lock(rows.unused._cache._lock_file, 0.0)); input()")
    assert int(holder.stdout.readline())
    script = "os.environ['LSMOEA_COMPILE_AHEAD'] = '0'; ahead.PATIENCE_SECONDS = 0.1\n" + MISS
    assert finished(python(script)) == ("", True)
    assert ahead._lock(ahead.cache_folder() / "no such folder" / "lock", 0.0) is None
