"""Time and memory against D, and the time to a first result. Each run has a process of its own.

python benchmarks/scaling.py
"""

import os
import subprocess
import sys
import tempfile
import time

from lsmoea.paper.layout import DVS, SIX
from lsmoea.study.markup import markdown_table

RUN = """
import sys, time, lsmoea, psutil
name, n_var = sys.argv[1], int(sys.argv[2])
lsmoea.minimize(lsmoea.get_problem("DTLZ2", 3, 100), name, evaluations=13_000, seed=1)
def megabytes():
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource
    return resource.getrusage(0).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
before, started = megabytes(), time.process_time()
lsmoea.minimize(lsmoea.get_problem("DTLZ2", 3, n_var), name, evaluations=200_000, seed=2001)
print(1e9 * (time.process_time() - started) / (200_000 * n_var), megabytes() - before, megabytes())
"""
FIRST = (
    "import lsmoea; lsmoea.minimize(lsmoea.get_problem('DTLZ2', 2, 30), evaluations=2000, seed=1)"
)
EVERYTHING = f"""
import lsmoea
for name in {[*SIX, f"{DVS}-i"]}:
    for problem in ("DTLZ2", "LSMOP1", "WFG1"):
        lsmoea.minimize(lsmoea.get_problem(problem, 3, 100), name, evaluations=13_000, seed=1)
"""


def measure(name: str, n_var: int) -> list[float]:
    return list(
        map(float, subprocess.check_output([sys.executable, "-c", RUN, name, str(n_var)]).split())
    )


def wall_seconds(script: str, **environment: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", script], env=os.environ | environment, check=True)
    return time.perf_counter() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        print(f"Cold compile of all kernels: {wall_seconds(EVERYTHING, LSMOEA_CACHE=cache):.0f} s")
        print(
            f"First result of a fresh process after that: "
            f"{wall_seconds(FIRST, LSMOEA_CACHE=cache):.1f} s\n"
        )
    lines = []
    for name in SIX:
        small, large = measure(name, 2000), measure(name, 20_000)
        ratio = f"{large[0] / small[0]:.2f}"
        lines.append(
            [
                name,
                f"{small[0]:.2f}",
                f"{large[0]:.2f}",
                ratio,
                f"{small[1]:.0f}",
                f"{large[1]:.0f}",
            ]
        )
    header = [
        "DTLZ2, M = 3",
        "ns, D = 2000",
        "ns, D = 20,000",
        "Ratio",
        "MB added, 2000",
        "MB added, 20,000",
    ]
    print(markdown_table(header, lines))
    cost, _, peak = measure(DVS, 100_000)
    print(f"\n{DVS} at D = 100,000: {cost:.2f} ns, {peak:.0f} MB in all")


if __name__ == "__main__":
    main()
