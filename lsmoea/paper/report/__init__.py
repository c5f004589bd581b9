"""paper_check/: the comparison as data, as linked pages, and as one offline HTML file."""

# A job that draws one figure needs neither pandas nor the rest of the report.
lazy from lsmoea.paper.report.writing import write_report

__all__ = ["write_report"]
