"""The populations that Deb's NSGA-II in C writes, such as final_pop.out and all_pop.out.

A comment counts the objectives, the constraints, the real variables and the bits, which is their
order in a row, and names the columns that follow. Its constraints are met at or above 0, so only
`constr_violation`, which is 0 or negative, says whether a point is feasible.
"""

import re

from lsmoea.io.table import Line, RawTable

_COUNT = r"\W*(\d{1,7})\W*"
_HEADER = re.compile(
    rf"of\W+objectives{_COUNT}of\W+constraints{_COUNT}of\W+real_var{_COUNT}"
    rf"of\W+bits\W+of\W+bin_var{_COUNT}(.*)",
    re.IGNORECASE,
)


def read(table: RawTable) -> list[RawTable]:
    """Name the columns. In files that were joined, each header begins a run."""
    if not (headers := table.comments_like(_HEADER)):
        return []
    for row, header in headers:
        n_obj, n_con, n_real, n_bits = map(int, header.groups()[:4])
        last = re.findall(r"\w+", header[5])
        width = n_obj + n_con + n_real + n_bits + len(last)
        if header.groups()[:4] != headers[0][1].groups()[:4] or width != table.width:
            line = table.lines[min(row, len(table.lines) - 1)]
            raise table.fault(line, f"the rows do not have the {width} columns of their header.")
    groups = [("f", n_obj), ("condition", n_con), ("x", n_real + n_bits)]
    names = [f"{stem}{k + 1}" for stem, count in groups for k in range(count)]
    table.above.insert(0, Line(0, names + last))
    table.metadata["m"] = str(n_obj)
    table.run_labels += [row for row, _ in headers]
    return [table]
