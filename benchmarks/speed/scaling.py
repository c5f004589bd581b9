"""Memory against its estimate, and time and memory against D.

    python benchmarks/speed/scaling.py              the estimate and the peak at D = 100,000
    python benchmarks/speed/scaling.py WOF auto     the same, for these algorithms only
    python benchmarks/speed/scaling.py --growth     the paper's algorithms at D = 2000 and 20,000
    python benchmarks/speed/scaling.py --million    LSMOEA-DVS and Descent at D = 1,000,000

Each measurement has a process of its own, which finds its kernels compiled.
"""

import argparse
import multiprocessing
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
import psutil

import lsmoea
from lsmoea.algorithms import ALGORITHMS
from lsmoea.api.driver import choice
from lsmoea.api.memory import Sizes, memory_need
from lsmoea.core.options import checked_options
from lsmoea.kernels.arrays import Floats
from lsmoea.paper.design.layout import DVS, PAPER_ALGORITHMS
from lsmoea.study.markup import markdown_table

BUDGET = 200_000
AMPLE_SWEEPS = 41  # From here "auto" begins as Descent.
OWN = {  # what a user's problem may declare
    "own function": {},
    "own, constraints": {"constraints": lambda X: 0.1 - X[:, 1:3]},
    "own, whole numbers": {"integrality": True},
}


class Case(NamedTuple):
    algorithm: str
    n_var: int
    budget: int = BUDGET
    problem: str = "DTLZ2"


class Measured(NamedTuple):
    chosen: str
    nanoseconds: float  # for a variable and an evaluation
    estimate: float  # in MB, as the next two
    before: float
    peak: float


def two_bowls(X: Floats) -> Floats:
    rest = np.einsum("ij,ij->i", X[:, 1:], X[:, 1:]) / X.shape[1]
    return np.column_stack([X[:, 0] + rest, rest - X[:, 0]])


def problem_of(name: str, n_var: int) -> lsmoea.Problem:
    if name in OWN:
        return lsmoea.Problem(two_bowls, -3, 3, n_var=n_var, n_obj=2, **OWN[name])
    return lsmoea.get_problem(name, 3, n_var)


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(0).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def warm_up(case: Case) -> None:
    warnings.simplefilter("ignore", RuntimeWarning)
    problem, algorithm = problem_of(case.problem, case.n_var), ALGORITHMS[case.algorithm]
    chosen = choice(algorithm, problem, case.budget)
    lsmoea.minimize(problem_of(case.problem, 100), chosen, evaluations=13_000, seed=1)


def run(case: Case) -> Measured:
    warm_up(case)
    before, started = peak_megabytes(), time.process_time()
    problem = problem_of(case.problem, case.n_var)
    result = lsmoea.minimize(problem, case.algorithm, evaluations=case.budget, seed=2001)
    cost = 1e9 * (time.process_time() - started) / (case.budget * case.n_var)
    sizes = Sizes.of(problem, checked_options({"evaluations": case.budget}))
    estimate = memory_need(ALGORITHMS[result.algorithm], sizes).size / 1e6
    return Measured(result.algorithm, cost, estimate, before, peak_megabytes())


def measure(case: Case) -> Measured:
    """One process compiles what is missing, and the next is measured."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        pool.submit(warm_up, case).result()
        return pool.submit(run, case).result()


def cases_of(name: str, n_var: int, budget: int) -> list[Case]:
    """For "auto", one for each way in which it chooses."""
    cases = [Case(name, n_var, budget)]
    if name == "auto":
        cases += [Case(name, n_var, budget, problem) for problem in OWN]
        cases += [Case(name, n_var, n_var // 2), Case(name, n_var, AMPLE_SWEEPS * n_var)]
    return cases


def print_memory(cases: list[Case]) -> None:
    """Row by row, as the whole table takes most of an hour."""
    header = ["Algorithm", "Problem", "Evaluations", "ns", "Estimate, MB", "Peak, MB", "Ratio"]
    print(f"| {' | '.join(header)} |\n|{' --- |' * len(header)}")
    for case in cases:
        name = case.algorithm
        try:
            chosen, cost, estimate, _, peak = measure(case)
            name += f" ({chosen})" * (chosen != name)
            found = [f"{cost:.2f}", f"{estimate:,.0f}", f"{peak:,.0f}", f"{estimate / peak:.2f}"]
        except lsmoea.InputError as refusal:
            found = ["", str(refusal), "", ""]
        print(f"| {' | '.join([name, case.problem, f'{case.budget:,}', *found])} |", flush=True)


def print_growth() -> None:
    lines = []
    for name in PAPER_ALGORITHMS:
        small, large = both = [measure(Case(name, n_var)) for n_var in (2000, 20_000)]
        costs = small.nanoseconds, large.nanoseconds, large.nanoseconds / small.nanoseconds
        added = (f"{each.peak - each.before:.0f}" for each in both)
        lines.append([name, *(f"{cost:.2f}" for cost in costs), *added])
    header = ["ns, D = 2000", "ns, D = 20,000", "Ratio", "MB added, 2000", "MB added, 20,000"]
    print(markdown_table(["DTLZ2, M = 3", *header], lines))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("algorithms", nargs="*", help="by default all")
    parser.add_argument("--evaluations", type=int, default=BUDGET)
    parser.add_argument("--growth", action="store_true")
    parser.add_argument("--million", action="store_true")
    given = parser.parse_args()
    if unknown := sorted(set(given.algorithms) - set(ALGORITHMS)):
        parser.error(f"unknown algorithms: {', '.join(unknown)}")
    if given.growth:
        print_growth()
        return
    n_var, usual = (1_000_000, [DVS, "Descent"]) if given.million else (100_000, list(ALGORITHMS))
    names = given.algorithms or usual
    print_memory([case for name in names for case in cases_of(name, n_var, given.evaluations)])


if __name__ == "__main__":
    main()
