""" "auto" and its peers on equal evaluations: the share of the exact hypervolume, and CPU time.

    python benchmarks/peers/compare.py [--again METHOD] [PROBLEM ...]

It runs the cells that results.csv lacks, with seeds 1 to 10, and prints the medians. `--again` runs
a method anew. Only feasible solutions count, and at most 100 of them. All cells take about 35
minutes on one core.
"""

import argparse
import csv
import os
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np
from held_out import HELD_OUT
from measure import Measure
from pymoo_nsga2 import nsga2
from scipy_loop import weighted_sums
from tuning import TUNING

import lsmoea
from lsmoea.kernels.arrays import Floats
from lsmoea.study.markup import markdown_table

RESULTS = Path(__file__).with_name("results.csv")
COLUMNS = ["problem", "D", "evaluations_a_variable", "method", "seconds", "shares", "solutions"]
SEEDS, SWEEPS = range(1, 11), (100, 10)
SETS = {"Tuning set": TUNING, "Held-out set": HELD_OUT}
Key = tuple[str, int, str]


def ours(algorithm: str, problem: lsmoea.Problem, budget: int, seed: int) -> Floats:
    result = lsmoea.minimize(problem, algorithm, evaluations=budget, seed=seed, strict_budget=True)
    return np.where(problem.maximize, -1, 1) * result.F[result.feasible]


METHODS: dict[str, Callable[[lsmoea.Problem, int, int], Floats]] = {
    **{name: partial(ours, name) for name in ("auto", "Descent", "LSMOEA-DVS")},
    "pymoo's NSGA-II": nsga2,
    "SciPy": weighted_sums,
}


def applies(problem: lsmoea.Problem, sweeps: int, method: str) -> bool:
    """SciPy's solvers take no integers, and a Jacobian is tried on the tight budget only."""
    has_integers = problem.integrality is not None
    return not (has_integers and method == "SciPy") and (problem.jacobian is None or sweeps == 10)


def cell(problem: lsmoea.Problem, measure: Measure, sweeps: int, method: str) -> list[str]:
    fronts, seconds = [], []
    for seed in SEEDS:
        start = time.process_time()
        fronts.append(METHODS[method](problem, sweeps * problem.n_var, seed))
        seconds.append(time.process_time() - start)
    shares = " ".join(f"{measure.share(F):.3f}" for F in fronts)
    return [f"{np.median(seconds):.2f}", shares, " ".join(str(measure.size(F)) for F in fronts)]


def read() -> dict[Key, list[Any]]:
    rows = list(csv.reader(RESULTS.read_text().splitlines()))[1:] if RESULTS.exists() else []
    return {(row[0], int(row[2]), row[3]): row for row in rows}


def store(row: list[Any]) -> None:
    cells = read() | {(row[0], row[2], row[3]): row}
    with (draft := RESULTS.with_suffix(f".{os.getpid()}")).open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [COLUMNS, *(cells[k] for k in sorted(cells))]
        )
    draft.replace(RESULTS)


def complete(name: str, problem: lsmoea.Problem, methods: list[str], again: list[str]) -> None:
    known, measure = read(), None
    for sweeps in SWEEPS:
        for method in methods:
            is_wanted = method in again or (name, sweeps, method) not in known
            if is_wanted and applies(problem, sweeps, method):
                signs = np.where(problem.maximize, -1, 1)
                measure = measure or Measure(signs * problem.pareto_front())
                store(
                    [name, problem.n_var, sweeps, method, *cell(problem, measure, sweeps, method)]
                )


def table(names: list[str]) -> str:
    """Shares at 100 and at 10 evaluations a variable, then the seconds at the first."""
    cells, lines = read(), []
    for name in names:
        found = [[cells.get((name, sweeps, method)) for sweeps in SWEEPS] for method in METHODS]
        if rows := [row for pair in found for row in pair if row]:
            lines.append([name, rows[0][1], *map(summary, found)])
    return markdown_table(["Problem", "D", *METHODS], lines)


def summary(pair: list[list[Any] | None]) -> str:
    if not any(pair):
        return ""
    shares = (f"{np.median(np.array(row[5].split(), float)):.2f}" if row else "–" for row in pair)
    return f"{' / '.join(shares)} ({float((pair[0] or pair[1])[4]):.1f} s)"


if __name__ == "__main__":
    everything = TUNING | HELD_OUT
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", nargs="*", metavar="PROBLEM", help=", ".join(everything))
    parser.add_argument("--again", action="append", default=[], choices=METHODS)
    parser.add_argument("--only", action="append", choices=METHODS, help="Run no other method.")
    arguments = parser.parse_args()
    if unknown := set(arguments.problems) - set(everything):
        parser.error(f"There is no problem {min(unknown)!r}; see --help.")
    warnings.simplefilter("ignore", RuntimeWarning)
    for name in arguments.problems or everything:
        complete(name, everything[name](), arguments.only or list(METHODS), arguments.again)
    for title, names in SETS.items():
        print(f"{title}\n\n{table(list(names))}\n")
