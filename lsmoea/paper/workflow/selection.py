"""The study that a configuration asks for: the experiments of paper.yaml, narrowed and widened."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from lsmoea.api.indicators import MOST_HV_OBJECTIVES
from lsmoea.core.errors import InputError, match_name
from lsmoea.paper.design.layout import DVS, PAPER_CELLS, SUITES, TRACED_CELLS
from lsmoea.paper.workflow.names import algorithm_sources, problem_sources, under_reading
from lsmoea.problems import PROBLEMS
from lsmoea.study.config import Settings
from lsmoea.study.model import Cell, Experiment, Row, Study, Table

_INDICATORS = {"igd": "IGD", "hv": "HV", "igd_plus": "IGD+", "seconds": "seconds"}
_PLOTTED_ROWS = 6  # unless `plot_rows` names them


def _distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))


def _table(name: str, indicator: str, subject: str, experiment: Experiment) -> Table:
    label = "CPU seconds" if indicator == "seconds" else _INDICATORS[indicator]
    rows = experiment.rows
    columns = experiment.algorithms
    return Table(name, f"{label} {subject}", _INDICATORS[indicator], rows, columns)


class _Selection:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.algorithms, self.sweeps = algorithm_sources(settings)
        self.problems = problem_sources(settings)
        self.stated: dict[str, Settings] = settings["experiments"]

    def _algorithms(self, given: Iterable[str]) -> list[str]:
        names = (match_name("algorithm", name, self.algorithms) for name in given)
        return _distinct(under_reading(name, self.settings) for name in names)

    def _problems(self, given: Iterable[str]) -> list[str]:
        names = (match_name("problem", name, [*self.problems, *SUITES]) for name in given)
        return _distinct(problem for name in names for problem in SUITES.get(name, [name]))

    def _rows(self, given: Iterable[list]) -> list[Row]:
        return [Row(match_name("problem", name, self.problems), *size) for name, *size in given]

    def _problems_of(self, stated: Settings) -> list[str]:
        listed = [row[0] for row in stated.get("rows", [])]
        return self._problems(stated.get("problems", listed))

    @cached_property
    def in_paper(self) -> list[str]:
        """The algorithms of the stated experiments."""
        return self._algorithms(
            name for stated in self.stated.values() for name in stated["algorithms"]
        )

    @cached_property
    def chosen(self) -> list[str]:
        """The algorithms to run."""
        settings = self.settings
        usual = [*self.in_paper, *settings["custom_algorithms"]]
        swept = [column for sweep in self.sweeps for column in sweep.columns]
        last = [settings["compare_with"]] if "compare_with" in settings else []
        return self._algorithms([*settings.get("algorithms", usual), *swept, *last])

    @cached_property
    def rows(self) -> list[Row]:
        """The rows to run, each checked to be a problem of that size."""
        settings = self.settings
        listed = self._rows(settings.get("rows", []))
        open_first = sorted(self.stated.values(), key=lambda stated: not stated.get("open"))
        usual = [row.problem for row in listed] or [
            name for stated in open_first for name in self._problems_of(stated)
        ]
        rows = []
        for name in self._problems(
            settings.get("problems", [*usual, *settings["custom_problems"]])
        ):
            if self.problems[name].scalable:
                sizes = itertools.product(settings["objectives"], settings["dimensions"])
                rows += [Row(name, *size) for size in sizes]
            else:
                problem = self.problems[name].build(0, 0)
                rows.append(Row(name, problem.n_obj, problem.n_var))
        rows = [row for row in rows if row in listed or not listed]
        for row in rows:
            if Cell(DVS, *row) not in PAPER_CELLS:
                n_obj = self.problems[row.problem].build(row.M, row.D).n_obj
                if n_obj != row.M:
                    raise InputError(f"{row.problem} has {n_obj} objectives, not {row.M}.")
        return rows

    def _rows_of(self, name: str) -> list[Row]:
        """The chosen rows that belong to a stated experiment, in its order."""
        stated = self.stated[name]
        if "rows" in stated:
            return [row for row in self._rows(stated["rows"]) if row in self.rows]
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
            placed = self._algorithms(itertools.chain(*others))
        (last,) = self._algorithms([self.settings.get("compare_with", DVS)])
        placed = [name for name in placed if name != last]
        names = _distinct([*self._open_algorithms, *(n for n in self.chosen if n not in placed)])
        return sorted((name for name in names if name in self.chosen), key=last.__eq__)

    def _stated_experiment(self, name: str) -> Experiment:
        stated = self.stated[name]
        number = self.stated[name].get("figure")
        own = self._algorithms(stated["algorithms"])
        columns = [column for column in own if column in self.chosen]
        if stated.get("open"):  # A figure keeps the paper's order, as it has no marks.
            joining = [c for c in self.columns if c in own or c not in self._open_algorithms]
            columns = _distinct(columns + joining) if number else joining
        experiment = Experiment(name, self._rows_of(name) if columns else [], columns or own)
        if number in self.settings["figures"] and experiment.cells:
            experiment = replace(
                experiment,
                figures=[f"figure{number:02}"],
                keeps_fronts=number in (7, 8),
                keeps_histories=number == 9,
                compares_times=number == 11 and not set(columns) <= set(own),
            )
        return self._with_tables(experiment, self._stated_tables(experiment))

    @cached_property
    def _open_algorithms(self) -> list[str]:
        stated = (s["algorithms"] for s in self.stated.values() if s.get("open"))
        return self._algorithms(itertools.chain(*stated))

    def _stated_tables(self, experiment: Experiment) -> Iterator[Table]:
        stated = self.stated[experiment.name]
        for indicator in self.settings["indicators"] if "tables" in stated else []:
            name = f"{experiment.name.lower()}_{indicator}"
            table = _table(name, indicator, stated["subject"], experiment)
            table = replace(table, shows_objectives=len(stated.get("objectives", [])) != 1)
            if (number := stated["tables"].get(indicator)) in self.settings["tables"]:
                title = f"Table {number}. {table.title}"
                yield replace(table, name=f"table{number:02}", title=title)
            elif indicator in ("igd_plus", "seconds") and experiment.rows:
                yield table

    def _with_tables(self, experiment: Experiment, tables: Iterable[Table]) -> Experiment:
        tables = list(tables)
        is_timed = experiment.compares_times or any(t.indicator == "seconds" for t in tables)
        return replace(experiment, tables=tables, compares_times=is_timed)

    @cached_property
    def unstated_rows(self) -> list[Row]:
        """Those of problems outside the paper's suites."""
        return [row for row in self.rows if not row.problem.startswith(tuple(SUITES))]

    def _unstated_experiment(self, kind: str) -> Experiment:
        """The user's problems are "custom", and built-in ones outside the suites "other"."""
        own = self.settings["custom_problems"]
        rows = [row for row in self.rows if row.problem in own]
        if kind == "other":
            rows = [row for row in self.unstated_rows if row.problem not in own]
        experiment = Experiment(kind, rows, self.columns)
        tables = []
        with_front = [r for r in rows if not self.problems[r.problem].has_reference_point(r.M, r.D)]
        for indicator in self.settings["indicators"]:
            table = _table(f"{kind}_{indicator}", indicator, f"on the {kind} problems", experiment)
            tables.append(replace(table, rows=with_front) if "igd" in indicator else table)
        return self._with_tables(experiment, (table for table in tables if table.cells))

    def _plots(self, experiments: list[Experiment]) -> Experiment:
        """The rows that are drawn, with all the algorithms that are compared."""
        compared = {row for e in experiments if e.algorithms == self.columns for row in e.rows}
        rows = [row for row in self.rows if row in compared]
        drawn = self._rows(self.settings.get("plot_rows", [])) or rows[:_PLOTTED_ROWS]
        if absent := [row for row in drawn if row not in rows]:
            raise InputError(
                f"plot_rows names {list(absent[0])}, which is in no table of the study."
            )
        figures = [*self.settings["plots"], *(["sweep"] if self.sweeps else [])] if rows else []
        return Experiment(
            "plots",
            list(dict.fromkeys(drawn)) if set(figures) - {"ranks"} else [],
            self.columns,
            figures=figures,
            keeps_fronts="fronts" in figures,
            keeps_histories="convergence" in figures,
        )

    def _pooled(self, rows: Iterable[Row]) -> frozenset[Row]:
        own = self.settings["custom_problems"]
        return frozenset(
            row
            for row in rows
            if (row.problem in own or row in self.unstated_rows)
            and not self.problems[row.problem].knows_reference_set(row.M, row.D)
        )

    def study(self) -> Study:
        settings = self.settings
        experiments = [self._stated_experiment(name) for name in self.asked]
        experiments += map(self._unstated_experiment, ("other", "custom"))
        experiments.append(self._plots([e for e in experiments if e.tables]))
        experiments = [e for e in experiments if e.tables or e.figures]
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
        return Study(
            settings["name"],
            experiments,
            settings["seeds"],
            {cell.algorithm: self.algorithms[cell.algorithm] for cell in cells},
            {cell.problem: self.problems[cell.problem] for cell in cells},
            settings.get("evaluations"),
            settings["strict_budget"],
            TRACED_CELLS,
            self._pooled({cell.row for cell in cells}),
            self.sweeps,
        )


def build_study(settings: Settings) -> Study:
    """Every name is checked."""
    return _Selection(settings).study()
