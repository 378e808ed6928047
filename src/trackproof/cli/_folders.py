"""Lets a command take several folders, so that one bad one does not lose the others."""

import glob
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from trackproof.errors import Exit, TrackproofError
from trackproof.safe_text import printable

_MARKS = ("report.pdf", "results.json", "journal.jsonl", "bagit.txt")


def expand(given: Sequence[Path]) -> list[Path]:
    """Each folder once. A folder of runs stands for them all."""
    found: dict[Path, Path] = {}
    for path in (match for each in given for match in _matches(each)):
        inside = [] if _is_document(path) else filter(_is_document, sorted(path.glob("*/")))
        for each in list(inside) or [path]:
            found.setdefault(each.resolve(), each)
    return list(found.values())


def _matches(path: Path) -> list[Path]:
    # Windows leaves `*` for the program to expand.
    names = [] if path.exists() else sorted(glob.glob(str(path)))  # noqa: PTH207
    return [Path(each) for each in names] or [path]


def _is_document(path: Path) -> bool:
    return any((path / name).is_file() for name in _MARKS)


class Round:
    """Goes through the folders, and keeps count of those that failed."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self._folders = folders
        self._failures: dict[Path, Exit] = {}

    @property
    def left(self) -> list[Path]:
        return [each for each in self._folders if each not in self._failures]

    def do(self, job: Callable[[Path], object]) -> None:
        for folder in self.left:
            try:
                job(folder)
            except (TrackproofError, OSError) as error:
                if len(self._folders) == 1:
                    raise
                print(f"Error: {error}", file=sys.stderr)
                status = error.status if isinstance(error, TrackproofError) else Exit.BAD_INPUT
                self._failures[folder] = status

    def finish(self, done: str) -> Exit:
        if len(self._folders) > 1:
            print(f"{len(self.left)} of {len(self._folders)} folders {done}.")
        for folder in self._failures:
            print(printable(f"NOT {done.upper()}: {folder}"))
        # Evidence that does not verify matters more than a slip in a name.
        return min(self._failures.values(), default=Exit.FINE)
