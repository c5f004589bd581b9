"""Tables in the paper's layout, as CSV, Markdown and LaTeX, and the tests behind them as CSV."""

import itertools
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from lsmoea.core.files import write_text
from lsmoea.study.manuscript import latex_body
from lsmoea.study.markup import (
    MEAN_DIGITS,
    Block,
    Bold,
    cell_text,
    latex_document,
    markdown_table,
    markdown_text,
    scientific,
    without_repeats,
)
from lsmoea.study.model import Cell, Row, Table
from lsmoea.study.records import as_text, write_csv
from lsmoea.study.statistics import (
    PLAIN_TEST,
    Analysed,
    RankSumTest,
    Summaries,
    Summary,
    best_column,
    column_marks,
    rankings,
    tally,
    widest,
)

MISSING = "missing"
FLAG = "(!)"
OPPOSITE = "the mark follows the means, but the ranks point the opposite way."
TALLY = "+/-/="
ENDINGS = (".csv", ".md", ".tex", "-body.tex")  # of the files of one table


def write_noted(
    path: Path, header: Sequence[str], lines: Iterable[Sequence[Any]], notice: str
) -> None:
    """Write a CSV file. A notice is repeated on each line, in a last column headed `note`."""
    note = [as_text(notice)] if notice else []
    write_csv(path, [*header, *["note"] * len(note)], ([*line, *note] for line in lines))


def _csv_line(line: Sequence[str]) -> list[str]:
    return [text if text == TALLY else as_text(text) for text in line]


def _write_printed(
    stem: Path, captions: list[str], notice: str, header: list[str], blocks: list[Block], keys: int
) -> None:
    """Write the forms of a table that people read: Markdown, a LaTeX page and a LaTeX float."""
    captions = [*captions, notice] if notice else captions
    printed = [without_repeats(header, block) for block in blocks]
    title, *rest = map(markdown_text, captions)
    table = markdown_table(header, (line for block in printed for line in block))
    write_text(stem.with_suffix(".md"), "\n\n".join([f"# {title}", *rest, table]) + "\n")
    write_text(stem.with_suffix(".tex"), latex_document(captions, header, printed))
    write_text(f"{stem}-body.tex", latex_body(stem.name, captions, header, blocks, keys))


def _entry(summary: Summary) -> str:
    feasible = summary.infeasible < summary.runs
    parts = [
        cell_text(summary.mean, summary.sd) if feasible else "infeasible",
        f"[{summary.infeasible}/{summary.runs}]" if summary.infeasible else "",
        summary.mark,
    ]
    return " ".join(filter(None, parts))


def _highlighted(table: Table, row: Row, summaries: Summaries) -> list[str]:
    """Return the best column of a row, and those whose mean is printed the same."""
    if (best := best_column(table, row, summaries)) is None:
        return []
    shown = {
        cell.algorithm: (summaries[cell].run_rank, scientific(summaries[cell].mean, MEAN_DIGITS))
        for cell in (Cell(name, *row) for name in table.columns)
        if cell in summaries
    }
    return [name for name, entry in shown.items() if entry == shown[best]]


def _legend(table: Table, summaries: Summaries, test: RankSumTest, flagged: bool) -> str:
    if not table.rows:
        return "No row of this table was asked for."
    sentences = ["Mean (standard deviation); the best mean of a row is highlighted."]
    if any(summary.mark for summary in summaries.values()):
        correction = " after Holm's correction within each row" if test.correction == "holm" else ""
        sentences.append(
            "+, - and = mean significantly better than, worse than, and not different from "
            f"{table.columns[-1]} (Wilcoxon rank-sum test, p < {test.alpha:g}{correction})."
        )
    elif len(table.columns) > 1:
        sentences.append(f"A mark needs two runs of an algorithm and two of {table.columns[-1]}.")
    if flagged:
        sentences.append(f"{FLAG}: {OPPOSITE}")
    if any(summary.infeasible for summary in summaries.values()):
        sentences.append(
            "[k/n]: k of n runs found nothing feasible. They are left out of the mean and rank "
            "last, and the ranks of the runs then decide the mark and the highlight."
        )
    return " ".join(sentences)


def write_table(
    folder: Path,
    table: Table,
    summaries: Summaries,
    notice: str,
    test: RankSumTest = PLAIN_TEST,
    remarks: str = "",
) -> None:
    """Write a file for each of `ENDINGS`. `test` is the test that made the summaries.

    `remarks` say how the columns were run. They stand before the notice, wherever that does.

    A mark that the ranks contradict is flagged: in its cell or, so that scripts can parse the
    cells, in the note of its line of the CSV file. A table with no notice has no notes, and no
    flags; that is how the paper's own keep PlatEMO's form.
    """
    sizes = ["M", "D"] if table.shows_objectives else ["D"]
    unstated = {key for key in sizes if {getattr(row, key) for row in table.rows} == {0}}
    keys = ["Problem", *(key for key in sizes if key not in unstated)]
    flagged = {cell for cell, summary in summaries.items() if notice and summary.opposite}
    whole_note = f"{remarks} {notice}".strip()
    blocks: list[Block] = []
    csv_lines = []
    for _, rows in itertools.groupby(table.rows, key=lambda row: row.problem):
        blocks.append([])
        for row in rows:
            best = _highlighted(table, row, summaries)
            line = [row.problem, *(str(getattr(row, key) or "") for key in keys[1:])]
            printed = list(line)
            note = whole_note
            for name in table.columns:
                cell = Cell(name, *row)
                text = _entry(summaries[cell]) if cell in summaries else MISSING
                line.append(text)
                if cell in flagged:
                    text += f" {FLAG}"
                    note = f"{FLAG} {name}: {OPPOSITE} {note}"
                printed.append(Bold(text) if name in best else text)
            blocks[-1].append(printed)
            csv_lines.append([*line, note])
    marks = [column_marks(name, summaries) for name in table.columns]
    tallies = ["/".join(map(str, tally(column))) if column else "" for column in marks]
    footer = [TALLY, *[""] * (len(keys) - 1), *tallies]
    header = [*keys, *table.columns]
    csv_header, *csv_lines = (
        _csv_line(line if notice else line[:-1])
        for line in [[*header, "note"], *csv_lines, [*footer, whole_note]]
    )
    write_csv(folder / f"{table.name}.csv", csv_header, csv_lines)
    captions = [table.title, _legend(table, summaries, test, bool(flagged))]
    captions += [remarks] if remarks else []
    _write_printed(folder / table.name, captions, notice, header, [*blocks, [footer]], len(keys))


def _p_text(p: float) -> str:
    return "" if math.isnan(p) else f"{p:.2g}"


def write_ranking(
    folder: Path,
    tables: Sequence[Analysed],
    notice: str,
    test: RankSumTest = PLAIN_TEST,
    experiment: str = "",
) -> None:
    """Write the table `friedman`, with the mean ranks by each indicator, and posthoc.csv.

    The name of an `experiment` starts the names of its files.
    """
    prefix = f"{experiment}_" if experiment else ""
    control = next((table.columns[-1] for table, _ in widest(tables)), "")
    blocks: list[Block] = []
    posthoc = []
    for indicator, ranking in rankings(tables).items():
        ranks = ranking.mean_ranks
        tests = ranking.against(control)
        blocks.append([])
        for name in sorted(ranks, key=ranks.__getitem__):
            p_holm = tests[name][1] if name in tests else math.nan
            shown = Bold(_p_text(p_holm)) if p_holm < test.alpha else _p_text(p_holm)
            rank = f"{ranks[name]:.2f}"
            blocks[-1].append([indicator, name, rank, str(ranking.rows), _p_text(ranking.p), shown])
            posthoc.append([indicator, as_text(name), ranks[name], *tests.get(name, ["", ""])])
    legend = (
        "Algorithms are ranked by their mean in each row that has them all; 1 is best. Holm's p "
        f"compares a mean rank with that of {control}, and is highlighted below {test.alpha:g}."
    )
    if any(summary.infeasible for _, summaries in tables for summary in summaries.values()):
        legend += " Where a run found nothing feasible, the ranks of the runs replace the means."
    title = f"Friedman ranking in the experiment {experiment}" if experiment else "Friedman ranking"
    captions = [title, legend if blocks else "No row has runs of all the algorithms."]
    header = ["Indicator", "Algorithm", "Mean rank", "Rows", "Friedman's p", "Holm's p"]
    lines = (_csv_line(line) for block in blocks for line in block)
    write_noted(folder / f"{prefix}friedman.csv", header, lines, notice)
    _write_printed(folder / f"{prefix}friedman", captions, notice, header, blocks, 2)
    header = ["indicator", "algorithm", "mean_rank", "p", "p_holm"]
    write_noted(folder / f"{prefix}posthoc.csv", header, posthoc, notice)


def write_tests(path: Path, tables: Sequence[Analysed], notice: str = "") -> None:
    """Write a CSV file with the test behind each mark of the tables."""
    lines = []
    for table, summaries in tables:
        for cell, found in summaries.items():
            if found.mark:
                row = [table.indicator, as_text(cell.problem), cell.M or "", cell.D or ""]
                pair = [as_text(cell.algorithm), as_text(table.columns[-1])]
                lines.append([*row, *pair, found.p, found.p_adjusted, found.a12, found.mark])
    keys = ["indicator", "problem", "M", "D", "algorithm", "against"]
    write_noted(path, [*keys, "p", "p_adjusted", "a12", "mark"], lines, notice)
