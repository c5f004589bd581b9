"""What every output of a study says about itself, unless the study is the paper's own."""

import math
from collections.abc import Iterable, Mapping

from lsmoea.api.indicators import most_exact_points
from lsmoea.io.table import listed
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.model import Cell, Row, Study


def _budget(study: Study) -> str:
    is_scaled = study.evaluations_per_variable is not None
    unit = "evaluations for each variable" if is_scaled else "evaluations"
    budgets = {cell.M: study.budget(cell) // (cell.D if is_scaled else 1) for cell in study.cells}
    if len(counts := set(budgets.values())) == 1:
        return f"{counts.pop():,} {unit}"
    return " and ".join(f"{budgets[m]:,} {unit} with {m} objectives" for m in sorted(budgets))


def approximate_hv(objectives: Iterable[int]) -> list[str]:
    """A sentence for each of these numbers of objectives at which HV may be approximated."""
    return [
        f"With {n_obj} objectives, HV is approximate for a front of more than {most:,} points."
        for n_obj in sorted(set(objectives))
        if (most := most_exact_points(n_obj)) < math.inf
    ]


def _what_was_run(plan: Plan, shown: Iterable[Cell]) -> str:
    study = plan.study
    seeds = plan.study.seeds
    unbroken = len(seeds) > 1 and seeds[-1] - seeds[0] == len(seeds) - 1
    parts = [
        f"{study.runs:,} runs",
        f"seeds {f'{seeds[0]}-{seeds[-1]}' if unbroken else listed(seeds, 8)}",
    ]
    if plan.is_users_own and not plan.has_report:  # Its tables go into a paper of the user's.
        title = f"Study '{study.name}'"
        parts.append(f"a budget of {_budget(study)}")
    else:
        title = f"Partial study '{study.name}', not the paper's full campaign"
        budget = f"{_budget(study)}, not the paper's budget"
        parts += [
            "the paper's budget" if plan.at_paper_budget else budget,
            f"{len(study.algorithms)} algorithm(s)",
            f"{len({cell.row for cell in study.cells})} row(s) of "
            f"{listed(sorted(study.problems), 12)}",
            f"D = {listed(sorted({cell.D for cell in study.cells}), 8)}",
        ]
    if plan.as_written:
        parts.append("LSMOEA-DVS and its variants exactly as written")
    elif plan.paper_names:
        parts.append("LSMOEA-DVS and its variants by our first reading, that of release 1.3.0")
    # An experiment of the user's own speaks of its own algorithms alone.
    names = {cell.algorithm for cell in shown} if study.groups else study.algorithms
    parts += [words for name, words in plan.changed_parameters.items() if name in names]
    return f"{title}: {'; '.join(parts)}."


def _budget_used(study: Study, most_evaluations: Mapping[Cell, int]) -> list[str]:
    if study.strict_budget:
        return ["No run exceeded its budget."]
    beyond: dict[int, dict[str, int]] = {}
    for cell, used in most_evaluations.items():
        if used > (budget := study.budget(cell)):
            most = beyond.setdefault(budget, {})
            most[cell.algorithm] = max(used, most.get(cell.algorithm, 0))
    if len(beyond) > 2:  # as with a budget for each variable
        shares = {
            name: max(most[name] / budget for budget, most in beyond.items() if name in most)
            for name in dict.fromkeys(name for most in beyond.values() for name in most)
        }
        excess = ", ".join(f"{share - 1:.1%} ({name})" for name, share in shares.items())
        return [
            f"Runs finish their last generation, so they exceeded their budget by up to {excess}."
        ]
    return [
        f"Runs finish their last generation, so for a budget of {budget:,} they used up to "
        f"{', '.join(f'{used:,} ({name})' for name, used in most.items())}."
        for budget, most in sorted(beyond.items())
    ]


def pooled_fronts(study: Study, rows: Iterable[Row]) -> str:
    """Says which of these rows have no known front; "" if all have one."""
    if names := sorted({row.problem for row in study.pooled.intersection(rows)}):
        return (
            f"No true front is known for {', '.join(names)}, so runs there are scored against the "
            "non-dominated points of all this study's runs, and compare only with each other."
        )
    return ""


def notice(plan: Plan, most_evaluations: Mapping[Cell, int]) -> str:
    """For an output that shows these cells, each with the most that one of its runs used."""
    if plan.is_campaign:
        return ""
    sentences = [_what_was_run(plan, most_evaluations), *_budget_used(plan.study, most_evaluations)]
    if not plan.has_paper_test and plan.has_report:
        holm = "with" if plan.settings["correction"] == "holm" else "without"
        sentences.append(
            f"Its marks are of a rank-sum test at p < {plan.settings['alpha']:g} {holm} Holm's "
            "correction, and the paper's at p < 0.05 without it."
        )
    sentences += approximate_hv(cell.M for cell in most_evaluations)
    sentences.append(pooled_fronts(plan.study, (cell.row for cell in most_evaluations)))
    return " ".join(sentences).strip()
