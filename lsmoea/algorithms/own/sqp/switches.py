"""The switches of SQP that a journal of release 1.2.0 does not record."""

from dataclasses import dataclass, field
from typing import Any


def _switch() -> Any:
    """Return a field that is True by default, but False in a journal that does not record it."""
    return field(default=True, metadata={"if_unrecorded": False})


@dataclass(frozen=True, kw_only=True)
class Switches:
    """The switches that `SQP` and "auto" share. The docstring of `SQP` describes them."""

    detect_counts: bool = _switch()
    screen_scans: bool = _switch()
    screen_momentum: bool = _switch()
    trim_front: bool = _switch()
    active_set: bool = _switch()
