"""Error cells, and formulas that were never calculated, are not taken for empty cells."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
from user_files import cli, scored, scratch  # noqa: F401

from lsmoea.io.readers import workbook
from lsmoea.io.readers.text import read_table

REFERENCE = ["--reference", "6,6"]
POINTS = [[1, 5], [2, 4], [3, 3]]


def saved(rows, edits=None):
    """A workbook whose second sheet has these rows, after edits to the text of its XML."""
    book = openpyxl.Workbook()
    book.active.append(["Notes", "none"])
    sheet = book.create_sheet("R&D")
    for row in rows:
        sheet.append(row)
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("book.xlsx", "w") as edited:
        for name in plain.namelist():
            text = plain.read(name).decode().replace("<v></v>", "<v/>").replace("<v />", "<v/>")
            for old, new in (edits or {}).items():
                text = text.replace(old, new)
            edited.writestr(name, text)
    return "book.xlsx"


def with_column(heading, entries):
    return [["f1", "f2", heading], *([*f, entry] for f, entry in zip(POINTS, entries, strict=True))]


FAULTY = {
    "a row": ([["f1", "f2"], [1, 5], ["#DIV/0!"] * 2, [3, 3]], "row 3: '#DIV/0!' in column 1"),
    "the last row": ([*POINTS, ["#N/A"] * 2], "row 4: '#N/A' in column 1"),
    "the first row": (
        [["design", "cost", "mass"], ["a", "#NUM!", "#NUM!"], ["b", 1, 5], ["c", 2, 4]],
        "row 2: '#NUM!' in column 2",
    ),
    "a constraint": (with_column("g1", ["#REF!"] * 3), "row 2: '#REF!' in column 3"),
    "feasibility": (
        with_column("feasible", [True, "#VALUE!", True]),
        "row 3: '#VALUE!' in column 3",
    ),
    "a run": (with_column("run", [1, 1, "#N/A"]), "row 4: '#N/A' in column 3"),
    "formulas": (with_column("g1", ["=B2-4"] * 3), "row 2: the formula in column 3 has no saved"),
    "a row of formulas": ([*POINTS, ["=A3+1", "=B3-1"]], "row 4: the formula in column 1"),
    "nothing but formulas": ([["f1", "f2"], ["=1", "=5"]], "row 2: the formula in column 1"),
}


@pytest.mark.parametrize(("rows", "message"), FAULTY.values(), ids=FAULTY)
def test_a_faulty_cell_is_named(rows, message):
    assert message in cli("score", saved(rows), *REFERENCE, status=1)


def test_saved_values_count_unless_they_are_a_writers_zeros():
    rows = with_column("g1", ["=B2-4", "=B3-4", "=B4-4"])
    zeros = {"<v/>": "<v>0</v>"}
    assert "no saved value" in cli("score", saved(rows, zeros), *REFERENCE, status=1)
    assert scored(saved(rows, zeros | {'fullCalcOnLoad="1"': ""}), *REFERENCE) == [("1", 3, 12)]
    values = {"B2-4</f><v/>": "B2-4</f><v>1</v>"} | zeros
    assert scored(saved(rows, values), *REFERENCE) == [("1", 2, 11)]


def test_faulty_cells_that_are_not_used_do_no_harm():
    rows = [['="Title"'], *with_column("note", ["#N/A", "=A1", "ok"]), ["Mean", "=AVERAGE(B3:B5)"]]
    assert scored(saved(rows), *REFERENCE) == [("1", 3, 12)]


def test_a_constraint_that_is_really_empty_is_reported():
    output = cli("score", saved(with_column("g1", [None] * 3)), *REFERENCE)
    assert "g1 has no numbers, so it rules out no point" in output


def open_document(last_cells):
    def row(cells, repeats=1):
        return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'

    def numbers(values):
        cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
        return "".join(map(cell.format, values))

    rows = row(numbers([1, 5])) + row(numbers([2, 4]), 2) + row(last_cells) + row(numbers([3, 3]))
    spaces = " ".join(
        f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile("book.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return "book.ods"


def test_open_document_files():
    cell = '<table:table-cell table:number-columns-repeated="2" table:formula="of:=1/0"'
    error = (
        f'{cell} office:value-type="string" office:string-value="" calcext:value-type="error">'
        "<text:p>Err:502</text:p></table:table-cell>"
    )
    output = cli("score", open_document(error), *REFERENCE, status=1)
    assert "row 4: 'Err:502' in column 1" in output
    output = cli("score", open_document(f"{cell}/>"), *REFERENCE, status=1)
    assert "row 4: the formula in column 1" in output


def test_the_empty_cells_of_an_xls_file_are_reported():
    """No library here writes that format, so text stands in for its rows."""
    Path("rows.csv").write_text("f1,f2,g1\n1,5,0\n,,\n2,4,\n3,3,0\n")
    workbook.note_empty_cells(table := read_table(Path("rows.csv")))
    assert table.omissions()[0].endswith("may be errors (lines 3, 4)")
