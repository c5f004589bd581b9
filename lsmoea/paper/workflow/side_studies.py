"""The work of the rule `side_studies`."""

from lsmoea.paper.workflow.graph import Graph
from lsmoea.study.archive import Archive
from lsmoea.study.jobs import Job
from lsmoea.study.records import Records, read_keyed, write_keyed
from lsmoea.study.store import read_fronts


def side_studies(graph: Graph, job: Job) -> None:
    """Score the fresh runs, and list how each differs from the archived one."""
    archive = Archive.read(graph.plan.root / "archive", details=False)
    fresh = Records()
    for earlier in job.needs:
        task = graph.task(earlier.name)
        reference = task.problem.reference_set(task.cell.M, task.cell.D)
        for seed, run in read_fronts(earlier.outputs[0]).items():
            fresh.score((task.cell, seed), run, reference, False, False)
    lines = [
        (key, [run.igd, run.hv, run.digest, "; ".join(archive.differences(key, run))])
        for key, run in sorted(fresh.runs.items())
    ]
    write_keyed(job.outputs[0], ["igd", "hv", "digest", "differences"], lines)


def outcome(job: Job) -> str:
    differences = [entries[-1] for _, entries in read_keyed(job.outputs[0])]
    return (
        f"Of the {len(differences):,} runs of the side studies, {differences.count(''):,} are "
        f"identical to the archived ones. They are listed in {job.outputs[0].as_posix()}"
    )
