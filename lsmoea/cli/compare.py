"""`lsmoea compare`: runs made elsewhere as a column of the paper's tables."""

from collections.abc import Sequence
from pathlib import Path

import click

from lsmoea.cli.archives import shipped
from lsmoea.cli.reading import FORMS, echo_table, run_sources
from lsmoea.core.errors import InputError, match_name
from lsmoea.io.runs import read_runs
from lsmoea.io.table import counted, listed
from lsmoea.paper.design.layout import DVS, PAPER_ALGORITHMS
from lsmoea.study.archive import Archive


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
    default=DVS,
    show_default=True,
    help="The last column, with which the marks compare each other one. It may be yours.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path("results", "imported"),
    show_default=True,
    help="The folder for the tables.",
)
def compare(
    paths: Sequence[Path],
    problem: str | None,
    n_obj: int | None,
    n_var: int | None,
    chosen: Sequence[str],
    compare_with: str,
    output: Path,
) -> None:
    """Add your runs to Tables 5-10, with marks and a Friedman ranking.

    Each algorithm in the files becomes a column beside the archived runs of the paper's six.
    PATH is whatever `lsmoea check` reads. Nothing is run.

    \b
    Examples:
      lsmoea compare Data/MyMOEA --compare-with MyMOEA
      lsmoea compare my_runs.csv -o my_tables
    """
    from lsmoea.paper.comparison import imported  # SciPy is slow to import
    from lsmoea.study.statistics import column_marks, friedman, tally

    name = chosen[0] if len(chosen) == 1 else None
    runs = read_runs(paths, algorithm=name, problem=problem, m=n_obj, d=n_var)
    wanted = [match_name("algorithm", runs.algorithm_name(n), runs.first_seen) for n in chosen]
    cells = {cell for samples in runs.values.values() for cell in samples}
    used = {c for c in cells if c.row in imported.ROWS and c.algorithm in (wanted or [c.algorithm])}
    unused = [f"{c.algorithm} {c.problem} M={c.M} D={c.D}" for c in sorted(cells - used)]
    left = [f"skipped {counted(len(unused), 'cell')} not asked for or not in the tables"]
    click.echo(runs.summary([f"{left[0]} ({listed(unused, 3)})"] if unused else []), err=True)
    if not used:
        raise InputError(
            "No run belongs in Tables 5-10, which have DTLZ, LSMOP and WFG with M = 2 or 3 and "
            "D = 500, 1000 or 2000."
        )
    algorithms = [name for name in runs.first_seen if any(name == c.algorithm for c in used)]
    # A plain name means our column if we have one; "WOF (imported)" means the user's.
    columns = {name: imported.column_name(name) for name in algorithms}
    columns |= {name: name for name in [*PAPER_ALGORITHMS, *columns.values()]}
    last = columns[match_name("column", runs.algorithm_name(compare_with), columns)]
    if not (ours := Archive.read(shipped() / "archive").records).runs:
        raise InputError(f"There is no archive in {shipped() / 'archive'}; reinstall lsmoea.")

    tables = imported.analyse_imported(runs.values, algorithms, ours, last)
    remark = imported.budget_remark({c: n for c, n in runs.evaluations.items() if c in used})
    notice = imported.notice(algorithms, remark)
    imported.write_imported(output, tables, notice)
    lines: list[list[object]] = [["", "algorithm", "mean rank", "rows", f"+/-/= against {last}"]]
    for indicator in ("IGD", "HV"):
        parts = [summaries for table, summaries in tables if table.indicator == indicator]
        summaries = {cell: summary for part in parts for cell, summary in part.items()}
        ranks, rows, _ = friedman(indicator, tables[0][0].columns, summaries)
        for name in sorted(ranks, key=ranks.__getitem__):
            marks = "" if name == last else "/".join(map(str, tally(column_marks(name, summaries))))
            lines.append([indicator, name, f"{ranks[name]:.2f}", rows, marks])
    echo_table(lines)
    click.echo(click.wrap_text(notice, 100))
    click.echo(f"Saved {', '.join(table.name for table, _ in tables)} and friedman in {output}")
