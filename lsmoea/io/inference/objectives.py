"""Which columns of a table are objectives, and which rows are points."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.io.inference.columns import find_header, objective_number, plain, role
from lsmoea.io.inference.dominance import front_in_fewer_columns, is_front
from lsmoea.io.inference.layout import are_column_numbers, meant_as_number, transposed
from lsmoea.io.table import Ambiguous, Line, RawTable, Unsuitable, is_number, listed
from lsmoea.kernels.arrays import Floats

CHOOSE = "Name the objectives with --columns."
MOST_GUESSED = (
    8  # More columns than these are objectives only by their headings or the user's word.
)


@dataclass(frozen=True)
class ReadOptions:
    """What the user says of a file; each but `allow_empty` is a flag of `lsmoea score`."""

    n_obj: int | None = None
    columns: Sequence[str] = ()
    maximize: Sequence[str] = ()
    runs_by: Sequence[str] = ()
    header: bool | None = None
    transposed: bool = False
    part: str | None = None
    keep_infeasible: bool = False
    allow_empty: bool = False  # whether a table may lack feasible points, as one of several runs


def nothing_feasible(source: str) -> Ambiguous:
    advice = "To score them all the same, give --keep-infeasible."
    return Ambiguous(f"{source}: none of the points is feasible.", advice)


def pick(flag: str, tokens: Sequence[str], names: Sequence[str], source: str) -> list[int]:
    """Column indices, from names or from numbers and ranges that count from 1. Names go first."""
    by_name = set(map(plain, tokens)) <= set(map(plain, names))
    found: list[int] = []
    for token in tokens:
        span = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", token)
        same = [k for k, name in enumerate(names) if name == token]
        same = same or [k for k, name in enumerate(names) if name and plain(name) == plain(token)]
        if span and not by_name and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(names):
            found += range(int(span[1]) - 1, int(span[2] or span[1]))
        elif len(same) == 1 and (by_name or not span):
            found += same
        else:
            known = f", or one of {listed(list(filter(None, names)), 12)}" if any(names) else ""
            raise InputError(
                f"{flag}: {token!r} is not one column of {source}. "
                f"Give a number from 1 to {len(names)}{known}."
            )
    if len(set(found)) < len(found):
        raise InputError(f"{flag} names a column twice.")
    return found


def _has_other_columns(values: Floats, whole: Any) -> bool:
    """Whether a column counts or labels the rows, or the others are a front without it."""
    rising = (np.diff(values, axis=0) >= 0).all(axis=0) & values.any(axis=0)
    labels = len(values) > 2 and (whole & rising).any()
    return bool(labels or front_in_fewer_columns(values[:, values.any(axis=0)]))


def _is_transposed(values: Floats) -> bool:
    """Whether the columns are mostly non-dominated, whichever of the rows are maximised."""
    senses = itertools.product([False, True], repeat=len(values) - 1)
    sample = values.T[:: 1 + values.shape[1] // 500]
    return any(is_front(sample, [False, *signs], share=0.75) for signs in senses)


class Columns:
    """A table with its header found, and a name and a role for each column."""

    def __init__(self, table: RawTable, options: ReadOptions) -> None:
        self.options, self.notes = options, list[str]()
        stated = table.metadata.get("m", "")
        self.n_obj = options.n_obj or (int(stated) if stated else None)
        wanted = [*options.columns, *options.maximize, *options.runs_by]
        header = find_header(table, wanted)
        labelled = sum(role(text) == "objective" for text in set(table.texts(0, 5000))) > 1
        if options.transposed or (labelled and len(set(table.texts(0))) == len(table.lines)):
            self.notes += table.omissions()
            self.notes.append("each column taken as a point")
            table = transposed(table, header)
            header = find_header(table, wanted)
        if not table.lines:
            raise Unsuitable(f"{table.source} has no row of numbers.")
        self.table = table
        if header is None and table.separator is not None and self._starts_with_header():
            header = table.lines.pop(0)
            for rows in (table.gaps, table.run_starts, table.run_labels):
                rows[:] = [row - 1 for row in rows if row]
            if not table.lines:
                raise Unsuitable(f"{table.source} has no row of numbers below its header.")
        self.header = header
        fields = list(header.fields) if header else []
        self.names = fields + [""] * (table.width - len(fields))
        self.roles = list(map(role, self.names))
        if header:
            if table.separator in (",", " "):
                table.require_fit(header)
            unheaded = next(k for k, name in enumerate(self.names) if name)
            self.roles[:unheaded] = ["index"] * unheaded

    def label(self, column: int) -> str:
        name = self.names[column]
        return repr(name) if is_number(name) else name or f"column {column + 1}"

    def sizes(self) -> list[str]:
        """The roles of a problem's sizes. In other tables M and D may be a mass and a diameter."""
        return ["m", "d"] if self.having("problem", "algorithm") else []

    def having(self, *roles: str) -> list[int]:
        return [k for k, found in enumerate(self.roles) if found in roles]

    def stated(self, what: str, row: int) -> str:
        """The row's entry in the column of this role, or else the file's."""
        fields = self.table.lines[row].fields
        found = (fields[k] for k in self.having(what) if k < len(fields))
        return next(found, self.table.metadata.get(what, ""))

    def _starts_with_header(self) -> bool:
        """Whether a first row such as 0, 1 is the header that pandas gives an array, or a point."""
        table, first = self.table, self.table.lines[0]
        if self.options.header is not None:
            return self.options.header
        numeric = [k for k, text in enumerate(first.fields) if is_number(text)]
        if len(table.lines) < 2 or not are_column_numbers([first.fields[k] for k in numeric]):
            return False
        below = [[text.lstrip("-").isdigit() for text in table.texts(k)[1:]] for k in numeric]
        # pandas writes 1.0 in a column of floats, so a bare 1 there shows another writer.
        other_writer = table.separator and any(any(bare) and not all(bare) for bare in below)
        if other_writer or (table.separator == " " and len(numeric) == 2):
            self.notes.append(f"{table.unit} {first.number} taken as a point")
            return False
        if len(numeric) > 2 and first.fields[numeric[0]] == "0" and not any(map(all, below)):
            return True
        cause = f"{table.place(first)}: this could be a point or column numbers."
        raise Ambiguous(cause, "Say which with --no-header or --header.")

    def objectives(self) -> tuple[list[int], bool]:
        """The objectives' columns, and whether they are a guess, backed by no name or count."""
        if self.options.columns:
            return pick("--columns", self.options.columns, self.names, self.table.source), False
        if named := self._named():
            return named, False
        found = self._remaining()
        return found, len(found) != self.n_obj

    def _named(self) -> list[int]:
        """The columns whose names call them objectives, in the order of their numbers."""
        named = self.having("objective")
        if not named:
            named = [k for k in self.having("") if objective_number(self.names[k]) is not None]
        numbers = [objective_number(self.names[k]) for k in named]
        if len(named) < 2 or self.header is None:
            return []
        if None in numbers:  # Optuna's values_cost
            return named
        place = self.table.place(self.header)
        ordered = sorted((number or 0, k) for number, k in zip(numbers, named, strict=True))
        if len(set(numbers)) < len(numbers):
            raise Ambiguous(f"{place}: an objective is named twice.", CHOOSE)
        if ordered[0][0] > 1 or ordered[-1][0] - ordered[0][0] >= len(ordered):
            found = listed([self.names[k] for k in named])
            raise Ambiguous(f"{place}: the numbers in {found} leave a gap.", CHOOSE)
        return [k for _, k in ordered]

    def _holds_numbers(self, column: int) -> bool:
        filled = list(itertools.islice(self.table.filled(column), 1000))
        return 2 * sum(map(meant_as_number, filled)) >= len(filled) > 0

    def _measures(self, column: int) -> bool:
        """Whether most rows have a fraction of their own here, as no counter or label has."""
        texts = self.table.texts(column, 1000)
        fractions = {t for t in texts if is_number(t) and float(t.replace(",", ".")) % 1}
        return bool(self.names[column]) and 2 * len(fractions) > len(texts)

    def _remaining(self) -> list[int]:
        """The columns of numbers that are not known to be something else."""
        table = self.table
        for column in self.having("index", "run", "source", "generation", "algorithm", "problem"):
            if self._measures(column):  # The header may be a title, such as "Final generation".
                self.roles[column] = ""
        unclaimed = self.having("", "objective", "value", *{"m", "d"} - {*self.sizes()})
        columns = [k for k in unclaimed if self._holds_numbers(k)]
        if not columns:  # Axes, or the names that MATLAB gives to any table, may be all there is.
            spare = self.having("variable", "ignored", "constraint")
            if all(re.fullmatch(r"[xyz]|(var|c|g|h)\d+", plain(self.names[k])) for k in spare):
                columns = spare
        if "problem" in self.roles and self.having("igd", "igd+", "hv", "indicator"):
            raise Unsuitable(f"{table.source} is a table of runs, which `lsmoea check` reads.")
        if len(columns) < 2:
            for line in table.lines if len(unclaimed) == table.width == 2 else []:
                table.numbers(unclaimed, [line])  # names the cell that is at fault
            found = listed([self.label(k) for k in range(table.width)])
            raise Unsuitable(
                f"{table.source} has fewer than two columns of objectives among {found}. {CHOOSE}"
            )
        if len(columns) != self.n_obj:
            self._require_one_reading(columns)
        return columns

    def _require_one_reading(self, columns: list[int]) -> None:
        """Ask where numbers may not be objectives, and offer only the flags that the data allow."""
        table, count = self.table, len(columns)
        values = table.numbers(columns)
        rows, whole = len(values), (values % 1 == 0).all(axis=0)
        take_all = ""
        if self.n_obj is None and count <= MOST_GUESSED and not _has_other_columns(values, whole):
            take_all = f" If all {count} are objectives, give -M {count}."
        if table.separator == "," and count > 3 and not self.header and whole.all():
            if any(re.match(r"0\d", text) for k in columns for text in table.texts(k)):
                take_all = ""  # Only decimals begin with a needless 0.
            cause = "these could be whole numbers or decimal commas. Write decimal points."
            raise Ambiguous(f"{table.place(table.lines[0])}: {cause}", take_all.strip())
        nameless = all(not name or is_number(name) for name in (self.names[k] for k in columns))
        if nameless and 2 <= rows < count and not self.options.transposed:
            f1, f2 = values[:2, np.argsort(values[0])]
            if count > 3 or ((np.diff(f1) > 0) & (np.diff(f2) < 0)).all():
                cause = f"{table.source} has {rows} rows of {count:,} numbers, so it may"
                if rows > MOST_GUESSED or self.n_obj not in (None, rows):
                    raise Ambiguous(f"{cause} hold variables too.", CHOOSE + take_all)
                turned = " If each column is a point, give --transposed."
                if _is_transposed(values):
                    raise Ambiguous(f"{cause} be transposed.", CHOOSE + turned)
                advice = CHOOSE + take_all + (turned if count <= MOST_GUESSED else "")
                raise Ambiguous(f"{cause} hold variables too, or be transposed.", advice)
        if rows < 3 or count < 3:
            return
        for k, column in enumerate(columns):
            collapsed = not values[:, k].any() and column != columns[-1]
            counts = values[0, k] in (0, 1) and (np.diff(values[:, k]) == 1).all()
            if whole[k] and not collapsed and (counts or not whole.all()):
                raise Ambiguous(
                    f"{table.source}: {self.label(column)} has only whole numbers, so it could "
                    "hold row numbers, runs or a constraint rather than an objective.",
                    f"{CHOOSE[:-1]}, and a column of runs with --runs-by.{take_all}",
                )

    def _rules_out(self, column: int, lines: list[Line]) -> list[bool]:
        """For each line, whether this column rules it out."""
        kind = self.roles[column]
        for line in lines:
            self.table.require_no_error(line, column)
        texts = [line.at(column) for line in lines]
        if kind == "state":
            finished = [text.upper().removeprefix("TRIALSTATE.") == "COMPLETE" for text in texts]
            return [not done for done in finished] if any(finished) else finished
        if kind == "feasible":
            return [plain(text) in ("false", "no", "0", "00") for text in texts]
        if kind == "constraint list":
            lists = (filter(is_number, re.split(r"[\s,()\[\]]+", text)) for text in texts)
            return [any(float(item) > 0 for item in items) for items in lists]
        if not self._holds_numbers(column):
            self.notes.append(f"{self.label(column)} has no numbers, so it rules out no point")
            return [False] * len(lines)
        values = self.table.numbers([column], lines)[:, 0]
        return (values > 0 if kind == "constraint" else values != 0).tolist()

    def usable(self, objectives: list[int]) -> list[bool]:
        """Which rows are finished and feasible points. The others are marked as skipped."""
        table, keep = self.table, [True] * len(self.table.lines)
        conditions = self.having("constraint", "constraint list", "violation", "feasible")
        for column in self.having("state") + ([] if self.options.keep_infeasible else conditions):
            what = "unfinished trials" if self.roles[column] == "state" else "infeasible points"
            rows = [row for row, kept in enumerate(keep) if kept and column not in objectives]
            broken = self._rules_out(column, [table.lines[row] for row in rows])
            for row in itertools.compress(rows, broken):
                keep[row] = False
                table.skip(what, table.lines[row])
        if not any(keep) and not self.options.allow_empty:
            raise nothing_feasible(table.source)
        return keep
