"""The committed tables, figures, report and README say what the archive gives."""

import dataclasses
import importlib
import random
import re
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from links import dead_links
from programs import program
from scipy import stats
from workflows import write_outputs

from lsmoea.paper import beyond
from lsmoea.paper.beyond.questions import PRESETS
from lsmoea.paper.design.layout import DVS, TABLES
from lsmoea.paper.workflow.plan import Plan

ROOT = Path(__file__).parents[2]


def outputs(folder):
    paths = (
        path for kind in ("tables", "figures", "paper_check") for path in folder.glob(f"{kind}/*")
    )
    return {path.relative_to(folder).as_posix(): path for path in paths}


def text_of(path):
    """Without inlined pictures, whose bytes depend on the platform."""
    return re.sub(rb"data:image/png;base64,[^\"]+", b"", path.read_bytes())


@pytest.mark.parametrize(
    "preset",
    ["paper", "as-written-paper", "readings", "first-reading", *PRESETS, *beyond.PRESETS, "rivals"],
)
def test_the_archive_has_every_run(preset, archived):
    plan = Plan.from_config({"preset": preset, "reuse": "archive"}, ROOT)
    assert len(archived.usable(plan.study).runs) == plan.study.runs


def test_the_archive_is_small():
    assert 0 < sum(path.stat().st_size for path in ROOT.glob("archive/**/*.*")) < 12e6


@pytest.mark.slow
def test_a_run_with_other_cpu_times_gives_the_committed_outputs(archived, tmp_path, monkeypatch):
    """As after a user's `snakemake --cores all`, which gives our fronts but never our times."""
    monkeypatch.chdir(tmp_path)
    plan, clock = Plan.from_config({}, ROOT), random.Random(1)
    monkeypatch.setattr(Plan, "read_archive", lambda *_: archived)
    records = archived.usable(plan.study)
    records.runs = {k: run._replace(cpu_seconds=clock.random()) for k, run in records.runs.items()}
    declared = write_outputs(plan, records).final_outputs("tables", "figures", "paper_check")
    made, committed = outputs(tmp_path), outputs(ROOT)
    assert made.keys() == committed.keys() == {n for n in declared if "results" not in n}
    texts = [name for name, path in made.items() if path.suffix not in (".png", ".pdf")]
    assert {"tables/table01.tex", "figures/figure07.csv", "paper_check/report.html"} < set(texts)
    assert [name for name in texts if text_of(made[name]) != text_of(committed[name])] == []
    own = pd.read_csv(tmp_path / "results/paper/own_times/figure11.csv").mean_cpu_seconds
    assert own.mean() == pytest.approx(0.5, abs=0.05)


@pytest.mark.slow
def test_the_report_says_what_stale_side_studies_leave_out(archived, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = Plan.from_config({"reuse": "archive", "seeds": 4, "tables": "1-10"}, ROOT)
    stamps = {n: e if n in plan.study.algorithms else {} for n, e in archived.algorithms.items()}
    stale = dataclasses.replace(archived, algorithms=stamps)
    monkeypatch.setattr(Plan, "read_archive", lambda *_: stale)
    plan.is_campaign = True
    write_outputs(plan, plan.reused, ["paper_check"])
    first, beyond_page, claims = (
        Path(f"paper_check/{name}.md").read_text(encoding="utf-8")
        for name in ("README", "beyond", "claims")
    )
    assert (
        "side studies (as-written, wof-repaired, rivals, beyond, readings and first-reading)"
        in first
    )
    assert "This part is missing" in Path("paper_check/readings.md").read_text(encoding="utf-8")
    assert beyond_page.count("This part is missing") == 2
    assert "The runs of the algorithm as written are missing." in claims


def test_the_report_opens_with_each_tables_counts():
    report = (ROOT / "paper_check/README.md").read_text(encoding="utf-8").splitlines()
    tallies = pd.read_csv(ROOT / "paper_check/tallies.csv")
    assert set(tallies.table) == set(TABLES)
    for counts in tallies.itertuples():
        (line,) = [line for line in report[:110] if line.startswith(f"| [Table {counts.table}]")]
        sign = {"suspect": "†", "reproduced": "✓"}.get(counts.verdict, "✗≈"[counts.within_chance])
        assert f"{counts.printed} → {counts.ours} {sign}" in line.replace("**", "")
        assert counts.within_chance == (counts.off <= counts.chance)


def test_no_link_is_dead(tmp_path):
    for folder in ("", "docs/", "config/", "paper_check/", "lsmoea/**/data/"):
        assert dead_links(ROOT.glob(f"{folder}*.md")) == []
    (page := tmp_path / "page.md").write_text("# A b\n[1](#a-b) [2](#c) ![3](gone.png)")
    assert dead_links([page]) == ["page.md: #c", "page.md: gone.png"]


def test_each_tables_page_flags_what_the_data_say():
    cells = pd.read_csv(ROOT / "paper_check/cells.csv")
    assert set(cells.table) == set(TABLES)
    for number, table in cells.groupby("table"):
        page = (ROOT / f"paper_check/table{number:02}.md").read_text(encoding="utf-8")
        for flag in ("close", "differs"):
            assert page.count(f", {flag}") == (table.verdict == flag).sum()
        for flag in ("shifted", "reversed"):
            assert page.count(f", mark {flag}") == (table.mark_verdict == flag).sum()


def test_each_list_of_exceptions_is_as_long_as_its_count():
    sections = (ROOT / "paper_check/claims.md").read_text(encoding="utf-8").split("\n### ")
    listing = r"The rows with a significant exception in (the paper's table|our runs):(.*)"
    found = [(text, match) for text in sections if (match := re.search(listing, text, re.S))]
    assert len(found) > 5
    for text, match in found:
        counts = r"false in (\d+) of .* significant in (?:(\d+) of them|each of them|that row)"
        exceptions, significant = re.search(rf"\| {match[1]}.* {counts}", text, re.I).groups()
        assert match[2].count(" beats ") == int(significant or exceptions)


def test_the_readme_has_the_words_and_numbers_of_the_report(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs")
    script = importlib.import_module("make_readme")
    readme = script.README.read_text(encoding="utf-8")
    assert script.updated() == readme, "Run `python docs/make_readme.py`."
    monkeypatch.setattr(script, "README", tmp_path / "README.md")
    for number in ("20,460", "1,898", "1,493"):
        script.README.write_text(readme.replace(number, "7", 1), encoding="utf-8")
        assert script.updated() == readme != script.README.read_text(encoding="utf-8")


def test_the_verdict_says_what_the_data_files_say():
    first = " ".join((ROOT / "paper_check/README.md").read_text(encoding="utf-8").split())
    verdict = first.partition("## Check it yourself")[0]
    cells = pd.read_csv(ROOT / "paper_check/cells.csv")
    scored = cells[~cells["repeat"] & (cells.verdict != "suspect")]
    assert f"{sum(scored.verdict == 'reproduced'):,} of its {len(scored):,} published" in verdict

    rival, indicator = re.search(
        r"(\S+) is the baseline that .*? the (\w+) tables", verdict
    ).groups()
    rows = cells[(cells.algorithm == rival) & (cells.indicator == indicator)]
    ours, theirs = (
        [sum(marks == sign) for sign in "-+"] for marks in (rows.mark, rows.published_mark)
    )
    assert f"wins {ours[0]} rows of the {indicator} tables and loses {ours[1]}" in verdict
    assert "wins {} of those rows and loses {}".format(*theirs) in verdict

    claims = pd.read_csv(ROOT / "paper_check/claims.csv")
    failed = claims[claims.main & claims.verdict.isin(["fails", "partly"])]
    assert [source for source in failed.source if f"[{source}'s conclusion]" not in verdict] == []


def test_no_page_calls_a_misprint_an_erratum():
    pages = [ROOT / "README.md", *ROOT.glob("paper_check/*.md")]
    assert [page.name for page in pages if "errat" in page.read_text("utf-8").lower()] == []


def test_marks_that_their_ranks_oppose_are_flagged(archived):
    cells = pd.read_csv(ROOT / "paper_check/cells.csv")
    samples = {name: archived.records.samples(name) for name in ("IGD", "HV")}
    for x in cells[cells.mark.isin(["+", "-"])].itertuples():
        a, b = (samples[x.indicator][name, x.problem, x.M, x.D] for name in (x.algorithm, DVS))
        ranks = stats.rankdata(a + b)
        is_better = (ranks[:20].sum() > ranks[20:].sum()) == (x.indicator == "HV")
        assert x.ranks_oppose == (is_better != (x.mark == "+"))
    pages = "".join(path.read_text("utf-8") for path in ROOT.glob("paper_check/table*.md"))
    assert pages.count("ranks oppose our mark") == cells.ranks_oppose.sum() > 0
    assert pages.count(" (!) |") == (cells.ranks_oppose & cells.mark_verdict.eq("reversed")).sum()


@pytest.mark.parametrize("number", range(7, 12))
def test_a_figures_pdf_has_its_caption_in_its_metadata_alone(number):
    path = ROOT / f"figures/figure{number:02}.pdf"
    drawn = subprocess.check_output([program("pdftotext"), path, "-"], text=True)
    assert "(a)" in drawn and f"Figure {number}." not in drawn
    assert f"/Subject (Figure {number}. ".encode() in path.read_bytes()
