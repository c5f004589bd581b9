"""The archive of non-dominated solutions, and the evenly spread subset that a run returns."""

import numpy as np

from lsmoea.algorithms.own import kernels
from lsmoea.algorithms.own.anchor import PENALTY, bounded
from lsmoea.core.population import Population
from lsmoea.kernels import dominance, kmeans
from lsmoea.kernels.arrays import Floats

LEAST_TRADE = 0.002  # A gain smaller than this share of what it costs elsewhere counts for nothing.
FARTHEST = 10  # The spreading clips each objective at this many times its `scale`.


def _unit_cube(F: Floats) -> Floats:
    F = F - F.min(axis=0)
    extent = F.max(axis=0)
    return F / np.where(extent > 0, extent, 1)


def capacity_of(size: int, n_obj: int) -> int:
    """Return the capacity of an archive from which `size` solutions are chosen."""
    return size * (4 if n_obj == 2 else 8)


class ParetoArchive:
    """A bounded archive whose `members` are non-dominated.

    They are in the order of a farthest-first traversal, so every prefix is well spread. `ideal` is
    the best value of each objective, and `scale` the members' median distance from it.
    """

    def __init__(self, members: Population, size: int) -> None:
        n_obj = members.F.shape[1]
        self.size = size
        self.capacity = capacity_of(size, n_obj)
        self.members = members[:0]
        self.scale = np.ones(n_obj)
        self._update_scale(bounded(members.without_failures().F))
        self.add(members)

    def _update_scale(self, F: Floats) -> None:
        if F[:, 0].min() < PENALTY:
            F = F[F[:, 0] < PENALTY]
        ordered = np.sort(F, axis=0)
        self.ideal = ordered[0]
        for spread in (ordered[-1] - self.ideal, ordered[len(F) // 2] - self.ideal):
            self.scale = np.where(spread > 1e-100, spread, self.scale)

    def scaled(self, F: Floats) -> Floats:
        return (bounded(F) - self.ideal) / self.scale

    def add(self, newcomers: Population) -> None:
        members = newcomers + self.members
        members = members[dominance.first_front(members.raw_F)]
        F = bounded(members.F)
        points = _unit_cube(np.minimum(F, F.min(axis=0) + FARTHEST * self.scale))
        self.members = members[kernels.farthest_first(points, self.capacity, 0.1 / self.capacity)]
        self._update_scale(bounded(self.members.F))

    def advance(self, newcomers: Population) -> float:
        """Return the mean margin, at most 1, by which the newcomers dominate the members."""
        margin = kernels.mean_advance(self.scaled(self.members.F), self.scaled(newcomers.F))
        return min(1.0, margin / 2)

    def spread_subset(self) -> Population:
        return self.members[: self.size]

    def final_selection(self, anchors: Population) -> Population:
        """Choose the anchors, the best in each objective, and one member of each cluster.

        The clusters are equal parts of the curve for two objectives, and otherwise k-means's.
        """
        members = anchors + self.members
        kept = dominance.first_front(members.raw_F)
        members, F = members[kept], self.scaled(members.F[kept])
        kept_anchors = np.flatnonzero(kept < len(anchors))
        # Alpha-dominance drops the members whose trade-off is extreme.
        proper = dominance.first_front(F + LEAST_TRADE * F.sum(axis=1)[:, None])
        members = members[np.union1d(kept_anchors, proper)]
        if len(members) <= self.size:
            return members
        points = _unit_cube(bounded(members.F))
        ends = np.union1d(points.argmin(axis=0), np.arange(len(kept_anchors)))[: self.size]
        centres = _along_curve(points, self.size) if points.shape[1] == 2 else None
        if centres is None:
            centres = points[: self.size].copy()
            kmeans.lloyd(points, centres)
        distances = np.square(points[:, None] - centres).sum(axis=2)
        chosen = distances.argmin(axis=0)
        chosen[distances[ends].argmin(axis=1)] = ends
        # Two centres may have chosen one member.
        unique = list(dict.fromkeys([*ends, *chosen, *range(self.size)]))
        return members[np.array(unique[: self.size])]


def _along_curve(points: Floats, count: int) -> Floats:
    """Choose points at equal arc lengths along a front of two objectives, skipping its gaps."""
    points = points[np.argsort(points[:, 0], kind="stable")]
    gaps = np.sqrt(np.square(np.diff(points, axis=0)).sum(axis=1))
    length = np.append(0, np.minimum(gaps, 4 * np.median(gaps)).cumsum())
    wanted = np.arange(count) / (count - 1) * length[-1]
    return points[abs(length[:, None] - wanted).argmin(axis=0)]
