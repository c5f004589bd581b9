"""What Snakemake shows on the screen while it runs. Its own log file keeps every message."""

import logging
import signal
import threading
from types import FrameType


class Screen(logging.Filter):
    """Hides the messages that Snakemake has for each job, and its errors after Ctrl-C.

    Those errors would only say that the jobs were stopped.
    """

    def __init__(self, logger: logging.Logger) -> None:
        super().__init__()
        self.is_brief = False
        self.was_interrupted = False
        for handler in logger.handlers:
            is_stream = isinstance(handler, logging.StreamHandler)
            if is_stream and not isinstance(handler, logging.FileHandler):
                handler.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        return not self.was_interrupted and not (self.is_brief and record.levelno <= logging.INFO)

    def watch_for_interrupt(self) -> None:
        """Note a Ctrl-C before Snakemake gets it. One that the process ignores stays ignored."""

        def note(number: int, frame: FrameType | None) -> None:
            self.was_interrupted = True
            signal.default_int_handler(number, frame)

        is_main = threading.current_thread() is threading.main_thread()
        if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, note)
