"""The work of the rules `figure` and `own_times`."""

from dataclasses import replace
from typing import Any

import numpy as np

from lsmoea.kernels.arrays import Floats
from lsmoea.paper.design.timings import Timings
from lsmoea.paper.report.figures import write_figure
from lsmoea.paper.workflow.graph import Graph, kind_of_plot
from lsmoea.paper.workflow.notices import notice
from lsmoea.paper.workflow.runs import read_scores
from lsmoea.paper.workflow.tables import rank_sum_test, read_marks
from lsmoea.study import plots
from lsmoea.study.jobs import Job
from lsmoea.study.model import Experiment, Row, Study, Sweep
from lsmoea.study.records import Records


def _fronts_on(row: Row, records: Records) -> list[Floats]:
    fronts = (front for (cell, _), front in records.fronts.items() if cell.row == row)
    return [np.reshape(front, (-1, row.M)) for front in fronts]


def _with_own_value(study: Study, experiment: Experiment, sweep: Sweep) -> Sweep:
    """The swept algorithm itself is one more point, if it is run with one value on all rows."""
    cells = (cell for cell in experiment.cells if cell.algorithm == sweep.algorithm)
    values = [getattr(study.source_of(cell).build(), sweep.parameter) for cell in cells]
    if not values or values.count(values[0]) < len(values) or values[0] in sweep.columns.values():
        return sweep
    return replace(sweep, columns=sweep.columns | {sweep.algorithm: values[0]})


def _paper_figure(graph: Graph, job: Job) -> None:
    """Runs of another reading are drawn under the paper's names."""
    plan = graph.plan
    experiment = graph.plan.experiment_of(job.name)
    records = read_scores(job)
    note = notice(plan, records.most_evaluations())
    twins = plan.paper_names
    names = {name: twins.get(name, name) for name in experiment.algorithms}
    records = records.renamed(names)
    write_figure(
        job.outputs[0].parent,
        int(job.name.removeprefix("figure")),
        records,
        note,
        plan.archived_times or Timings(records.samples("seconds")),
        rows=experiment.rows,
        algorithms=list(names.values()),
    )


def _plot(graph: Graph, job: Job) -> None:
    study = graph.plan.study
    folder = job.outputs[0].parent
    experiment = graph.plan.experiment_of(job.name)
    records = read_scores(job)
    rows = experiment.rows
    algorithms = experiment.algorithms
    note = notice(graph.plan, records.most_evaluations())
    options: dict[str, Any] = {"name": job.name, "notice": note, "pooled": study.pooled}
    if kind_of_plot(job.name) == "convergence":
        plots.write_convergence(folder, records, rows, algorithms, **options)
    elif kind_of_plot(job.name) == "fronts":
        for key in records.runs:  # A run with nothing feasible has no line in the file of fronts.
            records.fronts.setdefault(key, [])
        references = {row: study.reference_set(row, _fronts_on(row, records)) for row in rows}
        plots.write_fronts(folder, records, rows, algorithms, references, **options)
    else:
        indicator = next(t.indicator for t in study.tables if set(rows) & set(t.rows))
        sweeps = [_with_own_value(study, experiment, sweep) for sweep in experiment.sweeps]
        plots.write_sweep(folder, records, rows, sweeps, indicator, **options)


def figure(graph: Graph, job: Job) -> None:
    if kind_of_plot(job.name).startswith("figure"):
        _paper_figure(graph, job)
    elif kind_of_plot(job.name) == "ranks":
        tables, note = read_marks(graph, job)
        test = rank_sum_test(graph.plan)
        pooled = graph.plan.study.pooled
        plots.write_ranks(
            job.outputs[0].parent, tables, test, name=job.name, notice=note, pooled=pooled
        )
    else:
        _plot(graph, job)


def own_times(graph: Graph, job: Job) -> None:
    records = read_scores(job)
    write_figure(job.outputs[0].parent, 11, records, "", Timings(records.samples("seconds")))
