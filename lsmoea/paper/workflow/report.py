"""The work of the rule `paper_check`."""

from lsmoea.paper import beyond
from lsmoea.paper.beyond import questions, rivals
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design.layout import PAPER_SEEDS, TABLES, figure_cells
from lsmoea.paper.design.timings import Timings
from lsmoea.paper.report import beyond_pictures, write_report
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.notices import notice
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.runs import read_scores
from lsmoea.paper.workflow.tables import rank_sum_test, read_marks
from lsmoea.study.jobs import Job
from lsmoea.study.records import Records
from lsmoea.study.statistics import Summaries, analyse


def _side_studies(plan: Plan) -> Records:
    if plan.is_campaign:
        archived = plan.read_archive().current()
        return archived.only(key for key in archived.runs if key[1] in PAPER_SEEDS)
    if plan.is_compared_with_archive:
        paper = Plan.from_config({}, plan.root)
        return paper.archive.usable(paper.study)
    return Records()


def _marks(graph: Graph, job: Job, records: Records) -> dict[int, Summaries]:
    """Those of the rule `wilcoxon`, where they refer to LSMOEA-DVS; others are made likewise."""
    tested = {table.name: (table, summaries) for table, summaries in read_marks(graph, job)[0]}
    marks: dict[int, Summaries] = {}
    for number, printed in TABLES.items():
        table, summaries = tested.get(printed.name, (None, {}))
        if table and table.columns[-1] == printed.columns[-1] and graph.plan.at_paper_budget:
            marks[number] = {cell: summaries[cell] for cell in printed.cells if cell in summaries}
        else:
            samples = records.samples(printed.indicator)
            marks[number] = analyse(printed, samples, rank_sum_test(graph.plan))
    return marks


def _times(plan: Plan, records: Records) -> Timings:
    cells = figure_cells(11)
    seconds = records.samples("seconds")
    return plan.archived_times or Timings({c: seconds[c] for c in cells if c in seconds})


def paper_check(graph: Graph, job: Job) -> None:
    """Only runs at the paper's budget are compared with the paper."""
    plan = graph.plan
    folder = job.outputs[0].parent
    records = read_scores(job)
    note = notice(plan, records.most_evaluations())
    if plan.paper_names:
        records = records.renamed(plan.paper_names)
    records = records.only(key for key in records.runs if plan.has_paper_budget(key[0]))
    wider = _side_studies(plan)
    wider.update(records)
    answers = questions.answer_questions(wider)
    answers[rivals.PRESET] = rivals.answer(wider)
    if plan.is_campaign:
        answers["beyond"] = beyond.answer(wider)
        beyond_pictures.write_ranks(folder / "ranks.png", answers["beyond"])
        beyond_pictures.write_curves(folder / "convergence.png", wider)
    shown = [number for number in range(7, 12) if f"figure{number:02}" in plan.study.figures]
    comparison = Comparison(records, _marks(graph, job, records))
    write_report(folder, comparison, answers, note, wider, shown, _times(plan, records))
