"""The committed tables, figures, report and README say what the archive gives."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
import yaml
from workflows import snakemake

from lsmoea.paper import beyond
from lsmoea.paper.beyond.questions import PRESETS
from lsmoea.paper.comparison.verdicts import percent
from lsmoea.paper.design import published
from lsmoea.paper.plan import Plan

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

    def share(rate, part="reproduced"):
        return percent(rate[part], rate["scored"])

    claims, both = summary["claims"], summary["claims_under_both_readings"]
    baselines, proposed = (share(summary["rates"][kind]) for kind in ("baselines", "proposed"))
    controls, as_written = summary["controls"], summary["questions"]["as-written"]
    groups = summary["questions"]["beyond"]["groups"]
    rank = {name: group["mean_rank_among_six"]["LSMOEA-DVS"] for name, group in groups.items()}
    best = {name: group["best"]["Descent"] for name, group in groups.items()}
    hardest = max(controls["near_misses"].values(), key=lambda pair: pair[0]["rate"])
    quotes = [
        f"we reproduce {baselines} of their cells",
        f"Our best reading reproduces {proposed}",
        f"| **{baselines}** | **{proposed}** |",
        *(
            f"| {share(controls['baselines'][kind])} | {share(controls['proposed'][kind])} |"
            for kind in ("ceiling", "near_miss_floor", "floor")
        ),
        f"altered on purpose reach {share(controls['proposed']['near_miss_floor'])}",
        f"{share(hardest[0])} of 54 cells of that column, and we {share(hardest[1])}",
        f"the best of them {share(hardest[0])}",
        f"{claims['holds']} hold, {claims['partly']} hold partly and {claims['fails']} fail",
        "{scored} claims that involve LSMOEA-DVS, {holds} hold and {fails} fail".format(**both),
        f"The verdict on {both['depend_on_reading']} claims",
        f"LSMOEA-DVS's own column scores {share(summary['by_algorithm']['LSMOEA-DVS'])}",
        f"its four ablations {share(summary['by_algorithm']['the four ablations'])}",
        f"as written, reproduces {share(summary['as_written']['LSMOEA-DVS'])}",
        "in {} of 50 rows and worse in {}.".format(*as_written["igd_against_published"]),
        f"our default reading in {as_written['igd_tally'][0]}.",
        f"marks, {share(summary['marks'], 'same')} are the same",
        f"would score {share(controls['marks']['ceiling'], 'same')}",
        f"`-` scores {share(controls['marks']['commonest'], 'same')}",
        f"is {rank['D = 500']:.2f} at home with D = 500. It is {rank['mirrored']:.2f} on mirrored",
        f"{rank['shifted']:.2f} on shifted DTLZ, and {rank['practical']:.2f} on four practical",
        f"{best['home']} of the paper's 150 rows and in {best['moved']} of 50 moved ones",
        "wins {wins} of the {rows}".format(**summary["questions"]["beyond"]["against_as_written"]),
        f"best on {best['practical']} of the 4 practical problems",
    ]
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert [quote for quote in quotes if quote not in readme] == []
    assert summary["cells"]["missing"] == 0


def test_the_readmes_claim_that_no_baseline_wins_more_often_in_igd():
    tallies = pd.read_csv(ROOT / "paper_check/tallies.csv").query("table in (5, 6, 7)").ours
    counts = [list(map(int, tally.split("/"))) for tally in tallies]
    assert [wins < losses for wins, losses, _ in counts] == [True] * 15


def test_each_stated_cause_is_of_a_cell_that_differs():
    causes = yaml.safe_load((published.DATA / "causes.yaml").read_bytes())
    cells = pd.read_csv(ROOT / "paper_check/cells.csv").query("verdict == 'differs'")
    labels = (
        cells[["algorithm", "problem", "M", "D", "indicator"]].astype(str).agg(" ".join, axis=1)
    )
    assert {label for cause in causes for label in cause["cells"]} <= set(labels)
