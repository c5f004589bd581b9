"""The targets of a run: one for the middle of the front, one for each end, and then for gaps."""

import itertools
from typing import NamedTuple

import numpy as np

from lsmoea.algorithms.own.constants import END_WEIGHT
from lsmoea.algorithms.own.sqp.front import ScaledFront, neighbours
from lsmoea.algorithms.own.sqp.goal import Goal, Target, weighted_sum
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.kernels.arrays import Floats, Ints

MOST_TARGETS = 48
END_WIDTH = 0.5
CENTRAL_CAP = 0.65  # of each objective's range


class Gap(NamedTuple):
    """Between targets `a` and `b`, with the gain in hypervolume that is expected of one more."""

    promise: float
    a: int
    b: int
    length: float


class Targets(list[Target]):
    """The first is the centre. Its goal, and those of the ends, follow the front's frame."""

    def __init__(self, space: UnitBox, front: ScaledFront, start: Point) -> None:
        self._space, self._front, self._split = space, front, set[tuple[int, int]]()
        self._mixes = np.vstack([np.ones(space.n_obj), np.maximum(np.eye(space.n_obj), END_WEIGHT)])
        self.centre = Target(space, self._goal(0), start, 1.0)
        self.append(self.centre)
        ends = range(1, space.n_obj + 1) if space.n_obj > 2 else ()
        self._edges = set(itertools.combinations(ends, 2))

    @property
    def ends(self) -> list[Target]:
        return self[1 : len(self._mixes)]

    def _goal(self, k: int) -> Goal:
        return weighted_sum(self._mixes[k] / self._mixes[k].sum() / self._front.scale)

    def aim_centre(self, caps: Floats) -> None:
        self.centre.goal = Goal(self._goal(0).weights, caps)

    def add_end(self) -> Target:
        self.append(Target(self._space, self._goal(len(self)), self.centre.point, END_WIDTH))
        return self[-1]

    def follow_frame(self) -> None:
        front = self._front
        self.aim_centre(front.ideal + (CENTRAL_CAP if front.is_feasible else np.inf) * front.scale)
        for k, end in enumerate(self.ends, 1):
            end.goal = self._goal(k)

    def at_random(self) -> Target:
        return self[int(self._space.run.random.integers(len(self), 1)[0])]

    def worth(self, target: Target, gain: float) -> float:
        """About how much hypervolume a gain in the target's merit is worth."""
        return gain * target.width / float((target.goal.weights * self._front.scale).sum())

    def credit(self, target: Target, before: Point) -> float:
        """Note what a step from `before` has gained, and return its worth."""
        after, n_obj = target.point, self._space.n_obj
        gain = self.worth(target, max(0.0, target.gain(before.values, after.values)))
        if not after.feasible and (penalty := target.penalty(before.values)) > 0.1:
            # Penalties may be of any size, so what counts is the share that was removed.
            gain = min(gain, 0.1 * gain / self.worth(target, penalty))
        target.gained += gain / target.width
        if target in self.ends:  # Its goal all but ignores the other objectives.
            falls = (before.values - after.values)[:n_obj] / self._front.scale
            gain = max(gain, 0.1 * float(falls.mean()))
        return gain

    def lags(self) -> list[float]:
        """For each target, the worth of moving to the front's best member for it."""
        weights, caps = np.array([target.goal for target in self]).transpose(1, 0, 2)
        merits = Goal(weights[:, None], caps[:, None]).merit(self._front.members.F).min(axis=1)
        return [
            self.worth(target, float(target.merit(target.point.values) - merit))
            for target, merit in zip(self, merits, strict=True)
        ]

    def links(self) -> tuple[Ints, Ints, Floats]:
        """The pairs of neighbours, and their distances.

        Beyond two objectives the front has edges too: from end to end, by the targets set between.
        """
        n_obj = self._space.n_obj
        points = self._front.positions(np.array([target.point.values[:n_obj] for target in self]))
        a, b, _ = neighbours(points)
        pairs = {*zip(np.minimum(a, b).tolist(), np.maximum(a, b).tolist(), strict=True)}
        a, b = np.array(sorted(pairs | self._edges)).T
        return a, b, np.sqrt(np.square(points[a] - points[b]).sum(axis=1) / 2)

    def best_gap(self) -> Gap | None:
        """A gap is likely a third as deep as the one in which its newer side was set."""
        if len(self) >= MOST_TARGETS or not self._front.is_feasible:
            return None
        first, second, lengths = self.links()
        sides, gaps = np.column_stack([first, second]).tolist(), []
        for (a, b), length in zip(sides, np.minimum(lengths, 1).tolist(), strict=True):
            if length > 1e-3 and (a, b) not in self._split:
                depth = 0.1 * length * length if b < len(self._mixes) else self[b].gained / 3
                gaps.append(Gap(length * min(depth + 0.003 * length, 0.1 * length), a, b, length))
        return max(gaps, default=None)

    def add_in(self, gap: Gap) -> Target:
        """A target at the middle of the gap's two vectors."""
        self._split.add((gap.a, gap.b))
        space, a, b = self._space, self[gap.a], self[gap.b]
        weights = [t.goal.weights * self.worth(t, 1 / t.width) for t in (a, b)]
        ends = (t.point.values[: space.n_obj] for t in (a, b))
        goal = self._front.gap_goal(*ends, weights=weights[0] + weights[1])
        middle = space.moved(a.point, (b.point.place - a.point.place) / 2)
        self.append(Target(space, goal, a.point if middle.failed else middle, gap.length))
        if (gap.a, gap.b) in self._edges:
            self._edges ^= {(gap.a, gap.b), (gap.a, len(self) - 1), (gap.b, len(self) - 1)}
        return self[-1]
