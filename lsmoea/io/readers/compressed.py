"""A file's bytes, unpacked if gzip, bzip2, xz or zip has compressed them."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lsmoea.core.errors import InputError
from lsmoea.io import limits
from lsmoea.io.table import Unsuitable

SUFFIXES = {".gz", ".bz2", ".xz", ".zip"}
_SIGNATURES: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
# zipfile raises a RuntimeError for a password, or for a method that it lacks.
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def inner_suffix(path: Path) -> str:
    """The suffix that tells the format, such as .npy in front.npy.gz."""
    name = Path(path.name.casefold())
    return (Path(name.stem) if name.suffix in SUFFIXES else name).suffix


def read_bytes(path: Path, most: int) -> bytes:
    """A file's bytes, of which no more than `most` are unpacked, however large the content is."""
    with path.open("rb") as file:
        start = file.peek(10)
        unpackers = (each for mark, each in _SIGNATURES.items() if re.match(mark, start))
        is_zip = start.startswith(b"PK") and path.suffix.casefold() == ".zip"
        if not (unpack := _only_member if is_zip else next(unpackers, None)):
            data = file.read(most + 1)
        else:
            try:
                with unpack(file) as content:
                    data = content.read(most + 1)
            except _DAMAGE as error:
                raise InputError(f"{path} cannot be unpacked ({error}).") from None
    limits.require_bytes(path, len(data), most, " when unpacked" if unpack else "")
    return bytes(data)


@contextmanager
def _only_member(file: Any) -> Iterator[Any]:
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if not re.search(r"/$|^__MACOSX/", name)]
        if len(names) != 1:
            raise Unsuitable(f"{file.name} holds {len(names)} files, not one; unpack it first.")
        with archive.open(names[0]) as member:
            yield member
