"""The archives that COCO's bi-objective logger writes, whose names end in .adat.

Each instance of a function has a comment that names it, and one that counts the objectives. A row
has the number of the evaluation that found the point, its objectives and perhaps its variables.
All rows of an instance are one run, in which later points may dominate earlier ones.
"""

import re
from collections import Counter

from lsmoea.io.table import Line, RawTable

_HEADER = re.compile(r"function\W+eval(?:uation|_number)\W+(\d{1,2})\W+objectives", re.IGNORECASE)
_INSTANCE = re.compile(r"instance\W*=\W*(\d{1,9})(?:\W+name\W+(\w+))?", re.IGNORECASE)


def read(table: RawTable) -> list[RawTable]:
    """One table an instance. Each instance is another problem, with a front of its own."""
    if not (headers := table.comments_like(_HEADER)):
        return []
    n_obj, instances = int(headers[0][1][1]), dict(table.comments_like(_INSTANCE))
    starts = sorted({0, *instances, *(row for row, _ in headers)} - {len(table.lines)})
    tables, seen = [], Counter[str]()
    for start, end in zip(starts, [*starts[1:], len(table.lines)], strict=True):
        number, name = instances[start].groups("") if start in instances else ("", "")
        seen[number] += 1  # The logger appends, so an instance may have been run again.
        part = f"instance{number}" + (f"-{seen[number]}" if seen[number] > 1 else "")
        found = RawTable(table.path, table.lines[start:end], part if starts[1:] else "")
        names = ["evaluation", *(f"f{k + 1}" for k in range(n_obj))]
        names += [f"x{k + 1}" for k in range(found.width - len(names))]
        found.above, found.unit = [Line(0, names)], table.unit
        found.metadata = {"m": str(n_obj), "problem": name or (number and f"instance {number}")}
        tables.append(found)
    tables[0].skipped = {what: at for what, at in table.skipped.items() if what != "comments"}
    return tables
