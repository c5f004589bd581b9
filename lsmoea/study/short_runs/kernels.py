"""The problems on which algorithms make their short runs.

They belong to no suite, so that an edit to a suite leaves the runs on other suites in use.
"""

from lsmoea.kernels.arrays import Floats, Ints

TIED, LINKED = 0, 1


def evaluate(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """Evaluate the rows. `settings` has the kind of problem and D, and `tables` the upper bounds.

    TIED has its optimum at the centre, so samplers reach it and fill the front with ties. LINKED
    has one that moves with the first variable, objectives of unlike scale, and a front with gaps.
    """
    kind, n_var = settings[0], settings[1]
    n_obj = F.shape[1]
    for i in range(len(rows)):
        if F[i, 0] == F[i, 0]:
            continue
        x = X[rows[i]]
        optimum = 0.5 if kind == TIED else 0.2 + 0.5 * x[0]
        distance = 0.0
        for j in range(n_obj - 1, n_var):
            gap = x[j] / tables[0, j] - optimum
            distance += gap * gap
        rest = 1.0 + distance
        for m in range(n_obj - 1):
            F[i, m] = rest * x[m]
            rest *= 1.0 - x[m]
        if kind == LINKED:
            rest = 7.0 * rest * rest + (0.9 if 0.4 < x[0] < 0.55 else 0.0)
        F[i, n_obj - 1] = rest
