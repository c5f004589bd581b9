"""The checkable sentences of the paper's section IV, each judged on three kinds of evidence."""

from typing import NamedTuple

from lsmoea.paper.claims import on_figures, on_tables
from lsmoea.paper.claims.evidence import Evidence, NotRun, OurRuns, Printed
from lsmoea.paper.claims.rules import Finding, Statement
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DVS
from lsmoea.study.records import Records

NOT_APPLICABLE = Finding("", "")


class Claim(NamedTuple):
    """A row of claims.csv; docs/verdicts.md explains the columns."""

    source: str
    claim: str
    published: str
    ours: str
    verdict: str
    rule: str
    as_written: str = ""
    in_own_tables: str = ""
    cells_reproduced: str = ""
    as_written_figure: str = ""
    own_tables_figure: str = ""


def statements() -> list[Statement]:
    return on_tables.statements() + on_figures.statements()


def finding(statement: Statement, evidence: Evidence) -> Finding:
    try:
        return statement.rule.apply(evidence)
    except NotRun:
        return Finding("", "missing")


def _in_print(statement: Statement) -> Finding:
    if statement.needs_runs:
        return NOT_APPLICABLE
    figure, verdict = finding(statement, Printed())
    entries = [published.by_cell()[statement.indicator, cell] for cell in statement.cells]
    doubtful = verdict != "holds" and any(e.mean_erratum or e.mark_erratum for e in entries)
    return Finding(figure + "; some of these cells are in the errata" * doubtful, verdict)


def _cells_reproduced(statement: Statement, c: Comparison) -> str:
    rate = c.rate_of(statement.indicator, statement.cells)
    return f"{rate.reproduced} of {rate.scored}" if rate.scored else ""


def check_claims(c: Comparison, as_written: Records | None = None) -> list[Claim]:
    """`as_written` has the same cells under the other reading, by the same names."""
    runs, other_runs, claims = OurRuns(c.records), OurRuns(as_written or Records()), []
    for statement in statements():
        involved = any(cell.algorithm.startswith(DVS) for cell in statement.cells)
        other = finding(statement, other_runs) if involved else NOT_APPLICABLE
        ours, printed = finding(statement, runs), _in_print(statement)
        claims.append(
            Claim(
                statement.source,
                statement.claim,
                statement.published,
                ours.figure,
                ours.verdict,
                statement.rule.text,
                as_written=other.verdict,
                in_own_tables={"holds": "yes", "": ""}.get(printed.verdict, "no"),
                cells_reproduced=_cells_reproduced(statement, c),
                as_written_figure=other.figure,
                own_tables_figure=printed.figure,
            )
        )
    return claims
