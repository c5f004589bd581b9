"""`lsmoea check`: runs from any implementation against the paper's cells."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click

from lsmoea.cli.reading import FORMS, OUTPUT_FILE, echo_table, require_new, run_sources
from lsmoea.core.errors import InputError
from lsmoea.io.runs import as_one_algorithm, read_runs
from lsmoea.io.table import counted, listed
from lsmoea.study.markup import cell_text
from lsmoea.study.records import write_csv

# These import SciPy, which would slow the start of every command.
lazy from lsmoea.paper.comparison import imported, verdicts
lazy from lsmoea.paper.design import published
lazy from lsmoea.study.statistics import summarise


@click.command(epilog=FORMS)
@run_sources
@click.option("-a", "--algorithm", help="The published column to compare all rows with.")
@click.option("-o", "--output", type=OUTPUT_FILE, help="Also write the verdicts as CSV.")
def check(
    paths: Sequence[Path],
    problem: str | None,
    n_obj: int | None,
    n_var: int | None,
    pool: Sequence[str],
    algorithm: str | None,
    output: Path | None,
) -> None:
    """Compare the runs in files or folders with the paper's published cells.

    A PATH is PlatEMO's Data folder, jMetal's indicator summary, or a table with one row per run
    and columns headed algorithm, problem, M, D, and igd or hv or both; seed is optional. Without a
    header it must have exactly these columns: algorithm, problem, M, D, seed, igd, hv.

    \b
    Examples:
      lsmoea check my_runs.csv
      lsmoea check Data/
      lsmoea check QualityIndicatorSummary.csv -M 2 -D 500
    """
    runs = read_runs(paths, pool=pool, algorithm=algorithm, problem=problem, m=n_obj, d=n_var)
    require_new(output, runs.files)
    values = as_one_algorithm(runs, algorithm) if algorithm else runs.values
    in_paper = {cell.algorithm for _, cell in published.by_cell()}
    others = [] if algorithm else [name for name in runs.first_seen if name not in in_paper]
    count = counted(sum(map(runs.run_count, others)), "run")
    skipped = [f"skipped {count} of algorithms that the paper lacks ({listed(others)})"]
    click.echo(runs.summary(skipped if others else []), err=True)

    lines, rows, unpublished, judged = [], [], 0, set()
    for indicator in ("IGD", "HV"):
        for cell, sample in sorted(values.get(indicator, {}).items()):
            if (entry := published.by_cell().get((indicator, cell))) is None:
                unpublished += 1
                continue
            ours = summarise(sample)
            verdict = verdicts.judge_published(entry, ours)
            remark = verdict.direction or ("weak" if verdict.weak else entry.mean_erratum)
            remark = "needs 2 runs" if verdict.verdict == "missing" else remark
            said = f"{verdict.verdict} ({remark})" if remark else verdict.verdict
            theirs, yours = f"{entry.mean} ({entry.sd})", cell_text(*ours[:2])
            lines.append([indicator, *cell, theirs, yours, ours.runs, said])
            outcome = verdict.weak, verdict.direction, verdict.verdict
            rows.append([indicator, *cell, entry.mean, entry.sd, *ours[:3], *outcome])
            judged.add(cell.row if algorithm else cell)
    if not rows:
        advice = " For an algorithm of your own, see `lsmoea compare`, or give --algorithm."
        raise InputError(
            f"{listed(paths)} has no run of a published cell: those have M = 2 or 3 and D = 500, "
            f"1000 or 2000.{advice if others else ''}"
        )
    keys = ["algorithm", "problem", "M", "D"]
    echo_table([["", *keys, "published", "yours", "runs", "verdict"], *lines])
    counts = Counter(str(row[-1]) for row in rows) + Counter({"not in the paper": unpublished})
    click.echo("Cells: " + ", ".join(f"{count} {kind}" for kind, count in counts.most_common()))
    spent = {cell: n for cell, n in runs.evaluations.items() if judged & {cell, cell.row}}
    if warning := imported.budget_remark(spent):
        click.echo(f"Warning: {warning}", err=True)
    if output:
        numbers = ["published_mean", "published_sd", "mean", "sd", "runs"]
        write_csv(output, ["indicator", *keys, *numbers, "weak", "direction", "verdict"], rows)
