"""The journal of a run: the values that it was given, so that replaying them resumes it.

The file is one line of JSON after `MAGIC`, and then records, in the order in which values came in.
The vectors themselves are not kept.
"""

import json
import os
import sys
import time
import weakref
import zlib
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.core.outputs import Outputs
from lsmoea.evaluation.journal_records import JournalRecord, has_record_after, parse
from lsmoea.kernels.arrays import Floats, Ints

FORMAT = 2
MAGIC = b"lsmoea journal "
SYNC_SECONDS = 5.0  # A power cut can lose this much; a killed process loses nothing written.
_FORMAT_AT = len(MAGIC + b'{"format": ')

_open_files: weakref.WeakSet[Any] = weakref.WeakSet()


def _close_inherited_files() -> None:
    """Close journals in a forked child, which would keep their locks after the run has ended."""
    for file in _open_files:
        file.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_inherited_files)


def checksums(vectors: Floats) -> Ints:
    rows = np.ascontiguousarray(vectors, dtype="<f8")
    return np.array([zlib.crc32(row) for row in rows], dtype=np.int64)


class Journal:
    """An open, locked journal. `records` are those that are still to be replayed."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        if not isinstance(path, str | os.PathLike) or not os.fspath(path):
            raise InputError(f"journal must be the path of a file, not {path!r}.")
        self.path = Path(path)
        if self.path.exists() and not self.path.is_file():
            raise InputError(f"The journal must be a file, which {self.path} is not.")
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.open("ab").close()
        self._file = self.path.open("r+b", buffering=0)
        _open_files.add(self._file)
        self.header: dict[str, Any] = {}
        self.records: deque[JournalRecord] = deque()
        self._end = 0  # of the last complete record
        self._is_writing = False
        self._synced = time.monotonic()
        try:
            self._lock()
            self._read()
        except BaseException:
            self._file.close()
            raise
        self._kept = self._end
        self.is_resumed = bool(self.header)

    @property
    def run(self) -> dict[str, Any]:
        """What the first line says of the run; nothing if the journal is new."""
        return dict(self.header.get("run", {}))

    def begin(self, about: dict[str, Any]) -> None:
        self.header = {"format": FORMAT, "begun_in_format": FORMAT, **about}
        self._write(MAGIC + json.dumps(self.header).encode() + b"\n")
        self.keep()

    def replay(self, first: int, crcs: Ints) -> list[tuple[Ints, Outputs]]:
        """The indices and outputs that are recorded of the vectors from number `first` on."""
        found = []
        stop = first + len(crcs)
        while self.records and self.records[0].first < stop:
            if (record := self.records.popleft()).stop > stop:
                self.records.appendleft(record.part(stop - record.first, record.stop))
                record = record.part(0, stop - record.first)
            indices = np.arange(record.first, record.stop) - first
            if len(wrong := indices[record.checksums != crcs[indices]]):
                raise self.refusal(
                    f"is of another run: vector {first + wrong[0] + 1:,} is not the one "
                    "recorded. The algorithm has changed, or draws numbers other than the run's"
                )
            found.append((indices, record.outputs))
        return found

    def as_it_was_read(self, outputs: Outputs) -> Outputs:
        """The outputs as the run's first release read them.

        In a run begun in format 1, an infeasible vector with no objectives counts as failed.
        """
        if "begun_in_format" in self.header or not outputs.G.size:
            return outputs
        has_objectives = np.isfinite(outputs.F).all(axis=1, keepdims=True)
        if not outputs.F.size:
            return Outputs.of_failures(len(outputs.F))
        return outputs._replace(G=np.where(has_objectives, outputs.G, np.nan))

    def append(self, numbers: Ints, crcs: Ints, outputs: Outputs) -> None:
        ends = [*((np.diff(numbers) != 1).nonzero()[0] + 1).tolist(), len(numbers)]
        records = (
            JournalRecord(int(numbers[start]), crcs[start:end], outputs.rows(slice(start, end)))
            for start, end in zip([0, *ends], ends, strict=False)
        )
        self._write(b"".join(map(JournalRecord.as_bytes, records)))

    def keep(self) -> None:
        """Commit the records written so far, so that `retract` leaves them."""
        self._kept = self._end

    def retract(self) -> None:
        """Forget the failures of an outage, so that a resumed run tries those vectors again."""
        self._end = self._file.truncate(self._kept)

    def drop_from(self, number: int) -> None:
        """Forget the values of the batch that begins with this vector, and of all later ones."""
        self._file.seek(0)
        content = self._file.readall()
        end = content.find(b"\n") + 1
        while (parsed := parse(content, end, 0)) and parsed[0].first < number:
            end = parsed[1]
        self._kept = end
        self.retract()

    def close(self) -> None:
        if self._is_writing:
            with suppress(OSError):
                os.fsync(self._file.fileno())
        self._file.close()

    def _write(self, data: bytes) -> None:
        try:
            if not self._is_writing:
                if self.header["format"] != FORMAT:  # Its records stay, as format 2 reads them.
                    self._file.seek(_FORMAT_AT)
                    self._file.write(b"%d" % FORMAT)
                self._file.seek(self._file.truncate(self._end))  # A torn record goes.
            self._is_writing = False  # If this write fails, the next one truncates the file.
            left = memoryview(data)
            while left:
                left = left[self._file.write(left) :]
            self._is_writing = True
            self._end += len(data)
            if time.monotonic() - self._synced > SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            error.filename = str(self.path)
            raise

    def _lock(self) -> None:
        """Lock the file. The system releases the lock when the process ends, however it ends."""
        try:
            if sys.platform == "win32":
                import msvcrt

                self._file.seek(0)
                msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError, PermissionError:
            raise InputError(f"The journal {self.path} is in use by another run.") from None
        except OSError:  # Some network file systems have no locks.
            pass

    def _read(self) -> None:
        self._file.seek(0)
        if not MAGIC.startswith(start := self._file.read(len(MAGIC))):
            raise self.refusal("is not a journal of lsmoea")
        content = start + self._file.readall()
        if not (end := content.find(b"\n") + 1):
            return  # new, or torn in its first line
        try:
            self.header = json.loads(content[len(MAGIC) : end])
            if (version := self.header["format"]) in (1, FORMAT):
                dict(self.header["run"]), list(self.header["function"] or ())
                self.header["defaults"] = dict(self.header.get("defaults", {}))
        except ValueError, KeyError, TypeError:
            raise self.refusal("is damaged in its first line") from None
        if version not in (1, FORMAT):
            raise self.refusal(f"has format {version}, which needs a newer lsmoea")
        records: list[JournalRecord] = []
        while parsed := parse(content, end, records[-1].stop if records else 0):
            record, end = parsed
            records.append(record)
        if has_record_after(content, end):
            raise self.refusal(
                f"is damaged after its first {end:,} bytes; cut to that length, it would resume"
            )
        self._end = end
        self.records = deque(sorted(records, key=lambda record: record.first))

    def refusal(self, cause: str) -> InputError:
        return InputError(
            f"{self.path} {cause}. It was left as it is; to start afresh, name another file."
        )
