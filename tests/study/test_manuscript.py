"""The LaTeX floats of tables, and the example's manuscript, in IEEEtran's two columns."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import yaml
from programs import pdflatex, program
from workflows import write_outputs

from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.model import Row, Table
from lsmoea.study.statistics import analyse
from lsmoea.study.tables import write_ranking, write_table

ROOT = Path(__file__).parents[2]
FAULTS = "Overfull|too large|undefined|multiply defined"
ODD = [r"a$\x$b", "A_b&c", r"[\input{x} 100% #^~ <i>*a*|b μ þ 算 --", "W" * 70]


def in_ieeetran(folder, bodies):
    """With no package, as the class comes."""
    inputs = "".join(rf"\input{{{path.as_posix()}}}\clearpage" for path in bodies)
    text = rf"\documentclass[journal]{{IEEEtran}}\begin{{document}}Text{inputs}\end{{document}}"
    (folder / "paper.tex").write_text(text)
    return pdflatex("paper.tex", folder)


@pytest.mark.slow
def test_the_papers_tables_fit_a_page_each(tmp_path):
    bodies = sorted(ROOT.glob("tables/table*-body.tex"))
    floats = [re.findall(r"begin{(table\*?)}", path.read_text()) for path in bodies]
    assert floats == [["table"]] * 4 + [["table*"]] * 6  # An ablation fits one column.
    assert re.findall(FAULTS, in_ieeetran(tmp_path, bodies)) == []


@pytest.mark.slow
def test_a_table_brings_no_bitmap_font_into_an_article(tmp_path):
    body = (ROOT / "tables/table05-body.tex").as_posix()
    text = rf"\documentclass{{article}}\begin{{document}}Text\input{{{body}}}\end{{document}}"
    (tmp_path / "article.tex").write_text(text)
    for source in (tmp_path / "article.tex", ROOT / "tables/table05.tex"):
        pdflatex(source, tmp_path)
        fonts = subprocess.check_output([program("pdffonts"), tmp_path / f"{source.stem}.pdf"])
        assert b"CMR" in fonts and b"Type 3" not in fonts


@pytest.mark.slow
@pytest.mark.parametrize(("columns", "rows", "floats"), [(7, 54, 1), (12, 9, 1), (20, 70, 5)])
def test_a_large_table_with_odd_names_fits(columns, rows, floats, tmp_path):
    usual = [f"LSMOEA-DVS mu={k}" for k in range(columns)]
    names, problems = (usual, ["LSMOP1"]) if columns == 7 else ([*ODD, *usual][:columns], ODD)
    lines = [Row(problems[k * len(problems) // rows], 2, 1000 + k) for k in range(rows)]
    table, rng = Table("custom_igd", "IGD", "IGD", lines, names), np.random.default_rng(1)
    summaries = analyse(table, {cell: rng.uniform(1e3, 9e3, 2).tolist() for cell in table.cells})
    write_table(tmp_path, table, summaries, ODD[2])
    write_ranking(tmp_path, [(table, summaries)], ODD[2])
    bodies = [tmp_path / f"{name}-body.tex" for name in ("custom_igd", "friedman")]
    assert re.findall(FAULTS, in_ieeetran(tmp_path, bodies)) == []
    text = bodies[0].read_text(encoding="utf-8")
    assert len(re.findall(r"\d\.\d{4}e", text)) == columns * rows
    assert (text.count(r"\begin{table*}"), text.count(r"\label{tab:custom_igd}")) == (floats, 1)


@pytest.mark.slow
def test_the_examples_manuscript_compiles_with_no_overfull_box(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = yaml.safe_load((ROOT / "examples/variant.yaml").read_bytes())
    tiny = {"rows": config["experiments"]["tuning"]["rows"], "seeds": 2}
    tiny["evaluations_per_variable"] = 2
    write_outputs(Plan.from_config(config | tiny, ROOT))
    _, log = (pdflatex(ROOT / "examples/manuscript.tex", tmp_path) for _ in range(2))
    assert re.findall(FAULTS, log) == []
    taken_in = [f"{name}-body.tex" for name in ("main_igd", "main_friedman", "ablation_igd")]
    taken_in += [f"main_{plot}.pdf" for plot in ("convergence", "fronts", "ranks")]
    taken_in += ["tuning_sweep.pdf"]
    assert r"\begin{table}" in Path("results/variant/tables/main_friedman-body.tex").read_text()
    assert [name for name in taken_in if name not in log] == []
