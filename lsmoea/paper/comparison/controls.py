"""What a perfect, a wrong and a nearly right implementation would score; see docs/verdicts.md."""

from collections import Counter
from typing import Any

import numpy as np

from lsmoea.paper.comparison import NEAR_MISSES, PROPOSED, Comparison
from lsmoea.paper.comparison.verdicts import SCORED_MARKS, Rate
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import BASELINES, BLIND_DIMENSION, DIMENSIONS, DVS, REPAIRED
from lsmoea.study.model import Cell
from lsmoea.study.statistics import compare


def _group(c: Comparison, columns: list[str], near_miss: tuple[Rate, Rate]) -> dict[str, Any]:
    cells = c.distinct
    chosen = cells.algorithm.isin(columns)
    rates = {
        "without_weak": c.rate(chosen & ~cells.weak),
        "held_out": c.rate(chosen & cells.held_out),
        "ceiling": c.rate(chosen, "ceiling"),
        "floor": c.floor_of(columns),
        "near_miss_floor": near_miss[0],
        "ours_on_near_miss_cells": near_miss[1],
    }
    return {name: rate.as_json() for name, rate in rates.items()}


def _marks(c: Comparison) -> dict[str, Any]:
    scored = c.cells.mark_verdict.isin(SCORED_MARKS)
    entries = [entry for entry, kept in zip(published.cells(), scored, strict=True) if kept]
    agreements = []
    for entry in entries:
        own = c.values(entry.indicator, entry.cell)
        last = c.values(entry.indicator, Cell(DVS, *entry.cell.row))
        if (half := min(len(own), len(last)) // 2) >= 2:
            first = compare(entry.indicator, own[:half], last[:half], half)
            second = compare(entry.indicator, own[half:], last[half:], half)
            agreements.append(first.mark == second.mark)
    mark, times = (Counter(entry.mark for entry in entries).most_common() or [("-", 0)])[0]
    return {
        "ceiling": {"scored": len(agreements), "same": sum(agreements)},
        "commonest": {"mark": mark, "scored": len(entries), "same": times},
    }


def _on_the_same_cells(c: Comparison, as_written: Comparison, chosen: Any) -> dict[str, Any]:
    rates = {
        "ours": c.rate(chosen),
        "as_written": as_written.rate(chosen),
        "ceiling": c.rate(chosen, "ceiling"),
    }
    return {name: rate.as_json() for name, rate in rates.items()}


def side_by_side(c: Comparison, as_written: Comparison) -> dict[str, Any]:
    """Our rates on sets of cells, each beside its controls on exactly those cells.

    The near miss is the variant that comes closest to the published LSMOEA-DVS.
    """
    cells = c.distinct
    columns = {"baselines": BASELINES, DVS: [DVS], "variants": PROPOSED[1:]}
    found = {
        group: _on_the_same_cells(c, as_written, cells.algorithm.isin(names))
        for group, names in columns.items()
    }
    rates = {name: c.near_miss(DVS, [name])[0] for name in NEAR_MISSES}
    if shares := {name: x.reproduced / x.scored for name, x in rates.items() if x.scored}:
        name = max(shares, key=shares.__getitem__)
        was_run = [Cell(name, x.problem, x.M, x.D) in c.samples["IGD"] for x in cells.itertuples()]
        chosen = (cells.algorithm == DVS) & np.array(was_run)
        found["near_miss"] = _on_the_same_cells(c, as_written, chosen)
        found["near_miss"] |= {"name": name, "near_miss": rates[name].as_json()}
    return found


def _of_a_reading(c: Comparison) -> dict[str, Any]:
    cells = c.distinct
    columns = {DVS: [DVS], "variants": PROPOSED[1:], "both": PROPOSED}
    marks = Counter(c.cells.mark_verdict)
    return {
        "by_size": {
            n_var: {
                group: c.rate(cells.algorithm.isin(names) & cells.D.eq(n_var)).as_json()
                for group, names in columns.items()
            }
            for n_var in DIMENSIONS
        },
        "marks": {"scored": sum(marks[kind] for kind in SCORED_MARKS), "same": marks["same"]},
        "table_4": c.tallies[c.tallies.table == 4].ours.item(),
    }


def two_readings(c: Comparison, first: Comparison) -> dict[str, Any] | None:
    """The default beside our first reading. None unless both were run on the same cells."""
    if not c.cells.runs.any() or not c.cells.runs.equals(first.cells.runs):
        return None
    found = {"first": _of_a_reading(first), "second": _of_a_reading(c)}
    return {"blind_size": BLIND_DIMENSION, **found}


def controls(c: Comparison, wider: Comparison) -> dict[str, Any]:
    """`wider` also has the runs of WOF-repaired, the baselines' only near miss."""
    return {
        "baselines": _group(c, BASELINES, wider.near_miss("WOF", [REPAIRED])),
        "proposed": _group(c, PROPOSED, c.near_miss(DVS, NEAR_MISSES)),
        "near_misses": {
            name: [rate.as_json() for rate in c.near_miss(DVS, [name])] for name in NEAR_MISSES
        },
        "marks": _marks(c),
    }
