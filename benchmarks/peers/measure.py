"""The share of the exact hypervolume that a front has."""

import moocore
import numpy as np

from lsmoea.kernels.arrays import Floats

REFERENCE, MOST_POINTS = 1.1, 100


def best_subset(points: Floats) -> Floats:
    """At most 100 points, as the other methods return: drop the least contributors in turn."""
    points = moocore.filter_dominated(points)
    if points.shape[1] == 2:
        while len(points) > MOST_POINTS:
            points = np.delete(points, moocore.hv_contributions(points, REFERENCE).argmin(), axis=0)
    elif len(points) > MOST_POINTS:
        draws = REFERENCE * np.random.default_rng(0).random((20_000, points.shape[1]))
        covers, chosen = np.array([(point <= draws).all(axis=1) for point in points]), []
        for _ in range(MOST_POINTS):
            chosen.append(covers.sum(axis=1).argmax())
            covers = covers[:, ~covers[chosen[-1]]]
        points = points[chosen]
    return points


class Measure:
    """Objectives are minimised, and scaled by the exact front's ideal and nadir points."""

    def __init__(self, front: Floats) -> None:
        self._ideal, self._extent = front.min(axis=0), np.ptp(front, axis=0)
        self._whole = moocore.hypervolume((front - self._ideal) / self._extent, ref=REFERENCE)

    def size(self, F: Floats) -> int:
        """How many of the solutions are distinct and non-dominated."""
        return min(MOST_POINTS, len(moocore.filter_dominated(F))) if len(F) else 0

    def share(self, F: Floats) -> float:
        points = (F - self._ideal) / self._extent
        if not len(points := points[(points < REFERENCE).all(axis=1)]):
            return 0.0
        return moocore.hypervolume(best_subset(points), ref=REFERENCE) / self._whole
