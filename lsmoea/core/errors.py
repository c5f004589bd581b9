"""Refusing bad input, and naming the vector on which a function has failed."""

import difflib
import math
import numbers
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import psutil

from lsmoea.core.memory_limits import memory_limits
from lsmoea.kernels.arrays import Floats

_SKIPPING = 'on_error="skip" would count it as failed, and go on.'


class InputError(ValueError):
    """Bad input. The message names the cause, and the command line shows it alone.

    Examples
    --------
    >>> import lsmoea
    >>> try:
    ...     lsmoea.DVS(mu=0)
    ... except lsmoea.InputError as error:
    ...     print(error)
    mu must be a whole number of at least 1, not 0.
    """


class UnknownFront(InputError):
    """A problem was asked for a true front that it does not know."""


class ReadOnly(InputError, AttributeError):
    """A read-only attribute was set. Like Python's own error for that, it is an AttributeError."""


class BadJacobian(InputError):
    """The Jacobian that was last returned is refused, so a journal must not keep it."""


class _SetOnce:
    """A descriptor for an attribute that is set once. With no `__get__`, reading costs nothing."""

    def __init__(self, advice: str) -> None:
        self._advice = advice

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._label = name, f"{owner.__name__.lower()}.{name}"

    def __set__(self, instance: object, value: Any) -> None:
        held = vars(instance).setdefault(self._name, value)
        if held is not value and not np.array_equal(held, value):
            raise ReadOnly(f"{self._label} cannot be changed. {self._advice}")


def set_once(advice: str) -> Any:
    """An attribute that refuses a new value, with advice on what to do instead."""
    return _SetOnce(advice)


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """An error for a name that is not known, with the nearest one that is."""
    by_case = {choice.casefold(): choice for choice in known}
    nearest = difflib.get_close_matches(str(name).casefold(), by_case, n=1, cutoff=0.4)
    hint = f" Did you mean {by_case[nearest[0]]!r}?" if nearest else ""
    return InputError(
        f"Unknown {kind} {name!r}.{hint} Known: {', '.join(by_case.values()) or 'none'}."
    )


class UnknownParameter(InputError, TypeError):
    """A keyword argument is not known. Like Python's own error for that, it is a TypeError."""


def require_keywords(kind: str, given: Iterable[str], known: list[str]) -> None:
    for name in given:
        if name not in known:
            raise UnknownParameter(*unknown(kind, name, known).args)


def match_name(kind: str, name: object, known: Iterable[str]) -> str:
    """The known name that equals `name` but for case."""
    known = list(known)
    for choice in known:
        if choice.casefold() == str(name).strip().casefold():
            return choice
    raise unknown(kind, name, known)


def whole_number(name: str, value: Any, least: int) -> int:
    """Check that `value` is an integer of at least `least`, and return it as an int; 2e5 counts."""
    if type(value) is int and value >= least:  # the usual case, which operators meet often
        return value
    is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if is_real and least <= value < math.inf and value == int(value):
        return int(value)
    raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")


def real_number(name: str, value: Any, least: float, most: float) -> float:
    """Check that `value` is a finite number from `least` to `most`, and return it as a float."""
    is_real = type(value) is float or (isinstance(value, numbers.Real) and type(value) is not bool)
    if is_real and least <= value <= most and math.isfinite(value):
        return float(value)
    limits = f"from {least:g} to {most:g}" if most < math.inf else f"of at least {least:g}"
    raise InputError(f"{name} must be a number {limits}, not {value!r}.")


@cache
def _installed_memory() -> int:
    return int(psutil.virtual_memory().total)


def require_memory(what: str, size: float) -> None:
    """Raise an InputError if `size` bytes are more than this process may use."""
    limit, cause = min([(_installed_memory(), "this machine has"), *memory_limits()])
    if size > limit:
        raise InputError(
            f"{what} would need about {size / 1e9:,.1f} GB of memory; "
            f"{cause} {limit / 1e9:,.1f} GB."
        )


def shown(vector: Floats) -> str:
    """A vector as text for a message. A short one has all the digits to evaluate it again."""
    entries = list(map(repr, vector.tolist() if len(vector) <= 12 else vector[:6].tolist()))
    return f"[{', '.join(entries)}{'' if len(vector) <= 12 else ', ...'}]"


def blame[Error: BaseException](error: Error, vectors: Floats, advice: str = _SKIPPING) -> Error:
    """Give the exception the attributes `vectors` and `vector`, and a note that names them."""
    is_one = len(vectors) == 1
    attributes = vars(error)
    attributes["vectors"] = np.array(vectors)
    attributes["vector"] = vectors[0].copy() if is_one else None
    what = f"the vector {shown(vectors[0])}" if is_one else f"one of {len(vectors)} vectors"
    earlier = attributes.get("__notes__", [])
    notes = [note for note in earlier if not note.startswith("It happened on")]
    attributes["__notes__"] = [*notes, f"It happened on {what}. {advice}"]
    return error
