"""What every reader yields: rows of cells, which know where they came from."""

import bisect
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.kernels.arrays import Floats

_NUMBER = re.compile(
    r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?|[+-]?(nan|inf|infinity)", re.IGNORECASE
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")
_CELL_ERROR = re.compile(r"#N/A|#[A-Z][A-Z/0_]*[!?]|Err:\d{3}")  # such as #DIV/0!
UNSAVED = "#UNSAVED!"  # stands for a workbook's formula that has no saved value
LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\ufeff": "", "\u200b": "", "\x1a": ""}
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)


class Unsuitable(InputError):
    """Not a faulty table but another kind of thing, which may be passed over with a note."""


class Ambiguous(InputError):
    """A file with two readings. Flags apply to all files, so callers may withhold the advice."""

    def __init__(self, cause: str, advice: str) -> None:
        super().__init__(f"{cause} {advice}".strip())
        self.cause, self.advice = cause, advice


class Number(str):
    """The text of a cell that its file holds as a number, so that a point marks decimals."""

    __slots__ = ()


class Line(NamedTuple):
    number: int
    fields: Sequence[str]

    def at(self, column: int) -> str:
        return self.fields[column] if column < len(self.fields) else ""


def is_number(text: str) -> bool:
    return len(text) < 400 and bool(_NUMBER.fullmatch(text))


def is_cell_error(text: str) -> bool:
    return text.startswith(("#", "Err:")) and bool(_CELL_ERROR.fullmatch(text))


def filled_width(line: Line) -> int:
    width = len(line.fields)
    while width and not line.fields[width - 1]:
        width -= 1
    return width


def counted(count: int, thing: str) -> str:
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"


def listed(items: Sequence[object], most: int = 6) -> str:
    """The first items for a message, without characters that steer a terminal."""
    shown = ", ".join("".join(filter(str.isprintable, str(item)[:200])) for item in items[:most])
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


@dataclass
class RawTable:
    """The rows of data in a file, a worksheet or an array, and what stood around them.

    Attributes:
        part: the name of the worksheet or the array, if a file can hold several.
        above: the lines above the data, of which one may be the header.
        prose: the lines of text that were skipped among the data, or below them.
        comments: the text of each comment, by the number of its line.
        separator: what parts the fields of a text file; "" in a workbook and None in an array.
        gaps: the rows that follow an empty line.
        run_starts: the rows that begin another run, or another checkpoint of one.
        run_labels: the rows that surely begin another run, as after the line `Run 2`.
        metadata: what the file states outside its columns, by the roles in `inference.columns`.
        skipped: the numbers of the other lines that were left out, by what they are.
    """

    path: Path
    lines: list[Line]
    part: str = ""
    above: list[Line] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    separator: str | None = None
    gaps: list[int] = field(default_factory=list)
    run_starts: list[int] = field(default_factory=list)
    run_labels: list[int] = field(default_factory=list)
    metadata: dict[str, str] = field(default_factory=dict)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    unit: str = "row"
    prose: list[Line] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.width = max(map(filled_width, self.lines), default=0)

    @property
    def source(self) -> str:
        return f"{self.path}[{self.part}]" if self.part else str(self.path)

    def place(self, line: Line) -> str:
        return f"{self.source}, {self.unit} {line.number}" if line.number else self.source

    def fault(self, line: Line, cause: str) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def skip(self, what: str, line: Line) -> None:
        self.skipped.setdefault(what, []).append(line.number)

    def omissions(self) -> list[str]:
        """What was skipped, for the line that says what was read."""
        return [
            f"skipped {what} ({self.unit}{'s' if numbers[1:] else ''} {listed(numbers)})"
            for what, numbers in self.skipped.items()
        ]

    def comments_like(self, pattern: re.Pattern[str]) -> list[tuple[int, re.Match[str]]]:
        """Each comment that holds the pattern, with the row that follows it."""
        return [
            (bisect.bisect(self.lines, number, key=lambda line: line.number), match)
            for number, text in self.comments.items()
            if (match := pattern.search(text[:1000]))
        ]

    def require_fit(self, header: Line) -> None:
        for line in self.lines:
            if any(line.fields[len(header.fields) :]):
                cause = "there are more columns than in the header (decimal commas?)."
                raise self.fault(line, cause)

    def texts(self, column: int, most: int | None = None) -> list[str]:
        """The column's cells, or the first `most` of them."""
        return [line.at(column) for line in self.lines[:most]]

    def filled(self, column: int) -> Iterator[str]:
        """The column's cells that are not empty."""
        return filter(None, (line.at(column) for line in self.lines))

    def field(self, line: Line, column: int) -> str:
        if not (text := line.at(column)):
            raise self.fault(line, f"column {column + 1} is empty.")
        self.require_no_error(line, column)
        return text

    def require_no_error(self, line: Line, column: int) -> None:
        if (text := line.at(column)) == UNSAVED:
            raise self.fault(
                line,
                f"the formula in column {column + 1} has no saved value. Open the workbook in a "
                "spreadsheet program, calculate it and save it.",
            )
        if is_cell_error(text):
            raise self.fault(line, f"{text!r} in column {column + 1} is a spreadsheet's error.")

    def whole_number(self, line: Line, column: int, *, grouped: bool = True) -> int:
        """A cell as an integer. 1,000 and 1.000 are a thousand, unless `grouped` is false.

        The 1.125 of a `Number` is always a fraction.
        """
        text = self.field(line, column)
        if grouped and not isinstance(text, Number) and _GROUPED.fullmatch(text):
            return int(re.sub(r"[.,' ]", "", text[:400]))
        if is_number(text) and (value := float(text.replace(",", "."))).is_integer():
            return int(value)
        raise self.fault(line, f"{text[:40]!r} in column {column + 1} is not a whole number.")

    def numbers(self, columns: Iterable[int], lines: Sequence[Line] | None = None) -> Floats:
        """These columns as finite numbers, with decimal points or decimal commas but not both."""
        columns, lines = list(columns), self.lines if lines is None else lines
        values = np.empty((len(lines), len(columns)))
        with_commas, with_points = [], False
        for i, line in enumerate(lines):
            for k, column in enumerate(columns):
                text = self.field(line, column)
                if not is_number(text) or not math.isfinite(value := float(text.replace(",", "."))):
                    advice = "" if is_number(text) else " (write no units or thousands separators)"
                    cause = f"is not a finite number{advice}"
                    raise self.fault(line, f"{text[:40]!r} in column {column + 1} {cause}.")
                values[i, k] = value
                with_points |= "." in text
                if "," in text:
                    with_commas.append((line, text))
        if with_commas and (with_points or all(_GROUPED.fullmatch(t) for _, t in with_commas)):
            line, text = with_commas[0]
            cause = f"the comma in {text!r} could mark decimals or thousands."
            advice = "Use decimal points throughout, and no thousands separators."
            raise self.fault(line, f"{cause} {advice}")
        return values
