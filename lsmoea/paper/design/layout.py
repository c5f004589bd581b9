"""The paper's tables and figures as it printed them, which a study's runs are compared with.

What a study runs is in config/paper.yaml. A study is the paper's only if the two agree.
"""

from collections.abc import Iterable

from lsmoea.algorithms import ALGORITHMS
from lsmoea.paper.design import published
from lsmoea.study.model import Cell, Row, Table

DVS = "LSMOEA-DVS"
BASELINES = ["LMOEA-DS", "LMOCSO", "LSMOF", "WOF", "FDV"]
REPAIRED = "WOF-repaired"
PAPER_ALGORITHMS = [*BASELINES, DVS]
ABLATIONS = {1: (f"{DVS}-r", 3), 2: (f"{DVS}-two", 2), 3: (f"{DVS}-c", 3), 4: (f"{DVS}-i", 3)}
SUITES = {
    suite: [f"{suite}{number + 1}" for number in range(count)]
    for suite, count in (("DTLZ", 7), ("LSMOP", 9), ("WFG", 9))
}
OBJECTIVES, DIMENSIONS = [2, 3], [500, 1000, 2000]
FIRST_READING = "first-reading"  # the default up to release 1.3.0
BLIND_DIMENSION = 2000  # the one size that was first run after the present default was frozen
PAPER_SEEDS = list(range(1, 21))
MU = {mu: DVS if mu == 10 else f"{DVS}-mu{mu}" for mu in (2, 5, 10, 15, 20, 30)}


def _rows(problems: Iterable[str], objectives: list[int], dimensions: list[int]) -> list[Row]:
    return [
        Row(name, n_obj, n_var) for name in problems for n_obj in objectives for n_var in dimensions
    ]


def _printed_table(number: int, indicator: str, cells: list[Cell]) -> Table:
    rows = list(dict.fromkeys(cell.row for cell in cells))
    columns = list(dict.fromkeys(cell.algorithm for cell in cells))
    if number in ABLATIONS:
        subject = f"of {' and '.join(columns)} with {rows[0].M} objectives"
    else:
        subject = f"on the {rows[0].problem.rstrip('1')} problems"
    title = f"Table {number}. {indicator} {subject}"
    return Table(f"table{number:02}", title, indicator, rows, columns, number not in ABLATIONS)


TABLES = {key[0]: _printed_table(*key, cells) for key, cells in sorted(published.grids().items())}
FIGURE_ROWS = {
    7: [Row("DTLZ3", 3, 2000)],
    8: [Row("DTLZ7", 2, 1000)],
    9: [Row("DTLZ1", 3, 2000), Row("DTLZ5", 2, 1000)],
    10: _rows(["LSMOP2", "LSMOP5", "LSMOP9"], [3], [500]),
    11: _rows(["LSMOP1"], OBJECTIVES, DIMENSIONS),
}


def figure_cells(number: int) -> list[Cell]:
    algorithms = list(MU.values()) if number == 10 else PAPER_ALGORITHMS
    return [Cell(algorithm, *row) for row in FIGURE_ROWS[number] for algorithm in algorithms]


def twin_of(name: str, reading: str) -> str:
    """The name of a variant of LSMOEA-DVS under a reading; any other name as it is."""
    twin = name.replace(DVS, f"{DVS}-{reading}", 1)
    return twin if name in ALGORITHMS and twin in ALGORITHMS else name


def as_written(name: str) -> str:
    """The name of a variant of LSMOEA-DVS without our departures; any other name as it is."""
    return twin_of(name, "as-written")


def _twins(cells: Iterable[Cell]) -> list[Cell]:
    return [Cell(as_written(cell.algorithm), *cell.row) for cell in cells]


def _under_both_readings(cells: list[Cell]) -> frozenset[Cell]:
    return frozenset(cells + _twins(cells))


FRONT_CELLS = _under_both_readings(figure_cells(7) + figure_cells(8))
# Beyond the paper: the algorithms that are compared, and the rows whose convergence is drawn.
DESCENT = "Descent"
BEYOND_ALGORITHMS = [*PAPER_ALGORITHMS, "NSGA-II", DESCENT]
CURVE_ROWS = [
    Row("LSMOP1-mirrored", 2, 500),
    Row("Deblurring", 2, 1024),
    Row("DTLZ1-rotated", 2, 500),
]
TRACED_CELLS = _under_both_readings(figure_cells(9)) | {
    Cell(name, *row) for name in BEYOND_ALGORITHMS for row in CURVE_ROWS
}
PAPER_CELLS = {cell for table in TABLES.values() for cell in table.cells} | set(figure_cells(10))


def paper_names(reading: str) -> dict[str, str]:
    """The paper's name for each algorithm of a reading. Its runs are judged under that name."""
    return {twin_of(cell.algorithm, reading): cell.algorithm for cell in PAPER_CELLS}


PAPER_NAMES = paper_names("as-written")
