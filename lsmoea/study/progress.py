"""What one call of the workflow tells its jobs, and how far they have come."""

import json
import math
import time
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from lsmoea.core.files import write_text


@dataclass(frozen=True)
class Call:
    """One call of the workflow.

    `work` has, for each job of runs, the number of runs to compute and their estimated seconds.
    """

    runs: int = 0  # of all its jobs, with those that are stored already
    work: dict[str, tuple[int, float]] = field(default_factory=dict)
    forced: list[str] = field(default_factory=list)  # the jobs that replace stored runs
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
        """Record that a job has ended, and return a line with the runs done and the time left."""
        if name not in self.work:
            return ""
        with (folder / "logs" / "finished.txt").open("a+", encoding="utf-8") as file:
            file.write(f"{name}\n")
            file.seek(0)
            finished = set(file.read().splitlines())
        waiting = [work for job, work in self.work.items() if job not in finished]
        line = f"{self.runs - sum(runs for runs, _ in waiting):,} of {self.runs:,} runs done"
        left = sum(seconds for _, seconds in waiting)
        done = sum(seconds for job, (_, seconds) in self.work.items() if job in finished)
        if not left or not done:
            return line
        minutes = math.ceil((time.time() - self.started) * left / done / 60)
        duration = f"{minutes // 60} h {minutes % 60}" if minutes >= 60 else minutes
        return f"{line}, about {duration} min left"
