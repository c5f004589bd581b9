"""The names that a user gives to variables and objectives."""

from collections import Counter
from collections.abc import Iterable, Set
from typing import Any

from lsmoea.core.errors import InputError

Names = tuple[str, ...] | None


def checked_names(variables: Any, objectives: Any) -> tuple[Names, Names]:
    """Both lists of names as tuples. Each name must be unique, as they head one table's columns."""
    variables, objectives = _as_names("variables", variables), _as_names("objectives", objectives)
    for name, count in Counter((variables or ()) + (objectives or ())).items():
        if count > 1:
            raise InputError(f"The name {name!r} is given twice in variables and objectives.")
    return variables, objectives


def _as_names(what: str, given: Any) -> Names:
    if given is None:
        return None
    is_list = isinstance(given, Iterable) and not isinstance(given, str | Set)
    names = tuple(given) if is_list else ()
    if not names or not all(isinstance(name, str) and name.strip() for name in names):
        raise InputError(f'{what} must be a list of names, such as ["a", "b"]; got {given!r:.80}.')
    return tuple(map(str, names))


def numbered(letter: str, count: int) -> tuple[str, ...]:
    """The names that serve where the user gives none, such as f1, f2."""
    return tuple(f"{letter}{number}" for number in range(1, count + 1))
