"""CPU time and peak memory of reading 20,000 and 200,000 rows, in each format.

Run `python benchmarks/speed/reading.py`. It takes two minutes, and needs openpyxl and Unix.
Each file is read in a new process; what the process cost before it read is left out.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import savemat

from lsmoea.io.fronts import read_fronts
from lsmoea.io.runs import ImportedRuns

SIZES = (20_000, 200_000)
NAMES = ["front.csv", "gaps.txt", "front.npy", "front.mat", "front.xlsx", "runs.csv"]


def write(path: Path, rows: int) -> None:
    V = np.random.default_rng(1).random((rows, 3))
    F = V / np.linalg.norm(V, axis=1, keepdims=True)
    if path.name == "front.csv":
        pd.DataFrame(F).to_csv(path)
    elif path.name == "gaps.txt":
        with path.open("w") as file:
            for number, run in enumerate(np.split(F, rows // 100)):
                np.savetxt(file, run * (1 + number / 100), footer=" ", comments="")
    elif path.suffix == ".npy":
        np.save(path, F)
    elif path.suffix == ".mat":
        savemat(path, {"PopObj": F}, do_compression=True)
    elif path.suffix == ".xlsx":
        pd.DataFrame(F, columns=["f1", "f2", "f3"]).to_excel(path, index=False)
    else:
        cell = {"algorithm": "WOF", "problem": "DTLZ2", "M": 2, "D": 500}
        table = pd.DataFrame({**cell, "seed": range(rows), "igd": F[:, 0], "hv": F[:, 1]})
        table.to_csv(path, index=False)


def peak_megabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def measure(path: Path, rows: int) -> tuple[float, float]:
    start, before = time.process_time(), peak_megabytes()
    if path.stem == "runs":
        found = ImportedRuns().read([path]).run_count()
    else:
        found = sum(len(front.F) for front in read_fronts(path).fronts)
    assert found == rows
    return time.process_time() - start, peak_megabytes() - before


def main() -> None:
    print("file, then seconds and MB for", *SIZES, "rows")
    context = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool,
    ):
        for name in sys.argv[1:] or NAMES:
            costs = []
            for rows in SIZES:
                pool.submit(write, path := Path(folder, name), rows).result()
                costs.append(
                    "{:6.2f} s {:5.0f} MB".format(*pool.submit(measure, path, rows).result())
                )
            print(f"{name:12}", *costs, flush=True)


if __name__ == "__main__":
    main()
