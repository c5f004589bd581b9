"""The time to a first result, runs in threads, and time and memory against D.

    python benchmarks/scaling.py            up to D = 100,000
    python benchmarks/scaling.py --million  only LSMOEA-DVS and Descent, at D = 1,000,000

Each measurement has a process of its own.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time

from lsmoea.paper.design.layout import DVS, PAPER_ALGORITHMS
from lsmoea.study.markup import markdown_table

RUN = """
import sys, time, lsmoea, psutil
name, n_var = sys.argv[1], int(sys.argv[2])
lsmoea.minimize(lsmoea.get_problem("DTLZ2", 3, 100), name, evaluations=13_000, seed=1)
def megabytes():
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource
    return resource.getrusage(0).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
before, started = megabytes(), time.process_time()
problem = lsmoea.get_problem("DTLZ2", 3, n_var)
try:
    result = lsmoea.minimize(problem, name, evaluations=200_000, seed=2001)
except lsmoea.InputError as refusal:
    sys.exit(str(refusal))
cost = 1e9 * (time.process_time() - started) / (200_000 * n_var)
print(cost, megabytes() - before, megabytes(), lsmoea.igd(result.F, problem.pareto_front()))
"""
FIRST = (
    "import lsmoea; lsmoea.minimize(lsmoea.get_problem('DTLZ2', 2, 30), evaluations=2000, seed=1)"
)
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


def numbers_from(script: str, *arguments: object) -> list[float]:
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return list(map(float, subprocess.check_output(command).split()))


def wall_seconds(script: str, cache: str) -> float:
    started = time.perf_counter()
    environment = os.environ | {"LSMOEA_CACHE": cache}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)
    return time.perf_counter() - started


def print_start_up() -> None:
    with tempfile.TemporaryDirectory() as cache:
        print(f"First result, with nothing compiled: {wall_seconds(FIRST, cache):.1f} s")
        again = statistics.median(wall_seconds(FIRST, cache) for _ in range(5))
        print(f"The same in a later process, median of five: {again:.2f} s")
        print(f"Compiling the rest of the paper's kernels: {wall_seconds(EVERYTHING, cache):.0f} s")
    for n_var in (500, 2000, 20_000):
        (gain,) = numbers_from(THREADS, n_var)
        print(f"Two threads against one, D = {n_var:,}: {gain:.2f} times")


def print_growth() -> None:
    lines = []
    for name in PAPER_ALGORITHMS:
        small, large = numbers_from(RUN, name, 2000), numbers_from(RUN, name, 20_000)
        costs = (f"{value:.2f}" for value in (small[0], large[0], large[0] / small[0]))
        lines.append([name, *costs, f"{small[1]:.0f}", f"{large[1]:.0f}"])
    header = ["ns, D = 2000", "ns, D = 20,000", "Ratio", "MB added, 2000", "MB added, 20,000"]
    print(f"\n{markdown_table(['DTLZ2, M = 3', *header], lines)}\n")


def print_large(n_var: int) -> None:
    for name in (DVS, "Descent"):
        try:
            cost, _, peak, igd = numbers_from(RUN, name, n_var)
            found = f"{cost:.2f} ns, {peak:,.0f} MB in all, IGD {igd:.3g}"
        except subprocess.CalledProcessError:
            found = "no result"
        print(f"{name} at D = {n_var:,}: {found}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--million", action="store_true")
    if parser.parse_args().million:
        print_large(1_000_000)
        return
    print_start_up()
    print_growth()
    print_large(100_000)


if __name__ == "__main__":
    main()
