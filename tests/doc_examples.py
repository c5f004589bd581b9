"""Running the examples of a Markdown page."""

import shlex
import subprocess
import sys

from markdown_it import MarkdownIt


def run_examples(page, folder):
    """Python blocks run as one script, and then each line that starts with `lsmoea`."""
    tokens = MarkdownIt().parse(page.read_text(encoding="utf-8"))
    blocks = [token for token in tokens if token.type == "fence"]
    for block in blocks:
        if block.info.startswith("csv "):
            (folder / block.info.split()[1]).write_text(block.content, encoding="utf-8")
    script = "\n".join(block.content for block in blocks if block.info == "python")
    lines = [line for block in blocks if block.info == "sh" for line in block.content.splitlines()]
    commands = [
        ["-m", *shlex.split(line, comments=True)] for line in lines if line.startswith("lsmoea ")
    ]
    assert script or commands
    for arguments in [["-c", script], *commands]:
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True)
