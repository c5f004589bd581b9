"""Finding the external programs that some tests need."""

import os
import shutil

import pytest


def program(*names):
    """Users may lack a browser or LaTeX; CI may not."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {names[0]}")
    return found
