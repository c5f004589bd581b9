"""One call of Snakemake: which jobs it must do again, its lock, and what it tells the user."""

import os
import time
import uuid
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import filelock

from lsmoea.core.errors import InputError
from lsmoea.core.files import write_text
from lsmoea.paper.workflow.graph import Graph
from lsmoea.study.costs import run_seconds
from lsmoea.study.jobs import Job
from lsmoea.study.progress import Call
from lsmoea.study.records import Records, RunKey
from lsmoea.study.store import RESULTS

# `--forcerun tables` means each table's job, and so on.
_GATHERED_BY = {"table": "tables", "figure": "figures", "wilcoxon": "tests"}


class Session:
    """Snakemake does a job again if an input is newer than its outputs. So a job whose outputs are
    not right gets one more input, `marker`, which is written anew in each call."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.plan = graph.plan
        self.marker = self.plan.folder / "outdated.txt"
        self._planned: dict[tuple[str, str], Job] = {}
        self._to_compute: dict[str, list[int]] = {}  # seeds, by the job of runs that will be done
        self._forced: list[str] = []
        self._lock = filelock.FileLock(self.plan.folder / "lock")

    def prepare(self) -> None:
        self.plan.save()
        reason = "A job reads this file if its outputs are damaged, or of other settings or code."
        write_text(self.marker, f"{reason}\n{uuid.uuid4().hex}\n")

    def if_outdated(self, job: Job, forced: Collection[str] = ()) -> list[str]:
        """The marker, or nothing. `forced` has the rules and files that Snakemake's flags force."""
        names = {job.rule, _GATHERED_BY.get(job.rule), *(path.as_posix() for path in job.outputs)}
        is_forced = not names.isdisjoint(forced)
        self._planned[job.rule, job.name] = job
        if not is_forced and job.is_done():
            return []
        if job.rule == "runs":
            task = self.plan.tasks[self.graph.cells[job.name]]
            self._to_compute[job.name] = [s for s in task.seeds if is_forced or not task.load(s)]
            self._forced += [job.name] if is_forced else []
        present = list(filter(Path.exists, job.outputs))
        earlier = self.marker.stat().st_mtime - 2  # Some file systems count in whole seconds.
        for path in present:
            if path.stat().st_mtime > earlier:
                os.utime(path, (time.time(), earlier))
        return [self.marker.as_posix()] if present else []

    def _jobs_of(self, rule: str) -> list[Job]:
        return [job for job in self._planned.values() if job.rule == rule]

    def _computed(self) -> set[RunKey]:
        cells = self.graph.cells
        return {(cells[name], seed) for name, seeds in self._to_compute.items() for seed in seeds}

    def _needed(self) -> set[RunKey]:
        """The runs behind the targets."""
        cells = [self.graph.cells[job.name] for job in self._jobs_of("runs")]
        for job in self._jobs_of("indicators"):
            cells += self.graph.experiments[job.name].cells
        return {(cell, seed) for cell in cells for seed in self.plan.study.seeds}

    def summary(self) -> str:
        """Describe the planned runs, or return "" if no job was planned."""
        if not self._planned:
            return ""
        needed = self._needed()
        study = self.plan.study
        reused = len(needed & self.plan.reused.runs.keys())
        computed = len(self._computed())
        part = "" if len(needed) == study.runs else f", of which the targets need {len(needed):,}"
        text = (
            f"Study '{study.name}': {study.runs:,} runs{part}. {reused:,} are reused from the "
            f"archive, {len(needed) - reused - computed:,} are kept from before, and "
            f"{computed:,} are in jobs to run."
        )
        if self.plan.settings["reuse"] == "archive" and (stale := self.plan.archive.stale()):
            text += (
                f"\n{len(stale):,} archived runs were made by other code, and are not reused. "
                "If their results should not have changed, run `lsmoea archive certify`."
            )
        return text

    def start(self) -> None:
        """The system frees the lock when the process ends, even by `kill -9`."""
        try:
            with suppress(NotImplementedError):  # Some network file systems have no locks.
                self._lock.acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(
                f"Another call of Snakemake is running the study '{self.plan.study.name}'. Wait "
                "for it to end, or give this one another name with --config name=NAME."
            ) from None
        for path in self.plan.path.parent.glob("*.pickle"):
            path.unlink(missing_ok=True)
        self.plan.save()
        tasks = {
            job.name: self.plan.tasks[self.graph.cells[job.name]] for job in self._jobs_of("runs")
        }
        work = {
            name: (len(seeds), len(seeds) * run_seconds(tasks[name]))
            for name, seeds in self._to_compute.items()
        }
        runs = sum(len(task.seeds) for task in tasks.values())
        Call(runs, work, self._forced).begin(self.plan.folder)

    def outcome(self) -> str:
        """Where the scored runs came from, how they compare with the archive, and where to look."""
        scored = Records()
        for job in filter(Job.is_done, self._jobs_of("indicators")):
            scored.read_runs(job.outputs[0])
        computed = scored.runs.keys() & self._computed()
        reused = scored.runs.keys() & self.plan.reused.runs.keys()
        kept = scored.runs.keys() - computed - reused
        lines = []
        if scored.runs:
            lines.append(
                f"{len(reused):,} runs were reused from the archive and {len(computed):,} computed."
            )
        if kept:
            lines.append(f"{len(kept):,} more were kept in {RESULTS}/ from before.")
        archived = self.plan.archive.usable(self.plan.study).runs if computed or kept else {}
        for kind, keys in (("computed", computed), ("kept", kept)):
            if comparable := keys & archived.keys():
                same = sum(scored.runs[key].digest == archived[key].digest for key in comparable)
                lines.append(
                    f"Of the {len(comparable):,} {kind} fronts that the archive also has, "
                    f"{same:,} are identical."
                )
        return "\n".join([" ".join(lines), *self._where_to_look()]).strip()

    def _where_to_look(self) -> list[str]:
        phrases = {
            "table": "The tables are in {}",
            "figure": "The figures are in {}",
            "own_times": "Figure 11 with this machine's times is in {}",
            "paper_check": "The report is {}/README.md",
        }
        return [
            phrase.format(done[0].outputs[0].parent.as_posix())
            for rule, phrase in phrases.items()
            if (done := list(filter(Job.is_done, self._jobs_of(rule))))
        ]
