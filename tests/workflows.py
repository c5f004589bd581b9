"""Running Snakemake from a test."""

import contextlib
import os
import subprocess
import sys

import psutil

from lsmoea.paper.outputs import STEPS


def start(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    # Without cached bytecode, every job would compile the package anew.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    return subprocess.Popen(command, cwd=folder, env=environment, **pipes)


def kill(process):
    """The process and all of its jobs, with no chance to clean up."""
    with contextlib.suppress(psutil.NoSuchProcess):
        parent = psutil.Process(process.pid)
        parent.suspend()
        for member in [parent, *parent.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()


def snakemake(folder, *arguments, status=0):
    with start(folder, *arguments) as process:
        try:
            output = process.communicate(timeout=500)[0]
        finally:
            if process.poll() is None:
                kill(process)
    assert process.returncode == status, output
    return output


def write_outputs(plan, records=None):
    """The workflow's last steps in this process, as a start of Python costs more than most."""
    (plan.reused if records is None else records).write(plan.work)
    for step in ("tests", *plan.kinds):
        STEPS[step](plan)
