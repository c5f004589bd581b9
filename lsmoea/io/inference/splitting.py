"""Telling several runs from one front. Pooled runs would score better than any one of them."""

import itertools
import re
from collections.abc import Container, Iterator, Sequence

import moocore
import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.io.inference.columns import plain
from lsmoea.io.inference.objectives import Columns, pick
from lsmoea.io.table import listed
from lsmoea.kernels.arrays import Floats


def cut(rows: list[int], starts: Container[int]) -> list[list[int]]:
    edges = [0, *(k for k, row in enumerate(rows) if k and row in starts), len(rows)]
    return [rows[start:end] for start, end in itertools.pairwise(edges)]


def restarts(index: Sequence[str]) -> list[int]:
    """Where an index counts from its start again, as it does in joined data frames."""
    if not all(text.isdecimal() and len(text) < 12 for text in index):
        return []
    numbers = list(map(int, index))
    steps = enumerate(itertools.pairwise(numbers), 1)
    jumps = [row for row, (last, number) in steps if number != last + 1]
    counts = all(numbers[row] == numbers[0] for row in jumps) and 2 * len(jumps) < len(index)
    return jumps if counts else []


def _dominated(F: Floats) -> int:
    return len(F) - int(moocore.is_nondominated(F, keep_weakly=False).sum())


def are_runs(blocks: Sequence[Floats]) -> bool | None:
    """Whether blocks of minimised points are runs, or pieces of one front. None if in doubt.

    Runs are rivals: each is a front, yet they beat or repeat each other's points. They also tend
    to be of one size, and to cover the same ground.
    """
    sizes = np.array([len(block) for block in blocks])
    if len(blocks) < 2 or np.median(sizes) < 3:
        return False
    total, alike = sizes.sum(), sizes.max() <= 1.25 * sizes.min()
    within = sum(map(_dominated, blocks))
    across = _dominated(np.vstack(blocks)) - within
    fronts, rivals = within <= 0.05 * total, across >= max(2, 0.1 * total)
    if rivals and fronts and sizes.min() >= 3 and (alike or len(blocks) > 2):
        return True
    if rivals and (fronts or alike):
        return None
    spans = sorted((block[:, 0].min(), block[:, 0].max()) for block in blocks)
    overlap = any(low < high for (_, high), (low, _) in itertools.pairwise(spans))
    return None if overlap and np.median(sizes) >= 10 and (alike or len(blocks) >= 5) else False


def _labels(columns: Columns, column: int) -> list[str]:
    """A column that names runs, in which 1 and 1.0, or A and a, are the same."""
    spellings: dict[str, str] = {}
    texts = (columns.table.field(line, column) for line in columns.table.lines)
    texts = (re.sub(r"^(\d+)[.,]0*$", r"\1", text) for text in texts)
    return [spellings.setdefault(text.casefold(), text) for text in texts]


def _by_columns(columns: Columns, keys: list[int]) -> dict[str, list[int]]:
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*(_labels(columns, k) for k in keys), strict=True)):
        groups.setdefault(key, []).append(row)
    return {"/".join(key): rows for key, rows in groups.items()}


class RunSplitter:
    """Finds the runs among the rows. `minimised` has their points, and NaN for unused rows."""

    def __init__(self, columns: Columns, objectives: list[int], minimised: Floats) -> None:
        self.columns, self.table, self.minimised = columns, columns.table, minimised
        self.others = [k for k in range(self.table.width) if k not in objectives]
        self.how: dict[str, None] = {}

    def _are_runs(self, blocks: list[list[int]]) -> bool | None:
        points = (self.minimised[rows][~np.isnan(self.minimised[rows, 0])] for rows in blocks)
        return are_runs([block for block in points if len(block)])

    def _ambiguous(self, sign: str, flag: str) -> InputError:
        return InputError(
            f"{self.table.source} may hold several runs: {sign}. To score each, give "
            f"--runs-by {flag}; to score one front, give --runs-by none."
        )

    def _varying(self, *roles: str) -> list[int]:
        return [
            k
            for k in self.others
            if self.columns.roles[k] in roles and len(set(map(plain, self.table.texts(k)))) > 1
        ]

    def _keys(self) -> list[int]:
        """The columns that name runs. One that leaves a single point a run is only an index."""
        columns = self.columns
        keys = self._varying("algorithm", "problem", "source", "run", *columns.sizes())
        while keys and len(_by_columns(columns, keys)) == len(self.table.lines):
            trials = [k for k in keys if plain(columns.names[k]).startswith("trial")]
            keys.remove(max(trials or keys, key=lambda k: len(set(self.table.texts(k)))))
        return keys

    def runs(self) -> dict[str, list[int]]:
        """The rows of each run. `how` then says how they were told apart."""
        table, columns, everything = self.table, self.columns, list(range(len(self.minimised)))
        asked = list(columns.options.runs_by)
        if asked == ["none"]:
            return {"1": everything}
        if asked == ["gaps"]:
            self.how["parted by gaps"] = None
            blocks = cut(everything, {*table.gaps, *table.run_starts})
            return {str(number): rows for number, rows in enumerate(blocks, 1)}
        keys = pick("--runs-by", asked, columns.names, table.source) or self._keys()
        groups = {"": everything}
        if keys:
            groups = _by_columns(columns, keys)
            self.how[f"by {listed([columns.label(k) for k in keys])}"] = None
        if asked:
            return groups
        if not any(columns.roles[k] == "run" for k in keys):
            groups = dict(self._parted(groups))
        self._require_no_hidden_runs(groups, keys)
        return groups

    def _parted(self, groups: dict[str, list[int]]) -> Iterator[tuple[str, list[int]]]:
        """Each group, cut where the file marks a new run, or where a gap plainly is one."""
        indices = (k for k in self.columns.having("index") if k in self.others)
        ends = {row for k in indices for row in restarts(self.table.texts(k))}
        ends.update(self.table.run_starts)
        gaps = set(self.table.gaps)
        for name, rows in groups.items():
            if len(blocks := cut(rows, ends)) > 1:
                self.how["as the file marks them"] = None
            elif len(blocks := cut(rows, gaps)) > 1:
                if (verdict := self._are_runs(blocks)) is None:
                    sizes = listed([len(block) for block in blocks])
                    raise self._ambiguous(f"gaps part it into blocks of {sizes} rows", "gaps")
                self.how["parted by gaps" if verdict else "not parted by its gaps"] = None
                blocks = blocks if verdict else [rows]
            for number, block in enumerate(blocks, 1):
                yield (f"{name}/{number}" if blocks[1:] else name) if name else str(number), block

    def _require_no_hidden_runs(self, groups: dict[str, list[int]], keys: list[int]) -> None:
        """A column that is not understood may still part runs, or the generations of one."""
        for column in self._varying("", "index", "generation", "evaluations")[:50]:
            texts = self.table.texts(column)
            for rows in groups.values():
                blocks = [list(block) for _, block in itertools.groupby(rows, texts.__getitem__)]
                in_blocks = len(blocks) == len({texts[row] for row in rows})
                if in_blocks and self._are_runs(blocks) is not False:
                    flag = ",".join(self.columns.names[k] or str(k + 1) for k in [*keys, column])
                    sign = f"{self.columns.label(column)} parts it into {len(blocks)} blocks"
                    raise self._ambiguous(sign, flag)
