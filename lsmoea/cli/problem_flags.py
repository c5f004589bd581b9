"""The flags of `lsmoea run` that change a problem or give it starting vectors."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from lsmoea.api.result import Result
from lsmoea.core.errors import InputError
from lsmoea.core.names import Names
from lsmoea.core.problem import Problem, parts_of
from lsmoea.io.table import is_number, listed
from lsmoea.kernels.arrays import Flags, Floats
from lsmoea.study.loading import load


def _chosen(flag: str, text: str, count: int, letter: str, names: Names) -> Flags:
    """A mask from a list such as `1,4-6`, `f2`, `mass` or `all`."""
    mask = np.zeros(count, dtype=bool)
    for part in text.split(","):
        if names and part.strip() in names:
            mask[names.index(part.strip())] = True
            continue
        part = part.casefold().replace("all", f"1-{count}")
        found = re.fullmatch(rf"\s*{letter}?(\d+)(?:-{letter}?(\d+))?\s*", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= count:
            known = f"names ({listed(names)}), " if names else ""
            raise InputError(
                f"{flag} takes numbers from 1 to {count}, as in 1,2 or 1-2, {known}or `all`; "
                f"got {text!r}."
            )
        mask[first - 1 : last] = True
    return mask


def changed(
    problem: Problem, constraints: str | None, integrality: str | None, maximize: str | None
) -> Problem:
    """The problem with these flags applied. Its true front, if it had one, no longer holds."""
    options: dict[str, Any] = {}
    parts = parts_of(problem)
    functions = parts.functions
    variables, objectives = parts.space.names, functions.names
    if constraints is not None:
        if problem.constraints:
            raise InputError(f"{problem.name} has constraints already; leave out --constraints.")
        if not callable(function := load(constraints)):
            raise InputError(f"--constraints must name a function, which {constraints} is not.")
        options["constraints"] = function
    if integrality is not None:
        options["integrality"] = _chosen(
            "--integrality", integrality, problem.n_var, "x", variables
        )
    if maximize is not None:
        options["maximize"] = _chosen("--maximize", maximize, problem.n_obj, "f", objectives)
    if not options:
        return problem
    kept = ["name", "integrality", "maximize", "vectorized", "deterministic", "seeded"]
    kept += ["constraints", "equalities", "equality_tolerance", "jacobian"]
    return Problem(
        functions.callables[0],
        problem.lower,
        problem.upper,
        n_obj=functions.declared_n_obj,
        variables=variables,
        objectives=objectives,
        **{name: getattr(problem, name) for name in kept} | options,
    )


def _entries(line: str) -> list[str]:
    return re.sub("[,;]", " ", line.partition("#")[0]).split()


def _is_header(line: str) -> bool:
    """A name may hold spaces and numbers, as `plate 1` does, but each field has a word."""
    separator = "[,;\t]" if re.search("[,;\t]", line) else " "
    fields = filter(None, map(_entries, re.split(separator, line)))
    return not any(all(map(is_number, words)) for words in fields)


def read_starts(path: Path, n_var: int) -> Floats:
    """A saved result's variables, a `.npy` array, or text with one vector a line."""
    if path.suffix.casefold() == ".npz":
        return Result.load(path).X
    try:
        if path.suffix.casefold() == ".npy":
            return np.asarray(np.load(path, allow_pickle=False))
        lines = [line for line in path.read_text("utf-8-sig").splitlines() if _entries(line)]
        if lines and _is_header(lines[0]):
            del lines[0]
        vectors = np.array(list(map(_entries, lines)), dtype=float)
    except (ValueError, EOFError) as error:
        raise InputError(f"{path} must hold one vector of numbers a line ({error}).") from None
    return vectors.T if vectors.shape == (n_var, 1) else vectors
