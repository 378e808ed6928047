"""What can go wrong, sorted by whose fault it is, and the exit status that follows."""

from enum import IntEnum
from pathlib import Path


class Exit(IntEnum):
    FINE = 0
    FAILED = 1
    BAD_INPUT = 2
    INCOMPLETE = 3


class TrackproofError(Exception):
    """Shown to the user as a message, never as a traceback."""

    status = Exit.BAD_INPUT


class InputError(TrackproofError):
    """A mistake in a file, an argument or the set-up, with its place and its cure."""

    def __init__(
        self,
        problem: str,
        *,
        file: Path | str | None = None,
        place: str | None = None,
        cure: str | None = None,
    ) -> None:
        where = ", ".join(str(part) for part in (file, place) if part)
        message = f"{where}: {problem}" if where else problem
        super().__init__(f"{message}\n  {cure}" if cure else message)
        self.problem, self.file, self.place, self.cure = problem, file, place, cure


class VerificationError(TrackproofError):
    """Evidence is not what it claims to be."""

    status = Exit.FAILED


class BenchFault(TrackproofError):
    """The bench could not give a sound reading. The verdict is `error`, never `fail`."""

    status = Exit.INCOMPLETE


class NotTested(TrackproofError):
    """A role, an answer or an input that the test needs is absent."""

    status = Exit.INCOMPLETE


class NotApplicable(TrackproofError):
    """The test has nothing to check in this purchase, layout or table. The message says why."""
