"""Running the examples of a Markdown page."""

import contextlib
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from markdown_it import MarkdownIt
from user_files import cli

ROOT = Path(__file__).parents[1]


class Example(NamedTuple):
    """A script, or commands with the files that they read. Equal examples need to run only once."""

    script: str = ""
    commands: tuple[str, ...] = ()
    files: tuple[tuple[str, str], ...] = ()

    def run(self, folder):
        if self.script:
            subprocess.run([sys.executable, "-c", self.script], cwd=folder, check=True)
        for name, text in self.files:
            (folder / name).write_text(text, encoding="utf-8")
        with contextlib.chdir(folder):
            for command in self.commands:
                cli(*shlex.split(command)[1:])


def read_manual(folder):
    """The text of each page and of each example file, by its path."""
    patterns = ["README.md", "docs/*.md", "config/README.md", "examples/*.py"]
    paths = sorted(path for pattern in patterns for path in folder.glob(pattern))
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}


def _blocks(page):
    return [token for token in MarkdownIt().parse(page) if token.type == "fence"]


def shell_lines(page):
    return [line for b in _blocks(page) if b.info == "sh" for line in b.content.splitlines()]


def examples(manual):
    """A page's Python blocks are one script, and its lines that start with `lsmoea` one session."""
    found = {}
    for name, page in manual.items():
        blocks = _blocks(page) if name.endswith(".md") else []
        if script := "\n".join(block.content for block in blocks if block.info == "python"):
            found[f"{name}-python"] = Example(script=script)
        if blocks and (lines := [s for s in shell_lines(page) if s.startswith("lsmoea ")]):
            commands = [shlex.join(shlex.split(line, comments=True)) for line in lines]
            files = [(b.info.split()[1], b.content) for b in blocks if b.info.startswith("csv ")]
            files += [file for file in manual.items() if file[0] in " ".join(commands)]
            found[f"{name}-sh"] = Example(commands=tuple(commands), files=tuple(files))
    return found


PRESENT = examples(read_manual(ROOT))
