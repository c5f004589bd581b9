"""The front so far: its extent, its gaps, and what newcomers add to its hypervolume."""

import numpy as np

from lsmoea.algorithms.own.archive import LEAST_TRADE, ParetoArchive
from lsmoea.algorithms.own.sqp import kernels
from lsmoea.algorithms.own.sqp.goal import Goal
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.core.population import Population
from lsmoea.kernels import dominance
from lsmoea.kernels.arrays import Flags, Floats, Ints

REFERENCE = 1.1  # of the hypervolume, where the front spans 0 to 1
RAYS, FINAL_RAYS = 512, 6000
CLUSTER = 0.1  # Members that span less than this share of what the slopes suggest are a cluster.
EXPLODING = 30  # times as far from the best value as that of a good random vector
TAIL = 0.2  # the share of the other objectives' range, and of the result, for an exploding tail
CAP_SLACK = 0.15  # A gap's caps lie this share of its length beyond its middle.


class ScaledFront:
    """An archive, in a frame that runs from `ideal` to `ideal + scale`."""

    def __init__(self, space: UnitBox, sample: Population, size: int, scale: Floats) -> None:
        archive = ParetoArchive(sample, size)
        self._sampled = np.sort(space.values(sample)[:, : space.n_obj], axis=0)
        self._has_outliers = False
        self._space, self.archive, self.scale, self.ideal = space, archive, scale, archive.ideal
        self._stretches, space.has_feasible = self._rays(RAYS), self.is_feasible
        self._frame(archive.ideal, scale)
        self._steepness, self._least_size, self.is_cluster = scale, CLUSTER, True
        self._first_steepness: Floats | None = None
        self._last_ideal, self._pace = archive.ideal, 0 * scale

    @property
    def members(self) -> Population:
        return self.archive.members

    @property
    def is_feasible(self) -> bool:
        return bool(self.members.feasible[0])

    def _rays(self, count: int) -> Floats:
        """Even over the simplex: the gaps between sorted draws, of which one is stratified."""
        draws = self._space.run.random.uniform(self._space.n_obj - 1, count)
        draws[0] = (np.arange(count) + draws[0]) / count
        gaps = np.diff(np.sort(draws, axis=0, kind="stable"), axis=0, prepend=0, append=1)
        return 1 / np.maximum(gaps * len(gaps), 1e-12)

    def scaled(self, F: Floats) -> Floats:
        return np.clip((F - self.ideal) / self.scale, -1e3, 1e30)

    def positions(self, F: Floats) -> Floats:
        """In the frame, for measuring gaps. Outliers are drawn in to just beyond its edge."""
        F = self.scaled(F)
        return np.minimum(F, 1 + TAIL - TAIL / np.maximum(F, 1)) if self._has_outliers else F

    def _reaches(self, members: Population) -> Floats:
        depths = REFERENCE - self.scaled(members.F[members.feasible])
        return np.asarray(kernels.reaches(depths, self._stretches).max(axis=0, initial=0.0))

    def _frame(self, ideal: Floats, scale: Floats) -> None:
        self.ideal, self.scale = ideal, scale
        self._reach = self._reaches(self.members)
        self._whole = kernels.reaches(np.ones((1, len(scale))), self._stretches).sum()

    def _sound(self) -> Population:
        """The members that do not pay dearly for a negligible gain."""
        is_outlier = self._is_outlier()
        members, self._has_outliers = self.members[~is_outlier], bool(is_outlier.any())
        F = self.scaled(members.F)
        return members[dominance.first_front(F + LEAST_TRADE * F.sum(axis=1)[:, None])]

    def _is_outlier(self) -> Flags:
        is_trimmed = self._space.rules.trim_front and self.is_feasible
        return outliers(self.members.F, self._sampled) & is_trimmed

    def expect(self, model: LocalModel) -> None:
        """Let the objectives' slopes give the scale, for as long as the members form a cluster."""
        slopes, bends = (abs(part[: len(self.scale)]) for part in (model.slopes, model.curvatures))
        # In a very wide box, slopes hold for only a small part of it.
        reach = np.minimum(0.25, 200 * slopes / np.maximum(bends, 1e-100))
        steepness = (slopes * reach).sum(axis=1)
        steepness = np.where(steepness > 1e-60, steepness, self._steepness)
        if self._first_steepness is not None:
            # An objective that flattens would gain weight, and so flatten further.
            most = (steepness / self._first_steepness).max()
            steepness = np.maximum(steepness, most / 3 * self._first_steepness)
        elif model.point.feasible:
            self._first_steepness = steepness
        self._steepness = steepness
        if self.is_cluster:
            self._frame(self.ideal, self._least_size * self._steepness)

    def reframe(self) -> None:
        """Fit the frame to the members. A cluster on its way says little of the front's size."""
        if not self.is_feasible:
            return
        F = self._sound().F
        ideal, extent, least = F.min(axis=0), np.ptp(F, axis=0), self._least_size * self._steepness
        self._pace = np.maximum(0.8 * self._pace, abs(ideal - self._last_ideal))
        self._last_ideal, self.is_cluster = ideal, bool((extent < least).all())
        if self.is_cluster and len(F) > 4 and (self._pace < extent / 20).all():
            self._least_size = max(self._least_size / 2, 1e-7)  # It is at rest: the front is small.
        scale = np.maximum(extent, least / np.clip((extent / least).max(), 1, 100))
        if (abs(ideal - self.ideal) + abs(scale - self.scale) > 0.02 * scale).any():
            self._frame(ideal, scale)

    def take_found(self) -> float:
        """Add what has been evaluated, and return about how much hypervolume that gained."""
        parts, self._space.found = self._space.found, []
        while len(parts) > 1:
            parts = [sum(parts[i + 1 : i + 8], parts[i]) for i in range(0, len(parts), 8)]
        if not parts or not len(parts[0]):
            return 0.0
        newcomers, was_feasible = parts[0][dominance.first_front(parts[0].raw_F)], self.is_feasible
        newcomers = newcomers[self.has_room_for(newcomers.F)]
        if not len(newcomers):
            return 0.0
        before = self.members.F[0, 0]
        self.archive.add(newcomers)
        self.members.stored()
        self._space.has_feasible = self.is_feasible
        if not was_feasible:
            if not self.is_feasible:
                return 0.1 * float(1 - self.members.F[0, 0] / before)
            self._last_ideal = self.archive.ideal
            self._frame(self.archive.ideal, self.scale)
            return 0.1
        reach = np.maximum(self._reach, self._reaches(min(newcomers, self.members, key=len)))
        gain, self._reach = (reach - self._reach).sum() / self._whole, reach
        return min(1.0, float(gain))

    def has_room_for(self, F: Floats) -> Flags:
        """Whether no member is at least as good as each row."""
        return kernels.uncovered(self.members.raw_F, np.array(F, order="C"))

    def best(self, goal: Goal) -> Point:
        return self._space.point(self.members, int(goal.merit(self.members.F).argmin()))

    def gap_goal(self, a: Floats, b: Floats, *, weights: Floats) -> Goal:
        """For the middle between two rows of objectives. `weights` become level between them."""
        gap, weights = (b - a) / self.scale, weights * self.scale
        rise, fall = (weights * np.maximum(gap, 0)).sum(), (weights * np.maximum(-gap, 0)).sum()
        if rise > 0 and fall > 0:
            weights = weights * np.where(gap > 0, fall, np.where(gap < 0, rise, (rise + fall) / 2))
        weights = np.maximum(weights / weights.sum(), LEAST_TRADE)
        slack = abs(gap) if len(gap) == 2 else abs(gap).max()
        return Goal(weights / self.scale, (a + b) / 2 + CAP_SLACK * slack * self.scale)

    def final_selection(self) -> Population:
        """The result. Outliers get only a few of its places."""
        members, size = self.members, self.archive.size
        if len(members) <= size or not (is_outlier := self._is_outlier()).any():
            return self._selection(self.archive)
        tail = ParetoArchive(members[is_outlier], max(1, int(TAIL * size))).spread_subset()
        return self._selection(ParetoArchive(members[~is_outlier], size - len(tail))) + tail

    def _selection(self, archive: ParetoArchive) -> Population:
        """Evenly along a curve; with more objectives, those that add most hypervolume."""
        if len(members := archive.members) <= archive.size:
            return members
        if self._space.n_obj == 2:
            return archive.final_selection(members[np.unique(members.F.argmin(axis=0))])
        self.reframe()
        F = self.scaled(members.F)
        table = kernels.reaches(REFERENCE - F, self._rays(FINAL_RAYS))
        return members[kernels.greedy_cover(table, np.unique(F.argmin(axis=0)), archive.size)]


def outliers(F: Floats, sampled: Floats) -> Flags:
    """The rows in which an objective explodes far beyond its typical value, for little gain."""
    ideal, extent = F.min(axis=0), np.ptp(F, axis=0)
    typical, found = sampled[len(sampled) // 4], np.zeros(len(F), bool)
    for m in np.flatnonzero((typical > ideal) & (extent > EXPLODING * (typical - ideal))):
        # Each row has a substitute at or below this level that is little worse in the others.
        is_substitute = np.ones((len(F), len(F)), bool)
        for other in np.flatnonzero(np.arange(len(ideal)) != m):
            is_substitute &= F[:, other] <= F[:, other, None] + TAIL * extent[other]
        level = np.where(is_substitute, F[:, m], np.inf).min(axis=1).max()
        found |= F[:, m] > max(level, sampled[0, m])
    return found & ~found.all()


def neighbours(points: Floats) -> tuple[Ints, Ints, Floats]:
    """The pairs of rows with no third between them, and their distances."""
    if points.shape[1] == 2:
        order = np.argsort(points[:, 0] - points[:, 1], kind="stable")
        a, b = order[:-1], order[1:]
    else:
        a, b = np.nonzero(kernels.gabriel_graph(points))
    return a, b, np.sqrt(np.square(points[a] - points[b]).sum(axis=1) / 2)
