"""Listing files, and writing them so that a crash or a full disk never leaves half of one."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_RENAME_WAITS = (0.05, 0.2, 0.5, 1.0, 2.0) if os.name == "nt" else ()


def visible(folder: Path, pattern: str) -> list[Path]:
    """The matching files, in the same order on every system, without hidden ones like `._a.csv`."""
    found = {path.relative_to(folder).parts: path for path in folder.glob(pattern)}
    return [
        found[parts]
        for parts in sorted(found)
        if not any(part.startswith(".") for part in parts) and found[parts].is_file()
    ]


def _rename(source: Path, target: Path) -> None:
    """Rename a file, with retries on Windows, which refuses while another process has it open."""
    for seconds in _RENAME_WAITS:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(seconds)
    source.replace(target)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary path, which is renamed to `path` if the block succeeds."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{uuid.uuid4().hex}.tmp")  # Another job may write too.
    try:
        yield temporary
        _rename(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode("utf-8"))
