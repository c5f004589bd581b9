"""Models of the Pareto set, which choose the next anchor and interpolate between the anchors.

If a few position variables set the position on the front, the anchors differ in those
(`PositionModel`). Otherwise they differ in their weights (`WeightModel`).
"""

import copy
from collections.abc import Callable

import numpy as np

from lsmoea.algorithms.own.anchor import Anchor, Step, weighted_rows
from lsmoea.algorithms.own.archive import ParetoArchive
from lsmoea.algorithms.own.constants import END_WEIGHT
from lsmoea.algorithms.own.descent.gradients import LBFGS, inward, jacobian, random_signs
from lsmoea.algorithms.own.mixtures import differential, mixtures
from lsmoea.core.population import Population
from lsmoea.kernels.arrays import Floats, Ints

MOST_ANCHORS = 16
LINK_STEPS = (0.01, 0.07)  # the first two steps of a continuation, in widths of the box


class WeightModel:
    """Weighted sums: one for the middle, one for each objective, then one for each gap."""

    def __init__(self, first: Anchor, front: ParetoArchive) -> None:
        self.anchors = [first]
        self._run = first.run
        self._front = front
        self._units = first.weights
        self._split: set[tuple[int, int]] = set()

    def reweigh(self, anchor: Anchor) -> None:
        """Scale the weights so that a gain of 1 spans the front; adopt the front's best member."""
        extent = np.maximum(np.ptp([each.f for each in self.anchors], axis=0), self._front.scale)
        anchor.weights = anchor.weights / (anchor.weights * extent).sum()
        anchor.accept_best(self._front.members)

    def share(self, anchor: Anchor, before: Anchor) -> None:
        """Do nothing, since `reweigh` passes one anchor's gains to the others through the front."""

    def spread(self, newton: LBFGS, left: Callable[[], int]) -> Step:
        """Add an anchor for each objective."""
        for end in np.eye(self._run.n_obj):
            self._anchor_for(self._units * np.maximum(end, END_WEIGHT))
        yield from ()

    def _anchor_for(self, weights: Floats) -> Anchor:
        anchor = copy.copy(self.anchors[0])
        anchor.weights = weights
        self.anchors.append(anchor)
        self.reweigh(anchor)
        return anchor

    def _neighbours(self) -> list[tuple[float, int, int]]:
        """Return the Gabriel graph of the anchors' objectives, as (squared length, a, b)."""
        F = np.array([anchor.f for anchor in self.anchors])
        F = F / np.maximum(np.ptp(F, axis=0), 1e-100)
        squares = np.square(F[:, None] - F).sum(axis=2)
        detours = (squares[:, None] + squares).min(axis=2)
        pairs = zip(*np.nonzero(np.triu(squares <= detours, 1)), strict=True)
        return [(squares[a, b], int(a), int(b)) for a, b in pairs]

    def _open_gaps(self) -> list[tuple[float, int, int]]:
        gaps = self._neighbours() if len(self.anchors) < MOST_ANCHORS else []
        return [gap for gap in gaps if gap[1:] not in self._split and gap[0] > 0]

    def widest_gap(self) -> float:
        """Return the widest gap's squared length: about 1 for the whole front, and 0 for none."""
        return max((gap[0] for gap in self._open_gaps()), default=0.0) / self._run.n_obj

    def new_anchor(self) -> Anchor | None:
        """Add an anchor between the two neighbours that are farthest apart."""
        if not (gaps := self._open_gaps()):
            return None
        _, a, b = max(gaps)
        self._split.add((a, b))
        return self._anchor_for(_weights_between(self.anchors[a], self.anchors[b]))

    def fill(self, count: int) -> Population:
        """Make vectors on the lines between neighbouring anchors, and by differential mutation."""
        run = self._run
        gaps = self._neighbours()
        if not gaps:
            return differential(run, self._front.members, count // 10 + 1)
        lengths = np.sqrt([gap[0] for gap in gaps]).cumsum()
        draws = run.random.uniform(2, count - count // 3)
        chosen = np.minimum(np.searchsorted(lengths, draws[0] * lengths[-1]), len(gaps) - 1)
        rows = np.array([anchor.member.rows[0] for anchor in self.anchors])
        terms = rows[np.array([(a, b, a) for _, a, b in gaps])[chosen]]
        between = mixtures(run, terms, 1.2 * draws[1][:, None] - 0.1)
        return between + differential(run, self._front.members, count // 3)

    def renew(self, members: Population) -> Population:
        return self.fill(len(members))


def _weights_between(a: Anchor, b: Anchor) -> Floats:
    """Return the convex combination of two anchors' weights under which they are equally good."""
    lead, lag = a.excess(b.f[None])[0], b.excess(a.f[None])[0]
    share = lead / (lead + lag) if lead > 0 and lag > 0 else 0.5
    return np.asarray((1 - share) * a.weights + share * b.weights)


class PositionModel:
    """Anchors that hold the position variables fixed, each at its own values.

    If the optimum of the other variables depends on a position variable, a piecewise linear path of
    anchors follows it along that variable. Each path starts from the first anchor.
    """

    def __init__(
        self, first: Anchor, front: ParetoArchive, positions: Ints, others_trade: bool
    ) -> None:
        first.restrict(np.setdiff1d(first.axes, positions))
        self.anchors = [first]
        self._run = first.run
        self._front = front
        self._positions = positions
        self._others_trade = others_trade and not first.noisy
        self._lower, self._upper = first.run.lower[positions], first.run.upper[positions]
        self._paths: dict[int, list[Anchor]] = {}

    def reweigh(self, anchor: Anchor) -> None:
        """Set the weights normal to the front, so that a move along it gains nothing.

        The position variables give its tangents. A gain of 1 is the distance to the ideal point.
        """
        to_ideal = anchor.f - self._front.ideal
        to_ideal = np.where(to_ideal > 1e-9 * self._front.scale, to_ideal, self._front.scale)
        normal = np.ones(len(to_ideal))
        if self._others_trade:
            held = copy.copy(anchor)
            held.restrict(self._positions)
            tangents = jacobian(held, inward(held, 1e-6 * random_signs(held))).T / to_ideal
            normal = _normal(tangents[: len(to_ideal) - 1])
        anchor.weights = normal / normal.sum() / to_ideal

    def _position(self, anchor: Anchor, k: int) -> float:
        """Return the anchor's position variable k, scaled so that its bounds are 0 and 1."""
        return float(((anchor.x[self._positions] - self._lower) / (self._upper - self._lower))[k])

    def _anchor_at(self, k: int, position: float) -> Anchor:
        anchor = copy.copy(self.anchors[0])
        P = anchor.x[None, self._positions]
        P[0, k] = self._lower[k] + position * (self._upper[k] - self._lower[k])
        anchor.move_to(self._run.evaluate(self._predicted(P)))
        return anchor

    def share(self, anchor: Anchor, before: Anchor) -> None:
        """Try the anchor's last move at every other anchor."""
        for other in self.anchors:
            if other is not anchor:
                other.accept_best(self._run.evaluate(other.x + (anchor.x - before.x)))

    def spread(self, newton: LBFGS, left: Callable[[], int]) -> Step:
        """Find the paths by numerical continuation.

        Each position variable first moves so little that no other variable leaves its basin. The
        others then follow until the gradient is as it was, and the path is extrapolated.
        """
        first = self.anchors[0]
        sweep = len(first.axes)
        if left() < 4 * sweep:
            return
        steps = inward(first, 1e-6 * random_signs(first))
        J = jacobian(first, steps)
        target = weighted_rows(J.T, first.weights)
        for k in range(len(self._positions)):
            start = self._position(first, k)
            sign = 1 if start < 0.5 else -1
            for distance in LINK_STEPS:
                if left() < 3 * sweep:
                    break
                anchor = self._anchor_at(k, start + sign * distance)
                if k not in self._paths and _are_parallel(
                    J, jacobian(anchor, steps), first.weights
                ):
                    break
                newton.restart(anchor, forget=k not in self._paths)
                gained = 0.0
                for _ in range(8):
                    gained += (gain := newton.step(target))
                    yield
                    if gain <= 1e-4 * gained or left() < sweep:
                        break
                self._paths[k] = [first, anchor]
            if k in self._paths:
                self._paths[k][1] = self._anchor_at(k, 0.5 + 0.35 * sign)
                self.anchors.append(self._paths[k][1])
            yield

    def new_anchor(self) -> Anchor | None:
        """Add an anchor to the path that has fewest, as far as possible from those that it has."""
        if not self._paths or len(self.anchors) >= MOST_ANCHORS:
            return None
        k = min(self._paths, key=lambda k: len(self._paths[k]))
        grid = (np.arange(25) + 0.5) / 25
        taken = [self._position(anchor, k) for anchor in self._paths[k]]
        anchor = self._anchor_at(k, grid[abs(grid[:, None] - taken).min(axis=1).argmax()])
        self._paths[k].append(anchor)
        self.anchors.append(anchor)
        return anchor

    def _predicted(self, P: Floats) -> Population:
        """Interpolate the paths at each row of values of the position variables."""
        origin = np.full(len(P), self.anchors[0].member.rows[0])
        terms = [origin]
        shares = np.ones((len(P), 2 * len(self._paths)))
        for n, (k, path) in enumerate(self._paths.items()):
            j = self._positions[k]
            knots, first = np.unique([anchor.x[j] for anchor in path], return_index=True)
            rows = np.array([path[i].member.rows[0] for i in first])
            before = np.searchsorted(knots[1:-1], P[:, k])
            after = np.minimum(before + 1, len(knots) - 1)
            terms += [rows[before], origin, rows[after], rows[before]]
            length = np.maximum(knots[after] - knots[before], 1e-100)
            shares[:, 2 * n + 1] = (P[:, k] - knots[before]) / length
        members = mixtures(self._run, np.column_stack(terms), shares)
        self._run.pool.X[members.ids[:, None], self._positions] = P
        return members

    def _positions_of(self, members: Population) -> Floats:
        rows = members.rows
        return self._run.pool.X[rows[:, None], self._positions]

    def fill(self, count: int) -> Population:
        """Predict vectors at new positions, which are mutations of the members' positions.

        A position variable is drawn uniformly, or moves on the scale of its distance to another
        member's value, or to the nearer bound.
        """
        random = self._run.random
        lower, upper = self._lower, self._upper
        known = self._positions_of(self._front.members)
        P, other = (known[random.integers(len(known), count)] for _ in range(2))
        kind, u, v = random.uniform(3, P.size).reshape(3, *P.shape)
        bound = np.where(P - lower < upper - P, lower, upper)
        wide = lower + (1.1 * u - 0.05) * (upper - lower)
        relative = P + (2 * u - 1) * v * v * (other - P)
        factor = np.square(np.square(u)) + 1e-4
        outer = bound + (P - bound) * np.where(v < 0.5, factor, 1 / factor)
        moved = np.where(kind < 0.25, wide, np.where(kind < 0.8, relative, outer))
        return self._predicted(np.minimum(np.maximum(moved, lower), upper))

    def renew(self, members: Population) -> Population:
        """Predict the vectors at the members' positions again, from the present anchors."""
        return self._predicted(self._positions_of(members))


def _normal(tangents: Floats) -> Floats:
    """Orthogonalise the vector of ones against the tangents, by Gram-Schmidt.

    If the result is nearly zero or has a clearly negative component, return the ones.
    """
    rows = np.vstack([tangents, np.ones(tangents.shape[1])])
    for k in range(len(tangents)):
        if (largest := abs(rows[k]).max()) > 1e-6:
            unit = rows[k] / largest
            later = rows[k + 1 :]
            later -= (later * unit).sum(axis=1)[:, None] / (unit * unit).sum() * unit
    normal = rows[-1]
    usable = normal.max() > 1e-6 and normal.min() > -0.01 * normal.max()
    return np.maximum(normal, 0.01 * normal.max()) if usable else np.ones(len(normal))


def _are_parallel(J: Floats, other_J: Floats, weights: Floats) -> bool:
    """Whether each objective's gradient has about the same direction in both Jacobians."""
    a, b = (
        table / np.maximum(abs(table).sum(axis=1, keepdims=True), 1e-300) for table in (J, other_J)
    )
    turned = abs(a - b).sum(axis=1) > 0.3
    return not (turned & (abs(other_J).sum(axis=1) * weights > 1e-4)).any()
