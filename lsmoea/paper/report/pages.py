"""The report's Markdown pages. Every result in them comes from the comparison."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import jinja2

from lsmoea.paper.claims import Assessment
from lsmoea.paper.claims.judgement import INFERRED
from lsmoea.paper.claims.rules import Counterexample, joined
from lsmoea.paper.comparison import Comparison, causes
from lsmoea.paper.comparison.verdicts import percent
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import TABLES
from lsmoea.paper.report.diffs import table_diff
from lsmoea.study.markup import markdown_table, markdown_text
from lsmoea.study.statistics import analyse, column_marks, tally

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=jinja2.select_autoescape(["html"]),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)
TEMPLATES.globals |= {"table": markdown_table, "inferred": INFERRED}
TEMPLATES.filters |= {
    "text": markdown_text,
    "joined": joined,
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


def _exception_table(c: Comparison, cases: tuple[Counterexample, ...]) -> str:
    def means(values: list[float | None]) -> str:
        if None in values:
            return "not both known"
        return " against ".join(f"{value:#.4g}" for value in values)

    lines = []
    for case in cases:
        pair, rate = (case.better, case.worse), c.rate_of(case.indicator, case.cells)
        entries = [published.by_cell().get((case.indicator, cell)) for cell in pair]
        ours = [c.summary(case.indicator, cell) for cell in pair]
        lines.append(
            [
                *case.better.row,
                f"{case.better.algorithm} beats {case.worse.algorithm}",
                f"{case.gap:.1%}",
                means([float(entry.mean) if entry else None for entry in entries]),
                means([summary.mean if summary.runs else None for summary in ours]),
                f"{rate.reproduced} of {len(case.cells)}",
            ]
        )
    header = ["Problem", "M", "D", "Exception", "Gap", "Published means", "Our means"]
    return markdown_table([*header, "Cells reproduced"], lines)


def _tally(c: Comparison, number: int, name: str) -> tuple[int, int, int]:
    table = TABLES[number]
    return tally(column_marks(name, analyse(table, c.samples[table.indicator])))


def render_pages(
    c: Comparison, other_reading: Comparison, assessed: list[Assessment], **facts: Any
) -> dict[str, str]:
    """The text of each page, by the stem of its file."""
    diffs = {number: table_diff(c, number) for number in TABLES}
    facts |= {
        "diffs": diffs,
        "assessed": assessed,
        "exception_table": partial(_exception_table, c),
        "as_written_tally": partial(_tally, other_reading),
        "groups": list(_group_rows(c)),
        "differing_header": causes.HEADER,
        "errata": [list(entry.values()) for entry in published.errata()],
    }

    def render(template: str, **more: Any) -> str:
        text = TEMPLATES.get_template(f"{template}.md").render(**facts, **more)
        return re.sub(r"\n{3,}", "\n\n", text).strip() + "\n"

    return {
        "README": render("first_page"),
        **{TABLES[number].name: render("table", diff=diff) for number, diff in diffs.items()},
        **{name: render(name) for name in ("claims", "differences", "controls", "beyond")},
    }
