"""Telling the checkpoints of one run from repeated runs, by their counts of evaluations."""

import contextlib
import re
from collections.abc import Sequence

from lsmoea.core.errors import InputError
from lsmoea.io.inference.columns import role
from lsmoea.io.table import Line, RawTable

UNCLEAR = (
    "the counts of evaluations could mark checkpoints or runs of different lengths. "
    "Add a column headed seed."
)
_OVERSHOOT = 0.05  # Runs with one budget end within this share of each other.
_STAMP = re.compile(r'^\W*(?!iter)([a-z_ ]{2,30}?)[\s=:,;"]*(\d{1,15})\W*$', re.IGNORECASE)


def run_ends(counts: Sequence[int]) -> list[int] | None:
    """The indices at which a run ends, or None if the order of the counts does not tell."""
    most, positions = max(counts), list(range(len(counts)))
    least_final = (1 - _OVERSHOOT) * most
    if min(counts) >= least_final:
        return positions
    if sorted(counts) in (list(counts), list(reversed(counts))):
        # There are no more runs than first checkpoints, though the last may be written twice.
        return [k for k in positions if counts[k] == most][-counts.count(min(counts)) :]
    ends = [k for k in positions if k == positions[-1] or counts[k + 1] < counts[k]]
    return ends if all(counts[k] >= least_final for k in ends) else None


def count_in(table: RawTable, line: Line, column: int) -> int | None:
    with contextlib.suppress(InputError):
        return table.whole_number(line, column)
    return None


def counts_in_comments(table: RawTable) -> list[int]:
    """For each row, the count in a comment such as `gen = 3` or `NFE=300` above or below it."""
    found = table.comments_like(_STAMP)
    for kind in ("evaluations", "generation"):
        stamps = {row: int(match[2]) for row, match in found if role(match[1]) == kind}
        if len(stamps) > 1 and (0 in stamps or len(table.lines) in stamps):
            edges = [*stamps, len(table.lines)] if 0 in stamps else [0, *stamps]
            return [n for k, n in enumerate(stamps.values()) for _ in range(edges[k], edges[k + 1])]
    return []
