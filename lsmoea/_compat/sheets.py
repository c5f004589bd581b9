"""Release 1.0.0's reader of text files."""

from pathlib import Path

from lsmoea.io.limits import LARGEST_FILE  # noqa: F401
from lsmoea.io.readers.text import read_table
from lsmoea.io.table import Line, RawTable, filled_width, is_number  # noqa: F401


class Sheet(RawTable):
    """A text file's rows, and as `header` the nearest line above them that has as many columns."""

    def __init__(self, path: Path) -> None:
        vars(self).update(vars(read_table(path)))
        fitting = (line.fields for line in reversed(self.above) if filled_width(line) >= self.width)
        self.header = next(fitting, None)
