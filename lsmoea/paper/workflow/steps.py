"""Doing one job."""

import gc
import sys
from importlib import import_module
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.core.exits import exits_as_errors
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.footprint import observed
from lsmoea.study.jobs import Job
from lsmoea.study.progress import Call

# At the usual 700, looking for garbage takes a third of the time of reading the archive.
GARBAGE_THRESHOLD = 50_000
# A job imports only its own rule's module, as SciPy, pandas and Matplotlib take seconds.
_MODULES = {
    **dict.fromkeys(["runs", "indicators", "collect"], "runs"),
    **dict.fromkeys(["wilcoxon", "table", "tests", "friedman", "ranking"], "tables"),
    **dict.fromkeys(["figure", "own_times"], "figures"),
    "paper_check": "report",
    "side_studies": "side_studies",
}


def do(graph: Graph, job: Job) -> None:
    inputs = job.checked_inputs()
    work = getattr(import_module(f"lsmoea.paper.workflow.{_MODULES[job.rule]}"), job.rule)
    work(graph, job)
    if job.rule != "runs":  # which makes its own record, with its single runs
        job.record(inputs, footprint=observed())
    print(f"Read {len(inputs):,} files, and wrote:", *job.outputs, sep="\n", file=sys.stderr)


def main(plan: str, rule: str, name: str = "") -> None:
    """Do a job of the plan that is saved at this path. Bad input ends in one line."""
    gc.set_threshold(GARBAGE_THRESHOLD)
    try:
        graph = Graph(Plan.load(Path(plan)))
        with exits_as_errors():
            do(graph, job := graph.job(rule, name))
        if rule in ("table", "figure", "paper_check"):
            Call.read(job.folder).announce(job.outputs[0].parent if not name else job.outputs[0])
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
