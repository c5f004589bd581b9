"""What the commands that read other people's files have in common."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import click

from lsmoea.core.errors import InputError

FORMS = """
    Files may be text (any usual separator and encoding, up to 50 MB), workbooks, .npy, .npz or
    .mat. A line on the standard error says what was read and what was skipped.
"""
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)


def run_sources(command: Callable[..., None]) -> Callable[..., None]:
    """PATH..., and the options for files that do not say what was run."""
    path = click.Path(exists=True, path_type=Path)
    lacking = "of files that do not state it."
    n_var = click.option("-D", "--n-var", type=click.IntRange(1), help=f"The D {lacking}")
    n_obj = click.option("-M", "--n-obj", type=click.IntRange(2), help=f"The M {lacking}")
    problem = click.option("-p", "--problem", help=f"The problem {lacking}")
    paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=path)
    pool = click.option(
        "--pool",
        metavar="COLUMN",
        multiple=True,
        help="A column that only describes the runs, so that they share a cell whatever it says; "
        "or `files`, or `evaluations` for runs with different budgets. May be repeated.",
    )
    return paths(problem(n_obj(n_var(pool(command)))))


def require_new(output: Path | None, inputs: Iterable[Path | None]) -> None:
    if output and output.exists() and any(path and output.samefile(path) for path in inputs):
        raise InputError(f"--output would replace {output}, which is being read.")


def echo_table(rows: Iterable[Sequence[object]]) -> None:
    lines = [["".join(filter(str.isprintable, str(value))) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    padded = (map(str.ljust, line, widths, strict=True) for line in lines)
    click.echo("\n".join("  ".join(line).rstrip() for line in padded))
