"""What a reader may conclude of a claim: a miss of ours is no finding about the paper."""

from typing import NamedTuple

from lsmoea.paper.claims.evidence import OurRuns, Printed
from lsmoea.paper.claims.rules import Counterexample, Finding, Statement, p_text
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import ABLATIONS, DVS
from lsmoea.study.statistics import SIGNIFICANCE, holm

JUDGEMENTS = ("contradicted", "undecidable", "direction only", "confirmed")
INFERRED = (
    "It fails with the algorithm as written, so it is true of the one that we inferred from the "
    "paper's numbers."
)


class Findings(NamedTuple):
    """A claim's rule, applied to our runs, to those of the text as written, and to the print."""

    ours: Finding
    as_written: Finding
    printed: Finding


class Judgement(NamedTuple):
    """`exceptions` are all the significant ones, of our runs unless `in_print`."""

    judgement: str
    reasons: list[str]
    exceptions: tuple[Counterexample, ...] = ()
    in_print: bool = False


def free_of_errata(case: Counterexample) -> bool:
    entries = (published.by_cell()[case.indicator, cell] for cell in case.cells)
    return not any(entry.mean_erratum or entry.mark_erratum for entry in entries)


def _same_order_in_print(case: Counterexample) -> bool:
    return Printed().loss(case.indicator, case.better) < Printed().loss(case.indicator, case.worse)


def _is_reproduced(case: Counterexample, c: Comparison) -> bool:
    """Whether the paper prints every cell on which the case rests, and we reproduce them all."""
    return c.rate_of(case.indicator, case.cells).reproduced == len(case.cells)


class Corrected(NamedTuple):
    """The least p-value of some exceptions, after Holm's correction over a claim's comparisons."""

    p: float  # A comparison that is no exception is no evidence of one, and counts as p = 1.
    two_sided: float  # Each comparison has its own p-value, whichever way it goes.


def _corrected(cases: list[Counterexample], ours: Finding, c: Comparison) -> Corrected:
    runs, indicator = OurRuns(c.records), cases[0].indicator
    # A lead over several columns is as significant as the least significant of its parts.
    own = [max(runs.p(indicator, cell, x) for x in others) for cell, *others in ours.comparisons]
    exceptions = [ours.comparisons.index(case.cells) for case in ours.exceptions]
    against = [p if index in exceptions else 1.0 for index, p in enumerate(own)]
    wanted = [ours.comparisons.index(case.cells) for case in cases]
    return Corrected(*(min(holm(p)[index] for index in wanted) for p in (against, own)))


def _one_among_many(ours: Finding, corrected: Corrected) -> list[str]:
    doubts = [
        "No exception on cells that we reproduce survives Holm's correction over the "
        f"{len(ours.comparisons)} comparisons: the strongest has {p_text(corrected.p)}."
    ]
    if corrected.two_sided < SIGNIFICANCE:
        doubts.append(
            "That is a close call, as we count each comparison that is no exception as p = 1. "
            f"With their two-sided p-values it would survive at {p_text(corrected.two_sided)}."
        )
    return doubts


def _fit_of_the_variant(statement: Statement, c: Comparison) -> list[str]:
    """If an ablation fits its own column worse than our unaltered algorithm does, say so."""
    variants = {name for name, _ in ABLATIONS.values()}
    cells = [cell for cell in statement.cells if cell.algorithm in variants]
    own = c.rate_of("IGD", cells)
    unaltered = sum(c.against("IGD", cell, DVS) == "reproduced" for cell in cells)
    if unaltered <= own.reproduced:
        return []
    return [
        f"Our variant reproduces only {own.reproduced} of the {own.scored} cells of its column.",
        f"Our unaltered {DVS} reproduces {unaltered} of them, so our variant may be wrong.",
    ]


def _doubts(statement: Statement, found: Findings, c: Comparison) -> list[str]:
    """Why a claim that fails in our runs is not held against the paper."""
    cases, doubts = found.ours.exceptions, _fit_of_the_variant(statement, c)
    if cases and not any(_is_reproduced(case, c) for case in cases):
        doubts.append("Each exception involves a cell that we miss, or that cannot be checked.")
    elif statement.needs_runs:
        doubts.append("The measure is ours, and the paper prints no number to check it against.")
    elif not cases and not doubts:
        rate = statement.rate(c)
        doubts.append(f"We miss {rate.scored - rate.reproduced} of the cells that it rests on.")
    if found.as_written.exceeds:
        doubts.append("The algorithm as written does better than the paper claims.")
    elif text := {
        "holds": "It holds with the algorithm as written.",
        "partly": "It holds partly with the algorithm as written.",
        "missing": "The runs of the algorithm as written are missing.",
    }.get(found.as_written.verdict):
        doubts.append(text)
    return doubts


def judge_claim(statement: Statement, found: Findings, c: Comparison) -> Judgement:
    """The first rule that applies decides; docs/verdicts.md states them."""
    ours, as_written, printed = found
    if any(map(free_of_errata, printed.exceptions)):
        reason = "The paper's own table contradicts it, so our code plays no part."
        return Judgement("contradicted", [reason, printed.words], printed.exceptions, in_print=True)
    cases = [case for case in ours.exceptions if _is_reproduced(case, c)]
    if cases and as_written.verdict in ("fails", ""):
        corrected = _corrected(cases, ours, c)
        if corrected.p >= SIGNIFICANCE:
            reasons = ["It fails in our runs, but that may be chance."]
            return Judgement(
                "undecidable", reasons + _one_among_many(ours, corrected), ours.exceptions
            )
        reasons = [
            "Our runs have an exception on cells that we reproduce, and it survives Holm's "
            f"correction ({p_text(corrected.p)})."
        ]
        if as_written.verdict:
            reasons.append("The claim fails with the algorithm as written too.")
        if all(map(_same_order_in_print, cases)):
            reasons.append("The published means lie in the same order there.")
        return Judgement("contradicted", reasons, ours.exceptions)
    if ours.verdict == "holds" or ours.exceeds:
        reasons = ["Our count lies beyond the printed one, in its favour."] if ours.exceeds else []
        if as_written.verdict == "fails" and not as_written.exceeds:
            reasons.append(INFERRED)
        return Judgement("confirmed", reasons)
    if ours.verdict == "partly":
        return Judgement("direction only", [])
    if ours.verdict == "fails":
        reasons = [
            "It fails in our runs, but the fault may be ours.",
            *_doubts(statement, found, c),
        ]
        return Judgement("undecidable", reasons, ours.exceptions)
    if ours.verdict == "missing":
        return Judgement("undecidable", ["Its runs are missing."])
    return Judgement("undecidable", ["Our times say nothing of the authors' MATLAB code."])
