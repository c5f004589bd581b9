"""A table whose columns are arrays. Its numbers stay numbers; a cell is text only on request."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsmoea.io.table import Line, Number, RawTable
from lsmoea.kernels.arrays import Floats

Column = NDArray[Any]


def _is_numeric(column: Column) -> bool:
    return column.ndim == 1 and column.dtype.kind in "iuf"


class _Row(Sequence[str]):
    """The cells of one row as text, for labels, for messages and for the guesses at a column."""

    __slots__ = ("_columns", "_row")

    def __init__(self, columns: list[Column], row: int) -> None:
        self._columns, self._row = columns, row

    def __len__(self) -> int:
        return len(self._columns)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(self)[index]
        value = self._columns[index][self._row, None].tolist()[0]
        return Number(value) if isinstance(value, float | Number) else str(value)


class ArrayTable(RawTable):
    """Columns of one length, with their `names` if they have any."""

    def __init__(
        self, path: Path, columns: Iterable[Column], part: str = "", names: Sequence[str] = ()
    ) -> None:
        self.columns = [each.astype(str) if each.dtype.kind == "S" else each for each in columns]
        if len({len(column) for column in self.columns}) > 1:
            raise ValueError("its columns differ in length")
        length = len(self.columns[0]) if self.columns else 0
        lines = [Line(row + 1, _Row(self.columns, row)) for row in range(length)]
        super().__init__(path, lines, part, [Line(0, list(names))] if names else [])

    def __post_init__(self) -> None:
        if self.lines and _is_numeric(self.columns[-1]):  # A number is never an empty cell.
            self.width = len(self.columns)
        else:
            super().__post_init__()

    def numbers(self, columns: Iterable[int], lines: Sequence[Line] | None = None) -> Floats:
        columns = list(columns)
        if all(k < len(self.columns) and _is_numeric(self.columns[k]) for k in columns):
            chosen = self.lines if lines is None else lines
            rows = np.array([line.number - 1 for line in chosen], dtype=np.int64)
            values = np.empty((len(rows), len(columns)))
            for k, column in enumerate(columns):
                values[:, k] = self.columns[column][rows]
            if np.isfinite(values).all():
                return values
        return super().numbers(columns, lines)  # It reads strings, and names a cell at fault.

    def transposed(self, header: Line | None) -> ArrayTable:
        """The table with its columns as rows, and the header's names as its first column."""
        is_uniform = len({column.dtype for column in self.columns}) == 1
        if is_uniform and all(map(_is_numeric, self.columns)):
            columns = list(np.column_stack(self.columns))
        else:  # A row of mixed types fits no array of numbers.
            columns = [np.array(list(line.fields), dtype=object) for line in self.lines]
        if header:
            columns.insert(0, np.array(header.fields))
        turned = ArrayTable(self.path, columns, self.part)
        turned.metadata, turned.unit = self.metadata, "column"
        return turned
