"""The algorithms and problems that a configuration's names stand for."""

import itertools
from collections.abc import Iterable
from typing import Any

from lsmoea.algorithms import ALGORITHMS
from lsmoea.core.errors import InputError, match_name
from lsmoea.paper.design.layout import (
    BEYOND_ALGORITHMS,
    DVS,
    PAPER_CELLS,
    PAPER_NAMES,
    SUITES,
    twin_of,
)
from lsmoea.problems import PROBLEMS
from lsmoea.study.config import Settings
from lsmoea.study.loading import is_file_source
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource, Row, Sweep


def distinct[Item](items: Iterable[Item]) -> list[Item]:
    return list(dict.fromkeys(items))


def _not_hidden(kind: str, own: Iterable[str], built_in: Iterable[str]) -> list[str]:
    """The built-in names that the user's leave free. Those of the paper's study cannot be taken."""
    reserved = {*PAPER_NAMES, *PAPER_NAMES.values(), *BEYOND_ALGORITHMS}
    taken = {n.casefold() for n in built_in if n in reserved or n.startswith(tuple(SUITES))}
    for name in own:
        if name.casefold() in taken:
            raise InputError(f"The {kind} name {name!r} is taken; choose another for yours.")
        taken.add(name.casefold())
    return [name for name in built_in if name.casefold() not in map(str.casefold, own)]


class Names:
    """Every algorithm and problem that a configuration may name."""

    def __init__(self, settings: Settings) -> None:
        self._reading = settings["reading"]
        own = settings["custom_algorithms"]
        built_in = _not_hidden("algorithm", own, ALGORITHMS)
        self.algorithms = {name: AlgorithmSource(name) for name in built_in}
        self.algorithms |= {name: AlgorithmSource(**entry) for name, entry in own.items()}
        for given, parameters in settings.get("parameters", {}).items():
            name = self.algorithm(given)
            self.algorithms[name] = self.algorithms[name].with_parameters(parameters)
        for source in self.algorithms.values():
            source.build()
        self._swept: set[str] = set()

        own = settings["custom_problems"]
        self.problems = {n: ProblemSource(n) for n in _not_hidden("problem", own, PROBLEMS)}
        for name, entry in own.items():
            source = entry["source"]
            self.problems[name] = ProblemSource(
                source if is_file_source(source) else match_name("problem", source, PROBLEMS)
            )

    def algorithm(self, given: str) -> str:
        return twin_of(match_name("algorithm", given, self.algorithms), self._reading)

    def algorithm_names(self, given: Iterable[str]) -> list[str]:
        return distinct(map(self.algorithm, given))

    def problem_names(self, given: Iterable[str]) -> list[str]:
        """A suite's name stands for all of its problems."""
        names = (match_name("problem", name, [*self.problems, *SUITES]) for name in given)
        return distinct(problem for name in names for problem in SUITES.get(name, [name]))

    def rows(self, given: Iterable[list[Any]]) -> list[Row]:
        return [Row(match_name("problem", name, self.problems), *size) for name, *size in given]

    def sized_rows(self, problems: Iterable[str], sizes: Settings) -> list[Row]:
        """Each problem at all `objectives` and `dimensions`, or at the one size that it has."""
        rows = []
        for name in problems:
            if self.problems[name].scalable:
                pairs = itertools.product(sizes["objectives"], sizes["dimensions"])
                rows += [Row(name, *size) for size in pairs]
            else:
                problem = self.problems[name].build(0, 0)
                rows.append(Row(name, problem.n_obj, problem.n_var))
        return rows

    def require_sizes(self, rows: Iterable[Row]) -> None:
        """Refuse a row whose problem does not come in that size."""
        for row in rows:
            if Cell(DVS, *row) not in PAPER_CELLS:
                try:
                    problem = self.problems[row.problem].build(row.M, row.D)
                except InputError as error:
                    cause = str(error).replace("leave n_var out", "give it its own size in `rows`")
                    raise InputError(f"The row {list(row)} cannot be run: {cause}") from None
                if problem.n_obj != row.M:
                    raise InputError(f"{row.problem} has {problem.n_obj} objectives, not {row.M}.")
                if problem.n_var != row.D and not self.problems[row.problem].scalable:
                    raise InputError(f"{row.problem} has {problem.n_var} variables, not {row.D}.")

    def add_sweeps(self, swept: Settings) -> list[Sweep]:
        """Add an algorithm for each value of `{algorithm: {parameter: [values]}}`."""
        sweeps = []
        for given, parameters in swept.items():
            name = self.algorithm(given)
            for parameter, values in parameters.items():
                columns = {f"{name} {parameter}={value}": value for value in values}
                sweeps.append(Sweep(name, parameter, columns))
                for column, value in columns.items():
                    if column in self.algorithms.keys() - self._swept:
                        raise InputError(f"The sweep's column {column!r} has the name of another.")
                    source = self.algorithms[name].with_parameters({parameter: value})
                    source.build()
                    self.algorithms[column] = source
                    self._swept.add(column)
        return sweeps
