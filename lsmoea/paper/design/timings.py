"""The CPU times of Figure 11, with the release that was timed. They have a file in the archive."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lsmoea import __version__
from lsmoea.core.errors import InputError
from lsmoea.kernels.compiler.cache import processor
from lsmoea.kernels.compiler.stopwatch import timed
from lsmoea.paper.design.layout import FIGURE_ROWS, PAPER_ALGORITHMS, figure_cells
from lsmoea.study.archive import replay
from lsmoea.study.model import Cell, Study
from lsmoea.study.records import RunKey, read_keyed, write_keyed
from lsmoea.study.store import Task

FILE = "timings.csv"


class Timings(NamedTuple):
    """`release` is known for the archive's, and `machine` for those that were taken in turn."""

    seconds: dict[Cell, list[float]]
    release: str = ""
    machine: str = ""

    @property
    def code(self) -> str:
        return f"release {self.release}" if self.release else "the code that made each run"

    @property
    def origin(self) -> str:
        """What the figure and the report say of these times."""
        turns = "did not take turns, so a change in the machine's speed may have favoured some"
        if self.machine:
            turns = f"took turns on one machine ({self.machine})"
        return f"We timed {self.code}{' of our code' * bool(self.release)}. The algorithms {turns}."


def in_turn(seeds: Sequence[int]) -> Iterator[RunKey]:
    """The algorithms follow each other closely, so that a machine's drift hits all alike."""
    for seed in seeds:
        first = seed % len(PAPER_ALGORITHMS)
        for row in FIGURE_ROWS[11]:
            for name in PAPER_ALGORITHMS[first:] + PAPER_ALGORITHMS[:first]:
                yield Cell(name, *row), seed


def measure(keys: Iterator[RunKey], archive: Path) -> None:
    """Time these runs, and replace the archive's timings once all are done."""
    _write(((key, timed(partial(replay, key))[1]) for key in keys), archive, processor())


def adopt(study: Study, archive: Path) -> None:
    """Replace the archive's timings by those of the runs in ./results, which took no turns."""
    found = []
    for cell in figure_cells(11):
        task = Task.of(study, cell, study.seeds)
        for seed in task.seeds:
            if (run := task.load(seed)) is None:
                raise InputError(
                    "./results lacks runs of Figure 11. Make them with `snakemake --cores all "
                    "own_times`, or leave out --from-results."
                )
            found.append(((cell, seed), run.cpu_seconds))
    _write(found, archive, machine="")


def _write(times: Iterable[tuple[RunKey, float]], archive: Path, machine: str) -> None:
    lines = [(key, [round(seconds, 4), __version__, machine]) for key, seconds in times]
    write_keyed(archive / FILE, ["cpu_seconds", "release", "cpu"], sorted(lines))


def read(archive: Path) -> Timings:
    """Empty if the archive has none."""
    seconds: dict[Cell, list[float]] = {}
    release = machine = ""
    try:
        for (cell, _), entries in read_keyed(archive / FILE):
            value, release, machine = entries
            seconds.setdefault(cell, []).append(float(value))
    except FileNotFoundError:
        pass
    except ValueError as error:
        raise InputError(f"{archive / FILE} is damaged: {error}") from None
    if release and "." not in release:  # Release 1.2.0 wrote a hash of its code there.
        release = "1.2.0"
    return Timings(seconds, release, machine)
