"""`lsmoea compare`: tables, tests and a rank plot of runs made elsewhere."""

from collections.abc import Callable, Sequence
from pathlib import Path

import click

from lsmoea.cli.archives import shipped
from lsmoea.cli.reading import FORMS, echo_table, run_sources
from lsmoea.core.errors import InputError, match_name
from lsmoea.io.cells import Cell
from lsmoea.io.inference.run_table import PAPER_INDICATORS
from lsmoea.io.runs import ImportedRuns, RunValues, read_runs
from lsmoea.io.table import counted, listed
from lsmoea.kernels.garbage import collector_paused
from lsmoea.paper.design.layout import DVS, PAPER_ALGORITHMS
from lsmoea.study.archive import Archive

# These import SciPy, which would slow the start of every command.
lazy from lsmoea.paper.comparison import imported
lazy from lsmoea.paper.comparison.imported import column_name, valueless_remark
lazy from lsmoea.study.statistics import (
    Analysed,
    RankSumTest,
    column_marks,
    rankings,
    tally,
    widest,
)


def _part(values: RunValues, keep: Callable[[str, Cell], bool]) -> RunValues:
    parts = {
        indicator: {cell: sample for cell, sample in samples.items() if keep(indicator, cell)}
        for indicator, samples in values.items()
    }
    return {indicator: samples for indicator, samples in parts.items() if samples}


def _cells(values: RunValues) -> set[Cell]:
    return {cell for samples in values.values() for cell in samples}


def _algorithms(runs: ImportedRuns, values: RunValues) -> list[str]:
    """In the order of the files."""
    names = {cell.algorithm for cell in _cells(values)}
    return [name for name in runs.first_seen if name in names]


def _columns(runs: ImportedRuns, in_paper: RunValues, own: RunValues) -> dict[str, str]:
    """The column that each name means: ours if there is one, as "WOF (imported)" is the user's."""
    columns = {name: name for name in _algorithms(runs, own)}
    if in_paper:
        added = {name: column_name(name) for name in _algorithms(runs, in_paper)}
        columns |= added | {name: name for name in [*PAPER_ALGORITHMS, *added.values()]}
    return columns


def _remarks(runs: ImportedRuns, values: RunValues, budget_remark: Callable[..., str]) -> str:
    cells = _cells(values)
    rows = {cell.row for cell in cells}
    spent = {cell: counts for cell, counts in runs.evaluations.items() if cell in cells}
    lost = {key: n for key, n in runs.valueless.items() if key[0] in values and key[1].row in rows}
    return f"{budget_remark(spent)} {valueless_remark(lost)}".strip()


def _beside_archive(
    runs: ImportedRuns, values: RunValues, last: str, test: RankSumTest
) -> tuple[list[Analysed], str]:
    """Tables 5-10 and their notice."""
    if not (ours := Archive.read(shipped() / "archive").records).runs:
        raise InputError(f"There is no archive in {shipped() / 'archive'}; reinstall lsmoea.")
    algorithms = _algorithms(runs, values)
    last = (
        last if last in map(imported.column_name, algorithms) or last in PAPER_ALGORITHMS else DVS
    )
    notice = imported.notice(algorithms, _remarks(runs, values, imported.budget_remark))
    return imported.analyse_imported(values, algorithms, ours, last, test), notice


def _by_themselves(
    runs: ImportedRuns, values: RunValues, last: str, test: RankSumTest
) -> tuple[list[Analysed], str]:
    """The user's own tables and their notice."""
    algorithms = _algorithms(runs, values)
    columns = sorted(algorithms, key=lambda name: last in (name, imported.column_name(name)))
    remarks = _remarks(runs, values, imported.unequal_budget_remark)
    notice = imported.notice(algorithms, remarks, beside_archive=False)
    return imported.analyse_own(values, columns, test), notice


def _echo_ranking(tables: Sequence[Analysed]) -> None:
    ranked = widest(tables)
    last = ranked[0][0].columns[-1]
    lines: list[list[object]] = [["", "algorithm", "mean rank", "rows", f"+/-/= against {last}"]]
    for indicator, (ranks, rows, _) in rankings(tables).items():
        parts = [summaries for table, summaries in ranked if table.indicator == indicator]
        for name in sorted(ranks, key=ranks.__getitem__):
            marks = [mark for summaries in parts for mark in column_marks(name, summaries)]
            counts = "" if name == last else "/".join(map(str, tally(marks)))
            lines.append([indicator, name, f"{ranks[name]:.2f}", rows, counts])
    if lines[1:]:
        echo_table(lines)
    else:
        click.echo("No row has runs of all the algorithms, so there is no ranking.")
    flagged = [
        f"{table.indicator} of {cell.algorithm} on {cell.problem}"
        for table, summaries in tables
        for cell, summary in summaries.items()
        if summary.opposite
    ]
    if flagged:
        click.echo(f"(!) The ranks point the opposite way to the mark: {listed(flagged, 3)}.")


@click.command(epilog=FORMS)
@run_sources
@click.option(
    "-a",
    "--algorithm",
    "chosen",
    multiple=True,
    help="Import only this algorithm; may be repeated. It also names runs that have no name.",
)
@click.option(
    "--compare-with",
    help=f"The last column, with which the marks compare each other one: by default {DVS}, or "
    "else the last algorithm in the files.",
)
@click.option("--alone", is_flag=True, help="Leave out the archived runs of the paper's six.")
@click.option(
    "--alpha",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    default=0.05,
    show_default=True,
    help="The level of the tests.",
)
@click.option(
    "--correction",
    type=click.Choice(["none", "holm"], case_sensitive=False),
    default="none",
    show_default=True,
    help="For the several tests of a row.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path("results", "imported"),
    show_default=True,
    help="The folder for the tables.",
)
@collector_paused()
def compare(
    paths: Sequence[Path],
    problem: str | None,
    n_obj: int | None,
    n_var: int | None,
    pool: Sequence[str],
    chosen: Sequence[str],
    compare_with: str | None,
    alone: bool,
    alpha: float,
    correction: str,
    output: Path,
) -> None:
    """Make tables, tests and a rank plot of any algorithms' runs on any problems.

    Each algorithm in the files becomes a column. On the rows of Tables 5-10 it stands beside the
    archived runs of the paper's six; other rows get tables of their own. PATH is whatever
    `lsmoea check` reads, and may also hold igd_plus and cpu_seconds. Nothing is run.

    \b
    Examples:
      lsmoea compare Data/MyMOEA --compare-with MyMOEA
      lsmoea compare QualityIndicatorSummary.csv --correction holm -o my_tables
    """
    name = chosen[0] if len(chosen) == 1 else None
    runs = read_runs(
        paths, any_study=True, pool=pool, algorithm=name, problem=problem, m=n_obj, d=n_var
    )
    wanted = [match_name("algorithm", runs.algorithm_name(n), runs.first_seen) for n in chosen]
    values = _part(runs.values, lambda _, cell: not wanted or cell.algorithm in wanted)
    others = [name for name in runs.first_seen if wanted and name not in wanted]
    skipped = f"skipped {counted(len(others), 'algorithm')} not asked for ({listed(others, 3)})"
    click.echo(runs.summary([skipped] if others else []), err=True)
    if not values:
        raise InputError(f"No run of {listed(wanted)} has a value.")

    def is_in_paper(indicator: str, cell: Cell) -> bool:
        return not alone and indicator in PAPER_INDICATORS.values() and cell.row in imported.ROWS

    in_paper = _part(values, is_in_paper)
    own = _part(values, lambda indicator, cell: not is_in_paper(indicator, cell))
    if in_paper and len(_algorithms(runs, values)) == 1:  # The archive has no IGD+ or time to add.
        own = _part(own, lambda indicator, _: indicator in PAPER_INDICATORS.values())
    columns = _columns(runs, in_paper, own)
    last = runs.algorithm_name(compare_with or DVS)
    if compare_with and last in PAPER_ALGORITHMS and last not in columns and not alone:
        raise InputError(
            f"No run belongs in Tables 5-10, so there is no column {last}. Those tables have DTLZ, "
            "LSMOP and WFG with M = 2 or 3 and D = 500, 1000 or 2000."
        )
    last = columns[match_name("column", last, columns)] if compare_with else last

    test = RankSumTest(alpha, correction)
    tables, notice = _beside_archive(runs, in_paper, last, test) if in_paper else ([], "")
    own_tables, own_notice = _by_themselves(runs, own, last, test) if own else ([], "")
    tables += own_tables
    imported.write_imported(output, tables, notice or own_notice, test, own_notice)
    _echo_ranking(tables)
    click.echo(click.wrap_text(notice or own_notice, 100))
    if in_paper and own:
        click.echo(
            "The ranking is of Tables 5-10; --alone ranks your algorithms on all their rows."
        )
    unsized = {cell.problem for cell in _cells(own) if not (cell.M and cell.D)}
    if not alone and unsized & {row.problem for row in imported.ROWS}:
        click.echo("With -M and -D, runs of the paper's sizes stand beside its six algorithms.")
    names = ", ".join(table.name for table, _ in tables)
    click.echo(f"Saved {names}, friedman, posthoc, tests and ranks in {output}")
