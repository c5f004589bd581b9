"""The plots of any study, and the paper's figures with other algorithms and rows."""

import math

import numpy as np
import pytest
from made_up_study import made_up
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from user_files import rows_of

from lsmoea.paper.design.layout import FIGURE_ROWS
from lsmoea.paper.report import figures
from lsmoea.study import plots
from lsmoea.study.curves import common_end, igd_quartiles, median_run
from lsmoea.study.model import Cell, Row, Sweep, Table
from lsmoea.study.plots import page
from lsmoea.study.plots.convergence import draw_curves
from lsmoea.study.plots.ranks import cliques
from lsmoea.study.records import Records
from lsmoea.study.setups import RECOMMENDED
from lsmoea.study.statistics import analyse

NAMES = ["_A_b&c", r"a$\x$b", "=算"]
ROWS = [Row("P$x$", 2, 5), Row("Q", 4, 5)]


@pytest.fixture
def drawn(monkeypatch):
    """Each line of text that reaches a picture, unless it was set as a formula."""
    lines, draw = set(), RendererAgg.draw_text

    def record(self, gc, x, y, text, prop, angle, ismath=False, mtext=None):
        if not ismath:
            lines.add(text)
        draw(self, gc, x, y, text, prop, angle, ismath, mtext)

    monkeypatch.setattr(RendererAgg, "draw_text", record)
    return lines


def write(plot, folder, records, references, **keywords):
    rows = list(references)
    table = Table("t", "T", "IGD", rows, NAMES)
    sweep = Sweep(NAMES[1], "kind", dict(zip(NAMES, [NAMES[0], True, NAMES[2]], strict=True)))
    arguments = {
        "convergence": [records, rows, NAMES],
        "fronts": [records, rows, NAMES, references],
        "ranks": [[(table, analyse(table, records.samples("IGD")))]],
        "sweep": [records, rows, [sweep], "IGD"],
    }
    getattr(plots, f"write_{plot}")(folder, *arguments[plot], **keywords)
    return rows_of(folder / f"{plot}.csv")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plot", ["convergence", "fronts", "ranks", "sweep"])
def test_names_stay_text_and_the_notice_stays_out_of_the_picture(plot, drawn, tmp_path):
    study = made_up(NAMES, ROWS, infeasible={NAMES[0]: 1, NAMES[1]: 5})
    lines = write(plot, tmp_path, *study, notice="A notice.", pooled=ROWS[:1])
    text = "\n".join(drawn)
    assert [name for name in [*NAMES[:2], "=(U+7B97)", "pooled front"] if name not in text] == []
    assert "notice" not in text and {line["note"] for line in lines} == {"A notice."}
    assert {line["algorithm"] for line in lines} >= {NAMES[0], "'=算"}
    pdf = (tmp_path / f"{plot}.pdf").read_bytes()
    assert b"A notice." in pdf and b"A notice." in (tmp_path / f"{plot}.png").read_bytes()
    assert b"/MediaBox [ 0 0 250.56 " in pdf  # a column of 3.48 inches
    assert b"/Subtype /Image" not in pdf and b"/Type3" not in pdf


@pytest.mark.parametrize("plot", ["convergence", "fronts", "ranks", "sweep"])
def test_a_plot_of_no_runs_says_so(plot, drawn, tmp_path):
    assert write(plot, tmp_path, Records(), {ROWS[0]: np.eye(2)}) == []
    assert drawn == {"No runs to draw"}


def test_a_problem_with_only_a_reference_point_goes_by_hv(tmp_path):
    records, _ = made_up(NAMES[:1], ROWS[:1], seeds=3)
    for key, run in records.runs.items():
        records.runs[key] = run._replace(igd=math.nan, hv=[2, 9, 1][key[1]])
    study = records, {ROWS[0]: np.array([2.0, 2.0])}
    assert {line["seed"] for line in write("fronts", tmp_path, *study)} == {"0"}
    [line] = write("sweep", tmp_path, *study)
    assert (line["indicator"], line["mean"]) == ("HV", "4")


@pytest.mark.parametrize(
    ("values", "ticks"), [([10, 2, 5], [10, 2, 5]), ([1.0, 0.03, 0.1], [2, 0, 1])]
)
def test_a_sweeps_numbers_stand_to_scale_unless_crowded(values, ticks, monkeypatch, tmp_path):
    saved = []
    monkeypatch.setattr(page, "write_plot", lambda _, figure, *rest: saved.append(figure))
    sweep = Sweep("A", "step", dict(zip("abc", values, strict=True)))
    plots.write_sweep(tmp_path, made_up("abc", ROWS[:1])[0], ROWS[:1], [sweep], "IGD")
    assert saved[0].axes[0].get_xticks().tolist() == ticks


def test_infeasible_runs_count_in_medians_and_quartiles():
    records, _ = made_up(["a", "b"], ROWS[:1], infeasible={"a": 2, "b": 3})
    a, b = (Cell(name, *ROWS[0]) for name in "ab")
    scores = sorted((records.runs[a, seed].igd, seed) for seed in range(5))
    records.fronts = {key: front for key, front in records.fronts.items() if front}  # as in a file
    assert median_run(records, a)[0] == scores[2][1]
    assert median_run(records, b)[1].shape == (0, 2)
    quartiles = igd_quartiles(records, a, np.array([1000]))[:, -1]
    assert quartiles.tolist() == pytest.approx([scores[1][0], scores[2][0], math.inf])


def test_a_run_that_stops_early_does_not_cut_the_curves_short():
    records, _ = made_up("abc", ROWS[:1], seeds=1)
    for key, used in zip(records.runs, [300, 1000, 1150], strict=True):
        records.runs[key] = records.runs[key]._replace(evaluations=used)
    assert common_end(records, [cell for cell, _ in records.runs]) == 1000


def test_algorithms_stay_apart_in_colour_and_in_grey():
    looks = page.looks_of([*RECOMMENDED, "Mine", "Mine without step 2"]).values()
    assert len({look.color for look in looks}) == len({look.marker for look in looks}) == 12
    looks = page.looks_of(map(str, range(40))).values()
    assert len({(look.marker, look.linestyle) for look in looks}) == 40


def test_an_algorithm_has_one_colour_in_every_study():
    names = ["Mine", "FDV", "LERD", "Theirs", "LSMOEA-DVS mu=5"]
    for name in names:
        studies = [name], names, names[::-1], [*map(str, range(20)), name]
        assert len({page.looks_of(study)[name].color for study in studies}) == 1


def test_a_curve_starts_at_its_first_checkpoint():
    records, _ = made_up("ab", ROWS[:1])
    for (cell, seed), steps in records.histories.items():
        records.histories[cell, seed] = [(630 if cell.algorithm == "a" else 7, 9.0), steps[-1]]
    axes = Figure().add_subplot()
    draw_curves(axes, records, ROWS[0], page.looks_of("ab"))
    assert [line.get_xdata()[0] for line in axes.lines] == [630, 7]


def test_a_bar_joins_each_largest_group_within_the_critical_difference():
    assert cliques([1.929, 2.0, 2.893, 3.143], 1.12) == [(1.929, 2.893), (2.893, 3.143)]
    assert cliques([1, 2, 3], 1) == []


@pytest.mark.parametrize("number", [8, 9, 11])
def test_a_users_algorithm_joins_a_figure_and_nothing_is_blank(number, monkeypatch, tmp_path):
    saved = []
    monkeypatch.setattr(figures.drawing, "save", lambda figure, *_, **__: saved.append(figure))
    records, _ = made_up(["WOF", "Mine"], FIGURE_ROWS[number][-1:], seeds=2)
    figures.write_figure(tmp_path, number, records, "", algorithms=["FDV", "WOF", "Mine"])
    assert {line["algorithm"] for line in rows_of(tmp_path / f"figure{number:02}.csv")} == {
        "WOF",
        "Mine",
    }
    assert [bool(axes.lines) for axes in saved[0].axes] == [True] * (2 if number == 8 else 1)
    texts = " ".join(text.get_text() for text in saved[0].findobj(Text))
    assert "Mine" in texts and "FDV" not in texts
