"""What the Snakefiles of releases 1.0 to 1.2 call, in folders that their `lsmoea init` laid out.

Their rules declare receipts and stamps whose names carry a hash. Each such step does today's jobs.
"""

import atexit
import sys
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from lsmoea.core.errors import InputError
from lsmoea.core.files import write_text
from lsmoea.paper.design.layout import PAPER_SEEDS  # noqa: F401
from lsmoea.paper.workflow import plan as present
from lsmoea.paper.workflow.graph import SCORE_FILES, Graph
from lsmoea.paper.workflow.session import Session
from lsmoea.paper.workflow.steps import GARBAGE_THRESHOLD, do  # noqa: F401
from lsmoea.study import costs
from lsmoea.study.jobs import Job
from lsmoea.study.sources import short_hash
from lsmoea.study.store import RESULTS, slug

KINDS = ("tables", "figures", "paper_check")


class Batch(NamedTuple):
    job: Job
    minutes_to_request: int
    megabytes_to_request: int


def receipt(name: str) -> Path:
    return RESULTS / "batches" / f"{name}.json"


def _batch_name(job: Job) -> str:
    return f"{slug(job.name)}_{short_hash(job.folder, job.key)}"


class Plan(present.Plan):
    @classmethod
    def from_config(cls, config: Mapping[str, Any], root: Path) -> present.Plan:
        """As in those releases, plots are drawn only if they are asked for."""
        return super().from_config({"plots": [], **config}, root)

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        return {key: state[key] for key in state.keys() - {"_graph", "_session", "batches"}}

    @cached_property
    def _graph(self) -> Graph:
        return Graph(self)

    @cached_property
    def _session(self) -> Session:
        return Session(self._graph)

    @cached_property
    def batches(self) -> dict[str, Batch]:
        found = {}
        for name, cell in self._graph.cells.items():
            job, task = self._graph.runs(name), self.tasks[cell]
            requests = costs.minutes_to_request(task), costs.megabytes_to_request(task)
            found[_batch_name(job)] = Batch(job, *requests)
        return found

    @property
    def scorings(self) -> dict[str, list[str]]:
        return {self.path.stem: list(self.batches)}

    @property
    def work(self) -> Path:
        return self.folder / "work" / self.path.stem

    @property
    def kinds(self) -> list[str]:
        return [kind for kind in KINDS if self._graph.final_jobs(kind)]

    def outputs(self, kind: str) -> list[str]:
        return self._graph.final_outputs(kind)

    def stamp(self, kind: str) -> str:
        return (self.work / f"{kind}.done").as_posix()

    def check_store(self) -> None:
        """Remove the receipts and stamps of the jobs that must be done again."""
        self._session.prepare()
        for name, batch in self.batches.items():
            if not batch.job.is_done():
                receipt(name).unlink(missing_ok=True)
        for kind in KINDS:
            if not all(map(_is_whole, self._graph.final_jobs(kind))):
                Path(self.stamp(kind)).unlink(missing_ok=True)

    def _note_jobs(self, forced: Collection[str]) -> None:
        for name, batch in self.batches.items():
            self._session.if_outdated(batch.job, ["runs"] if name in forced else [])
        for job in self._graph.collect().needs:
            self._session.if_outdated(job)

    def summary(self, forced: Iterable[str] = ()) -> str:
        self._note_jobs(list(forced))
        return self._session.summary()

    def start(self, forced: Iterable[str] = ()) -> None:
        self._note_jobs(list(forced))
        self._session.start()
        # Their `onsuccess` knows nothing of the runs.
        atexit.register(lambda: print(self._session.outcome(), file=sys.stderr))


def _is_whole(job: Job) -> bool:
    return job.is_done() and all(_is_whole(need) for need in job.needs if need.rule != "runs")


def _make(graph: Graph, job: Job) -> None:
    for earlier in job.needs:
        if earlier.rule != "runs":
            _make(graph, earlier)
    if not job.is_done():
        do(graph, job)


def main(step: str, folder: str, name: str = "") -> None:
    work = Path(folder)
    plan = present.Plan.load(work.parents[1] / "plans" / f"{work.name}.pickle")
    graph = Graph(plan)
    if step == "runs":
        do(graph, next(job for job in map(graph.runs, graph.cells) if _batch_name(job) == name))
        declared = [receipt(name)]
    elif step == "indicators":
        _make(graph, graph.collect())
        declared = [RESULTS / "scores" / name / file for file in SCORE_FILES]
    elif step in KINDS:
        for job in graph.final_jobs(step):
            _make(graph, job)
        declared = [work / f"{step}.done"]
    else:
        declared = [work / {"collect": "runs.csv", "tests": "statistics.json"}[step]]
    for path in declared:
        write_text(path, "")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")
