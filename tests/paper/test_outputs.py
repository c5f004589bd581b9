"""Tables, figures and the notebook."""

import contextlib
import csv
import re
from copy import deepcopy
from pathlib import Path

import nbclient
import nbformat
import pytest
from links import dead_links
from markdown_it import MarkdownIt
from programs import pdflatex
from workflows import write_outputs

from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.model import Cell, Row, Table
from lsmoea.study.statistics import analyse
from lsmoea.study.tables import write_table

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]


def compile_latex(path, folder):
    assert "(1 page" in pdflatex(path, folder)


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    """The quick preset's outputs, made from the archive."""
    folder = tmp_path_factory.mktemp("quick")
    with contextlib.chdir(folder):
        plan = Plan.from_config({"preset": "quick", "reuse": "archive"}, ROOT)
        assert not plan.tasks, "The archive is stale, and computing its runs would take minutes."
        write_outputs(plan)
    return folder / "results" / "quick"


def test_every_output_says_that_it_is_partial(quick):
    folders = [quick / kind for kind in ("tables", "figures", "paper_check")]
    texts = [p for folder in folders for p in folder.iterdir() if p.suffix not in (".png", ".pdf")]
    assert {"table05.md", "figure07.csv", "summary.json"} < {path.name for path in texts}
    assert [path.name for path in texts if "Partial study" not in path.read_text()] == []
    drawn = {path.stem for path in quick.glob("figures/figure*.csv")}
    for suffix in ("png", "pdf"):
        assert {path.stem for path in quick.glob(f"figures/figure*.{suffix}")} == drawn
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
    documents = set(quick.glob("tables/*.tex")) - set(quick.glob("tables/*-body.tex"))
    assert quick / "tables/table05.tex" in documents
    for path in documents:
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


def test_the_notebook_runs_and_is_committed_with_its_outputs():
    notebook = nbformat.read(ROOT / "notebooks/tour.ipynb", as_version=4)
    for executed in (notebook, nbclient.execute(deepcopy(notebook), cwd=str(ROOT / "notebooks"))):
        outputs = [output for cell in executed.cells for output in cell.get("outputs", [])]
        assert sum("image/png" in output.get("data", {}) for output in outputs) == 6
        assert any("replays exactly: True" in output.get("text", "") for output in outputs)
