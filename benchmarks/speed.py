"""CPU time per variable-evaluation of every algorithm on every problem, against pygmo and pymoo.

    python benchmarks/speed.py            one run of every cell of the plan: 1/20 of the campaign
    python benchmarks/speed.py --headline only DTLZ2 with M = 3 and D = 2000

Everything runs on one thread, at the paper's budget. The peers are optional (`.[benchmarks]`), and
are timed between our runs so that a machine whose speed drifts affects both alike.
"""

import argparse
import importlib.util
import os
import statistics
import time
from collections import defaultdict
from collections.abc import Callable

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np

import lsmoea
from lsmoea.paper.design.layout import DVS, PAPER_ALGORITHMS, PAPER_CELLS, SUITES
from lsmoea.paper.plan import PAPER_SEEDS
from lsmoea.study.markup import markdown_table
from lsmoea.study.model import Cell, Row, standard_budget

HEADLINE = Row("DTLZ2", 3, 2000)
SEED = 2001  # not one of the campaign's; only times are looked at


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
    members = run.sample(problem._batch_size)

    def evaluate() -> None:
        for _ in range(100):
            members.raw_F.fill(np.nan)
            run.evaluate(members)

    return 1e9 * cpu_seconds(evaluate) / (100 * len(members) * row.D)


def time_pygmo(generations: int = 50) -> float:
    import pygmo

    population = pygmo.population(pygmo.dtlz(2, dim=HEADLINE.D, fdim=HEADLINE.M), 100, seed=SEED)
    nsga2 = pygmo.nsga2(
        gen=generations, cr=1 - 1e-9, eta_c=20, m=1 / HEADLINE.D, eta_m=20, seed=SEED
    )
    return (
        1e9
        * cpu_seconds(lambda: pygmo.algorithm(nsga2).evolve(population))
        / (100 * generations * HEADLINE.D)
    )


def time_pymoo(generations: int = 10) -> float:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.problems import get_problem

    mutation = PM(prob=1.0, prob_var=1 / HEADLINE.D, eta=20)
    nsga2 = NSGA2(
        100, crossover=SBX(prob=1.0, eta=20), mutation=mutation, eliminate_duplicates=False
    )
    nsga2.setup(get_problem("dtlz2", n_var=HEADLINE.D, n_obj=HEADLINE.M), seed=SEED).next()
    return (
        1e9
        * cpu_seconds(lambda: [nsga2.next() for _ in range(generations)])
        / (100 * generations * HEADLINE.D)
    )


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
    headline_only = parser.parse_args().headline
    peers = {"pygmo": time_pygmo, "pymoo": time_pymoo}
    peers = {name: timer for name, timer in peers.items() if importlib.util.find_spec(name)}
    for name in PAPER_ALGORITHMS:  # Compiling and loading kernels is not timed.
        for suite in SUITES.values():
            lsmoea.minimize(
                lsmoea.get_problem(suite[0], 3, 100), name, evaluations=13_000, seed=SEED
            )

    headline, times, floors = defaultdict(list), {}, {}
    for index, problem in enumerate(name for suite in SUITES.values() for name in suite):
        if index % 3 == 0:
            for name, timer in peers.items():
                headline[name].append(timer())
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


if __name__ == "__main__":
    main()
