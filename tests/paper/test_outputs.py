"""Tables, figures, the report in a browser, and the notebook."""

import csv
import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from copy import deepcopy
from pathlib import Path

import nbclient
import nbformat
import pytest
from links import dead_links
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
    assert len(texts) == 11 * 3 + 5 + 20
    assert [path.name for path in texts if "Partial study" not in path.read_text()] == []
    assert len(list(quick.glob("figures/figure*.p[nd][gf]"))) == 10
    assert dead_links(quick.glob("paper_check/*.md")) == []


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


@pytest.fixture(scope="module")
def browser():
    chromium = os.environ.get("CHROMIUM") or program(
        "chromium", "chromium-browser", "google-chrome"
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@contextmanager
def opened(browser, folder, width=1280):
    """The report, which may neither complain nor fetch anything."""
    report, faults, requests = (folder / "paper_check/report.html").as_uri(), [], []
    page = browser.new_page(offline=True, viewport={"width": width, "height": 800})
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report)
    yield page
    page.close()
    assert (faults, requests) == ([], [report])


def test_the_finder_in_a_browser(browser, quick):
    with opened(browser, quick) as page:
        expect(page.locator("#map rect")).to_have_count(1908)
        page.locator("#map rect").first.click()
        expect(page.locator("dialog")).to_contain_text("Not run.")
        expect(page.locator("#count")).to_have_text("Cells shown: 1")
        page.get_by_text("Close", exact=True).click()
        expect(page.locator("dialog")).to_be_hidden()
        page.get_by_text("Show all").click()
        expect(page.locator("#count")).to_have_text("Cells shown: 1908")
        wanted = {"algorithm": "WOF", "problem": "DTLZ2", "M": "2", "indicator": "IGD"}
        for name, value in wanted.items():
            page.select_option(f"select[name={name}]", value)
        expect(page.locator("#count")).to_have_text("Cells shown: 3")
        page.locator("#listing tbody tr").first.click()
        expect(page.locator("dialog")).to_contain_text("IGD of WOF on DTLZ2, M = 2, D = 500")
        expect(page.locator("dialog")).to_contain_text("Paper: 5.4460e-2 (1.12e-2) -")
        expect(page.locator("dialog circle")).to_have_count(5)
        page.get_by_text("All of Table 5").click()
        expect(page.locator("h1:visible")).to_contain_text("Table 5.")
        expect(page.locator("dialog")).to_be_hidden()


@pytest.mark.parametrize("width", [360, 1280])
def test_the_way_through_the_committed_report(browser, width):
    with opened(browser, ROOT, width) as page:
        assert (
            page.eval_on_selector_all(
                "#README img", "all => all.map(image => image.naturalWidth > 0)"
            )
            == [True] * 5
        )
        dead = "all => all.map(a => a.hash).filter(id => !document.getElementById(id.slice(1)))"
        assert page.eval_on_selector_all("a", dead) == []
        page.get_by_text("IGD on LSMOP").first.click()
        expect(page.locator("#count:visible")).to_have_text("Cells shown: 324")
        page.go_back()
        page.locator("#README").get_by_role("link", name="Table 9", exact=True).click()
        expect(page.locator("#table09-reversed-marks")).to_be_visible()
        for link in page.locator("nav a").all()[:7]:
            link.click()
            expect(page.locator(f"{link.get_attribute('href')} h1")).to_be_in_viewport()
            assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_notebook_runs_and_is_committed_with_its_outputs():
    notebook = nbformat.read(ROOT / "notebooks/tour.ipynb", as_version=4)
    for executed in (notebook, nbclient.execute(deepcopy(notebook), cwd=str(ROOT / "notebooks"))):
        outputs = [output for cell in executed.cells for output in cell.get("outputs", [])]
        assert sum("image/png" in output.get("data", {}) for output in outputs) == 6
        assert any("replays exactly: True" in output.get("text", "") for output in outputs)
