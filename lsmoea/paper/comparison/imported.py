"""Tables 5-10 with more columns, for runs that were made elsewhere."""

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.io.runs import RunValues
from lsmoea.paper.design.layout import ABLATIONS, PAPER_ALGORITHMS, TABLES
from lsmoea.study.model import Cell, Table, standard_budget
from lsmoea.study.records import Records
from lsmoea.study.statistics import Samples, Summary, compare, summarise
from lsmoea.study.tables import write_ranking, write_table

Analysed = tuple[Table, dict[Cell, Summary]]
_MARK = "Imported:"  # starts the notice, by which earlier outputs are known
_MAIN_TABLES = [table for number, table in TABLES.items() if number not in ABLATIONS]
ROWS = frozenset(row for table in _MAIN_TABLES for row in table.rows)


def column_name(algorithm: str) -> str:
    return f"{algorithm} (imported)"


def budget_remark(evaluations: Mapping[Cell, Sequence[int]]) -> str:
    """A warning if files state another budget. A last generation may overshoot it."""
    other = [
        spent
        for cell, counts in evaluations.items()
        for spent in counts
        if not 0.99 <= spent / standard_budget(cell.M) <= 1.1
    ]
    if not other:
        return ""
    span = " to ".join(f"{spent:,}" for spent in sorted({min(other), max(other)}))
    return (
        f"By their files, {len(other):,} of the runs took {span} evaluations, where the paper's "
        f"budget is {standard_budget(2):,} for two objectives and {standard_budget(3):,} for three."
    )


def notice(algorithms: Sequence[str], remark: str) -> str:
    return (
        f"{_MARK} the runs of {', '.join(algorithms)} were made elsewhere. That they had the "
        "paper's budget, problems and indicators is the user's word. The other columns are "
        f"lsmoea's archived runs, on the rows that have imported runs. {remark}"
    ).strip()


def _analyse(table: Table, samples: Samples) -> dict[Cell, Summary]:
    """Each test takes all runs of its two cells, so a short column changes no other's marks."""
    summaries = {}
    for cell in table.cells:
        values, last = samples.get(cell), samples.get(cell._replace(algorithm=table.columns[-1]))
        if values and last and values is not last and min(len(values), len(last)) > 1:
            summaries[cell] = compare(table.indicator, values, last, max(len(values), len(last)))
        elif values:
            summaries[cell] = summarise(values)
    return summaries


def analyse_imported(
    values: RunValues, algorithms: Sequence[str], ours: Records, last: str
) -> list[Analysed]:
    """The tables in which these algorithms have runs. Marks compare each column with `last`."""
    names = [*PAPER_ALGORITHMS, *map(column_name, algorithms)]
    columns = [*(name for name in names if name != last), last]
    found = []
    for indicator in ("IGD", "HV"):
        imported = {
            cell._replace(algorithm=column_name(cell.algorithm)): sample
            for cell, sample in values.get(indicator, {}).items()
            if cell.algorithm in algorithms
        }
        samples, covered = ours.samples(indicator) | imported, {cell.row for cell in imported}
        for table in _MAIN_TABLES:
            if table.indicator == indicator and (rows := [r for r in table.rows if r in covered]):
                table = dataclasses.replace(table, rows=rows, columns=columns)
                found.append((table, _analyse(table, samples)))
    return found


def write_imported(folder: Path, tables: Sequence[Analysed], note: str) -> None:
    """Replaces the tables of an earlier import, and no others."""
    stems = [*(table.name for table in _MAIN_TABLES), "friedman"]
    paths = (folder / f"{stem}.{suffix}" for stem in stems for suffix in ("csv", "md", "tex"))
    earlier = [path for path in paths if path.exists()]
    for path in earlier:
        if _MARK.encode() not in path.read_bytes():
            raise InputError(f"{path} would be replaced; choose another folder with --output.")
    for table, summaries in tables:
        write_table(folder, table, summaries, note)
    write_ranking(folder, tables, note)
    for path in earlier:
        if path.stem not in {"friedman", *(table.name for table, _ in tables)}:
            path.unlink()
