"""A dense front of the solutions found, and the even choice from it that a user gets."""

import numpy as np

from lsmoea.algorithms.own import kernels
from lsmoea.algorithms.own.anchor import PENALTY, bounded
from lsmoea.core.population import Population
from lsmoea.kernels import dominance, kmeans
from lsmoea.kernels.arrays import Floats

LEAST_TRADE = 0.002  # A gain smaller than this share of what it costs elsewhere counts for nothing.
FARTHEST = 10  # In spreading, members beyond this many scales count as being there.


def _unit_cube(F: Floats) -> Floats:
    F = F - F.min(axis=0)
    extent = F.max(axis=0)
    return F / np.where(extent > 0, extent, 1)


def capacity_of(size: int, n_obj: int) -> int:
    """The most members of an archive from which `size` are chosen."""
    return size * (4 if n_obj == 2 else 8)


class ParetoArchive:
    """`members` are non-dominated, and ordered so that the first few are always well spread.

    `scale` is how far a typical member is from the best value, `ideal`, of each objective.
    """

    def __init__(self, members: Population, size: int) -> None:
        self.size, self.capacity = size, capacity_of(size, members.F.shape[1])
        self.members, self.scale = members[:0], np.ones(members.F.shape[1])
        self._measure(bounded(members.without_failures().F))
        self.add(members)

    def _measure(self, F: Floats) -> None:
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
        self._measure(bounded(self.members.F))

    def advance(self, newcomers: Population) -> float:
        """By how much the newcomers would push the front on, on average over its members."""
        margin = kernels.mean_advance(self.scaled(self.members.F), self.scaled(newcomers.F))
        return min(1.0, margin / 2)

    def spread_subset(self) -> Population:
        return self.members[: self.size]

    def final_selection(self, anchors: Population) -> Population:
        """The best in each objective, and members that stand for equal parts of the front."""
        members = anchors + self.members
        kept = dominance.first_front(members.raw_F)
        members, F = members[kept], self.scaled(members.F[kept])
        wanted = np.flatnonzero(kept < len(anchors))
        sound = np.union1d(wanted, dominance.first_front(F + LEAST_TRADE * F.sum(axis=1)[:, None]))
        members = members[sound]
        if len(members) <= self.size:
            return members
        points = _unit_cube(bounded(members.F))
        ends = np.union1d(points.argmin(axis=0), np.arange(len(wanted)))[: self.size]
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
    """Points at equal distances along a front of two objectives, not counting its gaps."""
    points = points[np.argsort(points[:, 0], kind="stable")]
    gaps = np.sqrt(np.square(np.diff(points, axis=0)).sum(axis=1))
    length = np.append(0, np.minimum(gaps, 4 * np.median(gaps)).cumsum())
    wanted = np.arange(count) / (count - 1) * length[-1]
    return points[abs(length[:, None] - wanted).argmin(axis=0)]
