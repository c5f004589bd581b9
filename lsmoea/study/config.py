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
from lsmoea.study.typed_config import read_yaml

Settings = dict[str, Any]
DEFAULT_PRESET = "paper"
PLOTS = ["convergence", "fronts", "ranks"]
BY_OBJECTIVES = ["population_size", "evaluations", "evaluations_per_variable"]
_DEFAULTS: Settings = {
    "indicators": ["igd", "hv"],
    "alpha": 0.05,
    "correction": "none",
    "strict_budget": False,
    "reading": "default",
}


def _read(path: Path) -> Settings:
    try:
        return dict(read_yaml(path, path.read_bytes()) or {})
    except FileNotFoundError:
        raise InputError(f"{path} is missing. Work in a clone, or see `lsmoea init`.") from None
    except InputError:
        raise
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not a YAML mapping: {error}") from None


def _sources(entries: Any) -> Any:
    if not isinstance(entries, Mapping):
        return entries
    return {
        name: {"source": entry} if isinstance(entry, str) else values.typed(entry)
        for name, entry in entries.items()
    }


def _converted(settings: Mapping[str, Any]) -> Settings:
    return {key: _CONVERTERS.get(key, lambda same: same)(value) for key, value in settings.items()}


def is_own(experiment: Mapping[str, Any]) -> bool:
    """Whether an experiment is a user's own, with no part in the paper's numbered outputs."""
    return experiment.keys().isdisjoint(["tables", "figure", "open"])


def _experiments(entries: Any) -> Any:
    if not isinstance(entries, Mapping):
        return entries
    return {
        name: _converted(entry) if isinstance(entry, Mapping) and is_own(entry) else entry
        for name, entry in entries.items()
    }


_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(["tables", "figures", "objectives", "dimensions"], values.integers),
    **dict.fromkeys(["algorithms", "problems"], values.items),
    **dict.fromkeys(["indicators", "plots"], values.words),
    **dict.fromkeys(BY_OBJECTIVES, values.by_objectives),
    **dict.fromkeys(["parameters", "sweep", "alpha"], values.typed),
    **dict.fromkeys(["report", "strict_budget"], values.truth),
    **dict.fromkeys(["reuse", "reading", "correction"], values.word),
    **dict.fromkeys(["rows", "plot_rows"], values.rows),
    **dict.fromkeys(["custom_algorithms", "custom_problems"], _sources),
    "seeds": values.count_or_integers,
    "first_seed": values.integer,
    "name": values.name,
    "experiments": _experiments,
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


def _set_own_apart(settings: Settings, of_paper: Settings, chosen: Mapping[str, Any]) -> None:
    """Move the user's own experiments to `own_experiments`.

    If there are no others, the paper's tables and figures are made only on request.
    """
    given = settings["experiments"]
    settings["own_experiments"] = own = {name: part for name, part in given.items() if is_own(part)}
    settings["experiments"] = {name: part for name, part in given.items() if name not in own}
    if own and not settings["experiments"]:
        settings["experiments"] = {n: part for n, part in of_paper.items() if not is_own(part)}
        settings |= {key: [] for key in ("tables", "figures") if key not in chosen}


def load_settings(config: Mapping[str, Any], root: Path) -> Settings:
    """Merge the default preset, the chosen preset and `config`, in this order, and validate."""
    defaults = _DEFAULTS | _read(root / "config" / f"{DEFAULT_PRESET}.yaml")
    if "experiments" not in defaults:  # in a folder that an earlier release laid out
        defaults = _read(shipped() / "config" / f"{DEFAULT_PRESET}.yaml") | defaults
    presets = sorted(path.stem for path in visible(root / "config", "*.yaml"))
    preset = match_name("preset", config.get("preset", DEFAULT_PRESET), presets)
    of_preset = {} if preset == DEFAULT_PRESET else _read(root / "config" / f"{preset}.yaml")
    chosen = {**of_preset, **config, "preset": preset}
    for key, other in (("tables", "figures"), ("figures", "tables")):
        if key in config and other not in config:  # Asking for some outputs leaves out the rest.
            chosen[other] = []
    settings = _converted(defaults | chosen)
    _validate(settings, _read(shipped() / "workflow" / "schemas" / "config.schema.yaml"))
    if not 0 < settings["alpha"] < 1:  # The schema lets NaN pass.
        raise InputError(f"alpha must lie between 0 and 1, not at {settings['alpha']}.")
    if "evaluations" in settings and "evaluations_per_variable" in settings:
        raise InputError("Give either evaluations or evaluations_per_variable, and not both.")
    _set_own_apart(settings, defaults["experiments"], chosen)
    for key in ("custom_algorithms", "custom_problems"):
        for entry in settings.setdefault(key, {}).values():
            entry["source"] = _resolve_source(entry["source"], root)
    settings["seeds"] = _seeds(settings["seeds"], settings.pop("first_seed"))
    _widen_sizes(settings, config)
    has_own = any(
        settings[key] for key in ("custom_algorithms", "custom_problems", "own_experiments")
    )
    settings.setdefault("plots", PLOTS if has_own else [])
    settings.setdefault("reuse", "archive" if settings["custom_algorithms"] else "none")
    settings.setdefault("name", preset)
    return settings
