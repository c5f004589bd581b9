"""Experiments outside the paper's layout, each with tables and plots that are named after it."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from lsmoea.core.errors import InputError
from lsmoea.paper.workflow.names import Names, distinct
from lsmoea.study.config import Settings
from lsmoea.study.model import Experiment, Row, Sweep, Table

_INDICATORS = {"igd": "IGD", "hv": "HV", "igd_plus": "IGD+", "seconds": "seconds"}
_PLOTTED_ROWS = 6  # unless `plot_rows` names them
_SIZES = ("objectives", "dimensions")


def table_of(name: str, indicator: str, subject: str, experiment: Experiment) -> Table:
    label = "CPU seconds" if indicator == "seconds" else _INDICATORS[indicator]
    rows = experiment.rows
    columns = experiment.algorithms
    return Table(name, f"{label} {subject}", _INDICATORS[indicator], rows, columns)


def with_tables(experiment: Experiment, tables: Iterable[Table]) -> Experiment:
    tables = list(tables)
    is_timed = experiment.compares_times or any(t.indicator == "seconds" for t in tables)
    return replace(experiment, tables=tables, compares_times=is_timed)


def with_own_tables(
    experiment: Experiment, subject: str, settings: Settings, names: Names
) -> Experiment:
    """Add a table for each indicator. A problem with only a reference point has no IGD."""
    with_front = [
        row
        for row in experiment.rows
        if not names.problems[row.problem].has_reference_point(row.M, row.D)
    ]
    tables = []
    for indicator in settings["indicators"]:
        table = table_of(f"{experiment.name}_{indicator}", indicator, subject, experiment)
        tables.append(replace(table, rows=with_front) if "igd" in indicator else table)
    return with_tables(experiment, (table for table in tables if table.cells))


def plots_of(
    compared: Experiment, plots: list[str], asked: list[Row], sweeps: list[Sweep]
) -> Experiment:
    """Narrow an experiment to the rows that are drawn: those `asked` for, or the first few."""
    if absent := [row for row in asked if row not in compared.rows]:
        where = f"the experiment {compared.group!r}" if compared.group else "the study"
        raise InputError(f"plot_rows names {list(absent[0])}, which is in no table of {where}.")
    kinds = [*plots, *(["sweep"] if sweeps else [])] if compared.rows else []
    drawn = distinct(asked) or compared.rows[:_PLOTTED_ROWS]
    return replace(
        compared,
        rows=drawn if set(kinds) - {"ranks"} else [],
        figures=[f"{compared.group}_{kind}" if compared.group else kind for kind in kinds],
        keeps_fronts="fronts" in kinds,
        keeps_histories="convergence" in kinds,
        sweeps=sweeps,
    )


def _rows(
    name: str, stated: Settings, settings: Settings, names: Names, usual: Callable[[], list[Row]]
) -> list[Row]:
    """The study's rows, which `usual` gives, with whatever the experiment names in their place."""
    named = stated.keys() & {"problems", *_SIZES}
    if "rows" in stated and named:
        raise InputError(f"The experiment {name!r} has both rows and {min(named)}; give one.")
    if "rows" in stated:
        rows = distinct(names.rows(stated["rows"]))
    elif named:
        problems = stated.get("problems") or [row.problem for row in usual()]
        sizes = {key: stated.get(key, settings[key]) for key in _SIZES}
        rows = names.sized_rows(names.problem_names(problems), sizes)
    else:
        rows = usual()
    names.require_sizes(rows)
    return rows


def _columns(name: str, stated: Settings, sweeps: list[Sweep], names: Names) -> list[str]:
    """The algorithms in the given order. The values of a sweep stand before their algorithm."""
    given = names.algorithm_names(stated["algorithms"])
    if len(given) < len(stated["algorithms"]):
        raise InputError(f"The experiment {name!r} names one algorithm twice.")
    columns = [c for sweep in sweeps if sweep.algorithm not in given for c in sweep.columns]
    for algorithm in given:
        columns += [c for sweep in sweeps if sweep.algorithm == algorithm for c in sweep.columns]
        columns.append(algorithm)
    return distinct(columns)


def _require_all_used(
    settings: Settings, names: Names, own: list[Experiment], of_paper: list[Experiment]
) -> None:
    """Refuse the study's keys that only the paper's layout would have taken up."""
    parts = [*of_paper, *own]
    columns = {column for part in parts for column in part.algorithms}
    for algorithm in names.algorithm_names(settings.get("algorithms", [])):
        if algorithm not in columns:
            raise InputError(f"algorithms names {algorithm}, which is in none of the experiments.")
    for row in names.rows(settings.get("plot_rows", [])):
        if not any(row in part.rows for part in parts):
            raise InputError(f"plot_rows names {list(row)}, which is in no table of the study.")
    if "sweep" in settings and not of_paper:
        raise InputError("Beside experiments of your own, a sweep belongs inside one of them.")
    if "compare_with" in settings and not of_paper:
        last = names.algorithm(settings["compare_with"])
        if last not in columns or any(last in part.algorithms[:-1] for part in own):
            raise InputError(
                f"compare_with names {last}, but the marks of an experiment of your own refer to "
                "the last of its algorithms. Put it last there."
            )


def _require_distinct_names(experiments: list[Experiment]) -> None:
    """Some file systems ignore case."""
    taken = set()
    for name in (part.name for part in experiments):
        if name.casefold() in taken:
            raise InputError(f"Two experiments are named {name!r}; rename one of your own.")
        taken.add(name.casefold())


def own_experiments(
    settings: Settings, names: Names, usual: Callable[[], list[Row]], of_paper: list[Experiment]
) -> list[Experiment]:
    """For each of the user's own experiments, one with its tables and one with its plots."""
    experiments = []
    for name, stated in settings["own_experiments"].items():
        sweeps = names.add_sweeps(stated.get("sweep", {}))
        rows = _rows(name, stated, settings, names, usual)
        compared = Experiment(name, rows, _columns(name, stated, sweeps, names), group=name)
        subject = stated.get("subject", f"in the experiment {name}")
        experiments.append(with_own_tables(compared, subject, settings, names))
        if not experiments[-1].tables:
            raise InputError(f"The experiment {name!r} has no row for the chosen indicators.")
        asked = names.rows(stated.get("plot_rows", []))
        asked = asked or [row for row in names.rows(settings.get("plot_rows", [])) if row in rows]
        plots = stated.get("plots", settings["plots"])
        drawn = plots_of(replace(compared, name=f"{name}.plots"), plots, asked, sweeps)
        experiments += [drawn] if drawn.figures else []
    _require_distinct_names([*of_paper, *experiments])
    _require_all_used(settings, names, experiments, of_paper)
    return experiments
