"""`lsmoea score`: the indicators of fronts from any implementation."""

import dataclasses
import math
import re
import statistics
import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from lsmoea.api.indicators import hv, igd, igd_plus
from lsmoea.cli.reading import FORMS, OUTPUT_FILE, echo_table, require_new
from lsmoea.core.errors import InputError
from lsmoea.io.fronts import RunFront, WrongCount, read_fronts, shared_doubt
from lsmoea.io.inference.columns import plain, role
from lsmoea.io.inference.dominance import front_in_fewer_columns, is_curve
from lsmoea.io.inference.objectives import CHOOSE, MOST_GUESSED, ReadOptions, nothing_feasible
from lsmoea.io.table import Ambiguous, counted, listed
from lsmoea.io.true_front import NAME_COLUMNS, read_true_front, require_same_columns, true_points
from lsmoea.kernels.arrays import Floats
from lsmoea.problems import get_problem
from lsmoea.study.records import as_text, write_csv

MOST_POINTS = {2: 200_000, 3: 200_000, 4: 20_000, 5: 5_000}  # the last for more objectives too
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_TITLES = {"igd": "IGD", "igd_plus": "IGD+", "hv": "HV"}


def _list(context: click.Context, option: click.Parameter, texts: Sequence[str]) -> list[str]:
    return [item.strip() for text in texts for item in text.split(",") if item.strip()]


_list_option = partial(click.option, metavar="LIST", multiple=True, callback=_list)


def _point(context: click.Context, option: click.Parameter, text: str | None) -> Floats | None:
    if text is None:
        return None
    try:
        point = np.array([float(item) for item in re.split(r"\s*,\s*|\s+", text.strip(" []()"))])
    except ValueError:
        point = np.empty(0)
    if len(point) < 2 or not np.isfinite(point).all():
        raise click.BadParameter("give one number an objective, such as 1.1,1.1")
    return point


def _read(paths: Iterable[Path], options: ReadOptions, true: RunFront | None) -> list[RunFront]:
    fronts, doubts = [], []
    for path in paths:
        try:
            reading = read_fronts(path, options)
        except Ambiguous as doubt:
            if true and isinstance(doubt, WrongCount):
                wider = doubt.found < len(true.names)
                cause = f"{doubt.has}, but the true front {true.source} has {len(true.names)}."
                if wider and true.guessed:
                    raise InputError(f"{cause} {NAME_COLUMNS}") from None
                if wider or not doubt.guessed:
                    raise InputError(cause) from None
            doubts.append(doubt)
        else:
            click.echo(f"Read {reading.summary}.", err=True)
            fronts += reading.fronts
    if doubts:
        apart = "Score it alone to learn which flag settles this, as a flag applies to all files."
        raise shared_doubt(doubts, bool(fronts), apart)
    return fronts


def _require_no_variables(front: RunFront, maximize: Sequence[bool], is_true: bool) -> None:
    """Columns that nothing names may be variables, if the others are a front without them."""
    if not (columns := front_in_fewer_columns(front.F, maximize)):
        return
    cause = (
        f"{front.source} has {len(front.labels)} columns, but its points are a front in "
        f"{listed([front.labels[k] for k in columns])} alone, so the others may be variables."
    )
    if is_true and len(front.labels) == 3 and is_curve(front.F):  # as some true fronts are
        click.echo(f"Warning: {cause} All were taken for objectives.", err=True)
    else:
        raise InputError(f"{cause} {CHOOSE}")


def _require_few_guessed(front: RunFront) -> None:
    if front.guessed and (n_obj := front.F.shape[1]) > MOST_GUESSED:
        raise InputError(
            f"{front.source} has {n_obj} columns of numbers, so some may be variables. {CHOOSE}"
        )


def _from_file(pieces: list[RunFront], scored: RunFront) -> Floats:
    if pieces[0].guessed and "objective" not in map(role, scored.names):
        largest = max(pieces, key=lambda piece: len(piece.F))
        _require_no_variables(largest, scored.maximize, is_true=True)
        _require_few_guessed(largest)
    points = true_points(pieces, scored)
    if left_out := sum(len(piece.F) for piece in pieces) - len(points):
        what = counted(left_out, "dominated or repeated point")
        click.echo(f"Left {what} out of the true front, which keeps {len(points):,}.", err=True)
    return points


def _from_problem(problem: str, scored: RunFront) -> Floats:
    """Its objectives are minimised, so a maximised column holds their negatives."""
    true = get_problem(problem, scored.F.shape[1]).pareto_front()
    # Three columns leave no room for a benchmark's variables, and DTLZ5's front is degenerate.
    if scored.guessed and len(scored.names) > 3 and not front_in_fewer_columns(true):
        _require_no_variables(scored, scored.maximize, is_true=False)
    return np.where(scored.maximize, -true, true)


def _require_scorable(fronts: list[RunFront], problem: str | None, one_front: bool) -> None:
    first = fronts[0]
    if not any(len(front.F) for front in fronts):
        raise nothing_feasible(listed(list(dict.fromkeys(front.source for front in fronts))))
    for front in fronts:
        points, n_obj = front.F.shape
        _require_few_guessed(front)
        if points > (most := MOST_POINTS[min(n_obj, max(MOST_POINTS))]):
            raise InputError(
                f"{front.source} has {points:,} points; for {n_obj} objectives the "
                f"most is {most:,}."
            )
        if front.maximize != first.maximize:
            raise InputError(
                f"{first.source} and {front.source} differ in the number or the directions of "
                "their objectives. Score them apart."
            )
        ours, theirs = ([plain(name) for name in one.names] for one in (first, front))
        if ours != theirs and sorted(ours) == sorted(theirs):
            raise InputError(
                f"{first.source} and {front.source} have their objectives in different orders. "
                "Name them with --columns."
            )
    stated = list({plain(one.problem): one.problem for one in fronts if one.problem}.values())
    problems = listed(stated)
    # A file's parts, such as COCO's instances, may share a reference point but no true front.
    parts = all(one.source.endswith("]") for one in fronts)
    if len(stated) > 1 and (one_front or not parts):
        advice = "Choose one with --part." if parts else "Score them apart."
        raise InputError(f"These are fronts of several problems: {problems}. {advice}")
    if problem and stated and plain(problem) != plain(stated[0]):
        click.echo(f"Warning: the file says that it is of {problems}, not {problem}.", err=True)


def _scores(
    front: RunFront, true: Floats | None, reference: Floats | None, with_plus: bool, exact: bool
) -> dict[str, float]:
    F, maximize = front.F, front.maximize
    if not len(F):
        warnings.warn("No point is finished and feasible, so it scores worst.", stacklevel=1)
    scores = {}
    if true is not None:
        distances = {"igd": igd, "igd_plus": igd_plus} if with_plus else {"igd": igd}
        for name, distance in distances.items():
            scores[name] = distance(F, true, maximize=maximize) if len(F) else math.inf
    box = true if reference is None else None
    volume = hv(F, box, reference=reference, maximize=maximize, exact=exact) if len(F) else 0.0
    return scores | {"hv": volume}


def _scores_of_all(fronts: list[RunFront], *arguments: Any) -> list[dict[str, float]]:
    """Each warning is shown once, with the runs that it concerns."""
    scores = []
    concerned: dict[str, list[str]] = {}
    for front in fronts:
        with warnings.catch_warnings(record=True, action="always") as caught:
            scores.append(_scores(front, *arguments))
        for warning in caught:
            concerned.setdefault(str(warning.message), []).append(f"{front.source} run {front.run}")
    for message, runs in concerned.items():
        text = message.replace("a reference point", "--reference")
        text = text.replace("pass exact=True", "give --exact")
        click.echo(f"Warning: {listed(runs)}: {text}", err=True)
    return scores


def _deviation(values: list[float]) -> float:
    is_defined = len(values) > 1 and all(map(math.isfinite, values))
    return statistics.stdev(values) if is_defined else math.nan


def _echo_runs(fronts: list[RunFront], scores: list[dict[str, float]]) -> None:
    """A row for each run, and a summary for each algorithm."""
    rows: list[list[object]] = [["source", "run", "points", *map(_TITLES.get, scores[0])]]
    groups: dict[str, list[dict[str, float]]] = {}
    for front, found in zip(fronts, scores, strict=True):
        rows.append([front.source, front.run, len(front.F), *(f"{v:.10g}" for v in found.values())])
        groups.setdefault(front.algorithm, []).append(found)
    measures: dict[str, Any] = {
        "mean": statistics.fmean,
        "sd": _deviation,
        "median": statistics.median,
    }
    # The stages of one run, or runs on different problems, have no meaningful mean.
    problems = {plain(one.problem) for one in fronts} - {""}
    if len(problems) > 1 or any(one.is_checkpoint for one in fronts):
        groups = {}
    for algorithm, group in groups.items():
        label = f"{algorithm} ({counted(len(group), 'run')})" if algorithm else f"{len(group)} runs"
        for name, measure in measures.items():
            values = (measure([found[key] for found in group]) for key in scores[0])
            rows.append([label, name, "", *(f"{value:.10g}" for value in values)])
    echo_table(rows)


def _write_scores(path: Path, fronts: list[RunFront], scores: list[dict[str, float]]) -> None:
    """The last columns keep what tells the runs' cases apart, for `lsmoea compare`."""
    names = ["igd", "hv", "igd_plus"]
    stated = dict.fromkeys(heading for one in fronts for heading in one.case)
    is_for_compare = "algorithm" in stated and len(fronts) > 1
    cases = [h for h in stated if is_for_compare or len({one.case.get(h) for one in fronts}) > 1]
    rows = (
        [as_text(one.source), as_text(one.run), len(one.F), *map(found.get, names)]
        + [as_text(one.case.get(heading, "")) for heading in cases]
        for one, found in zip(fronts, scores, strict=True)
    )
    write_csv(path, ["source", "run", "points", *names, *map(as_text, cases)], rows)


@click.command(epilog=FORMS)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=_FILE)
@click.option("-p", "--problem", help="A built-in problem, such as DTLZ2.")
@click.option("--front", type=_FILE, help="A file with the true front, in place of --problem.")
@click.option(
    "--reference",
    metavar="POINT",
    callback=_point,
    help="Measure the plain hypervolume up to this point, such as 4,4. Needs no true front.",
)
@click.option("-M", "--n-obj", type=int, help="The number of objectives that FILE must have.")
@_list_option("--columns", help="The objectives, by name or by number from 1: cost,mass or 4-6.")
@_list_option("--front-columns", help="The objectives in the true front, if it has other columns.")
@_list_option(
    "--maximize",
    help="The objectives to maximise, by name or by their number among the objectives, or `all`.",
)
@_list_option(
    "--runs-by",
    help="The columns that tell runs apart, `gaps` for empty lines, or both; `none` for one front.",
)
@click.option("--transposed", is_flag=True, help="Each column is a point.")
@click.option(
    "--header/--no-header", default=None, help="Whether a first row of numbers is a header."
)
@click.option("--part", metavar="NAME", help="The worksheet or the array to read.")
@click.option("--keep-infeasible", is_flag=True, help="Also score points that break a constraint.")
@click.option("--exact", is_flag=True, help="Never approximate HV, however many the objectives.")
@click.option("-o", "--output", type=OUTPUT_FILE, help="Also write the scores as CSV, with IGD+.")
def score(
    files: Sequence[Path],
    problem: str | None,
    front: Path | None,
    front_columns: Sequence[str],
    reference: Floats | None,
    exact: bool,
    output: Path | None,
    **flags: Any,
) -> None:
    """Print IGD and HV of each front in the files, as the paper computes them.

    A file has one row per point, and may hold several runs. Columns of variables, constraints,
    row numbers and text are recognised. Dominated and infeasible points do not count.

    \b
    Examples:
      lsmoea score front.csv --problem DTLZ2
      lsmoea score run*.csv --front best_known.csv -o scores.csv
      lsmoea score trials.csv --columns cost,yield --maximize yield --reference 100,0
    """
    if (problem and front) or not (problem or front or reference is not None):
        raise click.UsageError("Give one of --problem and --front, or a --reference point.")
    if front_columns and not front:
        raise click.UsageError("--front-columns needs --front.")
    if problem:
        get_problem(problem)
    require_new(output, [*files, front])
    options = ReadOptions(**flags, allow_empty=True)
    if reference is not None:
        if options.n_obj not in (None, len(reference)):
            raise InputError(f"--reference has {len(reference)} values, but -M is {options.n_obj}.")
        options = dataclasses.replace(options, n_obj=len(reference))
    pieces = []
    if front:
        reading = read_true_front(front, options, front_columns)
        click.echo(f"Read the true front {reading.summary}.", err=True)
        pieces = reading.fronts
        options = dataclasses.replace(options, n_obj=pieces[0].F.shape[1])
    unique = {path.resolve(): path for path in files}.values()
    fronts = _read(unique, options, pieces[0] if pieces else None)
    _require_scorable(fronts, problem, bool(problem or front))

    first = next(one for one in fronts if len(one.F))
    true = None
    if pieces:
        if options.columns and not front_columns:
            require_same_columns(pieces[0], first)
        true = _from_file(pieces, first)
    elif problem:
        true = _from_problem(problem, first)
    scores = _scores_of_all(fronts, true, reference, bool(output or fronts[1:]), exact)
    if fronts[1:]:
        _echo_runs(fronts, scores)
    else:
        click.echo(f"{len(first.F)} points, {first.F.shape[1]} objectives")
        for name in ("igd", "hv"):
            if name in scores[0]:
                click.echo(f"{_TITLES[name]} {scores[0][name]:.10g}")
    if output:
        _write_scores(output, fronts, scores)
