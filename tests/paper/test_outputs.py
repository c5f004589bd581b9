"""Tables, figures, the report in a browser, and the notebook."""

import csv
import os
import re
import shutil
import subprocess
from pathlib import Path

import nbclient
import nbformat
import pytest
from markdown_it import MarkdownIt
from playwright.sync_api import expect, sync_playwright
from workflows import snakemake

from lsmoea.study.model import Cell, Row, Table
from lsmoea.study.statistics import analyse
from lsmoea.study.tables import write_table

ROOT = Path(__file__).parents[2]


def program(*names):
    """Users may lack a browser or LaTeX; CI may not."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {names[0]}")
    return found


def compile_latex(path, folder):
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", path]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert "(1 page" in done.stdout.replace("\n", ""), done.stdout


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    """The quick preset's outputs, made from the archive."""
    folder = tmp_path_factory.mktemp("quick")
    options = ["--cores", "2", "--config", "preset=quick", "reuse=archive"]
    assert "and 0 computed" in snakemake(folder, "--snakefile", str(ROOT / "Snakefile"), *options)
    return folder / "results" / "quick"


def test_every_output_says_that_it_is_partial(quick):
    texts = [
        path
        for path in quick.glob("*/*")
        if path.suffix not in (".png", ".pdf", ".done") and path.is_file()
    ]
    assert len(texts) == 11 * 3 + 5 + 6
    assert [path.name for path in texts if "Partial study" not in path.read_text()] == []
    assert len(list(quick.glob("figures/figure*.p[nd][gf]"))) == 10


def test_table_layout(quick):
    rows = list(csv.reader((quick / "tables/table05.csv").read_text().splitlines()))
    assert rows[0][:9] == [
        "Problem",
        "M",
        "D",
        "LMOEA-DS",
        "LMOCSO",
        "LSMOF",
        "WOF",
        "FDV",
        "LSMOEA-DVS",
    ]
    assert len(rows) == 1 + 6 + 1
    assert re.fullmatch(r"\d\.\d{4}e\+3 \(\d\.\d\de\+\d\) -", rows[1][4])
    assert not any("missing" in row for row in rows)
    assert rows[-1][:5:4] == ["+/-/=", "0/6/0"]
    assert re.search(
        r"^\| DTLZ1 \| 2 \| 500 [^*]*\*\*1\.9\d+e-3 [^|]*\*\* \|$",
        (quick / "tables/table05.md").read_text(),
        re.M,
    )


def test_latex_compiles(quick, tmp_path):
    for path in quick.glob("tables/*.tex"):
        compile_latex(path, tmp_path)


def test_names_stay_text(tmp_path):
    name, row = r"[\input{x} 100% $&#_^~ <i>*a*|b μ é 算", Row("[=cmd|", 2, 5)
    table = Table("odd", "Odd", "IGD", [row], [name, "other"])
    write_table(
        tmp_path,
        table,
        analyse(table, {Cell(name, *row): [1, 2], Cell("other", *row): [3, 4]}),
        name,
    )
    html = MarkdownIt().enable("table").render((tmp_path / "odd.md").read_text())
    assert "<th>" + name.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") in html
    compile_latex(tmp_path / "odd.tex", tmp_path)


def test_the_report_in_a_browser(quick):
    chromium = os.environ.get("CHROMIUM") or program(
        "chromium", "chromium-browser", "google-chrome"
    )
    report, faults, requests = (quick / "paper_check/report.html").as_uri(), [], []
    with sync_playwright() as playwright:
        page = (
            playwright.chromium.launch(executable_path=chromium)
            .new_context(offline=True)
            .new_page()
        )
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report)
        expect(page.locator("#map rect")).to_have_count(1908)
        for name, value in {
            "algorithm": "WOF",
            "problem": "DTLZ2",
            "M": "2",
            "indicator": "IGD",
        }.items():
            page.select_option(f"select[name={name}]", value)
        expect(page.locator("#count")).to_have_text("3 of 1908 distinct cells")
        page.locator("#listing tbody tr").first.click()
        expect(page.locator("dialog")).to_contain_text("IGD of WOF on DTLZ2, M = 2, D = 500")
        expect(page.locator("dialog")).to_contain_text("Paper: 5.4460e-2 (1.12e-2) -")
        expect(page.locator("dialog circle")).to_have_count(5)
        page.get_by_text("Close", exact=True).click()
        expect(page.locator("dialog")).to_be_hidden()
        page.locator("#map rect").first.click()
        expect(page.locator("dialog")).to_contain_text("Not run.")
    assert (faults, requests) == ([], [report])


def test_the_notebook_runs():
    notebook = nbformat.read(ROOT / "notebooks/tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(ROOT / "notebooks"), timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 6
    assert any("replays exactly: True" in output.get("text", "") for output in outputs)
