"""How much is read. Each limit is checked before the work that it prevents."""

import zipfile
from pathlib import Path

from lsmoea.core.errors import InputError

LARGEST_FILE = 50_000_000  # bytes of text; the whole campaign's values take 2 MB
LARGEST_UNPACKED = 500_000_000  # bytes; PlatEMO saves the variables of many populations
MOST_ROWS = 1_000_000
MOST_CELLS = 10_000_000


def require_bytes(path: Path, size: int, most: int, state: str = "") -> None:
    if size > most:
        raise InputError(f"{path} is larger than {most // 10**6} MB{state}, the most that is read.")


def require_unpacked(path: Path, size: int) -> None:
    require_bytes(path, size, LARGEST_UNPACKED, " when unpacked")


def require_small_zip(path: Path, archive: zipfile.ZipFile) -> None:
    require_unpacked(path, sum(member.file_size for member in archive.infolist()))


def require_shape(path: Path, rows: int, cells: int) -> None:
    for count, most, what in ((rows, MOST_ROWS, "rows"), (cells, MOST_CELLS, "cells")):
        if count > most:
            raise InputError(f"{path} has more than {most:,} {what}, the most that is read.")
