"""Finding the data among the titles, comments, empty rows and totals of a text or a worksheet."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from lsmoea.io.array_table import ArrayTable
from lsmoea.io.table import Line, RawTable, filled_width, is_cell_error, is_number

SUMMARY = re.compile(r"(grand )?total|sum|mean|average|avg|median|std?\.? ?(dev)?|sd", re.I)
EXTREME = re.compile(r"min(imum)?|max(imum)?|best|worst|count|\d\d%", re.I)
_RUN_LABEL = re.compile(r"\W*(run|seed|set|trial|execution)[\s_#:=]*\d+\W*", re.I)
# What stands where a number should: a mark for a missing one, or a number with a unit.
_FAULTY = re.compile(r"n/?a|null|none|#[A-Z/0]+[!?]?|[+-]?[.,]?\d[\d.,' ]*(e[+-]?\d+)? ?\D*", re.I)
_ONLY_NUMBERS = re.compile(r"[+-]?[.,]?\d[\d\s.,;|eE+-]*")
_DATE = re.compile(r"\d+([-.])\d+\1\d+( .*)?")
_SAMPLE = 2000  # lines that show what a row of data looks like


def meant_as_number(text: str) -> bool:
    return (
        is_number(text) or is_cell_error(text) or bool(len(text) < 40 and _FAULTY.fullmatch(text))
    )


def are_column_numbers(texts: Sequence[str]) -> bool:
    """Whether the texts count 0, 1, ... or 1, 2, ..., as a nameless data frame's header does."""
    counts = ([str(first + k) for k in range(len(texts))] for first in (0, 1))
    return len(texts) > 1 and list(texts) in counts


def _numeric(line: Line) -> frozenset[int]:
    """The columns that hold a number, or a spreadsheet's error in place of one."""
    fields = enumerate(line.fields)
    return frozenset(column for column, text in fields if is_number(text) or is_cell_error(text))


def _filled(line: Line) -> list[str]:
    return [text for text in line.fields if text]


def _is_label(line: Line) -> bool:
    return len(filled := _filled(line)) <= 4 and bool(_RUN_LABEL.fullmatch(" ".join(filled)))


def _is_numbered_header(line: Line, typical: Line) -> bool:
    """Whether the line is a header such as `,0,1` or `0,1,run`, unlike a typical row of data."""
    numeric = _numeric(line)
    lacks = _numeric(typical) - numeric or (typical.fields[0] and not line.fields[0])
    return bool(lacks) and are_column_numbers([line.fields[column] for column in sorted(numeric)])


def _resembles(line: Line, typical: Line) -> bool:
    """Whether the line is a row of data, perhaps a faulty one, and no title or header."""
    filled, usual = _filled(line), _numeric(typical)
    if len(filled) == 1:
        text = filled[0]
        return bool(_ONLY_NUMBERS.fullmatch(text) and not (text.isdigit() or _DATE.fullmatch(text)))
    if _is_numbered_header(line, typical):
        return False
    return 2 * len(_numeric(line) & usual) >= len(usual) or all(map(meant_as_number, filled))


def _first_row(lines: list[Line]) -> float:
    """The number of the line on which the data begin; infinite if there are none.

    Most rows have their numbers in the same columns. The data begin with the first such row, or
    with the rows just above it that resemble it, however much text they hold.
    """
    sample = (line for line in lines if len(_filled(line)) > 1)
    shapes = Counter(itertools.islice(filter(None, map(_numeric, sample)), _SAMPLE))
    if not shapes:
        return math.inf
    usual = max(shapes, key=lambda shape: (shapes[shape] * len(shape), len(shape)))
    start = next(i for i, line in enumerate(lines) if usual <= _numeric(line))
    typical = next(line for line in lines[start:] if usual == _numeric(line))
    if lines[start] is typical and lines[start + 1 :]:
        start += _is_numbered_header(typical, lines[start + 1])
        typical = lines[start]
    while start and _resembles(lines[start - 1], typical):
        start -= 1
    return lines[start].number


def _is_prose(line: Line, first: Line) -> bool:
    filled = _filled(line)
    if len(filled) == 1:
        return not meant_as_number(filled[0]) and not re.search(r"[,;\t|]\s*-?\d", filled[0])
    return filled_width(line) != filled_width(first) and not any(map(meant_as_number, filled))


def lay_out(
    path: Path, lines: list[Line], comments: dict[int, str], separator: str, part: str = ""
) -> RawTable:
    """Sort the lines, empty ones included. If none holds data, the table has no rows."""
    unit = "line" if separator else "row"
    table = RawTable(path, [], part, comments=comments, separator=separator, unit=unit)
    labels = {line.number for line in lines if _is_label(line)}
    not_data = comments.keys() | labels
    written = [line for line in lines if any(line.fields)]
    start = _first_row([line for line in written if line.number not in not_data])
    table.above = [line for line in written if line.number < start]
    headers = {tuple(_filled(line)) for line in table.above if line.number not in comments}
    summarised = False
    for line in (line for line in lines if line.number >= start):
        filled, row = _filled(line), len(table.lines)
        if line.number in labels:
            table.run_labels.append(row)
        elif line.number in comments and not filled:
            table.run_starts.append(row)
        elif not filled:
            table.gaps.append(row)
        elif line.number in comments:
            table.gaps.append(row)
            table.skip("comments", line)
        elif row and tuple(filled) in headers:
            table.run_starts.append(row)
            table.skip("repeated headings", line)
        elif row and (
            SUMMARY.fullmatch(filled[0]) or (summarised and EXTREME.fullmatch(filled[0]))
        ):
            summarised = True
            table.gaps.append(row)
            table.skip("totals", line)
        elif row and not is_number(filled[0]) and _is_prose(line, table.lines[0]):
            table.gaps.append(row)
            table.prose.append(line)
            table.skip("text", line)
        else:
            table.lines.append(line)
    table.width = max(map(filled_width, table.lines), default=0)
    return table


def transposed(table: RawTable, header: Line | None) -> RawTable:
    """The table with its columns as rows, whose messages name the file's columns."""
    if isinstance(table, ArrayTable):
        return table.transposed(header)
    rows = [line.fields for line in [*([header] if header else []), *table.lines]]
    columns = itertools.zip_longest(*rows, fillvalue="")
    lines = [Line(number, list(fields)) for number, fields in enumerate(columns, 1)]
    turned = lay_out(table.path, lines, {}, table.separator or "", table.part)
    turned.metadata, turned.unit = table.metadata, "column"
    return turned
