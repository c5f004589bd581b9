"""CPU time of the stronger rivals beside LMOEA-DS's, on LSMOP1-9 with 1,000 variables.

    python benchmarks/speed/rivals.py

Each algorithm runs once on each problem with two and three objectives, at the paper's budget. The
algorithms take turns, so that drift affects all alike. A second table has a user's NumPy function.
"""

from functools import partial

from algorithms import SEED, cpu_seconds, dtlz2

import lsmoea
from lsmoea.paper.beyond.rivals import RIVALS
from lsmoea.paper.design.layout import OBJECTIVES, REPAIRED, SUITES
from lsmoea.study.markup import markdown_table
from lsmoea.study.model import standard_budget

N_VAR = 1000
BASE = "LMOEA-DS"
NAMES = [BASE, *(name for name in RIVALS if name != REPAIRED)]


def seconds(problem: lsmoea.Problem, name: str, budget: int) -> float:
    return cpu_seconds(partial(lsmoea.minimize, problem, name, evaluations=budget, seed=SEED))


def print_built_in() -> None:
    times: dict[str, dict[str, float]] = {name: {} for name in NAMES}
    for suite_name in SUITES["LSMOP"]:
        for n_obj in OBJECTIVES:
            problem = lsmoea.get_problem(suite_name, n_obj, N_VAR)
            for name in NAMES:
                row = f"{suite_name}, M = {n_obj}"
                times[name][row] = seconds(problem, name, standard_budget(n_obj))
    lines = []
    for name, own in times.items():
        ratio, worst = max((own[row] / times[BASE][row], row) for row in own)
        overall = sum(own.values()) / sum(times[BASE].values())
        mean = sum(own.values()) / len(own)
        lines.append([name, f"{mean:.2f}", f"{overall:.1f}", f"{ratio:.1f} ({worst})"])
    header = ["Algorithm", "Seconds a run", f"Times {BASE}'s", "On its slowest row"]
    print(markdown_table(header, lines), end="\n\n")


def print_own_function() -> None:
    budget = 50_000
    built_in = lsmoea.get_problem("DTLZ2", 3, N_VAR)
    own = lsmoea.Problem(dtlz2, 0, 1, n_var=N_VAR, n_obj=3)
    lines = []
    for name in NAMES:
        compiled, called = (seconds(problem, name, budget) for problem in (built_in, own))
        entries = (f"{1e6 * time / budget:.1f}" for time in (compiled, called))
        lines.append([name, *entries, f"{called / compiled:.1f}"])
    print("Microseconds an evaluation on DTLZ2 with three objectives:\n")
    print(markdown_table(["Algorithm", "Built in", "As a NumPy function", "Ratio"], lines))


if __name__ == "__main__":
    for algorithm in NAMES:  # Compiling and loading kernels is not timed.
        for first in ("LSMOP1", "DTLZ2"):
            seconds(lsmoea.get_problem(first, 3, 100), algorithm, 5000)
        seconds(lsmoea.Problem(dtlz2, 0, 1, n_var=100), algorithm, 1000)
    print_built_in()
    print_own_function()
