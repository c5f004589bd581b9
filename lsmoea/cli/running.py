"""`lsmoea run` and `lsmoea list`."""

import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from lsmoea.algorithms import ALGORITHMS
from lsmoea.core.errors import InputError
from lsmoea.core.files import replacing
from lsmoea.indicators import hv, igd
from lsmoea.optimize import minimize
from lsmoea.problems import PROBLEMS
from lsmoea.study.config import typed
from lsmoea.study.loading import is_file_source
from lsmoea.study.model import AlgorithmSource, ProblemSource, standard_budget
from lsmoea.study.records import write_csv
from lsmoea.study.store import slug

MOST_SCORED_OBJECTIVES = 8  # beyond it, the exact hypervolume of a population can take hours


def _parameters(pairs: tuple[str, ...]) -> dict[str, object]:
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"--parameter takes NAME=VALUE, such as mu=20; got {pair!r}.")
    return {
        name.strip(): typed(value.strip()) for name, value in (pair.split("=", 1) for pair in pairs)
    }


@contextmanager
def _naming_user_faults(*sources: str) -> Iterator[None]:
    """An exception from the user's file becomes one line that says where it was raised."""
    files = {
        Path(source.rpartition(":")[0]).resolve() for source in sources if is_file_source(source)
    }
    try:
        yield
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if Path(f.filename) in files]
        if not frames:
            raise
        place = f"{Path(frames[-1].filename).name}, line {frames[-1].lineno}"
        raise InputError(f"{place}: {type(error).__name__}: {error}") from None


@click.command()
@click.argument("problem")
@click.option(
    "-a", "--algorithm", default="LSMOEA-DVS", show_default=True, help="A name, or FILE.py:NAME."
)
@click.option("-M", "--n-obj", type=int, help="Objectives.  [default: 2]")
@click.option("-D", "--n-var", type=int, help="Variables.  [default: 500]")
@click.option(
    "-e",
    "--evaluations",
    type=int,
    help="The budget.  [default: 50,000 × (M + 1), as in the paper]",
)
@click.option(
    "-s", "--seed", default=1, show_default=True, help="The same seed gives the same result."
)
@click.option(
    "-p",
    "--parameter",
    multiple=True,
    metavar="NAME=VALUE",
    help="Of the algorithm; may be repeated.",
)
@click.option(
    "--strict-budget", is_flag=True, help="Stop within a generation rather than exceed the budget."
)
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder to write to.  [default: a new one under results/]",
)
@click.option("--force", is_flag=True, help="Replace a result that is in that folder.")
def run(
    problem: str,
    algorithm: str,
    n_obj: int | None,
    n_var: int | None,
    evaluations: int | None,
    seed: int,
    parameter: tuple[str, ...],
    strict_budget: bool,
    output: Path | None,
    force: bool,
) -> None:
    """Optimise PROBLEM, and save the front and a plot.

    PROBLEM is a built-in name, or FILE.py:NAME of an lsmoea.Problem, a pymoo problem, or a
    function of n_obj and n_var that returns one. The folder gets front.csv (the non-dominated
    objectives), solutions.csv (their variables), front.png and result.npz (for Result.load).

    \b
    Examples:
      lsmoea run LSMOP1 -M 3 -D 1000
      lsmoea run mine.py:problem -a LMOEA-DS -e 20000 --strict-budget
    """
    if output and (output / "result.npz").exists() and not force:
        raise InputError(f"{output} holds a result already. Choose another folder, or use --force.")
    with _naming_user_faults(problem, algorithm), warnings.catch_warnings(record=True) as caught:
        chosen, source = (
            AlgorithmSource(algorithm, _parameters(parameter)).build(),
            ProblemSource(problem),
        )
        if not source.scalable and (n_obj, n_var) != (None, None):
            raise InputError(f"{problem} has a fixed size; leave out -M and -D.")
        task = source.build(2 if n_obj is None else n_obj, 500 if n_var is None else n_var)
        budget = standard_budget(task.n_obj) if evaluations is None else evaluations
        with replacing(
            (output or Path("results")) / ".writable"
        ) as probe:  # before the run, not after
            probe.touch()
        probe.with_name(".writable").unlink(missing_ok=True)
        result = minimize(
            task,
            chosen,
            evaluations=budget,
            seed=seed,
            strict_budget=strict_budget,
            progress=sys.stderr.isatty(),
        )
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        click.echo(f"Warning: {message}", err=True)

    output = output or _new_folder(
        f"{slug(task.name)}_{slug(algorithm.rpartition(':')[2])}_seed{seed}"
    )
    result.save(output / "result.npz")
    X, F = result.non_dominated()
    write_csv(output / "front.csv", [f"f{m + 1}" for m in range(task.n_obj)], F.tolist())
    write_csv(output / "solutions.csv", [f"x{j + 1}" for j in range(task.n_var)], X.tolist())
    click.echo(
        f"{result.algorithm} on {task.name}: {len(F)} non-dominated solutions "
        f"after {result.evaluations:,} evaluations"
    )
    try:
        front = task.pareto_front() if task.n_obj <= MOST_SCORED_OBJECTIVES else None
    except InputError:
        front = None
    result.plot(output / "front.png", front=front)
    if front is not None:
        click.echo(f"IGD {igd(F, front):.6g}\nHV {hv(F, front):.6g}")
    click.echo(f"Saved in {output}")


def _new_folder(name: str) -> Path:
    folder, count = Path("results") / name, 1
    while folder.exists():
        count += 1
        folder = folder.with_name(f"{name}_{count}")
    return folder


@click.command("list")
def list_names() -> None:
    """List the algorithms with their parameters, and the problems."""
    click.echo("Algorithms (a variant shows only what it changes):")
    firsts: dict[type, dict[str, object]] = {}
    for name, algorithm in ALGORITHMS.items():
        values, usual = vars(algorithm), firsts.setdefault(type(algorithm), vars(algorithm))
        shown = [
            f"{key}={value}"
            for key, value in values.items()
            if usual is values or usual[key] != value
        ]
        click.echo(click.wrap_text(" ".join(shown), 100, f"  {name:23}", " " * 25))
    click.echo("Problems:\n" + click.wrap_text(" ".join(PROBLEMS), 100, "  ", "  "))
