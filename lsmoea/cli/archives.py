"""`lsmoea replay`, `lsmoea init` and `lsmoea archive`: the archive and the workflow."""

import random
import shutil
from pathlib import Path

import click

from lsmoea.core.errors import InputError, match_name
from lsmoea.io.table import listed
from lsmoea.paper.design import published, timings
from lsmoea.paper.design.layout import FRONT_CELLS, PAPER_ALGORITHMS, PAPER_CELLS
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.archive import Archive, rescored
from lsmoea.study.markup import scientific
from lsmoea.study.model import standard_budget
from lsmoea.study.records import Records, RunKey
from lsmoea.study.sources import shipped
from lsmoea.study.store import Task

WORKFLOW_PARTS = ["Snakefile", "workflow", "config", "profiles", "archive", "examples"]
_BESIDE_PAPER = "{:<14} {:<7} {:>2} {:>5} {:>5}  {:<10} {:<20} {}"
_INTRODUCTION = (
    "Computing {} runs afresh, drawn at random from those behind our report. Each is a single\n"
    "run, so its IGD scatters about the published mean of 20, by roughly the deviation (sd).\n"
)


def _read(folder: Path) -> Archive:
    if not (found := Archive.read(folder)).records.runs:
        raise InputError(f"There is no archive in {folder}.")
    return found


def _outcome(faults: list[str]) -> str:
    return f"DIFFERS from the archive: {', '.join(faults)}" if faults else "identical"


def _replays(archived: Archive, key: RunKey) -> bool:
    """Print the run's scores in the digits of the report, and whether it is as archived."""
    cell, seed = key
    run = rescored(key)
    faults = archived.differences(key, run)
    scores = f"IGD {scientific(run.igd, 6)}, HV {scientific(run.hv, 6)}"
    name = f"{cell.algorithm} {cell.problem} M={cell.M} D={cell.D} seed={seed}"
    click.echo(f"{name}: {run.digest} {_outcome(faults)}; {scores}")
    return not faults


def _replays_beside_paper(archived: Archive, key: RunKey) -> bool:
    cell, seed = key
    run = rescored(key)
    faults = archived.differences(key, run)
    entry = published.by_cell()["IGD", cell]
    scores = scientific(run.igd, 5), f"{entry.mean} ({entry.sd})"
    click.echo(_BESIDE_PAPER.format(*cell, seed, *scores, _outcome(faults)))
    return not faults


def _sample(keys: list[RunKey], size: int) -> list[RunKey]:
    return random.sample(keys, min(size, len(keys)))


def _sample_of_paper(keys: list[RunKey], size: int, algorithms: list[str]) -> list[RunKey]:
    printed = [key for key in keys if ("IGD", key[0]) in published.by_cell()]
    each = ([key for key in printed if key[0].algorithm == name] for name in algorithms)
    return [key for own in each for key in sorted(_sample(own, size))]


@click.command()
@click.option(
    "-n",
    "--sample",
    type=click.IntRange(1),
    help="How many runs.  [default: 5, or with --paper 3 of each algorithm]",
)
@click.option(
    "--paper",
    is_flag=True,
    help="Take runs of each of the paper's six algorithms, and print the published means too.",
)
@click.option("-a", "--algorithm", help="Only runs of this algorithm.")
@click.option("-p", "--problem", help="Only runs on this problem.")
@click.option("-M", "--n-obj", type=int, help="Only runs with so many objectives.")
@click.option("-D", "--n-var", type=int, help="Only runs with so many variables.")
@click.option("-s", "--seed", type=int, help="Only runs with this seed.")
@click.option(
    "--archive",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="The archive's folder.  [default: ./archive, or else the installed one]",
)
def replay(
    sample: int | None,
    paper: bool,
    algorithm: str | None,
    problem: str | None,
    n_obj: int | None,
    n_var: int | None,
    seed: int | None,
    folder: Path | None,
) -> None:
    """Rerun a random sample of archived runs, or a named one, and compare fronts and scores.

    The exit status is 1 if any front is not identical, bit for bit, or has another score, or if a
    digest in the archive was altered.

    \b
    Examples:
      lsmoea replay --paper
      lsmoea replay -n 20
      lsmoea replay -a LSMOEA-DVS -p DTLZ2 -M 3 -D 2000 -s 7
    """
    local = Path("archive")
    archived = _read(
        folder or (local if (local / "manifest.json").exists() else shipped() / "archive")
    )
    algorithm = algorithm and match_name("archived algorithm", algorithm, archived.algorithms)
    problem = problem and match_name("archived problem", problem, archived.problems)
    wanted = (algorithm, problem, n_obj, n_var, seed)
    keys = [
        key
        for key in archived.records.runs
        if all(
            value in (None, actual) for value, actual in zip(wanted, (*key[0], key[1]), strict=True)
        )
    ]
    if paper:
        keys = _sample_of_paper(keys, sample or 3, [algorithm] if algorithm else PAPER_ALGORITHMS)
    else:
        keys = _sample(keys, sample or 5)
    if not keys:
        raise InputError(f"The archive has no such run{' of a published cell' * paper}.")
    if paper:
        click.echo(_INTRODUCTION.format(len(keys)))
        header = "IGD", "Published mean (sd)", "Front, against our archive"
        click.echo(_BESIDE_PAPER.format("Algorithm", "Problem", "M", "D", "Seed", *header))
    outcomes = [(_replays_beside_paper if paper else _replays)(archived, key) for key in keys]
    click.echo(f"{sum(outcomes)} of {len(outcomes)} fronts are identical to the archived ones.")
    if altered := archived.altered():
        click.echo(f"The archive was altered: digests of {listed(altered)} are not as written.")
    if altered or not all(outcomes):
        raise SystemExit(1)


@click.command()
@click.argument("directory", type=click.Path(file_okay=False, path_type=Path))
def init(directory: Path) -> None:
    """Lay out the workflow, the archive and the examples in DIRECTORY. Nothing is replaced."""
    if taken := [part for part in WORKFLOW_PARTS if (directory / part).exists()]:
        raise InputError(f"{directory} already has {', '.join(taken)}; choose another folder.")
    directory.mkdir(parents=True, exist_ok=True)
    for part in WORKFLOW_PARTS:
        if (source := shipped() / part).is_dir():
            shutil.copytree(source, directory / part, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copyfile(source, directory / part)
    click.echo(f"Ready. In {directory}, try: snakemake --cores all --config preset=quick")


@click.group()
def archive() -> None:
    """Maintain ./archive (see docs/archive.md)."""


@archive.command()
@click.argument("presets", nargs=-1, required=True)
def add(presets: tuple[str, ...]) -> None:
    """Archive those runs of the PRESETS that are finished in ./results."""
    archived = Archive.read(Path("archive"))
    found = Records()
    for preset in presets:
        study = Plan.from_config({"preset": preset}, Path()).study
        if (
            any(study.budget(cell) != standard_budget(cell.M) for cell in study.cells)
            or study.strict_budget
            or any(s.parameters or s.source != n for (n, _), s in study.sources.items())
        ):
            raise InputError(
                f"Only built-in algorithms at the paper's settings are archived, not {preset}."
            )
        for cell in study.cells:
            task = Task.of(
                study, cell, [s for s in study.seeds if (cell, s) not in archived.records.runs]
            )
            if runs := {seed: run for seed in task.seeds if (run := task.load(seed))}:
                front = task.problem.reference_set(cell.M, cell.D)
                for seed, run in runs.items():
                    found.score((cell, seed), run, front, cell in FRONT_CELLS)
    archived.add(found)
    archived.write(PAPER_CELLS)
    click.echo(f"Added {len(found.runs):,} runs; the archive holds {len(archived.records.runs):,}.")


@archive.command()
def certify() -> None:
    """After an edit that should change no result: replay, and accept the present code.

    For each edited algorithm one run is replayed and scored on each problem. If all are
    identical, the archive is marked as belonging to the present code.
    """
    archived = _read(Path("archive"))
    groups: dict[tuple[str, str], list[RunKey]] = {}
    for cell, seed in archived.stale():
        groups.setdefault((cell.algorithm, cell.problem), []).append((cell, seed))
    for (algorithm, _), keys in groups.items():
        random.shuffle(keys)
        # The cheapest run, but one with an HV of 0 would not show a change to that indicator.
        key = min(keys, key=lambda key: (archived.records.runs[key].hv == 0, key[0].D))
        if not _replays(archived, key):
            raise InputError(f"The results of {algorithm} have changed; see `lsmoea archive drop`.")
    archived.stamp()
    archived.write(PAPER_CELLS)
    click.echo(f"{len(groups)} runs replayed; the archive belongs to the present code.")


@archive.command()
@click.option(
    "--seeds", type=click.IntRange(2), default=20, show_default=True, help="How many rounds."
)
@click.option(
    "--from-results",
    is_flag=True,
    help="Take the times of the runs in ./results. They took no turns, so no order is stated.",
)
def time(seeds: int, from_results: bool) -> None:
    """Time the runs of Figure 11 afresh, and store the times in the archive.

    The algorithms take turns, so that drift affects all alike. A round takes some 15 seconds.
    Use an idle machine, and then rebuild the outputs with `--config reuse=archive`.
    """
    folder = _read(Path("archive")).folder
    if from_results:
        timings.adopt(Plan.from_config({"seeds": seeds}, Path()).study, folder)
    else:
        with click.progressbar(list(timings.in_turn(range(1, seeds + 1))), label="Timing") as keys:
            timings.measure(iter(keys), folder)
    click.echo(
        f"Saved {folder / timings.FILE}. Now run: snakemake --cores all --config reuse=archive"
    )


@archive.command()
@click.argument("algorithms", nargs=-1, required=True)
def drop(algorithms: tuple[str, ...]) -> None:
    """Remove all runs of the ALGORITHMS, so that they can be run and archived anew."""
    archived = _read(Path("archive"))
    archived.drop(
        [match_name("archived algorithm", name, archived.algorithms) for name in algorithms]
    )
    archived.write(PAPER_CELLS)
    click.echo(f"The archive holds {len(archived.records.runs):,} runs.")
