"""Telling designs that fail from an outage, in which the function fails on every design."""

STREAK = 20  # After so many failures in a row, a vector that has succeeded is tried again.
FIRST_STREAK = 100  # So many failures end a run in which no vector has succeeded yet.
TRIES = 3  # of a vector that has succeeded, as a simulator may also fail at random


class OutageError(RuntimeError):
    """The function fails whatever it is given."""


def outage(finding: str, last: BaseException | None) -> OutageError:
    cause = f" The last error was {summary(last)}" if last else ""
    error = OutageError(
        f"The run was stopped, as this looks like an outage: {finding}. With a journal, the same "
        f"call resumes the run, and tries those vectors again.{cause}"
    )
    error.__cause__ = last
    return error


def summary(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error).rstrip('.')}."
