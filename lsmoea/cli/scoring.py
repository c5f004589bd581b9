"""`lsmoea score`: the indicators of fronts from any implementation."""

import contextlib
import dataclasses
import math
import re
import statistics
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click
import moocore
import numpy as np

from lsmoea.api.indicators import hv, igd, igd_plus
from lsmoea.cli.reading import FORMS, OUTPUT_FILE, echo_table, require_new
from lsmoea.core.errors import InputError
from lsmoea.io.fronts import RunFront, read_fronts
from lsmoea.io.inference.columns import plain
from lsmoea.io.inference.objectives import ReadOptions
from lsmoea.io.table import counted, listed
from lsmoea.kernels.arrays import Floats
from lsmoea.problems import get_problem
from lsmoea.study.records import as_text, write_csv

MOST_POINTS = {2: 200_000, 3: 200_000, 4: 20_000, 5: 5_000, 6: 2_000, 7: 1_000, 8: 500}
MOST_TRUE_POINTS = 100_000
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


def _read(path: Path, options: ReadOptions, purpose: str = "") -> list[RunFront]:
    reading = read_fronts(path, options)
    click.echo(f"Read {purpose}{reading.summary}.", err=True)
    return reading.fronts


def _read_true_front(path: Path, options: ReadOptions) -> list[RunFront]:
    """It may hold only the objectives, or be laid out as the scored files are."""
    alike = dataclasses.replace(options, runs_by=["gaps"], maximize=(), part=None)
    same_columns = dataclasses.replace(alike, header=None, transposed=False)
    bare = ReadOptions(n_obj=options.n_obj, runs_by=["gaps"])
    for attempt in (same_columns, bare):
        with contextlib.suppress(InputError):
            return _read(path, attempt, "the true front ")
    return _read(path, alike, "the true front ")


def _true_points(pieces: list[RunFront], scored: RunFront) -> Floats:
    """In the order of the scored columns. Of several runs, the non-dominated points count."""
    points = np.vstack([piece.F for piece in pieces])
    ours, theirs = ([plain(name) for name in front.names] for front in (scored, pieces[0]))
    if sorted(ours) == sorted(theirs) and len(set(ours)) == len(ours):
        points = points[:, [theirs.index(name) for name in ours]]
    if len(points) > MOST_TRUE_POINTS:
        raise InputError(
            f"{pieces[0].source} has {len(points):,} points; "
            f"for a true front the most is {MOST_TRUE_POINTS:,}."
        )
    if len(pieces) > 1:
        return points[moocore.is_nondominated(points, maximise=scored.maximize)]
    return points


def _require_scorable(fronts: list[RunFront], problem: str | None) -> None:
    first = fronts[0]
    for front in fronts:
        points, n_obj = front.F.shape
        if n_obj not in MOST_POINTS:
            raise InputError(
                f"{front.source} has {n_obj} columns of objectives; expected 2 to "
                f"{max(MOST_POINTS)}. Name them with --columns."
            )
        if points > MOST_POINTS[n_obj]:
            raise InputError(
                f"{front.source} has {points:,} points; for {n_obj} objectives the "
                f"most is {MOST_POINTS[n_obj]:,}."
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
    if len(stated) > 1:
        raise InputError(f"These are fronts of several problems: {problems}. Score them apart.")
    if problem and stated and plain(problem) != plain(stated[0]):
        click.echo(f"Warning: the file says that it is of {problems}, not {problem}.", err=True)


def _scores(
    front: RunFront, true: Floats | None, reference: Floats | None, with_plus: bool
) -> dict[str, float]:
    F, maximize = front.F, front.maximize
    scores = {}
    if true is not None:
        scores["igd"] = igd(F, true, maximize=maximize)
        if with_plus:
            scores["igd_plus"] = igd_plus(F, true, maximize=maximize)
    box = true if reference is None else None
    return scores | {"hv": hv(F, box, reference=reference, maximize=maximize)}


def _echo_runs(fronts: list[RunFront], scores: list[dict[str, float]]) -> None:
    """A row for each run, and a summary for each algorithm."""
    rows: list[list[object]] = [["source", "run", "points", *map(_TITLES.get, scores[0])]]
    groups: dict[str, list[dict[str, float]]] = {}
    for front, found in zip(fronts, scores, strict=True):
        rows.append([front.source, front.run, len(front.F), *(f"{v:.10g}" for v in found.values())])
        groups.setdefault(front.algorithm, []).append(found)
    measures: dict[str, Any] = {
        "mean": statistics.fmean,
        "sd": lambda values: statistics.stdev(values) if len(values) > 1 else math.nan,
        "median": statistics.median,
    }
    for algorithm, group in groups.items():
        label = f"{algorithm} ({counted(len(group), 'run')})" if algorithm else f"{len(group)} runs"
        for name, measure in measures.items():
            values = (measure([found[key] for found in group]) for key in scores[0])
            rows.append([label, name, "", *(f"{value:.10g}" for value in values)])
    echo_table(rows)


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
@_list_option(
    "--maximize",
    help="The objectives to maximise, by name or by their number among the objectives, or `all`.",
)
@_list_option(
    "--runs-by",
    help="The columns that tell runs apart; or `gaps` for empty lines; or `none` for one front.",
)
@click.option("--transposed", is_flag=True, help="Each column is a point.")
@click.option(
    "--header/--no-header", default=None, help="Whether a first row of numbers is a header."
)
@click.option("--part", metavar="NAME", help="The worksheet or the array to read.")
@click.option("--keep-infeasible", is_flag=True, help="Also score points that break a constraint.")
@click.option("-o", "--output", type=OUTPUT_FILE, help="Also write the scores as CSV, with IGD+.")
def score(
    files: Sequence[Path],
    problem: str | None,
    front: Path | None,
    reference: Floats | None,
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
    if problem:
        get_problem(problem)
    require_new(output, [*files, front])
    options = ReadOptions(**flags)
    if reference is not None:
        if options.n_obj not in (None, len(reference)):
            raise InputError(f"--reference has {len(reference)} values, but -M is {options.n_obj}.")
        options = dataclasses.replace(options, n_obj=len(reference))
    if pieces := front and _read_true_front(front, options):
        options = dataclasses.replace(options, n_obj=pieces[0].F.shape[1])
    unique = {path.resolve(): path for path in files}.values()
    fronts = [found for path in unique for found in _read(path, options)]
    _require_scorable(fronts, problem)

    first, true = fronts[0], None
    if pieces:
        true = _true_points(pieces, first)
    elif problem:  # Its objectives are minimised, so a maximised column holds their negatives.
        true = get_problem(problem, first.F.shape[1]).pareto_front()
        true = np.where(first.maximize, -true, true)
    scores = [_scores(one, true, reference, bool(output or fronts[1:])) for one in fronts]
    if fronts[1:]:
        _echo_runs(fronts, scores)
    else:
        click.echo(f"{len(first.F)} points, {first.F.shape[1]} objectives")
        for name in ("igd", "hv"):
            if name in scores[0]:
                click.echo(f"{_TITLES[name]} {scores[0][name]:.10g}")
    if output:
        names = ["igd", "hv", "igd_plus"]
        rows = (
            [as_text(one.source), as_text(one.run), len(one.F), *map(found.get, names)]
            for one, found in zip(fronts, scores, strict=True)
        )
        write_csv(output, ["source", "run", "points", *names], rows)
