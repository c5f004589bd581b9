"""Telling several runs from one front. Pooled runs would score better than any one of them."""

import bisect
import itertools
import re
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.io.inference.checkpoints import UNCLEAR, count_in, counts_in_comments, run_ends
from lsmoea.io.inference.columns import plain
from lsmoea.io.inference.dominance import are_rivals, are_runs
from lsmoea.io.inference.objectives import Columns, pick
from lsmoea.io.table import Ambiguous, listed
from lsmoea.kernels.arrays import Floats

_MARKED, _GAPS = "as the file marks them", "parted by gaps"
Groups = dict[str, list[int]]  # the rows of each run, by its name


def cut(rows: list[int], starts: Sequence[int]) -> list[list[int]]:
    """Cut wherever one of the sorted starts lies between two rows, even if it is not among them."""
    return [list(block) for _, block in itertools.groupby(rows, partial(bisect.bisect, starts))]


def restarts(index: Sequence[str]) -> list[int]:
    """Where an index counts from its start again, as it does in joined data frames."""
    if not all(text.isdecimal() and len(text) < 12 for text in index):
        return []
    numbers = list(map(int, index))
    steps = enumerate(itertools.pairwise(numbers), 1)
    jumps = [row for row, (last, number) in steps if number != last + 1]
    counts = all(numbers[row] == numbers[0] for row in jumps) and 2 * len(jumps) < len(index)
    return jumps if counts else []


def _labels(columns: Columns, column: int) -> list[str]:
    """Each row's label in a column that names runs. 1 and 1.0, or A and a, are the same."""
    spellings: dict[str, str] = {}
    texts = (columns.table.field(line, column) for line in columns.table.lines)
    texts = (re.sub(r"^(\d+)[.,]0*$", r"\1", text) for text in texts)
    return [spellings.setdefault(text.casefold(), text) for text in texts]


def _by_columns(columns: Columns, keys: list[int]) -> Groups:
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*(_labels(columns, k) for k in keys), strict=True)):
        groups.setdefault(key, []).append(row)
    return {"/".join(key): rows for key, rows in groups.items()}


def _split(groups: Groups, split: Callable[[list[int]], list[list[int]]]) -> Groups:
    """Each group in blocks, which are numbered if there are several."""
    found = {}
    for name, rows in groups.items():
        blocks = split(rows)
        for number, block in enumerate(blocks, 1):
            label = f"{name}/{number}" if name else str(number)
            found[label if blocks[1:] else name] = block
    return found


def _blocks(rows: list[int], values: Sequence[object]) -> list[list[int]]:
    return [list(block) for _, block in itertools.groupby(rows, values.__getitem__)]


class RunSplitter:
    """Finds the runs among the rows. `minimised` has their points, and NaN for unused rows.

    After `runs()`, `how` says how they were told apart, and `are_checkpoints` whether the user
    has asked for the stages of a run, which have no meaningful mean.
    """

    def __init__(self, columns: Columns, objectives: list[int], minimised: Floats) -> None:
        self.columns, self.table, self.minimised = columns, columns.table, minimised
        self.others = [k for k in range(self.table.width) if k not in objectives]
        self.how: dict[str, None] = {}
        self.keys: list[int] = []  # the columns that name runs
        self.are_checkpoints = False
        indices = (k for k in columns.having("index") if k in self.others)
        restarted = (row for k in indices for row in restarts(self.table.texts(k)))
        self.marks = sorted([*restarted, *self.table.run_starts, *self.table.run_labels])
        self.counts = counts_in_comments(self.table)  # for each row, how far its run had come
        self.stamped = bool(self.counts)
        for column in self._varying("evaluations")[:1]:
            counts = [count_in(self.table, line, column) for line in self.table.lines]
            if None not in counts:
                self.counts, self.stamped = [count or 0 for count in counts], False

    def _points(self, blocks: list[list[int]]) -> list[Floats]:
        points = (self.minimised[rows][~np.isnan(self.minimised[rows, 0])] for rows in blocks)
        return [block for block in points if len(block)]

    def _varying(self, *roles: str) -> list[int]:
        found = (k for k in self.others if self.columns.roles[k] in roles)
        return [k for k in found if len(set(map(plain, self.table.texts(k)))) > 1]

    def _keys(self) -> list[int]:
        """The columns that name runs. One that leaves a single point a run is only an index."""
        columns = self.columns
        keys = self._varying("algorithm", "problem", "source", "run", *columns.sizes())
        while keys and len(_by_columns(columns, keys)) == len(self.table.lines):
            trials = [k for k in keys if plain(columns.names[k]).startswith("trial")]
            keys.remove(max(trials or keys, key=lambda k: len(set(self.table.texts(k)))))
        return keys

    def runs(self) -> Groups:
        """The rows of each run."""
        columns, everything = self.columns, list(range(len(self.minimised)))
        asked = list(columns.options.runs_by)
        if asked == ["none"]:
            return {"1": everything}
        names = [name for name in asked if name != "gaps"]
        source = self.table.source
        self.keys = pick("--runs-by", names, columns.names, source) if asked else self._keys()
        groups = {"": everything}
        if self.keys:
            groups = _by_columns(columns, self.keys)
            self.how[f"by {listed([columns.label(k) for k in self.keys])}"] = None
        if "gaps" in asked:
            self.how[_GAPS] = None
            starts = sorted(self.marks + self.table.gaps)
            groups = _split(groups, lambda rows: cut(rows, starts))
        seeded = any(columns.roles[k] == "run" for k in self.keys)
        groups = _split(groups, lambda rows: self._last_checkpoints(rows, seeded) or [rows])
        if asked:
            self.are_checkpoints = self._are_stages(groups, seeded)
            return groups
        if not seeded:
            groups = _split(groups, self._parted)
            groups = _split(groups, self._sure_checkpoints)
        self._require_no_hidden_runs(groups)
        return groups

    def _are_stages(self, groups: Groups, seeded: bool) -> bool:
        """Whether the groups that the user has asked for are checkpoints rather than runs."""
        roles = {self.columns.roles[k] for k in self.keys}
        if "generation" in roles or (seeded and "evaluations" in roles):
            return True
        if seeded or not self.counts or roles - {"evaluations"}:
            return False
        ends = run_ends([max(self.counts[row] for row in rows) for rows in groups.values()])
        return ends is not None and len(ends) < len(groups)

    def _last_checkpoints(self, rows: list[int], seeded: bool) -> list[list[int]] | None:
        """The last checkpoint of each run among these rows; None if their order does not tell."""
        if not self.counts:
            return [rows]
        found = []
        for part in cut(rows, self.table.run_labels):
            blocks = _blocks(part, self.counts)
            if seeded or 2 * len(blocks) > len(part):  # The rows may be sorted by an objective.
                blocks = _blocks(sorted(part, key=self.counts.__getitem__), self.counts)
            # In an archive or a log, the count only says when each point was found.
            scattered = 2 * len(blocks) > len(part)
            if not self.stamped and (scattered or not are_rivals(self._points(blocks))):
                found.append(part)
                continue
            ends = [-1] if seeded else run_ends([self.counts[block[0]] for block in blocks])
            if ends is None:
                return None
            found += [blocks[k] for k in ends] if len(ends) < len(blocks) else [part]
        if earlier := set(rows).difference(*found):
            self.how["at the last checkpoint"] = None
            for row in sorted(earlier):
                self.table.skip("earlier checkpoints", self.table.lines[row])
        return found if earlier else [rows]

    def _sure_checkpoints(self, rows: list[int]) -> list[list[int]]:
        if (found := self._last_checkpoints(rows, seeded=False)) is None:
            raise InputError(f"{self.table.source}: {UNCLEAR}")
        return found

    def _parted(self, rows: list[int]) -> list[list[int]]:
        """The rows, cut where the file marks a new run, or where a gap plainly is one."""
        if len(blocks := cut(rows, self.marks)) > 1:
            self.how[_MARKED] = None
        elif len(blocks := cut(rows, self.table.gaps)) > 1:
            if (verdict := are_runs(self._points(blocks))) is None:
                sign = f"gaps part it into blocks of {listed(list(map(len, blocks)))} rows"
                marked = any(0 < row < len(self.minimised) for row in self.marks)
                known = "" if marked else self._flag(self.keys, gaps=False)
                raise self._ambiguous(sign, self._flag(self.keys, gaps=True), known)
            self.how[_GAPS if verdict else "not parted by its gaps"] = None
            return blocks if verdict else [rows]
        return blocks

    def _require_no_hidden_runs(self, groups: Groups) -> None:
        """Raise if a column without a known role parts runs, or the generations of one."""
        hidden, signs = [], []
        for column in self._varying("", "index", "generation", "evaluations")[:50]:
            texts = self.table.texts(column)
            for rows in groups.values():
                blocks = _blocks(rows, texts)
                in_blocks = len(blocks) == len({texts[row] for row in rows})
                if in_blocks and are_runs(self._points(blocks)) is not False:
                    signs.append(f"{self.columns.label(column)} parts it into {len(blocks)} blocks")
                    hidden.append(column)
                    groups = _split(groups, partial(_blocks, values=texts))
                    break
        if hidden:
            gaps = _MARKED in self.how or _GAPS in self.how
            each, known = self._flag(self.keys + hidden, gaps), self._flag(self.keys, gaps)
            raise self._ambiguous(signs[0], each, known)

    def _flag(self, keys: list[int], gaps: bool) -> str:
        """The value of --runs-by, which a shell must pass on as it stands."""
        names = [self.columns.names[k] for k in keys]
        folded = [*map(plain, self.columns.names), "none", "gaps"]
        if not all(re.fullmatch(r"\w+", n) and folded.count(plain(n)) == 1 for n in names):
            names = [str(k + 1) for k in keys]
        return ",".join([*names, "gaps"] if gaps else names) or "none"

    def _ambiguous(self, sign: str, each: str, known: str) -> Ambiguous:
        """The error that offers two values of --runs-by. Both keep the known runs apart."""
        advice = f"To score each block, give --runs-by {each}"
        if known and not (known == "none" and "earlier checkpoints" in self.table.skipped):
            advice += f"; if the blocks are pieces of one front, give --runs-by {known}"
        return Ambiguous(f"{self.table.source} may hold several runs: {sign}.", f"{advice}.")
