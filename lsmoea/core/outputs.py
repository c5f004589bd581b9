"""Reading users' arrays, and what their functions return."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.ma import MaskedArray

from lsmoea.core.errors import InputError
from lsmoea.kernels.arrays import Flags, Floats

OUTPUT_NAMES = ("The function's output", "The output of constraints")
_FLOAT = np.dtype(np.float64)


class Outputs(NamedTuple):
    """The objectives and the constraint values of some vectors, with the user's signs.

    Neither has any column if a lone NaN is all that is known of every vector.
    """

    F: Floats
    G: Floats

    @property
    def failed(self) -> Flags:
        if not self.F.shape[1]:
            return np.ones(len(self.F), dtype=bool)
        finite = np.isfinite(np.hstack(self) if self.G.shape[1] else self.F)
        if np.count_nonzero(finite) == finite.size:  # the usual case, and much quicker
            return np.zeros(len(finite), dtype=bool)
        return np.asarray(~finite.all(axis=1))

    def rows(self, start: int, stop: int) -> "Outputs":
        return Outputs(self.F[start:stop], self.G[start:stop])


def as_numbers(what: str, values: Any) -> Floats:
    """A new float64 array, NaN where masked, or an error that says what it should have been."""
    try:
        if is_sequence := type(values) in (list, tuple):
            for value in values:
                if isinstance(value, MaskedArray):
                    values = [as_numbers(what, value) for value in values]
                    break
        numbers = np.asarray(values)
        if numbers.dtype is not _FLOAT and (numbers.dtype.kind in "cSU" or values is None):
            raise TypeError(f"got {'None' if values is None else numbers.dtype}")
        if numbers.dtype is not _FLOAT or not is_sequence:  # A list's array is new already.
            numbers = numbers.astype(_FLOAT, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be a regular array of real numbers ({error}).") from None
    if isinstance(values, MaskedArray):
        numbers[np.ma.getmaskarray(values)] = np.nan
    return numbers


def as_flags(what: str, values: Any, each: str, count: int | None) -> Flags:
    """One bool for all, or one for each; 0 and 1 count as bools."""
    numbers = as_numbers(what, values)
    fits = numbers.ndim == 0 or numbers.shape == (count or numbers.size,)
    if not fits or not ((numbers == 0) | (numbers == 1)).all():
        whom = f"of the {count} {each}s" if count else each
        raise InputError(
            f"{what} must be one bool, or one for each {whom}; "
            f"got {np.array2string(numbers, threshold=8)}."
        )
    return np.broadcast_to(numbers.astype(bool), numbers.shape)  # read-only


def as_output(what: str, values: Any) -> Floats:
    """`as_numbers`, for one of `OUTPUT_NAMES`."""
    numbers = as_numbers(what, values)
    if what == OUTPUT_NAMES[1] and _is_boolean(values):
        raise InputError(
            "constraints must give numbers that are at most 0 where a vector is feasible, not "
            "True and False. Write `a - b` for a <= b."
        )
    return numbers


def _is_boolean(values: Any) -> bool:
    if isinstance(values, list | tuple):
        return any(map(_is_boolean, values))
    return isinstance(values, bool) or getattr(values, "dtype", None) == np.bool_


def is_lone_failure(output: Floats) -> bool:
    return output.size == 1 and not math.isfinite(output.item())


def stacked(what: str, rows: list[Floats]) -> Floats:
    """The outputs of a function of one vector as a table, in which a lone NaN fills its row."""
    shapes = {row.shape for row in rows}
    if len(shapes) == 1 and rows[0].size != 1:
        return np.array(rows)
    full = {i: np.atleast_1d(row) for i, row in enumerate(rows) if not is_lone_failure(row)}
    if len(shapes := {row.shape for row in full.values()}) > 1:
        raise InputError(f"{what} must have one shape for all vectors, not {sorted(shapes)}.")
    table = np.full((len(rows), *(shapes.pop() if shapes else [0])), np.nan)
    for i, row in full.items():
        table[i] = row
    return table
