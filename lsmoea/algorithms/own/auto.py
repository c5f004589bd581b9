"""The choice between SQP and Descent, by what a problem declares and what a run measures."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from lsmoea.algorithms.own.coordinate_search import CoordinateSearch
from lsmoea.algorithms.own.descent import Descent
from lsmoea.algorithms.own.descent.steps import Steps
from lsmoea.algorithms.own.sqp import SQP
from lsmoea.algorithms.own.sqp.switches import Switches
from lsmoea.core.algorithm import Algorithm, Declarations
from lsmoea.core.population import Population
from lsmoea.core.run import Run

# Descent needs a budget of AMPLE_SWEEPS * n_var + OVERHEAD.
AMPLE_SWEEPS, OVERHEAD = 40, 500
RUGGED = 0.3  # Descent goes on if at least this share of the axes is multimodal.
CLEAR_TRADE = 0.3  # the share of the objectives' spread that marks a position variable beyond doubt


class _Unsuited(Exception):
    """The problem does not suit Descent. The argument is the sample from which SQP starts."""


@dataclass(frozen=True, kw_only=True)
class DescentOrSQP(Switches, Descent):
    """Runs Descent, bit for bit, if its first samples show position variables or local minima.

    Otherwise SQP takes over, and starts from Descent's initial population.
    """

    def search(self, run: Run) -> Iterator[Population]:
        run.note(method="Descent")
        try:
            yield from super().search(run)
        except _Unsuited as unsuited:
            sample = unsuited.args[0]
        else:
            return
        run.note(method="SQP", assumed_noise=None)
        yield from self._sqp().search_from(run, sample)

    def _sqp(self) -> SQP:
        return SQP(**self._parameters())

    def _parameters(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(SQP)}

    def first_scan(self, steps: Steps, sample: Population) -> CoordinateSearch:
        steps.first.run.note(assumed_noise=steps.first.noisy)
        scan = super().first_scan(steps, sample)
        if _has_positions(scan, steps.first.run.n_obj):
            return scan
        has_jumps = self.detect_counts and _has_count(sample)  # Jumps look like local minima.
        if scan.rugged_share() >= RUGGED and not (steps.first.noisy or has_jumps):
            return scan
        raise _Unsuited(sample)


def _has_count(sample: Population) -> bool:
    """Whether some objectives, but not all, take only a few values."""
    F = sample.without_failures().F
    has_few = [2 * len(np.unique(column)) <= len(F) for column in F.T]
    return any(has_few) and not all(has_few)


def _has_positions(scan: CoordinateSearch, n_obj: int) -> bool:
    """Whether the variables along which the objectives conflict most are position variables.

    Ordinary variables with large gradients stand out too, but the objectives conflict on only a
    part of their axes.
    """
    if not (count := len(scan.position_variables())):
        return False
    table = scan.trades()
    trades = table.max(axis=0)
    is_steady = (table[:, trades.argmax()] > 0).mean() > 0.5
    is_clear = count < n_obj and trades.max() > CLEAR_TRADE
    return bool(is_steady and is_clear if scan.others_trade else is_steady or is_clear)


@dataclass(frozen=True, kw_only=True)
class Auto(DescentOrSQP):
    """The recommended optimiser for a problem of your own, chosen without regard to its name.

    Constraints, integers, a Jacobian or a tight budget lead to `SQP`. Otherwise the run begins
    as `Descent`, and goes on as SQP unless it finds position variables or many local minima.
    `result.algorithm` is then "Descent-or-SQP", and `result.method` says which. See docs/auto.md.

    Parameters
    ----------
    population_size : int, default 100
        The most solutions that it returns, at least 4.
    detect_counts, screen_scans, screen_momentum, trim_front, active_set : bool, default True
        As for `SQP`, which gets them.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] The lsmoea contributors, "lsmoea: large-scale multi-objective optimisers, and a
       replication of LSMOEA-DVS", software.

    Examples
    --------
    >>> import lsmoea
    >>> result = lsmoea.minimize(lsmoea.get_problem("Knapsack"), "auto", evaluations=1000, seed=1)
    >>> result.algorithm, bool(result.feasible.all())
    ('SQP', True)
    """

    def choose(self, task: Declarations) -> Algorithm:
        is_tight = task.budget < AMPLE_SWEEPS * task.n_var + OVERHEAD
        if task.is_constrained or task.n_integers or task.has_jacobian or is_tight:
            return self._sqp()
        return DescentOrSQP(**self._parameters())
