"""A true front from a file, and whether its columns are those of the scored fronts."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import moocore
import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.io.fronts import Reading, RunFront, read_fronts
from lsmoea.io.inference.columns import plain, role
from lsmoea.io.inference.dominance import is_front
from lsmoea.io.inference.objectives import ReadOptions
from lsmoea.io.table import Ambiguous, listed
from lsmoea.kernels.arrays import Floats

MOST_POINTS = 100_000
_RUN_ROLES = {"run", "algorithm", "source"}
NAME_COLUMNS = "Name the true front's objectives with --front-columns."


def read_true_front(path: Path, options: ReadOptions, columns: Sequence[str]) -> Reading:
    """Read a true front, which holds only the objectives or is laid out as the scored files are.

    Its errors offer no flag of the scored files, since that would change how they are read.
    """
    alike = replace(options, runs_by=["gaps"], maximize=(), part=None, allow_empty=False)
    alike = replace(alike, columns=columns or options.columns)
    attempts = [replace(alike, header=None, transposed=False)]
    if not columns:
        attempts.append(ReadOptions(n_obj=options.n_obj, runs_by=["gaps"]))
    for attempt in attempts:
        with contextlib.suppress(InputError):
            return read_fronts(path, attempt)
    try:
        return read_fronts(path, alike)
    except Ambiguous as doubt:
        advice = "Save the true front alone, with one row a point below a header such as f1,f2."
        only_columns = "--columns" in doubt.advice and "--transposed" not in doubt.advice
        raise InputError(f"{doubt.cause} {NAME_COLUMNS if only_columns else advice}") from None


def require_same_columns(true: RunFront, scored: RunFront) -> None:
    """--columns counts the scored file's columns, which a true front may have in another order."""
    ours, theirs = ([plain(name) for name in front.names] for front in (scored, true))
    named = all(theirs) and (ours == theirs or {*map(role, true.names)} == {"objective"})
    if named or len(true.header) == len(true.names):
        return
    if list(map(plain, true.header)) == list(map(plain, scored.header)):
        # Without headings, equal widths prove little.
        fits = [is_front(one.F, scored.maximize, share=0.6) for one in (scored, true)]
        doubtful = not all(theirs) and fits == [True, False]
    else:
        chosen, others = ({*map(role, names)} for names in (true.names, true.header))
        misnamed = "variable" in chosen or "objective" in others
        doubtful = misnamed or not is_front(true.F, scored.maximize)
    if doubtful:
        raise InputError(
            f"--columns gives {listed(true.labels)} of the true front {true.source}, whose "
            f"columns seem to differ from those of {scored.source}. {NAME_COLUMNS}"
        )


def true_points(pieces: list[RunFront], scored: RunFront) -> Floats:
    """The true front's non-dominated points, in the order of the scored columns."""
    points = np.vstack([piece.F for piece in pieces])
    ours, theirs = ([plain(name) for name in front.names] for front in (scored, pieces[0]))
    if sorted(ours) == sorted(theirs) and len(set(ours)) == len(ours):
        points = points[:, [theirs.index(name) for name in ours]]
    if len(points) > MOST_POINTS:
        raise InputError(
            f"{pieces[0].source} has {len(points):,} points; "
            f"for a true front the most is {MOST_POINTS:,}."
        )
    # Runs may repeat each other's points, whereas the paper's reference sets keep their repeats.
    is_pooled = len(pieces) > 1 or not _RUN_ROLES.isdisjoint(map(role, pieces[0].header))
    kept = moocore.is_nondominated(points, maximise=scored.maximize, keep_weakly=True)
    if is_pooled or not kept.all():
        kept = moocore.is_nondominated(points, maximise=scored.maximize)
    return points[kept]
