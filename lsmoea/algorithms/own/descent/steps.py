"""The steps among which Descent chooses. Each returns the rate expected of its next turn."""

import copy
import math

import numpy as np

from lsmoea.algorithms.own.anchor import Anchor, Step
from lsmoea.algorithms.own.archive import ParetoArchive
from lsmoea.algorithms.own.coordinate_search import CoordinateSearch
from lsmoea.algorithms.own.descent.gradients import LBFGS, is_nonsmooth, momentum_descent
from lsmoea.algorithms.own.descent.pareto_set import PositionModel, WeightModel
from lsmoea.algorithms.own.schedule import NEVER, NOW, PATIENCE, RatedStep, Schedule
from lsmoea.core.population import Population
from lsmoea.operators.variation import genetic

LAST_FILLING = 0.04  # the share of the budget that is kept for the last filling of the front
FOR_OTHER_ANCHORS = 0.6  # Without position variables, this share is kept for the later anchors.
# The expected rates of steps that have not been tried. A gain of 1 is about as large as the front.
MOMENTUM_RATE, SPREAD_RATE, SCAN_RATE, SPLIT_RATE, BREED_RATE = 0.02, 0.01, 0.001, 0.0005, 0.0001
GAP_RATE = 0.1  # the expected rate of a new anchor in a gap that spans the whole front
FAR_RATE = 0.05  # After a higher rate than this, an anchor's curvatures are out of date.
NEWTON_STEPS = 4  # the most quasi-Newton steps in one turn
MOMENTUM_SWEEPS = 32  # the most iterations of one descent with momentum
MOMENTUM_STEP = 0.2  # its largest step size, in widths of the box


class Steps:
    """The anchors, the front, and the schedule that shares the budget among their steps."""

    def __init__(self, front: ParetoArchive, first: Anchor) -> None:
        self.front = front
        self.first = first
        self._run = run = first.run
        self.model: PositionModel | WeightModel = WeightModel(first, front)
        self._schedule = Schedule[Anchor](run)
        reserve = max(LAST_FILLING * run.budget, 5 * front.capacity)
        self._end = run.budget - int(min(reserve, run.budget / 8))

    @property
    def left(self) -> int:
        """The evaluations that remain before the last filling of the front."""
        return self._end - self._run.evaluations

    def anchors(self) -> Population:
        return sum((anchor.member for anchor in self.model.anchors[1:]), self.first.member)

    def add(self, members: Population) -> None:
        """Evaluate as many members as the budget allows; add them and the anchors to the front."""
        members = self._run.evaluate(members[: max(0, self._run.budget - self._run.evaluations)])
        self.front.add(self.anchors() + members)

    def begin(self) -> None:
        first = self.first
        self._quasi_newton = LBFGS(first)
        self._add_steps(first)
        self._schedule.rates |= {(self.spread, first): SPREAD_RATE, (self.breed, first): BREED_RATE}

    def _add_steps(self, anchor: Anchor) -> None:
        self._schedule.rates |= {
            (self.newton, anchor): 0.0 if anchor.noisy else NOW,
            (self.momentum, anchor): NOW if anchor.noisy else 0.0,
            (self.scan, anchor): SCAN_RATE,
        }

    def take_best(self) -> Step:
        schedule = self._schedule
        spread = (self.spread, self.first)
        if isinstance(self.model, WeightModel):
            # With no position variable, the other anchors need as much work as the first.
            if not schedule.has_taken(spread):
                if self.left < FOR_OTHER_ANCHORS * self._run.budget:
                    schedule.rates[spread] = NOW
            # The first anchor may have moved to an end of the front, and left the middle empty.
            elif gap := self.model.widest_gap():
                schedule.expect_at_least((self.split, self.first), GAP_RATE * gap * gap)
        yield from schedule.take(schedule.best())

    def newton(self, anchor: Anchor) -> RatedStep:
        """Take a few quasi-Newton steps."""
        schedule = self._schedule
        newton = self._quasi_newton
        sweep = len(anchor.axes)
        if self.left < 2 * sweep:
            return NEVER
        before = self._reweighed(anchor)
        choice = (self.newton, anchor)
        if schedule.last != choice or schedule.rates[choice] > FAR_RATE:
            newton.restart(anchor, forget=newton.anchor is not anchor)
        gains: list[float] = []
        while len(gains) < NEWTON_STEPS and (not gains or (gains[-1] > 1e-7 and self.left > sweep)):
            last = copy.copy(anchor)
            newton.step()
            self.model.reweigh(anchor)
            gains.append(anchor.gain_over(last))
            yield
        # A large gradient along which a line search gains nothing is a sign of kinks.
        if not schedule.has_taken((self.momentum, anchor)) and not anchor.noisy:
            rate = min(MOMENTUM_RATE, 0.03 * newton.steepness)
            schedule.rates[self.momentum, anchor] = rate if is_nonsmooth(anchor) else rate / 100
        self.model.share(anchor, before)
        return min(2 * gains[-1], math.fsum(gains[-2:]) / len(gains[-2:]))

    def momentum(self, anchor: Anchor) -> RatedStep:
        """Run gradient descent with momentum. Later runs start from a random step size."""
        sweeps = min(MOMENTUM_SWEEPS, self.left // (len(anchor.axes) + 2))
        if sweeps < 4:
            return NEVER
        size = MOMENTUM_STEP
        if self._schedule.has_taken((self.momentum, anchor)):
            size *= np.square(0.1 + 0.9 * self._run.random.uniform(1, 1).item())
        before = self._reweighed(anchor)
        start = self._run.evaluations
        yield from momentum_descent(anchor, sweeps, size)
        # This step costs many evaluations, so after a failure it waits longer.
        return self._rate(anchor, before, start) or -PATIENCE / 2

    def scan(self, anchor: Anchor) -> RatedStep:
        """Run another coordinate search."""
        before = self._reweighed(anchor)
        start = self._run.evaluations
        yield from CoordinateSearch(anchor, self.left).complete()
        return self._rate(anchor, before, start)

    def spread(self, _: Anchor) -> RatedStep:
        """Add the anchors that span the front."""
        yield from self.model.spread(self._quasi_newton, lambda: self.left)
        for anchor in self.model.anchors[1:]:
            self._add_steps(anchor)
        self._schedule.rates[self.split, self.first] = SPLIT_RATE
        return NEVER

    def split(self, _: Anchor) -> RatedStep:
        """Add an anchor in the widest gap, and take its first step."""
        if (anchor := self.model.new_anchor()) is None:
            return NEVER
        self._add_steps(anchor)
        start = self._run.evaluations
        before = self._reweighed(anchor)
        yield from self._schedule.take((self.momentum if anchor.noisy else self.newton, anchor))
        gain = -float(before.excess(anchor.member.F)[0])
        return min(SPREAD_RATE, gain * len(anchor.axes) / (2 * (self._run.evaluations - start) + 1))

    def breed(self, first: Anchor) -> RatedStep:
        """Run a generation of crossover and mutation, for problems on which no other step gains."""
        run = self._run
        front = self.front
        expected = self._schedule.rates[self.breed, first]
        # Sorting the front is slow, so generations are large once they gain little.
        count = max(front.size, min(front.capacity, self.left, len(first.axes)))
        count = front.size if expected >= BREED_RATE else count
        parents = front.members[run.random.integers(len(front.members), count // 2 * 2)]
        children = run.evaluate(genetic(run, parents) + self.model.fill(count // 2))
        rate = front.advance(children) * len(first.axes) / len(children)
        front.add(children)
        yield
        return max(rate, expected / 3)

    def _reweighed(self, anchor: Anchor) -> Anchor:
        """Update the anchor's weights, and return a copy against which to measure its gains."""
        self.model.reweigh(anchor)
        return copy.copy(anchor)

    def _rate(self, anchor: Anchor, before: Anchor, start: int) -> float:
        """Return the rate of the step that began at `start` evaluations.

        Its gain also raises the expected rate of the quasi-Newton steps at that anchor.
        """
        self.model.reweigh(anchor)
        rate = anchor.gain_over(before) * len(anchor.axes) / (self._run.evaluations - start)
        if not anchor.noisy:
            self._schedule.expect_at_least((self.newton, anchor), 2 * rate)
        self.model.share(anchor, before)
        return float(rate)
