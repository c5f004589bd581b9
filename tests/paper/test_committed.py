"""The committed tables, figures, report and README say what the archive gives."""

import dataclasses
import json
import random
import re
from pathlib import Path

import pandas as pd
import pytest
from links import dead_links
from workflows import write_outputs

from lsmoea.paper import beyond
from lsmoea.paper.beyond.questions import PRESETS
from lsmoea.paper.comparison.verdicts import percent
from lsmoea.paper.outputs import STEPS
from lsmoea.paper.plan import Plan
from lsmoea.paper.report.files import report_files

ROOT = Path(__file__).parents[2]


def outputs(folder):
    paths = (
        path for kind in ("tables", "figures", "paper_check") for path in folder.glob(f"{kind}/*")
    )
    return {path.relative_to(folder).as_posix(): path for path in paths}


def text_of(path):
    """Without inlined pictures, whose bytes depend on the platform."""
    return re.sub(rb"data:image/png;base64,[^\"]+", b"", path.read_bytes())


@pytest.mark.parametrize("preset", ["paper", "as-written-paper", *PRESETS, *beyond.PRESETS])
def test_the_archive_has_every_run(preset, archived):
    plan = Plan.from_config({"preset": preset, "reuse": "archive"}, ROOT)
    assert len(archived.usable(plan.study).runs) == plan.study.runs


def test_the_archive_is_small():
    assert sum(path.stat().st_size for path in ROOT.glob("archive/**/*.*")) < 12e6


def test_a_run_with_other_cpu_times_gives_the_committed_outputs(archived, tmp_path, monkeypatch):
    """As after a user's `snakemake --cores all`, which gives our fronts but never our times."""
    monkeypatch.chdir(tmp_path)
    plan, clock = Plan.from_config({}, ROOT), random.Random(1)
    plan.archive, records = archived, archived.usable(plan.study)
    records.runs = {k: run._replace(cpu_seconds=clock.random()) for k, run in records.runs.items()}
    write_outputs(plan, records)
    made, committed = outputs(tmp_path), outputs(ROOT)
    assert made.keys() == committed.keys() == {n for k in plan.kinds for n in plan.outputs(k)}
    texts = [name for name, path in made.items() if path.suffix not in (".png", ".pdf")]
    report = [name for name in report_files(True) if not name.endswith(".png")]
    assert len(texts) == 10 * 3 + 5 + len(report)
    assert [name for name in texts if text_of(made[name]) != text_of(committed[name])] == []
    own = pd.read_csv(tmp_path / "results/paper/own_times/figure11.csv").mean_cpu_seconds
    assert own.mean() == pytest.approx(0.5, abs=0.05)


def test_the_report_says_what_stale_side_studies_leave_out(archived, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = Plan.from_config({"reuse": "archive"}, ROOT)
    stamps = {n: e if n in plan.study.algorithms else {} for n, e in archived.algorithms.items()}
    plan.archive = dataclasses.replace(archived, algorithms=stamps)
    plan.settings["figures"], plan.kinds = [], ["paper_check"]
    monkeypatch.setattr(Plan, "is_campaign", True)
    plan.reused.only(key for key in plan.reused.runs if key[1] <= 4).write(plan.work)
    STEPS["paper_check"](plan)
    first, beyond_page, claims = (
        Path(f"paper_check/{name}.md").read_text(encoding="utf-8")
        for name in ("README", "beyond", "claims")
    )
    assert "side studies (as-written, wof-repaired and beyond)" in first
    assert beyond_page.count("This part is missing") == 2
    assert "The runs of the algorithm as written are missing." in claims


def test_the_first_pages_are_short():
    report, readme = (
        (ROOT / name).read_text(encoding="utf-8").splitlines()
        for name in ("paper_check/README.md", "README.md")
    )
    assert len(report) <= 200 and len(readme) <= 100
    for counts in pd.read_csv(ROOT / "paper_check/tallies.csv").itertuples():
        (line,) = [line for line in report[:80] if line.startswith(f"| [Table {counts.table}]")]
        assert f"{counts.printed} → {counts.ours}" in line.replace("**", "")


def test_no_link_is_dead(tmp_path):
    folders = ("", "docs/", "config/", "paper_check/", "lsmoea/**/data/")
    assert dead_links(page for folder in folders for page in ROOT.glob(f"{folder}*.md")) == []
    (page := tmp_path / "page.md").write_text("# A b\n[1](#a-b) [2](#c) ![3](gone.png)")
    assert dead_links([page]) == ["page.md: #c", "page.md: gone.png"]


def test_each_tables_page_flags_what_the_data_say():
    cells = pd.read_csv(ROOT / "paper_check/cells.csv")
    for number, table in cells.groupby("table"):
        page = (ROOT / f"paper_check/table{number:02}.md").read_text(encoding="utf-8")
        for flag in ("close", "differs"):
            assert page.count(f", {flag}") == (table.verdict == flag).sum()
        for flag in ("shifted", "reversed"):
            assert page.count(f", mark {flag}") == (table.mark_verdict == flag).sum()


def test_the_readme_quotes_the_report():
    summary = json.loads((ROOT / "paper_check/summary.json").read_bytes())

    def share(rate, part="reproduced"):
        return percent(rate[part], rate["scored"])

    tallies = pd.read_csv(ROOT / "paper_check/tallies.csv").set_index(["table", "algorithm"])
    claims = pd.read_csv(ROOT / "paper_check/claims.csv")
    central, judged = claims.iloc[0], summary["judgements"]
    assert (central.judgement, central.as_written) == ("confirmed", "holds")
    assert "contradicted" not in set(claims[claims.main].judgement)
    assert claims.set_index("claim").judgement["LSMOEA-DVS-r wins only on WFG2"] == "contradicted"
    hardest = max(summary["controls"]["near_misses"].values(), key=lambda pair: pair[0]["rate"])
    ranks = summary["questions"]["shifted"]
    quotes = [
        f"{share(summary['rates']['baselines'])} of the baselines'",
        f"{share(summary['rates']['proposed'])} of those of LSMOEA-DVS",
        f"altered on purpose scores {share(hardest[0])} where ours scores {share(hardest[1])}",
        f"as written, it matches {share(summary['as_written']['LSMOEA-DVS'])}",
        f"{share(summary['marks'], 'same')} are equal",
        f"would score {share(summary['controls']['marks']['commonest'], 'same')}",
        "{reproduced} of the {scored} printed".format(**summary["tallies"]),
        f"Of {len(claims)} checkable statements, {judged['confirmed']} are confirmed",
        f"{judged['contradicted']} are contradicted",
        "wins {1} rows and loses {0}".format(*tallies.ours[10, "LMOEA-DS"].split("/")),
        "wins {1} rows and loses {0}".format(*tallies.ours[4, "LSMOEA-DVS-i"].split("/")),
        "from {:.2f} to {:.2f}".format(*(r["LSMOEA-DVS"]["mean_rank"] for r in ranks.values())),
    ]
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert [quote for quote in quotes if quote not in readme] == []
    assert summary["cells"]["missing"] == 0
