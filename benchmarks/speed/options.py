"""What two workers gain, and what a journal costs, with a function of 5 ms a vector.

    python benchmarks/speed/options.py            the function computes; this needs two idle cores
    python benchmarks/speed/options.py --sleep    it waits instead, which shows our overhead alone
    python benchmarks/speed/options.py --threads  how busy 50 threads are kept under a time limit

Times are wall times of whole `minimize` calls, so they include starting the workers. The three
settings take turns, and each ratio is the median of the rounds.
"""

import argparse
import os
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import lsmoea
from lsmoea.kernels.arrays import Floats
from lsmoea.study.markup import markdown_table

SECONDS_A_VECTOR, N_VAR, EVALUATIONS, ROUNDS = 0.005, 1000, 4200, 3
THREADS, SLEEP, LIMIT = 50, 0.2, 8


def computing(x: Floats) -> list[float]:
    until = time.thread_time() + SECONDS_A_VECTOR  # CPU time, so that a shared core shows
    while time.thread_time() < until:
        pass
    return [x[0], 1 - x[0] + x[1:].mean()]


def sleeping(x: Floats) -> list[float]:
    time.sleep(SECONDS_A_VECTOR)
    return [x[0], 1 - x[0] + x[1:].mean()]


def timed(problem: lsmoea.Problem, budget: int, **options: Any) -> tuple[float, str]:
    started = time.perf_counter()
    result = lsmoea.minimize(problem, evaluations=budget, seed=1, strict_budget=True, **options)
    return time.perf_counter() - started, result.digest


def busy_share(algorithm: str, vectorized: bool) -> float:
    """The evaluations that are done, over those that the threads had time for."""

    def function(X: Floats) -> Floats:
        time.sleep(SLEEP * (len(X) if vectorized else 1))
        return X[..., :2] * [1, -1] + X[..., 2:3]

    shape: dict[str, Any] = {"lower": 0, "upper": 1, "n_var": 200, "n_obj": 2}
    lsmoea.minimize(lsmoea.Problem(lambda X: X[:, :2], **shape), algorithm, evaluations=20_000)
    problem, started = lsmoea.Problem(function, **shape, vectorized=vectorized), time.perf_counter()
    with ThreadPoolExecutor(THREADS) as pool:
        run: dict[str, Any] = {"evaluations": 10**5, "seed": 1, "seconds": LIMIT, "workers": pool}
        done = lsmoea.minimize(problem, algorithm, **run).evaluations
    return done * SLEEP / THREADS / max(LIMIT, time.perf_counter() - started)


def report_threads() -> None:
    print(f"{THREADS} threads, {SLEEP} s a vector, seconds={LIMIT}; share of what was possible:\n")
    names = ["LSMOEA-DVS", "NSGA-II", "LMOEA-DS", "LMOCSO", "FDV", "LSMOF", "WOF", "Descent"]
    lines = [[name, *(f"{busy_share(name, form):.0%}" for form in (True, False))] for name in names]
    print(markdown_table(["Algorithm", "Function of a batch", "Function of one vector"], lines))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--sleep", action="store_true")
    parser.add_argument("--evaluations", type=int, default=EVALUATIONS)
    parser.add_argument("--threads", action="store_true")
    if (arguments := parser.parse_args()).threads:
        report_threads()
        return
    function, budget = sleeping if arguments.sleep else computing, arguments.evaluations
    problem = lsmoea.Problem(function, 0, 1, n_var=N_VAR, n_obj=2, vectorized=False)
    timed(lsmoea.Problem(lambda X: X[:, :2], 0, 1, n_var=N_VAR), budget)  # loads the kernels
    rounds = []
    with tempfile.TemporaryDirectory(dir=".") as folder:  # on a real disk, which /tmp may not be
        for turn in range(ROUNDS):
            journal = Path(folder, f"{turn}.journal")
            settings: list[dict[str, Any]] = [{}, {"workers": 2}, {"journal": journal}]
            runs = [timed(problem, budget, **options) for options in settings]
            seconds, digests = zip(*runs, strict=True)
            if len(set(digests)) > 1:
                raise SystemExit(f"The results differ: {digests}")
            rounds.append(seconds)
        size = journal.stat().st_size / budget
    print(f"LSMOEA-DVS, {N_VAR:,} variables, {budget:,} evaluations; seconds:\n")
    lines = [[f"{value:.2f}" for value in seconds] for seconds in rounds]
    print(markdown_table(["One worker", "Two workers", "One worker and a journal"], lines))
    gain = statistics.median(one / two for one, two, _ in rounds)
    cost = statistics.median(journaled / one - 1 for one, _, journaled in rounds)
    print(f"\nTwo workers are {gain:.2f} times as fast as one.")
    print(f"A journal costs {cost:.1%} of the time, and {size:.0f} bytes an evaluation.")


if __name__ == "__main__":
    main()
