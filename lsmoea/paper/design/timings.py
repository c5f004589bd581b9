"""The CPU times of Figure 11, each with the revision of the code that was timed.

They have a file of their own in the archive, which certifying an edit does not touch.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lsmoea.core.errors import InputError
from lsmoea.kernels.compiler.cache import processor
from lsmoea.paper.design.layout import FIGURE_ROWS, PAPER_ALGORITHMS, figure_cells
from lsmoea.study.archive import replay
from lsmoea.study.batches import TaskBatch, ran_unbroken
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource
from lsmoea.study.records import RunKey, read_keyed, write_keyed
from lsmoea.study.sources import short_hash
from lsmoea.study.stopwatch import timed

FILE = "timings.csv"


class Timings(NamedTuple):
    """`machine` is known for the archive's, which are certain to have been taken in turn."""

    seconds: dict[Cell, list[float]]
    current: bool
    machine: str = ""

    @property
    def origin(self) -> str:
        """What the figure and the report say of these times."""
        code = "the present code"
        if not self.current:
            code = "earlier code, and the present code may be faster or slower"
        if self.machine:
            return f"The algorithms were timed in turn ({self.machine}). The times are of {code}."
        return (
            f"The algorithms were not timed in turn, so we state no order. The times are of {code}."
        )


def _revisions(cells: set[Cell]) -> dict[Cell, str]:
    algorithms = {name: AlgorithmSource(name) for name in {cell.algorithm for cell in cells}}
    return {
        cell: short_hash(algorithms[cell.algorithm].revision, ProblemSource(cell.problem).revision)
        for cell in cells
    }


def in_turn(seeds: Sequence[int]) -> Iterator[RunKey]:
    """The algorithms follow each other closely, so that a machine's drift hits all alike."""
    for seed in seeds:
        first = seed % len(PAPER_ALGORITHMS)
        for row in FIGURE_ROWS[11]:
            for name in PAPER_ALGORITHMS[first:] + PAPER_ALGORITHMS[:first]:
                yield Cell(name, *row), seed


def measure(keys: Iterator[RunKey], archive: Path) -> None:
    """Time these runs, and replace the archive's timings once all are done."""
    _write(((key, timed(partial(replay, key))[1]) for key in keys), archive)


def adopt(campaign: Iterable[TaskBatch], archive: Path) -> None:
    """Replace the archive's timings by those that the campaign in ./results took in turn."""
    cells, found = set(figure_cells(11)), []
    for batch in campaign:
        for task in (task for task in batch.tasks if task.cell in cells):
            run = task.load(seed := task.seeds[0])
            if run is None or not ran_unbroken(batch):
                raise InputError(
                    "./results lacks runs of Figure 11 that the present code made in turn. Run "
                    "the paper's whole study without them, or leave out --from-results."
                )
            found.append(((task.cell, seed), run.cpu_seconds))
    _write(found, archive)


def _write(times: Iterable[tuple[RunKey, float]], archive: Path) -> None:
    revisions = _revisions(set(figure_cells(11)))
    lines = [(key, [round(seconds, 4), revisions[key[0]], processor()]) for key, seconds in times]
    write_keyed(archive / FILE, ["cpu_seconds", "revision", "cpu"], sorted(lines))


def read(archive: Path) -> Timings:
    """Empty if the archive has none."""
    seconds: dict[Cell, list[float]] = {}
    stamps, machine = set(), ""
    try:
        for (cell, _), entries in read_keyed(archive / FILE):
            value, revision, machine = entries
            seconds.setdefault(cell, []).append(float(value))
            stamps.add((cell, revision))
    except FileNotFoundError:
        pass
    except ValueError as error:
        raise InputError(f"{archive / FILE} is damaged: {error}") from None
    return Timings(seconds, stamps == set(_revisions(set(seconds)).items()), machine)
