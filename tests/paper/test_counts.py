"""Which counts chance explains, and whether the paper's two indicators agree."""

import numpy as np
import pytest
from test_claims import NOISE, runs_of
from test_verdicts import made_up

from lsmoea.paper.claims import evidence
from lsmoea.paper.claims.counts import Counts, gaps_between_resamplings
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.comparison.consistency import check_indicators, fit
from lsmoea.paper.comparison.verdicts import marks_off
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DVS, TABLES
from lsmoea.study.model import Cell
from lsmoea.study.records import Record, Records
from lsmoea.study.statistics import analyse

SPREAD = (NOISE - NOISE.mean()) / NOISE.std(ddof=1)


def test_the_gaps_are_those_of_each_pair_of_counts():
    counts = np.random.default_rng(1).multinomial(54, [0.2, 0.7, 0.1], 40)
    expected = [marks_off(a, b) for a in counts[:20] for b in counts[20:]]
    assert gaps_between_resamplings(*counts.T[:2]).tolist() == expected


def test_without_resampling_the_fast_marks_are_those_of_the_tables(archived, monkeypatch):
    monkeypatch.setattr(evidence, "_draws", lambda _, runs: np.arange(runs)[None])
    monkeypatch.setattr(evidence, "_resamplings_differ", evidence._resamplings_differ.__wrapped__)
    for table in (TABLES[4], TABLES[9]):  # the one with most close calls, and that with most ties
        records = archived.records.only((c, seed) for c in table.cells for seed in range(1, 21))
        runs, indicator = evidence.OurRuns(records), table.indicator
        for cell, summary in analyse(table, records.samples(indicator)).items():
            last = Cell(DVS, *cell.row)
            for e in (runs, runs.resampled):
                found = e.beats(indicator, cell, last), e.beats(indicator, last, cell)
                assert found == (summary.mark == "+", summary.mark == "-"), cell


def table_3(gaps, runs=20):
    """It prints 0/27/0. Its first rows get a variant that is so many deviations behind."""
    samples = {}
    for cell in TABLES[3].cells:
        entry = published.by_cell()["IGD", cell]
        samples[cell] = float(entry.mean) + float(entry.sd) * SPREAD
    for row, gap in zip(TABLES[3].rows, gaps, strict=False):
        own = samples[Cell(DVS, *row)]
        samples[Cell(f"{DVS}-c", *row)] = own + gap * own.std(ddof=1)
    return Counts(Comparison(runs_of({cell: x[:runs] for cell, x in samples.items()})))


@pytest.mark.parametrize(
    ("gaps", "off", "within"), [([], 0, True), ([0.4, 0.4], 2, True), ([-9, -9], 2, False)]
)
def test_a_count_is_within_chance_only_if_resamplings_differ_as_much(gaps, off, within):
    counts = table_3(gaps)
    count, totals = counts.tallies.iloc[2], counts.totals()
    assert (count.off, count.within_chance) == (off, within)
    assert (totals["marks_off"], totals["within_chance"]) == (off, within)
    assert totals["ceiling"]["marks_off"]["high"] == count.chance == (2 if 0.4 in gaps else 0)
    assert len(counts.beyond_chance()) == (not within)
    assert set(counts.tallies.drop(2).chance) == {""}


def test_too_few_runs_say_nothing_of_chance():
    counts = table_3([-9, -9], runs=9)
    assert counts.tallies.loc[2, ["off", "chance", "within_chance"]].tolist() == [2, "", ""]
    assert (counts.totals()["ceiling"], counts.beyond_chance()) == (None, [])


def test_a_gap_is_split_by_the_cells_that_its_rows_rest_on():
    (found,) = table_3([-9, -9]).beyond_chance()
    missed, reproduced = found["parts"]["missed"], found["parts"]["reproduced"]
    assert (missed["rows"], missed["marks"], missed["ours"]) == (2, 2, (2, 0, 0))
    assert missed["changed"] == [["DTLZ1", 3, 500, "-", "+"], ["DTLZ1", 3, 1000, "-", "+"]]
    assert (reproduced["rows"], reproduced["marks"]) == (25, 0)


CELL = Cell(DVS, "WFG3", 3, 500)


def paired(shift=0.0, widening=1.0, other=-SPREAD):
    """Runs with the published pair of CELL, except for a shift and a widening of the HV."""
    igd, hv = (published.by_cell()[indicator, CELL] for indicator in ("IGD", "HV"))
    igds = float(igd.mean) + float(igd.sd) * SPREAD
    hvs = float(hv.mean) + float(hv.sd) * (widening * other + shift)
    pairs = enumerate(zip(igds.tolist(), hvs.tolist(), strict=True))
    return Records({(CELL, seed): Record(0, *pair, 1.0, "") for seed, pair in pairs})


def test_a_pair_is_measured_against_the_least_squares_line():
    records = paired(shift=-3, widening=2, other=-SPREAD + 0.3 * SPREAD[::-1])
    igds, hvs = (records.samples(indicator)[CELL] for indicator in ("IGD", "HV"))
    records.runs = {key: run._replace(igd=run.igd + 0.01) for key, run in records.runs.items()}
    igd, hv = (float(published.by_cell()[indicator, CELL].mean) for indicator in ("IGD", "HV"))
    expected = hv - np.polyval(np.polyfit(np.add(igds, 0.01), hvs, 1), igd)
    assert fit(Comparison(records), CELL).offset == pytest.approx(expected)
    assert fit(Comparison(paired(other=SPREAD[::-1])), CELL) is None


@pytest.mark.parametrize(
    ("shift", "widening", "flags"), [(0, 1, []), (-9, 1, [(True, False)]), (0, 9, [(False, True)])]
)
def test_the_baselines_set_the_thresholds_that_flag_a_pair(shift, widening, flags):
    """Theirs lie up to half a deviation from the line, and scatter up to twice too widely."""
    records, random = paired(shift, widening), np.random.default_rng(3)
    for (indicator, cell), hv in published.by_cell().items():
        if indicator == "HV" and cell.algorithm != DVS and cell.problem.startswith("WFG"):
            igds = made_up(1).values("IGD", cell)
            spread = random.uniform(1, 2) * (np.arange(9.5, -10, -1) / 5.916 + random.random() / 2)
            for seed, pair in enumerate(
                zip(igds, float(hv.mean) + float(hv.sd) * spread, strict=True)
            ):
                records.runs[cell, seed] = Record(0, *map(float, pair), 1.0, "")
    found = check_indicators(Comparison(records))
    own = [x for x in found["flagged"] if x["cell"] == CELL]
    assert [(x["off_the_line"], x["odd_deviation"]) for x in own] == flags
    assert (found["distance"], found["factor"]) == pytest.approx((0.5, 2), rel=0.05)
    assert found["groups"]["baselines"]["off_the_line"] == 2
    assert check_indicators(Comparison(paired(shift, widening))) is None
