"""Prints the digest of a short run of every algorithm on a problem of each suite, and of NSGA-II
on every problem. After an intended change of results:

    python tests/short_runs.py > tests/data/digests.csv
"""

from pathlib import Path

import lsmoea
from lsmoea.algorithms import ALGORITHMS
from lsmoea.problems import PROBLEMS, engineering, practical


def pinned():
    return (Path(__file__).parent / "data" / "digests.csv").read_text().splitlines()


def lines():
    yield "algorithm,problem,M,evaluations,digest"
    cases = [
        (name, *row, 13_000)
        for name in ALGORITHMS
        if name != "auto"
        for row in [("DTLZ3", 3), ("LSMOP4", 2), ("WFG9", 3)]
    ]
    sized = practical.SUITE | engineering.SUITE
    cases += [("NSGA-II", name, 2 if name in sized else 3, 1000) for name in PROBLEMS]
    cases += [("SQP", name, 2, 600) for name in [*engineering.SUITE, "Heating-noisy"]]
    for algorithm, name, n_obj, budget in cases:
        problem = lsmoea.get_problem(name, n_obj, None if name in sized else 70)
        result = lsmoea.minimize(problem, algorithm, evaluations=budget, seed=1)
        yield f"{algorithm},{name},{n_obj},{result.evaluations},{result.digest}"


if __name__ == "__main__":
    print(*lines(), sep="\n")
