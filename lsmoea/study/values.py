"""What a person means by a value, whether YAML or a command line has read it."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from lsmoea.core.errors import InputError

_LONGEST_RANGE = 10_000
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def typed(value: Any) -> Any:
    """Convert the strings of a command line to numbers and booleans, where they spell one."""
    if isinstance(value, Mapping):
        return {key: typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item) for item in value]
    if isinstance(value, str):
        for number in (int, float):
            with suppress(ValueError):
                return number(value)
        return {"true": True, "false": False}.get(value.casefold(), value)
    return value


def integer(value: Any) -> Any:
    """Convert "30", 30.0 or "1e3" to an integer. Anything else is left for the schema to refuse."""
    number = typed(value)
    return int(number) if isinstance(number, float) and number.is_integer() else number


def by_objectives(value: Any) -> Any:
    """Convert an integer, or a mapping from numbers of objectives to integers."""
    if not isinstance(value, Mapping):
        return integer(value)
    found = {integer(n_obj): integer(number) for n_obj, number in value.items()}
    if len(found) < len(value):
        raise InputError(f"{dict(value)} gives one number of objectives twice.")
    return found


def truth(value: Any) -> Any:
    return _TRUTHS.get(str(value).casefold(), value)


def word(value: Any) -> str:
    return str(value).casefold()


def items(value: object) -> list[Any]:
    """Convert a list, a single item, nothing, or items joined by commas to a list."""
    if value is None or word(value) == "none":
        return []
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return value if isinstance(value, list) else [value]


def words(value: object) -> list[str]:
    return list(dict.fromkeys(map(word, items(value))))


def integers(value: object) -> list[Any]:
    """Convert items such as 7, "7", "1-5" and "1:5" to a list of distinct integers."""
    if isinstance(value, str) and re.search(r"\d,0\d\d", value):
        raise InputError(f"{value!r} could be one number or a list. Write 1000 for a thousand.")
    numbers: list[Any] = []
    for item in items(value):
        if match := re.fullmatch(r"(\d{1,18}) *[-:] *(\d{1,18})", str(item)):
            span = range(int(match[1]), int(match[2]) + 1)
            if not 0 < len(span) <= _LONGEST_RANGE:
                raise InputError(f"The range {item} must hold 1 to {_LONGEST_RANGE:,} numbers.")
            numbers += span
        else:
            numbers.append(integer(item))
    return [number for i, number in enumerate(numbers) if numbers.index(number) == i]


def count_or_integers(value: object) -> Any:
    """Convert a single number to a count, and a list or a range to the integers that it names."""
    if not isinstance(value, list) and isinstance(count := integer(value), int | float):
        return count
    return integers(value)


def rows(value: Any) -> Any:
    """Convert the sizes in each row, which is [problem, M, D], to integers."""
    if not isinstance(value, list):
        return value
    return [[*row[:1], *map(integer, row[1:])] if isinstance(row, list) else row for row in value]


def name(value: Any) -> Any:
    """Convert a study's name to text, or refuse one whose spelling was lost in parsing."""
    if value is None or isinstance(value, bool | float):
        raise InputError(
            f"The name was read as {value}, not as text. Put it in quotes in a configuration "
            "file, or choose one such as v1.10."
        )
    return str(value) if isinstance(value, int | date) else value
