"""The `lsmoea` command."""

from typing import Any

import click

from lsmoea import __version__
from lsmoea.cli import archives, compare, results, running, scoring
from lsmoea.core.errors import InputError
from lsmoea.core.exits import exits_as_errors


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        """Bad input and failed file operations end in one line, without a traceback."""
        try:
            with exits_as_errors():
                return super().invoke(context)
        except BrokenPipeError:
            raise
        except (InputError, OSError) as error:
            raise click.ClickException(str(error)) from None


@click.group(
    cls=_Commands,
    commands=[
        running.run,
        running.list_names,
        scoring.score,
        results.check,
        compare.compare,
        archives.replay,
        archives.init,
        archives.archive,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__)
def main() -> None:
    """Large-scale multi-objective optimisers, and a replication of the LSMOEA-DVS paper.

    The paper's study itself is a Snakemake workflow: see `lsmoea init`.
    """
