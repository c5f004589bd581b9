"""The targets of a run: one for the middle of the front, one for each end, and then for gaps."""

import itertools
from typing import NamedTuple

import numpy as np

from lsmoea.algorithms.own.constants import END_WEIGHT
from lsmoea.algorithms.own.sqp.front import ScaledFront, neighbours
from lsmoea.algorithms.own.sqp.scalarization import Scalarization, Target, weighted_sum
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.kernels.arrays import Floats, Ints

MOST_TARGETS = 48
END_WIDTH = 0.5
# The caps of the central target, in normalized objectives.
CENTRAL_CAP = 0.65


class Gap(NamedTuple):
    """The gap between targets `a` and `b`, with the hypervolume that a target in it may add."""

    expected_gain: float
    a: int
    b: int
    length: float


class Targets(list[Target]):
    """The list of targets: the central one, one for each objective's end, and those in gaps.

    The scalarizations of the centre and the ends follow the front's normalization.
    """

    def __init__(self, space: UnitBox, front: ScaledFront, start: Point) -> None:
        self._space = space
        self._front = front
        self._split_gaps = set[tuple[int, int]]()
        self._weights = np.vstack(
            [np.ones(space.n_obj), np.maximum(np.eye(space.n_obj), END_WEIGHT)]
        )
        self.centre = Target(space, self._scalarization(0), start, 1.0)
        self.append(self.centre)
        ends = range(1, space.n_obj + 1) if space.n_obj > 2 else ()
        self._edges = set(itertools.combinations(ends, 2))

    @property
    def ends(self) -> list[Target]:
        return self[1 : len(self._weights)]

    def _scalarization(self, k: int) -> Scalarization:
        return weighted_sum(self._weights[k] / self._weights[k].sum() / self._front.scale)

    def aim_centre(self, caps: Floats) -> None:
        """Give the central target equal normalized weights, and these caps."""
        self.centre.scalarization = Scalarization(self._scalarization(0).weights, caps)

    def add_end(self) -> Target:
        """Add the target for the next end of the front, which starts at the centre's iterate."""
        self.append(
            Target(self._space, self._scalarization(len(self)), self.centre.point, END_WIDTH)
        )
        return self[-1]

    def follow_normalization(self) -> None:
        """Update the scalarizations of the centre and the ends to the front's normalization."""
        front = self._front
        self.aim_centre(front.ideal + (CENTRAL_CAP if front.is_feasible else np.inf) * front.scale)
        for k, end in enumerate(self.ends, 1):
            end.scalarization = self._scalarization(k)

    def at_random(self) -> Target:
        return self[int(self._space.run.random.integers(len(self), 1)[0])]

    def hypervolume_gain(self, target: Target, reduction: float) -> float:
        """Return about how much hypervolume a reduction of the target's merit is worth."""
        merit_range = float((target.scalarization.weights * self._front.scale).sum())
        return reduction * target.width / merit_range

    def record_progress(self, target: Target, before: Point) -> float:
        """Record the target's progress since `before`, and return its worth in hypervolume."""
        after = target.point
        n_obj = self._space.n_obj
        reduction = max(0.0, target.merit_reduction(before.values, after.values))
        gain = self.hypervolume_gain(target, reduction)
        if not after.feasible and (penalty := target.penalty(before.values)) > 0.1:
            # Penalties may be of any size, so what counts is the share that was removed.
            gain = min(gain, 0.1 * gain / self.hypervolume_gain(target, penalty))
        target.improvement += gain / target.width
        # An end's scalarization all but ignores the other objectives, so they are credited here.
        if target in self.ends:
            reductions = (before.values - after.values)[:n_obj] / self._front.scale
            gain = max(gain, 0.1 * float(reductions.mean()))
        return gain

    def lags(self) -> list[float]:
        """Return the hypervolume that each target would gain at the front's best member for it."""
        weights, caps = np.array([target.scalarization for target in self]).transpose(1, 0, 2)
        merits = (
            Scalarization(weights[:, None], caps[:, None]).merit(self._front.members.F).min(axis=1)
        )
        return [
            self.hypervolume_gain(target, float(target.merit(target.point.values) - merit))
            for target, merit in zip(self, merits, strict=True)
        ]

    def neighbour_pairs(self) -> tuple[Ints, Ints, Floats]:
        """Return the pairs of neighbouring targets, and their distances.

        With more than two objectives, the pairs along the front's edges are always included. An
        edge runs from one end to another, through the targets that were added between them.
        """
        n_obj = self._space.n_obj
        points = self._front.positions(np.array([target.point.values[:n_obj] for target in self]))
        a, b, _ = neighbours(points)
        pairs = {*zip(np.minimum(a, b).tolist(), np.maximum(a, b).tolist(), strict=True)}
        a, b = np.array(sorted(pairs | self._edges)).T
        return a, b, np.sqrt(np.square(points[a] - points[b]).sum(axis=1) / 2)

    def best_gap(self) -> Gap | None:
        """Return the gap that promises most hypervolume, if another target may be added.

        A new target is expected to improve a third as much as the newer of its neighbours did.
        """
        if len(self) >= MOST_TARGETS or not self._front.is_feasible:
            return None
        first, second, lengths = self.neighbour_pairs()
        sides = np.column_stack([first, second]).tolist()
        gaps = []
        for (a, b), length in zip(sides, np.minimum(lengths, 1).tolist(), strict=True):
            if length > 1e-3 and (a, b) not in self._split_gaps:
                depth = 0.1 * length * length if b < len(self._weights) else self[b].improvement / 3
                gaps.append(Gap(length * min(depth + 0.003 * length, 0.1 * length), a, b, length))
        return max(gaps, default=None)

    def add_in(self, gap: Gap) -> Target:
        """Add a target in the gap, which starts midway between the iterates on its two sides."""
        self._split_gaps.add((gap.a, gap.b))
        space = self._space
        a = self[gap.a]
        b = self[gap.b]
        weights = [t.scalarization.weights * self.hypervolume_gain(t, 1 / t.width) for t in (a, b)]
        ends = (t.point.values[: space.n_obj] for t in (a, b))
        scalarization = self._front.gap_scalarization(*ends, weights=weights[0] + weights[1])
        middle = space.moved(a.point, (b.point.position - a.point.position) / 2)
        self.append(Target(space, scalarization, a.point if middle.failed else middle, gap.length))
        if (gap.a, gap.b) in self._edges:
            self._edges ^= {(gap.a, gap.b), (gap.a, len(self) - 1), (gap.b, len(self) - 1)}
        return self[-1]
