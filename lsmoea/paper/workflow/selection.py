"""The study that a configuration asks for: the experiments of paper.yaml, narrowed and widened."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from lsmoea.api.indicators import MOST_HV_OBJECTIVES
from lsmoea.core.errors import InputError
from lsmoea.paper.design.layout import DVS, SUITES, TRACED_CELLS
from lsmoea.paper.workflow.experiments import (
    own_experiments,
    plots_of,
    table_of,
    with_own_tables,
    with_tables,
)
from lsmoea.paper.workflow.names import Names, distinct
from lsmoea.problems import PROBLEMS
from lsmoea.study.config import BY_OBJECTIVES, Settings
from lsmoea.study.model import Experiment, Row, Study, Table


def _is_of_suite(problem: str) -> bool:
    """Whether it is one of the paper's problems, or a moved twin such as DTLZ1-shifted."""
    return any(problem.partition("-")[0] in suite for suite in SUITES.values())


class _Selection:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.names = Names(settings)
        self.sweeps = self.names.add_sweeps(settings.get("sweep", {}))
        self.stated: dict[str, Settings] = settings["experiments"]
        for name, stated in self.stated.items():
            if misplaced := stated.keys() & {"sweep", "plots", "plot_rows"}:
                raise InputError(
                    f"The experiment {name!r} cannot have {min(misplaced)} beside tables, figure "
                    "or open. Leave those three out to make it an experiment of your own."
                )

    def _problems_of(self, stated: Settings) -> list[str]:
        listed = [row[0] for row in stated.get("rows", [])]
        return self.names.problem_names(stated.get("problems", listed))

    @cached_property
    def in_paper(self) -> list[str]:
        """The algorithms of the stated experiments."""
        return self.names.algorithm_names(
            name for stated in self.stated.values() for name in stated["algorithms"]
        )

    @cached_property
    def chosen(self) -> list[str]:
        """The algorithms to run."""
        settings = self.settings
        usual = [*self.in_paper, *settings["custom_algorithms"]]
        swept = [column for sweep in self.sweeps for column in sweep.columns]
        last = [settings["compare_with"]] if "compare_with" in settings else []
        return self.names.algorithm_names([*settings.get("algorithms", usual), *swept, *last])

    @cached_property
    def rows(self) -> list[Row]:
        """The rows to run, each checked to be a problem of that size."""
        settings = self.settings
        listed = self.names.rows(settings.get("rows", []))
        open_first = sorted(self.stated.values(), key=lambda stated: not stated.get("open"))
        usual = [row.problem for row in listed] or [
            name for stated in open_first for name in self._problems_of(stated)
        ]
        problems = settings.get("problems", [*usual, *settings["custom_problems"]])
        rows = self.names.sized_rows(self.names.problem_names(problems), settings)
        rows = [row for row in rows if row in listed or not listed]
        self.names.require_sizes(rows)
        return rows

    def _rows_of(self, name: str) -> list[Row]:
        """The chosen rows that belong to a stated experiment, in its order."""
        stated = self.stated[name]
        if "rows" in stated:
            return [row for row in self.names.rows(stated["rows"]) if row in self.rows]
        order = self._problems_of(stated)
        if stated.get("open"):  # Moved twins, such as DTLZ1-shifted, stand with their suite.
            order += [twin for twin in PROBLEMS if twin.startswith(name) and "-" in twin]
        rows = [
            row
            for row in self.rows
            if row.problem in order
            and row.M in stated.get("objectives", [row.M])
            and row.D in stated.get("dimensions", [row.D])
        ]
        return sorted(rows, key=lambda row: (order.index(row.problem), row))

    @cached_property
    def asked(self) -> dict[str, Settings]:
        """The stated experiments that have a table or a figure which is asked for."""
        tables = set(self.settings["tables"])
        figures = self.settings["figures"]
        return {
            name: stated
            for name, stated in self.stated.items()
            if tables & set(stated.get("tables", {}).values()) or stated.get("figure") in figures
        }

    @cached_property
    def columns(self) -> list[str]:
        """Those of an open experiment. A named variant joins them if it has no other table."""
        placed = self.in_paper
        if "algorithms" in self.settings:
            others = [s["algorithms"] for name, s in self.asked.items() if self._rows_of(name)]
            placed = self.names.algorithm_names(itertools.chain(*others))
        (last,) = self.names.algorithm_names([self.settings.get("compare_with", DVS)])
        placed = [name for name in placed if name != last]
        names = distinct([*self._open_algorithms, *(n for n in self.chosen if n not in placed)])
        return sorted((name for name in names if name in self.chosen), key=last.__eq__)

    def _stated_experiment(self, name: str) -> Experiment:
        stated = self.stated[name]
        number = self.stated[name].get("figure")
        own = self.names.algorithm_names(stated["algorithms"])
        columns = [column for column in own if column in self.chosen]
        if stated.get("open"):  # A figure keeps the paper's order, as it has no marks.
            joining = [c for c in self.columns if c in own or c not in self._open_algorithms]
            columns = distinct(columns + joining) if number else joining
        experiment = Experiment(name, self._rows_of(name) if columns else [], columns or own)
        if number in self.settings["figures"] and experiment.cells:
            experiment = replace(
                experiment,
                figures=[f"figure{number:02}"],
                keeps_fronts=number in (7, 8),
                keeps_histories=number == 9,
                compares_times=number == 11 and not set(columns) <= set(own),
            )
        return with_tables(experiment, self._stated_tables(experiment))

    @cached_property
    def _open_algorithms(self) -> list[str]:
        stated = (s["algorithms"] for s in self.stated.values() if s.get("open"))
        return self.names.algorithm_names(itertools.chain(*stated))

    def _stated_tables(self, experiment: Experiment) -> Iterator[Table]:
        stated = self.stated[experiment.name]
        for indicator in self.settings["indicators"] if "tables" in stated else []:
            name = f"{experiment.name.lower()}_{indicator}"
            table = table_of(name, indicator, stated["subject"], experiment)
            table = replace(table, shows_objectives=len(stated.get("objectives", [])) != 1)
            if (number := stated["tables"].get(indicator)) in self.settings["tables"]:
                title = f"Table {number}. {table.title}"
                yield replace(table, name=f"table{number:02}", title=title)
            elif indicator in ("igd_plus", "seconds") and experiment.rows:
                yield table

    @cached_property
    def unstated_rows(self) -> list[Row]:
        """Those of problems outside the paper's suites."""
        return [row for row in self.rows if not _is_of_suite(row.problem)]

    def _unstated_experiment(self, kind: str) -> Experiment:
        """The user's problems are "custom", and built-in ones outside the suites "other"."""
        own = self.settings["custom_problems"]
        rows = [row for row in self.rows if row.problem in own]
        if kind == "other":
            rows = [row for row in self.unstated_rows if row.problem not in own]
        experiment = Experiment(kind, rows, self.columns)
        return with_own_tables(experiment, f"on the {kind} problems", self.settings, self.names)

    def _plots(self, experiments: list[Experiment]) -> Experiment:
        """The rows that are drawn, with all the algorithms that are compared."""
        compared = {row for e in experiments if e.algorithms == self.columns for row in e.rows}
        rows = [row for row in self.rows if row in compared]
        asked = self.names.rows(self.settings.get("plot_rows", []))
        if self.settings["own_experiments"]:  # Those may have the others.
            asked = [row for row in asked if row in rows]
        return plots_of(
            Experiment("plots", rows, self.columns), self.settings["plots"], asked, self.sweeps
        )

    def _pooled(self, rows: Iterable[Row]) -> frozenset[Row]:
        own = self.settings["custom_problems"]
        return frozenset(
            row
            for row in rows
            if (row.problem in own or not _is_of_suite(row.problem))
            and not self.names.problems[row.problem].knows_reference_set(row.M, row.D)
        )

    def _experiments(self) -> list[Experiment]:
        """Those of paper.yaml's layout, and then the user's own."""
        settings = self.settings
        experiments = [self._stated_experiment(name) for name in self.asked]
        if experiments or not settings["own_experiments"]:
            experiments += map(self._unstated_experiment, ("other", "custom"))
            experiments.append(self._plots([e for e in experiments if e.tables]))
            experiments = [e for e in experiments if e.tables or e.figures]
        if settings["own_experiments"]:
            experiments += own_experiments(settings, self.names, lambda: self.rows, experiments)
        return experiments

    def study(self) -> Study:
        settings = self.settings
        experiments = self._experiments()
        cells = [cell for experiment in experiments for cell in experiment.cells]
        if not cells:
            raise InputError(
                "No run is left: the chosen tables, figures, algorithms and rows do not meet."
            )
        tables = (table for e in experiments for table in e.tables if table.indicator == "HV")
        if any(row.M > MOST_HV_OBJECTIVES for table in tables for row in table.rows):
            raise InputError(
                f"HV takes at most {MOST_HV_OBJECTIVES} objectives. Set indicators=igd for more."
            )
        for key in BY_OBJECTIVES:
            given = settings.get(key)
            if isinstance(given, dict) and (lacking := {cell.M for cell in cells} - given.keys()):
                raise InputError(f"{key} gives no number for {min(lacking)} objectives.")
        return Study(
            settings["name"],
            experiments,
            settings["seeds"],
            {cell.algorithm: self.names.algorithms[cell.algorithm] for cell in cells},
            {cell.problem: self.names.problems[cell.problem] for cell in cells},
            settings.get("evaluations"),
            settings["strict_budget"],
            TRACED_CELLS,
            self._pooled({cell.row for cell in cells}),
            [sweep for experiment in experiments for sweep in experiment.sweeps] or self.sweeps,
            settings.get("evaluations_per_variable"),
            settings.get("population_size"),
        )


def build_study(settings: Settings) -> Study:
    """Every name is checked."""
    return _Selection(settings).study()
