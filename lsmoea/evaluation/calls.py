"""Calling a problem's functions, within a time limit and through a journal."""

import math
import time
from collections.abc import Callable
from typing import Any

from lsmoea.core.functions import Functions
from lsmoea.core.outputs import OUTPUT_NAMES, Outputs, as_output
from lsmoea.core.source import Deliver, Stopped, ValueSource
from lsmoea.evaluation.journal import Journal, checksums
from lsmoea.kernels.arrays import Floats

REPORT_SECONDS = 0.05  # A function of one vector is heard from about this often.


class Caller:
    """Calls the functions in this thread."""

    knows_function = True  # False if the values come from outside

    def __init__(self, functions: Functions) -> None:
        self.functions = functions

    def call(self, vectors: Floats, deliver: Callable[[Outputs], None]) -> None:
        """Deliver the outputs of all vectors in order, in one piece or several."""
        functions = self.functions.callables
        if self.functions.vectorized:
            returned = [function(vectors.copy()) for function in functions[:-1]]
            deliver(self.functions.read([*returned, functions[-1](vectors)], len(vectors)))
            return
        rows: list[list[Any]] = [[] for _ in functions]
        steps = list(zip(OUTPUT_NAMES, functions, rows, strict=False))

        def report() -> None:
            if count := len(rows[-1]):
                done = [found[:count] for found in rows]
                for found in rows:
                    found.clear()
                deliver(self.functions.read(done, count))

        due, shared = time.perf_counter() + REPORT_SECONDS, len(functions) > 1
        try:
            for x in vectors:
                for what, function, found in steps:  # Copied at once: it may reuse its output.
                    found.append(as_output(what, function(x.copy() if shared else x)))
                if time.perf_counter() > due:
                    report()
                    due = time.perf_counter() + REPORT_SECONDS
        finally:
            report()

    def close(self) -> None:
        pass


class BatchEvaluator(ValueSource):
    """The outputs of vectors: from the journal while it has any, and then from the caller."""

    def __init__(
        self, caller: Caller, journal: Journal | None = None, deadline: float = math.inf
    ) -> None:
        super().__init__(caller.functions)
        self.caller, self.journal, self._deadline = caller, journal, deadline
        self.is_plain = type(caller) is Caller and journal is None
        self.has_deadline = deadline < math.inf
        self._rate = 0.0  # vectors a second, in the last call
        self._has_advanced = False

    @property
    def is_late(self) -> bool:
        """Never before something new is evaluated, so that each call gets further than the last."""
        return self._has_advanced and time.perf_counter() >= self._deadline

    def check_clock(self) -> None:
        if self.is_late:
            raise Stopped("time")
        self._has_advanced = True

    def evaluate(self, vectors: Floats, deliver: Deliver) -> None:
        journal, done = self.journal, 0
        if journal:
            marks = checksums(vectors)
            for outputs in journal.replay(vectors, marks, self._compute_again):
                deliver(done, outputs)
                done += len(outputs.F)

        def record(outputs: Outputs) -> None:
            nonlocal done
            start, done = done, done + len(outputs.F)
            try:
                if journal:
                    journal.append(marks[start:done], outputs)
            finally:
                deliver(start, outputs)
            if done < len(vectors) and self.is_late:
                raise Stopped("time")

        while done < len(vectors):
            self.check_clock()
            started = time.perf_counter()
            piece = vectors[done : done + self._affordable(len(vectors), started)]
            self.caller.call(piece, record)
            self._rate = len(piece) / max(time.perf_counter() - started, 1e-9)

    def _affordable(self, count: int, now: float) -> int:
        """A call cannot be cut short, so it gets as many as should take half of the time left."""
        if not self.has_deadline or not self.caller.knows_function:
            return count
        return max(1, int(min(count, self._rate * (self._deadline - now) / 2)))

    def _compute_again(self, x: Floats) -> Outputs:
        found: list[Outputs] = []
        self.caller.call(x[None].copy(), found.append)
        return found[0]
