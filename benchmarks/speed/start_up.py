"""The time to a first result, and runs in threads.

    python benchmarks/speed/start_up.py                   this source tree
    python benchmarks/speed/start_up.py --against FOLDER  this tree and another, in turns

Each measurement has a process of its own, and is wall time from starting Python.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lsmoea.paper.design.layout import DVS, PAPER_ALGORITHMS
from lsmoea.study.markup import markdown_table

HERE = Path(__file__).resolve().parents[2]
FIRST = (
    "import lsmoea; lsmoea.minimize(lsmoea.get_problem('DTLZ2', 2, 30), evaluations=2000, seed=1)"
)
README = """
import lsmoea
problem = lsmoea.get_problem("LSMOP1", n_obj=3, n_var=1000)
result = lsmoea.minimize(problem, "LSMOEA-DVS", evaluations=200_000, seed=1)
lsmoea.igd(result.F, problem.pareto_front())
"""
OWN = """
import lsmoea, numpy as np
def f(X):
    return np.stack([(X**2).sum(-1), ((X - 1) ** 2).sum(-1)], -1)
lsmoea.minimize(lsmoea.Problem(f, np.zeros(30), np.ones(30)), evaluations=2000, seed=1)
"""
FIRST_RESULTS = {"DTLZ2, D = 30": FIRST, "The README's example": README, "A NumPy function": OWN}
EVERYTHING = f"""
import lsmoea
for name in {[*PAPER_ALGORITHMS, f"{DVS}-i"]}:
    for problem in ("DTLZ2", "LSMOP1", "WFG1"):
        lsmoea.minimize(lsmoea.get_problem(problem, 3, 100), name, evaluations=13_000, seed=1)
"""
THREADS = """
import sys, time, lsmoea
from concurrent.futures import ThreadPoolExecutor
problem = lsmoea.get_problem("DTLZ2", 3, int(sys.argv[1]))
def seconds(threads):
    started = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda s: lsmoea.minimize(problem, evaluations=200_000, seed=s), range(4)))
    return time.perf_counter() - started
lsmoea.minimize(problem, evaluations=13_000, seed=1)
print(seconds(1) / seconds(2))
"""


def run(script: str, cache: str, tree: Path = HERE, *arguments: object) -> str:
    environment = os.environ | {"LSMOEA_CACHE": cache, "PYTHONPATH": str(tree)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    command = [sys.executable, "-P", "-c", script, *map(str, arguments)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def wall_seconds(script: str, cache: str, tree: Path = HERE) -> float:
    started = time.perf_counter()
    run(script, cache, tree)
    return time.perf_counter() - started


def cold_seconds(script: str, tree: Path) -> float:
    with tempfile.TemporaryDirectory() as cache:
        run("import lsmoea", cache, tree)  # This writes bytecode, but compiles no kernel.
        return wall_seconds(script, cache, tree)


def print_first_results(trees: list[Path], repeats: int) -> None:
    lines = []
    for name, script in FIRST_RESULTS.items():
        turns = [[cold_seconds(script, tree) for tree in trees] for _ in range(repeats)]
        cells = [
            f"{statistics.median(seconds):.1f} ({min(seconds):.1f} to {max(seconds):.1f})"
            for seconds in zip(*turns, strict=True)
        ]
        if len(trees) > 1:
            cells.append(f"{statistics.median(ours / theirs for ours, theirs in turns):.2f}")
        lines.append([name, *cells])
    header = [f"Nothing compiled, median of {repeats}", "Seconds"]
    print(markdown_table(header + ["The other tree", "Ratio"] * (len(trees) > 1), lines))


def print_later_results() -> None:
    with tempfile.TemporaryDirectory() as cache:
        run(FIRST, cache)
        again = statistics.median(wall_seconds(FIRST, cache) for _ in range(5))
        print(f"\nThe first of those in a later process, median of five: {again:.2f} s")
        print(f"Compiling the rest of the paper's kernels: {wall_seconds(EVERYTHING, cache):.0f} s")
        for n_var in (500, 2000, 20_000):
            gain = float(run(THREADS, cache, HERE, n_var))
            print(f"Two threads against one, D = {n_var:,}: {gain:.2f} times")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--against", type=Path, metavar="FOLDER", help="it holds lsmoea/")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if options.against is None:
        print_first_results([HERE], options.repeats)
        print_later_results()
    elif (options.against / "lsmoea").is_dir():
        print_first_results([HERE, options.against.resolve()], options.repeats)
    else:
        parser.error(f"{options.against} has no folder lsmoea.")


if __name__ == "__main__":
    main()
