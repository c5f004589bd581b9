"""paper_check/: the comparison as data, as Markdown, and as one offline HTML page."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml
from markdown_it import MarkdownIt

from lsmoea.core.files import write_text
from lsmoea.paper import pictures, published
from lsmoea.paper.claims import Claim, check_claims
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.layout import TABLES
from lsmoea.paper.verdicts import Rate, percent
from lsmoea.study.markup import Bold, cell_text, markdown_table, markdown_text
from lsmoea.study.model import Cell

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=jinja2.select_autoescape(["html"]),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)


def _count(verdicts: Any, scored: tuple[str, ...], apart: tuple[str, ...]) -> dict[str, int]:
    counts = Counter(verdicts)
    return {
        "scored": sum(counts[kind] for kind in scored),
        **{kind: counts[kind] for kind in scored + apart},
    }


def _summary(c: Comparison, claims: list[Claim]) -> dict[str, Any]:
    unscored, cells = ("suspect", "missing"), c.rates["all"]
    marks = _count(c.cells.mark_verdict, ("same", "shifted", "reversed"), unscored)
    tallies = _count(c.tallies.verdict, ("reproduced", "differs"), unscored)
    offs = c.tallies[c.tallies.verdict.isin(["reproduced", "differs"])].off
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
        "cells": _count(c.distinct.verdict, Rate._fields, unscored)
        | {"weak": int(c.distinct.weak.sum())},
        "rates": {name: rate.as_json() for name, rate in c.rates.items()},
        "marks": marks,
        "tallies": tallies | {"within_two_marks": sum(off <= 2 for off in offs)},
        "claims": _count(
            (claim.verdict for claim in claims),
            ("holds", "partly", "fails"),
            ("not comparable", "missing"),
        ),
        **{
            f"by_{kind}": {name: c.rate(mask).as_json() for name, mask in masks.items()}
            for kind, masks in c.groups.items()
        },
    }


def _group_rows(c: Comparison) -> Iterator[list[object]]:
    for name, mask in (c.groups["algorithm"] | c.groups["suite"]).items():
        rate, marks = c.rate(mask), Counter(c.distinct[mask].mark_verdict)
        parts = [
            rate,
            c.rate(mask & ~c.distinct.weak),
            c.rate(mask & c.distinct.held_out),
            c.rate(mask, "ceiling"),
        ]
        shares = [percent(part.reproduced, part.scored) for part in parts]
        same = percent(marks["same"], marks["same"] + marks["shifted"] + marks["reversed"])
        yield [
            name,
            rate.scored,
            shares[0],
            percent(rate.reproduced + rate.close, rate.scored),
            *shares[1:],
            same,
        ]


def _clusters(c: Comparison) -> Iterator[list[object]]:
    """The cells that differ, by algorithm, problem and M, with what is known of the cause."""
    causes = yaml.safe_load((published.DATA / "causes.yaml").read_bytes())
    differing = c.distinct[c.distinct.verdict == "differs"]
    for (algorithm, problem, n_obj), cells in differing.groupby(["algorithm", "problem", "M"]):
        known = (
            entry["cause"] for entry in causes if f"{algorithm} {problem} {n_obj}" in entry["cells"]
        )
        places = [f"{cell.indicator} {cell.D} {cell.direction}" for cell in cells.itertuples()]
        yield [algorithm, problem, n_obj, ", ".join(places), next(known, "unknown")]


def _side_by_side(c: Comparison, number: int) -> str:
    table = TABLES[number]
    lines: list[list[object]] = []
    shown = c.cells[c.cells.table == number]
    cells = {
        Cell(cell.algorithm, cell.problem, cell.M, cell.D): cell for cell in shown.itertuples()
    }
    for row in table.rows:
        found = [cells[Cell(name, *row)] for name in table.columns]
        if not any(cell.runs for cell in found):
            continue
        theirs, ours = [], []
        for cell in found:
            flags = f"{cell.published_mark} {'†' * bool(cell.erratum)}"
            theirs.append(" ".join([cell.published_mean, f"({cell.published_sd})", *flags.split()]))
            text = cell_text(cell.mean, cell.sd, cell.mark) if cell.runs else "missing"
            ours.append(
                {"differs": Bold(f"{text} ✗"), "close": f"{text} ≈"}.get(cell.verdict, text)
            )
        lines += [[*row, "paper", *theirs], ["", "", "", "ours", *ours]]
    return markdown_table(["Problem", "M", "D", "", *table.columns], lines) if lines else "Not run."


def _page_data(c: Comparison) -> dict[str, Any]:
    cells = json.loads(c.cells.to_json(orient="split", index=False, double_precision=15))
    values = [
        [float(f"{value:.6g}") for value in c.values(entry.indicator, entry.cell)]
        for entry in published.cells()
    ]
    texts = [
        cell_text(cell.mean, cell.sd, cell.mark) if cell.runs else ""
        for cell in c.cells.itertuples()
    ]
    return {
        **cells,
        "values": values,
        "texts": texts,
        "colours": pictures.COLOURS,
        "legend": list(pictures.LEGEND.items()),
    }


def _html(markdown: str, c: Comparison) -> str:
    """The Markdown report, with interactive parts in place of its pictures."""
    body = MarkdownIt("commonmark", {"html": False}).enable("table").render(markdown)
    body = re.sub(r'<p><img src="(\w+)\.png"[^>]*></p>', r'<div id="\1"></div>', body)
    body = body.replace("<table>", '<div class="wide"><table>').replace(
        "</table>", "</table></div>"
    )
    return _TEMPLATES.get_template("report.html").render(body=body, data=_page_data(c))


def write_report(folder: Path, c: Comparison, questions: dict[str, Any], notice: str) -> None:
    claims = check_claims(c)
    summary = {
        **_summary(c, claims),
        "questions": questions,
        "partial": bool(notice),
        "notice": notice,
    }
    write_text(folder / "summary.json", json.dumps(summary, indent=1) + "\n")
    for name, frame in {
        "cells": c.cells,
        "tallies": c.tallies,
        "claims": pd.DataFrame(claims),
    }.items():
        noted = frame.assign(note=notice) if notice else frame
        write_text(folder / f"{name}.csv", noted.to_csv(index=False, lineterminator="\n"))
    pictures.write_map(folder / "map.png", c.distinct, notice)
    pictures.write_scatter(folder / "scatter.png", c.distinct, notice)
    reversed_marks = c.cells[c.cells.mark_verdict == "reversed"]
    markdown = _TEMPLATES.get_template("report.md").render(
        **summary,
        table=markdown_table,
        text=markdown_text,
        percent=percent,
        groups=list(_group_rows(c)),
        clusters=list(_clusters(c)),
        reversed_marks=reversed_marks[["table", *Cell._fields, "published_mark", "mark"]]
        .to_numpy()
        .tolist(),
        claim_rows=claims,
        tally_rows=c.tallies.drop(columns="erratum").to_numpy().tolist(),
        errata=[list(entry.values()) for entry in published.errata()],
        tables={table.title: _side_by_side(c, number) for number, table in TABLES.items()},
    )
    write_text(folder / "README.md", markdown)
    write_text(folder / "report.html", _html(markdown, c))
