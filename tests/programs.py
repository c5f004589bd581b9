"""Finding the external programs that some tests need."""

import os
import shutil
import subprocess

import pytest


def program(*names):
    """Users may lack a browser or LaTeX; CI may not."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {names[0]}")
    return found


def pdflatex(path, folder):
    """The log of a compilation, which must succeed."""
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", path]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    return done.stdout.replace("\n", "")
