"""Reading a configuration: presets, the short forms of the command line, and the schema."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from lsmoea.core.errors import InputError, match_name, unknown
from lsmoea.core.files import visible

Settings = dict[str, Any]
DEFAULT_PRESET = "paper"
_NUMBER_LISTS = ("tables", "figures", "objectives", "dimensions")
_LONGEST_RANGE = 10_000


def _read(path: Path) -> Settings:
    try:
        return dict(yaml.safe_load(path.read_bytes()) or {})
    except FileNotFoundError:
        raise InputError(f"{path} is missing. Work in a clone, or see `lsmoea init`.") from None
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not a YAML mapping: {error}") from None


def _items(value: object) -> list[Any]:
    """A list, from a list, one item, nothing, or items joined by commas."""
    if value is None:
        return []
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return value if isinstance(value, list) else [value]


def _numbers(value: object) -> list[Any]:
    """Whole numbers, from items such as 7, "7" and "1-5". Anything else is left to the schema."""
    numbers: list[Any] = []
    for item in _items(value):
        if match := re.fullmatch(r"(\d{1,18})(?:-(\d{1,18}))?", str(item)):
            span = range(int(match[1]), int(match[2] or match[1]) + 1)
            if not 0 < len(span) <= _LONGEST_RANGE:
                raise InputError(f"The range {item} must hold 1 to {_LONGEST_RANGE:,} numbers.")
            numbers += span
        else:
            numbers.append(item)
    return [number for i, number in enumerate(numbers) if numbers.index(number) == i]


def typed(value: Any) -> Any:
    """Numbers and booleans, from the strings that a command line makes of them."""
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


def _long_form(key: str, value: Any) -> Any:
    if key in _NUMBER_LISTS or (key == "seeds" and not isinstance(value, int)):
        return _numbers(value)
    if key in ("algorithms", "problems"):
        return _items(value)
    if key in ("parameters", "rows", "evaluations", "first_seed", "report"):
        return typed(value)
    if key in ("custom_algorithms", "custom_problems") and isinstance(value, Mapping):
        return {
            name: {"source": entry} if isinstance(entry, str) else typed(entry)
            for name, entry in value.items()
        }
    if key in ("reuse", "reading"):
        return str(value).casefold()
    return str(value) if key == "name" else value


def _validate(settings: Settings, schema: Settings) -> None:
    faults = jsonschema.Draft202012Validator(schema).iter_errors(settings)
    if (fault := jsonschema.exceptions.best_match(faults)) is None:
        return
    rule = fault.schema
    if fault.validator == "additionalProperties":
        key = next(key for key in fault.instance if key not in rule["properties"])
        raise unknown("configuration key", key, rule["properties"])
    place = ".".join(part for part in fault.absolute_path if isinstance(part, str))
    if fault.validator == "enum":
        raise unknown(f"value of {place}:", fault.instance, rule["enum"])
    reason = f"{fault.instance!r} is not {rule['description']}" if "description" in rule else None
    raise InputError(f"Configuration key {place!r}: {reason or fault.message}.")


def _located(source: str, root: Path) -> str:
    """A user's file is sought in the working folder, then beside the Snakefile (`--directory`)."""
    file, _, name = source.rpartition(":")
    if file and not Path(file).is_file() and (root / file).is_file():
        return f"{(root / file).as_posix()}:{name}"
    return source


def load_settings(config: Mapping[str, Any], root: Path) -> Settings:
    """The default preset, overridden by the chosen one and then by `config`; validated."""
    defaults = _read(root / "config" / f"{DEFAULT_PRESET}.yaml")
    presets = sorted(path.stem for path in visible(root / "config", "*.yaml"))
    preset = match_name("preset", config.get("preset", DEFAULT_PRESET), presets)
    chosen = {**_read(root / "config" / f"{preset}.yaml"), **config, "preset": preset}
    for key, other in (("tables", "figures"), ("figures", "tables")):
        if key in config and other not in config:  # Asking for some outputs leaves out the rest.
            chosen[other] = []
    settings = {key: _long_form(key, value) for key, value in {**defaults, **chosen}.items()}
    _validate(settings, _read(root / "workflow" / "schemas" / "config.schema.yaml"))
    for key in ("custom_algorithms", "custom_problems"):
        for entry in settings.get(key, {}).values():
            entry["source"] = _located(entry["source"], root)
    if isinstance(count := settings["seeds"], int):
        settings["seeds"] = range(settings["first_seed"], settings["first_seed"] + count)
    settings["seeds"] = sorted(settings["seeds"])
    del settings["first_seed"]
    settings.setdefault("reuse", "archive" if settings.get("custom_algorithms") else "none")
    settings.setdefault("name", preset)
    return settings
