"""What one call of the workflow tells its jobs, and how far they have come."""

import json
import math
import time
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from lsmoea.core.files import write_text


def duration(seconds: float) -> str:
    """Return a time in minutes, rounded up, or in hours and minutes."""
    minutes = math.ceil(seconds / 60)
    return f"{minutes // 60} h {minutes % 60} min" if minutes >= 60 else f"{minutes} min"


@dataclass(frozen=True)
class Call:
    """One call of the workflow.

    `work` has, for each job of runs, the number of runs to compute and their estimated seconds.
    """

    runs: int = 0  # of all its jobs, with those that are stored already
    work: dict[str, tuple[int, float]] = field(default_factory=dict)
    forced: list[str] = field(default_factory=list)  # the jobs that replace stored runs
    is_quiet: bool = False  # whether the user has asked not to see its progress
    invocation: str = field(default_factory=lambda: uuid.uuid4().hex)
    started: float = field(default_factory=time.time)

    def begin(self, folder: Path) -> None:
        write_text(folder / "logs" / "finished.txt", "")
        write_text(folder / "logs" / "call.json", json.dumps(asdict(self)))

    @classmethod
    def read(cls, folder: Path) -> Call:
        """Read the present call. Without its file, as after `--no-hooks`, no job is forced."""
        with suppress(OSError, ValueError, TypeError):
            return cls(**json.loads((folder / "logs" / "call.json").read_bytes()))
        return cls()

    def finish(self, folder: Path, name: str) -> str:
        """Record that a job has ended, and return a line with the runs done and the time left.

        There is a line for each further percent of the runs, and otherwise none.
        """
        if name not in self.work or self.is_quiet:
            return ""
        with (folder / "logs" / "finished.txt").open("a+", encoding="utf-8") as file:
            file.write(f"{name}\n")
            file.seek(0)
            finished = set(file.read().splitlines())
        waiting = [work for job, work in self.work.items() if job not in finished]
        runs = self.runs - sum(runs for runs, _ in waiting)
        if 100 * runs // self.runs == 100 * (runs - self.work[name][0]) // self.runs:
            return ""
        line = f"{runs:,} of {self.runs:,} runs done"
        left = sum(seconds for _, seconds in waiting)
        done = sum(seconds for job, (_, seconds) in self.work.items() if job in finished)
        if not left or not done:
            return line
        return f"{line}, about {duration((time.time() - self.started) * left / done)} left"

    def announce(self, output: Path) -> None:
        """Tell the user of a finished table, figure or report."""
        if not self.is_quiet:
            print(f"Finished {output.as_posix()}, after {duration(time.time() - self.started)}")
