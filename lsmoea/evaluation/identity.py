"""What a journal's first line says of its run, and whether another run is the same.

No source code of lsmoea or of the algorithm counts: the checksum of each vector shows whether they
still ask for the same ones.
"""

import copy
import dataclasses
import numbers
import re
import warnings
from typing import Any

import numpy as np

from lsmoea.core.algorithm import Algorithm
from lsmoea.core.options import RunOptions
from lsmoea.core.outputs import Outputs
from lsmoea.core.problem import Problem, parts_of
from lsmoea.core.source import Batch
from lsmoea.core.starts import Starts
from lsmoea.evaluation.fingerprints import BYTECODE, code_of, digest_of
from lsmoea.evaluation.journal import Journal
from lsmoea.evaluation.recheck import TOLERANCE, Finding, StoredColumns
from lsmoea.evaluation.scheduler import Scheduler
from lsmoea.kernels.arrays import Floats, Ints

# Relative. A matrix product's last digits vary with the size of the batch. Only unedited code gets
# the benefit of the doubt that it computes in single precision.
_EDITED_TOLERANCE = 1e-9
_MOST_REPEATS = 20  # of a noisy function, in which a value that is a count may repeat by chance
_OVERRULE = "If the recorded values still hold, pass trust_journal=True (--trust-journal)"
_UNCHECKED = (
    "{} was written under another version of Python, and the function is noisy. So neither its "
    "code nor its values can show that it is unchanged, and the run resumes on that assumption."
)


def description(
    problem: Problem, algorithm: Algorithm, options: RunOptions, starts: Starts | None
) -> dict[str, Any]:
    """All that a resumed run must share with the first. A key that ends in # holds a digest."""
    parts = parts_of(problem)
    functions = parts.functions
    return {
        "problem's name": parts.given_name,
        "number of variables": problem.n_var,
        "bounds#": digest_of(problem.lower, problem.upper),
        "integrality#": digest_of(problem.integrality),
        "constraints": "some" if functions.is_constrained else "none",
        "equality_tolerance": None if functions.counts["equalities"] == 0 else functions.tolerance,
        "maximize": np.asarray(problem.maximize).tolist(),
        "deterministic": bool(problem.deterministic),
        "seeded": functions.seeded,
        "algorithm": _settings(algorithm),
        "seed": options.seed,
        "evaluations": options.evaluations,
        "strict_budget": options.strict_budget,
        "x0#": digest_of(starts and starts.X),
        "values of x0#": digest_of(*(starts and starts.values) or ()),
    }


def require_same_run(journal: Journal, run: dict[str, Any]) -> None:
    for what, value in run.items():
        recorded = journal.run.get(what, value)  # An earlier release may not have recorded it.
        if recorded != value and not (what == "algorithm" and _agree(recorded, value)):
            values = "" if what.endswith("#") else f" ({recorded}, not {value})"
            raise journal.refusal(f"is of a run that differs in its {what.rstrip('#')}{values}")


def is_recorded(journal: Journal, algorithm: Algorithm) -> bool:
    return _agree(str(journal.run.get("algorithm")), _settings(algorithm))


def changed_defaults(algorithm: Algorithm) -> dict[str, Any]:
    """The present defaults of the parameters whose default has changed since some release."""
    fields = dataclasses.fields(algorithm)
    return {field.name: field.default for field in fields if "former" in field.metadata}


def with_recorded_defaults(journal: Journal, algorithm: Algorithm) -> Algorithm:
    """The algorithm that the same call gave when the journal was begun.

    A parameter that is left at its default takes the earlier default, if the journal has that.
    """
    recorded = _parts(str(journal.run.get("algorithm")))
    earlier = copy.copy(algorithm)
    for field in dataclasses.fields(algorithm):
        if "former" in field.metadata and getattr(algorithm, field.name) == field.default:
            then = journal.header.get("defaults", {}).get(field.name, field.metadata["former"])
            if f"{field.name}={then!r}" in recorded:
                object.__setattr__(earlier, field.name, then)
    return earlier


def as_recorded(journal: Journal, algorithm: Algorithm) -> Algorithm:
    """The algorithm as it was before it gained the parameters that the journal lacks.

    The field of such a parameter gives its earlier value in the metadata "if_unrecorded".
    """
    recorded = re.findall(r"(\w+)=", str(journal.run.get("algorithm")))
    earlier = copy.copy(algorithm)
    for field in dataclasses.fields(algorithm):
        if "if_unrecorded" in field.metadata and field.name not in recorded:
            object.__setattr__(earlier, field.name, field.metadata["if_unrecorded"])
    return earlier


def _settings(algorithm: Algorithm) -> str:
    parameters = (
        f"{name}={value!r}"
        for name, value in vars(algorithm).items()
        if isinstance(value, numbers.Number | str | None)
    )
    return f"{type(algorithm).__name__}({', '.join(parameters)})"


def _agree(then: str, now: str) -> bool:
    """Whether two settings like `DVS(mu=10)` agree. A later release may add parameters."""
    return _parts(then) <= _parts(now)


def _parts(settings: str) -> set[str]:
    return set(re.split(r"[()]|, ", settings))


class SampleCheck:
    """Evaluates the first and the last recorded success again, as the replay reaches them.

    A function is judged by its values, since its code does not show what its input files hold,
    and an edit to the code may just fix a crash.
    """

    def __init__(self, journal: Journal, problem: Problem, scheduler: Scheduler) -> None:
        self._journal = journal
        self._scheduler = scheduler
        functions = parts_of(problem).functions
        recorded = journal.header["function"] or ()
        # Releases up to 1.3.0 did not name their Python, which was older than this release's.
        self._is_of_other_python = bool(recorded) and journal.header.get("bytecode") != BYTECODE
        is_other_code = code_of(functions.callables) not in recorded
        self._is_edited = is_other_code and not self._is_of_other_python
        self._may_be_noisy = not (problem.deterministic or functions.seeded)
        self._stored = [record.outputs for record in journal.records]  # The replay uses those up.
        good = [each.first + (~each.outputs.failed).nonzero()[0] for each in journal.records]
        numbers = np.concatenate([np.arange(0), *good]).tolist() or [0]
        self._numbers = {numbers[0], numbers[-1]}

    def check(self, batch: Batch, indices: Ints, outputs: Outputs) -> None:
        for number in sorted(self._numbers):
            if self._numbers and 0 <= (row := number - batch.first - indices[0]) < len(indices):
                self._compare(batch, indices[row : row + 1], outputs.rows(slice(row, row + 1)))

    def _compare(self, batch: Batch, index: Ints, recorded: Outputs) -> None:
        columns = StoredColumns(recorded, self._stored)

        def evaluate() -> Floats:
            has_succeeded = not recorded.failed[0]
            return columns.table(self._scheduler.again(batch, index, has_succeeded=has_succeeded))

        tolerance = _EDITED_TOLERANCE if self._is_edited else TOLERANCE
        finding = columns.recheck(evaluate, tolerance, _MOST_REPEATS * self._may_be_noisy)
        if finding is Finding.SAME:
            return
        if finding is Finding.CHANGED:
            raise self._journal.refusal(
                "is of another problem: a recorded vector now gives other values, so its code, "
                f"data or input files have changed. {_OVERRULE}"
            )
        if self._is_edited:
            raise self._journal.refusal(
                "may be of another problem: the function's code has changed, and as it is noisy, "
                f"its values cannot tell. {_OVERRULE}"
            )
        if self._is_of_other_python:
            warnings.warn(_UNCHECKED.format(self._journal.path), RuntimeWarning, stacklevel=1)
        self._numbers.clear()
