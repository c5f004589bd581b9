"""What a column means. Every name that a reader understands is here."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from lsmoea.io.inference.layout import are_column_numbers
from lsmoea.io.table import Line, RawTable, filled_width, is_number

# Each pattern is matched against a whole name in its `plain` form.
_ROLES = {
    "objective": r"(f|y|objs?|objectives?|popobj|fitness|values)\d{1,3}",
    "variable": r"(x|var|variables?|decs?|popdec|decision)\d+|[xyz]",
    "constraint": r"(g|cons?|constr|constraints?|popcon)\d+|cons?|constraints?",
    "violation": r"(cv|(overall)?(constr|constraint)?violations?)\d*",
    "feasible": r"(is)?feasible",
    "state": r"state",
    "index": r"unnamed\d+|index|idx|id|no|nr|number|row|point|(solution|individual)(id)?",
    "ignored": r"rank|crowding(distance)?|(c|h|condition)\d+",
    "generation": r"gen|generation|iter|iteration|ngen",
    "evaluations": r"(n|num|numberof)?(f|fun|function)?eval(uation)?s?(count|number)?|n?fe[sv]?",
    "run": r"(run|seed|trial|rep|repeat|replicate|repetition|execution)(id|no|number)?",
    "source": r"source|file(name)?|set",
    "algorithm": r"algorithm(name)?|algo?|method|optimi[sz]er",
    "problem": r"problem(name)?|instance|benchmark",
    "m": r"m|nobj|objectives",
    "d": r"d|nvar|variables|dim|dimensions?",
    "igd": r"igd|invertedgenerationaldistance",
    "igd+": r"igdp|(igd|invertedgenerationaldistance)plus",
    "hv": r"hv|hypervolume",
    "indicator": r"(indicator|metric)(name)?",
    "value": r"(indicator|metric)?value",
}
# Optuna puts these before the user's own names.
_PREFIXES = {
    "values_": "objective",
    "params_": "variable",
    "system_attrs_constraints": "constraint list",
    **dict.fromkeys(["user_attrs_", "system_attrs_", "datetime_"], "ignored"),
}
_PARTS = {
    "objective": r"f|objs?|objectives?|popobjs?|fun|fvals?|front",
    "variable": r"x|decs?|popdecs?|vars?|variables",
    "constraint": r"g|cv|cons?|popcons?|constraints",
}
_TAGGED = re.compile(r"(?<![a-z0-9])(?:f|obj|objective)[ _]?(\d{1,3})(?![a-z0-9])", re.IGNORECASE)


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A name without case and punctuation, as LMOEADS for LMOEA-DS. A plus sign stays."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]", "", folded.replace("+", "plus"))


def _matching(patterns: dict[str, str], name: str) -> str:
    return next((role for role, pattern in patterns.items() if re.fullmatch(pattern, name)), "")


def role(name: str) -> str:
    """A role from the tables above, or "" for a name that says nothing."""
    prefixed = (role for start, role in _PREFIXES.items() if name.casefold().startswith(start))
    return "index" if name == "#" else next(prefixed, "") or _matching(_ROLES, plain(name))


def part_role(name: str) -> str:
    """What an array or a worksheet of this name holds, if the name says so."""
    return _matching(_PARTS, plain(name.rpartition(".")[2]))


def objective_number(name: str) -> int | None:
    """2 for f2, and also for `f2 (kg)` or `run1_f2`."""
    if re.fullmatch(_ROLES["objective"], plain(name)):
        return int(re.sub(r"\D", "", plain(name)))
    return int(match[1]) if (match := _TAGGED.search(name)) else None


def _lacks_first_name(table: RawTable, header: Line) -> bool:
    """Whether the header has no name over the rows' numbers, as R and pandas print it."""
    if table.separator == "," or not 2 <= len(header.fields) == table.width - 1:
        return False
    labels = [line.fields[0] for line in table.lines[:1000]]
    return all(map(str.isdigit, labels)) and len(set(labels[:5])) == len(labels[:5])


def _header_score(table: RawTable, line: Line, wanted: Collection[str], widest: int) -> int:
    """How well the line would do as the header; 0 if it would not."""
    names = [name for name in line.fields if name]
    numbers = [name for name in names if is_number(name)]
    if not line.number:
        return len(names) + 1  # the reader's own
    if numbers and not are_column_numbers(numbers):
        return 0
    known = sum(bool(role(name)) or plain(name) in wanted for name in names)
    fits = table.width <= filled_width(line) <= widest
    # The words of a title are no columns, though spaces part them.
    if known >= 2 and (fits or table.separator != " " or known >= min(len(names), 3)):
        return known + 1
    if line.number in table.comments:
        return 0
    if table.separator != " ":
        fits = table.width <= filled_width(line)
    fits = fits or _lacks_first_name(table, line)
    return int(fits and any(re.search(r"\w", name) for name in names))


def find_header(table: RawTable, wanted: Collection[str] = ()) -> Line | None:
    """The line above the data with most known or wanted names; else the nearest that fits.

    The other lines above the data are marked as skipped.
    """
    wanted = {plain(name) for name in wanted}
    widest = max((len(line.fields) for line in table.lines), default=0)
    scores = {line.number: _header_score(table, line, wanted, widest) for line in table.above}
    header = max(reversed(table.above), key=lambda line: scores[line.number], default=None)
    header = header if header and scores[header.number] else None
    for line in table.above if header and header.number and scores[header.number] > 1 else []:
        below = header and line.number > header.number and line.number not in table.comments
        if below and len(line.fields) > 2 and any(map(is_number, line.fields)):
            raise table.fault(line, "this row lacks numbers that the rows below it have.")
    titles = [line.number for line in table.above if line is not header and line.number]
    if titles:
        table.skipped = {"titles and comments": titles} | table.skipped
    if header and _lacks_first_name(table, header):
        return Line(header.number, ["", *header.fields])
    return header
