"""CPU time per variable-evaluation of every algorithm on every problem, against pygmo and pymoo.

    python benchmarks/speed/algorithms.py            one run of every cell: 1/20 of the campaign
    python benchmarks/speed/algorithms.py --headline only the tables on DTLZ2 with M = 3

Everything runs on one thread, and but for the first table at the paper's budget. The peers are
optional (`.[benchmarks]` and --pygmo), and are timed between our runs so that a machine whose
speed drifts affects both alike.
"""

import argparse
import importlib.util
import os
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np

import lsmoea
from lsmoea.core.problem import parts_of
from lsmoea.kernels.arrays import Floats
from lsmoea.paper.design.layout import DVS, PAPER_ALGORITHMS, PAPER_CELLS, PAPER_SEEDS, SUITES
from lsmoea.study.markup import markdown_table
from lsmoea.study.model import Cell, Row, standard_budget

HEADLINE = Row("DTLZ2", 3, 2000)
SEED = 2001  # not one of the campaign's; only times are looked at
Peer = Callable[[int, int], list[float]]
"""peer(n_var, generations) gives the CPU seconds to make a first population, and to evolve it."""


def cpu_seconds(action: Callable[[], object]) -> float:
    started = time.process_time()
    action()
    return time.process_time() - started


def time_run(cell: Cell) -> float:
    """Nanoseconds per variable-evaluation of the budget, so an overshoot counts against us."""
    problem, budget = lsmoea.get_problem(*cell.row), standard_budget(cell.M)
    seconds = cpu_seconds(
        lambda: lsmoea.minimize(problem, cell.algorithm, evaluations=budget, seed=SEED)
    )
    return 1e9 * seconds / (budget * cell.D)


def time_floor(row: Row) -> float:
    """Evaluating alone, on vectors that are in the cache."""
    problem = lsmoea.get_problem(*row)
    run = lsmoea.Run(problem, 1, SEED)
    members = run.sample(parts_of(problem).batch_size)

    def evaluate() -> None:
        for _ in range(100):
            members.raw_F.fill(np.nan)
            run.evaluate(members)

    return 1e9 * cpu_seconds(evaluate) / (100 * len(members) * row.D)


def time_pygmo(python: str, n_var: int, generations: int) -> list[float]:
    script = Path(__file__).with_name("nsga2_in_pygmo.py")
    command = [python, script, *map(str, (HEADLINE.M, n_var, generations, SEED))]
    return list(map(float, subprocess.check_output(command, text=True).split()))


def time_pymoo(n_var: int, generations: int) -> list[float]:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.problems import get_problem

    mutation = PM(prob=1.0, prob_var=1 / n_var, eta=20)
    nsga2 = NSGA2(
        100, crossover=SBX(prob=1.0, eta=20), mutation=mutation, eliminate_duplicates=False
    )
    problem = partial(get_problem, "dtlz2", n_var=n_var, n_obj=HEADLINE.M)
    start = cpu_seconds(lambda: nsga2.setup(problem(), seed=SEED).next())
    return [start, cpu_seconds(lambda: [nsga2.next() for _ in range(generations)])]


def time_peer(peer: Peer, generations: int) -> float:
    """Nanoseconds per variable-evaluation."""
    return 1e9 * peer(HEADLINE.D, generations)[1] / (100 * generations * HEADLINE.D)


def dtlz2(X: Floats) -> Floats:
    """DTLZ2 with three objectives, as a user would write it."""
    g = ((X[:, 2:] - 0.5) ** 2).sum(axis=1)
    a, b = X[:, 0] * np.pi / 2, X[:, 1] * np.pi / 2
    directions = np.column_stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)])
    return (1 + g)[:, None] * directions


def whole_runs(n_var: int, peers: dict[str, Peer]) -> dict[str, float]:
    """Milliseconds for 10,000 evaluations of NSGA-II, from the problem to the result."""
    X = np.random.default_rng(SEED).random((100, n_var))
    solve = partial(lsmoea.minimize, algorithm="NSGA-II", evaluations=10_000, seed=SEED)

    def call_alone() -> None:
        for _ in range(100):
            dtlz2(X)

    actions: dict[str, Callable[[], object]] = {
        "Ours, a NumPy function": lambda: solve(lsmoea.Problem(dtlz2, 0, 1, n_var=n_var, n_obj=3)),
        "Ours, the built-in problem": lambda: solve(lsmoea.get_problem("DTLZ2", 3, n_var)),
        "The NumPy function alone": call_alone,
    }
    rounds = [
        {name: cpu_seconds(action) for name, action in actions.items()}
        | {name: sum(peer(n_var, 99)) for name, peer in peers.items()}
        for _ in range(5)
    ]
    return {name: 1e3 * min(times[name] for times in rounds) for name in rounds[0]}


def print_own_function(peers: dict[str, Peer]) -> None:
    columns = {n_var: whole_runs(n_var, peers) for n_var in (30, 500, 2000)}

    def entry(times: dict[str, float], name: str) -> str:
        ratios = "; ".join(f"{times[peer] / times[name]:.1f}" for peer in peers)
        return f"{times[name]:,.1f}" + (f" ({ratios})" if ratios and name not in peers else "")

    lines = [[name, *(entry(times, name) for times in columns.values())] for name in columns[30]]
    print(f"Milliseconds, best of five (times faster than {'; '.join(peers) or 'no peer'}):\n")
    print(markdown_table(["", *(f"D = {n_var}" for n_var in columns)], lines), end="\n\n")


def weighted(times: dict[Cell, float], cells: list[Cell]) -> float:
    """The mean of those cells, weighted by their variable-evaluations."""
    return float(
        np.average(
            [times[cell] for cell in cells], weights=[standard_budget(c.M) * c.D for c in cells]
        )
    )


def print_campaign(times: dict[Cell, float], floors: dict[str, float]) -> None:
    groups = {name: [cell for cell in times if cell.algorithm == name] for name in PAPER_ALGORITHMS}
    groups["variants"] = [cell for cell in times if cell.algorithm not in PAPER_ALGORITHMS]
    lines = []
    for problem, floor in floors.items():
        parts = ([cell for cell in cells if cell.problem == problem] for cells in groups.values())
        lines.append(
            [problem, f"{floor:.2f}", *(f"{weighted(times, p):.2f}" if p else "" for p in parts)]
        )
    lines.append(["All", "", *(f"{weighted(times, cells):.2f}" for cells in groups.values())])
    print("\nNanoseconds per variable-evaluation, over all M and D of the plan:\n")
    print(markdown_table(["Problem", "Floor", *groups], lines))
    mean = weighted(times, list(times))
    work = len(PAPER_SEEDS) * sum(standard_budget(cell.M) * cell.D for cell in times)
    print(f"\nCampaign: {mean:.2f} ns, {work * mean / 3.6e12:.2f} core-hours")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--headline", action="store_true")
    parser.add_argument("--pygmo", metavar="PYTHON", help="a Python in which pygmo is installed")
    arguments = parser.parse_args()
    headline_only = arguments.headline
    peers: dict[str, Peer] = {}
    if arguments.pygmo:
        peers["pygmo"] = partial(time_pygmo, arguments.pygmo)
    if importlib.util.find_spec("pymoo"):
        peers["pymoo"] = time_pymoo
    print_own_function(peers)
    for name in PAPER_ALGORITHMS:  # Compiling and loading kernels is not timed.
        for suite in SUITES.values():
            lsmoea.minimize(
                lsmoea.get_problem(suite[0], 3, 100), name, evaluations=13_000, seed=SEED
            )

    headline, times, floors = defaultdict(list), {}, {}
    for index, problem in enumerate(name for suite in SUITES.values() for name in suite):
        if index % 3 == 0:
            for name, peer in peers.items():
                headline[name].append(time_peer(peer, 50 if name == "pygmo" else 10))
            for name in (DVS, "NSGA-II"):
                headline[name].append(time_run(Cell(name, *HEADLINE)))
        if not headline_only:
            times |= {
                cell: time_run(cell) for cell in sorted(PAPER_CELLS) if cell.problem == problem
            }
            floors[problem] = time_floor(HEADLINE._replace(problem=problem))

    means = {name: statistics.mean(values) for name, values in headline.items()}
    print(f"DTLZ2, M = 3, D = 2000; mean (range) of {len(headline[DVS])} timings:\n")
    lines = [
        [
            name,
            f"{means[name]:.2f} ({min(v):.2f}-{max(v):.2f})",
            *(f"{means[p] / means[name]:.1f}" for p in peers),
        ]
        for name, v in headline.items()
    ]
    print(
        markdown_table(
            ["", "ns per variable-evaluation", *(f"Times faster than {p}" for p in peers)], lines
        )
    )
    if times:
        print_campaign(times, floors)
        for name in peers:
            print(f"That is {means[name] / weighted(times, list(times)):.1f} times {name}'s pace.")


if __name__ == "__main__":
    main()
