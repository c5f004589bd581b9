"""The paper's main conclusion against stronger rivals than its own. None of this is scored."""

from typing import Any

from lsmoea.paper.claims.evidence import NotRun, OurRuns
from lsmoea.paper.claims.leads import by_row, outcomes
from lsmoea.paper.comparison import CALIBRATION_DIMENSION
from lsmoea.paper.design.layout import DVS, OBJECTIVES, REPAIRED, SUITES, as_written
from lsmoea.study.model import Row, standard_budget
from lsmoea.study.records import Records

PRESET = "rivals"
RIVALS = {  # each with the paper's own setting of it, if the paper has one
    "FDV-swarm": "FDV",
    "LMOCSO-filtered": "LMOCSO",
    REPAIRED: "WOF",
    "MOEAD-DE": None,
    "DGEA": None,
    "LERD": None,
}
_ROWS = {
    suite: [Row(name, n_obj, CALIBRATION_DIMENSION) for name in names for n_obj in OBJECTIVES]
    for suite, names in SUITES.items()
}
ROWS = [row for rows in _ROWS.values() for row in rows]
_INDICATORS = ("IGD", "HV")


def _leads(runs: OurRuns, indicator: str, rival: str, name: str = DVS) -> dict[str, Any]:
    found = outcomes(runs, indicator, ROWS, name, rival)
    suites = {s: by_row({row: found[row] for row in rows}).as_json() for s, rows in _ROWS.items()}
    lost = [[row.problem, row.M] for row in ROWS if found[row] < 0]
    return {"suites": suites, "all": by_row(found).as_json(), "lost": lost}


def _as_written(runs: OurRuns) -> dict[str, Any] | None:
    try:
        return {
            rival: {i: _leads(runs, i, rival, as_written(DVS))["all"] for i in _INDICATORS}
            for rival in RIVALS
        }
    except NotRun:
        return None


def _largest_excess(records: Records) -> dict[str, Any]:
    """The rival whose runs went furthest beyond their budget, and by what share."""
    share, name = max(
        (used / standard_budget(cell.M) - 1, cell.algorithm)
        for cell, used in records.most_evaluations().items()
        if cell.algorithm in RIVALS
    )
    return {"algorithm": name, "share": round(share, 4)}


def answer(records: Records) -> dict[str, Any] | None:
    """LSMOEA-DVS's wins and losses against each rival. None unless all their runs are there."""
    runs = OurRuns(records)
    names = [name for pair in RIVALS.items() for name in pair if name]
    try:
        leads = {name: {i: _leads(runs, i, name) for i in _INDICATORS} for name in names}
    except NotRun:
        return None
    return {
        "rows": len(ROWS),
        "settings": RIVALS,
        "leads": leads,
        "not_beaten": [
            rival
            for rival in RIVALS
            if any(leads[rival][i]["all"]["verdict"] != "holds" for i in _INDICATORS)
        ],
        "as_written": _as_written(runs),
        "largest_excess": _largest_excess(records),
    }
