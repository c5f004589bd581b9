"""The workflow's last steps: from scored runs to tables, figures and the report."""

import json
import sys
from collections.abc import Callable

from lsmoea.core.files import write_text
from lsmoea.paper import beyond
from lsmoea.paper.beyond import questions
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design.layout import PAPER_NAMES
from lsmoea.paper.plan import PAPER_SEEDS, Plan
from lsmoea.paper.report import beyond_pictures, write_report
from lsmoea.paper.report.figures import write_figure
from lsmoea.study.batches import made_by
from lsmoea.study.model import Cell, standard_budget
from lsmoea.study.records import Records
from lsmoea.study.statistics import Summary, analyse
from lsmoea.study.store import RESULTS
from lsmoea.study.tables import write_ranking, write_table


def collect(plan: Plan) -> None:
    """Join the computed and the reused runs, and say how they relate to the archive."""
    records = Records()
    for name in plan.scorings:
        records.update(Records.read(RESULTS / "scores" / name))
    made = {key for name in plan.batches for key in made_by(plan.invocation, name)}
    kept, archived = records.runs.keys() - made, plan.archive.usable(plan.study).runs
    lines = [
        f"{len(plan.reused.runs):,} runs were reused from the archive and {len(made):,} computed.",
        *[f"{len(kept):,} more were kept in {RESULTS}/ from before."] * bool(kept),
    ]
    for kind, keys in (("computed", made), ("kept", kept)):
        if comparable := keys & archived.keys():
            same = sum(records.runs[key].digest == archived[key].digest for key in comparable)
            lines.append(
                f"Of the {len(comparable):,} {kind} fronts that the archive also has, "
                f"{same:,} are identical."
            )
    print(*lines, file=sys.stderr)
    records.update(plan.reused)
    records.write(plan.work)


def tests(plan: Plan) -> None:
    records = Records.read(plan.work)
    found = {
        table.name: list(analyse(table, records.samples(table.indicator)).items())
        for table in plan.study.tables
    }
    write_text(plan.work / "statistics.json", json.dumps(found))


def tables(plan: Plan) -> None:
    saved = json.loads((plan.work / "statistics.json").read_bytes())
    found = [
        (table, {Cell(*cell): Summary(*summary) for cell, summary in saved[table.name]})
        for table in plan.study.tables
    ]
    for table, summaries in found:
        write_table(plan.output / "tables", table, summaries, plan.notice)
    if found and not plan.is_campaign:
        write_ranking(plan.output / "tables", found, plan.notice)
    for kind in {"figures", "paper_check"} - set(plan.kinds):
        plan.clear(kind)
    if "paper_check" not in plan.kinds:  # Earlier workflows point to this file.
        text = "This study was not compared with the paper. `--config report=true` asks for that.\n"
        write_text(plan.output / "paper_check" / "README.md", text)


def _under_paper_names(plan: Plan) -> Records:
    records = Records.read(plan.work)
    return records.renamed(PAPER_NAMES) if plan.as_written else records


def figures(plan: Plan) -> None:
    records = _under_paper_names(plan)
    for number in plan.settings["figures"]:
        write_figure(plan.output / "figures", number, records, plan.notice)


def paper_check(plan: Plan) -> None:
    """Only runs at the paper's budget are compared with the paper."""
    records = _under_paper_names(plan)
    records = records.only(
        key for key in records.runs if plan.study.budget(key[0]) == standard_budget(key[0].M)
    )
    wider = Records()
    if plan.is_campaign:  # Its report takes the side studies from the archive.
        wider = plan.archive.current()
        wider = wider.only(key for key in wider.runs if key[1] in PAPER_SEEDS)
    elif (
        plan.settings["preset"] == "shifted"
    ):  # The unshifted problems are what it is compared with.
        wider = plan.archive.usable(Plan.from_config({}, plan.root).study)
    wider.update(records)
    folder, answers = plan.output / "paper_check", questions.answer_questions(wider)
    if plan.is_campaign:
        answers["beyond"] = beyond.answer(wider)
        beyond_pictures.write_ranks(folder / "ranks.png", answers["beyond"])
        beyond_pictures.write_curves(folder / "convergence.png", wider)
    write_report(folder, Comparison(records), answers, plan.notice, wider)


def _stamped(step: Callable[[Plan], None]) -> Callable[[Plan], None]:
    def run(plan: Plan) -> None:
        if step.__name__ in plan.kinds:  # Earlier workflows call every step.
            plan.clear(step.__name__)
            step(plan)
        write_text(plan.stamp(step.__name__), "")

    return run


STEPS = {
    "collect": collect,
    "tests": tests,
    **{step.__name__: _stamped(step) for step in (tables, figures, paper_check)},
}
