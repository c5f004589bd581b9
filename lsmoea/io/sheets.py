"""A text file as one table, for callers that pick its columns themselves."""

import dataclasses
from pathlib import Path

from lsmoea.io.limits import LARGEST_FILE
from lsmoea.io.table import Line, Table, filled_width, is_number
from lsmoea.io.text import read_table

__all__ = ["LARGEST_FILE", "Line", "Sheet", "is_number"]


class Sheet(Table):
    """The lines of a file from its first row of data on, and the header above them if any."""

    def __init__(self, path: Path) -> None:
        table = read_table(path)
        super().__init__(**{f.name: getattr(table, f.name) for f in dataclasses.fields(table)})

    @property
    def header(self) -> list[str] | None:
        """The nearest line above the data that has as many columns."""
        fitting = (line.fields for line in reversed(self.above) if filled_width(line) >= self.width)
        return next(fitting, None)
