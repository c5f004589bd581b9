"""The options of a run. `minimize`, `Optimizer` and `lsmoea run` all take them from this table."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

import inspect
import numbers
import os
import textwrap
from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, field, fields
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from lsmoea.core.errors import (
    InputError,
    UnknownParameter,
    match_name,
    require_keywords,
    whole_number,
)


def _option(default: Any, kind: str, meaning: str, flag: Any = None, ask_tell: bool = True) -> Any:
    """A field of `RunOptions`. `flag` is its type on the command line, if that passes it as is."""
    about = {"kind": kind, "meaning": meaning, "flag": flag, "ask_tell": ask_tell}
    return field(default=default, metadata=about)


@dataclass(kw_only=True)
class RunOptions:
    evaluations: int = _option(
        MISSING, "int", "The budget. As in the paper, the last generation is finished."
    )
    seed: int | None = _option(
        None, "int", "The same seed gives the same bits on any CPU. By default, see `result.seed`."
    )
    strict_budget: bool = _option(
        False, "bool", "Stop within a generation rather than exceed the budget.", flag=bool
    )
    callback: Callable[[Any], object] | None = _option(
        None,
        "callable",
        "Gets a `Checkpoint` after each generation, and stops the run by returning True.",
        ask_tell=False,
    )
    progress: bool = _option(
        False, "bool", "Show a progress bar on standard error.", ask_tell=False
    )
    x0: Any = _option(
        None,
        "array_like or Result",
        "One vector or several, which join the first population. An earlier result brings its "
        "values with it, and so is continued; a sample of them is checked.",
    )
    f0: ArrayLike | None = _option(
        None, "array_like", "The objectives of `x0`, which is then neither evaluated nor charged."
    )
    g0: ArrayLike | None = _option(None, "array_like", "With `f0`, the values of the constraints.")
    h0: ArrayLike | None = _option(None, "array_like", "With `f0`, the values of the equalities.")
    seconds: float | None = _option(
        None, "float", "Stop after this much wall time, within a generation if need be.", flag=float
    )
    workers: Any = _option(
        1,
        "int or executor",
        "The number of processes that evaluate, -1 for one a core, or an object with a `map` "
        "method, such as a pool or a Dask or MPI executor.",
        ask_tell=False,
    )
    journal: str | os.PathLike[str] | None = _option(
        None, "path", "A file that records each evaluation. The same call resumes it.", flag=Path
    )
    trust_journal: bool = _option(
        False,
        "bool",
        "Resume without checking that the function still gives the recorded values, as after "
        "repairing a noisy function.",
        flag=bool,
    )
    timeout: float | None = _option(
        None,
        "float",
        "The seconds that one vector may take. It needs a worker process, and starts one if there "
        "is none.",
        flag=float,
        ask_tell=False,
    )
    on_error: str = _option(
        "raise",
        '{"raise", "skip"}',
        'With "skip", a vector that raises, times out or kills its worker counts as failed.',
        flag=str,
        ask_tell=False,
    )

    def __post_init__(self) -> None:
        self.evaluations = whole_number("evaluations", self.evaluations, 1)
        self.seed = None if self.seed is None else whole_number("seed", self.seed, 0)
        self.strict_budget = bool(self.strict_budget)
        self.seconds = _duration("seconds", self.seconds)
        self.timeout = _duration("timeout", self.timeout)
        self.on_error = match_name("on_error", self.on_error, ("raise", "skip"))
        if self.callback is not None and not callable(self.callback):
            raise InputError(f"callback must be callable, not {self.callback!r}.")


def _duration(name: str, seconds: Any) -> float | None:
    is_real = isinstance(seconds, numbers.Real) and not isinstance(seconds, bool)
    if seconds is not None and not (is_real and seconds > 0):
        raise InputError(f"{name} must be a number above 0, not {seconds!r}.")
    return None if seconds is None else float(seconds)


def _accepted_options(ask_tell: bool) -> list[Field[Any]]:
    return [option for option in fields(RunOptions) if option.metadata["ask_tell"] or not ask_tell]


def checked_options(given: dict[str, Any], ask_tell: bool = False) -> RunOptions:
    require_keywords("option", given, [option.name for option in _accepted_options(ask_tell)])
    if "evaluations" not in given:
        raise UnknownParameter("A run needs a budget, such as evaluations=10_000.")
    return RunOptions(**given)


def takes_options[Decorated: Callable[..., Any]](
    ask_tell: bool = False,
) -> Callable[[Decorated], Decorated]:
    """Spell out `**options` in the signature and the docstring that `help` shows."""

    def spell_out(decorated: Any) -> Any:
        function = vars(decorated).get("__init__", decorated)
        signature = inspect.signature(function)
        lines = []
        parameters: list[Any] = [*signature.parameters.values()][:-1]
        for option in _accepted_options(ask_tell):
            default = inspect.Parameter.empty if option.default is MISSING else option.default
            form = {"default": default, "annotation": option.type}
            parameters.append(
                inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, **form)
            )
            usual = {MISSING: "", None: ", optional"}.get(option.default, f", default {default!r}")
            lines.append(f"{option.name} : {option.metadata['kind']}{usual}")
            lines += [f"    {line}" for line in textwrap.wrap(option.metadata["meaning"], 90)]
        function.__signature__ = signature.replace(parameters=parameters)
        text = inspect.cleandoc(decorated.__doc__ or "")
        decorated.__doc__ = text.replace("**options", "\n".join(lines)) + "\n"
        return decorated

    return spell_out
