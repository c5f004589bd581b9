"""CPU time of Descent against LSMOEA-DVS: one run of each, in turn, on the paper's 150 rows.

python benchmarks/speed/descent.py
"""

import os
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import lsmoea
from lsmoea.kernels.compiler.stopwatch import timed
from lsmoea.paper.beyond import AT_SIZE
from lsmoea.paper.design.layout import DESCENT, DVS
from lsmoea.study.markup import markdown_table
from lsmoea.study.model import Row, standard_budget


def seconds(algorithm: str, row: Row) -> float:
    problem, budget = lsmoea.get_problem(*row), standard_budget(row.M)
    return timed(partial(lsmoea.minimize, problem, algorithm, evaluations=budget, seed=1))[1]


def line(label: object, pairs: list[tuple[float, float]]) -> list[object]:
    ours, theirs = (sum(column) / len(pairs) for column in zip(*pairs, strict=True))
    slower = f"{sum(a > b for a, b in pairs)} of {len(pairs)}"
    return [label, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}", slower]


if __name__ == "__main__":
    times = {
        n_var: [(seconds(DESCENT, row), seconds(DVS, row)) for row in rows]
        for n_var, rows in AT_SIZE.items()
    }
    lines = [line(n_var, pairs) for n_var, pairs in times.items()]
    lines.append(line("All", [pair for pairs in times.values() for pair in pairs]))
    header = ["D", "Descent: seconds a run", DVS, "Ratio", "Rows where Descent is slower"]
    print(markdown_table(header, lines))
