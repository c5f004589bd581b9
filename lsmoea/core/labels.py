"""Matching the labels on users' values to a problem's names. No labelled value is read otherwise.

A value is labelled if it is a DataFrame, a Series, a dict, a named tuple or a structured array, or
a list of those. The integers with which pandas labels by default only count positions.
"""

import re
from collections.abc import Mapping, Sequence
from numbers import Integral, Number
from typing import Any

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.core.names import Names

_NUMBERED = re.compile(r"([xfgh])(\d+)")  # the names that `Result.to_frame` gives by default


def index_of(values: Any) -> Any:
    """The index of a pandas DataFrame or Series; None for anything else."""
    index = getattr(values, "index", None)
    return index if hasattr(index, "is_monotonic_increasing") else None


def _listed(labels: Sequence[Any]) -> str:
    return ", ".join(map(repr, labels[:8])) + (", ..." if labels[8:] else "")


def _is_numbered(label: Any) -> bool:
    return isinstance(label, Integral) or bool(_NUMBERED.fullmatch(str(label)))


def _place(label: Any) -> tuple[int, int]:
    match = _NUMBERED.fullmatch(str(label))
    return ("xfgh".index(match[1]), int(match[2])) if match else (0, label)


def _are_numbered(labels: list[Any]) -> bool:
    """Whether they are of one kind, such as x2, x1; or objectives with constraints, as g1, f1."""
    if not all(map(_is_numbered, labels)):
        return False
    kinds = {_place(label)[0] for label in labels}
    return len(kinds) == 1 or min(kinds, default=0) == 1


def _by_number(labels: list[Any]) -> list[Any]:
    """Numbered labels in their own order; any others as they stand."""
    return sorted(labels, key=_place) if _are_numbered(labels) else labels


class Labels:
    """The order of a problem's variables, its objectives or one kind of its constraints.

    That is the order of their `names`. Where the problem gives none, it is the order of the first
    labels that were remembered, so that all labelled values agree with each other.
    """

    def __init__(self, kind: str, names: Names = None) -> None:
        self._kind = kind
        self._names = names or ()
        self._known: list[Any] = [*self._names]  # and any labels that have stood beside them
        self._suggested_by = ""  # the argument that gave `_known`, until a function agrees

    @property
    def known(self) -> tuple[Any, ...]:
        """The names, or else the labels that were remembered, in order."""
        return tuple(self._known)

    def declare(self, what: str, values: Any) -> Any:
        """`ordered`, for a setting of the problem itself. The first with labels sets the order."""
        if not self._known and (labels := _labels_of(values, is_one=True)):
            self._known = _by_number(labels)
        return self.ordered(what, values, is_one=True)

    def suggest(self, what: str, values: Any, *, is_one: bool) -> Any:
        """`ordered`, for values given beside a function. They must not reorder its output."""
        if self._known:
            return self.ordered(what, values, is_one=is_one)
        values = self.ordered(what, values, is_one=is_one, remember=True)
        self._suggested_by = what if self._known else ""
        return values

    def ordered(self, what: str, values: Any, *, is_one: bool, remember: bool = False) -> Any:
        """Return the values with any labelled columns in the problem's order.

        A Series is one vector's values if `is_one`, and otherwise a column. The index of the rows
        is kept. Labels beyond the problem's names come last.
        """
        if type(values) in (list, tuple):
            if all(issubclass(kind, Number) for kind in set(map(type, values))):
                return values
            return [self.ordered(what, row, is_one=True, remember=remember) for row in values]
        if (labels := _labels_of(values, is_one)) is None:
            return values
        if (order := self._order(what, labels)) is None:
            return values
        if remember:
            self._remember(what, labels, order)
        return _arranged(what, values, order)

    def positions(self, what: str, labels: Names) -> Any:
        """An index that puts columns with these names, if they have any, in the problem's order."""
        order = self._order(what, [*labels]) if labels else None
        return slice(None) if labels is None or order is None else [*map(labels.index, order)]

    def _order(self, what: str, labels: list[Any]) -> list[Any] | None:
        """The labels in the problem's order, or None if they repeat and so name nothing."""
        given, known = set(labels), set(self._known)
        is_distinct = len(given) == len(labels)
        if known.isdisjoint(given):
            has_rival = self._names or (self._known[1:] and not _are_numbered(self._known))
            if not has_rival or (is_distinct and _are_numbered(labels)):
                return _by_number(labels) if is_distinct else None
        is_nested = given <= known or known <= given
        if not (is_distinct and given.issuperset(self._names) and is_nested):
            expected = _listed(self._names or self._known)
            raise InputError(
                f"{what} has the labels {_listed(labels)}, but the {self._kind} are {expected}. "
                "Use those labels, each once, or give a plain array in that order."
            )
        rest = [label for label in labels if label not in known]
        rest = sorted(rest, key=_place) if all(map(_is_numbered, rest)) else rest
        return [label for label in self._known if label in given] + rest

    def _remember(self, what: str, labels: list[Any], order: list[Any]) -> None:
        if self._suggested_by and order != _by_number(labels):
            raise InputError(
                f"{what} has the labels {_listed(labels)}, but {self._suggested_by} has them in "
                f"the order {_listed(self._known)}. Use one order, or name the {self._kind}."
            )
        self._suggested_by = ""
        if set(order) > set(self._known):
            self._known = order


def _labels_of(values: Any, is_one: bool) -> list[Any] | None:
    """The labels of the columns, or None if there are none."""
    if isinstance(values, np.ndarray | np.void):
        return [*values.dtype.names] if values.dtype.names else None
    if isinstance(values, Mapping):
        return None if hasattr(values, "toarray") else [*values]  # One sparse matrix is a dict.
    labels = getattr(values, "columns", getattr(values, "_fields", None))
    if index_of(values) is not None and values.ndim == 1:
        labels = values.index if is_one else None
    if labels is None or all(isinstance(label, Integral) for label in labels):
        return None
    return [*labels]


def _arranged(what: str, values: Any, order: list[Any]) -> Any:
    if hasattr(values, "_fields") and isinstance(values, tuple):
        return [getattr(values, label) for label in order]
    if not isinstance(values, Mapping | np.ndarray | np.void):
        return values[order]
    columns = [values[label] for label in order]
    if any(index_of(column) is not None for column in columns):
        import pandas as pd  # It is loaded already, and matches the columns' rows by their index.

        return pd.DataFrame(dict(enumerate(columns)))
    if all(np.ndim(column) == 0 for column in columns):
        return columns
    if len({np.shape(column) for column in columns}) > 1 or np.ndim(columns[0]) > 1:
        raise InputError(f"{what} must have one value for each vector under each of its labels.")
    if any(np.asarray(column).dtype == bool for column in columns):
        return [*zip(*columns, strict=True)]  # so that they are still seen to be True and False
    return np.ma.column_stack(columns)
