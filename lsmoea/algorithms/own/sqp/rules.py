"""The parameters of SQP that a journal of release 1.2.0 lacks."""

from dataclasses import dataclass, field
from typing import Any


def _new_rule() -> Any:
    """It is on, but off when a journal is resumed that does not record it."""
    return field(default=True, metadata={"if_unrecorded": False})


@dataclass(frozen=True, kw_only=True)
class Rules:
    """`SQP` describes them. "auto" has them too, and hands them on."""

    detect_counts: bool = _new_rule()
    screen_scans: bool = _new_rule()
    screen_momentum: bool = _new_rule()
    trim_front: bool = _new_rule()
    active_set: bool = _new_rule()
