"""`lsmoea run` and `lsmoea list`."""

import re
import signal
import sys
import textwrap
import threading
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from lsmoea.algorithms import ALGORITHMS
from lsmoea.api.driver import choice, name_of
from lsmoea.api.indicators import hv, igd
from lsmoea.api.optimize import minimize
from lsmoea.api.result import Result
from lsmoea.cli.problem_flags import changed, read_starts
from lsmoea.core.errors import InputError
from lsmoea.core.files import replacing
from lsmoea.core.names import Names, numbered
from lsmoea.core.options import RunOptions
from lsmoea.evaluation.failures import OutageError
from lsmoea.kernels.arrays import Floats
from lsmoea.problems import PROBLEMS, USUAL_N_VAR, Problem, get_problem
from lsmoea.study.loading import is_file_source
from lsmoea.study.model import AlgorithmSource, ProblemSource, standard_budget
from lsmoea.study.records import as_text, write_csv
from lsmoea.study.setups import RECOMMENDED
from lsmoea.study.store import slug
from lsmoea.study.values import typed

MOST_SCORED_OBJECTIVES = 8  # beyond it, a reference set can be too large to build
_UNFINISHED = {"time": "the time limit", "interrupt": "an interrupt", "error": "an error"}

Resumed = tuple[str, str, int] | None  # the algorithm, problem and seed, if a journal is resumed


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
        locations = [f"{Path(frame.filename).name}, line {frame.lineno}" for frame in frames]
        # A worker's traceback arrives as text, in which code sent by value has no file's name.
        remote = re.findall(r'File "(.+)", line (\d+), in (.+)', str(error.__cause__))
        locations += [
            f"{function}, line {line}, in a worker"
            for file, line, function in remote
            if file.startswith("<dynamic") or Path(file) in files
        ]
        notes = " ".join(getattr(error, "__notes__", []))
        notes = notes.replace('on_error="skip"', "--on-error skip")
        if isinstance(error, OutageError) or (not locations and hasattr(error, "vectors")):
            raise InputError(f"{error}\n{notes}".strip()) from None
        if not locations:
            raise
        raise InputError(
            f"{locations[-1]}: {type(error).__name__}: {error}\n{notes}".strip()
        ) from None


@contextmanager
def _showing_warnings() -> Iterator[None]:
    """Each warning becomes one line, once the block has succeeded."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        click.echo(f"Warning: {message}", err=True)


@contextmanager
def _ending_as_on_ctrl_c() -> Iterator[None]:
    """SIGTERM, which a scheduler sends when a job's time is up, then saves the best so far too."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def _with_run_options(command: Any) -> Any:
    for option in reversed(fields(RunOptions)):
        if kind := option.metadata["flag"]:
            form: dict[str, Any] = {"is_flag": True} if kind is bool else {"type": kind}
            form |= {"default": option.default, "help": option.metadata["meaning"]}
            command = click.option(f"--{option.name.replace('_', '-')}", **form)(command)
    return command


@click.command()
@click.argument("problem")
@click.option(
    "-a", "--algorithm", default="LSMOEA-DVS", show_default=True, help="A name, or FILE.py:NAME."
)
@click.option("-M", "--n-obj", type=int, help="Objectives.  [default: 2]")
@click.option(
    "-D", "--n-var", type=int, help="Variables.  [default: 500, or the problem's fixed size]"
)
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
    "--x0",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Vectors to start from: a result.npz, a .npy array, or text with one vector a line.",
)
@click.option(
    "--continue-from",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="As --x0, for a result.npz of this same problem, whose values are then kept.",
)
@_with_run_options
@click.option(
    "-w",
    "--workers",
    default=1,
    show_default=True,
    help="Processes that evaluate; -1 for all cores.",
)
@click.option(
    "--constraints",
    metavar="FILE.py:NAME",
    help="A function whose values must all be at most 0.",
)
@click.option(
    "--integrality", metavar="LIST", help="The integer variables, such as 1-10,15, or `all`."
)
@click.option(
    "--maximize", metavar="LIST", help="The objectives to maximise, such as 2 or a name, or `all`."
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
    x0: Path | None,
    continue_from: Path | None,
    journal: Path | None,
    constraints: str | None,
    integrality: str | None,
    maximize: str | None,
    output: Path | None,
    force: bool,
    **options: Any,
) -> None:
    """Optimise PROBLEM, and save the front and a plot.

    PROBLEM is a built-in name, or FILE.py:NAME of an lsmoea.Problem, a pymoo problem, or a
    function of n_obj and n_var that returns one. The folder gets front.csv (the non-dominated
    objectives), solutions.csv (their variables), constraints.csv if there are constraints,
    front.png and result.npz (for Result.load). After Ctrl-C or an error it gets the best so far.

    \b
    Examples:
      lsmoea run LSMOP1 -M 3 -D 1000
      lsmoea run mine.py:problem -a LMOEA-DS -e 20000 --strict-budget
      lsmoea run mine.py:problem --workers 8 --seconds 3600 --journal run.journal
    """
    with _naming_user_faults(problem, algorithm, constraints or ""), _showing_warnings():
        chosen = AlgorithmSource(algorithm, _parameters(parameter)).build()
        task = changed(_build(problem, n_obj, n_var), constraints, integrality, maximize)
        named = click.get_current_context().get_parameter_source("algorithm")
        if is_file_source(problem) and named is click.core.ParameterSource.DEFAULT:
            click.echo(f"Running {algorithm}; for a problem of your own, try -a auto.", err=True)
        budget = standard_budget(task.n_obj) if evaluations is None else evaluations
        running = name_of(choice(chosen, task, budget))
        resumed = (running, task.name, seed) if journal and journal.exists() else None
        if output and (output / "result.npz").exists() and not (force or _holds(output, resumed)):
            raise InputError(
                f"{output} holds a result already. Choose another folder, or use --force."
            )
        if x0 and continue_from:
            raise InputError("Give either --x0 or --continue-from.")
        starts = Result.load(continue_from) if continue_from else x0 and read_starts(x0, task.n_var)
        _require_writable(output or Path("results"))
        name = f"{slug(task.name)}_{slug(algorithm.rpartition(':')[2])}_seed{seed}"
        try:
            with _ending_as_on_ctrl_c():
                result = minimize(
                    task,
                    chosen,
                    evaluations=budget,
                    seed=seed,
                    progress=sys.stderr.isatty(),
                    x0=starts,
                    journal=journal,
                    **options,
                )
        except BaseException as error:
            folder, partial = (
                output or _new_folder(name, resumed),
                vars(error).get("partial_result"),
            )
            with suppress(OSError):  # On a full disk, the first error says more.
                if partial and _gets_further(partial, folder, resumed):
                    _save(partial, folder, task, journal)
                if hasattr(error, "vectors"):
                    _write_table(folder / "failed.csv", "x", error.vectors)
                    click.echo(f"What the failed call was given is in {folder / 'failed.csv'}")
            if isinstance(error, KeyboardInterrupt):
                raise click.exceptions.Exit(130) from None
            raise
    _save(result, folder := output or _new_folder(name, resumed), task, journal)
    (folder / "failed.csv").unlink(missing_ok=True)


def _build(problem: str, n_obj: int | None, n_var: int | None) -> Problem:
    source = ProblemSource(problem)
    if not source.scalable and (n_obj, n_var) != (None, None):
        raise InputError(f"{problem} has a fixed size; leave out -M and -D.")
    n_obj = 2 if n_obj is None else n_obj
    if not is_file_source(problem):
        return get_problem(problem, n_obj, n_var)
    return source.build(n_obj, USUAL_N_VAR if n_var is None else n_var)


def _require_writable(folder: Path) -> None:
    """Before the run, not after."""
    with replacing(folder / ".writable") as probe:
        probe.touch()
    probe.with_name(".writable").unlink(missing_ok=True)


def _holds(folder: Path, resumed: Resumed) -> Result | None:
    """What an earlier part of the run that is being resumed has saved in the folder, if any."""
    with suppress(InputError, OSError):
        if resumed and (held := Result.load(folder / "result.npz")).stopped_by in _UNFINISHED:
            return held if (held.algorithm, held.problem, held.seed) == resumed else None
    return None


def _gets_further(partial: Result, folder: Path, resumed: Resumed) -> bool:
    """Not so if the run was stopped while it was still replaying its journal."""
    held = _holds(folder, resumed)
    return held is None or held.evaluations <= partial.evaluations


def _new_folder(name: str, resumed: Resumed) -> Path:
    folder, count = Path("results") / name, 1
    while folder.exists() and not _holds(folder, resumed):
        count += 1
        folder = folder.with_name(f"{name}_{count}")
    return folder


def _write_table(path: Path, letter: str, table: Floats, names: Names = None) -> None:
    write_csv(path, list(map(as_text, names or numbered(letter, table.shape[1]))), table.tolist())


def _save(result: Result, folder: Path, task: Problem, journal: Path | None) -> None:
    result.save(folder / "result.npz")
    best = result.front_indices()
    _write_table(folder / "front.csv", "f", result.F[best], result.objectives)
    _write_table(folder / "solutions.csv", "x", result.X[best], result.variables)
    if result.G.size:
        _write_table(folder / "constraints.csv", "g", result.G[best])
    is_feasible = result.feasible.any()
    click.echo(
        f"{result.algorithm} on {task.name}: {len(best)} "
        f"{'non-dominated' if is_feasible else 'infeasible'} solutions "
        f"after {result.evaluations:,} evaluations"
    )
    for name, fact in result.facts.items():
        text = {"True": "yes", "False": "no"}.get(repr(fact), fact)
        click.echo(f"{name.replace('_', ' ').capitalize()}: {text}")
    front = None
    if result.stopped_by in ("budget", "time") and task.n_obj <= MOST_SCORED_OBJECTIVES:
        with suppress(InputError):
            front = task.pareto_front()
    result.plot(folder / "front.png", front=front)
    if front is not None and is_feasible:
        F, front = result.minimized(result.F[best]), result.minimized(front)
        with _showing_warnings():
            click.echo(f"IGD {igd(F, front):.6g}\nHV {hv(F, front):.6g}")
    if cause := _UNFINISHED.get(str(result.stopped_by)):
        click.echo(f"Stopped by {cause}.{' The same command resumes the run.' if journal else ''}")
    click.echo(f"Saved in {folder}")


@click.command("list")
def list_names() -> None:
    """List the algorithms with their parameters, and the problems."""

    def show(heading: str, words: list[str]) -> None:
        lines = textwrap.wrap(" ".join(words), 100 - len(heading), break_on_hyphens=False)
        click.echo(heading + f"\n{' ' * len(heading)}".join(lines))

    click.echo("Algorithms (a variant shows only what it changes):")
    width = max(map(len, ALGORITHMS))
    families: dict[type, dict[str, dict[str, object]]] = {}
    for name, algorithm in ALGORITHMS.items():
        families.setdefault(type(algorithm), {})[name] = vars(algorithm)
    for family in families.values():
        usual = next(iter(family.values()))
        for name, values in family.items():
            shown = [key for key in values if values is usual or values[key] != usual[key]]
            show(f"  {name:{width}}  ", [f"{key}={values[key]}" for key in shown])
    click.echo("Problems:")
    show("  ", list(PROBLEMS))
    click.echo("Compare a new algorithm with these:")
    show("  ", RECOMMENDED)
    click.echo("FDV, LMOCSO and WOF are as the LSMOEA-DVS paper ran them, which is often weaker.")
