"""paper_check/: the comparison as data, as linked pages, and as one offline HTML file."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lsmoea.paper.report.writing import write_report

__all__ = ["write_report"]


def __getattr__(name: str) -> Any:
    """Import the writer late: the Snakefile needs `files`, but neither pandas nor Matplotlib."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from lsmoea.paper.report.writing import write_report

    return write_report
