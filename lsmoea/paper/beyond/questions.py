"""Three questions that the paper does not ask. Their runs are kept out of its tables and scores."""

import statistics
from typing import Any

from lsmoea.paper.comparison import CALIBRATION_DIMENSION
from lsmoea.paper.comparison.verdicts import Rate, judge_published
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DVS, OBJECTIVES, PAPER_ALGORITHMS, REPAIRED, SUITES
from lsmoea.study.model import Cell, Row, Table
from lsmoea.study.records import Records
from lsmoea.study.statistics import (
    Summary,
    analyse,
    best_column,
    column_marks,
    friedman,
    summarise,
    tally,
)

PRESETS = ("as-written", "wof-repaired", "shifted")
AS_WRITTEN = f"{DVS}-as-written"
Answer = dict[str, Any] | None


def _rows(problems: list[str]) -> list[Row]:
    return [Row(name, n_obj, CALIBRATION_DIMENSION) for name in problems for n_obj in OBJECTIVES]


def _table(records: Records, indicator: str, rows: list[Row], columns: list[str]) -> Any:
    """The table and its summaries, or None unless every cell was run."""
    table = Table("", "", indicator, rows, columns)
    summaries = analyse(table, records.samples(indicator))
    return (table, summaries) if len(summaries) == len(table.cells) else None


_ALL_ROWS = _rows([name for suite in SUITES.values() for name in suite])


def _as_written(records: Records) -> Answer:
    """Both readings against the published LSMOEA-DVS column, and against each other."""
    if not (found := _table(records, "IGD", _ALL_ROWS, [AS_WRITTEN, DVS])):
        return None
    samples = {indicator: records.samples(indicator) for indicator in ("IGD", "HV")}
    rates = {}
    for name in (AS_WRITTEN, DVS):
        verdicts = [
            judge_published(
                published.by_cell()[indicator, Cell(DVS, *row)], summarise(values[Cell(name, *row)])
            )
            for indicator, values in samples.items()
            for row in _ALL_ROWS
        ]
        rates[name] = Rate.of([verdict.verdict for verdict in verdicts]).as_json()
    return {
        "rates": rates,
        "igd_tally": tally(column_marks(AS_WRITTEN, found[1])),
        "igd_against_published": tally([_against_print(row, found[1]) for row in _ALL_ROWS]),
    }


def _against_print(row: Row, summaries: dict[Cell, Summary]) -> str:
    """A mark for the algorithm as written: is its IGD beyond the margin of the published one?"""
    entry, ours = published.by_cell()["IGD", Cell(DVS, *row)], summaries[Cell(AS_WRITTEN, *row)]
    if judge_published(entry, ours).verdict == "reproduced":
        return "="
    return "+" if ours.mean < float(entry.mean) else "-"


def _wof_repaired(records: Records) -> Answer:
    """Tallies against LSMOEA-DVS by suite, and how many of its wins remain."""
    lines, wins, kept = [], 0, 0
    for indicator in ("IGD", "HV"):
        for suite, problems in SUITES.items():
            if not (found := _table(records, indicator, _rows(problems), ["WOF", REPAIRED, DVS])):
                return None
            before, after = (column_marks(name, found[1]) for name in ("WOF", REPAIRED))
            wins += before.count("-")
            kept += list(zip(before, after, strict=True)).count(("-", "-"))
            lines.append(
                {
                    "indicator": indicator,
                    "suite": suite,
                    "WOF": tally(before),
                    REPAIRED: tally(after),
                }
            )
    return {"tallies": lines, "wins": wins, "wins_kept": kept}


def _shifted(records: Records) -> Answer:
    """Ranks by IGD on DTLZ as it is, and with its optimum moved."""
    answer = {}
    for kind, suffix in (("original", ""), ("shifted", "-shifted")):
        if not (
            found := _table(
                records, "IGD", _rows([name + suffix for name in SUITES["DTLZ"]]), PAPER_ALGORITHMS
            )
        ):
            return None
        table, summaries = found
        ranks = friedman("IGD", PAPER_ALGORITHMS, summaries).mean_ranks
        best = [best_column(table, row, summaries) for row in table.rows]
        answer[kind] = {
            name: {
                "mean_rank": round(ranks[name], 2),
                "best": best.count(name),
                "median_igd": statistics.median(
                    summaries[Cell(name, *row)].mean for row in table.rows
                ),
            }
            for name in PAPER_ALGORITHMS
        }
    return answer


def answer_questions(records: Records) -> dict[str, Answer]:
    """By preset; None where the runs are not all there."""
    return dict(
        zip(PRESETS, (_as_written(records), _wof_repaired(records), _shifted(records)), strict=True)
    )
