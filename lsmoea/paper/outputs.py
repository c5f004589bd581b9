"""The workflow's last steps: from scored runs to tables, figures and the report.

Each is a process of its own, and imports only what it needs.
"""

import json
import sys
from collections.abc import Callable

from lsmoea.core.files import write_text
from lsmoea.paper.design import timings
from lsmoea.paper.design.layout import PAPER_NAMES, figure_cells
from lsmoea.paper.plan import PAPER_SEEDS, Plan
from lsmoea.study.batches import made_by
from lsmoea.study.model import Cell, standard_budget
from lsmoea.study.records import Records
from lsmoea.study.store import RESULTS


def collect(plan: Plan) -> None:
    """Join the computed and the reused runs, and say how they relate to the archive."""
    records = Records()
    for name in plan.scorings:
        records.update(Records.read(RESULTS / "scores" / name))
    made = {key for name in plan.batches for key in made_by(plan.invocation, name)}
    kept, archived = records.runs.keys() - made, plan.archive.usable(plan.study).runs
    reused = len(plan.reused.runs)
    lines = [f"{reused:,} runs were reused from the archive and {len(made):,} computed."]
    if kept:
        lines.append(f"{len(kept):,} more were kept in {RESULTS}/ from before.")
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
    from lsmoea.study.statistics import analyse

    records = Records.read(plan.work)
    found = {
        table.name: list(analyse(table, records.samples(table.indicator)).items())
        for table in plan.study.tables
    }
    write_text(plan.work / "statistics.json", json.dumps(found))


def tables(plan: Plan) -> None:
    from lsmoea.study.statistics import Summary
    from lsmoea.study.tables import write_ranking, write_table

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


def _own_times(plan: Plan, records: Records) -> timings.Timings:
    """Those of the study's runs."""
    cells, seconds = set(figure_cells(11)), records.samples("cpu_seconds")
    own = {cell: values for cell, values in seconds.items() if cell in cells}
    return timings.Timings(own)


def _times(plan: Plan, records: Records) -> timings.Timings:
    """The committed outputs take the archive's, so that no machine's speed changes them."""
    own, stored = _own_times(plan, records), timings.read(plan.archive.folder)
    archived = plan.is_campaign or own.seconds.keys() <= {cell for cell, _ in plan.reused.runs}
    if archived and not plan.as_written and own.seconds.keys() <= stored.seconds.keys():
        return stored._replace(seconds={cell: stored.seconds[cell] for cell in own.seconds})
    return own


def figures(plan: Plan) -> None:
    from lsmoea.paper.report.figures import write_figure

    records = _under_paper_names(plan)
    for number in plan.settings["figures"]:
        write_figure(plan.output / "figures", number, records, plan.notice, _times(plan, records))
    if plan.is_campaign and plan.settings["reuse"] == "none":
        own = _own_times(plan, records)
        write_figure(folder := plan.folder / "own_times", 11, records, "", own)
        print(f"Figure 11 with this machine's times is in {folder}", file=sys.stderr)


def paper_check(plan: Plan) -> None:
    """Only runs at the paper's budget are compared with the paper."""
    from lsmoea.paper import beyond
    from lsmoea.paper.beyond import questions
    from lsmoea.paper.comparison import Comparison
    from lsmoea.paper.report import beyond_pictures, write_report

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
    shown, times = plan.settings["figures"], _times(plan, records)
    write_report(folder, Comparison(records), answers, plan.notice, wider, shown, times)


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
