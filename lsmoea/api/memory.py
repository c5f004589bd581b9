"""The estimate of a run's peak memory, by which a run that is too large is refused at once.

Memory is counted in vectors of `n_var` numbers. docs/performance.md compares it with real peaks.
"""

import math
from functools import singledispatch
from typing import NamedTuple, Self

from lsmoea.algorithms.dgea import DGEA, FEWEST_CHILDREN
from lsmoea.algorithms.dvs import DVS, brood
from lsmoea.algorithms.fdv import FDV
from lsmoea.algorithms.lerd import LERD
from lsmoea.algorithms.lmocso import LMOCSO
from lsmoea.algorithms.lmoea_ds import LMOEADS
from lsmoea.algorithms.lsmof import LSMOF
from lsmoea.algorithms.moead_de import MOEADDE
from lsmoea.algorithms.nsga2 import NSGA2
from lsmoea.algorithms.own import basins
from lsmoea.algorithms.own.archive import capacity_of
from lsmoea.algorithms.own.auto import DescentOrSQP
from lsmoea.algorithms.own.constants import PAIRS
from lsmoea.algorithms.own.coordinate_search import LEAST_SAMPLES
from lsmoea.algorithms.own.descent import Descent
from lsmoea.algorithms.own.descent.pareto_set import MOST_ANCHORS
from lsmoea.algorithms.own.sqp import SQP
from lsmoea.algorithms.own.sqp.differences import LEAST_ROWS, MOST_ENTRIES
from lsmoea.algorithms.own.sqp.front import FINAL_RAYS
from lsmoea.algorithms.own.sqp.hessians import room_for
from lsmoea.algorithms.own.sqp.targets import MOST_TARGETS
from lsmoea.algorithms.wof import WOF
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.lattice import das_dennis
from lsmoea.core.options import RunOptions
from lsmoea.core.problem import Problem, evaluator_of, parts_of
from lsmoea.evaluation.best import MOST_STORED

PROCESS_BYTES = 190_000_000  # Python, NumPy, Numba and kernels that are compiled already
_RUN_VECTORS = 12  # the box, a benchmark's tables, the landmarks and spare rows
_BATCH_COPIES = 3  # gathered from the pool, handed to a user's function, and one that it makes
_BREEDING_SWEEPS = 12  # Descent's two scans come before any breeding, and use up a smaller budget.
_DESCENT_STEP_VECTORS = 60  # the trials of a line search, and the anchors' copies of their vectors
_SQP_STEP_VECTORS = 50  # the solver's own
_SQP_FIRST_VECTORS = 140  # measured: the trials for the noise, and what the allocator keeps of them


class Sizes(NamedTuple):
    """What a run's memory depends on, besides the algorithm."""

    n_var: int
    n_obj: int
    budget: int
    n_fixed: int = 0  # variables whose bounds are equal
    n_constraints: int | None = 0  # None if only an evaluation tells
    has_integers: bool = False
    has_jacobian: bool = False
    batch: int = 0  # the most vectors that a user's function gets at once
    is_watched: bool = False  # whether what is evaluated is kept until the next checkpoint

    @classmethod
    def of(cls, problem: Problem, options: RunOptions) -> Self:
        """The sizes of a run. Objectives that are not declared count as three."""
        is_compiled = evaluator_of(problem) is not None
        parts = parts_of(problem)
        counts = list(parts.functions.counts.values())
        return cls(
            n_var=problem.n_var,
            n_obj=parts.functions.declared_n_obj or 3,
            budget=options.evaluations,
            n_fixed=int((problem.lower == problem.upper).sum()),
            n_constraints=None if None in counts else sum(count or 0 for count in counts),
            has_integers=problem.integrality is not None,
            has_jacobian=problem.jacobian is not None,
            batch=0 if is_compiled else parts.batch_size,
            # A compiled problem's generation is over in a moment, so a Ctrl-C loses nothing.
            is_watched=not is_compiled or options.strict_budget or options.seconds is not None,
        )

    @property
    def sweeps(self) -> float:
        """The evaluations for each variable that can move."""
        return self.budget / max(1, self.n_var - self.n_fixed)


class MemoryNeed(NamedTuple):
    """The `size` of the whole process at its peak in bytes, and the `rows` to reserve."""

    size: int
    rows: int


class _Vectors(NamedTuple):
    """The most vectors that a search holds: as `rows` of the pool, and in other arrays."""

    rows: int
    others: float = 0


def memory_need(algorithm: Algorithm, sizes: Sizes) -> MemoryNeed:
    """A run's peak, without x0, worker processes, and what a user's function holds for itself."""
    rows, others = _held_by(algorithm, sizes)
    # A count above the default may build on `super()`, so the built-in's estimate still holds.
    stated, default = algorithm.vectors_held(), Algorithm.vectors_held(algorithm)
    if stated > default:
        rows = max(rows, stated)
    elif stated < default:
        rows, others = _Vectors(stated)
    # The result is copied out after the last batch.
    others += max(_BATCH_COPIES * sizes.batch, algorithm.population_size)
    vectors = rows + others + sizes.batch + _RUN_VECTORS
    numbers = vectors * sizes.n_var + 100 * rows + 4 * algorithm.population_size**2
    # A pool that grows is copied, so it gets room to spare. That is only address space, but
    # Linux refuses a block larger than the machine's memory.
    return MemoryNeed(PROCESS_BYTES + math.ceil(8 * numbers), int(min(vectors, 2 * rows)))


@singledispatch
def _held_by(algorithm: Algorithm, sizes: Sizes) -> _Vectors:
    """The estimate of the nearest built-in class below, or else the algorithm's own."""
    return _Vectors(algorithm.vectors_held())


@_held_by.register
def _dvs(dvs: DVS, sizes: Sizes) -> _Vectors:
    """Two populations of up to 2 N, the elites and their lines, and a brood if it is stored."""
    size = dvs.population_size
    largest_brood = brood.LARGEST_STORED // (8 * sizes.n_var)
    parents = size if dvs.mating_pool == "best-n" else 2 * size + 4 * dvs.mu * dvs.samples
    # Measured: without offspring, the first front holds about half as many.
    is_one_front = dvs.dominance_filter not in (False, "second-half")
    members = 2 * size if is_one_front and not dvs.diversity else 4 * size
    rows = members + 6 * dvs.mu
    if dvs.diversity and len(das_dennis(sizes.n_obj, min(size, 10_000))) <= largest_brood:
        rows += 2 * min(parents, largest_brood)
    return _Vectors(rows, 0 if dvs.final_cut else size)


@_held_by.register
def _fdv(fdv: FDV, sizes: Sizes) -> _Vectors:
    """The parents and two generations of children, or the swarm and its velocities."""
    return _Vectors((6 if fdv.optimizer == "swarm" else 3) * fdv.population_size)


@_held_by.register
def _dgea(dgea: DGEA, sizes: Sizes) -> _Vectors:
    """A population of up to 2 N, the archive, two generations of children, and the lines."""
    children = max(dgea.population_size, dgea.directions * FEWEST_CHILDREN)
    return _Vectors(3 * dgea.population_size + 2 * children + dgea.directions)


@_held_by.register
def _lerd(lerd: LERD, sizes: Sizes) -> _Vectors:
    """A cycle's first population and all of its samples, or three populations; and the masks."""
    samples = lerd.masks * lerd.samples * (lerd.mask_generations + 1)
    size = lerd.population_size
    watched = sizes.is_watched * (MOST_STORED + 2 * size)
    return _Vectors(size + max(samples, 3 * size, watched), 6 * lerd.masks)


@_held_by.register
def _moead_de(moead_de: MOEADDE, sizes: Sizes) -> _Vectors:
    """The members and their children."""
    return _Vectors(2 * moead_de.population_size)


@_held_by.register
def _lmocso(lmocso: LMOCSO, sizes: Sizes) -> _Vectors:
    """Particles and velocities, three rows for each pair, and the last children."""
    return _Vectors(9 * lmocso.population_size // 2)


@_held_by.register
def _lmoea_ds(lmoea_ds: LMOEADS, sizes: Sizes) -> _Vectors:
    """The population, the guides that it crosses with, two broods, and the rays."""
    return _Vectors(4 * lmoea_ds.population_size + 2 * (sizes.n_obj + lmoea_ds.clusters))


@_held_by.register
def _lsmof(lsmof: LSMOF, sizes: Sizes) -> _Vectors:
    """Two populations, and the rays. Points on those are deferred."""
    return _Vectors(2 * lsmof.population_size + 3 * lsmof.references)


@_held_by.register
def _nsga2(nsga2: NSGA2, sizes: Sizes) -> _Vectors:
    """The parents and their children."""
    return _Vectors(2 * nsga2.population_size)


@_held_by.register
def _wof(wof: WOF, sizes: Sizes) -> _Vectors:
    """A block's first population, its latest, their children, and the last candidates."""
    watched = min(wof.block_evaluations, MOST_STORED + wof.population_size)
    return _Vectors(4 * wof.population_size + sizes.is_watched * watched)


def _scan_vectors(n_obj: int) -> int:
    """The numbers that a coordinate search keeps for each axis: tables, and five first samples."""
    return 2 * (basins.MOST_SAMPLES + basins.MOST_BASINS) + basins.COLUMNS + 5 * (3 + n_obj)


@_held_by.register(Descent)
def _descent(descent: Algorithm, sizes: Sizes) -> _Vectors:
    size = descent.population_size
    front = capacity_of(size, sizes.n_obj)
    # The first sample and the front, and as many again to renew that; or a brood with its
    # fillings, beside the last checkpoint.
    added = front if sizes.sweeps < _BREEDING_SWEEPS else 3 * front // 2 + 2 * size
    rows = min(size + front + added, size + sizes.budget) + MOST_ANCHORS
    scans = min(2, sizes.sweeps / LEAST_SAMPLES) * _scan_vectors(sizes.n_obj)  # The first is kept.
    pairs = min(PAIRS, sizes.sweeps) * (1 + sizes.n_obj)
    return _Vectors(rows, scans + pairs + _DESCENT_STEP_VECTORS + 6 * sizes.n_obj)


@_held_by.register(SQP)
def _sqp(sqp: Algorithm, sizes: Sizes) -> _Vectors:
    size = sqp.population_size
    n_obj, n_var = sizes.n_obj, sizes.n_var
    front = capacity_of(size, n_obj)
    constraints = LEAST_ROWS if sizes.n_constraints is None else sizes.n_constraints
    gradients = min(n_obj + constraints, max(MOST_ENTRIES // n_var, LEAST_ROWS, n_obj))
    if sizes.sweeps <= 1 and not sizes.has_jacobian:  # The run ends within its first model.
        return _Vectors(size + 10 + sizes.has_integers * front, _SQP_FIRST_VECTORS + gradients)
    affordable = sizes.budget if sizes.has_jacobian else sizes.sweeps
    models = min(room_for(8 * gradients * n_var), affordable)
    # The first sample, the parents, the front, a brood and a half, and the targets.
    rows = min(2 * size + 5 * front // 2, size + sizes.budget) + MOST_TARGETS
    others = (
        2 * models * (2 * gradients + 2)  # A pair may keep a second model alive.
        + 10 * min(PAIRS, models)  # the Hessian's terms, and the copies of a subproblem
        + 8 * gradients
        + 2 * n_var * (4 * gradients > n_var)  # the two square matrices of the active-set method
        + 2 * MOST_TARGETS
        + _SQP_STEP_VECTORS
        + (sizes.sweeps > LEAST_SAMPLES) * _scan_vectors(1)
        + (n_obj > 2) * front * FINAL_RAYS / n_var
    )
    return _Vectors(rows, others)


@_held_by.register
def _descent_or_sqp(either: DescentOrSQP, sizes: Sizes) -> _Vectors:
    descent, sqp = _descent(either, sizes), _sqp(either, sizes)
    return _Vectors(max(descent.rows, sqp.rows), max(descent.others, sqp.others))
