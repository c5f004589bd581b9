"""Tables in the paper's layout, as CSV, Markdown and LaTeX."""

import itertools
import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from lsmoea.core.files import write_text
from lsmoea.study.markup import Bold, cell_text, latex_document, markdown_table, markdown_text
from lsmoea.study.model import Cell, Table
from lsmoea.study.records import as_text, write_csv
from lsmoea.study.statistics import Summary, best_column, column_marks, friedman, tally

Summaries = Mapping[Cell, Summary]
Block = list[list[str]]
MISSING = "missing"


def _write(
    stem: Path, captions: list[str], notice: str, header: list[str], blocks: list[Block]
) -> None:
    """Only the CSV file repeats a block's name and its M on every line."""
    lines = [line for block in blocks for line in block]
    note = [notice] if notice else []
    csv_lines = [
        [line[0] if line[0] == "+/-/=" else as_text(line[0]), *map(as_text, line[1:])]
        for line in lines
    ]
    write_csv(
        stem.with_suffix(".csv"),
        [*map(as_text, header), *["note"] * len(note)],
        [line + note for line in csv_lines],
    )
    printed = [[list(line) for line in block] for block in blocks]
    for block, shown in zip(blocks, printed, strict=True):
        for above, line in zip(block, shown[1:], strict=False):
            for column in range(2 if header[1] == "M" else 1):
                line[column] = "" if line[column] == above[column] else line[column]
    title, *rest = map(markdown_text, [*captions, *note])
    table = markdown_table(header, (line for block in printed for line in block))
    write_text(stem.with_suffix(".md"), "\n\n".join([f"# {title}", *rest, table]) + "\n")
    write_text(stem.with_suffix(".tex"), latex_document([*captions, *note], header, printed))


def write_table(folder: Path, table: Table, summaries: Summaries, notice: str) -> None:
    keys = ["Problem", "M", "D"] if table.shows_objectives else ["Problem", "D"]
    blocks: list[Block] = []
    for _, rows in itertools.groupby(table.rows, key=lambda row: row.problem):
        blocks.append([])
        for row in rows:
            best = best_column(table, row, summaries)
            line = [row.problem, *(str(getattr(row, key)) for key in keys[1:])]
            for name in table.columns:
                found = summaries.get(Cell(name, *row))
                text = cell_text(found.mean, found.sd, found.mark) if found else MISSING
                line.append(Bold(text) if name == best else text)
            blocks[-1].append(line)
    marks = [column_marks(name, summaries) for name in table.columns]
    footer = ["/".join(map(str, tally(column))) if column else "" for column in marks]
    blocks.append([["+/-/=", *[""] * (len(keys) - 1), *footer]])
    legend = (
        "Mean (standard deviation); the best mean of a row is highlighted. +, - and = mean "
        f"significantly better than, worse than, and not different from {table.columns[-1]} "
        "(Wilcoxon rank-sum test, p < 0.05)."
    )
    if not table.rows:
        legend = "No row of this table was asked for."
    header = [*keys, *table.columns]
    _write(folder / table.name, [table.title, legend], notice, header, blocks)


def write_ranking(folder: Path, tables: Sequence[tuple[Table, Summaries]], notice: str) -> None:
    """Friedman's mean ranks for each indicator, over the tables with the most columns."""
    columns = max((table.columns for table, _ in tables), key=len)
    blocks = []
    for indicator in ("IGD", "HV"):
        parts = [
            s for table, s in tables if (table.indicator, table.columns) == (indicator, columns)
        ]
        ranks, rows, p = friedman(
            indicator, columns, {c: s for part in parts for c, s in part.items()}
        )
        p_text = "" if math.isnan(p) else f"{p:.2g}"
        order = sorted(ranks, key=ranks.__getitem__)
        blocks.append(
            [[indicator, name, f"{ranks[name]:.2f}", str(rows), p_text] for name in order]
        )
    captions = ["Friedman ranking", "Algorithms are ranked by their mean in each row; 1 is best."]
    header = ["Indicator", "Algorithm", "Mean rank", "Rows", "Friedman's p"]
    _write(folder / "friedman", captions, notice, header, [block for block in blocks if block])
