"""Whether the runs of one cell are really of several cases, such as sizes or scenarios.

Every column that the reader does not use is a suspect, and so is the file that a run came from.
Its heading, and what it does to the scores, tell a case from a mere description such as a host.
"""

import itertools
import math
import re
import statistics
from collections.abc import Iterator, Mapping, Sequence

import scipy  # It loads scipy.stats, which is slow, on first use.

from lsmoea.core.errors import InputError, match_name
from lsmoea.io.cells import Cell
from lsmoea.io.inference.columns import role
from lsmoea.io.table import listed

FILE = "files"  # stands for the heading, where the file tells the runs apart
BUDGET = "evaluations"  # likewise, where the evaluations that the runs took do
# Each is matched against the whole words of a heading.
_DESCRIPTION = re.compile(
    r"(host|node|machine|server|user|worker|job)(name|id)?|(run|wall|cpu|start|end|date)?time|"
    r"computer|cpus?|gpus?|cores?|threads?|pid|memory|date|day|timestamp|seconds|duration|elapsed|"
    r"notes?|comments?|remarks?|status|converged|success|points|solutions|rank|os|platform|batch"
)
_CASE = re.compile(
    r"(size|dim|dimension|var|variable|obj|objective|prob|problem|instance|scenario|case|dataset|"
    r"function|param|parameter|config|setting|algo|algorithm|method|variant|limit|rule)s?|"
    r"noise|budget|pop|popsize|population|configuration"
)
_OF_OUTPUT = re.compile(r"front|archive|file|log|output")  # whose size is no size of a case
_SIZE_IN_NAME = re.compile(r"(?<![a-z])(?:[dm]|dim|n_?var)[_=-]?\d+|\d+d(?![a-z])", re.IGNORECASE)
_SIGNIFICANT, _CERTAIN = 0.05, 0.001
_WIDE_GAP = 5  # deviations between two levels' means; a trend that is cut in two gives 3.5
_OTHER_BUDGET = 1.25  # a ratio of evaluations that a last generation's overshoot does not explain

Levels = dict[str, list[float]]  # the scores of one cell, by what a column says of their runs


def _has_word(heading: str, words: re.Pattern[str]) -> bool:
    found = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", heading)
    return any(words.fullmatch(word.casefold()) for word in found)


def _effect_p(cells: list[Levels]) -> float:
    """Of Kruskal and Wallis's test, summed over the cells, that the level changes the score."""
    statistic, freedom = 0.0, 0
    for levels in cells:
        if len({score for scores in levels.values() for score in scores}) > 1:
            statistic += scipy.stats.kruskal(*levels.values()).statistic
            freedom += len(levels) - 1
    return float(scipy.stats.chi2.sf(statistic, freedom)) if freedom else 1.0


def _has_wide_gap(levels: Levels) -> bool:
    """Whether two levels lie far apart for the scatter within them."""
    samples = sorted((s for s in levels.values() if len(s) > 2), key=statistics.fmean)
    for low, high in itertools.pairwise(samples):
        scatter = math.sqrt((statistics.variance(low) + statistics.variance(high)) / 2)
        if statistics.fmean(high) - statistics.fmean(low) > _WIDE_GAP * scatter:
            return True
    return False


def _names_sizes(levels: Levels) -> bool:
    """Whether the names of one cell's files state different sizes, as D100 and D200 do."""
    sizes = {tuple(_SIZE_IN_NAME.findall(name.casefold())) for name in levels}
    return len(sizes - {()}) > 1


def _has_repeats(levels: Levels) -> bool:
    """Whether the levels have two runs each on average, which a run's own number has not."""
    return 2 * len(levels) <= sum(map(len, levels.values()))


def _budgets(counts: Sequence[int]) -> list[int]:
    """The budgets that one cell's runs had; none if they ended here and there, as on converging."""
    groups: list[list[int]] = []
    for count in sorted(counts):
        if not groups or count > _OTHER_BUDGET * groups[-1][-1]:
            groups.append([])
        groups[-1].append(count)
    return [own[0] for own in groups if len(own) > 2 and own[-1] <= _OTHER_BUDGET * own[0]]


def _require_one_budget(evaluations: Mapping[Cell, Sequence[int]]) -> None:
    for cell, counts in evaluations.items():
        if len(budgets := _budgets(counts)) > 1:
            raise InputError(
                f"Runs of {listed([cell.algorithm])} on {listed([cell.problem])} had different "
                f"budgets ({listed([f'{budget:,}' for budget in budgets], 3)} evaluations). Put "
                "the budget into the name of the problem or the algorithm. If they are all runs "
                f"of one case, give --pool {BUDGET}."
            )


class Cases:
    """The score of each run, with the labels that had no part in finding its cell."""

    def __init__(self) -> None:
        self._scores: dict[str, dict[tuple[str, Cell], Levels]] = {}  # by heading

    def add(self, indicator: str, cell: Cell, score: float, labels: Mapping[str, str]) -> None:
        if math.isfinite(score):
            for heading, level in labels.items():
                levels = self._scores.setdefault(heading, {}).setdefault((indicator, cell), {})
                levels.setdefault(level, []).append(score)

    def doubts(
        self, pooled: Sequence[str], evaluations: Mapping[Cell, Sequence[int]]
    ) -> Iterator[str]:
        """Yield a warning for each suspect that may part cases. Raise if one plainly does."""
        suspects = dict.fromkeys([*self._scores, BUDGET])
        cleared = {match_name("column for --pool", name, suspects) for name in pooled}
        if BUDGET not in cleared:
            _require_one_budget(evaluations)
        for heading, cells in self._scores.items():
            is_file = heading == FILE or role(heading) == "source"
            is_cleared = heading in cleared or (is_file and FILE in cleared)
            if is_cleared or not heading:
                continue
            # One indicator decides, as the others are of the same runs.
            first = next(iter(cells))[0]
            mixed = [own for (indicator, _), own in cells.items() if indicator == first]
            if mixed := [levels for levels in mixed if len(levels) > 1]:
                yield from _judged(heading, mixed, is_file)


def _judged(heading: str, mixed: list[Levels], is_file: bool) -> Iterator[str]:
    repeated = list(filter(_has_repeats, mixed))
    is_output = not is_file and _has_word(heading, _OF_OUTPUT)
    names_case = _has_word(heading, _CASE) and not is_output
    is_description = is_output or (_has_word(heading, _DESCRIPTION) and not names_case)
    has_wide_gap = any(map(_has_wide_gap, repeated))
    p = _effect_p(repeated)
    if is_file:
        is_case = any(map(_names_sizes, mixed))
    else:  # A case recurs, in a cell or across cells. A measurement does not.
        recurs = repeated or (mixed[1:] and mixed[0].keys() == mixed[1].keys())
        is_case = bool(recurs and names_case) or p < _CERTAIN
    what = "their files" if heading == FILE else f"the column {listed([heading])!r}"
    cause = f"Runs of one algorithm and problem differ in {what} ({listed([*mixed[0]], 3)})"
    flag = f"--pool {heading}" if re.fullmatch(r"\w+", heading) else "its heading to --pool"
    is_plain = p < _SIGNIFICANT and has_wide_gap
    if not is_description and (is_case or is_plain):
        raise InputError(
            f"{cause}, which seems to tell cases apart. Say so in a column headed problem, "
            f"algorithm, M or D. If they are all runs of one case, give {flag}."
        )
    is_doubtful = p < _SIGNIFICANT or (repeated and not is_file)
    if is_plain or p < _CERTAIN or (is_doubtful and not is_description):
        yield f"{cause}. They were pooled; to say that this is right, give {flag}."
