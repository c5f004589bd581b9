"""Writing the files of paper_check/."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from lsmoea.core.files import write_text
from lsmoea.paper.beyond import readings
from lsmoea.paper.claims import assess_claims
from lsmoea.paper.claims.counts import Counts
from lsmoea.paper.claims.evidence import OurRuns
from lsmoea.paper.claims.leads import leads_by_suite
from lsmoea.paper.comparison import PROPOSED, Comparison, causes
from lsmoea.paper.comparison.consistency import check_indicators
from lsmoea.paper.comparison.controls import controls, side_by_side, two_readings
from lsmoea.paper.design.layout import FIRST_READING, PAPER_NAMES, paper_names
from lsmoea.paper.design.timings import Timings
from lsmoea.paper.report import pictures
from lsmoea.paper.report.figures import as_png
from lsmoea.paper.report.html import one_file
from lsmoea.paper.report.pages import render_pages
from lsmoea.paper.report.summary import marks_and_tallies, summarise_comparison
from lsmoea.study.records import Records


def write_report(
    folder: Path,
    c: Comparison,
    questions: dict[str, Any],
    notice: str,
    side_studies: Records | None = None,
    figures: Sequence[int] = (),
    timings: Timings | None = None,
) -> None:
    """`side_studies` has the compared runs and more, such as those of the other reading."""
    wider = c if side_studies is None else Comparison(side_studies)
    other_reading = Comparison(wider.records.renamed(PAPER_NAMES))
    first_reading = Comparison(wider.records.renamed(paper_names(FIRST_READING)))
    claims = assess_claims(c, other_reading.records, timings)
    rows, differing = [claim.row for claim in claims], list(causes.differing(c, wider))
    counts = Counts(c)
    indicators = check_indicators(c)
    misfits = [x["cell"] for x in indicators["flagged"] if x["off_the_line"]] if indicators else []
    summary = {
        **summarise_comparison(c, counts, rows),
        "controls": controls(c, wider),
        "as_written": {
            "LSMOEA-DVS": other_reading.rate_of_columns(PROPOSED[:1]).as_json(),
            "the four ablations": other_reading.rate_of_columns(PROPOSED[1:]).as_json(),
        },
        "side_by_side": side_by_side(c, other_reading),
        "two_readings": two_readings(c, first_reading),
        "marks_as_written": marks_and_tallies(other_reading, Counts(other_reading)),
        "beyond_chance": counts.beyond_chance(misfits),
        "indicators": indicators,
        "leads": leads_by_suite(OurRuns(c.records)),
        "readings": readings.answer(wider),
        "unexplained": sum(line[-1] == causes.UNEXPLAINED for line in differing),
        "pairs": causes.pairs(),
        "questions": questions,
        "side_study_runs": len(wider.records.runs.keys() - c.records.runs.keys()),
        "partial": bool(notice),
        "notice": notice,
    }
    write_text(folder / "summary.json", json.dumps(summary, indent=1) + "\n")
    frames = {
        "cells": c.cells,
        "tallies": counts.tallies,
        "claims": pd.DataFrame(rows),
        "readings": readings.as_frame(summary["readings"]),
    }
    for name, frame in frames.items():
        # A file with no rows gets one for the notice.
        noted = frame.reindex(range(len(frame) or 1)).assign(note=notice) if notice else frame
        write_text(folder / f"{name}.csv", noted.to_csv(index=False, lineterminator="\n"))
    pictures.write_map(folder / "map.png", c.distinct, notice)
    pictures.write_scatter(folder / "scatter.png", c.distinct, notice)
    pictures.write_readings(folder / "readings.png", summary["readings"], notice)

    more = {"differing": differing, "figures": figures, "times": timings}
    pages = render_pages(c, counts.tallies, claims, summary | more)
    for name, text in pages.items():
        write_text(folder / f"{name}.md", text)
    # Drawn again, as the job that writes figures/ may not have run yet.
    images = {f"figure{n:02}.png": as_png(n, c.records, notice, timings) for n in figures}
    images |= {path.name: path.read_bytes() for path in folder.glob("*.png")}
    write_text(folder / "report.html", one_file(pages, images, c, notice))
