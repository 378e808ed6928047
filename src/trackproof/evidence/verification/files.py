"""Hashes what is in a folder, and compares it with what should be there."""

import hashlib
import os
import stat
import unicodedata
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from trackproof.evidence.manifest import sha256
from trackproof.evidence.os_clutter import is_litter
from trackproof.evidence.verification.findings import Problem

_THREADS = 4
_LARGEST_TEXT = 64 * 2**20


@dataclass
class Contents:
    """A folder's files, by their paths with forward slashes."""

    hashes: dict[str, str] = field(default_factory=dict)
    unusable: dict[str, str] = field(default_factory=dict)
    """Why each of these has no hash."""
    folder: Path | None = None

    def under(self, prefix: str) -> "Contents":
        def within(found: dict[str, str]) -> dict[str, str]:
            return {k.removeprefix(prefix): v for k, v in found.items() if k.startswith(prefix)}

        return Contents(
            within(self.hashes), within(self.unusable), self.folder and self.folder / prefix
        )


def survey(folder: Path) -> Contents:
    """Hash every file once. Links are not followed, and nothing but a plain file is opened."""
    contents = Contents(folder=folder)

    def take(name: str) -> None:
        try:
            if stat.S_ISREG((folder / name).lstat().st_mode):
                contents.hashes[name] = sha256(folder / name)
            else:
                contents.unusable[name] = "is a link or a device, not a plain file"
        except OSError as error:
            contents.unusable[name] = f"cannot be read: {error.strerror}"

    with ThreadPoolExecutor(_THREADS) as pool:
        list(pool.map(take, list(_names(folder, contents.unusable))))
    return contents


def _names(folder: Path, unusable: dict[str, str]) -> Iterator[str]:
    waiting = [""]
    while waiting:
        prefix = waiting.pop()
        try:
            with os.scandir(folder / prefix) as entries:
                for entry in entries:
                    if entry.is_dir(follow_symlinks=False):
                        waiting.append(f"{prefix}{entry.name}/")
                    else:
                        yield prefix + entry.name
        except OSError as error:
            unusable[prefix or "."] = f"cannot be read: {error.strerror}"


@dataclass
class Comparison:
    problems: list[Problem] = field(default_factory=list)
    litter: list[str] = field(default_factory=list)
    matched: dict[str, str] = field(default_factory=dict)


def compare(found: Contents, expected: Mapping[str, str], since: str) -> Comparison:
    # macOS may spell an accent as two characters where Windows wrote one.
    missing = {_composed(name): name for name in expected}
    result = Comparison()
    for name in sorted(found.hashes.keys() | found.unusable.keys()):
        listed = missing.pop(_composed(name), None)
        if listed is None and is_litter(name):
            result.litter.append(name)
        elif name in found.unusable:
            result.problems.append(Problem(name, found.unusable[name]))
        elif listed is None:
            result.problems.append(Problem(name, f"was added {since}"))
        elif found.hashes[name] != expected[listed]:
            hint = line_ending_hint(found.folder / name, expected[listed]) if found.folder else ""
            result.problems.append(Problem(name, f"was changed {since}{hint}"))
        else:
            result.matched[name] = expected[listed]
    result.problems += [Problem(name, "is missing") for name in missing.values()]
    return result


def line_ending_hint(path: Path, expected: str) -> str:
    """Some words to add, if other line endings would give the file its right hash."""
    with suppress(OSError):
        if path.stat().st_size <= _LARGEST_TEXT:
            unix = path.read_bytes().replace(b"\r\n", b"\n")
            forms = unix, unix.replace(b"\n", b"\r\n")
            if any(hashlib.sha256(each).hexdigest() == expected for each in forms):
                return (
                    ", but only in its line endings, as git's autocrlf or a copy in text mode does."
                    " Copy it again unconverted; in git, put `* -text` in .gitattributes"
                )
    return ""


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)
