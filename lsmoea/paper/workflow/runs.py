"""The work of the rules `runs`, `indicators` and `collect`."""

import math
import sys
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from lsmoea.api.indicators import oversized_box
from lsmoea.core.errors import InputError
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.notices import pooled_fronts
from lsmoea.study.archive import Archive
from lsmoea.study.footprint import Footprint, joined
from lsmoea.study.jobs import Job
from lsmoea.study.kept_scores import scored
from lsmoea.study.loading import may_use_numba
from lsmoea.study.model import Cell
from lsmoea.study.progress import Call
from lsmoea.study.records import Records, write_keyed
from lsmoea.study.sources import package_hash
from lsmoea.study.store import Task, read_fronts, write_fronts

_RUN_COLUMNS = ["evaluations", "igd", "hv", "igd_plus", "cpu_seconds"]
_NUMBA_EXTRAS = {  # each with the module that looks for it
    "cffi": "numba.core.typing.cffi_utils",
    "scipy.linalg.cython_blas": "numba.np.arraymath",
}


def _require_planned_code(task: Task, planned_package: str) -> None:
    """Refuse to store runs of edited code under the revision from before the edit."""
    if package_hash() != planned_package:
        present = replace(task, algorithm=replace(task.algorithm), problem=replace(task.problem))
        if present.folder != task.folder:
            raise InputError("The code was edited while the workflow ran. Start it again.")


def _import_numba_without_extras() -> None:
    """Numba imports SciPy's BLAS and cffi to see if they are there: a quarter of a job's start.

    Our kernels call neither, so each is hidden from that one check.
    """
    for extra, checker in _NUMBA_EXTRAS.items():
        if extra not in sys.modules:
            sys.modules[extra] = None  # type: ignore[assignment]
            with suppress(ImportError):
                import_module(checker)
            del sys.modules[extra]


def runs(graph: Graph, job: Job) -> None:
    """Compute the seeds that are not stored, and put all of them into the cell's file."""
    task = graph.task(job.name)
    call = Call.read(job.folder)
    _require_planned_code(task, graph.plan.package)
    if not any(may_use_numba(part.source) for part in (task.algorithm, task.problem)):
        _import_numba_without_extras()
    found = {}
    footprint = Footprint()
    for seed in task.seeds:
        run = task.load(seed)
        origin = "kept from before"
        # A forced job that is tried again keeps the runs of its own call.
        if run is None or (job.name in call.forced and run.invocation != call.invocation):
            run = task.run(seed, call.invocation, graph.plan.shared_code)
            origin = "computed"
        cost = f"{run.evaluations:,} evaluations in {run.cpu_seconds} s"
        print(f"Seed {seed}: {origin}; {len(run.F)} points after {cost}.", file=sys.stderr)
        found[seed] = run
        footprint = joined(footprint, run.footprint)
    write_fronts(job.outputs[0], found)
    job.record([], map(task.path, task.seeds), footprint, [r.shared_code for r in found.values()])
    if progress := call.finish(job.folder, job.name):
        print(progress)


def indicators(graph: Graph, job: Job) -> None:
    """Score an experiment's computed runs, and add those that it takes from the archive."""
    study = graph.plan.study
    experiment = graph.experiments[job.name]
    keeps = experiment.keeps_fronts, experiment.keeps_histories
    files = {graph.cells[earlier.name]: earlier.outputs[0] for earlier in job.needs}
    has_hv = any(table.indicator == "HV" for table in experiment.tables)
    records = Records()
    if job.reads:
        archive = Archive.read(graph.plan.root / "archive", experiment.algorithms, any(keeps))
        keys = ((cell, seed) for cell in experiment.cells for seed in study.seeds)
        records = archive.records.only(keys)
    for row in experiment.rows:
        cells = (Cell(name, *row) for name in experiment.algorithms)
        computed = {cell: read_fronts(files[cell]) for cell in cells if cell in files}
        if not computed:
            continue
        fronts = {(cell, s): run.F for cell, own in computed.items() for s, run in own.items()}
        reference = study.reference_set(row, list(fronts.values()))
        if has_hv and reference.ndim == 2 and len(reference) and (why := oversized_box(reference)):
            print(f"Warning: on {row.problem} with M = {row.M} and D = {row.D}. {why}")
        for cell, own in computed.items():
            path = job.folder / "kept_scores" / job.name / f"{graph.name_of(cell)}.txt"
            records.update(scored(cell, own, reference, experiment.keeps_histories, path))
        if experiment.keeps_fronts:
            records.fronts |= {key: F.tolist() for key, F in fronts.items()}
    if missing := len(experiment.cells) * len(study.seeds) - len(records.runs):
        raise InputError(f"The archive lost {missing:,} runs while the workflow ran. Start again.")
    records.write(job.outputs[0].parent)


def read_scores(job: Job) -> Records:
    """Read the scores that are among a job's inputs."""
    records = Records()
    for earlier in job.needs:
        if earlier.rule == "indicators":
            records.update(Records.read(earlier.outputs[0].parent))
    return records


def collect(graph: Graph, job: Job) -> None:
    """List all runs. An unknown score is left empty, as is the IGD+ of an archived run."""
    study = graph.plan.study
    lines = []
    for key, run in sorted(read_scores(job).runs.items()):
        values = (getattr(run, column) for column in _RUN_COLUMNS)
        note = [pooled_fronts(study, [key[0].row])] if study.pooled else []
        lines.append((key, [*("" if math.isnan(value) else value for value in values), *note]))
    write_keyed(job.outputs[0], _RUN_COLUMNS + (["note"] if study.pooled else []), lines)
