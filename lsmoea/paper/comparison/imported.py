"""Runs that were made elsewhere: as more columns of Tables 5-10, or in tables of their own."""

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.io.runs import RunValues
from lsmoea.io.table import counted, listed
from lsmoea.paper.design.layout import ABLATIONS, PAPER_ALGORITHMS, TABLES
from lsmoea.study.model import AlgorithmSource, Cell, Row, Table, standard_budget
from lsmoea.study.records import Records
from lsmoea.study.setups import remarks_on, setup_of
from lsmoea.study.statistics import PLAIN_TEST, Analysed, RankSumTest, analyse
from lsmoea.study.tables import ENDINGS, write_ranking, write_table, write_tests

_MARK = "Imported:"  # starts the notice, by which earlier outputs are known
_MAIN_TABLES = [table for number, table in TABLES.items() if number not in ABLATIONS]
ROWS = frozenset(row for table in _MAIN_TABLES for row in table.rows)
_OWN_TABLES = {  # indicator: the table's name, and the start of its title
    "IGD": ("custom_igd", "IGD"),
    "HV": ("custom_hv", "HV"),
    "IGD+": ("custom_igd_plus", "IGD+"),
    "seconds": ("custom_seconds", "CPU time in seconds"),
}
_OTHER_FILES = ["friedman.csv", "posthoc.csv", "tests.csv", "ranks.png", "ranks.pdf", "ranks.csv"]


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
    span = _span(other)
    return (
        f"By their files, {len(other):,} of the runs took {span} evaluations, where the paper's "
        f"budget is {standard_budget(2):,} for two objectives and {standard_budget(3):,} for three."
    )


def _span(counts: Sequence[int]) -> str:
    return " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))


def unequal_budget_remark(evaluations: Mapping[Cell, Sequence[int]]) -> str:
    """What each algorithm took in the rows whose runs differ in their evaluations, worst first."""
    spent: dict[Row, dict[str, Sequence[int]]] = {}
    for cell, counts in evaluations.items():
        spent.setdefault(cell.row, {})[cell.algorithm] = counts
    ratios = {
        row: max(map(max, own.values())) / max(1, min(map(min, own.values())))
        for row, own in spent.items()
    }
    rows = [
        f"{row.problem}{f', M = {row.M}' * bool(row.M)}{f', D = {row.D}' * bool(row.D)} "
        f"({listed([f'{name} {_span(counts)}' for name, counts in spent[row].items()])})"
        for row in sorted(ratios, key=ratios.__getitem__, reverse=True)
        if ratios[row] > 1
    ]
    shown = "; ".join(rows[:4]) + (
        f"; and {counted(len(rows) - 4, 'more row')}" if rows[4:] else ""
    )
    return f"By their files, the runs took unequal evaluations on {shown}." if rows else ""


def valueless_remark(counts: Mapping[tuple[str, Cell], int]) -> str:
    """Which runs were left out, by indicator and cell."""
    cells = [
        f"{counted(count, 'run')} of {cell.algorithm} on {cell.problem} ({indicator})"
        for (indicator, cell), count in counts.items()
    ]
    return f"Left out for want of a value (NaN): {listed(cells, 3)}." if cells else ""


def notice(algorithms: Sequence[str], remark: str, beside_archive: bool = True) -> str:
    word = "That they had the same budget, problems and indicators is the user's word."
    if beside_archive:
        word = (
            "That they had the paper's budget, problems and indicators is the user's word. The "
            "other columns are lsmoea's archived runs, on the rows that have imported runs."
        )
    names = listed(algorithms, 12)
    return f"{_MARK} the runs of {names} were made elsewhere. {word} {remark}".strip()


def analyse_imported(
    values: RunValues,
    algorithms: Sequence[str],
    ours: Records,
    last: str,
    test: RankSumTest = PLAIN_TEST,
) -> list[Analysed]:
    """Those of Tables 5-10 in which these algorithms have runs. Marks refer to `last`."""
    names = [*PAPER_ALGORITHMS, *map(column_name, algorithms)]
    columns = [*(name for name in names if name != last), last]
    found: list[Analysed] = []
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
                found.append((table, analyse(table, samples, test, all_runs=True)))
    return found


def analyse_own(values: RunValues, columns: list[str], test: RankSumTest) -> list[Analysed]:
    """A table for each indicator, with the problems in the order of the files."""
    found: list[Analysed] = []
    for indicator, (name, title) in _OWN_TABLES.items():
        if samples := values.get(indicator):
            problems = {problem: k for k, problem in enumerate({c.problem: 0 for c in samples})}
            rows = sorted({c.row for c in samples}, key=lambda row: (problems[row.problem], row))
            table = Table(name, f"{title} of the imported runs", indicator, rows, columns)
            found.append((table, analyse(table, samples, test, all_runs=True)))
    return found


def _archived_remarks(table: Table) -> str:
    """How the columns from the archive were run. Nothing is known of the imported ones."""
    ours = dataclasses.replace(table, columns=PAPER_ALGORITHMS)
    setups = {
        (name, n_obj): setup_of(AlgorithmSource(name), n_obj)
        for name, n_obj in {(cell.algorithm, cell.M) for cell in ours.cells}
    }
    return f"Of the archived columns: {remarks_on(ours, setups)}"


def _earlier_outputs(folder: Path) -> list[Path]:
    """The files that an import writes, if they exist. None may be another's."""
    stems = [*(table.name for table in _MAIN_TABLES), *(name for name, _ in _OWN_TABLES.values())]
    names = [stem + ending for stem in [*stems, "friedman"] for ending in ENDINGS]
    paths = (folder / name for name in dict.fromkeys([*names, *_OTHER_FILES]))
    earlier = [path for path in paths if path.exists()]
    for path in earlier:
        # A picture, or a CSV file with no lines, does not show the notice.
        witness = folder / "friedman.md" if path.name in _OTHER_FILES else path
        if not witness.is_file() or _MARK.encode() not in witness.read_bytes():
            raise InputError(f"{path} would be replaced; choose another folder with --output.")
    return earlier


def write_imported(
    folder: Path,
    tables: Sequence[Analysed],
    note: str,
    test: RankSumTest = PLAIN_TEST,
    own_note: str = "",
) -> None:
    """Replaces the files of an earlier import, and no others. `own_note` is for the own tables."""
    from lsmoea.study.plots import write_ranks  # `lsmoea check` needs no Matplotlib.

    earlier = _earlier_outputs(folder)
    write_ranking(folder, tables, note, test)
    for table, summaries in tables:
        is_own = table.name == _OWN_TABLES[table.indicator][0]
        remarks = "" if is_own else _archived_remarks(table)
        write_table(folder, table, summaries, own_note or note if is_own else note, test, remarks)
    write_tests(folder / "tests.csv", tables, note)
    write_ranks(folder, tables, test, notice=note)
    stems = ["friedman", *(table.name for table, _ in tables)]
    written = {*_OTHER_FILES, *(stem + ending for stem in stems for ending in ENDINGS)}
    for path in earlier:
        if path.name not in written:
            path.unlink()
