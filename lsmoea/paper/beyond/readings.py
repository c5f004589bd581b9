"""The 16 readings that our four departures from the text make, and how each one fares."""

from typing import Any

import pandas as pd

from lsmoea.algorithms import ALGORITHMS
from lsmoea.paper.beyond import AT_SIZE
from lsmoea.paper.claims.evidence import OurRuns
from lsmoea.paper.claims.leads import by_row, outcomes, weakest
from lsmoea.paper.claims.rules import listed
from lsmoea.paper.comparison import CALIBRATION_DIMENSION, Comparison
from lsmoea.paper.comparison.verdicts import Rate
from lsmoea.paper.design.layout import BASELINES, DVS, as_written
from lsmoea.study.model import Cell

DEPARTURES = ["mating_pool", "dominance_filter", "adaptation", "final_cut"]
READINGS = [DVS, *(name for name in ALGORITHMS if f"{DVS}-without-" in name), as_written(DVS)]
INDICATORS = ("IGD", "HV")


def _settings(name: str) -> dict[str, Any]:
    return {key: getattr(ALGORITHMS[name], key) for key in DEPARTURES}


def _departures(name: str) -> list[int]:
    """The numbers of those that the reading makes."""
    text = _settings(as_written(DVS))
    settings = enumerate(_settings(name).items(), 1)
    return [number for number, (key, value) in settings if value != text[key]]


def answer(c: Comparison) -> dict[str, Any] | None:
    """On the rows with 500 variables in which all readings and baselines were run; None if none."""
    rows = [
        row
        for row in AT_SIZE[CALIBRATION_DIMENSION]
        if all(len(c.values("IGD", Cell(name, *row))) > 1 for name in READINGS + BASELINES)
    ]
    if not rows:
        return None
    runs, readings = OurRuns(c.records), []
    for name in READINGS:
        found = {
            (rival, indicator): by_row(outcomes(runs, indicator, rows, name, rival))
            for rival in BASELINES
            for indicator in INDICATORS
        }
        leads = [
            {"baseline": rival, "indicator": indicator} | lead.as_json()
            for (rival, indicator), lead in found.items()
        ]
        verdicts = [c.against(i, Cell(DVS, *row), name) for i in INDICATORS for row in rows]
        unsure = {lead["baseline"] for lead in leads if lead["verdict"] != "holds"}
        readings.append(
            {
                "name": name,
                "departures": _departures(name),
                **_settings(name),
                "cells": Rate.of(verdicts).as_json(),
                "leads": leads,
                "beaten": [rival for rival in BASELINES if rival not in unsure],
                "verdict": weakest(found.values()).verdict,
            }
        )
    readings.sort(key=lambda one: (not one["final_cut"], -one["cells"]["reproduced"]))
    always = [name for name in BASELINES if all(name in one["beaten"] for one in readings)]
    return {
        "rows": len(rows),
        "always_beaten": always,
        "not_always_beaten": [name for name in BASELINES if name not in always],
        "each": readings,
    }


def label(reading: dict[str, Any]) -> str:
    """The departures that it makes, such as "1, 2, 4"."""
    remarks = {(1, 2, 3, 4): " (ours)", (4,): " (as written, but cut)", (): "none (as written)"}
    return listed(reading["departures"]) + remarks.get(tuple(reading["departures"]), "")


def as_frame(found: dict[str, Any] | None) -> pd.DataFrame:
    """readings.csv, which has only its header if the readings were not run."""
    lines = [
        {**reading, "cells_reproduced": reading["cells"]["rate"], **lead}
        for reading in (found["each"] if found else [])
        for lead in reading["leads"]
    ]
    lead_columns = ["baseline", "indicator", "wins", "losses", "ties"]
    return pd.DataFrame(lines, columns=[*DEPARTURES, "cells_reproduced", *lead_columns])
