"""CPU time without Numba's share, since any run may be the first to need a kernel."""

import time
from collections.abc import Callable
from typing import Any

from numba.core import event


class _Compiling(event.Listener):
    """Adds up the time under Numba's re-entrant lock, which it holds to compile or load."""

    depth, seconds = 0, 0.0

    def on_start(self, started: Any) -> None:
        if not self.depth:
            self.seconds -= time.process_time()
        self.depth += 1

    def on_end(self, ended: Any) -> None:
        self.depth -= 1
        if not self.depth:
            self.seconds += time.process_time()


def timed[Outcome](action: Callable[[], Outcome]) -> tuple[Outcome, float]:
    """What the action returns, and its CPU seconds."""
    compiling, started = _Compiling(), time.process_time()
    with event.install_listener("numba:compiler_lock", compiling):
        outcome = action()
    return outcome, time.process_time() - started - compiling.seconds
