"""What a researcher waits for: the example after an edit, and the scoring of many pooled runs.

git worktree add ../earlier COMMIT
python benchmarks/speed/editing.py example ../earlier
python benchmarks/speed/editing.py pooled
"""

import argparse
import os
import shutil
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import moocore
import numpy as np

import lsmoea
from lsmoea.study import scoring
from lsmoea.study.model import Cell
from lsmoea.study.records import Records
from lsmoea.study.store import StoredRun
from workflow import ROOT, snakemake


def after_an_edit(tree: Path, folder: Path, edit: int) -> float:
    """The CPU seconds of examples/variant.yaml, by the package and workflow of a source tree."""
    with (folder / "examples/variant.py").open("a") as file:
        file.write(f"\nEDIT = {edit}\n")
    os.environ["PYTHONPATH"] = str(tree)
    return snakemake(folder, "--configfile", "examples/variant.yaml", root=tree)


def example(other: Path, edits: int) -> None:
    """The two trees run at the same time, so that a machine whose speed drifts affects both."""
    trees = [ROOT, other.resolve()]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(2) as pool:
        folders = [Path(scratch, name) for name in ("here", "there")]
        for folder in folders:  # Both run the earlier tree's example, which this one can read.
            shutil.copytree(other / "examples", folder / "examples")
        rounds = [list(pool.map(after_an_edit, trees, folders, [n, n])) for n in range(1 + edits)]
    here, there = np.mean(rounds[1:], axis=0)  # The first round compiles, and runs the baselines.
    print(f"After an edit: {here:.1f} s here and {there:.1f} s there, or {here / there:.2f} times.")


def pooled(n_var: int) -> None:
    """Runs of NSGA-II on DTLZ2 with five objectives, scored as if its front were unknown."""
    problem = lsmoea.get_problem("DTLZ2", 5, n_var)
    results = [lsmoea.minimize(problem, "NSGA-II", evaluations=2000, seed=s) for s in range(300)]
    runs = [StoredRun(result.F, result.evaluations, 0.0, result.history) for result in results]
    for with_curves in (False, True):
        seconds = []
        for count in (30, 300):
            started = time.process_time()
            reference = scoring.pooled_front([run.F for run in runs[:count]])
            for seed, run in enumerate(runs[:count]):
                Records().score((Cell("", "", 5, n_var), seed), run, reference, False, with_curves)
            seconds.append(time.process_time() - started)
        few, many = seconds
        kind = "With curves" if with_curves else "Final fronts"
        print(
            f"{kind}: {few:.2f} s for 30 runs and {many:.2f} s for 300, or {many / few:.1f} times."
        )
    whole = moocore.filter_dominated(np.concatenate([run.F for run in runs]))
    errors = [lsmoea.igd(run.F, reference) / lsmoea.igd(run.F, whole) - 1 for run in runs]
    print(
        f"Against {len(reference):,} of {len(whole):,} points, a run's IGD changes by "
        f"{np.abs(errors).mean():.1%} on average, and by {np.abs(errors).max():.1%} at most."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parts = parser.add_subparsers(dest="part", required=True)
    parts.add_parser("pooled")
    of_example = parts.add_parser("example")
    of_example.add_argument("tree", type=Path)
    of_example.add_argument("--edits", type=int, default=2)
    arguments = parser.parse_args()
    if arguments.part == "pooled":
        for n_var in (5, 30):  # Nearly all points are non-dominated with 5, and few with 30.
            print(f"With {n_var} variables:")
            pooled(n_var)
    else:
        example(arguments.tree, arguments.edits)
