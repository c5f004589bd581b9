"""What dominance among a table's points says about its columns and its blocks."""

import itertools
from collections.abc import Sequence

import moocore
import numpy as np

from lsmoea.kernels.arrays import Floats

# By the number of columns kept: with these many points, a random front on a sphere or a simplex
# stays a front without one of its objectives in under 1% of cases. Without two, it takes fewer.
_LEAST_POINTS = {2: 8, 3: 24, 4: 60, 5: 200}


def is_front(F: Floats, maximize: Sequence[bool] | bool = False, share: float = 0.9) -> bool:
    """Whether at least this share of the distinct points is non-dominated."""
    points = np.unique(np.where(maximize, -F, F), axis=0)
    return len(points) - _dominated(points) >= share * len(points)


def front_in_fewer_columns(F: Floats, maximize: Sequence[bool] = ()) -> list[int]:
    """The first or last columns in which the points alone are a front, if there are any.

    A front that loses an objective loses most of its points to dominance, unless it is degenerate.
    One that loses variables loses none.
    """
    F, width = F[:: 1 + len(F) // 2000], F.shape[1]
    for count in range(2, min(width, max(_LEAST_POINTS) + 1)):
        least = _LEAST_POINTS[count] * (1 if count == width - 1 else 0.75)
        # With variables among the columns, we cannot know which ones the user meant to maximise.
        senses = [False, True] if any(maximize) else [False]
        for columns in (range(width - count, width), range(count)):
            points = np.unique(F[:, columns], axis=0)
            if len(points) >= least and any(
                is_front(points, signs) for signs in itertools.product(senses, repeat=count)
            ):
                return list(columns)
    return []


def is_curve(F: Floats) -> bool:
    """Whether every column rises or falls along the points, as on the fronts of DTLZ5 and WFG3."""
    steps = np.diff(F[np.argsort(F[:, 0])], axis=0)
    return bool(((steps >= 0).all(axis=0) != (steps <= 0).all(axis=0)).all())


def _dominated(F: Floats) -> int:
    return len(F) - int(moocore.is_nondominated(F, keep_weakly=False).sum())


def are_rivals(blocks: Sequence[Floats]) -> bool:
    """Whether blocks of minimised points beat or repeat each other's points."""
    if len(blocks) < 2:
        return False
    across = _dominated(np.vstack(blocks)) - sum(map(_dominated, blocks))
    return across >= max(2, 0.1 * sum(map(len, blocks)))


def are_runs(blocks: Sequence[Floats]) -> bool | None:
    """Whether blocks of minimised points are runs, or pieces of one front. None if in doubt.

    Runs are rivals: each is a front, yet they beat or repeat each other's points. They also tend
    to be of one size, and to cover the same ground.
    """
    sizes = np.array([len(block) for block in blocks])
    if len(blocks) < 2 or np.median(sizes) < 3:
        return False
    alike, rivals = sizes.max() <= 1.25 * sizes.min(), are_rivals(blocks)
    fronts = sum(map(_dominated, blocks)) <= 0.05 * sizes.sum()
    if rivals and fronts and sizes.min() >= 3 and (alike or len(blocks) > 2):
        return True
    if rivals and (fronts or alike):
        return None
    spans = sorted((block[:, 0].min(), block[:, 0].max()) for block in blocks)
    overlap = any(low < high for (_, high), (low, _) in itertools.pairwise(spans))
    return None if overlap and np.median(sizes) >= 10 and (alike or len(blocks) >= 5) else False
