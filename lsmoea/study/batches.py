"""Runs packed into jobs, with their cost, their completion and the time left."""

import dataclasses
import json
import math
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from lsmoea.core.algorithm import Sizes
from lsmoea.core.errors import InputError
from lsmoea.core.files import write_text
from lsmoea.study.footprint import Footprint, holds
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource, Study
from lsmoea.study.records import Records, RunKey
from lsmoea.study.sources import short_hash
from lsmoea.study.store import RESULTS, Task, slug

BATCHES = RESULTS / "batches"
# A job is long enough that starting Python costs little, and short enough to share out.
SHORTEST_JOB, LONGEST_JOB, JOBS_WANTED = 20, 100, 32  # seconds, seconds, count
_COMPILING_MEGABYTES = 900  # a job that compiles the kernels peaks near 660

# Rough nanoseconds per variable-evaluation. They only size jobs and estimate the time left.
_USUAL_COST, _OWN_CODE_COST = 1.9, 30.0
_COSTLY = {"DTLZ6": 2.8, "WFG1": 2.6, "WFG4": 2.9, "WFG6": 4.2, "WFG8": 4.0, "WFG9": 8.5}


def _run_seconds(task: Task) -> float:
    cost = _COSTLY.get(task.cell.problem, _USUAL_COST)
    if task.has_own_code:
        cost += _OWN_CODE_COST
    return cost * 1e-9 * task.budget * max(task.cell.D, 500)


def _run_bytes(task: Task) -> int:
    """A Jacobian and a watched run are the dearer cases."""
    sizes = Sizes(task.cell.D, task.cell.M, task.budget, has_jacobian=True, is_watched=True)
    return task.algorithm.build()._memory_need(sizes).size


@dataclass(frozen=True)
class TaskBatch:
    """The tasks of one job, all on one problem."""

    tasks: list[Task]

    @cached_property
    def name(self) -> str:
        key = short_hash(*((task.folder.as_posix(), task.seeds) for task in self.tasks))
        return f"{slug(self.tasks[0].cell.problem)}_{key}"

    @property
    def runs(self) -> int:
        return sum(len(task.seeds) for task in self.tasks)

    @property
    def seconds(self) -> float:
        return sum(_run_seconds(task) * len(task.seeds) for task in self.tasks)

    @property
    def minutes_to_request(self) -> int:
        """For a cluster: five times the estimate, and time to compile."""
        return 5 + math.ceil(5 * self.seconds / 60)

    @property
    def megabytes_to_request(self) -> int:
        """For a cluster: a quarter above the estimate, which knows only the size of the problem."""
        return _COMPILING_MEGABYTES + math.ceil(1.25e-6 * max(map(_run_bytes, self.tasks)))

    def as_json(self) -> dict[str, Any]:
        tasks = [dataclasses.astuple(task) for task in self.tasks]
        return {"tasks": tasks, "runs": self.runs, "seconds": self.seconds}

    @classmethod
    def from_json(cls, name: str, saved: dict[str, Any]) -> "TaskBatch":
        tasks = [
            Task(Cell(*cell), seeds, AlgorithmSource(*algorithm), ProblemSource(*problem), *rest)
            for cell, seeds, algorithm, problem, *rest in saved["tasks"]
        ]
        if (batch := cls(tasks)).name != name:
            raise InputError("The code was edited while the workflow ran. Start it again.")
        return batch

    def complete(self, invocation: str = "", recompute: bool = False) -> None:
        """Compute the runs that the store lacks, then write the receipt that lists them.

        `recompute` replaces the runs of earlier invocations, so a retried job keeps its own.
        """
        sizes, made, used = {}, [], Footprint()
        for task in self.tasks:
            for seed in task.seeds:
                run = task.load(seed)
                if run is None or (recompute and run.invocation != invocation):
                    run = task.run(seed, invocation)
                if run.invocation == invocation:
                    made.append((task.cell, seed))
                sizes[task.path(seed).as_posix()] = task.path(seed).stat().st_size
                used |= run.footprint
        saved = {"sizes": sizes, "footprint": used, "invocation": invocation, "made": made}
        write_text(receipt(self.name), json.dumps(saved))


def receipt(name: str) -> Path:
    return BATCHES / f"{name}.json"


def pack(study: Study, known: Records, in_turn: Iterable[RunKey] = ()) -> list[TaskBatch]:
    """The study's runs that are not known already. Those of `in_turn` keep their order."""
    ordered = dict.fromkeys(key for key in in_turn if key not in known.runs)
    left_out = known.runs.keys() | ordered
    cells = [Task.of(study, cell, [seed]) for cell, seed in ordered] + [
        Task.of(study, cell, [seed for seed in study.seeds if (cell, seed) not in left_out])
        for cell in sorted(study.cells)
    ]
    target = min(LONGEST_JOB, max(SHORTEST_JOB, TaskBatch(cells).seconds / JOBS_WANTED))
    groups: dict[tuple[str, str], list[list[Task]]] = {}
    for whole in cells:
        step = max(1, int(target / _run_seconds(whole)))
        for start in range(0, len(whole.seeds), step):
            task = dataclasses.replace(whole, seeds=whole.seeds[start : start + step])
            # A user's algorithm has its own process, where it cannot affect another's runs.
            owner = task.cell.algorithm if task.has_own_code else ""
            group = groups.setdefault((task.cell.problem, owner), [[]])
            if group[-1] and TaskBatch([*group[-1], task]).seconds > target:
                group.append([])
            group[-1].append(task)
    return [TaskBatch(tasks) for group in groups.values() for tasks in group]


def withdraw_if_damaged(name: str) -> None:
    """Remove a receipt whose runs are missing, cut short or stale, so that its job runs again."""
    with suppress(OSError, ValueError, KeyError):
        saved = json.loads(receipt(name).read_bytes())
        whole = all(Path(path).stat().st_size == size for path, size in saved["sizes"].items())
        if whole and holds(saved["footprint"]):
            return
    receipt(name).unlink(missing_ok=True)


def made_by(invocation: str, name: str) -> list[RunKey]:
    """The runs of a finished batch that this call of the workflow computed."""
    saved = json.loads(receipt(name).read_bytes())
    made = saved["made"] if saved["invocation"] == invocation else []
    return [(Cell(*cell), seed) for cell, seed in made]


def ran_unbroken(batch: TaskBatch) -> bool:
    """Whether it is finished, and one call of the workflow computed all of its runs."""
    path = receipt(batch.name)
    return path.exists() and len(json.loads(path.read_bytes())["made"]) == batch.runs


def _done(batches: dict[str, dict[str, Any]], measure: str) -> float:
    return float(sum(batch[measure] for name, batch in batches.items() if receipt(name).exists()))


def start_clock(path: Path, batches: dict[str, dict[str, Any]]) -> None:
    write_text(path, json.dumps([time.time(), _done(batches, "seconds")]))


def progress(clock: Path, batches: dict[str, dict[str, Any]]) -> str:
    """The runs done, and the time left at the pace since the clock started."""
    runs, seconds = (sum(batch[key] for batch in batches.values()) for key in ("runs", "seconds"))
    line, done = f"{_done(batches, 'runs'):,.0f} of {runs:,} runs done", _done(batches, "seconds")
    started, done_before = json.loads(clock.read_bytes()) if clock.exists() else (0, done)
    if not done_before < done < seconds:
        return line
    minutes = math.ceil((time.time() - started) * (seconds - done) / (done - done_before) / 60)
    left = f"{minutes // 60} h {minutes % 60}" if minutes >= 60 else minutes
    return f"{line}, about {left} min left"
