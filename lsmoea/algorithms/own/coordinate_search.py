"""Coordinate search, or a scan: a line search along every axis from one base point.

The best values of all the variables are then applied together, as in a Jacobi iteration.
"""

import copy

import numpy as np

from lsmoea.algorithms.own import basins
from lsmoea.algorithms.own.anchor import PENALTY, Anchor, Step
from lsmoea.kernels.arrays import Flags, Floats, Ints

LEAST_SAMPLES = 8  # With fewer evaluations than this for each axis, only some axes are scanned.
GROUPS = 12
TURNS_BETWEEN_MOVES = 8  # The anchor moves after this many samples of each axis.
MORE_MISSES = 5  # the further failed restarts that a reopened axis is allowed
COARSEST = 0.02  # the largest sum of the tolerances of all axes
_SHARES = np.array([1, 0.7, 0.5, 0.3, 0.1, 0.03, 0.01])


class CoordinateSearch:
    """One scan from an anchor, which spends about `allowance` evaluations at most.

    Creating it takes five samples of each axis, and `complete` takes the others.
    """

    def __init__(self, anchor: Anchor, allowance: int) -> None:
        run = anchor.run
        self._anchor = anchor
        self._base = base = copy.copy(anchor)
        self._end = run.evaluations + allowance
        count = min(len(anchor.axes), max(1, allowance // LEAST_SAMPLES))
        base.restrict(np.sort(anchor.axes[run.random.permutation(len(anchor.axes))[:count]]))
        self._open = np.arange(count)  # the indices into base.axes of the unfinished searches
        self.others_trade = False
        self._samples = np.empty((count, 2, basins.MOST_SAMPLES))
        self._basins = np.empty((count, 2, basins.MOST_BASINS))
        self._states = np.zeros((count, basins.COLUMNS))
        self._states[:, basins.BEST_T] = base.unit_x
        self._states[:, basins.LEVEL] = np.nan
        # The first samples: one from each third of the axis, and the two bounds.
        inner = (np.arange(3)[:, None] + run.random.uniform(3, count)) / 3
        self._first_t = [*inner, np.zeros(count), np.ones(count)]
        self._first = np.array([self._probe(t) for t in self._first_t])

    def _probe(self, t: Floats) -> Floats:
        base = self._base
        rows = self._open
        return base.probe(base.axes[rows], base.lower[rows] + t * base.width[rows])

    def _record(self, t: Floats, values: Floats) -> None:
        basins.record(self._samples, self._states, self._open, t, values)

    def rugged_share(self) -> float:
        """Return the share of the axes whose first samples show more than one local minimum."""
        base = self._base
        values = np.array([*map(base.excess, self._first), np.zeros(len(base.axes))])
        order = np.argsort([*self._first_t, base.unit_x], axis=0, kind="stable")
        rises = np.diff(np.take_along_axis(values, order, 0), axis=0)
        least = np.ptp(values, 0) / 50
        has_risen = np.maximum.accumulate(rises > least)
        return float((has_risen[:-1] & (rises[1:] < -least)).any(axis=0).mean())

    def trades(self) -> Floats:
        """Return the conflict of the objectives, for each pair of first samples and each axis.

        That is the largest weighted gain or the largest weighted loss, whichever is smaller.
        """
        base = self._base
        F = np.where(self._first < PENALTY, self._first, base.f) * base.weights
        trades = []
        for k in range(1, len(F)):
            changes = np.moveaxis(F[:k] - F[k], 2, 0)
            trades.append(np.minimum(np.maximum.reduce(changes), -np.minimum.reduce(changes)))
        return np.maximum(np.concatenate(trades), 0)

    def position_variables(self) -> Ints:
        """Return the few variables, if any, along which the objectives conflict by far the most.

        This also sets `others_trade`, which says whether they conflict along the others at all.
        """
        base = self._base
        trades = self.trades().max(axis=0)
        usual = np.sort(trades)[-1 - min(4 * base.run.n_obj, len(trades) // 2)]
        self.others_trade = bool(usual > 1e-9)
        return np.asarray(base.axes[trades > max(1e-6, 5 * usual)])

    def complete(self) -> Step:
        """Finish the scan, with the weights and the axes that the anchor has at this point."""
        anchor, base = self._anchor, self._base
        run = anchor.run
        base.weights = anchor.weights
        limits = anchor.noise(), COARSEST / len(anchor.axes)
        values = [base.excess(F) for F in self._first]
        self._record(base.unit_x, np.zeros(len(base.axes)))
        for t, value in zip(self._first_t, values, strict=True):
            self._record(t, value)
        median = np.sort(values, axis=0)[2]
        self._states[:, basins.LEVEL] = np.where(median < PENALTY, median, 0)
        movable = np.isin(self._base.axes, anchor.axes)
        self._open = self._open[movable]
        turn = 0
        for retry in (True, False):
            while 0 < len(self._open) <= self._end - run.evaluations:
                if turn % TURNS_BETWEEN_MOVES == 0:
                    self._apply(movable, in_groups=False)
                yield
                t = basins.propose(
                    self._samples, self._basins, self._states, self._open, limits, run.random.state
                )
                goes_on = ~np.isnan(t)
                self._open, t = self._open[goes_on], t[goes_on]
                self._record(t, base.excess(self._probe(t)))
                turn += 1
            if retry and not len(self._open):
                self._reopen(movable)
        self._apply(movable, in_groups=True)
        yield

    def _reopen(self, movable: Flags) -> None:
        """If most axes are multimodal, restart those whose search seems to have failed."""
        states = self._states
        run = self._anchor.run
        multimodal = states[:, basins.BASINS] >= 3
        has_room = states[:, basins.BASINS] < basins.MOST_BASINS
        doubtful = np.flatnonzero(
            movable & has_room & (~multimodal | (states[:, basins.MISSES] > 0))
        )
        if multimodal.mean() > 0.5 and 0 < len(doubtful) <= self._end - run.evaluations:
            self._open = doubtful
            states[doubtful, basins.STRIDE] = np.median(states[multimodal, basins.STRIDE])
            states[doubtful, basins.SAMPLES] = states[doubtful, basins.AIMED] = 0
            states[doubtful, basins.MISSES] = -MORE_MISSES
            t = run.random.uniform(1, len(doubtful))[0]
            self._record(t, self._base.excess(self._probe(t)))

    def _apply(self, movable: Flags, in_groups: bool) -> None:
        """Move all variables towards their best values at once, with a line search on that move.

        Variables that interact may gain less together than they did one by one. If they do, and
        `in_groups` is set, random groups of them are then tried in turn.
        """
        anchor, base = self._anchor, self._base
        t = self._states[:, basins.BEST_T]
        gains = np.where(movable, -self._states[:, basins.BEST_VALUE], 0.0)
        start, target = base.x, base.x.copy()
        changed = movable & (t != base.unit_x)
        target[base.axes[changed]] = (base.lower + t * base.width)[changed]
        X = target + (1 - _SHARES[:, None]) * (start - target)
        X[-1] = start
        X[-1, base.axes[gains.argmax()]] = target[base.axes[gains.argmax()]]
        anchor.accept_best(anchor.run.evaluate(X))
        if in_groups and -base.excess(anchor.f[None])[0] < 0.9 * gains.sum():
            order = base.axes[changed][anchor.run.random.permutation(int(changed.sum()))]
            for group in np.array_split(order, max(1, min(GROUPS, len(order)))):
                X = np.repeat(anchor.x[None], 3, axis=0)
                X[:, group] = target[group], (target[group] + start[group]) / 2, start[group]
                anchor.accept_best(anchor.run.evaluate(X))
