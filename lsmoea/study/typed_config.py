"""A configuration as it was typed.

Snakemake reads files by YAML 1.1, in which 1:30 is ninety, 030 is 24 and a repeated key drops its
first block. On the command line it takes 2026_12_25 for a number. So both are read again here.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from lsmoea.core.errors import InputError

_PLAIN_INTEGER = re.compile(r"-?(0|[1-9]\d*)")


class _Loader(yaml.SafeLoader):
    """Keeps as text any number that would lose its spelling, and refuses a repeated key."""

    def integer(self, node: yaml.ScalarNode) -> int | str:
        is_hexadecimal = node.value.startswith("0x")  # It has no other reading.
        is_plain = is_hexadecimal or _PLAIN_INTEGER.fullmatch(node.value)
        return self.construct_yaml_int(node) if is_plain else str(node.value)

    def real(self, node: yaml.ScalarNode) -> float | str:
        return str(node.value) if ":" in node.value else self.construct_yaml_float(node)

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        lines: dict[str, int] = {}
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                line = key.start_mark.line + 1
                if key.value in lines:
                    where = f"on lines {lines[key.value]} and {line}"
                    raise InputError(f"the key {key.value!r} stands twice, {where}. Join the two.")
                lines[key.value] = line
        return node


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.integer)
_Loader.add_constructor("tag:yaml.org,2002:float", _Loader.real)


def read_yaml(source: object, text: str | bytes) -> Any:
    """Parse YAML as it was typed. `source` names it in an error."""
    try:
        return yaml.load(text, _Loader)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _retyped(value: Any, as_read: Any, as_typed: Any) -> Any:
    """`value`, with `as_typed` wherever it still has what Snakemake had read there."""
    if all(isinstance(each, Mapping) for each in (value, as_read, as_typed)):
        pairs = dict(zip(as_read, as_typed, strict=False))  # A key may be spelt otherwise too.
        return {
            pairs.get(key, key): _retyped(item, as_read[key], as_typed[pairs[key]])
            if key in pairs
            else item
            for key, item in value.items()
        }
    return as_typed if value == as_read else value


def as_typed(
    config: Mapping[str, Any], files: Iterable[str | Path], arguments: Iterable[str]
) -> dict[str, Any]:
    """Correct Snakemake's `config`, given its files and the arguments of --config."""
    corrected = dict(config)
    for path in reversed([*files]):  # A later file overrides an earlier one.
        with suppress(yaml.YAMLError):  # Snakemake also takes JSON that is no YAML.
            content = Path(path).read_bytes()
            corrected = _retyped(corrected, yaml.safe_load(content), read_yaml(path, content))
    for key, _, text in (argument.partition("=") for argument in arguments):
        with suppress(yaml.YAMLError):
            read_yaml(f"--config {key}", text)
        if type(config.get(key)) in (int, float):
            corrected[key] = text
    return corrected
