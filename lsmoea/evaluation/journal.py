"""The journal of a run: the values that it was given, so that replaying them resumes it.

The file is one line of JSON after `MAGIC`, and then records. A record is `_HEAD` (a mark, and the
numbers of vectors, objectives and constraints), the CRC-32 of each vector, F, G, and the CRC-32 of
all that. Numbers are little-endian. The vectors themselves are not kept.
"""

import json
import os
import struct
import sys
import time
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsmoea.core.errors import InputError
from lsmoea.core.outputs import Outputs
from lsmoea.kernels.arrays import Floats

FORMAT = 1
MAGIC = b"lsmoea journal "
SYNC_SECONDS = 5.0  # A power cut can lose this much; a killed process loses nothing written.
_MARK, _HEAD, _CRC = b"\xffrec", struct.Struct("<4s3I"), struct.Struct("<I")
_SAME_VALUE = 1e-9  # relative; a matrix product's last digits vary with the size of the batch

Checksums = NDArray[np.uint32]


def checksums(vectors: Floats) -> Checksums:
    rows = np.ascontiguousarray(vectors, dtype="<f8")
    return np.array([zlib.crc32(row) for row in rows], dtype="<u4")


class Fingerprint(NamedTuple):
    """Of the problem's functions."""

    code: str
    code_and_data: str | None


class _Record(NamedTuple):
    checksums: Checksums
    outputs: Outputs


class Journal:
    """An open, locked journal. Nothing is added to it until all of it has been replayed."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        if not isinstance(path, str | os.PathLike) or not os.fspath(path):
            raise InputError(f"journal must be the path of a file, not {path!r}.")
        self.path = Path(path)
        if self.path.exists() and not self.path.is_file():
            raise InputError(f"The journal must be a file, which {self.path} is not.")
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self._file = self.path.open("a+b", buffering=0)
        self._header: dict[str, Any] = {}
        self._records: deque[_Record] = deque()
        self._end = 0  # of the last whole record
        self._replayed, self._is_writing, self._synced = 0, False, time.monotonic()
        self._to_verify: set[int] = set()
        self._has_same_code = True
        try:
            self._lock()
            self._read()
        except BaseException:
            self._file.close()
            raise

    @property
    def run(self) -> dict[str, Any]:
        """What the first line says of the run; nothing if the journal is new."""
        return dict(self._header.get("run", {}))

    def claim(self, run: dict[str, Any], function: Fingerprint | None) -> None:
        if not self._header:
            header = {"format": FORMAT, "run": run, "function": function}
            self._write(MAGIC + json.dumps(header).encode() + b"\n")
            return
        if function is not None:
            then = Fingerprint(*self._header["function"] or ("", None))
            if function.code_and_data is None or function != then:
                # An edit may just mend a crash, so the function is judged by its values.
                self._has_same_code = function.code == then.code
                failed = [record.outputs.failed for record in self._records]
                good = (~np.concatenate([np.ones(0, bool), *failed])).nonzero()[0].tolist()
                self._to_verify = {*good[:1], *good[-1:]}
                if failed and not good:
                    self._to_verify = {0}

    def replay(
        self, vectors: Floats, marks: Checksums, compute: Callable[[Floats], Outputs]
    ) -> Iterator[Outputs]:
        """The outputs of the leading vectors, as far as the journal reaches."""
        done = 0
        while self._records and done < len(vectors):
            recorded, outputs = self._records.popleft()
            count = min(len(recorded), len(vectors) - done)
            if count < len(recorded):
                rest = _Record(recorded[count:], outputs.rows(count, len(recorded)))
                self._records.appendleft(rest)
            if len(wrong := (recorded[:count] != marks[done : done + count]).nonzero()[0]):
                raise self.refusal(
                    f"is of another run: vector {self._replayed + wrong[0] + 1:,} is not the one "
                    "recorded. The algorithm has changed, or draws numbers other than the run's"
                )
            for number in sorted(self._to_verify):
                if 0 <= (i := number - self._replayed) < count:
                    self._verify(vectors[done + i], outputs.rows(i, i + 1), compute)
            self._replayed, done = self._replayed + count, done + count
            yield outputs.rows(0, count)

    def _verify(self, x: Floats, recorded: Outputs, compute: Callable[[Floats], Outputs]) -> None:
        if _agree(now := compute(x), recorded):
            return
        if self._has_same_code and not _agree(now, compute(x)):  # noisy, so values cannot tell
            return
        raise self.refusal(
            "is of another problem: its code or data have changed, and a recorded vector now "
            "gives other values"
        )

    def append(self, marks: Checksums, outputs: Outputs) -> None:
        F, G = (np.ascontiguousarray(table, dtype="<f8") for table in outputs)
        head = _HEAD.pack(_MARK, len(marks), F.shape[1], G.shape[1])
        record = b"".join([head, marks.tobytes(), F.tobytes(), G.tobytes()])
        self._write(record + _CRC.pack(zlib.crc32(record)))

    def close(self) -> None:
        if self._is_writing:
            with suppress(OSError):
                os.fsync(self._file.fileno())
        self._file.close()

    def _write(self, data: bytes) -> None:
        try:
            if not self._is_writing:
                self._file.truncate(self._end)  # A torn record goes.
            self._is_writing, left = False, memoryview(data)
            while left:
                left = left[self._file.write(left) :]
            self._is_writing, self._end = True, self._end + len(data)
            if time.monotonic() - self._synced > SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            error.filename = str(self.path)
            raise

    def _lock(self) -> None:
        """The system lifts the lock when the process ends, however it ends."""
        try:
            if sys.platform == "win32":
                import msvcrt

                self._file.seek(0)
                msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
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
            self._header = json.loads(content[len(MAGIC) : end])
            if (version := self._header["format"]) == FORMAT:
                dict(self._header["run"]), Fingerprint(*self._header["function"] or ("", None))
        except (ValueError, KeyError, TypeError):
            raise self.refusal("is damaged in its first line") from None
        if version != FORMAT:
            raise self.refusal(f"has format {version}, which needs a newer lsmoea")
        while parsed := _parse(content, end):
            record, end = parsed
            self._records.append(record)
        self._end = later = end
        while (later := content.find(_MARK, later + 1)) > 0:
            if _parse(content, later):
                raise self.refusal(
                    f"is damaged after its first {end:,} bytes; cut to that length, it would resume"
                )

    def refusal(self, cause: str) -> InputError:
        return InputError(
            f"{self.path} {cause}. It was left as it is; to start afresh, name another file."
        )


def _parse(content: bytes, start: int) -> tuple[_Record, int] | None:
    """The record that begins here and where it ends, if it is whole."""
    if start + _HEAD.size > len(content):
        return None
    mark, count, n_obj, n_constraints = _HEAD.unpack_from(content, start)
    F_at = start + _HEAD.size + 4 * count
    G_at = F_at + 8 * count * n_obj
    end = G_at + 8 * count * n_constraints
    if mark != _MARK or content[end : end + _CRC.size] != _CRC.pack(zlib.crc32(content[start:end])):
        return None
    marks = np.frombuffer(content[start + _HEAD.size : F_at], "<u4")
    F = np.frombuffer(content[F_at:G_at], "<f8").reshape(count, n_obj)
    G = np.frombuffer(content[G_at:end], "<f8").reshape(count, n_constraints)
    return _Record(marks, Outputs(F, G)), end + _CRC.size


def _agree(first: Outputs, second: Outputs) -> bool:
    """For one vector."""
    if first.failed[0] or second.failed[0]:
        return bool(first.failed[0] and second.failed[0])
    if [table.shape for table in first] != [table.shape for table in second]:
        return False
    a, b = np.hstack(first), np.hstack(second)
    # A constraint near 0 is a difference of larger numbers, and so has an absolute error.
    return bool(np.allclose(a, b, rtol=_SAME_VALUE, atol=1e-12 * abs(a).max()))
