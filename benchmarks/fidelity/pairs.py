"""Could any set of points have both the IGD and the HV published for WFG3 and WFG7 at M = 3?

    python benchmarks/fidelity/pairs.py

It moves points that the problem can attain, and writes the sets that it finds to
lsmoea/paper/design/data/pairs.csv. The report scores those sets itself.
"""

from collections.abc import Callable

import moocore
import numpy as np
from scipy.optimize import minimize
from scipy.spatial import KDTree

import lsmoea
from lsmoea.kernels.arrays import Floats
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DIMENSIONS, DVS
from lsmoea.study.model import Cell
from lsmoea.study.records import write_csv

SCALES, STEP, STARTS = np.array([2.0, 4.0, 6.0]), 1e-6, 3


def wfg3(p: Floats) -> Floats:
    """The objectives for two position values and a distance, each in [0, 1]."""
    a, b, distance = p.T
    b = distance * (b - 0.5) + 0.5
    return distance[:, None] + SCALES * np.column_stack([a * b, a * (1 - b), 1 - a])


def wfg7(p: Floats) -> Floats:
    """The front for two position values. No point off the front adds more volume."""
    a, b = p.T * np.pi / 2
    return SCALES * np.column_stack([np.sin(a) * np.sin(b), np.sin(a) * np.cos(b), np.cos(a)])


def volume_slopes(F: Floats, corner: Floats) -> Floats:
    """dHV/dF: minus the area that each point alone covers, seen along each objective."""
    slopes = np.zeros(F.shape)
    for m in range(3):
        order, rest, covered = np.argsort(F[:, m]), np.delete(F, m, axis=1), 0.0
        for count, i in enumerate(order, 1):
            area = moocore.hypervolume(rest[order[:count]], ref=np.delete(corner, m))
            slopes[i, m], covered = (covered - area) * (F[i, m] < corner[m]), area
    return slopes


def search(
    shape: Callable[[Floats], Floats], start: Floats, front: Floats, igd: float | None, hv: float
) -> Floats:
    """The set nearest to this IGD and HV; with no IGD, the set of largest HV."""
    corner = 1.1 * front.max(axis=0)

    def cost(flat: Floats) -> tuple[float, Floats]:
        F = shape(p := flat.reshape(start.shape))
        gap = moocore.hypervolume(F, ref=corner) / corner.prod() - hv
        value, slopes = gap**2, 2 * gap * volume_slopes(F, corner) / corner.prod()
        if igd is not None:
            counted = moocore.is_nondominated(F).nonzero()[0]
            distances, nearest = KDTree(F[counted]).query(front)
            gap, pulls = distances.mean() - igd, F[counted[nearest]] - front
            pulls /= np.maximum(distances, 1e-12)[:, None] * len(front)
            np.add.at(slopes, counted[nearest], 2 * gap * pulls)
            value += gap**2
        moves = [(shape(p + STEP * axis) - F) / STEP for axis in np.eye(p.shape[1])]
        return 1e6 * value, 1e6 * np.column_stack([(slopes * m).sum(1) for m in moves]).ravel()

    bounds, options = [(0, 1)] * start.size, {"maxiter": 250}
    found = minimize(cost, start.ravel(), jac=True, bounds=bounds, options=options)
    return shape(found.x.reshape(start.shape))


def main() -> None:
    rng, lines = np.random.default_rng(1), []
    front = lsmoea.get_problem("WFG3", 3).pareto_front()
    for n_var in DIMENSIONS:
        cell = Cell(DVS, "WFG3", 3, n_var)
        igd, hv = (float(published.by_cell()[name, cell].mean) for name in ("IGD", "HV"))
        F = search(wfg3, rng.random((91, 3)) * [1, 1, 0.1], front, igd, hv)
        lines += [["WFG3", f"D = {n_var}", *point] for point in F.round(6).tolist()]
    front = lsmoea.get_problem("WFG7", 3).pareto_front()
    for size in (91, 100, 182):
        starts = (rng.random((size, 2)) ** [0.6, 1] for _ in range(STARTS))
        found = [search(wfg7, start, front, None, 1.0) for start in starts]
        F = max(found, key=lambda F: lsmoea.hv(F, front))
        print(size, [round(lsmoea.hv(F, front), 5) for F in found])
        lines += [["WFG7", f"{size} points", *point] for point in F.round(6).tolist()]
    write_csv(published.DATA / "pairs.csv", ["problem", "set", "f1", "f2", "f3"], lines)


if __name__ == "__main__":
    main()
