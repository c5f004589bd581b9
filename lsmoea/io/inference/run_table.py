"""What the columns and the rows of a table of runs mean."""

from lsmoea.io.inference.checkpoints import UNCLEAR, run_ends
from lsmoea.io.inference.columns import find_header, plain, role
from lsmoea.io.table import Line, RawTable, Unsuitable, is_number

USUAL_ORDER = ["algorithm", "problem", "M", "D", "seed", "igd", "hv"]


def _varies(table: RawTable, column: int) -> bool:
    return len(set(table.texts(column))) > 1


def find_columns(table: RawTable) -> tuple[Line, dict[str, int], list[int]]:
    """The header, the column of each role, and the columns that tell runs apart."""
    if not table.lines:
        raise Unsuitable(f"{table.source} has no row of numbers.")
    header, first = find_header(table), table.lines[0]
    if header is None and table.width == len(USUAL_ORDER) and not is_number(table.texts(1)[0]):
        header = Line(0, USUAL_ORDER)
    if header is None:
        raise Unsuitable(
            f"{table.place(first)}: no header names these columns, and they are not exactly: "
            f"{', '.join(USUAL_ORDER)}."
        )
    roles = list(map(role, header.fields))
    wanted = ["algorithm", "problem", "m", "d", "evaluations"]
    wanted += [name for name in ("igd", "hv") if name in roles] or ["indicator", "value"]
    columns = {name: roles.index(name) for name in wanted if name in roles}
    if not (columns.keys() & {"igd", "hv"} or {"indicator", "value"} <= columns.keys()):
        cause = f"{table.place(header)}: no column is headed igd or hv."
        if "igd+" in roles:
            cause += " IGD+ is another indicator, which the paper does not report."
        raise Unsuitable(cause)
    for name in columns:
        same = [k for k, found in enumerate(roles) if found == name]
        exact = [k for k in same if plain(header.fields[k]) == name]
        if len(exact or same) > 1 and name != "evaluations":
            raise table.fault(header, f"there are two columns for {name}.")
        columns[name] = (exact or same)[0]
    table.require_fit(header)
    runs = [k for k, found in enumerate(roles) if found == "run" and any(table.texts(k))]
    counted = any(found == "evaluations" and _varies(table, k) for k, found in enumerate(roles))
    for column, name in enumerate(header.fields):
        texts = set(map(str.casefold, table.texts(column)))
        if not runs and "mean" in texts and texts & {"sd", "std"} and len(texts) < 9:
            raise Unsuitable(f"{table.place(header)}: {name!r} shows summaries; give each run.")
        if not runs and not counted and roles[column] == "generation" and len(texts) > 1:
            cause = "these rows could be runs or generations. Add a column headed seed."
            raise table.fault(header, cause)
    sources = [k for k, found in enumerate(roles) if found == "source" and all(table.texts(k))]
    return header, columns, runs and runs + sources


def progress_column(table: RawTable, header: Line) -> int | None:
    """The column that says how far a run had come, if its rows differ in that."""
    for kind in ("evaluations", "generation"):
        for column, name in enumerate(header.fields):
            if role(name) == kind and _varies(table, column):
                return column
    return None


def final_rows(table: RawTable, lines: list[Line], column: int, seeded: bool) -> list[Line]:
    """Of the rows of one cell, or of one of its seeds, those that are no earlier checkpoint."""
    texts = {line.at(column) for line in lines}
    if len(texts) == 1 or not all(any(map(str.isdigit, text)) for text in texts):
        return lines
    counts = [table.whole_number(line, column) for line in lines]
    if seeded:
        most = max(counts)
        return [line for line, count in zip(lines, counts, strict=True) if count == most]
    if (ends := run_ends(counts)) is None:
        raise table.fault(lines[0], UNCLEAR)
    return [lines[k] for k in ends]
