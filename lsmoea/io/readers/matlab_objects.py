"""The properties of MATLAB's class objects, which SciPy leaves unread. Nothing is executed.

A variable holds only its objects' numbers. Their properties are in a hidden variable, itself a
MAT file, whose one cell array starts with an index and goes on with the values. MathWorks does
not document this, so whatever does not fit raises a ValueError or a LookupError.
"""

import io
from typing import Any

import numpy as np
import scipy  # It loads scipy.io, which is slow, on first use.

HIDDEN = "__function_workspace__"
_REFERENCE = 0xDD000000  # the first word of an array of objects
_IN_CELL = 1  # the kind of property whose value is in the cell array


def _payload(opaque: Any) -> Any:
    if type(opaque).__name__ != "MatlabOpaque":
        raise ValueError("not an array of objects")
    return opaque.ravel()[0][opaque.dtype.names[-1]]


def _cells(hidden: Any) -> Any:
    data = hidden.tobytes()
    stream = io.BytesIO(b"MATLAB 5.0".ljust(124) + data[:4] + data[8:])
    wrapper = scipy.io.loadmat(stream, variable_names=[HIDDEN])[HIDDEN]
    return _payload(wrapper[0, 0]["MCOS"]).ravel()


def _property_lists(words: list[int]) -> list[list[int]]:
    """Split the words into one list of properties for each object.

    Each is a count, then a name, a kind and a value for each property, padded to 8 bytes.
    """
    lists, at = [], 0
    while at < len(words):
        end = at + 1 + 3 * words[at]
        lists.append(words[at + 1 : end])
        at = end + end % 2
    return lists


def properties(objects: Any, hidden: Any) -> list[dict[str, Any]]:
    """For each object of an array, its properties by name."""
    reference = _payload(objects).ravel().tolist()
    if reference[0] != _REFERENCE:
        raise ValueError("not an array of objects")
    cells = _cells(hidden)
    index = cells[0].tobytes()
    words = np.frombuffer(index[: len(index) // 4 * 4], "<u4").tolist()
    version, name_count, *offsets = words[:10]
    if version not in (2, 3, 4):
        raise ValueError(f"objects of version {version}")
    names = [name.decode() for name in index[40 : offsets[0]].split(b"\0") if name][:name_count]
    records = words[offsets[2] // 4 : offsets[3] // 4]  # six words an object
    lists = _property_lists(words[offsets[3] // 4 : offsets[4] // 4])
    found = []
    for number in reference[2 + reference[1] : -1]:  # after the shape, before the class
        entries = lists[records[6 * number + 4]]
        triples = zip(entries[::3], entries[1::3], entries[2::3], strict=True)
        found.append({names[k - 1]: cells[at + 2] for k, kind, at in triples if kind == _IN_CELL})
    return found
