"""Running Snakemake from a test."""

import contextlib
import itertools
import os
import subprocess
import sys

import psutil

from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.steps import do


def start(folder, *arguments, **options):
    command = [sys.executable, "-m", "snakemake", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    # Without cached bytecode, every job would compile the package anew.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    return subprocess.Popen(command, cwd=folder, env=environment, **pipes, **options)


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


def write_outputs(plan, records=None, kinds=("tables", "figures", "paper_check", "collect")):
    """The workflow's jobs in this process, as a start of Python costs more than most of them.

    `records` stand in for the runs and their scoring.
    """
    graph, done = Graph(plan), set()

    def make(job):
        if (job.rule, job.name) in done:
            return
        done.add((job.rule, job.name))
        if job.rule == "indicators" and records is not None:
            keys = itertools.product(graph.experiments[job.name].cells, plan.study.seeds)
            records.only(keys).write(job.outputs[0].parent)
            job.record([])
            return
        for earlier in job.needs:
            make(earlier)
        do(graph, job)

    for kind in kinds:
        for job in graph.final_jobs(kind):
            make(job)
    return graph
