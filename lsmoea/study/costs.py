"""What a cell's runs cost, for the time left and for a job's request on a cluster."""

import math

from lsmoea.api.memory import Sizes, memory_need
from lsmoea.study.store import Task

_COMPILING_MEGABYTES = 900  # a job that compiles the kernels peaks near 660
_START_SECONDS = 1.2  # of a job, with its share of scheduling and scoring
# Rough nanoseconds for one variable in one evaluation.
_USUAL_COST, _OWN_CODE_COST = 1.9, 30.0
_COSTLY = {"DTLZ6": 2.8, "WFG1": 2.6, "WFG4": 2.9, "WFG6": 4.2, "WFG8": 4.0, "WFG9": 8.5}
_SLOWER = {"FDV-swarm": 3.0, "LMOCSO-filtered": 2.4, "MOEAD-DE": 2.0, "DGEA": 3.0, "LERD": 2.8}


def run_seconds(task: Task) -> float:
    """The CPU time of one of the task's runs."""
    cost = _COSTLY.get(task.cell.problem, _USUAL_COST) * _SLOWER.get(task.algorithm.source, 1.0)
    if task.has_own_code:
        cost += _OWN_CODE_COST
    return cost * 1e-9 * task.budget * max(task.cell.D, 500)


def job_seconds(task: Task, runs: int) -> float:
    """The time of a job that computes so many of the task's runs."""
    return _START_SECONDS + runs * run_seconds(task)


def minutes_to_request(task: Task) -> int:
    """Five times the estimated time of the task's runs, and time to compile."""
    return 5 + math.ceil(5 * len(task.seeds) * run_seconds(task) / 60)


def megabytes_to_request(task: Task) -> int:
    """A quarter above the estimate of a run's peak, and room to compile.

    The estimate assumes the costlier case: a Jacobian, and members kept for a partial result.
    """
    sizes = Sizes(task.cell.D, task.cell.M, task.budget, has_jacobian=True, is_watched=True)
    peak = memory_need(task.algorithm.build(), sizes).size
    return _COMPILING_MEGABYTES + math.ceil(1.25e-6 * peak)
