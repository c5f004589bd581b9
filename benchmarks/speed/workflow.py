"""What the workflow adds to the CPU time of the paper's runs, projected from a sample of jobs.

python benchmarks/speed/workflow.py [JOBS]
"""

import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lsmoea import get_problem, minimize
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.costs import run_seconds
from lsmoea.study.scoring import scores
from lsmoea.study.store import read_fronts

ROOT = Path(__file__).parents[2]


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def snakemake(folder: Path, *arguments: str, root: Path = ROOT) -> float:
    """The CPU seconds of Snakemake and its jobs."""
    command = [sys.executable, "-m", "snakemake", "-s", str(root / "Snakefile"), "-c", "2"]
    before = children_seconds()
    subprocess.run([*command, *arguments], cwd=folder, check=True, capture_output=True)
    return children_seconds() - before


def main(folder: Path, count: int) -> None:
    graph = Graph(plan := Plan.from_config({}, ROOT))
    sample = random.Random(1).sample(sorted(graph.cells), count)
    files = [graph.runs(name).outputs[0] for name in sample]
    for name in sample:  # so that no job has to compile
        cell = graph.cells[name]
        minimize(get_problem(*cell.row), cell.algorithm, evaluations=13_000, seed=1)
    sampled = snakemake(folder, *map(str, files)) - snakemake(folder, "-n", *map(str, files))

    own = estimated = scoring = 0.0
    for name, file in zip(sample, files, strict=True):
        task, runs = plan.tasks[graph.cells[name]], read_fronts(folder / file).values()
        own += sum(run.cpu_seconds for run in runs)
        estimated += run_seconds(task)
        started = time.process_time()
        reference = task.problem.reference_set(task.cell.M, task.cell.D)
        for run in runs:
            scores(run.F, reference)
        scoring += time.process_time() - started
    # The estimates of cost make up for a sample of cheap or of dear cells.
    all_runs = own / estimated * sum(map(run_seconds, plan.tasks.values()))
    scored_cells = sum(len(experiment.cells) for experiment in plan.study.experiments)
    added = {
        f"{len(plan.tasks):,} jobs of runs": (sampled - own) / count * len(plan.tasks),
        "scoring": scoring / count * scored_cells,
        "planning": snakemake(folder, "-n"),
        "tables, figures and the report": snakemake(folder, "--config", "reuse=archive"),
    }
    print(f"The runs themselves: {all_runs:,.0f} s")
    for part, seconds in {**added, "in all": sum(added.values())}.items():
        print(f"{part}: {seconds:,.0f} s, or {seconds / all_runs:.1%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), int(sys.argv[1]) if len(sys.argv) > 1 else 24)
