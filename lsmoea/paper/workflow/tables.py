"""The work of the rules `wilcoxon`, `table`, `tests`, `friedman` and `ranking`."""

from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.notices import notice
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.runs import read_scores
from lsmoea.study.jobs import Job
from lsmoea.study.marks import Marks
from lsmoea.study.model import Cell
from lsmoea.study.setups import remarks_on
from lsmoea.study.statistics import Analysed, RankSumTest, analyse
from lsmoea.study.tables import write_ranking, write_table, write_tests


def rank_sum_test(plan: Plan) -> RankSumTest:
    return RankSumTest(plan.settings["alpha"], plan.settings["correction"])


def read_marks(graph: Graph, job: Job) -> tuple[list[Analysed], str]:
    """The tables whose marks a job reads, and the notice that goes with them."""
    tables: list[Analysed] = []
    most_evaluations: dict[Cell, int] = {}
    for earlier in job.needs:
        if earlier.rule == "wilcoxon":
            marks = Marks.read(earlier.outputs[0])
            tables.append((graph.tables[earlier.name], marks.summaries))
            most_evaluations |= marks.most_evaluations
    return tables, notice(graph.plan, most_evaluations)


def wilcoxon(graph: Graph, job: Job) -> None:
    table = graph.tables[job.name]
    records = read_scores(job)
    summaries = analyse(table, records.samples(table.indicator), rank_sum_test(graph.plan))
    Marks(summaries, records.most_evaluations()).write(job.outputs[0])


def table(graph: Graph, job: Job) -> None:
    found, note = read_marks(graph, job)
    summaries = found[0][1] if found else {}
    table = graph.tables[job.name]
    remarks = remarks_on(table, graph.plan.setups)
    write_table(job.outputs[0].parent, table, summaries, note, rank_sum_test(graph.plan), remarks)


def tests(graph: Graph, job: Job) -> None:
    write_tests(job.outputs[0], *read_marks(graph, job))


def friedman(graph: Graph, job: Job) -> None:
    write_ranking(job.outputs[0].parent, *read_marks(graph, job), rank_sum_test(graph.plan))


def ranking(graph: Graph, job: Job) -> None:
    tables, note = read_marks(graph, job)
    write_ranking(job.outputs[0].parent, tables, note, rank_sum_test(graph.plan), job.name)
    write_tests(job.outputs[-1], tables, note)
