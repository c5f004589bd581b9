"""Figure 11 says which code it timed, and states no order that noise could give."""

import itertools
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from test_claims import NOISE
from workflows import write_outputs

from lsmoea import InputError, __version__
from lsmoea.cli import main
from lsmoea.paper.claims import finding, statements
from lsmoea.paper.claims.evidence import OurRuns
from lsmoea.paper.claims.on_figures import tiers
from lsmoea.paper.design import timings
from lsmoea.paper.design.layout import PAPER_ALGORITHMS, figure_cells
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study import archive
from lsmoea.study.store import Task


@pytest.fixture
def timed(archived, root, tmp_path, monkeypatch):
    """A folder with Figure 11's archived runs, timed afresh on a small budget."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(root / "config", "config")
    runs = archived.records.only(itertools.product(figure_cells(11), [1, 2]))
    small = archive.Archive(Path("archive"), runs, {name: {} for name in PAPER_ALGORITHMS})
    small.stamp()
    small.write(set())
    monkeypatch.setattr(timings, "replay", lambda key: None)
    assert CliRunner().invoke(main, ["archive", "time", "--seeds", "2"]).exit_code == 0
    return small


def figure():
    config = {"figures": 11, "seeds": 2, "reuse": "archive", "report": False}
    write_outputs(Plan.from_config(config, Path()), kinds=["figures"])
    return Path("results/paper/figures/figure11.csv").read_text()


def test_the_figure_names_the_release_that_was_timed(timed):
    assert figure().count(f",release {__version__},") == 36
    path = timed.folder / timings.FILE
    path.write_text(path.read_text().replace(__version__, "4161075fe627"))  # as 1.2.0 wrote it
    assert figure().count(",release 1.2.0,") == 36
    path.unlink()
    assert figure().count(",the code that made each run,") == 36


def test_damaged_timings_are_refused(tmp_path):
    (tmp_path / timings.FILE).write_text("header\nFDV,LSMOP1,2,500,1,0.3\n")
    with pytest.raises(InputError, match="damaged"):
        timings.read(tmp_path)


def test_times_from_the_results_state_no_order(timed):
    before = (timed.folder / timings.FILE).read_text()
    refused = CliRunner().invoke(main, ["archive", "time", "--from-results"])
    assert refused.exit_code != 0
    assert "lacks runs of Figure 11" in refused.output
    assert (timed.folder / timings.FILE).read_text() == before
    study = Plan.from_config({"figures": 11, "seeds": 1, "evaluations": 100}, Path()).study
    seconds = {cell: [Task.of(study, cell, [1]).run(1).cpu_seconds] for cell in study.cells}
    timings.adopt(study, timed.folder)
    assert timings.read(timed.folder) == (seconds, __version__, "")


def test_the_algorithms_take_turns():
    keys = list(timings.in_turn(range(1, 7)))
    assert sorted(keys) == sorted(itertools.product(figure_cells(11), range(1, 7)))
    turns = [keys[start : start + 6] for start in range(0, len(keys), 6)]
    assert all(len({(cell.row, seed) for cell, seed in turn}) == 1 for turn in turns)
    assert {turn[0][0].algorithm for turn in turns} == set(PAPER_ALGORITHMS)


@pytest.mark.parametrize(
    ("means", "noise", "groups"),
    [
        ([3, 2, 1], 0.01, ["c", "b", "a"]),
        ([1.05, 1, 2], 0.001, ["ab", "c"]),  # significant, but within a machine's drift
        ([1.2, 1, 9], 1, ["ab", "c"]),  # wide, but not significant
        ([1, 1.08, 1.16], 0.001, ["abc"]),
    ],
)
def test_no_order_is_stated_within_the_noise(means, noise, groups):
    times = {name: list(mean + noise * NOISE) for name, mean in zip("abc", means, strict=True)}
    assert list(map("".join, tiers(times))) == groups


def test_the_claims_say_which_times_they_have(archived):
    records = archived.records.only(itertools.product(figure_cells(11), [1, 2]))
    seconds = {c: [c.D * 2 ** PAPER_ALGORITHMS.index(c.algorithm)] * 9 for c in figure_cells(11)}
    order = "; then ".join(PAPER_ALGORITHMS)
    for statement in statements()[-2:]:
        figures = [
            finding(statement, OurRuns(records, timings.Timings(seconds, *state))).figure
            for state in (("1.2.0", "a CPU"), ("1.2.0", ""))
        ]
        assert figures == [f"our release 1.2.0: {order}", ""]
