"""Reading users' arrays, and what their functions return."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.ma import MaskedArray

from lsmoea.core.errors import InputError
from lsmoea.core.labels import index_of
from lsmoea.kernels.arrays import Flags, Floats

_FLOAT = np.dtype(np.float64)


class Outputs(NamedTuple):
    """The values of some vectors, with the user's signs.

    G has the inequalities, and then |h| - tolerance for each equality h in H. A table has no
    columns if every call returned a single NaN. A Jacobian is flattened into a row of F.
    """

    F: Floats
    G: Floats
    H: Floats

    @classmethod
    def of_failures(cls, count: int) -> Outputs:
        return cls(*np.empty((3, count, 0)))

    @property
    def failed(self) -> Flags:
        """Which vectors failed. An infeasible one needs no objectives: its violation ranks it."""
        finite = np.isfinite(self.F)
        if self.G.size:
            has_objectives = finite.all(axis=1) if finite.size else False
            is_ranked = has_objectives | (self.G > 0).any(axis=1)
            return np.asarray(~(np.isfinite(self.G).all(axis=1) & is_ranked))
        if not finite.size or np.count_nonzero(finite) == finite.size:  # much quicker than `all`
            return np.full(len(finite), not finite.size)
        return np.asarray(~finite.all(axis=1))

    def rows(self, which: Any) -> Outputs:
        return Outputs(self.F[which], self.G[which], self.H[which])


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
    """Read one bool for all variables or objectives, or one for each. 0 and 1 count as bools."""
    numbers = as_numbers(what, values)
    fits = numbers.ndim == 0 or numbers.shape == (count or numbers.size,)
    if not fits or not ((numbers == 0) | (numbers == 1)).all():
        whom = f"of the {count} {each}s" if count else each
        raise InputError(
            f"{what} must be one bool, or one for each {whom}; "
            f"got {np.array2string(numbers, threshold=8)}."
        )
    return np.broadcast_to(numbers.astype(bool), numbers.shape)  # read-only


def output_of(role: str) -> str:
    return "The function's output" if role == "function" else f"The output of {role}"


def _dense(values: Any) -> Any:
    """SciPy's sparse matrices as arrays, also within lists."""
    if isinstance(values, list | tuple):
        return list(map(_dense, values))
    return values.toarray() if hasattr(values, "toarray") else values


def as_output(role: str, values: Any) -> Floats:
    """`as_numbers`, for what one of a problem's functions has returned."""
    if role == "jacobian":
        values = _dense(values)
    numbers = as_numbers(output_of(role), values)
    if role in ("constraints", "equalities"):
        _refuse_booleans(role, values)
    if (labels := index_of(values)) is not None and _is_shuffled(labels):
        # A table that the function looked its values up in could have such an index by chance.
        raise InputError(
            f"{output_of(role)} has an index that is out of order. Return it after .sort_index() "
            "if the index numbers the vectors, and after .to_numpy() if the rows are in order."
        )
    return numbers


def as_table(name: str, values: Any, count: int, width: int = -1, labels: Any = None) -> Floats:
    """Values that a user hands in for `count` vectors, whose rows have these `labels` if any."""
    if name.casefold() not in ("f", "f0"):
        _refuse_booleans(name, values)
    if isinstance(values, list | tuple) and len(values) == count and width > 0:
        rows = (as_numbers(name, row) for row in values)  # A lone NaN fills its row.
        values = [np.full(width, np.nan) if is_lone_failure(row) else row.ravel() for row in rows]
    table = as_numbers(name, values)
    is_one_row = table.ndim == 1 and count == 1
    if table.ndim < 2 and (count == 1 or table.size == count):
        table = table.reshape(count, -1)
    if table.ndim != 2 or len(table) != count or width not in (-1, table.shape[1]):
        raise InputError(
            f"{name} must have the shape ({count}, {'k' if width < 0 else width}), one row for "
            f"each vector, not {np.shape(values)}."
        )
    own = None if is_one_row else index_of(values)
    return table if own is None else table[_order_of(name, own, labels)]


def _is_shuffled(labels: Any) -> bool:
    return not labels.is_monotonic_increasing and set(labels) == set(range(len(labels)))


def _order_of(name: str, own: Any, labels: Any) -> Any:
    """The rows with the index `own` in the order of `labels`, or of 0, 1, 2..."""
    if labels is not None and len(labels) == len(own):
        if own.equals(labels):
            return slice(None)
        if own.is_unique and (order := own.get_indexer(labels)).min() >= 0:
            return order
    elif own.is_monotonic_increasing:
        return slice(None)
    elif _is_shuffled(own):
        return own.argsort()
    raise InputError(
        f"The index of {name} does not tell which vector each row belongs to. Number the rows as "
        f"the vectors are, or pass {name}.to_numpy() if they are in the vectors' order."
    )


def _refuse_booleans(name: str, values: Any) -> None:
    if _is_boolean(values):
        raise InputError(
            f"{name} must give numbers, not True and False. Write `a - b` for a <= b or a = b."
        )


def _is_boolean(values: Any) -> bool:
    if isinstance(values, list | tuple):
        return any(map(_is_boolean, values))
    return isinstance(values, bool) or getattr(values, "dtype", None) == np.bool_


def is_lone_failure(output: Floats) -> bool:
    return output.size == 1 and not math.isfinite(output.item())


def stacked(role: str, rows: list[Floats]) -> Floats:
    """The outputs of a function of one vector as a table, in which a lone NaN fills its row."""
    shapes = {row.shape for row in rows}
    if len(shapes) == 1 and rows[0].size != 1:
        return np.array(rows)
    full = {i: np.atleast_1d(row) for i, row in enumerate(rows) if not is_lone_failure(row)}
    if len(shapes := {row.shape for row in full.values()}) > 1:
        raise InputError(
            f"{output_of(role)} must have one shape for all vectors, not {sorted(shapes)}."
        )
    table = np.full((len(rows), *(shapes.pop() if shapes else [0])), np.nan)
    for i, row in full.items():
        table[i] = row
    return table
