"""Reading tables of numbers as people, Windows and spreadsheets save them.

Whatever a file marks is detected here, once. Where two readings are possible, the error names
the line, and nothing is guessed.
"""

import codecs
import csv
import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.kernels.arrays import Floats

LARGEST_FILE = 50_000_000  # bytes; the whole campaign's values take 2 MB
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\ufeff": "", "\u200b": "", "\x1a": ""}
)
_NUMBER = re.compile(
    r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?|[+-]?(nan|inf|infinity)", re.IGNORECASE
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")
# A comment, but not a spreadsheet's error value.
_REMARK = re.compile(r"\s*(%|```|#(?!(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|#{3,}\s*[,;\t])))")
_SAMPLE = 200  # lines that decide the separator


class Line(NamedTuple):
    number: int
    fields: list[str]


def is_number(text: str) -> bool:
    return len(text) < 400 and bool(_NUMBER.fullmatch(text))


def _decode(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise InputError(
            f"{path} is larger than {LARGEST_FILE // 10**6} MB, the most that is read."
        )
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"MATLAB", b"\x93NUMPY")):
        raise InputError(f"{path} is a workbook or another binary file; save it as CSV.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 4 * data[:200].count(0) > len(data[:200]):
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    # Numbers and the names that we match are ASCII, so a legacy code page does no harm.
    text = data.decode(encoding, errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file; save it as CSV.")
    return text.translate(_LOOKALIKES)


def _split(text: str, separator: str) -> list[str]:
    """Split one line. A space stands for any run of white space."""
    if separator == " ":
        text = " ".join(text.split())
    try:
        fields = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [text]
    return [field.strip() for field in fields]


def _separator(texts: list[str]) -> str:
    """The one that splits most lines into clean fields. Commas come last: they may be decimal."""

    def fits(text: str, separator: str) -> bool:
        fields = [field for field in _split(text, separator) if field]
        if separator == " " and any(
            field[0] == "," or field[-1] == "," or field.count(",") > 1 for field in fields
        ):
            return False
        return len(fields) > 1 and any(map(is_number, fields))

    return max(";\t| ,", key=lambda separator: sum(fits(text, separator) for text in texts))


class Sheet:
    """The lines of a file from its first row of data on, and the header above them if any."""

    def __init__(self, path: Path) -> None:
        self.path = path
        numbered = enumerate(re.split(r"\r+\n|\r|\n", _decode(path)), 1)
        texts = [(number, text) for number, text in numbered if text.strip(' \t,;"|')]
        sample = [text for _, text in texts[:_SAMPLE] if not _REMARK.match(text)]
        self.separator = separator = _separator(sample)
        lines = [
            Line(number, _split(text.lstrip("#% ") if _REMARK.match(text) else text, separator))
            for number, text in texts
        ]
        remarks = {number for number, text in texts if _REMARK.match(text)}
        start = next(
            (i for i, line in enumerate(lines) if line.number not in remarks and _is_data(line)),
            None,
        )
        if start is None:
            raise InputError(f"{path} has no row of numbers. Each row needs at least two columns.")
        self.above = lines[:start]
        headers = [line.fields for line in self.above]
        self.lines = [
            line
            for line in lines[start:]
            if line.number not in remarks and line.fields not in headers
        ]
        self.width = max(_filled_width(line) for line in self.lines)

    @property
    def header(self) -> list[str] | None:
        """The nearest line above the data that has as many columns."""
        fitting = (
            line.fields for line in reversed(self.above) if _filled_width(line) >= self.width
        )
        return next(fitting, None)

    def fault(self, line: Line, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line.number}: {cause}")

    def require_fit(self, header: Line) -> None:
        for line in self.lines:
            if any(line.fields[len(header.fields) :]):
                raise self.fault(
                    line, "there are more columns than in the header (decimal commas?)."
                )

    def field(self, line: Line, column: int) -> str:
        if column >= len(line.fields) or not line.fields[column]:
            raise self.fault(line, f"column {column + 1} is empty.")
        return line.fields[column]

    def whole_number(self, line: Line, column: int) -> int:
        """Here 1,000 and 1.000 are a thousand."""
        text = self.field(line, column)
        if _GROUPED.fullmatch(text):
            return int(re.sub(r"[.,' ]", "", text))
        if is_number(text) and (value := float(text.replace(",", "."))).is_integer():
            return int(value)
        raise self.fault(line, f"{text[:40]!r} in column {column + 1} is not a whole number.")

    def numbers(self, columns: Iterable[int]) -> Floats:
        """These columns as finite numbers, with decimal points or decimal commas but not both."""
        columns = list(columns)
        values = np.empty((len(self.lines), len(columns)))
        first_with: dict[str, tuple[Line, str]] = {}
        commas_are_decimal = False
        for i, line in enumerate(self.lines):
            for k, column in enumerate(columns):
                text = self.field(line, column)
                if not is_number(text) or not math.isfinite(value := float(text.replace(",", "."))):
                    cause = "is not a finite number (write no units or thousands separators)"
                    raise self.fault(line, f"{text[:40]!r} in column {column + 1} {cause}.")
                values[i, k] = value
                if mark := "," * ("," in text) + "." * ("." in text):
                    first_with.setdefault(mark, (line, text))
                    commas_are_decimal |= mark == "," and not _GROUPED.fullmatch(text)
        if "," in first_with and ("." in first_with or not commas_are_decimal):
            line, text = first_with[","]
            raise self.fault(
                line,
                f"the comma in {text!r} could mark decimals or thousands. "
                "Use decimal points throughout, and no thousands separators.",
            )
        return values


def _filled_width(line: Line) -> int:
    return max((i + 1 for i, field in enumerate(line.fields) if field), default=0)


def _is_data(line: Line) -> bool:
    """A row of data starts or ends with a number, and at least half of its fields are numbers."""
    fields = [field for field in line.fields if field]
    numeric = [bool(re.match(r"[+-]?[.,]?\d", field)) or is_number(field) for field in fields]
    return (
        len(fields) > 1
        and any(map(is_number, fields))
        and (numeric[0] or 2 * sum(numeric) >= len(fields))
    )
