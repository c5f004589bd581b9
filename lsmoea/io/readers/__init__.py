"""Which reader takes which file. A new format is one module, and one entry in a table below."""

from collections.abc import Callable, Iterator
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.io import limits
from lsmoea.io.readers import arrays, coco, matlab, moea_framework, nsga2_c, text, workbook
from lsmoea.io.readers.compressed import inner_suffix
from lsmoea.io.table import RawTable

READERS: dict[str, Callable[[Path], Iterator[RawTable]]] = {
    **dict.fromkeys([".xlsx", ".xlsm", ".xls", ".ods"], workbook.read),
    ".npy": arrays.read_npy,
    ".npz": arrays.read_npz,
    ".mat": matlab.read,
}
SUFFIXES = {*READERS, ".csv", ".tsv", ".txt"}  # of the files that are read in a folder
# Text formats that are known by their comments. Each returns no table for a file of another kind.
TEXT_FORMATS = [coco.read, moea_framework.read, nsga2_c.read]


def read_tables(path: Path) -> Iterator[RawTable]:
    """The tables in a file. Any suffix without a reader stands for text."""
    if not (read := READERS.get(suffix := inner_suffix(path))):
        table = text.read_table(path)
        yield from next(filter(None, (read_as(table) for read_as in TEXT_FORMATS)), [table])
        return
    if suffix not in (path.suffix.casefold(), ".npy"):
        raise InputError(f"{path} is a compressed {suffix} file; unpack it first.")
    limits.require_bytes(path, size := path.stat().st_size, limits.LARGEST_UNPACKED)
    if not size:
        raise InputError(f"{path} is empty.")
    try:
        yield from read(path)
    except InputError, PermissionError, KeyboardInterrupt, SystemExit, GeneratorExit:
        raise
    except BaseException as error:  # The parsers raise many kinds; Rust's panic is no Exception.
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(f"{path} is damaged, or is no {suffix} file ({cause}).") from None
