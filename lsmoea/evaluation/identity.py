"""What a journal's first line says of its run, and whether another run is the same.

No source code of lsmoea or of the algorithm counts: the checksum of each vector shows whether they
still ask for the same ones.
"""

import numbers
import re
from typing import Any

import numpy as np

from lsmoea.core.algorithm import Algorithm
from lsmoea.core.options import RunOptions
from lsmoea.core.problem import Problem
from lsmoea.evaluation import fingerprints
from lsmoea.evaluation.journal import Fingerprint, Journal


def claim(
    journal: Journal, problem: Problem, algorithm: Algorithm, options: RunOptions, calls: bool
) -> None:
    """Begin a new journal, or make sure that this one is of the same run."""
    digest, functions = fingerprints.digest_of, problem._functions
    parameters = (
        f"{name}={value!r}"
        for name, value in vars(algorithm).items()
        if isinstance(value, numbers.Number | str | None)
    )
    run: dict[str, Any] = {  # A key that ends in # holds a digest.
        "problem's name": problem._given_name,
        "number of variables": problem.n_var,
        "bounds#": digest(problem.lower, problem.upper),
        "integrality#": digest(problem.integrality),
        "constraints": "some" if functions.declared_n_constraints != 0 else "none",
        "maximize": np.asarray(problem.maximize).tolist(),
        "deterministic": bool(problem.deterministic),
        "algorithm": f"{type(algorithm).__name__}({', '.join(parameters)})",
        "seed": options.seed,
        "evaluations": options.evaluations,
        "strict_budget": options.strict_budget,
        "x0#": digest(options.x0),
    }
    for what, value in run.items():
        recorded = journal.run.get(what, value)
        if recorded != value and not (what == "algorithm" and _settings_agree(recorded, value)):
            values = "" if what.endswith("#") else f" ({recorded}, not {value})"
            raise journal.refusal(f"is of a run that differs in its {what.rstrip('#')}{values}")
    function = Fingerprint(
        fingerprints.code_of(functions.callables),
        fingerprints.code_and_data_of(functions.callables),
    )
    journal.claim(run, function if calls else None)


def _settings_agree(then: str, now: str) -> bool:
    """Of two texts like `DVS(mu=10)`. A later release may give an algorithm more parameters."""
    old, new = (set(re.split(r"[()]|, ", text)) for text in (then, now))
    return old <= new
