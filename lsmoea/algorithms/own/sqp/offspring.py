"""New vectors from known ones: interpolation between neighbours, and crossover with mutation."""

import numpy as np

from lsmoea.algorithms.own.mixtures import differential, mixtures
from lsmoea.algorithms.own.sqp.front import ScaledFront, neighbours
from lsmoea.algorithms.own.sqp.targets import Targets
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.operators.variation import genetic

# With more than two objectives, neighbours are sought among this many members.
MOST_SEARCHED = 200


def _stratified(run: Run, weights: Floats, count: int) -> tuple[Ints, Floats]:
    """Draw indices by stratified sampling, in proportion to the weights.

    The second result says where each draw fell within its index's interval, from 0 to 1.
    """
    weights = weights + 1e-30
    ends = weights.cumsum()
    draws = (np.arange(count) + run.random.uniform(1, count)[0]) / count * ends[-1]
    chosen = np.minimum(np.searchsorted(ends, draws), len(weights) - 1)
    return chosen, np.clip((ends[chosen] - draws) / weights[chosen], 0, 1)


def gaps_of(run: Run, front: ScaledFront, count: int) -> tuple[Ints, Ints]:
    """Draw pairs of neighbours on the front, favouring those with a large gap between them."""
    points = front.positions(front.members.F[: None if run.n_obj == 2 else MOST_SEARCHED])
    a, b, lengths = neighbours(points)
    if not len(a):
        return np.zeros(count, np.int64), np.zeros(count, np.int64)
    areas = abs(points[a] - points[b]).prod(axis=1) if run.n_obj == 2 else lengths * lengths
    chosen, _ = _stratified(run, np.minimum(areas, 0.05), count)
    return a[chosen], b[chosen]


def within_gaps(run: Run, front: ScaledFront, count: int) -> Population:
    """Return convex combinations of neighbours on the front, near the middle of each gap."""
    a, b = gaps_of(run, front, count)
    rows = front.members.rows
    terms = np.column_stack([rows[a], rows[b], rows[a]])
    return mixtures(run, terms, 0.3 + 0.4 * run.random.uniform(count, 1))


def among_targets(run: Run, targets: Targets, count: int) -> Population:
    """Return convex combinations of as many neighbouring targets as there are objectives."""
    a, b, lengths = targets.neighbour_pairs()
    chosen, along = _stratified(run, lengths, count)
    corners = [a[chosen], b[chosen]]
    ends = np.append(a, b)
    others = np.append(b, a)
    # Add a random neighbour of the last corner.
    for _ in range(run.n_obj - 2):
        scores = (ends == corners[-1][:, None]) + run.random.uniform(count, len(ends))
        corners.append(others[scores.argmax(axis=1)])
    first, *rest = np.array([target.point.member.rows[0] for target in targets])[np.array(corners)]
    terms = np.column_stack([first, *(row for other in rest for row in (other, first))])
    cuts = np.sort(np.column_stack([along, run.random.uniform(count, run.n_obj - 2)]), axis=1)
    return mixtures(run, terms, np.diff(cuts, axis=1, prepend=0))


def children_of(run: Run, parents: Population, count: int) -> Population:
    """Return `count` children by genetic operators, and half as many by differential mutation."""
    children = genetic(run, parents[run.random.integers(len(parents), count)])
    return children + differential(run, parents, count // 2)
