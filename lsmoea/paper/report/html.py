"""report.html: the Markdown pages as sections of one file, with a finder of cells."""

import base64
import json
import posixpath
import re
import statistics
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from markdown_it import MarkdownIt

from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import TABLES
from lsmoea.paper.report import pictures
from lsmoea.paper.report.pages import TEMPLATES, anchor
from lsmoea.study.markup import cell_text, scientific
from lsmoea.study.model import Cell, Row


def _section(name: str, pages: Mapping[str, str], images: Mapping[str, bytes]) -> str:
    """Users' text cannot match these patterns, as the renderer has escaped its brackets."""

    def link(found: re.Match[str]) -> str:
        file, _, heading = found[1].partition("#")
        if file.startswith("https://"):
            return found[0]
        if heading.startswith("cell/"):
            return f'<a href="#{heading}">{found[2]}</a>'
        page = "finder" if file == "report.html" else file.removesuffix(".md") or name
        if page not in [*pages, "finder"]:  # This file may travel alone.
            return f"{found[2]} (<code>{posixpath.normpath(f'paper_check/{file}')}</code>)"
        return f'<a href="#{page}{heading and "-"}{heading}">{found[2]}</a>'

    def inlined(found: re.Match[str]) -> str:
        data = base64.b64encode(images[posixpath.basename(found[1])]).decode()
        return f'<img src="data:image/png;base64,{data}"'

    html = MarkdownIt("commonmark", {"html": False}).enable("table").render(pages[name])
    html = re.sub(r"<(h[23])>(.*?)<", lambda h: f'<{h[1]} id="{name}-{anchor(h[2])}">{h[2]}<', html)
    html = re.sub(r'<a href="([^"]*)">(.*?)</a>', link, html, flags=re.S)
    html = re.sub(r'<p><img src="(map|scatter)\.png"[^>]*></p>', r'<div id="\1"></div>', html)
    html = re.sub(r'<img src="([^"]*)"', inlined, html)
    html = re.sub(r"<img [^>]*>", r'<button class="figure" title="Enlarge">\g<0></button>', html)
    return re.sub(r"<table>.*?</table>", r'<div class="wide">\g<0></div>', html, flags=re.S)


def digits_to_check(samples: Sequence[Sequence[float]]) -> int:
    """The fewest digits, from six, in which the marks against the last sample can be checked.

    Rounding may then tie no two values of a test, nor two means, that really differ.
    """
    *others, last = (sample for sample in samples if sample)
    groups = [{*last, *sample} for sample in others]
    groups += [{statistics.mean(last), statistics.mean(sample)} for sample in others]
    for digits in range(6, 17):
        if all(len({scientific(x, digits) for x in group}) == len(group) for group in groups):
            return digits
    return 17


def _runs_as_text(c: Comparison) -> Iterator[dict[str, Any]]:
    """For each published cell, our runs and their mean in the digits that its row needs."""

    @cache
    def digits(number: int, row: Row) -> int:
        table = TABLES[number]
        samples = [c.values(table.indicator, Cell(name, *row)) for name in table.columns]
        return digits_to_check(samples) if any(samples) else 6

    for entry in published.cells():
        count = digits(entry.table, entry.cell.row)
        yield {
            "exact_mean": scientific(c.summary(entry.indicator, entry.cell).mean, count),
            "values": [scientific(x, count) for x in c.values(entry.indicator, entry.cell)],
        }


def _finder_data(c: Comparison) -> dict[str, Any]:
    seeds: dict[Cell, list[int]] = {}
    for cell, seed in sorted(c.records.runs):
        seeds.setdefault(cell, []).append(seed)
    return {
        **json.loads(c.cells.to_json(orient="split", index=False, double_precision=15)),
        "runs": list(_runs_as_text(c)),
        "seeds": [seeds.get(entry.cell, []) for entry in published.cells()],
        "texts": [cell_text(x.mean, x.sd, x.mark) if x.runs else "" for x in c.cells.itertuples()],
        "colours": pictures.COLOURS,
        "legend": list(pictures.LEGEND.items()),
    }


def one_file(
    pages: Mapping[str, str], images: Mapping[str, bytes], c: Comparison, notice: str
) -> str:
    sections = {name: _section(name, pages, images) for name in pages}
    data = _finder_data(c) | {"partial": bool(notice), "archived_runs": published.RUNS}
    return TEMPLATES.get_template("report.html").render(sections=sections, data=data)
