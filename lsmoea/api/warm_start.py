"""A warm start never returns a worse front than the one it began with.

An algorithm may drop good designs for the sake of its own idea of spread, above all if the
objectives differ in scale. The search is left alone; only its result is repaired, if need be.
"""

import numpy as np
lazy import moocore

from lsmoea.core.population import Population
from lsmoea.kernels import dominance
from lsmoea.kernels.arrays import Floats

MOST_MEASURED_OBJECTIVES = 6  # Beyond it a hypervolume is slow, so any loss is repaired.


def no_worse_than(start: Population, final: Population, size: int) -> Population:
    """Return `final`, unless it has less hypervolume than `start`.

    In that case, return the non-dominated members of both, thinned to `size` as far as that leaves
    each design of `start` weakly dominated.
    """
    start = start.without_failures()
    if not len(start):
        return final
    start = start[dominance.first_front(start.raw_F)]
    if not _is_worse(final, start):
        return final
    both = final + start
    both = both[dominance.first_front(both.raw_F)]
    both = both[np.unique(both.raw_F, axis=0, return_index=True)[1]]
    keep = np.zeros(len(both), dtype=bool)
    for f in start.raw_F:
        if not ((covers := (both.raw_F <= f).all(axis=1)) & keep).any():
            keep[covers.argmax()] = True
    # Farthest-point sampling chooses the other members.
    scaled = both.raw_F / np.maximum(np.ptp(both.raw_F, axis=0), np.finfo(float).tiny)
    distances = np.full(len(both), np.inf)
    for kept in scaled[keep]:
        distances = np.minimum(distances, np.square(scaled - kept).sum(axis=1))
    for _ in range(min(max(size, len(final)), len(both)) - keep.sum()):
        keep[farthest := distances.argmax()] = True
        distances = np.minimum(distances, np.square(scaled - scaled[farthest]).sum(axis=1))
    return both[keep]


def _is_worse(final: Population, start: Population) -> bool:
    if all((final.raw_F <= f).all(axis=1).any() for f in start.raw_F):
        return False
    new, old = final.raw_F[final.feasible], start.raw_F[start.feasible]
    if not len(new) or old.shape[1] > MOST_MEASURED_OBJECTIVES:
        return True
    both = np.vstack((new[dominance.first_front(new)], old))
    references = [_reference_point(both, 0.1), _reference_point(both, 1.0)]
    if np.ptp(old, axis=0).all():
        references.append(_reference_point(old, 0.1))
    volume = moocore.hypervolume
    return any(volume(new, ref=point) < volume(old, ref=point) for point in references)


def _reference_point(F: Floats, margin: float) -> Floats:
    span = np.ptp(F, axis=0)
    return np.asarray(F.max(axis=0) + margin * np.where(span > 0, span, 1))
