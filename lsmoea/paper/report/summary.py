"""The figures of summary.json, which the report and the README quote."""

from collections import Counter
from typing import Any

from lsmoea.paper.claims import Claim
from lsmoea.paper.claims.counts import Counts
from lsmoea.paper.claims.judgement import JUDGEMENTS
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.comparison.verdicts import SCORED_MARKS, Rate, percent
from lsmoea.paper.report.diffs import reversed_by_means_alone

_UNSCORED = ("suspect", "missing")


def _count(verdicts: Any, scored: tuple[str, ...], apart: tuple[str, ...]) -> dict[str, int]:
    counts = Counter(verdicts)
    return {
        "scored": sum(counts[kind] for kind in scored),
        **{kind: counts[kind] for kind in scored + apart},
    }


def _both_readings(claims: list[Claim]) -> dict[str, int]:
    """A claim with one verdict under both readings does not depend on our guess."""
    judged = ("holds", "partly", "fails")
    pairs = [(c.verdict, c.as_written) for c in claims if {c.verdict, c.as_written} <= {*judged}]
    return {
        "scored": len(pairs),
        **{verdict: pairs.count((verdict, verdict)) for verdict in judged},
        "depend_on_reading": sum(ours != other for ours, other in pairs),
        "about_baselines_alone": sum(c.verdict in judged and not c.as_written for c in claims),
    }


def marks_and_tallies(c: Comparison, counts: Counts) -> dict[str, Any]:
    offs = c.tallies[c.tallies.verdict.isin(["reproduced", "differs"])].off
    return {
        "marks": _count(c.cells.mark_verdict, SCORED_MARKS, _UNSCORED),
        "tallies": {
            **_count(c.tallies.verdict, ("reproduced", "differs"), _UNSCORED),
            "within_two_marks": sum(off <= 2 for off in offs),
            **counts.totals(),
        },
    }


def summarise_comparison(c: Comparison, counts: Counts, claims: list[Claim]) -> dict[str, Any]:
    cells = c.rates["all"]
    marks, tallies = marks_and_tallies(c, counts).values()
    headline = (
        f"{cells.reproduced:,} of {cells.scored:,} scored cells "
        f"({percent(cells.reproduced, cells.scored)}) are reproduced, "
        f"{cells.close:,} more are within 5% and {cells.differs:,} differ; "
        f"{marks['same']:,} of {marks['scored']:,} significance marks "
        f"({percent(marks['same'], marks['scored'])}) are the same and "
        f"{marks['reversed']:,} are reversed."
    )
    return {
        "format": 1,
        "headline": headline,
        "runs": len(c.records.runs),
        "cells": _count(c.distinct.verdict, Rate._fields, _UNSCORED)
        | {"weak": int(c.distinct.weak.sum())},
        "rates": {name: rate.as_json() for name, rate in c.rates.items()},
        "marks": marks,
        "marks_against_their_ranks": {
            "all": int(c.cells.ranks_oppose.sum()),
            "reversed": int(reversed_by_means_alone(c.cells).sum()),
        },
        "tallies": tallies,
        "claims": _count(
            (claim.verdict for claim in claims),
            ("holds", "partly", "fails"),
            ("not comparable", "missing"),
        ),
        "judgements": {kind: [x.judgement for x in claims].count(kind) for kind in JUDGEMENTS},
        "claims_under_both_readings": _both_readings(claims),
        "claims_not_in_own_tables": sum(claim.in_own_tables == "no" for claim in claims),
        **{
            f"by_{kind}": {name: c.rate(mask).as_json() for name, mask in masks.items()}
            for kind, masks in c.groups.items()
        },
    }
