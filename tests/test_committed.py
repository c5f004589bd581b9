"""The committed tables, figures, report and README say what the archive gives."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
import yaml
from test_workflow import snakemake

from lsmoea.paper import beyond, published
from lsmoea.paper.plan import Plan
from lsmoea.paper.questions import PRESETS
from lsmoea.paper.verdicts import percent

ROOT = Path(__file__).parents[1]


def outputs(folder):
    paths = (
        path for kind in ("tables", "figures", "paper_check") for path in folder.glob(f"{kind}/*")
    )
    return {path.relative_to(folder).as_posix(): path for path in paths}


def text_of(path):
    """Without inlined pictures, whose bytes depend on the platform."""
    return re.sub(rb"data:image/png;base64,[^\"]+", b"", path.read_bytes())


@pytest.mark.parametrize("preset", ["paper", "as-written-paper", *PRESETS, *beyond.PRESETS])
def test_the_archive_has_every_run(preset):
    plan = Plan.from_config({"preset": preset, "reuse": "archive"}, ROOT)
    assert len(plan.reused.runs) == plan.study.runs


def test_the_archive_is_small():
    assert sum(path.stat().st_size for path in ROOT.glob("archive/**/*.*")) < 10e6


def test_the_archive_regenerates_the_committed_outputs(project):
    output = snakemake(project, "--cores", "2", "--config", "reuse=archive")
    assert "20,460 runs were reused from the archive and 0 computed" in output
    made, committed = outputs(project), outputs(ROOT)
    assert made.keys() == committed.keys()
    texts = [name for name, path in made.items() if path.suffix not in (".png", ".pdf")]
    assert len(texts) == 10 * 3 + 5 + 6
    assert [name for name in texts if text_of(made[name]) != text_of(committed[name])] == []


def test_the_readme_quotes_the_report():
    summary = json.loads((ROOT / "paper_check/summary.json").read_bytes())
    tallies, claims = summary["tallies"], summary["claims"]

    def share(rate):
        return percent(rate["reproduced"], rate["scored"])

    rates = {name: share(rate) for name, rate in summary["rates"].items()}
    as_written = summary["questions"]["as-written"]["rates"]["LSMOEA-DVS-as-written"]
    before, after = (
        summary["questions"]["shifted"][kind]["LSMOEA-DVS"]["mean_rank"]
        for kind in ("original", "shifted")
    )
    quotes = [
        summary["headline"],
        f"{rates['held_out']} of the held-out cells",
        f"{rates['without_weak']} without weak cells",
        f"would score {rates['ceiling']}, and a wrong one {rates['floor']}",
        f"{tallies['reproduced']} of {tallies['scored']} `+/-/=` tallies are reproduced exactly, "
        f"and {tallies['within_two_marks']} within two marks",
        f"{claims['holds']} hold, {claims['partly']} hold partly and {claims['fails']} fail",
        f"LSMOEA-DVS's own column scores {share(summary['by_algorithm']['LSMOEA-DVS'])}",
        f"its four ablations {share(summary['by_algorithm']['the four ablations'])}",
        f"as written, it scores {share(as_written)}",
        f"goes from {before:.2f} to {after:.2f}",
    ]
    readme = " ".join((ROOT / "README.md").read_text().split())
    assert [quote for quote in quotes if quote not in readme] == []
    assert summary["cells"]["missing"] == 0


def test_each_stated_cause_is_of_a_cell_that_differs():
    causes = yaml.safe_load((published.DATA / "causes.yaml").read_bytes())
    cells = pd.read_csv(ROOT / "paper_check/cells.csv").query("verdict == 'differs'")
    labels = (
        cells[["algorithm", "problem", "M", "D", "indicator"]].astype(str).agg(" ".join, axis=1)
    )
    assert {label for cause in causes for label in cause["cells"]} <= set(labels)
