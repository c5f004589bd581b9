"""Naming a `sys.exit` in a user's code, which would otherwise end a command without a word."""

import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.kernels.compiler.imports import PACKAGE


def exit_cause(error: SystemExit) -> str:
    """A sentence that says where the exit was called; "" if lsmoea called it."""
    frames = traceback.extract_tb(error.__traceback__)
    if not frames or Path(frames[-1].filename).is_relative_to(PACKAGE):
        return ""
    library = Path(sysconfig.get_path("stdlib"))  # as when argparse exits on a script's behalf
    own = (
        frame
        for frame in reversed(frames)
        if not frame.filename.startswith("<frozen") and Path(frame.filename).parent != library
    )
    frame = next(own, frames[-1])
    code = "" if error.code is None else repr(error.code)
    advice = ' Put a script\'s steps under `if __name__ == "__main__":`.' * (
        frame.name == "<module>"
    )
    return f"{frame.filename}, line {frame.lineno}, called sys.exit({code}).{advice}"


@contextmanager
def exits_as_errors() -> Iterator[None]:
    """Turn an exit that lsmoea did not call into an InputError."""
    try:
        yield
    except SystemExit as error:
        if cause := exit_cause(error):
            raise InputError(cause) from None
        raise
