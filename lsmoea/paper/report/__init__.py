"""paper_check/: the comparison as data, as Markdown, and as one offline HTML page."""

import base64
import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markdown_it import MarkdownIt

from lsmoea.core.files import write_text
from lsmoea.paper.claims import Claim, check_claims
from lsmoea.paper.comparison import PROPOSED, Comparison, causes
from lsmoea.paper.comparison.controls import controls
from lsmoea.paper.comparison.verdicts import percent
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import PAPER_NAMES, TABLES
from lsmoea.paper.report import pictures
from lsmoea.paper.report.summary import summarise_comparison
from lsmoea.study.markup import Bold, cell_text, markdown_table, markdown_text
from lsmoea.study.model import Cell
from lsmoea.study.records import Records

_CLAIM_VERDICTS = ("fails", "partly", "holds", "not comparable", "missing")
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=jinja2.select_autoescape(["html"]),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)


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


def _claim_rows(claims: list[Claim], verdict: str) -> list[list[object]]:
    def with_figure(word: str, figure: str) -> str:
        return f"{word} ({figure})" if figure and word not in ("yes", "not comparable") else word

    return [
        [
            *(claim.source, claim.claim, claim.published, claim.ours),
            with_figure(claim.as_written, claim.as_written_figure),
            with_figure(claim.in_own_tables, claim.own_tables_figure),
            claim.cells_reproduced,
            claim.rule,
        ]
        for claim in claims
        if claim.verdict == verdict
    ]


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


def _html(markdown: str, c: Comparison, folder: Path) -> str:
    """The Markdown report, with interactive parts in place of two pictures and the rest inlined."""

    def inlined(source: re.Match[str]) -> str:
        data = base64.b64encode((folder / source[1]).read_bytes()).decode()
        return f'<img src="data:image/png;base64,{data}"'

    body = MarkdownIt("commonmark", {"html": False}).enable("table").render(markdown)
    body = re.sub(r'<p><img src="(map|scatter)\.png"[^>]*></p>', r'<div id="\1"></div>', body)
    body = re.sub(r'<img src="(ranks\.png|convergence\.png)"', inlined, body)
    body = body.replace("<table>", '<div class="wide"><table>').replace(
        "</table>", "</table></div>"
    )
    return _TEMPLATES.get_template("report.html").render(body=body, data=_page_data(c))


def write_report(
    folder: Path,
    c: Comparison,
    questions: dict[str, Any],
    notice: str,
    side_studies: Records | None = None,
) -> None:
    """`side_studies` has the compared runs and more, such as those of the other reading."""
    wider = c if side_studies is None else Comparison(side_studies)
    other_reading = Comparison(wider.records.renamed(PAPER_NAMES))
    claims, differing = check_claims(c, other_reading.records), list(causes.differing(c, wider))
    summary = {
        **summarise_comparison(c, claims),
        "controls": controls(c, wider),
        "as_written": {
            "LSMOEA-DVS": other_reading.rate_of_columns(PROPOSED[:1]).as_json(),
            "the four ablations": other_reading.rate_of_columns(PROPOSED[1:]).as_json(),
        },
        "unexplained": sum(line[-1] == causes.UNEXPLAINED for line in differing),
        "pairs": causes.pairs(),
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
        differing=markdown_table(causes.HEADER, differing) if differing else "",
        reversed_marks=reversed_marks[["table", *Cell._fields, "published_mark", "mark"]]
        .to_numpy()
        .tolist(),
        claim_rows={kind: _claim_rows(claims, kind) for kind in _CLAIM_VERDICTS},
        tally_rows=c.tallies.drop(columns="erratum").to_numpy().tolist(),
        errata=[list(entry.values()) for entry in published.errata()],
        tables={table.title: _side_by_side(c, number) for number, table in TABLES.items()},
    )
    write_text(folder / "README.md", markdown)
    write_text(folder / "report.html", _html(markdown, c, folder))
