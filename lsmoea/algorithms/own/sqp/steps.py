"""The kinds of step among which SQP divides its budget.

Each step returns the *rate* that is expected of it next time: its gain in normalized hypervolume
per n evaluations, for n free variables. The schedule takes the step with the highest rate. A rate
of NOW forces a step and NEVER rules it out. A rate of -PATIENCE / k puts it behind the steps of
rate 0 for 1 / k of the budget.
"""

from functools import cached_property

import numpy as np

from lsmoea.algorithms.own.anchor import Step
from lsmoea.algorithms.own.coordinate_search import CoordinateSearch
from lsmoea.algorithms.own.schedule import NEVER, NOW, PATIENCE, RatedStep, Schedule
from lsmoea.algorithms.own.sqp import cardinality, nonsmooth, offspring
from lsmoea.algorithms.own.sqp.front import ScaledFront
from lsmoea.algorithms.own.sqp.scalarization import Scalarization, Target
from lsmoea.algorithms.own.sqp.separability import AxisProfiles
from lsmoea.algorithms.own.sqp.solver import LocalSolver
from lsmoea.algorithms.own.sqp.space import Point, UnitBox
from lsmoea.algorithms.own.sqp.subproblem import is_dense
from lsmoea.algorithms.own.sqp.targets import Targets
from lsmoea.core.population import Population
from lsmoea.kernels.arrays import Floats
from lsmoea.operators.selection import survive

# The rates that are expected of steps before they have been tried.
MOMENTUM_RATE = 0.1
RESTART_RATE = 3e-3
REFINE_RATE = 1e-3
COORDINATE_SEARCH_RATE = 5e-4
EVOLUTION_RATE = 3e-4
CONVERGED = 1e-6  # A target has converged when its rate falls below this.
THRESHOLD_DECAY = 0.7  # Each thresholding tries another gap, so one failure says little.
STEPS_IN_A_ROW = 4
LOCAL_SEARCH_STEPS = 12
GAPS_REFINED = 4
MOMENTUM_SWEEPS = 32  # The most iterations of a momentum descent, each with one gradient estimate.
FIRST_MOMENTUM_STEP = 0.2
MOMENTUM_STEP = 0.05


class SQPSteps:
    """The steps, with the schedule that holds a rate for each pair of a step and a target.

    Steps that concern the whole front are listed under the central target. `reserve` evaluations
    are kept for the final interpolation on the front.
    """

    def __init__(
        self, solver: LocalSolver, front: ScaledFront, targets: Targets, sample: Population
    ) -> None:
        self.solver = solver
        self.front = front
        self.targets = targets
        self.centre = targets.centre
        self.space: UnitBox = solver.space
        self._run = self.space.run
        self._n_axes = len(self.space.axes)
        self._parents = self._sample = sample
        self._start = self.centre.point
        self._is_noisy = (
            solver.differences.is_noisy and self.space.evaluations_left > 24 * self._n_axes
        )
        self._uses_momentum = self.space.has_reals and solver.differences.step_size > 0.1
        self._schedule = Schedule[Target](self._run)
        self._gain = 0.0
        self._restarts = 0
        self._unvisited_ends = list(range(self.space.n_obj))
        self._rated_scale = front.scale
        self._empty_steps = 0
        self.reserve = 0

    @property
    def evaluations_left(self) -> int:
        """The evaluations that remain, less the reserve once there is a feasible front."""
        return self.space.evaluations_left - self.reserve * self.front.is_feasible

    @cached_property
    def _profiles(self) -> AxisProfiles:
        return AxisProfiles(self.space, self.centre.point)

    @cached_property
    def _off_positions(self) -> Floats:
        return cardinality.off_positions(
            self.space, self._start, self.solver.differences.is_cardinality
        )

    def _archive_pending(self) -> None:
        self._gain += self.front.archive_pending()

    def _take_gain(self) -> float:
        """Return the hypervolume that has been gained since the last call."""
        self._archive_pending()
        gain = self._gain
        self._gain = 0.0
        return gain

    def _rate(self, start: int, gain: float = 0.0) -> float:
        """Return the rate of the step that began at `start` evaluations.

        The step is credited with the gain in hypervolume, or with `gain` if that is larger.
        """
        gain = min(1.0, max(gain, self._take_gain()))
        return gain * self._n_axes / max(self._run.evaluations - start, 1)

    def initialize(self) -> Step:
        """Seek a feasible point for the central target, and add one for each end of the front.

        Then give the other kinds of step their first rates.
        """
        space = self.space
        solver = self.solver
        centre = self.centre
        schedule = self._schedule
        first = solver.measured_model(centre)
        is_ample = self.evaluations_left > 30 * self._n_axes + 400 and not self._is_noisy
        is_multimodal = is_ample and nonsmooth.is_multimodal(space, centre, first)
        self._schedule_target(centre, NOW)
        if self._is_noisy:
            yield from schedule.take((self.momentum, centre))
        else:
            yield from self._seek_feasibility()
        for _ in range(space.n_obj):
            self._schedule_target(end := self.targets.add_end(), NOW)
            yield from solver.extrapolated_step(end)
        self._take_gain()
        schedule.expect_at_least((self.evolve, centre), EVOLUTION_RATE)
        schedule.rates[self.refine_gaps, centre] = REFINE_RATE
        if solver.differences.is_cardinality.any():
            schedule.rates[self.hard_threshold, centre] = NOW
        if not self._is_noisy:
            first_rate = COORDINATE_SEARCH_RATE if self.front.is_feasible else MOMENTUM_RATE / 3
            schedule.rates[self.coordinate_search, centre] = 1.0 if is_multimodal else first_rate
            schedule.rates[self.restart, centre] = RESTART_RATE

    def _seek_feasibility(self) -> Step:
        """Iterate on the central target: once, and then while its violation falls quickly."""
        centre = self.centre
        while True:
            self.front.scale_by_gradients(self.solver.measured_model(centre))
            before = centre.point
            self.targets.aim_centre(before.values[: self.space.n_obj] + self.front.scale)
            yield from self._schedule.take((self.iterate, centre))
            old_penalty = centre.penalty(before.values)
            new_penalty = centre.penalty(centre.point.values)
            if not self.front.is_feasible and new_penalty > 0.1 * old_penalty:
                # A multimodal constraint may be a poorer guide to feasibility than the objectives.
                other = self.solver.unconstrained_step(before, centre.scalarization)
                other_penalty = centre.penalty(other.values)
                if other_penalty < new_penalty and not other.failed:
                    centre.point = other
                    centre.radius = 1.0
                    centre.multipliers = None
                    new_penalty = other_penalty
                self._archive_pending()
            is_falling = new_penalty < 0.9 * old_penalty
            if self.front.is_feasible or not is_falling:
                return
            if self.space.evaluations_left < self._n_axes:
                return

    def _schedule_target(self, target: Target, rate: float) -> None:
        """Enter the steps of a new target in the schedule."""
        self._schedule.rates[self.iterate, target] = 0.0 if self._is_noisy else rate
        if self._uses_momentum:
            first_rate = rate if self._is_noisy else min(rate, MOMENTUM_RATE) / 10
            self._schedule.rates[self.momentum, target] = first_rate

    def take_best_step(self) -> Step:
        """Bring the targets and their rates up to date, and take the step of the highest rate."""
        front = self.front
        schedule = self._schedule
        front.renormalize()
        self.targets.follow_normalization()
        # The scale has shrunk, so gains that seemed negligible may matter again.
        if (10 * front.scale < self._rated_scale).any():
            self._rated_scale = front.scale
            for target in self.targets:
                schedule.expect_at_least((self.iterate, target), 0.02 * target.width)
        # A target that lags behind the front, or is stuck at an infeasible point, restarts from the
        # front's best member for it.
        for target, lag in zip(self.targets, self.targets.lags(), strict=True):
            choice = (self.iterate, target)
            is_stuck = not target.point.feasible and schedule.rates[choice] < CONVERGED
            if front.is_feasible and (lag > CONVERGED or is_stuck):
                target.point = front.best(target.scalarization)
                target.radius = max(target.radius, 0.1)
                if lag > CONVERGED and not self._is_noisy:
                    schedule.expect_at_least(choice, min(lag, 0.1) / 3)
        gap = self.targets.best_gap()
        schedule.rates[self.split_gap, self.centre] = gap.expected_gain if gap else NEVER
        before = self._run.evaluations
        if self._empty_steps < 20:
            yield from schedule.take(schedule.best())
        else:  # Steps that evaluate nothing could otherwise take turns for ever.
            yield from schedule.take((self.evolve, self.centre))
        self._empty_steps = self._empty_steps + 1 if self._run.evaluations == before else 0

    def finish(self) -> Step:
        """Spend the rest of the budget on the steps that need no new gradients."""
        schedule = self._schedule
        evolve = (self.evolve, self.centre)
        schedule.rates = {
            (self.interpolate, self.centre): NOW,
            (self.refine_gaps, self.centre): NOW,
            evolve: schedule.rates[evolve],
        }
        while True:
            self.front.renormalize()
            yield from schedule.take(schedule.best())

    def iterate(self, target: Target) -> RatedStep:
        """Take SQP iterations with new gradients: several in a row, if the budget is ample."""
        targets = self.targets
        cost = self.solver.differences.cost
        rate = min(self._schedule.rates[self.iterate, target], 0.1)
        failures = self._run.failures
        steps = min(self.evaluations_left // (12 * cost), STEPS_IN_A_ROW) if targets.ends else 1
        for _ in range(max(steps, 1)):
            start = self._run.evaluations
            before = target.point
            model = self.solver.measured_model(target)
            yield from self.solver.step(target, model)
            self._take_gain()
            if target is self.centre and not self._is_noisy:
                self.front.scale_by_gradients(model)
            self.front.renormalize()
            gain = targets.record_progress(target, before)
            achieved = min(gain, 1.0) * self._n_axes / max(self._run.evaluations - start, cost)
            expected = rate
            may_recover = achieved > CONVERGED or target.missed_reduction
            rate = max(achieved, expected / 5 if may_recover else 0.0)
            if achieved < max(expected / 10, 100 * CONVERGED):
                break
        if targets.hypervolume_gain(target, target.missed_reduction) > 10 * CONVERGED:
            if self._run.failures > failures + 1:  # No model shows where the function fails.
                self._schedule.expect_at_least((self.evolve, self.centre), MOMENTUM_RATE)
            self._look_for_kinks(target)
        return rate if rate > CONVERGED else NEVER

    def _look_for_kinks(self, stalled: Target) -> None:
        """Schedule momentum steps if the target's line search has stalled at a kink.

        Momentum steps suit kinks along the axes. At others, as in a maximum, BFGS does better.
        """
        rates = self._schedule.rates
        if (self.momentum, stalled) not in rates and self.evaluations_left > 5 * self._n_axes:
            rates[self.momentum, stalled] = NEVER
            if nonsmooth.lagrangian_has_kink(self.space, stalled) and (
                not self.space.switches.screen_momentum or self._profiles.may_have_separable_kinks()
            ):
                self._uses_momentum = True
                for target in self.targets:
                    rates[self.momentum, target] = MOMENTUM_RATE * target.width * target.width

    def momentum(self, target: Target) -> RatedStep:
        """Run a momentum descent. A target's later descents begin with a random step size."""
        if (affordable := self.evaluations_left // (self._n_axes + 3)) < 4:
            return NEVER
        sweeps = min(affordable, max(8, min(MOMENTUM_SWEEPS, affordable // 5)))
        size = MOMENTUM_STEP if self.targets.ends else FIRST_MOMENTUM_STEP
        if self._schedule.has_taken((self.momentum, target)):
            size *= 0.1 + 0.9 * self._run.random.uniform(1, 1).item()
        start = self._run.evaluations
        before = target.point
        yield from nonsmooth.constrained_momentum_descent(self.solver, target, sweeps, size)
        reduction = target.merit_reduction(before.values, target.point.values)
        gain = self.targets.hypervolume_gain(target, reduction)
        return self._rate(start, gain) or -PATIENCE / 2

    def split_gap(self, _: Target) -> RatedStep:
        """Add a target in the gap between targets that promises most hypervolume."""
        if gap := self.targets.best_gap():
            self._schedule_target(target := self.targets.add_in(gap), gap.expected_gain)
            before = target.point = self.solver.repair(target.point, target.scalarization)
            yield from self.solver.extrapolated_step(target)
            reduction = max(0.0, target.merit_reduction(before.values, target.point.values))
            target.improvement = self.targets.hypervolume_gain(target, reduction) / gap.length
            self._take_gain()
        return NEVER

    def refine_gaps(self, _: Target) -> RatedStep:
        """Take one iteration into each of a few gaps of the front, on extrapolated models."""
        run = self._run
        front = self.front
        members = self.front.members
        if not front.is_feasible or len(members) < 2:
            return -PATIENCE / 4
        start = run.evaluations
        expected = self._schedule.rates[self.refine_gaps, self.centre]
        for a, b in zip(*offspring.gaps_of(run, front, GAPS_REFINED), strict=True):
            scalarization = front.gap_scalarization(
                members.F[a], members.F[b], weights=1 / front.scale
            )
            side = self.space.point(members, a if run.random.integers(2, 1)[0] else b)
            yield from self.solver.extrapolated_step(Target(self.space, scalarization, side, 1.0))
        # This step takes much CPU time for few evaluations, so it is charged extra ones.
        charge = 2 * GAPS_REFINED
        constraints = self.solver.memory.models[-1].gradients[run.n_obj :]
        if self.space.switches.active_set and is_dense(constraints):
            charge += self._n_axes
        rate = max(self._rate(start - charge), min(expected, 0.1) / 2)
        return rate if rate > 30 * CONVERGED else -PATIENCE / 8

    def _evaluate_and_repair(self, children: Population, repairs: int) -> Population:
        """Evaluate the children, and repair some infeasible ones that are not dominated."""
        space = self.space
        children = self.space.evaluate(children)
        self._archive_pending()
        if self.front.is_feasible:
            infeasible = children[~children.feasible].without_failures()
            for i in np.flatnonzero(self.front.is_nondominated(infeasible.objectives))[:repairs]:
                point = space.point(infeasible, i)
                children += self.solver.repair(point, self.centre.scalarization).member
        return children

    def interpolate(self, _: Target) -> RatedStep:
        """Interpolate between neighbours: between targets at first, then between members."""
        run = self._run
        start = self._run.evaluations
        choice = (self.interpolate, self.centre)
        count = max(
            2, min(self.front.archive.size // 2 * (run.n_obj - 1), self.space.evaluations_left // 8)
        )
        if run.n_obj > 2:
            children = offspring.among_targets(run, self.targets, count)
            children += offspring.within_gaps(run, self.front, count // 2)
        elif self._schedule.has_taken(choice):
            children = offspring.within_gaps(run, self.front, count)
        else:
            children = offspring.among_targets(run, self.targets, count)
        self._evaluate_and_repair(children, repairs=len(children))
        yield
        return max(self._rate(start), min(self._schedule.rates.get(choice, 0.0), 1.0) / 4)

    def evolve(self, _: Target) -> RatedStep:
        """Run a generation of crossover and mutation, for problems that the models do not fit."""
        start = self._run.evaluations
        size = len(self._parents)
        count = min(
            max(size, self._n_axes // 2), self.front.archive.capacity, self.space.evaluations_left
        )
        pool = self._parents + self.front.members[: max(4, size)]
        children = offspring.children_of(self._run, pool, max(2, count))
        children = self._evaluate_and_repair(children, repairs=1 + count // 10)
        self._parents = survive(self._parents + children, size).members
        yield
        return max(self._rate(start), self._schedule.rates[self.evolve, self.centre] / 2)

    def hard_threshold(self, centre: Target) -> RatedStep:
        """Take a hard-thresholding step: from the empty support at first, then beside a gap."""
        space = self.space
        members = self.front.members
        is_cardinality = self.solver.differences.is_cardinality
        start = self._run.evaluations
        choice = (self.hard_threshold, centre)
        if np.isnan(off := self._off_positions).all():
            return NEVER
        if self._schedule.has_taken(choice):
            sides = np.concatenate(offspring.gaps_of(self._run, self.front, 1))
            point = space.point(
                members, sides[members.F[sides][:, is_cardinality].sum(axis=1).argmin()]
            )
        else:
            point = space.moved(centre.point, np.nan_to_num(off - centre.point.position))
        if point.has_objectives:
            model = self.solver.measured_model(Target(space, centre.scalarization, point, 1.0))
            X = cardinality.thresholded(
                space, model, centre.scalarization.weights * ~is_cardinality, off
            )
            self._evaluate_and_repair(self._run.adopt(X), repairs=2)
        yield
        return max(self._rate(start), THRESHOLD_DECAY * min(self._schedule.rates[choice], 1.0))

    def coordinate_search(self, _: Target) -> RatedStep:
        """Run Descent's global search along every axis, for separable, multimodal objectives."""
        start = self._run.evaluations
        is_again = self._schedule.has_taken((self.coordinate_search, self.centre))
        target = self.targets.at_random() if is_again else self.centre
        # If the objectives alone have not led to a feasible region, the violations must.
        needs_penalties = is_again and not self.front.is_feasible
        anchor = nonsmooth.LagrangianAnchor(self.space, target, needs_penalties * target.penalties)
        allowance = min(3 * self.evaluations_left // 4 - nonsmooth.SCAN_OVERHEAD, 70 * self._n_axes)
        if not len(anchor.axes) or allowance < 8 * self._n_axes:
            return NEVER
        weights = target.scalarization.weights
        if self.space.switches.screen_scans and not self._profiles.is_separable(weights):
            return NEVER
        yield from CoordinateSearch(anchor, allowance).complete()
        self.space.pending.append(anchor.member)
        yield from self._local_search(self.space.point(anchor.member), target.scalarization)
        return min(self._rate(start), 0.01) or -PATIENCE / 2

    def restart(self, _: Target) -> RatedStep:
        """Run SQP from a new starting point.

        Each end of the front is tried once from the first sample's best member for it. Other
        restarts alternate between a step that ignores the constraints and a random vector.
        """
        run = self._run
        space = self.space
        front = self.front
        ends = self._unvisited_ends
        if self.evaluations_left < 4 * self._n_axes:
            return NEVER
        start = run.evaluations
        scalarization = self.targets.at_random().scalarization
        self._restarts += 1
        may_ignore_constraints = self._restarts % 2 and front.is_feasible and run.pool.n_constraints
        if ends and not (may_ignore_constraints and front.is_cluster):
            F = front.scaled(space.values(self._sample)[:, : space.n_obj])
            ends.remove(m := ends[int(F.min(axis=0)[ends].argmin())])
            scalarization = self.targets.ends[m].scalarization
            point = space.point(self._sample, F[:, m].argmin())
        elif may_ignore_constraints:
            point = self.solver.unconstrained_step(front.best(scalarization), scalarization)
        else:
            point = space.point(space.evaluate(run.sample(1)))
        yield from self._local_search(point, scalarization)
        least = (
            RESTART_RATE / self._restarts if front.is_cluster else RESTART_RATE / 10 * bool(ends)
        )
        return max(min(self._rate(start), 0.01), least) or -PATIENCE / 4

    def _local_search(self, point: Point, scalarization: Scalarization) -> Step:
        """Take SQP iterations from the point, for as long as it may yet overtake the front."""
        target = Target(self.space, scalarization, point, 1.0)
        for _ in range(0 if point.failed else LOCAL_SEARCH_STEPS):
            if self.evaluations_left < self._n_axes:
                break
            before = target.point
            yield from self.solver.step(target, self.solver.measured_model(target))
            reduction = target.merit_reduction(before.values, target.point.values)
            lag = target.merit_reduction(target.point.values, self.front.best(scalarization).values)
            has_converged = self.targets.hypervolume_gain(target, reduction) < 1e-4
            if has_converged or 20 * reduction < lag * self.front.is_feasible:
                break
