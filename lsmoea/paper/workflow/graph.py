"""The jobs of a plan, each with the files that its rule declares and what else it depends on."""

import itertools
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from lsmoea.paper.design import timings
from lsmoea.paper.report_files import report_files
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.archive import run_files
from lsmoea.study.jobs import Job
from lsmoea.study.model import Cell, Experiment
from lsmoea.study.sources import short_hash
from lsmoea.study.store import Task, slug

TABLE_ENDINGS = (".md", ".csv", ".tex", "-body.tex")
FIGURE_ENDINGS = (".png", ".pdf", ".csv")
SCORE_FILES = ("runs.csv", "fronts.csv", "histories.csv")


def kind_of_plot(name: str) -> str:
    """A plot of a user's own experiment is named like `main_ranks`."""
    return name.rpartition("_")[2]


def _in_paths(names: Iterable[str]) -> dict[str, str]:
    """A spelling of each name that is safe in a path, and distinct whatever the case."""
    spelt: dict[str, str] = {}
    for name in sorted(names, key=lambda name: name != slug(name)):
        taken = {spelling.casefold() for spelling in spelt.values()}
        spelt[name] = slug(name)
        if spelt[name].casefold() in taken:
            spelt[name] += f"-{short_hash(name)[:6]}"
    return spelt


class Graph:
    """A method with the name of a rule gives its job, for a value of its wildcards."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.experiments = {part.name: part for part in plan.study.experiments}
        self.tables = {table.name: table for table in plan.study.tables}
        self._algorithms = _in_paths(plan.study.algorithms)
        self._problems = _in_paths(plan.study.problems)
        self._runs: dict[str, Job] = {}

    def job(self, rule: str, name: str = "") -> Job:
        method = getattr(self, rule)
        job: Job = method(name) if name else method()
        return job

    def name_of(self, cell: Cell) -> str:
        algorithm = self._algorithms.get(cell.algorithm) or slug(cell.algorithm)
        problem = self._problems.get(cell.problem) or slug(cell.problem)
        return f"{algorithm}/{problem}_M{cell.M}_D{cell.D}"

    @cached_property
    def cells(self) -> dict[str, Cell]:
        """The cells with runs to compute, by the name of their job."""
        return {self.name_of(cell): cell for cell in self.plan.tasks}

    @cached_property
    def side_cells(self) -> dict[str, Cell]:
        """Likewise for the target `side_studies`. Only that target needs to find them."""
        return {self.name_of(cell): cell for cell in self.plan.side_tasks}

    def task(self, name: str) -> Task:
        if name in self.cells:
            return self.plan.tasks[self.cells[name]]
        return self.plan.side_tasks[self.side_cells[name]]

    @cached_property
    def _priorities(self) -> dict[Cell, int]:
        last_first = enumerate(reversed(self.plan.study.experiments), 1)
        return {cell: priority for priority, part in last_first for cell in part.cells}

    def priority(self, name: str = "") -> int:
        """That of a job of runs, which is highest for the first experiment; or of any other job.

        The other jobs go first, so that a table is made as soon as its runs are there.
        """
        if not name:
            return len(self.experiments) + 1
        return self._priorities.get(self.task(name).cell, 0)

    def runs(self, name: str) -> Job:
        if name not in self._runs:
            task = self.task(name)
            folder = self.plan.folder
            key = short_hash(task.folder.name, task.seeds, task.traced)
            self._runs[name] = Job("runs", name, folder, key, [folder / "fronts" / f"{name}.npz"])
        return self._runs[name]

    def _archived(self, experiment: Experiment) -> list[Path]:
        """Return the archive's files from which the experiment takes runs."""
        plan = self.plan
        archive = self.plan.root / "archive"
        algorithms = {
            cell.algorithm
            for cell in experiment.cells
            if cell not in plan.tasks or plan.tasks[cell].seeds != plan.study.seeds
        }
        if not algorithms:
            return []
        has_details = experiment.keeps_fronts or experiment.keeps_histories
        details = [archive / "fronts.csv", archive / "histories.csv"] if has_details else []
        return run_files(archive, algorithms) + details

    def indicators(self, name: str) -> Job:
        experiment = self.experiments[name]
        study = self.plan.study
        computed = (cell for cell in experiment.cells if cell in self.plan.tasks)
        needs = [self.runs(self.name_of(cell)) for cell in computed]
        key = short_hash(
            experiment.cells,
            study.seeds,
            experiment.keeps_fronts,
            experiment.keeps_histories,
            self.plan.package,
            *(job.key for job in needs),  # A new true front changes scores, but not the runs.
        )
        folder = self.plan.folder
        reads = self._archived(experiment)
        outputs = [folder / "scores" / name / file for file in SCORE_FILES]
        return Job("indicators", name, folder, key, outputs, needs, reads)

    def _job(
        self,
        rule: str,
        name: str,
        outputs: Iterable[Path],
        needs: Iterable[Job],
        reads: Iterable[Path] = (),
    ) -> Job:
        key = short_hash(self.plan.settings_hash, self.plan.package)  # Any part of it may count.
        return Job(rule, name or rule, self.plan.folder, key, [*outputs], [*needs], [*reads])

    def _scores_of(self, output: str) -> list[Job]:
        experiment = self.plan.experiment_of(output)
        return [self.indicators(experiment.name)] if experiment.cells else []

    @property
    def _all_scores(self) -> list[Job]:
        return [self.indicators(name) for name, part in self.experiments.items() if part.cells]

    def _marks(self, group: str = "") -> list[Job]:
        """Those of one of the user's own experiments, or of all tables outside those."""
        parts = (part for part in self.experiments.values() if part.group == group)
        return [self.wilcoxon(table.name) for part in parts for table in part.tables if table.cells]

    def wilcoxon(self, name: str) -> Job:
        path = self.plan.folder / "marks" / f"{name}.csv"
        return self._job("wilcoxon", name, [path], self._scores_of(name))

    def table(self, name: str) -> Job:
        outputs = (self.plan.output / "tables" / f"{name}{ending}" for ending in TABLE_ENDINGS)
        needs = [self.wilcoxon(name)] if self.tables[name].cells else []
        return self._job("table", name, outputs, needs)

    def figure(self, name: str) -> Job:
        outputs = (self.plan.output / "figures" / f"{name}{ending}" for ending in FIGURE_ENDINGS)
        if name == "figure11" and self.plan.archived_times:
            needs = [] if self.plan.is_campaign else self._scores_of(name)
            times = self.plan.root / "archive" / timings.FILE
            return self._job("figure", name, outputs, needs, [times])
        group = self.plan.experiment_of(name).group
        needs = self._marks(group) if kind_of_plot(name) == "ranks" else self._scores_of(name)
        return self._job("figure", name, outputs, needs)

    def own_times(self) -> Job:
        outputs = (self.plan.folder / "own_times" / f"figure11{end}" for end in FIGURE_ENDINGS)
        return self._job("own_times", "", outputs, self._scores_of("figure11"))

    def collect(self) -> Job:
        return self._job("collect", "", [self.plan.folder / "runs.csv"], self._all_scores)

    def tests(self) -> Job:
        return self._job("tests", "", [self.plan.folder / "tables/tests.csv"], self._marks())

    def friedman(self) -> Job:
        names = [*(f"friedman{ending}" for ending in TABLE_ENDINGS), "posthoc.csv"]
        outputs = (self.plan.folder / "tables" / name for name in names)
        return self._job("friedman", "", outputs, self._marks())

    def ranking(self, name: str) -> Job:
        endings = [*(f"friedman{ending}" for ending in TABLE_ENDINGS), "posthoc.csv", "tests.csv"]
        outputs = (self.plan.folder / "tables" / f"{name}_{ending}" for ending in endings)
        return self._job("ranking", name, outputs, self._marks(name))

    def paper_check(self) -> Job:
        plan = self.plan
        archive = self.plan.root / "archive"
        outputs = (plan.output / "paper_check" / name for name in report_files(plan.is_campaign))
        reads = [archive / timings.FILE]
        if plan.is_campaign or plan.is_compared_with_archive:  # for their side studies
            reads += [*run_files(archive), archive / "histories.csv", archive / "manifest.json"]
        needs = [*self._marks(), *self._all_scores]
        return self._job("paper_check", "", outputs, needs, filter(Path.exists, reads))

    def side_studies(self) -> Job:
        outputs = [self.plan.folder / "side_studies.csv"]
        needs = map(self.runs, self.side_cells)
        return self._job("side_studies", "", outputs, needs, self.plan.side_files)

    def final_jobs(self, kind: str) -> list[Job]:
        """Return the study's jobs of a kind: "tables", "figures", "paper_check" or "collect"."""
        plan = self.plan
        if kind == "tables":
            summaries = [self.tests(), self.friedman()] if self._marks() else []
            return [
                *map(self.table, self.tables),
                *summaries,
                *map(self.ranking, plan.study.groups),
            ]
        if kind == "figures":
            is_timed = plan.is_campaign and plan.settings["reuse"] == "none"
            return [
                *map(self.figure, plan.study.figures),
                *([self.own_times()] if is_timed else []),
            ]
        return [self.job(kind)] if kind == "collect" or plan.has_report else []

    def final_outputs(self, *kinds: str) -> list[str]:
        jobs = itertools.chain(*map(self.final_jobs, kinds))
        return [path.as_posix() for job in jobs for path in job.outputs]
