"""Naming the vector that failed, and telling bad designs from an outage."""

from typing import TypeVar

import numpy as np

from lsmoea.kernels.arrays import Floats

STREAK = 20  # After so many failures in a row, a vector that has succeeded is tried again.
FIRST_STREAK = 100  # So many end a run in which no vector has succeeded yet.
TRIES = 3  # A simulator may also fail now and then, on any vector.

Error = TypeVar("Error", bound=BaseException)


class OutageError(RuntimeError):
    """The function fails whatever it is given."""


def outage(finding: str, last: BaseException | None) -> OutageError:
    cause = f" The last error was {summary(last)}" if last else ""
    error = OutageError(
        f"The run was stopped, as this looks like an outage: {finding}. With a journal, the same "
        f"call resumes the run, and tries those vectors again.{cause}"
    )
    error.__cause__ = last
    return error


def summary(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error).rstrip('.')}."


def shown(vector: Floats) -> str:
    """Short vectors in full, with the digits to evaluate them again."""
    entries = list(map(repr, vector.tolist() if len(vector) <= 12 else vector[:6].tolist()))
    return f"[{', '.join(entries)}{'' if len(vector) <= 12 else ', ...'}]"


def blame(error: Error, vectors: Floats, advice: str) -> Error:
    """Give the exception the attributes `vectors` and `vector`, and a note that names them."""
    is_one, own = len(vectors) == 1, vars(error)
    own["vectors"], own["vector"] = np.array(vectors), vectors[0].copy() if is_one else None
    what = f"the vector {shown(vectors[0])}" if is_one else f"one of {len(vectors)} vectors"
    notes = [note for note in own.get("__notes__", []) if not note.startswith("It happened on")]
    own["__notes__"] = [*notes, f"It happened on {what}. {advice}"]
    return error
