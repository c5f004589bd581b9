"""`lsmoea score` and `lsmoea check`: results from any implementation."""

from collections import Counter
from pathlib import Path

import click

from lsmoea.cli.running import MOST_SCORED_OBJECTIVES
from lsmoea.core.errors import InputError
from lsmoea.indicators import hv, igd
from lsmoea.io.inputs import read_front, read_run_values
from lsmoea.problems import get_problem
from lsmoea.study.markup import cell_text
from lsmoea.study.records import write_csv

MOST_POINTS = {2: 200_000, 3: 200_000, 4: 20_000, 5: 5_000, 6: 2_000, 7: 1_000, 8: 500}
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_FORMS = """
    FILE may use commas, semicolons, tabs or spaces, decimal commas, UTF-8 or UTF-16, a title and
    empty rows, and may be up to 50 MB.
"""


@click.command(epilog=_FORMS)
@click.argument("file", type=_FILE)
@click.option("-p", "--problem", required=True, help="A built-in problem, such as DTLZ2.")
@click.option("-M", "--n-obj", type=int, help="The number of objectives that FILE must have.")
def score(file: Path, problem: str, n_obj: int | None) -> None:
    """Print IGD and HV of the front in FILE, as the paper computes them.

    FILE has one row per point and one column per objective, or is a result.npz. If columns are
    headed f1, f2, ..., other columns are ignored. Dominated points are dropped first.

    \b
    Example:
      lsmoea score front.csv --problem DTLZ2
    """
    get_problem(problem)
    F = read_front(file)
    points, found = F.shape
    if found != (n_obj or found) or found not in MOST_POINTS:
        raise InputError(
            f"{file} has {found} columns of objectives; expected "
            f"{n_obj or f'2 to {MOST_SCORED_OBJECTIVES}'}."
        )
    if points > MOST_POINTS[found]:
        raise InputError(
            f"{file} has {points:,} points; for {found} objectives the "
            f"most is {MOST_POINTS[found]:,}."
        )
    front = get_problem(problem, found).pareto_front()
    click.echo(
        f"{points} points, {found} objectives\nIGD {igd(F, front):.10g}\nHV {hv(F, front):.10g}"
    )


@click.command(epilog=_FORMS)
@click.argument("file", type=_FILE)
@click.option("-a", "--algorithm", help="The published column to compare all rows with.")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write the verdicts as CSV.",
)
def check(file: Path, algorithm: str | None, output: Path | None) -> None:
    """Compare the runs in FILE with the paper's published cells.

    FILE has one row per run, with columns headed algorithm, problem, M, D, and igd or hv or both;
    seed is optional. Without a header it must have exactly these columns: algorithm, problem, M,
    D, seed, igd, hv.

    \b
    Example:
      lsmoea check my_runs.csv
    """
    from lsmoea.paper import published, verdicts  # SciPy is slow to import
    from lsmoea.study.statistics import summarise

    if output and output.resolve() == file.resolve():
        raise InputError("--output would replace FILE.")
    lines, rows, unpublished = [], [], 0
    for indicator, samples in read_run_values(file, algorithm).items():
        for cell, values in sorted(samples.items()):
            if (entry := published.by_cell().get((indicator, cell))) is None:
                unpublished += 1
                continue
            ours = summarise(values)
            verdict = verdicts.judge_published(entry, ours)
            remark = verdict.direction or "weak" * verdict.weak or entry.mean_erratum
            remark = "needs 2 runs" if verdict.verdict == "missing" else remark
            said = f"{verdict.verdict} ({remark})" if remark else verdict.verdict
            lines.append(
                [
                    indicator,
                    *cell,
                    f"{entry.mean} ({entry.sd})",
                    cell_text(*ours[:2]),
                    ours.runs,
                    said,
                ]
            )
            rows.append(
                [
                    indicator,
                    *cell,
                    entry.mean,
                    entry.sd,
                    *ours[:3],
                    verdict.weak,
                    verdict.direction,
                    verdict.verdict,
                ]
            )
    if not rows:
        raise InputError(
            f"{file} has no run of a published cell: those have M = 2 "
            f"or 3 and D = 500, 1000 or 2000."
        )
    keys = ["algorithm", "problem", "M", "D"]
    table = [
        ["", *keys, "published", "yours", "runs", "verdict"],
        *([*map(str, line)] for line in lines),
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for line in table:
        click.echo("  ".join(map(str.ljust, line, widths)).rstrip())
    counts = Counter(str(row[-1]) for row in rows) + Counter({"not in the paper": unpublished})
    click.echo("Cells: " + ", ".join(f"{count} {kind}" for kind, count in counts.most_common()))
    if output:
        numbers = ["published_mean", "published_sd", "mean", "sd", "runs"]
        write_csv(output, ["indicator", *keys, *numbers, "weak", "direction", "verdict"], rows)
