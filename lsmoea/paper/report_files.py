"""The names of the report's files."""

from lsmoea.paper.design.layout import TABLES

PAGES = ["README", "counts", "readings", "claims", "differences", "controls", "rivals", "beyond"]
_DATA = ["cells.csv", "tallies.csv", "claims.csv", "readings.csv", "summary.json"]
_PICTURES = ["map.png", "scatter.png", "readings.png"]
_BEYOND_PICTURES = ["ranks.png", "convergence.png"]


def report_files(whole_study: bool) -> list[str]:
    """Every file in paper_check/. Only the paper's whole study draws those beyond the paper."""
    pages = [f"{stem}.md" for stem in [*PAGES, *(table.name for table in TABLES.values())]]
    return [*_DATA, "report.html", *pages, *_PICTURES, *(_BEYOND_PICTURES if whole_study else [])]
