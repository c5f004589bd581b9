"""Telling several runs from one front. Pooled runs would score better than any one of them."""

import itertools
from collections.abc import Container, Sequence

import moocore
import numpy as np

from lsmoea.kernels.arrays import Floats

Rows = list[int]


def cut(rows: Rows, starts: Container[int]) -> list[Rows]:
    edges = [0, *(k for k, row in enumerate(rows) if k and row in starts), len(rows)]
    return [rows[start:end] for start, end in itertools.pairwise(edges)]


def restarts(index: Sequence[str]) -> list[int]:
    """Where an index counts from its start again, as it does in joined data frames."""
    if not all(text.isdecimal() and len(text) < 12 for text in index):
        return []
    numbers = list(map(int, index))
    steps = enumerate(itertools.pairwise(numbers), 1)
    jumps = [row for row, (last, number) in steps if number != last + 1]
    counts = all(numbers[row] == numbers[0] for row in jumps) and 2 * len(jumps) < len(index)
    return jumps if counts else []


def _dominated(F: Floats) -> int:
    return len(F) - int(moocore.is_nondominated(F, keep_weakly=False).sum())


def are_runs(blocks: Sequence[Floats]) -> bool | None:
    """Whether blocks of minimised points are runs, or pieces of one front. None if in doubt.

    Runs are rivals: each is a front, yet they beat or repeat each other's points. They also tend
    to be of one size, and to cover the same ground.
    """
    sizes = np.array([len(block) for block in blocks])
    if len(blocks) < 2 or np.median(sizes) < 3:
        return False
    total, alike = sizes.sum(), sizes.max() <= 1.25 * sizes.min()
    within = sum(map(_dominated, blocks))
    across = _dominated(np.vstack(blocks)) - within
    fronts, rivals = within <= 0.05 * total, across >= max(2, 0.1 * total)
    if rivals and fronts and sizes.min() >= 3 and (alike or len(blocks) > 2):
        return True
    if rivals and (fronts or alike):
        return None
    spans = sorted((block[:, 0].min(), block[:, 0].max()) for block in blocks)
    overlap = any(low < high for (_, high), (low, _) in itertools.pairwise(spans))
    return None if overlap and np.median(sizes) >= 10 and (alike or len(blocks) >= 5) else False
