"""The steps among which SQP chooses. Each returns the rate that is expected of it next time.

A rate is a gain of hypervolume for one evaluation a variable. A gain of 1 is the whole front.
"""

from functools import cached_property

import numpy as np

from lsmoea.algorithms.own.anchor import Step
from lsmoea.algorithms.own.coordinate_search import CoordinateSearch
from lsmoea.algorithms.own.schedule import NEVER, NOW, PATIENCE, RatedStep, Schedule
from lsmoea.algorithms.own.sqp import counts, offspring, rough
from lsmoea.algorithms.own.sqp.front import ScaledFront
from lsmoea.algorithms.own.sqp.goal import Goal, Target
from lsmoea.algorithms.own.sqp.newton import Newton
from lsmoea.algorithms.own.sqp.separability import AxisProfiles
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.algorithms.own.sqp.subproblem import is_dense
from lsmoea.algorithms.own.sqp.targets import Targets
from lsmoea.core.population import Population
from lsmoea.kernels.arrays import Floats
from lsmoea.operators.selection import survive

# What is expected of a step before it has been tried.
MOMENTUM_RATE, RESTART_RATE, REFINE_RATE, SCAN_RATE, BREED_RATE = 0.1, 3e-3, 1e-3, 5e-4, 3e-4
CONVERGED = 1e-6
THRESHOLD_DECAY = 0.7  # Each thresholding tries another gap, so one failure says little.
STEPS_IN_A_ROW, POLISHING_STEPS, GAPS_REFINED = 4, 12, 4
MOMENTUM_SWEEPS, FIRST_MOMENTUM_STEP, MOMENTUM_STEP = 32, 0.2, 0.05


class SQPSteps:
    """The targets, the front, and the schedule that shares the budget among their steps."""

    def __init__(
        self, newton: Newton, front: ScaledFront, targets: Targets, sample: Population
    ) -> None:
        self.newton, self.front, self.targets, self.centre = newton, front, targets, targets.centre
        self.space: UnitBox = newton.space
        self._run, self._sweep = self.space.run, len(self.space.axes)
        self._parents = self._sample = sample
        self._start = self.centre.point
        self._is_noisy = newton.differences.is_noisy and self.space.left > 24 * self._sweep
        self._is_rough = self.space.has_reals and newton.differences.step > 0.1
        self._schedule = Schedule[Target](self._run)
        self._gain, self._restarts = 0.0, 0
        self._unvisited_ends = list(range(self.space.n_obj))
        self._judged_at, self._idle = front.scale, 0
        self.reserve = 0

    @property
    def left(self) -> int:
        """The evaluations until the last filling of the front, if there is one to fill."""
        return self.space.left - self.reserve * self.front.is_feasible

    @cached_property
    def _profiles(self) -> AxisProfiles:
        return AxisProfiles(self.space, self.centre.point)

    @cached_property
    def _idle_positions(self) -> Floats:
        return counts.idle_positions(self.space, self._start, self.newton.differences.is_count)

    def _collect(self) -> None:
        self._gain += self.front.take_found()

    def _take_gain(self) -> float:
        """What the hypervolume has gained since the last call."""
        self._collect()
        gain, self._gain = self._gain, 0.0
        return gain

    def _rate(self, start: int, gain: float = 0.0) -> float:
        """Of the step that began at `start` evaluations: by the hypervolume, or by its own gain."""
        gain = min(1.0, max(gain, self._take_gain()))
        return gain * self._sweep / max(self._run.evaluations - start, 1)

    def begin(self) -> Step:
        """Head for the middle of the front, and from there for each of its ends."""
        space, newton, centre, schedule = self.space, self.newton, self.centre, self._schedule
        first = newton.measure(centre)
        is_ample = self.left > 30 * self._sweep + 400 and not self._is_noisy
        has_dips = is_ample and rough.is_rugged(space, centre, first)
        self._enlist(centre, NOW)
        if self._is_noisy:
            yield from schedule.take((self.momentum, centre))
        while not self._is_noisy:
            self.front.expect(newton.measure(centre))
            before = centre.point
            self.targets.aim_centre(before.values[: space.n_obj] + self.front.scale)
            yield from schedule.take((self.descend, centre))
            old, new = (centre.penalty(point.values) for point in (before, centre.point))
            if not self.front.is_feasible and new > 0.1 * old:
                # A wavy constraint may be a poorer guide to the feasible region than the goal is.
                other = newton.leap(before, centre.goal)
                if (less := centre.penalty(other.values)) < new and not other.failed:
                    centre.point, centre.radius, new = other, 1.0, less
                    centre.multipliers = None
                self._collect()
            if self.front.is_feasible or not new < 0.9 * old or space.left < self._sweep:
                break
        for _ in range(space.n_obj):
            self._enlist(end := self.targets.add_end(), NOW)
            yield from newton.guessed_step(end)
        self._take_gain()
        schedule.expect_at_least((self.breed, centre), BREED_RATE)
        schedule.rates[self.refine, centre] = REFINE_RATE
        if newton.differences.is_count.any():
            schedule.rates[self.threshold, centre] = NOW
        if not self._is_noisy:
            hope = SCAN_RATE if self.front.is_feasible else MOMENTUM_RATE / 3
            schedule.rates[self.scan, centre] = 1.0 if has_dips else hope
            schedule.rates[self.restart, centre] = RESTART_RATE

    def _enlist(self, target: Target, rate: float) -> None:
        self._schedule.rates[self.descend, target] = 0.0 if self._is_noisy else rate
        if self._is_rough:
            hope = rate if self._is_noisy else min(rate, MOMENTUM_RATE) / 10
            self._schedule.rates[self.momentum, target] = hope

    def take_best(self) -> Step:
        front, schedule = self.front, self._schedule
        front.reframe()
        self.targets.follow_frame()
        if (10 * front.scale < self._judged_at).any():  # Gains that seemed small no longer are.
            self._judged_at = front.scale
            for target in self.targets:
                schedule.expect_at_least((self.descend, target), 0.02 * target.width)
        # A target that lags behind the front, or is stuck outside the constraints, joins it.
        for target, lag in zip(self.targets, self.targets.lags(), strict=True):
            choice = (self.descend, target)
            is_stuck = not target.point.feasible and schedule.rates[choice] < CONVERGED
            if front.is_feasible and (lag > CONVERGED or is_stuck):
                target.point, target.radius = front.best(target.goal), max(target.radius, 0.1)
                if lag > CONVERGED and not self._is_noisy:
                    schedule.expect_at_least(choice, min(lag, 0.1) / 3)
        gap = self.targets.best_gap()
        schedule.rates[self.split, self.centre] = gap.promise if gap else NEVER
        before = self._run.evaluations  # Steps that evaluate nothing may revive one another.
        yield from schedule.take(schedule.best() if self._idle < 20 else (self.breed, self.centre))
        self._idle = (self._idle + 1) * (self._run.evaluations == before)

    def finish(self) -> Step:
        """Only the steps that need no new model, for as long as the run lasts."""
        schedule, breed = self._schedule, (self.breed, self.centre)
        schedule.rates = {
            (self.fill, self.centre): NOW,
            (self.refine, self.centre): NOW,
            breed: schedule.rates[breed],
        }
        while True:
            self.front.reframe()
            yield from schedule.take(schedule.best())

    def descend(self, target: Target) -> RatedStep:
        """Steps of SQP on new models: several in a row, if the budget is ample."""
        targets, cost = self.targets, self.newton.differences.cost
        rate = min(self._schedule.rates[self.descend, target], 0.1)
        failures = self._run.failures
        steps = min(self.left // (12 * cost), STEPS_IN_A_ROW) if targets.ends else 1
        for _ in range(max(steps, 1)):
            start, before = self._run.evaluations, target.point
            model = self.newton.measure(target)
            yield from self.newton.step(target, model)
            self._take_gain()
            if target is self.centre and not self._is_noisy:
                self.front.expect(model)
            self.front.reframe()
            gain = targets.credit(target, before)
            paid = min(gain, 1.0) * self._sweep / max(self._run.evaluations - start, cost)
            rate, hoped = max(paid, rate / 5 if paid > CONVERGED or target.stalled else 0.0), rate
            if paid < max(hoped / 10, 100 * CONVERGED):
                break
        if targets.worth(target, target.stalled) > 10 * CONVERGED:
            if self._run.failures > failures + 1:  # No model shows where the function fails.
                self._schedule.expect_at_least((self.breed, self.centre), MOMENTUM_RATE)
            self._look_for_kinks(target)
        return rate if rate > CONVERGED else NEVER

    def _look_for_kinks(self, stalled: Target) -> None:
        """Steep gradients that a line search cannot follow may be their sign.

        Momentum steps suit kinks along the axes. At others, as in a maximum, BFGS does better.
        """
        rates = self._schedule.rates
        if (self.momentum, stalled) not in rates and self.left > 5 * self._sweep:
            rates[self.momentum, stalled] = NEVER
            if rough.is_nonsmooth(self.space, stalled) and (
                not self.space.rules.screen_momentum or self._profiles.may_have_separable_kinks()
            ):
                self._is_rough = True
                for target in self.targets:
                    rates[self.momentum, target] = MOMENTUM_RATE * target.width * target.width

    def momentum(self, target: Target) -> RatedStep:
        """A descent on coarse slopes; after the first, from a random length of step."""
        if (affordable := self.left // (self._sweep + 3)) < 4:
            return NEVER
        sweeps = min(affordable, max(8, min(MOMENTUM_SWEEPS, affordable // 5)))
        size = MOMENTUM_STEP if self.targets.ends else FIRST_MOMENTUM_STEP
        if self._schedule.has_taken((self.momentum, target)):
            size *= 0.1 + 0.9 * self._run.random.uniform(1, 1).item()
        start, before = self._run.evaluations, target.point
        yield from rough.momentum_descent(self.newton, target, sweeps, size)
        gain = self.targets.worth(target, target.gain(before.values, target.point.values))
        return self._rate(start, gain) or -PATIENCE / 2

    def split(self, _: Target) -> RatedStep:
        """Set one more target, in the gap that promises most."""
        if gap := self.targets.best_gap():
            self._enlist(target := self.targets.add_in(gap), gap.promise)
            before = target.point = self.newton.repair(target.point, target.goal)
            yield from self.newton.guessed_step(target)
            gain = max(0.0, target.gain(before.values, target.point.values))
            target.gained = self.targets.worth(target, gain) / gap.length
            self._take_gain()
        return NEVER

    def refine(self, _: Target) -> RatedStep:
        """Steps into a few gaps of the front, on the models at hand."""
        run, front, members = self._run, self.front, self.front.members
        if not front.is_feasible or len(members) < 2:
            return -PATIENCE / 4
        start, expected = run.evaluations, self._schedule.rates[self.refine, self.centre]
        for a, b in zip(*offspring.gaps_of(run, front, GAPS_REFINED), strict=True):
            goal = front.gap_goal(members.F[a], members.F[b], weights=1 / front.scale)
            side = self.space.point(members, a if run.random.integers(2, 1)[0] else b)
            yield from self.newton.guessed_step(Target(self.space, goal, side, 1.0))
        # It takes much time for few evaluations, so it is charged more, and soon has to wait.
        charge, constraints = 2 * GAPS_REFINED, self.newton.memory.models[-1].slopes[run.n_obj :]
        if self.space.rules.active_set and is_dense(constraints):
            charge += self._sweep
        rate = max(self._rate(start - charge), min(expected, 0.1) / 2)
        return rate if rate > 30 * CONVERGED else -PATIENCE / 8

    def _offer(self, children: Population, repairs: int) -> Population:
        """Evaluate them, and repair some of the infeasible ones that would join the front."""
        space, children = self.space, self.space.evaluate(children)
        self._collect()
        if self.front.is_feasible:
            broken = children[~children.feasible].without_failures()
            for i in np.flatnonzero(self.front.has_room_for(broken.objectives))[:repairs]:
                children += self.newton.repair(space.point(broken, i), self.centre.goal).member
        return children

    def fill(self, _: Target) -> RatedStep:
        """Points between neighbours: among the targets at first, and then on the front."""
        run, start, choice = self._run, self._run.evaluations, (self.fill, self.centre)
        count = max(2, min(self.front.archive.size // 2 * (run.n_obj - 1), self.space.left // 8))
        if run.n_obj > 2:
            children = offspring.among_targets(run, self.targets, count)
            children += offspring.within_gaps(run, self.front, count // 2)
        elif self._schedule.has_taken(choice):
            children = offspring.within_gaps(run, self.front, count)
        else:
            children = offspring.among_targets(run, self.targets, count)
        self._offer(children, repairs=len(children))
        yield
        return max(self._rate(start), min(self._schedule.rates.get(choice, 0.0), 1.0) / 4)

    def breed(self, _: Target) -> RatedStep:
        """A generation of crossover and mutation, for problems that the models do not fit."""
        start, size = self._run.evaluations, len(self._parents)
        count = min(max(size, self._sweep // 2), self.front.archive.capacity, self.space.left)
        pool = self._parents + self.front.members[: max(4, size)]
        children = offspring.children_of(self._run, pool, max(2, count))
        self._parents = survive(
            self._parents + self._offer(children, 1 + count // 10), size
        ).members
        yield
        return max(self._rate(start), self._schedule.rates[self.breed, self.centre] / 2)

    def threshold(self, centre: Target) -> RatedStep:
        """Hard thresholding: from the idle vector at first, and then from beside a gap."""
        space, members, is_count = self.space, self.front.members, self.newton.differences.is_count
        start, choice = self._run.evaluations, (self.threshold, centre)
        if np.isnan(idle := self._idle_positions).all():
            return NEVER
        if self._schedule.has_taken(choice):
            sides = np.concatenate(offspring.gaps_of(self._run, self.front, 1))
            point = space.point(members, sides[members.F[sides][:, is_count].sum(axis=1).argmin()])
        else:
            point = space.moved(centre.point, np.nan_to_num(idle - centre.point.place))
        if point.has_objectives:
            model = self.newton.measure(Target(space, centre.goal, point, 1.0))
            X = counts.thresholded(space, model, centre.goal.weights * ~is_count, idle)
            self._offer(self._run.adopt(X), repairs=2)
        yield
        return max(self._rate(start), THRESHOLD_DECAY * min(self._schedule.rates[choice], 1.0))

    def scan(self, _: Target) -> RatedStep:
        """Descent's search along every axis, which finds deeper minima if they are separable."""
        start, is_again = self._run.evaluations, self._schedule.has_taken((self.scan, self.centre))
        target = self.targets.at_random() if is_again else self.centre
        # If the objectives alone have not led to a feasible region, the violations must.
        is_lost = is_again and not self.front.is_feasible
        anchor = rough.LagrangianAnchor(self.space, target, is_lost * target.penalties)
        allowance = min(3 * self.left // 4 - rough.SCAN_OVERHEAD, 70 * self._sweep)
        if not len(anchor.axes) or allowance < 8 * self._sweep:
            return NEVER
        if self.space.rules.screen_scans and not self._profiles.is_separable(target.goal.weights):
            return NEVER
        yield from CoordinateSearch(anchor, allowance).complete()
        self.space.found.append(anchor.member)
        yield from self._polish(self.space.point(anchor.member), target.goal)
        return min(self._rate(start), 0.01) or -PATIENCE / 2

    def restart(self, _: Target) -> RatedStep:
        """SQP from elsewhere: for each end from the first sample's best in it, and then in turn
        from beyond the constraints and from a random vector.
        """
        run, space, front, ends = self._run, self.space, self.front, self._unvisited_ends
        if self.left < 4 * self._sweep:
            return NEVER
        start, goal, self._restarts = (
            run.evaluations,
            self.targets.at_random().goal,
            self._restarts + 1,
        )
        may_leap = self._restarts % 2 and front.is_feasible and run.pool.n_constraints
        if ends and not (may_leap and front.is_cluster):
            F = front.scaled(space.values(self._sample)[:, : space.n_obj])
            ends.remove(m := ends[int(F.min(axis=0)[ends].argmin())])
            goal, point = self.targets.ends[m].goal, space.point(self._sample, F[:, m].argmin())
        elif may_leap:
            point = self.newton.leap(front.best(goal), goal)
        else:
            point = space.point(space.evaluate(run.sample(1)))
        yield from self._polish(point, goal)
        least = (
            RESTART_RATE / self._restarts if front.is_cluster else RESTART_RATE / 10 * bool(ends)
        )
        return max(min(self._rate(start), 0.01), least) or -PATIENCE / 4

    def _polish(self, point: Point, goal: Goal) -> Step:
        """Steps of SQP from the point, while it may yet overtake the front."""
        target = Target(self.space, goal, point, 1.0)
        for _ in range(0 if point.failed else POLISHING_STEPS):
            if self.left < self._sweep:
                break
            before = target.point
            yield from self.newton.step(target, self.newton.measure(target))
            gain = target.gain(before.values, target.point.values)
            lag = target.gain(target.point.values, self.front.best(goal).values)
            if self.targets.worth(target, gain) < 1e-4 or 20 * gain < lag * self.front.is_feasible:
                break
