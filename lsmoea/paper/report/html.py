"""report.html: the Markdown pages as sections of one file, with a finder of cells."""

import base64
import json
import posixpath
import re
from collections.abc import Mapping
from typing import Any

from markdown_it import MarkdownIt

from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design import published
from lsmoea.paper.report import pictures
from lsmoea.paper.report.pages import TEMPLATES, anchor
from lsmoea.study.markup import cell_text
from lsmoea.study.model import Cell


def _section(name: str, pages: Mapping[str, str], images: Mapping[str, bytes]) -> str:
    """Users' text cannot match these patterns, as the renderer has escaped its brackets."""

    def link(found: re.Match[str]) -> str:
        file, _, heading = found[1].partition("#")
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


def _finder_data(c: Comparison) -> dict[str, Any]:
    seeds: dict[Cell, list[int]] = {}
    for cell, seed in sorted(c.records.runs):
        seeds.setdefault(cell, []).append(seed)
    return {
        **json.loads(c.cells.to_json(orient="split", index=False, double_precision=15)),
        "values": [
            [float(f"{value:.6g}") for value in c.values(entry.indicator, entry.cell)]
            for entry in published.cells()
        ],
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
