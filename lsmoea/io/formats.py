"""Which reader takes which file. A new format is one module, and one line in `READERS`."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.io import arrays, limits, matlab, text, workbook
from lsmoea.io.table import Table

READERS: dict[str, Callable[[Path], Iterator[Table]]] = {
    **dict.fromkeys([".csv", ".tsv", ".txt"], text.read),
    **dict.fromkeys([".xlsx", ".xlsm", ".xls", ".ods"], workbook.read),
    ".npy": arrays.read_npy,
    ".npz": arrays.read_npz,
    ".mat": matlab.read,
}


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows form no cycles, and searching them for some took a third of a long file's time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def read_tables(path: Path) -> Iterator[Table]:
    """The tables in a file. Any suffix that is not listed stands for text."""
    read = READERS.get(path.suffix.casefold(), text.read)
    if read is text.read:
        yield from read(path)
        return
    limits.require_bytes(path, size := path.stat().st_size, limits.LARGEST_UNPACKED)
    if not size:
        raise InputError(f"{path} is empty.")
    try:
        yield from read(path)
    except (InputError, PermissionError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except (
        BaseException
    ) as error:  # The parsers raise many kinds, and Rust's panic is no Exception.
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(f"{path} is damaged, or is no {path.suffix} file ({cause}).") from None
