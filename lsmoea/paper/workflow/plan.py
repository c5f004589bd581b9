"""A study, with the runs that it must compute and the folder where its outputs go."""

import json
import pickle
from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from lsmoea.core.errors import InputError
from lsmoea.core.exits import exits_as_errors
from lsmoea.core.files import replacing, visible
from lsmoea.paper.design import layout, timings
from lsmoea.study.archive import Archive
from lsmoea.study.model import (
    AlgorithmSource,
    Cell,
    Experiment,
    ProblemSource,
    Study,
    standard_budget,
)
from lsmoea.study.records import Records
from lsmoea.study.setups import Setups, setups_of
from lsmoea.study.sources import package_hash, shared_hash, shipped, short_hash
from lsmoea.study.store import RESULTS, Task


class Plan:
    """`root` holds config/, workflow/ and archive/. Outputs go under the current folder."""

    def __init__(self, settings: dict[str, Any], study: Study, root: Path) -> None:
        self.settings = settings
        self.study = study
        self.root = root
        self.folder = RESULTS / study.name
        self.setups: Setups = {}  # kept in the plan, so that a table need not load users' code
        self.package = package_hash()  # by which a job sees that the code was edited since
        self.shared_code = shared_hash()

    @classmethod
    def from_config(cls, config: Mapping[str, Any], root: Path) -> Plan:
        # Jobs load a saved plan, and start sooner without YAML and the schema's checker.
        from lsmoea.paper.workflow.selection import build_study
        from lsmoea.study.config import load_settings

        settings = load_settings(config, root)
        with exits_as_errors():
            plan = cls(settings, build_study(settings), root)
            plan.setups = setups_of(plan.study)  # A size that cannot run is refused here.
        return plan

    @cached_property
    def path(self) -> Path:
        """The plan's file, named so that a call with other settings cannot replace it."""
        runs = ((task.folder.name, task.seeds) for task in self.tasks.values())
        return self.folder / "plans" / f"{short_hash(self.settings_hash, *runs)}.pickle"

    def save(self) -> None:
        with replacing(self.path) as temporary:
            temporary.write_bytes(pickle.dumps(self))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("archive", "reused")}

    @staticmethod
    def load(path: Path) -> Plan:
        try:
            plan: Plan = pickle.loads(path.read_bytes())
        except FileNotFoundError:
            raise InputError(
                f"{path} is missing, as the code or the configuration was edited while the "
                "workflow ran. Start it again."
            ) from None
        return plan

    @cached_property
    def settings_hash(self) -> str:
        return short_hash(json.dumps(self.settings, default=str))

    def read_archive(self, study: Study | None = None) -> Archive:
        """Read the whole archive, or the runs of one study alone."""
        names = study.algorithms if study else None
        details = not study or any(e.keeps_fronts or e.keeps_histories for e in study.experiments)
        archive = Archive.read(self.root / "archive", names, details)
        if study:
            keys = ((cell, seed) for cell in study.cells for seed in study.seeds)
            archive.records = archive.records.only(keys)
        if self.root.resolve() != shipped().resolve() and archive.stale():
            archive.inherit(Archive.read(shipped() / "archive", names, details=False))
        return archive

    @cached_property
    def archive(self) -> Archive:
        """The study's archived runs. They all have the paper's budget, which is not strict."""
        if self.study.strict_budget or not any(map(self.has_paper_budget, self.study.cells)):
            return Archive(self.root / "archive")
        return self.read_archive(self.study)

    @cached_property
    def reused(self) -> Records:
        is_reusing = self.settings["reuse"] == "archive"
        return self.archive.serving(self.study) if is_reusing else Records()

    @cached_property
    def tasks(self) -> dict[Cell, Task]:
        """For each cell, the seeds that are not taken from the archive."""
        tasks = {}
        for cell in self.study.cells:
            if seeds := [s for s in self.study.seeds if (cell, s) not in self.reused.runs]:
                tasks[cell] = Task.of(self.study, cell, seeds)
        return tasks

    @cached_property
    def side_tasks(self) -> dict[Cell, Task]:
        """The runs that the report of the paper's study takes from archive/questions/."""
        records = Records()
        for path in self.side_files:
            records.read_runs(path)
        seeds: dict[Cell, list[int]] = {}
        for cell, seed in sorted(records.runs):
            seeds.setdefault(cell, []).append(seed)
        algorithm, problem = cache(AlgorithmSource), cache(ProblemSource)  # Each is hashed once.
        return {
            cell: Task(
                cell,
                own,
                algorithm(cell.algorithm),
                problem(cell.problem),
                standard_budget(cell.M),
                False,
            )
            for cell, own in seeds.items()
        }

    @property
    def side_files(self) -> list[Path]:
        return visible(self.root / "archive/questions", "*.csv") if self.is_campaign else []

    def experiment_of(self, output: str) -> Experiment:
        """Return the experiment that a table or a figure belongs to."""
        return next(
            experiment
            for experiment in self.study.experiments
            if output in (*experiment.figures, *(table.name for table in experiment.tables))
        )

    @property
    def left_out(self) -> list[str]:
        """The problems and algorithms that the configuration names, but that have no run."""
        settings, study = self.settings, self.study
        named = [*settings.get("problems", []), *(row[0] for row in settings.get("rows", []))]
        named += [*settings.get("algorithms", []), *settings.get("parameters", {})]
        run = {*study.problems, *study.algorithms, *(sweep.algorithm for sweep in study.sweeps)}
        run |= {self.paper_names.get(name, name) for name in run}
        run |= {suite for suite, names in layout.SUITES.items() if not run.isdisjoint(names)}
        folded = {name.casefold() for name in run}
        return [name for name in dict.fromkeys(named) if name.strip().casefold() not in folded]

    @property
    def changed_parameters(self) -> dict[str, str]:
        """For each algorithm whose parameters the configuration changes, words that say so."""
        swept = {column for sweep in self.study.sweeps for column in sweep.columns}
        return {
            name: f"{name} with {' and '.join(f'{k}={v}' for k, v in source.parameters.items())}"
            for name, source in self.study.algorithms.items()
            if source.parameters and name not in swept
        }

    @property
    def as_written(self) -> bool:
        return bool(self.settings["reading"] == "as-written")

    @property
    def paper_names(self) -> dict[str, str]:
        """The paper's names for the algorithms of another reading; nothing for the default."""
        reading = self.settings["reading"]
        return {} if reading == "default" else layout.paper_names(reading)

    def has_paper_budget(self, cell: Cell) -> bool:
        return self.study.budget(cell) == standard_budget(cell.M)

    @property
    def at_paper_budget(self) -> bool:
        return all(map(self.has_paper_budget, self.study.cells))

    @property
    def has_paper_test(self) -> bool:
        return (self.settings["alpha"], self.settings["correction"]) == (0.05, "none")

    @cached_property
    def is_campaign(self) -> bool:
        """Whether this is the paper's study exactly: only that writes the committed outputs."""
        study = self.study
        figures = {name: set(part.cells) for part in study.experiments for name in part.figures}
        return (
            study.name == "paper"
            and sorted(study.tables, key=lambda table: table.name) == [*layout.TABLES.values()]
            and figures == {f"figure{n:02}": {*layout.figure_cells(n)} for n in layout.FIGURE_ROWS}
            and study.seeds == layout.PAPER_SEEDS
            and self.at_paper_budget
            and self.has_paper_test
            and not study.strict_budget
            and not self.changed_parameters
            and study.population_size is None
            and self.has_report
        )

    @property
    def is_users_own(self) -> bool:
        """Whether it is about a user's algorithms, problems, sweeps or experiments."""
        keys = ("custom_algorithms", "custom_problems", "sweep", "own_experiments")
        return any(self.settings.get(key) for key in keys)

    @cached_property
    def has_report(self) -> bool:
        """Unless that is asked for, a user's own study is not compared with the paper."""
        rows = {cell.row for cell in self.study.cells} & {cell.row for cell in layout.PAPER_CELLS}
        usual = not self.is_users_own and (rows or self.settings["preset"] == "shifted")
        return bool(self.settings.get("report", usual))

    @property
    def is_compared_with_archive(self) -> bool:
        """Whether its report sets it beside archived runs of the paper's own study."""
        return self.settings["preset"] in ("shifted", "rivals")

    @property
    def output(self) -> Path:
        """The folder that holds tables/, figures/ and paper_check/."""
        return Path() if self.is_campaign else self.folder

    @cached_property
    def archived_times(self) -> timings.Timings | None:
        """Figure 11's, if it shows the archive's: no machine's speed changes a committed output."""
        cells = [cell for cell in layout.figure_cells(11) if cell in self.study.cells]
        if "figure11" in self.study.figures:
            cells = self.experiment_of("figure11").cells
        if self.paper_names or (not self.is_campaign and self.tasks.keys() & cells):
            return None
        stored = timings.read(self.root / "archive")
        if not stored.seconds.keys() >= set(cells):
            return None
        return stored._replace(seconds={cell: stored.seconds[cell] for cell in cells})
