"""Which runs stand behind each table and figure, and the study that a configuration asks for."""

import dataclasses
from collections.abc import Iterable

from lsmoea.algorithms import ALGORITHMS
from lsmoea.core.errors import InputError, match_name
from lsmoea.problems import PROBLEMS
from lsmoea.study.config import Settings
from lsmoea.study.loading import is_file_source
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource, Row, Study, Table

DVS = "LSMOEA-DVS"
BASELINES = ["LMOEA-DS", "LMOCSO", "LSMOF", "WOF", "FDV"]
REPAIRED = "WOF-repaired"
PAPER_ALGORITHMS = [*BASELINES, DVS]
ABLATIONS = {1: (f"{DVS}-r", 3), 2: (f"{DVS}-two", 2), 3: (f"{DVS}-c", 3), 4: (f"{DVS}-i", 3)}
ABLATION_PROBLEMS = [
    "DTLZ1",
    "DTLZ5",
    "DTLZ7",
    "LSMOP2",
    "LSMOP6",
    "LSMOP9",
    "WFG2",
    "WFG3",
    "WFG9",
]
SUITES = {
    suite: [f"{suite}{number + 1}" for number in range(count)]
    for suite, count in (("DTLZ", 7), ("LSMOP", 9), ("WFG", 9))
}
OBJECTIVES, DIMENSIONS = [2, 3], [500, 1000, 2000]
MU = {mu: DVS if mu == 10 else f"{DVS}-mu{mu}" for mu in (2, 5, 10, 15, 20, 30)}


def _rows(problems: Iterable[str], objectives: list[int], dimensions: list[int]) -> list[Row]:
    return [
        Row(name, n_obj, n_var) for name in problems for n_obj in objectives for n_var in dimensions
    ]


def _paper_tables() -> dict[int, Table]:
    tables = {}
    for number, (variant, n_obj) in ABLATIONS.items():
        title = f"Table {number}. IGD of {variant} and {DVS} with {n_obj} objectives"
        rows = _rows(ABLATION_PROBLEMS, [n_obj], DIMENSIONS)
        tables[number] = Table(f"table{number:02}", title, "IGD", rows, [variant, DVS], False)
    for indicator in ("IGD", "HV"):
        for suite, problems in SUITES.items():
            number, rows = len(tables) + 1, _rows(problems, OBJECTIVES, DIMENSIONS)
            title = f"Table {number}. {indicator} on the {suite} problems"
            tables[number] = Table(f"table{number:02}", title, indicator, rows, PAPER_ALGORITHMS)
    return tables


TABLES = _paper_tables()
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


def as_written(name: str) -> str:
    """The name of a variant of LSMOEA-DVS without our departures; any other name as it is."""
    twin = name.replace(DVS, f"{DVS}-as-written", 1)
    return twin if name in ALGORITHMS and twin in ALGORITHMS else name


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
# Records of the other reading are drawn and judged under the paper's names.
PAPER_NAMES = {as_written(cell.algorithm): cell.algorithm for cell in PAPER_CELLS}


def _not_hidden(kind: str, own: Iterable[str], built_in: Iterable[str]) -> list[str]:
    """The built-in names that the user's leave free. Those of the paper's study cannot be taken."""
    reserved = {*PAPER_NAMES, *PAPER_NAMES.values(), *BEYOND_ALGORITHMS}
    taken = {n.casefold() for n in built_in if n in reserved or n.startswith(tuple(SUITES))}
    for name in own:
        if name.casefold() in taken:
            raise InputError(f"The {kind} name {name!r} is taken; choose another for yours.")
        taken.add(name.casefold())
    return [name for name in built_in if name.casefold() not in map(str.casefold, own)]


def _algorithm_sources(settings: Settings) -> dict[str, AlgorithmSource]:
    own = settings.get("custom_algorithms", {})
    sources = {name: AlgorithmSource(name) for name in _not_hidden("algorithm", own, ALGORITHMS)}
    sources |= {name: AlgorithmSource(**entry) for name, entry in own.items()}
    for given, parameters in settings.get("parameters", {}).items():
        old = sources[name := match_name("algorithm", given, sources)]
        sources[name] = AlgorithmSource(old.source, old.parameters | parameters)
    for source in sources.values():
        source.build()
    return sources


def _problem_sources(settings: Settings) -> dict[str, ProblemSource]:
    own = settings.get("custom_problems", {})
    sources = {name: ProblemSource(name) for name in _not_hidden("problem", own, PROBLEMS)}
    for name, entry in own.items():
        source = entry["source"]
        sources[name] = ProblemSource(
            source if is_file_source(source) else match_name("problem", source, PROBLEMS)
        )
    return sources


def _chosen_rows(settings: Settings, sources: dict[str, ProblemSource]) -> list[Row]:
    """The rows to run, each checked to be a problem that can be scored."""
    listed = [
        Row(match_name("problem", name, sources), *size) for name, *size in settings.get("rows", [])
    ]
    usual = [row.problem for row in listed] or [name for suite in SUITES.values() for name in suite]
    names: list[str] = []
    for given in settings.get("problems", [*usual, *settings.get("custom_problems", {})]):
        name = match_name("problem", given, [*sources, *SUITES])
        names += SUITES.get(name, [name])
    rows = []
    for name in dict.fromkeys(names):
        if sources[name].scalable:
            rows += _rows([name], settings["objectives"], settings["dimensions"])
        else:
            problem = sources[name].build(0, 0)
            rows.append(Row(name, problem.n_obj, problem.n_var))
    rows = [row for row in rows if row in listed or not listed]
    for row in rows:
        if Cell(DVS, *row) not in PAPER_CELLS:
            problem = sources[row.problem].build(row.M, row.D)
            if problem.n_obj != row.M:
                raise InputError(f"{row.problem} has {problem.n_obj} objectives, not {row.M}.")
            if is_file_source(sources[row.problem].source):
                sources[row.problem].reference_set(row.M, row.D)
    return rows


def _with_rows(table: Table, rows: list[Row], problems: Iterable[str]) -> Table:
    """The table, with just the chosen rows of these problems."""
    order = list(problems)
    chosen = {row for row in rows if row.problem in order}
    return dataclasses.replace(
        table, rows=sorted(chosen, key=lambda row: (order.index(row.problem), row))
    )


def _tables(
    settings: Settings, rows: list[Row], columns: list[str], problems: dict[str, ProblemSource]
) -> list[Table]:
    tables = []
    for number in sorted(settings["tables"]):
        table = TABLES[number]
        if number in ABLATIONS:
            same_size = [row for row in rows if table.rows[0].M == row.M]
            tables.append(_with_rows(table, same_size, ABLATION_PROBLEMS))
        else:
            suite = table.rows[0].problem.rstrip("0123456789")
            table = _with_rows(table, rows, (name for name in PROBLEMS if name.startswith(suite)))
            tables.append(dataclasses.replace(table, columns=columns))
    outside = [row for row in rows if not row.problem.startswith(tuple(SUITES))]
    own = settings.get("custom_problems", {})
    groups = {
        "other": [row for row in outside if row.problem not in own],
        "custom": [row for row in rows if row.problem in own],
    }
    for kind, group in groups.items():
        with_front = [row for row in group if problems[row.problem].has_front(row.M, row.D)]
        for indicator, shown in (("IGD", with_front), ("HV", group)):
            name, title = f"{kind}_{indicator.lower()}", f"{indicator} on the {kind} problems"
            if shown:
                tables.append(Table(name, title, indicator, shown, columns))
    return tables


def build_study(settings: Settings) -> Study:
    """The paper's study, narrowed and widened as the settings say. Every name is checked."""
    algorithms, problems = _algorithm_sources(settings), _problem_sources(settings)
    in_paper = {cell.algorithm for cell in PAPER_CELLS}
    own = settings.get("custom_algorithms", {})
    usual = [name for name in algorithms if name in in_paper or name in own]
    chosen = [
        match_name("algorithm", name, algorithms) for name in settings.get("algorithms", usual)
    ]
    last = match_name("algorithm", settings.get("compare_with", DVS), algorithms)
    if "compare_with" in settings:
        chosen.append(last)
    columns = dict.fromkeys([*PAPER_ALGORITHMS, *(name for name in chosen if name not in in_paper)])
    rows = _chosen_rows(settings, problems)
    tables = _tables(settings, rows, [*(name for name in columns if name != last), last], problems)

    wanted = [cell for table in tables for cell in table.cells]
    wanted += [cell for number in settings["figures"] for cell in figure_cells(number)]
    cells = [
        cell for cell in dict.fromkeys(wanted) if cell.algorithm in chosen and cell.row in rows
    ]
    if not cells:
        raise InputError(
            "No run is left: the chosen tables, figures, algorithms and rows do not meet."
        )
    if settings.get("reading") == "as-written":
        cells = list(dict.fromkeys(_twins(cells)))
        tables = [
            dataclasses.replace(table, columns=list(dict.fromkeys(map(as_written, table.columns))))
            for table in tables
        ]
    return Study(
        settings["name"],
        cells,
        settings["seeds"],
        {cell.algorithm: algorithms[cell.algorithm] for cell in cells},
        {cell.problem: problems[cell.problem] for cell in cells},
        tables,
        TRACED_CELLS,
        settings.get("evaluations"),
    )
