"""The report's Markdown pages. Every result in them comes from the comparison."""

import operator
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
import pandas as pd

from lsmoea.paper.beyond import readings
from lsmoea.paper.claims import Assessment
from lsmoea.paper.claims.judgement import INFERRED, free_of_errata
from lsmoea.paper.claims.leads import Lead, weakest
from lsmoea.paper.claims.rules import Counterexample, joined, p_text
from lsmoea.paper.comparison import Comparison, causes
from lsmoea.paper.comparison.verdicts import percent
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DVS, TABLES
from lsmoea.paper.report.diffs import table_diff
from lsmoea.paper.report_files import PAGES
from lsmoea.study.markup import markdown_table, markdown_text
from lsmoea.study.model import Cell

_TITLE = "Large-Scale Evolutionary Multi-Objective Optimization Based on Direction Vector Sampling"
_SEARCH = "https://ieeexplore.ieee.org/search/searchresult.jsp?queryText="
PAPER = f"[{_TITLE}]({_SEARCH}%22{quote(_TITLE)}%22)"


def anchor(heading: str) -> str:
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=jinja2.select_autoescape(["html"]),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)
TEMPLATES.globals |= {"table": markdown_table, "inferred": INFERRED, "paper": PAPER}
TEMPLATES.tests["containing"] = operator.contains
TEMPLATES.filters |= {
    "text": markdown_text,
    "joined": joined,
    "anchor": anchor,
    "p_text": p_text,
    "reading_label": readings.label,
    "n": "{:,}".format,
    "share": lambda rate, part="reproduced": percent(rate[part], rate["scored"]),
    "of": lambda count, noun: f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s",
}


def _group_rows(c: Comparison) -> Iterator[list[object]]:
    for name, mask in (c.groups["algorithm"] | c.groups["suite"]).items():
        rate, marks = c.rate(mask), Counter(c.distinct[mask].mark_verdict)
        others = [c.rate(mask & ~c.distinct.weak), c.rate(mask & c.distinct.held_out)]
        yield [
            name,
            rate.scored,
            percent(rate.reproduced, rate.scored),
            percent(rate.reproduced + rate.close, rate.scored),
            *(percent(r.reproduced, r.scored) for r in [*others, c.rate(mask, "ceiling")]),
            percent(marks["same"], marks["same"] + marks["shifted"] + marks["reversed"]),
        ]


def _linked(indicator: str, cell: Cell) -> str:
    """The cell's algorithm, as a link to its runs in report.html if the paper prints that cell."""
    if not (entry := published.by_cell().get((indicator, cell))):
        return cell.algorithm
    return f"[{cell.algorithm}](report.html#cell/{entry.table}/{'/'.join(map(str, cell))})"


def _exception_lines(
    c: Comparison, cases: tuple[Counterexample, ...], in_print: bool
) -> Iterator[list[object]]:
    """One line of Markdown for each row, with the largest of its exceptions."""

    def means(values: list[float | None]) -> str:
        if None in values:
            return "not both known"
        return " against ".join(f"{value:#.4g}" for value in values)

    for row in dict.fromkeys(case.better.row for case in cases):
        case, *others = sorted((x for x in cases if x.better.row == row), key=lambda x: -x.gap)
        remark = "".join(f"; so does {_linked(x.indicator, x.better)}" for x in others)
        if in_print and not free_of_errata(case):
            remark += " (suspected misprint)"
        pair, rate = (case.better, case.worse), c.rate_of(case.indicator, case.cells)
        entries = [published.by_cell().get((case.indicator, cell)) for cell in pair]
        ours = [c.summary(case.indicator, cell) for cell in pair]
        yield [
            *row,
            " beats ".join(_linked(case.indicator, cell) for cell in pair) + remark,
            f"{case.gap:.1%}",
            means([float(entry.mean) if entry else None for entry in entries]),
            means([summary.mean if summary.runs else None for summary in ours]),
            f"{rate.reproduced} of {len(case.cells)}",
        ]


def _closest(leads: list[dict[str, Any]]) -> dict[str, Any]:
    """Of the leads over each baseline in each indicator, the weakest in our rows."""
    found = {Lead(*(lead["rows"][key] for key in Lead._fields)): lead for lead in leads}
    return found[weakest(found)]


def _place(standings: dict[str, Any]) -> str:
    """That of LSMOEA-DVS among the paper's six. Each has its mean rank, or a dict that holds it."""
    ranks = {name: x["mean_rank"] if isinstance(x, dict) else x for name, x in standings.items()}
    ahead = sum(rank < ranks[DVS] for rank in ranks.values())
    return ["first", "second", "third", "fourth", "fifth", "last"][ahead]


def render_pages(
    c: Comparison, tallies: pd.DataFrame, assessed: list[Assessment], facts: dict[str, Any]
) -> dict[str, str]:
    """The text of each page, by the stem of its file."""
    diffs = {number: table_diff(c, tallies, number) for number in TABLES}
    facts = facts | {
        "diffs": diffs,
        "closest": _closest(facts["leads"]) if facts["leads"] else None,
        "place": _place,
        "assessed": assessed,
        "exception_lines": partial(_exception_lines, c),
        "on_first_page": [a for a in assessed if a.row.main or a.row.source.startswith("Figure")],
        "all_counts": list(tallies.itertuples()),
        "groups": list(_group_rows(c)),
        "differing_header": causes.HEADER,
        "errata": [list(entry.values()) for entry in published.errata()],
    }

    def render(template: str, **more: Any) -> str:
        text = TEMPLATES.get_template(f"{template}.md").render(**facts, **more)
        return re.sub(r"\n{3,}", "\n\n", text).strip() + "\n"

    return {
        **{name: render("first_page" if name == "README" else name) for name in PAGES},
        **{TABLES[number].name: render("table", diff=diff) for number, diff in diffs.items()},
    }
