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
    """`key` is a hash of the settings and the code that decide its outputs."""

    rule: str
    name: str
    folder: Path  # the study's, under results/
    key: str
    outputs: list[Path]
    needs: list["Job"] = field(default_factory=list)
    reads: list[Path] = field(default_factory=list)  # files that no job makes

    @property
    def inputs(self) -> list[Path]:
        return [*(path for job in self.needs for path in job.outputs), *self.reads]

    @property
    def _record(self) -> Path:
        return self.folder / "checksums" / self.rule / f"{self.name}.json"

    def _intact_record(self) -> dict[str, Any] | None:
        """The record, if the outputs are those that this very job wrote."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            record: dict[str, Any] = json.loads(self._record.read_bytes())
            if record["key"] == self.key and record["outputs"] == checksums(self.outputs):
                return record
        return None

    def is_done(self) -> bool:
        """Whether running it again would give the outputs that are there."""
        with suppress(OSError, KeyError):
            if record := self._intact_record():
                sizes = record["checkpoints"].items()
                return (
                    record["inputs"] == checksums(self.inputs)
                    and all(Path(path).stat().st_size == size for path, size in sizes)
                    and holds(record["footprint"])
                )
        return False

    def checked_inputs(self) -> list[str]:
        """The checksums of its inputs, each of which must be whole and made for this study."""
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
    ) -> None:
        """`inputs` are the checksums from before the job, and `checkpoints` its single runs."""
        record = {
            "key": self.key,
            "inputs": inputs,
            "outputs": checksums(self.outputs),
            "checkpoints": {path.as_posix(): path.stat().st_size for path in checkpoints},
            "footprint": footprint or {},
        }
        write_text(self._record, json.dumps(record))
