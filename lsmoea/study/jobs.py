"""A job of the workflow, and the record that shows whether its outputs are still right.

Snakemake's dates cannot tell that: committed outputs have the date of the checkout, and a file that
is cut short is newer than its inputs. So a job ends by recording what it read and wrote.
"""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lsmoea.core.errors import InputError
from lsmoea.core.files import write_text
from lsmoea.study.footprint import Footprint, holds


def checksums(paths: Iterable[Path]) -> list[str]:
    return [hashlib.sha256(path.read_bytes()).hexdigest()[:16] for path in paths]


@dataclass(frozen=True, eq=False)
class Job:
    """One job of the workflow. `key` is a hash of the settings and code behind its outputs."""

    rule: str
    name: str
    folder: Path  # the study's, under results/
    key: str
    outputs: list[Path]
    needs: list[Job] = field(default_factory=list)
    reads: list[Path] = field(default_factory=list)  # files that no job makes

    @property
    def inputs(self) -> list[Path]:
        return [*(path for job in self.needs for path in job.outputs), *self.reads]

    @property
    def _record(self) -> Path:
        if self.rule == "runs":  # Snakemake's batches go by the order of paths.
            return self.outputs[0].with_suffix(".json")
        return self.folder / "checksums" / self.rule / f"{self.name}.json"

    @property
    def declared(self) -> list[Path]:
        """The files that its rule names as outputs.

        A job that may run on a cluster adds its record, so that Snakemake waits for that too.
        """
        return self.outputs + [self._record] * (self.rule in ("runs", "indicators"))

    def _intact_record(self) -> dict[str, Any] | None:
        """Return the job's record, or None unless this very job wrote the present outputs."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            record: dict[str, Any] = json.loads(self._record.read_bytes())
            if record["key"] == self.key and record["outputs"] == checksums(self.outputs):
                return record
        return None

    def is_done(self) -> bool:
        """Whether running the job again would give the present outputs."""
        with suppress(OSError, KeyError):
            if record := self._intact_record():
                sizes = record["checkpoints"].items()
                return (
                    record["inputs"] == checksums(self.inputs)
                    and all(Path(path).stat().st_size == size for path, size in sizes)
                    and holds(record["footprint"])
                )
        return False

    def was_overtaken(self) -> bool:
        """Whether the job has been done, but a file that users' code read in it has changed."""
        return not holds((self._intact_record() or {}).get("footprint", {}))

    def shared_code(self) -> list[str]:
        """The hashes of the shared code behind the runs of a job that is done."""
        return list((self._intact_record() or {}).get("shared_code", []))

    def checked_inputs(self) -> list[str]:
        """Return the inputs' checksums. Raise InputError if one is damaged or of another study."""
        for job in self.needs:
            if not job._intact_record():
                raise InputError(
                    f"{job.outputs[0]} is missing or damaged, or was made with other settings or "
                    "other code. Start the workflow again, and it is made anew."
                )
        return checksums(self.inputs)

    def record(
        self,
        inputs: list[str],
        checkpoints: Iterable[Path] = (),
        footprint: Footprint | None = None,
        shared_code: Iterable[str] = (),
    ) -> None:
        """Write the job's record.

        `inputs` are the checksums from before the job, and `checkpoints` are its runs' files.
        `shared_code` has the hashes of the shared code that made those runs.
        """
        record = {
            "key": self.key,
            "inputs": inputs,
            "outputs": checksums(self.outputs),
            "checkpoints": {path.as_posix(): path.stat().st_size for path in checkpoints},
            "footprint": footprint or {},
            "shared_code": sorted(set(shared_code)),
        }
        write_text(self._record, json.dumps(record))
