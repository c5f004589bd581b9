"""Each of Tables 1-10 as published, beside ours."""

from collections import Counter
from typing import Any

import pandas as pd

from lsmoea.paper.comparison import Comparison
from lsmoea.paper.comparison.verdicts import Rate
from lsmoea.paper.design.layout import DVS, TABLES
from lsmoea.study.markup import Bold, cell_text, markdown_table
from lsmoea.study.model import Cell
from lsmoea.study.statistics import loss


def _gap(cell: Any) -> str:
    """Our mean against the published one, in words, since + and - are marks."""
    theirs = float(cell.published_mean)
    side = "better" if loss(cell.indicator, cell.mean - theirs) < 0 else "worse"
    if theirs == 0:
        return f"{side} than 0" if cell.mean else "0.0%"
    size = f"{abs(cell.mean / theirs - 1):,.1%}"
    return size if size == "0.0%" else f"{size} {side}"


def _remarks(cell: Any) -> str:
    flags = {
        "close": cell.verdict == "close",
        "differs": cell.verdict == "differs",
        "mark shifted": cell.mark_verdict == "shifted",
        "mark reversed": cell.mark_verdict == "reversed",
        "ranks oppose our mark": cell.ranks_oppose,
        "suspected misprint": cell.erratum,
    }
    text = ", ".join([_gap(cell), *(flag for flag, raised in flags.items() if raised)])
    return Bold(text) if flags["differs"] or flags["mark reversed"] else text


def _verdict(cell: Any) -> str:
    return "suspected misprint" if cell.verdict == "suspect" else str(cell.verdict)


def _ours(counts: Any) -> str:
    return Bold(counts.ours) if counts.chance != "" and not counts.within_chance else counts.ours


def reversed_by_means_alone(cells: pd.DataFrame) -> pd.Series[bool]:
    """Where our mark is the opposite of the paper's, though our ranks have the paper's sign."""
    return cells.ranks_oppose & (cells.mark_verdict == "reversed")


def table_diff(c: Comparison, tallies: pd.DataFrame, number: int) -> dict[str, Any]:
    """What the scorecard and the table's own page show."""
    table, shown = TABLES[number], c.cells[c.cells.table == number]
    cells = {Cell(x.algorithm, x.problem, x.M, x.D): x for x in shown.itertuples()}
    counts = list(tallies[tallies.table == number].itertuples())
    lines: list[list[object]] = []
    for row in table.rows:
        found = [cells[Cell(name, *row)] for name in table.columns]
        if any(x.runs for x in found):
            theirs = (f"{x.published_mean} ({x.published_sd}) {x.published_mark}" for x in found)
            ours = (cell_text(x.mean, x.sd, x.mark) if x.runs else "missing" for x in found)
            gaps = (_remarks(x) if x.runs else "" for x in found)
            lines += [[*row, "paper", *map(str.strip, theirs)]]
            lines += [["", "", "", "ours", *ours], ["", "", "", "gap", *gaps]]
    footer = {
        "paper": [x.printed for x in counts],
        "recount": [x.recounted for x in counts],
        "ours": list(map(_ours, counts)),
        "gap": [f"off by {x.off}" if x.off else "none" if x.off == 0 else "" for x in counts],
    }
    for label, texts in footer.items():
        if any(texts):
            lines.append(["+/-/=" if label == "paper" else "", "", "", label, *texts, ""])
    marks = Counter(shown.mark_verdict)
    marks["scored"] = marks["same"] + marks["shifted"] + marks["reversed"]
    return {
        "number": number,
        "table": table,
        "cells": Rate.of(list(shown.verdict)).as_json(),
        "marks": marks,
        "counts": counts,
        "reversed_by_means_alone": int(reversed_by_means_alone(shown).sum()),
        "reversed": [
            [
                *key,
                x.published_mark,
                f"{x.mark} (!)" if x.ranks_oppose else x.mark,
                *map(_verdict, (x, cells[Cell(DVS, *key.row)])),
            ]
            for key, x in cells.items()
            if x.mark_verdict == "reversed"
        ],
        "text": markdown_table(["Problem", "M", "D", "", *table.columns], lines),
    }
