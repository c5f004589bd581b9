"""The front found so far: its normalization, its gaps, and the growth of its hypervolume."""

import numpy as np

from lsmoea.algorithms.own.archive import LEAST_TRADE, ParetoArchive
from lsmoea.algorithms.own.sqp import kernels
from lsmoea.algorithms.own.sqp.model import LocalModel
from lsmoea.algorithms.own.sqp.scalarization import Scalarization
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.core.population import Population, concatenate
from lsmoea.kernels import dominance
from lsmoea.kernels.arrays import Flags, Floats, Ints

# The hypervolume's reference point, in each normalized objective.
REFERENCE = 1.1
RAYS, FINAL_RAYS = 512, 6000
# Members form a cluster if they span less than this share of what the gradients suggest.
CLUSTER = 0.1
# An objective explodes if it gets this many times as far from its best value as the first sample's
# lower quartile.
EXPLODING = 30
# An exploding tail's share of the other objectives' range, and of the result.
TAIL = 0.2
CAP_SLACK = 0.15  # A gap's caps lie this share of its length beyond its middle.


class ScaledFront:
    """A Pareto archive whose objectives are normalized: `ideal` is 0 and `ideal + scale` is 1.

    The hypervolume is estimated along random rays from the reference point. While the members form
    a small cluster, the objectives' gradients give the scale instead of the members' range.
    """

    def __init__(self, space: UnitBox, sample: Population, size: int, scale: Floats) -> None:
        archive = ParetoArchive(sample, size)
        self._sampled = np.sort(space.values(sample)[:, : space.n_obj], axis=0)
        self._has_outliers = False
        self._space = space
        self.archive = archive
        self.scale = scale
        self.ideal = archive.ideal
        self._inverse_rays = self._rays(RAYS)
        space.has_feasible = self.is_feasible
        self._set_normalization(archive.ideal, scale)
        self._gradient_scale = scale
        self._least_size = CLUSTER
        self.is_cluster = True
        self._first_gradient_scale: Floats | None = None
        self._last_ideal = archive.ideal
        self._ideal_speed = 0 * scale

    @property
    def members(self) -> Population:
        return self.archive.members

    @property
    def is_feasible(self) -> bool:
        return bool(self.members.feasible[0])

    def _rays(self, count: int) -> Floats:
        """Return the reciprocals of `count` directions, one a column, uniform on the simplex.

        A direction's entries are the gaps between sorted draws, of which one is stratified.
        """
        draws = self._space.run.random.uniform(self._space.n_obj - 1, count)
        draws[0] = (np.arange(count) + draws[0]) / count
        gaps = np.diff(np.sort(draws, axis=0, kind="stable"), axis=0, prepend=0, append=1)
        return 1 / np.maximum(gaps * len(gaps), 1e-12)

    def scaled(self, F: Floats) -> Floats:
        """Return the normalized objectives."""
        return np.clip((F - self.ideal) / self.scale, -1e3, 1e30)

    def positions(self, F: Floats) -> Floats:
        """Return normalized objectives for measuring gaps, with outliers drawn in to near 1."""
        F = self.scaled(F)
        return np.minimum(F, 1 + TAIL - TAIL / np.maximum(F, 1)) if self._has_outliers else F

    def _ray_volumes(self, members: Population) -> Floats:
        """Return the volume that the feasible members dominate along each ray."""
        depths = REFERENCE - self.scaled(members.F[members.feasible])
        return np.asarray(kernels.ray_volumes(depths, self._inverse_rays).max(axis=0, initial=0.0))

    def _set_normalization(self, ideal: Floats, scale: Floats) -> None:
        self.ideal, self.scale = ideal, scale
        self._volumes = self._ray_volumes(self.members)
        self._unit_volume = kernels.ray_volumes(np.ones((1, len(scale))), self._inverse_rays).sum()

    def _proper_members(self) -> Population:
        """Return the members with bounded trade-offs, leaving out the outliers."""
        is_outlier = self._is_outlier()
        members = self.members[~is_outlier]
        self._has_outliers = bool(is_outlier.any())
        F = self.scaled(members.F)
        return members[dominance.first_front(F + LEAST_TRADE * F.sum(axis=1)[:, None])]

    def _is_outlier(self) -> Flags:
        is_trimmed = self._space.switches.trim_front and self.is_feasible
        return outliers(self.members.F, self._sampled) & is_trimmed

    def scale_by_gradients(self, model: LocalModel) -> None:
        """Estimate the objectives' ranges from their gradients, to scale a cluster by."""
        gradients = abs(model.gradients[: len(self.scale)])
        curvatures = abs(model.curvatures[: len(self.scale)])
        # In a very wide box, a gradient holds for only a small part of it.
        distances = np.minimum(0.25, 200 * gradients / np.maximum(curvatures, 1e-100))
        gradient_scale = (gradients * distances).sum(axis=1)
        gradient_scale = np.where(gradient_scale > 1e-60, gradient_scale, self._gradient_scale)
        if self._first_gradient_scale is not None:
            # An objective that flattens would gain weight, and so flatten further.
            growth = (gradient_scale / self._first_gradient_scale).max()
            gradient_scale = np.maximum(gradient_scale, growth / 3 * self._first_gradient_scale)
        elif model.point.feasible:
            self._first_gradient_scale = gradient_scale
        self._gradient_scale = gradient_scale
        if self.is_cluster:
            self._set_normalization(self.ideal, self._least_size * self._gradient_scale)

    def renormalize(self) -> None:
        """Fit the normalization to the members, with a floor on the scale of a cluster.

        A cluster that is still moving says little about the size of the front.
        """
        if not self.is_feasible:
            return
        F = self._proper_members().F
        ideal = F.min(axis=0)
        extent = np.ptp(F, axis=0)
        least_scale = self._least_size * self._gradient_scale
        self._ideal_speed = np.maximum(0.8 * self._ideal_speed, abs(ideal - self._last_ideal))
        self._last_ideal = ideal
        self.is_cluster = bool((extent < least_scale).all())
        if self.is_cluster and len(F) > 4 and (self._ideal_speed < extent / 20).all():
            # The cluster has stopped moving, so the front itself is small.
            self._least_size = max(self._least_size / 2, 1e-7)
        scale = np.maximum(extent, least_scale / np.clip((extent / least_scale).max(), 1, 100))
        if (abs(ideal - self.ideal) + abs(scale - self.scale) > 0.02 * scale).any():
            self._set_normalization(ideal, scale)

    def archive_pending(self) -> float:
        """Archive the pending evaluations, and return about how much hypervolume they add."""
        if not self._space.pending:
            return 0.0
        pending = concatenate(self._space.pending)
        self._space.pending = []
        if not len(pending):
            return 0.0
        newcomers = pending[dominance.first_front(pending.raw_F)]
        was_feasible = self.is_feasible
        newcomers = newcomers[self.is_nondominated(newcomers.F)]
        if not len(newcomers):
            return 0.0
        before = self.members.F[0, 0]
        self.archive.add(newcomers)
        self.members.stored()
        self._space.has_feasible = self.is_feasible
        if not was_feasible:  # There is no hypervolume yet, so less violation counts as the gain.
            if not self.is_feasible:
                return 0.1 * float(1 - self.members.F[0, 0] / before)
            self._last_ideal = self.archive.ideal
            self._set_normalization(self.archive.ideal, self.scale)
            return 0.1
        volumes = np.maximum(
            self._volumes, self._ray_volumes(min(newcomers, self.members, key=len))
        )
        gain = (volumes - self._volumes).sum() / self._unit_volume
        self._volumes = volumes
        return min(1.0, float(gain))

    def is_nondominated(self, F: Floats) -> Flags:
        """Return, for each row, whether no member weakly dominates it."""
        return kernels.not_dominated(self.members.raw_F, np.array(F, order="C"))

    def best(self, scalarization: Scalarization) -> Point:
        """Return the member that minimises the scalarization."""
        return self._space.point(self.members, int(scalarization.merit(self.members.F).argmin()))

    def gap_scalarization(self, a: Floats, b: Floats, *, weights: Floats) -> Scalarization:
        """Return a scalarization that aims midway between two rows of objectives.

        The weights are adjusted until both rows have the same weighted sum.
        """
        gap = (b - a) / self.scale
        weights = weights * self.scale
        increase, decrease = (
            (weights * np.maximum(gap, 0)).sum(),
            (weights * np.maximum(-gap, 0)).sum(),
        )
        if increase > 0 and decrease > 0:
            weights = weights * np.where(
                gap > 0, decrease, np.where(gap < 0, increase, (increase + decrease) / 2)
            )
        weights = np.maximum(weights / weights.sum(), LEAST_TRADE)
        slack = abs(gap) if len(gap) == 2 else abs(gap).max()
        return Scalarization(weights / self.scale, (a + b) / 2 + CAP_SLACK * slack * self.scale)

    def final_selection(self) -> Population:
        """Return the run's result, of which outliers make up only a small share."""
        members = self.members
        size = self.archive.size
        if len(members) <= size or not (is_outlier := self._is_outlier()).any():
            return self._selection(self.archive)
        tail = ParetoArchive(members[is_outlier], max(1, int(TAIL * size))).spread_subset()
        return self._selection(ParetoArchive(members[~is_outlier], size - len(tail))) + tail

    def _selection(self, archive: ParetoArchive) -> Population:
        """Select evenly along the front for two objectives, and otherwise by hypervolume."""
        if len(members := archive.members) <= archive.size:
            return members
        if self._space.n_obj == 2:
            return archive.final_selection(members[np.unique(members.F.argmin(axis=0))])
        self.renormalize()
        F = self.scaled(members.F)
        table = kernels.ray_volumes(REFERENCE - F, self._rays(FINAL_RAYS))
        return members[kernels.greedy_cover(table, np.unique(F.argmin(axis=0)), archive.size)]


def outliers(F: Floats, sampled: Floats) -> Flags:
    """Flag the rows in which an objective is far above its typical value, for little gain.

    `sampled` holds the objectives of the first sample, with each column sorted.
    """
    ideal, extent = F.min(axis=0), np.ptp(F, axis=0)
    typical = sampled[len(sampled) // 4]
    is_outlier = np.zeros(len(F), bool)
    for m in np.flatnonzero((typical > ideal) & (extent > EXPLODING * (typical - ideal))):
        # Each row has a substitute at or below this level that is little worse in the others.
        is_substitute = np.ones((len(F), len(F)), bool)
        for other in np.flatnonzero(np.arange(len(ideal)) != m):
            is_substitute &= F[:, other] <= F[:, other, None] + TAIL * extent[other]
        level = np.where(is_substitute, F[:, m], np.inf).min(axis=1).max()
        is_outlier |= F[:, m] > max(level, sampled[0, m])
    return is_outlier & ~is_outlier.all()


def neighbours(points: Floats) -> tuple[Ints, Ints, Floats]:
    """Return the pairs of rows that have no third between them, and their distances."""
    if points.shape[1] == 2:
        order = np.argsort(points[:, 0] - points[:, 1], kind="stable")
        a, b = order[:-1], order[1:]
    else:
        a, b = np.nonzero(kernels.gabriel_graph(points))
    return a, b, np.sqrt(np.square(points[a] - points[b]).sum(axis=1) / 2)
