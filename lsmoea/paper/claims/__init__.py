"""The paper's checkable sentences, each judged on three kinds of evidence."""

from typing import NamedTuple

from lsmoea.paper.claims import on_figures, on_tables
from lsmoea.paper.claims.evidence import Evidence, NotRun, OurRuns, Printed
from lsmoea.paper.claims.judgement import Findings, Judgement, judge_claim
from lsmoea.paper.claims.rules import Finding, Statement
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DVS
from lsmoea.paper.design.timings import Timings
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
    where: str = ""
    main: bool = False
    judgement: str = ""


class Assessment(NamedTuple):
    """A claim with all that the report says of it."""

    row: Claim
    conclusion: str
    found: Findings
    judged: Judgement


def statements() -> list[Statement]:
    return on_tables.statements() + on_figures.statements()


def finding(statement: Statement, evidence: Evidence) -> Finding:
    try:
        return statement.rule.apply(evidence)
    except NotRun:
        return Finding("", "missing", "The runs are missing.")


def _in_print(statement: Statement) -> Finding:
    if statement.needs_runs:
        return NOT_APPLICABLE
    found = finding(statement, Printed())
    entries = [published.by_cell()[i, c] for i in statement.indicators for c in statement.cells]
    if found.verdict != "holds" and any(e.mean_erratum or e.mark_erratum for e in entries):
        return found._replace(figure=f"{found.figure}; some of these cells are suspected misprints")
    return found


def assess_claims(
    c: Comparison, as_written: Records | None = None, timings: Timings | None = None
) -> list[Assessment]:
    """`as_written` has the same cells under the other reading, by the same names."""
    runs, other_runs, claims = OurRuns(c.records, timings), OurRuns(as_written or Records()), []
    for statement in statements():
        involved = any(cell.algorithm.startswith(DVS) for cell in statement.cells)
        other = finding(statement, other_runs) if involved else NOT_APPLICABLE
        found = Findings(finding(statement, runs), other, _in_print(statement))
        judged, rate = judge_claim(statement, found, c), statement.rate(c)
        row = Claim(
            statement.source,
            statement.claim,
            statement.published,
            found.ours.figure,
            found.ours.verdict,
            statement.rule.text,
            as_written=other.verdict,
            in_own_tables={"holds": "yes", "": ""}.get(found.printed.verdict, "no"),
            cells_reproduced=f"{rate.reproduced} of {rate.scored}" if rate.scored else "",
            as_written_figure=other.figure,
            own_tables_figure=found.printed.figure,
            where=statement.where,
            main=bool(statement.conclusion),
            judgement=judged.judgement,
        )
        claims.append(Assessment(row, statement.conclusion, found, judged))
    return claims


def check_claims(c: Comparison, as_written: Records | None = None) -> list[Claim]:
    """The rows of claims.csv."""
    return [claim.row for claim in assess_claims(c, as_written)]
