"""The comments at the top of MOEA Framework's result files, which say what the columns hold."""

import re

from lsmoea.io.table import Line, RawTable

_COUNT = re.compile(r"(?:NumberOf)?(Variables|Objectives|Constraints)\s*=\s*(\d{1,6})\s*", re.I)
_MAXIMISED = re.compile(r"Objective\.(\d{1,3})\.Definition\s*=.*\bMaximize\b.*", re.I)
_DEFINED = re.compile(r"Constraint\.\d+\.Definition(?!.*\bEqual\(0\.0\b)")


def read(table: RawTable) -> list[RawTable]:
    """Name the columns: variables, objectives and constraints, of which only objectives must be."""
    comments = [text for number, text in table.comments.items() if number < table.lines[0].number]
    counts = {match[1].lower(): int(match[2]) for match in map(_COUNT.fullmatch, comments) if match}
    if "objectives" not in counts:
        return []
    n_var, n_obj, n_con = (counts.get(k, 0) for k in ("variables", "objectives", "constraints"))
    if maximised := [match[1] for match in map(_MAXIMISED.fullmatch, comments) if match]:
        table.metadata["maximize"] = ",".join(maximised)
    table.metadata["m"] = str(n_obj)
    # A constraint is met at 0, unless the header defines it otherwise. Those are not applied.
    defined = any(map(_DEFINED.match, comments))
    for before, after in ((n_var, n_con), (n_var, 0), (0, n_con), (0, 0)):
        if before + n_obj + after == table.width:
            groups = [("x", before), ("f", n_obj), ("condition" if defined else "violation", after)]
            names = [f"{stem}{k + 1}" for stem, count in groups for k in range(count)]
            table.above.insert(0, Line(0, names))
            break
    return [table]
