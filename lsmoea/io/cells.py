"""The keys that name a result, in our files and in other people's."""

from typing import NamedTuple


class Row(NamedTuple):
    """A problem of some size. D is as requested, which WFG2 and WFG3 may exceed by one."""

    problem: str
    M: int
    D: int


class Cell(NamedTuple):
    """An algorithm on a row."""

    algorithm: str
    problem: str
    M: int
    D: int

    @property
    def row(self) -> Row:
        return Row(self.problem, self.M, self.D)
