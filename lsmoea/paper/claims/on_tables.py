"""What section IV says about Tables 1-10, in our words."""

from collections.abc import Iterator

from lsmoea.paper.claims.evidence import Evidence
from lsmoea.paper.claims.rules import (
    Rule,
    Statement,
    TablePart,
    always_best,
    beats_each,
    best_ranked,
    count,
    leads_each,
    listed,
    majority,
    more_wins,
    never_best,
    never_wins,
    rank_last,
    some_row_is_zero,
)
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import ABLATIONS, BASELINES, DVS, TABLES

DS = "LMOEA-DS"
T = {
    number: TablePart(table.indicator, table.rows, table.columns)
    for number, table in TABLES.items()
}


def _say(number: int, rows: TablePart, claim: str, stated: object, rule: Rule) -> Statement:
    # Tables 1-4 have a subsection each, Tables 5-7 a paragraph each, and Tables 8-10 share one.
    place = f"C{number}, paragraph 1" if number <= 4 else f"D, paragraph {min(number - 3, 5)}"
    source, where = f"Table {number}", f"Section IV-{place}"
    return Statement(source, where, claim, str(stated), [rows.indicator], rows.cells, rule)


def _printed(number: int, mark: str) -> list[int]:
    """The text quotes the footers."""
    return [int(footer[mark]) for footer in published.tallies() if footer["table"] == str(number)]


def _conclusion(number: int, conclusion: str) -> Statement:
    """What the paper concludes from an ablation. The count behind it is another statement."""
    rule = more_wins(T[number], DVS, ABLATIONS[number][0])
    return _say(number, T[number], conclusion, "better", rule)._replace(conclusion=conclusion)


def _ablation(number: int) -> Statement:
    table, variant = T[number], ABLATIONS[number][0]
    stated = _printed(number, "minus") + _printed(number, "plus")
    rule = count(
        stated,
        [1, -1],
        lambda e: [table.wins(e, DVS, variant), table.wins(e, variant, DVS)],
        "it wins more often than it loses",
        lambda e: table.wins(e, DVS, variant) > table.wins(e, variant, DVS),
        "It wins {} rows and loses {}.",
    )
    claim = f"Wins and losses of {DVS} against {variant}, in {len(table.rows)} rows"
    return _say(number, table, claim, listed(stated), rule)


def _wins(number: int) -> Statement:
    table, stated = T[number], _printed(number, "minus")
    rule = count(
        stated,
        [1] * len(stated),
        lambda e: [table.wins(e, DVS, name) for name in BASELINES],
        "it beats each more often than it loses to it",
        lambda e: all(table.wins(e, DVS, name) > table.wins(e, name, DVS) for name in BASELINES),
    )
    claim = f"Wins of {DVS} against {listed(BASELINES)}, in {len(table.rows)} rows"
    return _say(number, table, claim, listed(stated), rule)


def _best_in(number: int, name: str, stated: int) -> Statement:
    table, rivals = T[number], [other for other in BASELINES if other != name]
    rule = count(
        [stated],
        [1],
        lambda e: [table.best_count(e, name)],
        f"it is best more often than any {'' if name == DVS else 'other '}baseline",
        lambda e: table.best_count(e, name) > max(table.best_count(e, other) for other in rivals),
    )
    claim = f"{name} has the best mean {table.indicator} in {stated} of {len(table.rows)} rows"
    return _say(number, table, claim, stated, rule)


def _best_on(number: int, name: str, problems: str = "", n_obj: int = 0) -> Statement:
    rows = T[number].where(problems, n_obj)
    place = listed(problems.split()) or "all two-objective rows"
    claim = f"{name} has the best mean {rows.indicator} on {place}"
    return _say(number, rows, claim, "all", always_best(rows, name))


def _best_baseline(number: int, name: str) -> Statement:
    rows = T[number].among(*BASELINES)
    claim = f"{name} is the best of the five baselines"
    return _say(number, rows, claim, "best", best_ranked(rows, name))


def _mostly_best(number: int, n_obj: int = 0) -> Statement:
    rows = T[number].where(n_obj=n_obj)
    kind = "two-objective rows" if n_obj else "rows"
    claim = f"{DVS} has the best mean {rows.indicator} in most {kind}"
    return _say(
        number, rows, claim, "most", majority(lambda e: (rows.best_count(e, DVS), len(rows.rows)))
    )


def _overall() -> Iterator[Statement]:
    igd, hv = (T[n]._replace(rows=T[n].rows + T[n + 1].rows + T[n + 2].rows) for n in (5, 8))
    yield Statement(
        "Tables 5-10",
        "Section IV-D, paragraph 5, and the abstract",
        f"{DVS} is significantly better than all five baselines overall",
        "better",
        ["IGD", "HV"],
        igd.cells,
        leads_each([igd, hv], DVS),
        conclusion=f"{DVS} is better than all five baselines overall",
    )
    claim = f"In HV, {DVS} is better than each baseline on most problems"
    yield _say(8, hv, claim, "most", beats_each([hv], DVS))._replace(source="Tables 8-10")


def _ablations() -> Iterator[Statement]:
    yield _conclusion(1, "The preprocessing beats a random choice of individuals")
    yield _ablation(1)
    rows, variant = T[1].where(but="WFG2"), ABLATIONS[1][0]
    yield _say(1, rows, f"{variant} wins only on WFG2", "all", never_wins(rows, variant, DVS))
    yield _conclusion(2, "The centre point improves on two boundary points alone")
    yield _ablation(2)
    yield _conclusion(3, "Diversity sampling improves on convergence sampling alone")
    claim = f"{DVS} is better than {ABLATIONS[3][0]} in all 27 rows"
    yield _say(3, T[3], claim, "all", always_best(T[3], DVS))
    yield _conclusion(4, "The out-of-bounds handling beats sampling within the bounds")
    yield _ablation(4)


def _dtlz() -> Iterator[Statement]:
    yield _best_in(5, DVS, 36)
    yield _wins(5)
    yield _best_on(5, DVS, "DTLZ1 DTLZ2 DTLZ3 DTLZ4 DTLZ7")
    yield _best_on(5, DVS, n_obj=2)
    rows = T[5].where("DTLZ5 DTLZ6", 3)
    claim = f"{DVS} is not the best on three-objective DTLZ5 and DTLZ6"
    yield _say(5, rows, claim, "all", never_best(rows, DVS))
    rows = T[5].where(but="DTLZ6 DTLZ7").among(DS, DVS)
    claim = f"{DS} does well, by beating {DVS}, only on DTLZ6 and DTLZ7"
    yield _say(5, rows, claim, "all", never_wins(rows, DS, DVS))
    yield _best_baseline(5, "LSMOF")
    claim = "LMOCSO, WOF and FDV fail to do well on DTLZ"
    yield _say(5, T[5], claim, "last", rank_last(T[5], "LMOCSO", "WOF", "FDV"))


def _lsmop() -> Iterator[Statement]:
    table, two, pair = T[6], T[6].where(n_obj=2), ["LSMOF", "WOF"]
    yield _best_in(6, DVS, 34)
    yield _wins(6)
    yield _say(6, table, "LMOCSO and FDV are never best", "all", never_best(table, "LMOCSO", "FDV"))
    rule = count(
        [5, 5],
        [-1, -1],
        lambda e: [table.wins(e, name, DVS) for name in pair],
        "each loses more often than it wins",
        lambda e: all(table.wins(e, DVS, name) > table.wins(e, name, DVS) for name in pair),
    )
    yield _say(6, table.among(*pair, DVS), f"Wins of LSMOF and WOF against {DVS}", "5, 5", rule)

    def wins_of_the_pair(e: Evidence) -> tuple[int, int]:
        part, whole = (sum(rows.wins(e, name, DVS) for name in pair) for rows in (two, table))
        return part, whole

    claim = f"The wins of LSMOF and WOF against {DVS} are mainly with two objectives"
    yield _say(6, table.among(*pair, DVS), claim, "most", majority(wins_of_the_pair))
    rows = table.where(n_obj=3, but="LSMOP1 LSMOP5")
    claim = f"LSMOF and WOF do worse than {DVS} on three-objective LSMOP2-4 and LSMOP6-9"
    yield _say(6, rows.among(*pair, DVS), claim, "most", beats_each([rows.among(*pair, DVS)], DVS))
    yield _best_baseline(6, DS)
    rows = rows.among(DS, *pair)
    claim = f"{DS} is better than LSMOF and WOF on three-objective LSMOP2-4 and LSMOP6-9"
    yield _say(6, rows, claim, "all", always_best(rows, DS))
    rule = count(
        [14],
        [1],
        lambda e: [table.wins(e, DS, DVS)],
        "no other baseline wins as often",
        lambda e: table.wins(e, DS, DVS) > max(table.wins(e, b, DVS) for b in BASELINES if b != DS),
    )
    yield _say(6, table, f"Wins of {DS} against {DVS}", 14, rule)
    eight = table.where("LSMOP8")
    rule = majority(lambda e: (eight.wins(e, DS, DVS), len(eight.rows)))
    yield _say(6, eight.among(DS, DVS), f"{DS} beats {DVS} especially on LSMOP8", "most", rule)
    yield _best_on(6, DVS, "LSMOP2 LSMOP4 LSMOP6 LSMOP9")

    def not_best(e: Evidence) -> tuple[int, int]:
        part, whole = (len(rows.rows) - rows.best_count(e, DVS) for rows in (two, table))
        return part, whole

    claim = f"The rows in which {DVS} is not best mainly have two objectives"
    yield _say(6, table, claim, "most", majority(not_best))


def _wfg() -> Iterator[Statement]:
    table, pair = T[7], ["LMOCSO", "WOF"]
    yield _best_in(7, DVS, 33)
    yield _wins(7)
    yield _say(7, table, "LSMOF is never best", "all", never_best(table, "LSMOF"))
    rule = count(
        [2, 2],
        [0, 0],
        lambda e: [table.best_count(e, name) for name in pair],
        f"each is best less often than {DS}",
        lambda e: max(table.best_count(e, name) for name in pair) < table.best_count(e, DS),
    )
    yield _say(7, table, "LMOCSO and WOF each have the best mean IGD in 2 rows", "2, 2", rule)
    yield _best_on(7, "FDV", "WFG1")
    yield _best_baseline(7, DS)
    yield _best_in(7, DS, 11)
    rows = table.where(but="WFG4 WFG5 WFG6")
    yield _say(7, rows, f"{DS} is best only on WFG4, WFG5 and WFG6", "all", never_best(rows, DS))
    yield _best_on(7, DVS, "WFG2 WFG3 WFG7 WFG9")
    yield _mostly_best(7, n_obj=2)


def _hypervolumes() -> Iterator[Statement]:
    yield _wins(8)
    yield _best_on(8, DVS, "DTLZ2 DTLZ3 DTLZ4 DTLZ7")
    yield _best_on(8, DVS, n_obj=2)
    yield _wins(9)
    yield _best_on(9, DVS, "LSMOP4 LSMOP6 LSMOP8 LSMOP9")
    rows = T[9].where(n_obj=2)
    claim = "In some two-objective rows every algorithm has an HV of 0"
    yield _say(9, rows, claim, "some", some_row_is_zero(rows))
    yield _wins(10)
    yield _best_on(10, DVS, "WFG3 WFG7 WFG9")
    yield _mostly_best(10)


def statements() -> list[Statement]:
    return [*_overall(), *_ablations(), *_dtlz(), *_lsmop(), *_wfg(), *_hypervolumes()]
