"""One call of Snakemake: which jobs it must do again, its lock, and what it tells the user."""

import errno
import os
import sys
import time
import uuid
from collections.abc import Collection
from pathlib import Path

import filelock

from lsmoea.core.errors import InputError
from lsmoea.core.files import write_text
from lsmoea.io.table import counted, listed
from lsmoea.kernels import variation
from lsmoea.paper.workflow import side_studies
from lsmoea.paper.workflow.graph import Graph
from lsmoea.study.costs import job_seconds
from lsmoea.study.jobs import Job
from lsmoea.study.progress import Call, duration
from lsmoea.study.records import Records, RunKey
from lsmoea.study.store import RESULTS, Task

# `--forcerun tables` means each table's job, and so on.
_GATHERED_BY = {"table": "tables", "figure": "figures", "wilcoxon": "tests", "ranking": "tables"}
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)  # as NFS and Lustre may answer
_EDITED = (
    "Warning: a file that your code reads was edited meanwhile, so these outputs are out of date. "
    "The same command renews them."
)


def _has_compiled_kernels() -> bool:
    """Whether the cache has the kernels of crossover or mutation, which all algorithms need."""
    folder = getattr(getattr(variation.crossover, "stats", None), "cache_path", None)
    return bool(folder and any(Path(folder).glob("variation.*.nbc")))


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
        self._shared_code: set[str] = set()  # the hashes of that which made the kept runs
        # A soft lock is a file that would outlive `kill -9`.
        self._lock = filelock.FileLock(self.plan.folder / "lock", fallback_to_soft=False)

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
            self._shared_code.update(job.shared_code() if job.rule == "runs" else ())
            return []
        if job.rule == "runs":
            task = self.graph.task(job.name)
            kept = {s: run for s in task.seeds if not is_forced and (run := task.load(s))}
            self._to_compute[job.name] = [seed for seed in task.seeds if seed not in kept]
            self._shared_code.update(run.shared_code for run in kept.values())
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
        planned = self._to_compute.items()
        return {(self.graph.task(name).cell, seed) for name, seeds in planned for seed in seeds}

    def _tasks(self) -> list[Task]:
        return [self.graph.task(job.name) for job in self._jobs_of("runs")]

    def _work(self) -> dict[str, tuple[int, float]]:
        """For each job of runs that will be done, the runs that it computes and its seconds."""
        return {
            name: (len(seeds), job_seconds(self.graph.task(name), len(seeds)))
            for name, seeds in self._to_compute.items()
        }

    def _reused(self) -> set[RunKey]:
        """The archived runs behind the targets."""
        experiments = (self.graph.experiments[job.name] for job in self._jobs_of("indicators"))
        cells = {cell for experiment in experiments for cell in experiment.cells}
        return {key for key in self.plan.reused.runs if key[0] in cells}

    def _forecast(self, cores: int | None) -> str:
        seconds = [seconds for _, seconds in self._work().values()]
        if cores:
            span = duration(max(sum(seconds) / cores, *seconds))
            text = f"They will take about {span} on {counted(cores, 'core')}"
        else:
            text = f"They will take about {duration(sum(seconds))} of CPU time"
        if any(self.graph.task(name).has_own_code for name in self._to_compute):
            text += ", or longer if your own code is slow"
        if not _has_compiled_kernels():
            text += ".\nThe first jobs also compile the kernels. That takes about a minute, once"
        return f"{text}."

    def summary(self, cores: int | None = None) -> str:
        """Describe the planned runs, or return "" if no job was planned.

        `cores` is None if their number is unknown, as on a cluster.
        """
        if not self._planned:
            return ""
        title, runs = f"Study '{self.plan.study.name}'", self.plan.study.runs
        if any(task.cell not in self.plan.tasks for task in self._tasks()):
            title += " with its side studies"
            runs += sum(len(task.seeds) for task in self.plan.side_tasks.values())
        reused = len(self._reused())
        computed = len(self._computed())
        kept = sum(len(task.seeds) for task in self._tasks()) - computed
        needed = reused + kept + computed
        part = "" if needed == runs else f", of which the targets need {needed:,}"
        text = (
            f"{title}: {runs:,} runs{part}. {reused:,} are reused from the archive, {kept:,} are "
            f"kept from before, and {computed:,} are in jobs to run."
        )
        if computed:
            text += f"\n{self._forecast(cores)}"
        made_by = self._shared_code | ({self.plan.archive.shared_code} if reused else set())
        if made_by - {self.plan.shared_code}:
            text += (
                "\nThe shared code was edited after some of those runs were made. They are trusted "
                "because short runs give the same results; --forceall with reuse=none computes "
                "them anew."
            )
        if left_out := self.plan.left_out:
            text += f"\nLeft out, as none of the chosen outputs has them: {listed(left_out, 12)}."
        if self.plan.settings["reuse"] == "archive" and (stale := self.plan.archive.stale()):
            text += (
                f"\n{len(stale):,} archived runs were made by other code, and are not reused. "
                "If their results should not have changed, run `lsmoea archive certify`."
            )
        return text

    def _take_lock(self) -> None:
        """The system frees the lock when the process ends, even by `kill -9`."""
        try:
            self._lock.acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(
                f"Another call of Snakemake is running the study '{self.plan.study.name}'. Wait "
                "for it to end, or give this one another name with --config name=NAME."
            ) from None
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
            print("This file system has no locks, so never start a study twice.", file=sys.stderr)

    def start(self, is_quiet: bool = False) -> None:
        self._take_lock()
        for path in self.plan.path.parent.glob("*.pickle"):
            path.unlink(missing_ok=True)
        self.plan.save()
        runs = sum(len(task.seeds) for task in self._tasks())
        Call(runs, self._work(), self._forced, is_quiet).begin(self.plan.folder)

    def after_interrupt(self) -> str:
        paths = [task.path(seed) for task in self._tasks() for seed in task.seeds]
        saved = f"{sum(map(Path.exists, paths)):,} of {len(paths):,} runs are saved in {RESULTS}/."
        command = "The same command"
        if self._forced:
            command = "The same command without its option to force"
        return f"\nStopped. {saved if paths else 'No run was lost.'}\n{command} resumes from there."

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
        sides = map(side_studies.outcome, filter(Job.is_done, self._jobs_of("side_studies")))
        edits = [_EDITED] if any(map(Job.was_overtaken, self._planned.values())) else []
        return "\n".join([" ".join(lines), *sides, *self._where_to_look(), *edits]).strip()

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
