"""What section IV says about Figures 7-11, in our words."""

import itertools
import math
import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

import moocore
from scipy.spatial.distance import cdist

from lsmoea.kernels.arrays import Floats
from lsmoea.paper.claims.evidence import NotRun, OurRuns, significantly_better
from lsmoea.paper.claims.rules import (
    Finding,
    Rule,
    Statement,
    TablePart,
    always_best,
    joined,
    listed,
    majority,
    without_exception,
)
from lsmoea.paper.design.layout import BASELINES, DIMENSIONS, DVS, FIGURE_ROWS, MU, PAPER_ALGORITHMS
from lsmoea.problems import get_problem
from lsmoea.study.curves import median_run
from lsmoea.study.model import Cell, Row, standard_budget

DS = "LMOEA-DS"
NEAR = 0.05  # a distance in objective space
SETTLED = 1.25  # times the last IGD
EARLY = range(10_000, 50_001, 10_000)
DRIFT = 1.1  # A smaller ratio of CPU times can change sides from one timing to the next.
GROWTH_DRIFT = 1.15  # A difference of times is noisier: its ratios vary by a tenth.
WHERE = {
    7: "Section IV-D, paragraph 6",
    8: "Section IV-D, paragraph 6",
    9: "Section IV-D, paragraph 7",
    10: "Section IV-C1, paragraph 1",
    11: "Section IV-E, paragraph 2",
}
History = list[tuple[int, float]]


def _rows(number: int, *columns: str) -> TablePart:
    return TablePart("IGD", FIGURE_ROWS[number], list(columns))


def _say(
    number: int, names: Sequence[str], claim: str, stated: str, rule: Rule, needs_runs: bool = True
) -> Statement:
    cells = _rows(number, *names).cells
    return Statement(
        f"Figure {number}", WHERE[number], claim, stated, ["IGD"], cells, rule, needs_runs
    )


def _of_each(outcomes: Sequence[bool]) -> str:
    return "holds" if all(outcomes) else "partly" if any(outcomes) else "fails"


@cache
def _front(number: int) -> Floats:
    return get_problem(*FIGURE_ROWS[number][0]).pareto_front()


def _median_front(e: OurRuns, number: int, name: str) -> Floats:
    if (run := median_run(e.records, Cell(name, *FIGURE_ROWS[number][0]))) is None:
        raise NotRun
    return run[1]


def _near(e: OurRuns, number: int, name: str) -> Floats:
    """Whether each point of the true front (a row) is near each member of the median run."""
    return cdist(_front(number), _median_front(e, number, name)) < NEAR


def _covered(e: OurRuns, number: int, name: str) -> float:
    return 100 * float(_near(e, number, name).any(axis=1).mean())


def _figure_7() -> Iterator[Statement]:
    stated = [DS, "LSMOF", DVS]

    def reach(e: OurRuns) -> Finding:
        ours = [name for name in PAPER_ALGORITHMS if _near(e, 7, name).any()]
        off = len(set(ours) ^ set(stated))
        words = f"The median runs of {joined(ours) or 'none'} reach it."
        if short := [name for name in stated if name not in ours]:
            words += f" It is not reached by {joined(short)}."
        return Finding(listed(ours) or "none", ("holds", "partly", "fails")[min(off, 2)], words)

    def spread(e: OurRuns) -> Finding:
        own, other = _covered(e, 7, "LSMOF"), _covered(e, 7, DVS)
        figure = f"{own:.0f}% against {other:.0f}%"
        return Finding(figure, _of_each([own < other]), f"Their shares of the front are {figure}.")

    text = f"reaching is a member of the median run within {NEAR}; partly if one algorithm differs"
    yield _say(
        7,
        PAPER_ALGORITHMS,
        f"Only {joined(stated)} reach DTLZ3's front",
        listed(stated),
        Rule(text, reach),
    )
    rule = always_best(_rows(7, *BASELINES), "LSMOF")
    yield _say(7, BASELINES, "LSMOF is the best baseline on DTLZ3", "all", rule, False)
    text = f"holds if its median run comes within {NEAR} of less of the front"
    claim = f"LSMOF's solutions are less widely spread than {DVS}'s"
    yield _say(7, ["LSMOF", DVS], claim, "less", Rule(text, spread))


def _cover(names: list[str], amount: str, low: int, high: int) -> Statement:
    def apply(e: OurRuns) -> Finding:
        shares = [_covered(e, 8, name) for name in names]
        outcomes = [low <= share <= high for share in shares]
        texts = [f"{share:.0f}%" for share in shares]
        return Finding(listed(texts), _of_each(outcomes), f"They cover {joined(texts)} of it.")

    text = f"holds if both median runs come within {NEAR} of {low}-{high}% of it; partly if one"
    claim = f"{' and '.join(names)} find {amount} of DTLZ7's front"
    return _say(8, names, claim, amount, Rule(text, apply))


def _figure_8() -> Iterator[Statement]:
    slow = ["LMOCSO", "FDV"]

    def dominated(e: OurRuns) -> Finding:
        kept = moocore.is_nondominated(_median_front(e, 8, DS), keep_weakly=True)
        figure = f"{(~kept).sum()} of {len(kept)}"
        return Finding(
            figure, _of_each([not kept.all()]), f"In its median run, {figure} are dominated."
        )

    def in_part(e: OurRuns) -> tuple[int, int]:
        cell = Cell("LSMOF", *FIGURE_ROWS[8][0])
        if not (fronts := [F for key, F in e.records.fronts.items() if key[0] == cell]):
            raise NotRun
        shares = ((cdist(_front(8), F) < NEAR).any(axis=1).mean() for F in fronts)
        return sum(share < 0.95 for share in shares), len(fronts)

    def short(e: OurRuns) -> Finding:
        shares = [100 * float(_near(e, 8, name).any(axis=0).mean()) for name in slow]
        texts = [f"{share:.0f}%" for share in shares]
        verdict = _of_each([share < 50 for share in shares])
        words = f"Of their solutions, {joined(texts)} are on it."
        return Finding(f"{listed(texts)} of members are there", verdict, words)

    yield _say(
        8,
        PAPER_ALGORITHMS,
        f"{DVS} is the best on DTLZ7",
        "all",
        always_best(_rows(8, *PAPER_ALGORITHMS), DVS),
        False,
    )
    yield _cover(["LSMOF", "WOF"], "half", 35, 65)
    yield _cover([DS, DVS], "all", 95, 100)
    rule = Rule("holds if its median run has a dominated member", dominated)
    yield _say(8, [DS], f"{DS} keeps dominated solutions", "some", rule)
    text = f"holds if both median runs have most members beyond {NEAR} of it; partly if one"
    yield _say(8, slow, "LMOCSO and FDV stop short of DTLZ7's front", "both", Rule(text, short))
    text = f"holds if most of its runs come within {NEAR} of less than 95% of it"
    rule = majority(in_part, "runs")._replace(text=text)
    claim = "LSMOF often finds only a part of DTLZ7's front"
    yield _say(8, ["LSMOF"], claim, "often", rule)._replace(where="Section IV-D, paragraph 2")


def _measure(e: OurRuns, name: str, row: Row, measure: Callable[[History], float]) -> list[float]:
    """Of each run's checkpoints. They leave out the result, which a final cut may have changed."""
    found = [steps for key, steps in e.records.histories.items() if key[0] == Cell(name, *row)]
    if len(found) < 2:
        raise NotRun
    return [measure(steps[:-1] or steps) for steps in found]


def _igd_at(evaluations: float) -> Callable[[History], float]:
    return lambda steps: next((igd for at, igd in steps[::-1] if at <= evaluations), steps[0][1])


def _lowest(cases: Sequence[Mapping[str, list[float]]], name: str, unit: str) -> Finding:
    exceptions = []
    for values in cases:
        rivals = [other for key, other in values.items() if key != name]
        if min(map(statistics.mean, rivals)) <= statistics.mean(values[name]):
            exceptions.append(any(significantly_better("IGD", r, values[name]) for r in rivals))
    return without_exception(len(cases), exceptions, unit)


def _ratio(e: OurRuns, name: str, row: Row, evaluations: float) -> float:
    then, last = (_measure(e, name, row, _igd_at(at)) for at in (evaluations, math.inf))
    return statistics.median(then) / statistics.median(last)


def _figure_9() -> Iterator[Statement]:
    rows, stalled = FIGURE_ROWS[9], [name for name in BASELINES if name != "LSMOF"]

    def fastest(e: OurRuns) -> Finding:
        moments = [(row, _igd_at(at)) for row in rows for at in EARLY]
        cases = [{name: _measure(e, name, *when) for name in PAPER_ALGORITHMS} for when in moments]
        behind = sum(_lowest([case], DVS, "").verdict != "holds" for case in cases)
        words = (
            f"We compared the algorithms at {len(EARLY)} early moments on each of the figure's two "
            f"problems. A baseline is ahead in {behind or 'none'} of those {len(cases)} "
            "comparisons."
        )
        return _lowest(cases, DVS, "early checkpoints")._replace(words=words)

    def early(e: OurRuns) -> Finding:
        ratios = [_ratio(e, DVS, row, EARLY[-1]) for row in rows]
        outcomes = [ratio <= SETTLED for ratio in ratios]
        texts = [f"{ratio:.2f}" for ratio in ratios]
        each = (f"{text} on {row.problem}" for text, row in zip(texts, rows, strict=True))
        words = (
            f"We call it converged if its IGD is by then at most {SETTLED} times its final IGD. "
            f"That ratio is {joined(each)}."
        )
        return Finding(listed(texts), _of_each(outcomes), words)

    def earliness(steps: History) -> float:
        return -next(at for at, igd in steps if igd <= SETTLED * steps[-1][1])

    def slowest(e: OurRuns) -> Finding:
        cases = [{n: _measure(e, n, row, earliness) for n in PAPER_ALGORITHMS} for row in rows]
        return _lowest(cases, "LSMOF", "panels")

    def stall(e: OurRuns) -> Finding:
        ratios = [_ratio(e, n, row, standard_budget(row.M) / 2) for row in rows for n in stalled]
        outcomes = [ratio <= SETTLED for ratio in ratios]
        figure = f"{sum(outcomes)} of {len(outcomes)} curves"
        return Finding(figure, _of_each(outcomes), f"It is true for {figure}.")

    rule = Rule("on all: it has the lowest IGD at each 10,000 evaluations up to 50,000", fastest)
    claim = f"{DVS} converges fastest"
    yield _say(9, PAPER_ALGORITHMS, claim, "all", rule)._replace(conclusion=claim)
    text = (
        f"holds if in both panels its median IGD there is at most {SETTLED} times that at the "
        "last checkpoint, both before the final cut; partly in one"
    )
    yield _say(9, [DVS], f"{DVS} converges within 50,000 evaluations", "both", Rule(text, early))
    rule = Rule(f"on all: it is the last to come within {SETTLED} times its last IGD", slowest)
    yield _say(9, PAPER_ALGORITHMS, "LSMOF converges slowest", "all", rule)
    rule = always_best(_rows(9, *BASELINES), "LSMOF")
    yield _say(9, BASELINES, "LSMOF ends best among the baselines", "all", rule, False)
    text = (
        f"holds if each median IGD at half the budget is at most {SETTLED} times the last; "
        "partly if some are"
    )
    yield _say(9, stalled, "The baselines other than LSMOF stall", "all", Rule(text, stall))


def _figure_10() -> Iterator[Statement]:
    names = list(MU.values())
    claim = "mu = 10 is best on LSMOP2, LSMOP5 and LSMOP9"
    yield _say(10, names, claim, "all", always_best(_rows(10, *names), DVS))


def tiers(times: Mapping[str, list[float]], drift: float = DRIFT) -> list[list[str]]:
    """From the lowest, in groups between which every gap is significant and beyond drift."""

    def below(a: list[float], b: list[float]) -> bool:
        wide = drift * statistics.mean(a) < statistics.mean(b)
        return wide and significantly_better("IGD", a, b)

    order = sorted(times, key=lambda name: statistics.mean(times[name]))
    cuts = [
        cut
        for cut in range(len(order) + 1)
        if all(below(times[a], times[b]) for a in order[:cut] for b in order[cut:])
    ]
    return [[name for name in times if name in order[a:b]] for a, b in itertools.pairwise(cuts)]


def _order_of_times(measure: Callable[[Sequence[float]], float], what: str, drift: float) -> Rule:
    """`measure` takes an algorithm's times with one seed, in the order of the figure's rows."""

    def apply(e: OurRuns) -> Finding:
        cells = _rows(11, *PAPER_ALGORITHMS).cells
        for cell in cells:
            e.values("IGD", cell)
        if not (e.timings and e.timings.machine):
            return Finding("", "not comparable", "We state no order.")
        seconds = {n: [e.timings.seconds[c] for c in _rows(11, n).cells] for n in PAPER_ALGORITHMS}
        times = {n: list(map(measure, zip(*s, strict=True))) for n, s in seconds.items()}
        groups = tiers(times, drift)
        figure = "; then ".join(
            f"{joined(names)}, in no clear order" if len(names) > 1 else names[0]
            for names in groups
        )
        code = f"our {e.timings.code}"
        words = "Our times show no clear order."
        if len(groups) > 1:
            ends = joined(groups[0]), joined(groups[-1])
            words = "With our code, {} is least for {}, and most for {}.".format(what, *ends)
            if any(DVS in names for names in groups[1:-1]):
                words += f" {DVS} lies in between."
        return Finding(f"{code}: {figure}", "not comparable", words)

    return Rule("our times are those of our implementations, and say nothing of MATLAB's", apply)


def _growth(seconds: Sequence[float]) -> float:
    signs = ({DIMENSIONS[0]: -1, DIMENSIONS[-1]: 1}.get(row.D, 0) for row in FIGURE_ROWS[11])
    return math.fsum(sign * value for sign, value in zip(signs, seconds, strict=True))


def _figure_11() -> Iterator[Statement]:
    claim = f"{DVS} takes about as long as {DS}, and less than the others"
    rule = _order_of_times(math.fsum, "the time", DRIFT)
    said = _say(11, PAPER_ALGORITHMS, claim, f"{DVS} and {DS} lowest", rule)
    yield said._replace(conclusion=claim)
    rule = _order_of_times(_growth, "the growth", GROWTH_DRIFT)
    yield _say(11, PAPER_ALGORITHMS, "Time grows with D, and FDV's grows most", "FDV highest", rule)


def statements() -> list[Statement]:
    return [*_figure_7(), *_figure_8(), *_figure_9(), *_figure_10(), *_figure_11()]
