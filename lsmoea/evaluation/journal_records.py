"""The records of a journal, as bytes.

A record holds the values of consecutive vectors. It is a header, the CRC-32 of each vector, F, G,
H, and the CRC-32 of all that. The header is a marker, the number of the first vector, and the
numbers of vectors and of columns in F, G and H. A record of format 1 has another marker, no H and
no first number: it follows on from the one before. Numbers are little-endian.
"""

import struct
import zlib
from typing import NamedTuple

import numpy as np

from lsmoea.core.outputs import Outputs
from lsmoea.kernels.arrays import Ints

_MARKER, _HEADER = b"\xffre2", struct.Struct("<4sQ4I")
_OLD_MARKER, _OLD_HEADER = b"\xffrec", struct.Struct("<4s3I")
_CRC = struct.Struct("<I")


class JournalRecord(NamedTuple):
    first: int
    checksums: Ints
    outputs: Outputs

    @property
    def stop(self) -> int:
        return self.first + len(self.checksums)

    def part(self, start: int, stop: int) -> JournalRecord:
        rows = slice(start, stop)
        return JournalRecord(self.first + start, self.checksums[rows], self.outputs.rows(rows))

    def as_bytes(self) -> bytes:
        widths = (table.shape[1] for table in self.outputs)
        parts = [_HEADER.pack(_MARKER, self.first, len(self.checksums), *widths)]
        parts += [self.checksums.astype("<u4").tobytes()]
        parts += [table.astype("<f8", copy=False).tobytes() for table in self.outputs]
        return (record := b"".join(parts)) + _CRC.pack(zlib.crc32(record))


def parse(content: bytes, start: int, next_number: int) -> tuple[JournalRecord, int] | None:
    """The record at offset `start` and the offset of its end, or None if it is incomplete."""
    is_old = content.startswith(_OLD_MARKER, start)
    at = start + (_OLD_HEADER if is_old else _HEADER).size
    if at > len(content) or not (is_old or content.startswith(_MARKER, start)):
        return None
    if is_old:
        first = next_number
        count, *widths = *_OLD_HEADER.unpack_from(content, start)[1:], 0
    else:
        first, count, *widths = _HEADER.unpack_from(content, start)[1:]
    end = at + count * (4 + 8 * sum(widths))
    if content[end : end + _CRC.size] != _CRC.pack(zlib.crc32(content[start:end])):
        return None
    checksums = np.frombuffer(content, "<u4", count, at)
    at += 4 * count
    tables = []
    for width in widths:
        size = 8 * count * width
        tables.append(np.frombuffer(content[at : at + size], "<f8").reshape(count, width))
        at += size
    return JournalRecord(first, checksums.astype(np.int64), Outputs(*tables)), end + _CRC.size


def has_record_after(content: bytes, start: int) -> bool:
    while (start := content.find(_MARKER[:3], start + 1)) > 0:
        if parse(content, start, 0):
            return True
    return False
