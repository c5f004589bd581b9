"""Error cells, and formulas without a saved value, both of which calamine reads as empty."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

from lsmoea.io.table import UNSAVED, is_cell_error

_XLSX_SUSPECT = re.compile(rb"""\bt=["']e["']|<(\w+:)?f[\s>/]""")
_ODS_SUSPECT = re.compile(rb""":value-type=["']error["']|:formula=""")


class FaultyCell(NamedTuple):
    """A faulty cell, with indices from 0. An OpenDocument file may repeat one over a range."""

    sheet: str
    rows: range
    columns: range
    text: str


def faulty_cells(archive: ZipFile) -> Iterator[FaultyCell]:
    if "xl/workbook.xml" in archive.namelist():
        yield from _in_xlsx(archive)
    elif "content.xml" in archive.namelist():
        yield from _in_ods(archive)


def column_number(letters: str) -> int:
    """1 for A, and 27 for AA."""
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters)))


def _local(name: str) -> str:
    """A name without its namespace, which differs between the dialects of a format."""
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _rows(archive: ZipFile, member: str, tag: str) -> Iterator[tuple[str, ElementTree.Element]]:
    """Each row with the name of its table, if it has one. Only one row is in memory at a time."""
    table = ""
    with archive.open(member) as file:
        for event, element in ElementTree.iterparse(file, ("start", "end")):
            if event == "start" and _local(element.tag) == "table":
                table = _attributes(element).get("name", "")
            elif event == "end" and _local(element.tag) == tag:
                yield table, element
                element.clear()


def _error_text(text: str) -> str:
    return text if is_cell_error(text) else "#ERROR!"


def _in_xlsx(archive: ZipFile) -> Iterator[FaultyCell]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    settings = book.iterfind("{*}calcPr")
    is_uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in settings)
    for sheet in map(_attributes, book.iterfind("{*}sheets/{*}sheet")):
        target = targets.get(sheet.get("id"), "")
        member = target[1:] if target.startswith("/") else f"xl/{target}"
        if member in archive.namelist() and _XLSX_SUSPECT.search(archive.read(member)):
            for (row, column), text in _in_xlsx_sheet(archive, member, is_uncalculated).items():
                yield FaultyCell(
                    sheet["name"], range(row - 1, row), range(column - 1, column), text
                )


def _in_xlsx_sheet(
    archive: ZipFile, member: str, is_uncalculated: bool
) -> dict[tuple[int, int], str]:
    """The texts of the faulty cells, by their rows and columns from 1."""
    faults, zeros, has_results, row = {}, {}, False, 0
    for _, element in _rows(archive, member, "row"):
        row, column = int(element.get("r", row + 1)), 0
        for cell in element.iterfind("{*}c"):
            column = column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
            value = cell.findtext("{*}v")
            if cell.get("t") == "e":
                faults[row, column] = _error_text(value or "")
            elif cell.find("{*}f") is None:
                continue
            elif not value and (value is None or is_uncalculated or cell.get("t") != "str"):
                faults[row, column] = UNSAVED
            elif value == "0":
                zeros[row, column] = UNSAVED
            else:
                has_results = True
    # XlsxWriter saves 0 for every formula, and asks the spreadsheet to calculate them.
    return faults | zeros if is_uncalculated and not has_results else faults


def _in_ods(archive: ZipFile) -> Iterator[FaultyCell]:
    if not _ODS_SUSPECT.search(archive.read("content.xml")):
        return
    heights: dict[str, int] = {}
    for sheet, element in _rows(archive, "content.xml", "table-row"):
        top, columns = heights.get(sheet, 0), range(0)
        heights[sheet] = top + int(_attributes(element).get("number-rows-repeated", 1))
        for cell in element:
            attributes, text = _attributes(cell), "".join(cell.itertext()).strip()
            width = int(attributes.get("number-columns-repeated", 1))
            columns = range(columns.stop, columns.stop + width)
            kinds = [value for name, value in cell.items() if _local(name) == "value-type"]
            if "error" in kinds or ("formula" in attributes and is_cell_error(text)):
                yield FaultyCell(sheet, range(top, heights[sheet]), columns, _error_text(text))
            elif "formula" in attributes and not kinds and not len(cell):
                yield FaultyCell(sheet, range(top, heights[sheet]), columns, UNSAVED)
