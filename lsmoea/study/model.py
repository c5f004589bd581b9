"""What a study consists of, and the revisions that tell when its results are stale."""

import dataclasses
import inspect
import json
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from lsmoea.algorithms import Algorithm, get_algorithm
from lsmoea.core.errors import InputError, UnknownFront, match_name
from lsmoea.io.cells import Cell, Row
from lsmoea.kernels.arrays import Floats
from lsmoea.problems import PROBLEMS, Problem, get_problem
from lsmoea.problems.foreign import as_problem
from lsmoea.study import scoring, short_runs
from lsmoea.study.footprint import watching
from lsmoea.study.loading import is_file_source, load, source_hash
from lsmoea.study.sources import short_hash, unit_hash

ByObjectives = int | Mapping[int, int] | None  # one number, one for each M, or none


def for_objectives(setting: ByObjectives, n_obj: int) -> int | None:
    return setting[n_obj] if isinstance(setting, Mapping) else setting


def standard_budget(n_obj: int) -> int:
    """Return 150,000 evaluations for two objectives, and 50,000 more for each further one."""
    return 50_000 * (n_obj + 1)


@dataclass(frozen=True)
class Source(ABC):
    """Where an algorithm or a problem comes from: a built-in name, or `file.py:name`."""

    source: str

    def watched(self) -> AbstractContextManager[None]:
        """The context for calling its code, which notes all that a user's code reads."""
        return watching() if is_file_source(self.source) else nullcontext()

    @property
    @abstractmethod
    def own_hash(self) -> str:
        """A hash of its own code and parameters, without the shared code."""

    @abstractmethod
    def _make_short_runs(self) -> str:
        """Make its short runs, and return their outcome."""

    @cached_property
    def outcome(self) -> str:
        """The outcome of its short runs. Users' code has none, as its hash covers the package."""
        if is_file_source(self.source):
            return ""
        return short_runs.remembered(self.own_hash, self._make_short_runs)

    @property
    def revision(self) -> str:
        """A hash that changes with its own code, or with what the shared code computes for it."""
        return short_hash(self.own_hash, self.outcome)


@dataclass(frozen=True)
class AlgorithmSource(Source):
    """The source of an algorithm, with the parameters to change."""

    parameters: dict[str, Any] = field(default_factory=dict)

    def with_parameters(self, parameters: dict[str, Any]) -> AlgorithmSource:
        return AlgorithmSource(self.source, self.parameters | parameters)

    def build(self) -> Algorithm:
        if not is_file_source(self.source):
            return get_algorithm(self.source, **self.parameters)
        with self.watched():
            return self._build_own()

    def _build_own(self) -> Algorithm:
        found = load(self.source)
        if isinstance(found, Algorithm):
            return dataclasses.replace(found, **self.parameters)
        is_algorithm = isinstance(found, type) and issubclass(found, Algorithm)
        if not is_algorithm or inspect.isabstract(found):
            raise InputError(f"{self.source} must be an lsmoea.Algorithm with a search method.")
        try:
            return found(**self.parameters)
        except TypeError as error:
            raise InputError(f"{self.source}: {error}") from None

    @cached_property
    def own_hash(self) -> str:
        """A hash of the algorithm's parameters and of the code in its own files."""
        algorithm = self.build()
        if is_file_source(self.source):
            code = source_hash(self.source)
        else:
            code = unit_hash(Path(inspect.getfile(type(algorithm))))
        values = json.dumps(dataclasses.asdict(algorithm), sort_keys=True, default=_stable_text)
        return short_hash(type(algorithm).__name__, values, code)

    def _make_short_runs(self) -> str:
        return short_runs.algorithm_outcome(self.build())


def _stable_text(value: object) -> str:
    """Return a name for a value. It leaves out any address, which each process has anew."""
    return getattr(value, "__qualname__", None) or re.sub(r" at 0x\w+", "", repr(value))


@dataclass(frozen=True)
class ProblemSource(Source):
    """The source of a problem. A user's file may also name a function that makes one."""

    @property
    def scalable(self) -> bool:
        return not is_file_source(self.source) or _makes_problems(load(self.source))

    def build(self, n_obj: int, n_var: int) -> Problem:
        if not is_file_source(self.source):
            return get_problem(self.source, n_obj, n_var)
        found = load(self.source)
        if _makes_problems(found):
            try:
                inspect.signature(found).bind(n_obj=n_obj, n_var=n_var)
            except TypeError:
                raise InputError(
                    f"{self.source} must be an lsmoea.Problem(function, lower, upper), a pymoo "
                    "problem, or a function of n_obj and n_var that returns one."
                ) from None
            with self.watched():
                found = found(n_obj=n_obj, n_var=n_var)
        return as_problem(found)

    def reference_set(self, n_obj: int, n_var: int) -> Floats:
        with self.watched():
            return scoring.reference_set(self.build(n_obj, n_var))

    def knows_reference_set(self, n_obj: int, n_var: int) -> bool:
        try:
            self.reference_set(n_obj, n_var)
        except UnknownFront:
            return False
        return True

    def has_reference_point(self, n_obj: int, n_var: int) -> bool:
        """Whether the problem has a reference point, and so is scored by HV alone."""
        return getattr(self.build(n_obj, n_var), "reference_point", None) is not None

    @cached_property
    def own_hash(self) -> str:
        """A hash of the code in the files that make the problem and its reference set."""
        if not is_file_source(self.source):
            create = PROBLEMS[match_name("problem", self.source, PROBLEMS)]
            parts = [create.func, *create.args, *create.keywords.values()]
            units = (unit_hash(Path(inspect.getfile(part))) for part in parts if callable(part))
            names = [*create.keywords, *map(_stable_text, parts)]
            return short_hash(names, *units)
        return source_hash(self.source)

    def _make_short_runs(self) -> str:
        return short_runs.problem_outcome(self.source)


def _makes_problems(found: object) -> bool:
    return isinstance(found, type) or (callable(found) and not hasattr(found, "n_var"))


@dataclass(frozen=True)
class Table:
    """One indicator for rows by algorithms. Marks compare each column with the last."""

    name: str
    title: str
    indicator: str
    rows: list[Row]
    columns: list[str]
    shows_objectives: bool = True

    @property
    def cells(self) -> list[Cell]:
        return [Cell(algorithm, *row) for row in self.rows for algorithm in self.columns]


@dataclass(frozen=True)
class Sweep:
    """The columns in which one parameter of an algorithm takes each of some values."""

    algorithm: str
    parameter: str
    columns: dict[str, Any]


@dataclass(frozen=True)
class Experiment:
    """Algorithms on rows, whose runs are scored together for its tables or figures."""

    name: str
    rows: list[Row]
    algorithms: list[str]
    tables: list[Table] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)
    keeps_fronts: bool = False
    keeps_histories: bool = False
    compares_times: bool = False  # so that its runs must come from one machine
    group: str = ""  # the user's own experiment that it belongs to, which starts its files' names
    sweeps: list[Sweep] = field(default_factory=list)  # those that its figures draw

    @property
    def cells(self) -> list[Cell]:
        return [Cell(algorithm, *row) for row in self.rows for algorithm in self.algorithms]


@dataclass(frozen=True)
class Study:
    """Experiments, and what their runs have in common."""

    name: str
    experiments: list[Experiment]
    seeds: list[int]
    algorithms: dict[str, AlgorithmSource]
    problems: dict[str, ProblemSource]
    evaluations: ByObjectives = None
    strict_budget: bool = False
    traced: frozenset[Cell] = frozenset()  # whose history is stored, even if no figure needs it
    pooled: frozenset[Row] = frozenset()  # scored against the best points of all their runs
    sweeps: list[Sweep] = field(default_factory=list)
    evaluations_per_variable: ByObjectives = None
    population_size: ByObjectives = None  # of the algorithms whose own parameters give none

    @cached_property
    def sources(self) -> dict[tuple[str, int], AlgorithmSource]:
        """Each algorithm as it runs with each number of objectives."""
        sized: dict[tuple[str, int | None], AlgorithmSource] = {}  # so that each is hashed once
        sources = {}
        for name, n_obj in dict.fromkeys((cell.algorithm, cell.M) for cell in self.cells):
            source = self.algorithms[name]
            size = for_objectives(self.population_size, n_obj)
            if size is not None and "population_size" not in source.parameters:
                resized = source.with_parameters({"population_size": size})
                source = sized.setdefault((name, size), resized)
            sources[name, n_obj] = source
        return sources

    def source_of(self, cell: Cell) -> AlgorithmSource:
        return self.sources[cell.algorithm, cell.M]

    @cached_property
    def cells(self) -> list[Cell]:
        return list(dict.fromkeys(cell for part in self.experiments for cell in part.cells))

    @property
    def tables(self) -> list[Table]:
        return [table for experiment in self.experiments for table in experiment.tables]

    @property
    def groups(self) -> list[str]:
        """The names of the user's own experiments."""
        return list(dict.fromkeys(part.group for part in self.experiments if part.group))

    @property
    def figures(self) -> list[str]:
        return [figure for experiment in self.experiments for figure in experiment.figures]

    @cached_property
    def with_histories(self) -> frozenset[Cell]:
        drawn = (cell for part in self.experiments if part.keeps_histories for cell in part.cells)
        return self.traced.union(drawn)

    def reference_set(self, row: Row, fronts: Sequence[Floats]) -> Floats:
        """Return the points that a row is scored against. `fronts` are those of all its runs."""
        if row in self.pooled:
            return scoring.pooled_front(fronts)
        return self.problems[row.problem].reference_set(row.M, row.D)

    def budget(self, cell: Cell) -> int:
        if per_variable := for_objectives(self.evaluations_per_variable, cell.M):
            return per_variable * cell.D
        return for_objectives(self.evaluations, cell.M) or standard_budget(cell.M)

    @property
    def runs(self) -> int:
        return len(self.cells) * len(self.seeds)
