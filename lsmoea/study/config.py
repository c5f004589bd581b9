"""Reading a configuration: presets, the short forms of the command line, and the schema."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from lsmoea.core.errors import InputError, match_name, unknown
from lsmoea.core.files import visible
from lsmoea.study import values
from lsmoea.study.sources import shipped

Settings = dict[str, Any]
DEFAULT_PRESET = "paper"
PLOTS = ["convergence", "fronts", "ranks"]
_DEFAULTS: Settings = {
    "indicators": ["igd", "hv"],
    "alpha": 0.05,
    "correction": "none",
    "strict_budget": False,
    "reading": "default",
}


def _read(path: Path) -> Settings:
    try:
        return dict(yaml.safe_load(path.read_bytes()) or {})
    except FileNotFoundError:
        raise InputError(f"{path} is missing. Work in a clone, or see `lsmoea init`.") from None
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not a YAML mapping: {error}") from None


def _sources(entries: Any) -> Any:
    if not isinstance(entries, Mapping):
        return entries
    return {
        name: {"source": entry} if isinstance(entry, str) else values.typed(entry)
        for name, entry in entries.items()
    }


_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(["tables", "figures", "objectives", "dimensions"], values.integers),
    **dict.fromkeys(["algorithms", "problems"], values.items),
    **dict.fromkeys(["indicators", "plots"], values.words),
    **dict.fromkeys(["evaluations", "first_seed"], values.integer),
    **dict.fromkeys(["parameters", "sweep", "alpha"], values.typed),
    **dict.fromkeys(["report", "strict_budget"], values.truth),
    **dict.fromkeys(["reuse", "reading", "correction"], values.word),
    **dict.fromkeys(["rows", "plot_rows"], values.rows),
    **dict.fromkeys(["custom_algorithms", "custom_problems"], _sources),
    "seeds": values.count_or_integers,
    "name": values.name,
}


def _validate(settings: Settings, schema: Settings) -> None:
    errors = jsonschema.Draft202012Validator(schema).iter_errors(settings)
    if (error := jsonschema.exceptions.best_match(errors)) is None:
        return
    rule = error.schema
    if error.validator == "additionalProperties":
        key = next(key for key in error.instance if key not in rule["properties"])
        raise unknown("configuration key", key, rule["properties"])
    key_path = ".".join(part for part in error.absolute_path if isinstance(part, str))
    if error.validator == "enum":
        raise unknown(f"value of {key_path}:", error.instance, rule["enum"])
    reason = f"{error.instance!r} is not {rule['description']}" if "description" in rule else None
    raise InputError(f"Configuration key {key_path!r}: {reason or error.message}.")


def _resolve_source(source: str, root: Path) -> str:
    """Look for a user's file in the working folder, and then beside the Snakefile."""
    file, _, name = source.rpartition(":")
    if file and not Path(file).is_file() and (root / file).is_file():
        return f"{(root / file).as_posix()}:{name}"
    return source


def _seeds(seeds: int | list[int], first: int) -> list[int]:
    return list(range(first, first + seeds)) if isinstance(seeds, int) else sorted(seeds)


def _widen_sizes(settings: Settings, config: Mapping[str, Any]) -> None:
    """Add the sizes of the requested rows to the study, unless sizes were requested too."""
    for key, column in (("objectives", 1), ("dimensions", 2)):
        if "rows" in config and key not in config:
            settings[key] = sorted({*settings[key], *(row[column] for row in settings["rows"])})


def load_settings(config: Mapping[str, Any], root: Path) -> Settings:
    """Merge the default preset, the chosen preset and `config`, in this order, and validate."""
    defaults = _DEFAULTS | _read(root / "config" / f"{DEFAULT_PRESET}.yaml")
    if "experiments" not in defaults:  # in a folder that an earlier release laid out
        defaults = _read(shipped() / "config" / f"{DEFAULT_PRESET}.yaml") | defaults
    presets = sorted(path.stem for path in visible(root / "config", "*.yaml"))
    preset = match_name("preset", config.get("preset", DEFAULT_PRESET), presets)
    chosen = {**_read(root / "config" / f"{preset}.yaml"), **config, "preset": preset}
    for key, other in (("tables", "figures"), ("figures", "tables")):
        if key in config and other not in config:  # Asking for some outputs leaves out the rest.
            chosen[other] = []
    settings = defaults | chosen
    settings |= {key: _CONVERTERS[key](settings[key]) for key in settings if key in _CONVERTERS}
    _validate(settings, _read(shipped() / "workflow" / "schemas" / "config.schema.yaml"))
    if not 0 < settings["alpha"] < 1:  # The schema lets NaN pass.
        raise InputError(f"alpha must lie between 0 and 1, not at {settings['alpha']}.")
    for key in ("custom_algorithms", "custom_problems"):
        for entry in settings.setdefault(key, {}).values():
            entry["source"] = _resolve_source(entry["source"], root)
    settings["seeds"] = _seeds(settings["seeds"], settings.pop("first_seed"))
    _widen_sizes(settings, config)
    has_own = settings["custom_algorithms"] or settings["custom_problems"]
    settings.setdefault("plots", PLOTS if has_own else [])
    settings.setdefault("reuse", "archive" if settings["custom_algorithms"] else "none")
    settings.setdefault("name", preset)
    return settings
