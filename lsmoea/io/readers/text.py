"""Text files, as people, Windows, spreadsheets and other libraries save them."""

import codecs
import csv
import itertools
import re
import statistics
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.io import limits
from lsmoea.io.inference.layout import lay_out
from lsmoea.io.readers.compressed import read_bytes
from lsmoea.io.table import LOOKALIKES, Line, RawTable, Unsuitable, is_number

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_BINARY = {
    b"PK\x03\x04": "a zip file; name a workbook .xlsx and NumPy's arrays .npz, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an old workbook; name it .xls, or save it as CSV",
    b"\x1f\x8b": "compressed twice; unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it first",
    b"MATLAB 5": "a MATLAB file; name it .mat",
    b"\x93NUMPY": "a NumPy array; name it .npy",
    b"\x80": "a pickle, which is never read because it can run code; save it as CSV or .npy",
}
# A comment, but not a spreadsheet's error value, nor the heading # of row numbers.
_COMMENT = re.compile(
    r"\s*(%+|//|```|sep=|"
    r"#(?![,;] ?[^\W\d]|DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|#{3,}\s*[,;\t])#*)"
)
# A spreadsheet puts a comment in quotes if it holds a comma.
_QUOTED_COMMENT = re.compile(r'"((?:[%#] |//)[^"]*)"[,;\t"]*')
_PRINTED_LIST = re.compile(r"\s*[\[(]+([\d\s.,eE+-]*)[\])]+,?\s*")
_SEPARATORS = ";\t| ,"  # commas come last: they may be decimal
_SAMPLE = 200  # lines that decide the separator
_LONGEST_FIELD = 50  # lines within one pair of quotes


def _decode(path: Path) -> str:
    data = read_bytes(path, limits.LARGEST_FILE)
    for start, cause in _BINARY.items():
        if data.startswith(start):
            raise Unsuitable(f"{path} is {cause}.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 4 * data[:200].count(0) > len(data[:200]):
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    # Numbers and the names that we match are ASCII, so a legacy code page does no harm.
    text = data.decode(encoding, errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file; save it as CSV.")
    return text if text.isascii() and "\x1a" not in text else text.translate(LOOKALIKES)


def _split(text: str, separator: str) -> list[str]:
    """Split one line. A space stands for any run of white space."""
    if printed := _PRINTED_LIST.fullmatch(text):
        text = printed[1]
    if separator in ", ":
        text = text.removesuffix(";")  # as a row of MATLAB's ends
    if '"' not in text:
        return [field.strip() for field in text.split(None if separator == " " else separator)]
    if separator == " ":
        text = " ".join(text.split())
    try:
        fields = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [text]
    return [field.strip() for field in fields]


def _numbers_found(text: str, separator: str) -> int:
    fields = [field for field in _split(text[:2000], separator) if field]
    if separator == " " and any(
        field[0] == "," or field[-1] == "," or field.count(",") > 1 for field in fields
    ):
        return 0
    return sum(map(is_number, fields)) if len(fields) > 1 else 0


def _separator(texts: list[str]) -> str:
    """The separator that parts most numbers from their neighbours."""
    rows = (text for text in texts if re.search(r"\d", text) and not _COMMENT.match(text))
    counts = [
        {mark: _numbers_found(text, mark) for mark in _SEPARATORS}
        for text in itertools.islice(rows, _SAMPLE)
    ]
    usual = statistics.median_high([max(count.values()) for count in counts] or [0])
    counts = [count for count in counts if max(count.values()) >= usual]  # without titles
    return max(_SEPARATORS, key=lambda mark: sum(count[mark] for count in counts))


def _lines_in_row(texts: list[str], start: int, separator: str) -> int:
    """The number of lines in a row: more than one if a quoted field holds line breaks.

    A stray quote swallows no row of data.
    """
    if texts[start].count('"') % 2:
        opening = _numbers_found(texts[start], separator)
        for count, text in enumerate(texts[start + 1 : start + _LONGEST_FIELD], 2):
            if _numbers_found(text.partition('"')[0], separator) >= max(opening, 2):
                break
            if text.count('"') % 2:
                return count
    return 1


def read_table(path: Path) -> RawTable:
    whole = _decode(path)
    limits.require_shape(path, max(whole.count("\n"), whole.count("\r")) - 1, 0)
    texts = re.split(r"\r{1,2}\n|\r|\n", whole)
    if '"' in whole:
        texts = [found[1] if (found := _QUOTED_COMMENT.fullmatch(text)) else text for text in texts]
    separator = _separator(texts)
    lines, comments, index, cells = [], {}, 0, 0
    while index < len(texts):
        text, count = texts[index], 1
        if comment := _COMMENT.match(text):
            text = comments[index + 1] = text[comment.end() :].lstrip(" ")
            if comment[1] in ("```", "sep=") or not text.strip(f"{_SEPARATORS}-=*"):
                text = "" if text.strip(_SEPARATORS) == "" and comment[1] == "#" else comment[0]
        elif '"' in text:
            count = _lines_in_row(texts, index, separator)
            text = " ".join(texts[index : index + count])
        fields = _split(text, separator) if text.strip(f'{_SEPARATORS}"') else []
        limits.require_shape(path, 0, cells := cells + len(fields))
        lines.append(Line(index + 1, fields))
        index += count
    table = lay_out(path, lines, comments, separator)
    if not table.lines:
        raise Unsuitable(f"{path} has no row of numbers. Each row needs at least two columns.")
    return table
