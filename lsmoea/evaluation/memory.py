"""The values of recent vectors, so that a deterministic function never computes one twice."""

import hashlib
from collections import OrderedDict

import numpy as np

from lsmoea.core.outputs import Outputs
from lsmoea.core.source import Deliver
from lsmoea.kernels.arrays import Floats, Ints

MOST_BYTES = 2**26
_BYTES_AN_ENTRY = 200  # what Python adds to the values

Widths = tuple[int, ...]


def keys_of(vectors: Floats) -> list[bytes]:
    return [hashlib.blake2b(x, digest_size=16).digest() for x in np.ascontiguousarray(vectors)]


class Memory:
    """A cache of values by vector. When it is full, the least recently used are dropped."""

    def __init__(self) -> None:
        self._values: OrderedDict[bytes, bytes] = OrderedDict()  # a row of F, G and H
        self._widths: dict[int, Widths] = {}  # by the length of such a row
        self._bytes = 0

    def remember(self, keys: list[bytes], indices: Ints, outputs: Outputs) -> None:
        table = np.hstack(outputs)
        widths = tuple(part.shape[1] for part in outputs)
        if self._widths.setdefault(table[0].nbytes, widths) != widths:
            return
        for index, row in zip(indices.tolist(), table, strict=True):
            if keys[index] not in self._values:
                self._values[keys[index]] = row.tobytes()
                self._bytes += _BYTES_AN_ENTRY + row.nbytes
        while self._bytes > MOST_BYTES:
            self._bytes -= _BYTES_AN_ENTRY + len(self._values.popitem(last=False)[1])

    def recall(self, keys: list[bytes], indices: Ints, deliver: Deliver) -> dict[int, list[int]]:
        """Deliver the known values. Map each new vector's first index to all of its indices."""
        known: dict[int, dict[int, bytes]] = {}
        new: dict[bytes, list[int]] = {}
        for index in indices.tolist():
            if (row := self._values.get(key := keys[index])) is None:
                new.setdefault(key, []).append(index)
            else:
                self._values.move_to_end(key)
                known.setdefault(len(row), {})[index] = row
        for length, rows in known.items():
            table = np.frombuffer(b"".join(rows.values())).reshape(len(rows), length // 8)
            parts = np.split(table, np.cumsum(self._widths[length])[:-1], axis=1)
            deliver(np.array(list(rows)), Outputs(*parts))
        return {duplicates[0]: duplicates for duplicates in new.values()}
