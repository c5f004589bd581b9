"""The CPU time of algorithms on the paper's rows, as a ratio to that in another source tree.

    git worktree add ../earlier COMMIT
    python benchmarks/speed/against.py ../earlier LSMOEA-DVS [-D 500 1000 2000]

Each tree has a process of its own. The two take turns on each row, so that drift affects both.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from lsmoea.paper.design.layout import DIMENSIONS, OBJECTIVES, SUITES
from lsmoea.study.markup import markdown_table

SEED = 2001  # not one of the campaign's; only times are looked at
TIMER = f"""
import sys, time, lsmoea
for line in sys.stdin:
    algorithm, name, n_obj, n_var = line.split()
    problem = lsmoea.get_problem(name, int(n_obj), int(n_var))
    lsmoea.minimize(problem, algorithm, evaluations=3000, seed={SEED})  # It loads the kernels.
    started = time.process_time()
    lsmoea.minimize(problem, algorithm, evaluations=50_000 * (int(n_obj) + 1), seed={SEED})
    print(time.process_time() - started, flush=True)
"""


def start(tree: Path) -> subprocess.Popen[str]:
    environment = os.environ | {"PYTHONPATH": str(tree.resolve()), "OMP_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-Pc", TIMER], env=environment, text=True, **pipes)


def seconds(timer: subprocess.Popen[str], *cell: object) -> float:
    print(*cell, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tree", type=Path)
    parser.add_argument("algorithms", nargs="+")
    parser.add_argument("-D", type=int, nargs="+", default=DIMENSIONS)
    arguments = parser.parse_args()
    if not (arguments.tree / "lsmoea").is_dir():
        parser.error(f"{arguments.tree} has no folder lsmoea.")
    rows = [(name, n_obj) for suite in SUITES.values() for name in suite for n_obj in OBJECTIVES]
    lines = []
    with start(Path(__file__).parents[2]) as ours, start(arguments.tree) as theirs:
        for algorithm in arguments.algorithms:
            for timer in (ours, theirs):  # A whole run compiles the kernels of its last phase too.
                seconds(timer, algorithm, "DTLZ2", 3, 500)
            sums = {n_var: {ours: 0.0, theirs: 0.0} for n_var in arguments.D}
            for n_var, total in sums.items():
                for index, row in enumerate(rows):
                    for timer in (ours, theirs) if index % 4 < 2 else (theirs, ours):
                        total[timer] += seconds(timer, algorithm, *row, n_var)
            pairs = {n_var: list(total.values()) for n_var, total in sums.items()}
            pairs["All"] = list(map(sum, zip(*pairs.values(), strict=True)))
            for size, (here, there) in pairs.items():
                lines.append(
                    [algorithm, size, f"{here:.1f}", f"{there:.1f}", f"{here / there:.3f}"]
                )
    print(markdown_table(["Algorithm", "D", "Seconds here", "Seconds there", "Ratio"], lines))


if __name__ == "__main__":
    main()
