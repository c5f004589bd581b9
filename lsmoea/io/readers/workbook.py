"""Workbooks: one table a worksheet."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lsmoea.io import limits
from lsmoea.io.inference.layout import lay_out
from lsmoea.io.readers.faulty_cells import FaultyCell, column_number, faulty_cells
from lsmoea.io.table import LOOKALIKES, Line, Number, RawTable, filled_width

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>/]*>')


def _require_small(path: Path) -> None:
    """Refuse a workbook that is too large, before it is parsed.

    One stray cell in a far corner would make the parser allocate all that lies before it.
    """
    with zipfile.ZipFile(path) as archive:
        limits.require_small_zip(path, archive)
        cells = 0
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                rows, letters = 0, {b"A"}
                for cell in _FILLED_CELL.finditer(archive.read(name)):
                    rows = max(rows, int(cell[2]))
                    letters.add(cell[1])
                cells += rows * max(column_number(column.decode()) for column in letters)
                limits.require_shape(path, rows - 1, cells)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return Number(repr(value).removesuffix(".0"))
    return str(value).translate(LOOKALIKES).strip()


def _show(path: Path, fault: FaultyCell, rows: list[list[str]]) -> None:
    """Write the fault into the rows, as a spreadsheet would into a CSV file."""
    height, width = fault.rows.stop, fault.columns.stop
    limits.require_shape(path, height - 1, height * width)
    rows += [[] for _ in range(height - len(rows))]
    for row in rows[fault.rows.start : height]:
        row += [""] * (width - len(row))
        row[fault.columns.start : width] = [fault.text] * len(fault.columns)


def note_empty_cells(table: RawTable) -> None:
    """Note the rows with empty cells, which in an .xls file cannot be told from errors."""
    width = max(map(filled_width, [*table.above[-1:], *table.lines]))
    full = {line.number for line in table.lines if all(line.fields[:width])}
    others = {number for numbers in table.skipped.values() for number in numbers}
    rows = range(table.lines[0].number, table.lines[-1].number + 1)
    if doubtful := [number for number in rows if number not in full and number not in others]:
        table.skipped["empty cells, which in an .xls file may be errors"] = doubtful


def read(path: Path) -> Iterator[RawTable]:
    from python_calamine import CalamineWorkbook, MergedCellsNotSupported, SheetTypeEnum

    faults = []
    if is_zipped := zipfile.is_zipfile(path):
        _require_small(path)
        with zipfile.ZipFile(path) as archive:
            faults = list(faulty_cells(archive))
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    names = [s.name for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    for name in names:
        try:
            sheet = workbook.get_sheet_by_name(name, load_merged_cells=True)
            merged = sheet.merged_cell_ranges or []
        except MergedCellsNotSupported:  # in an .ods file
            sheet = workbook.get_sheet_by_name(name, load_merged_cells=False)
            merged = []
        limits.require_shape(path, sheet.height - 1, sheet.height * sheet.width)
        rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        for fault in faults:
            if fault.sheet == name:
                _show(path, fault, rows)
        for (top, left), (bottom, _) in merged:
            for row in rows[top + 1 : bottom + 1]:  # a label that spans its rows
                if any(row) and left < len(row):
                    row[left] = rows[top][left]
        lines = [Line(number, row) for number, row in enumerate(rows, 1)]
        comments = {n: row[0][2:] for n, row in lines if row and row[0].startswith("# ")}
        for number, text in comments.items():
            rows[number - 1][0] = text
        table = lay_out(path, lines, comments, "", name if len(names) > 1 else "")
        if table.lines and not is_zipped:
            note_empty_cells(table)
        yield table
