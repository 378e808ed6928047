"""Knows a kit file again, and its owner's changes to it, without keeping a copy of it."""

import codecs
import hashlib
import zlib
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cache
from pathlib import Path
from typing import Literal, Self

from pydantic import ValidationError

from trackproof.errors import InputError
from trackproof.evidence.manifest import Stored
from trackproof.evidence.os_clutter import is_litter
from trackproof.workspace import KIT_FOLDERS

KIT_RECORD = ".trackproof-kit.json"
RELEASES = Path(__file__).with_name("releases")
_MOST_LINES = 3000
"""A longer file is data, and its lines are not told apart."""


def plain(content: bytes) -> bytes:
    """Without what Windows, git or an editor may change unasked."""
    return content.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").rstrip(b"\n")


class Fingerprint(Stored):
    sha256: str
    lines: str = ""
    """Four hex digits for each line."""
    release: str = ""

    @classmethod
    def of(cls, content: bytes, release: str = "") -> Self:
        content = plain(content)
        lines = content.split(b"\n") if content.count(b"\n") < _MOST_LINES else []
        marks = "".join(f"{zlib.crc32(line) & 0xFFFF:04x}" for line in lines)
        return cls(sha256=hashlib.sha256(content).hexdigest(), lines=marks, release=release)

    @property
    def marks(self) -> list[str]:
        return [self.lines[at : at + 4] for at in range(0, len(self.lines), 4)]

    def distance(self, other: Self) -> int:
        """How many lines are in only one of the two."""
        ours, theirs = Counter(self.marks), Counter(other.marks)
        return (ours - theirs).total() + (theirs - ours).total()

    def changes_in(self, content: bytes) -> Iterator[str]:
        """What was done to this file to make `content`, line by line."""
        ours, theirs = self.marks, self.of(content).marks
        if not (ours and theirs):
            return
        lines = plain(content).decode(errors="replace").split("\n")
        for kind, start, end, first, last in SequenceMatcher(None, ours, theirs).get_opcodes():
            if kind != "equal":
                yield from (f"line {at + 1}: {lines[at].strip()}" for at in range(first, last))
            if (gone := (end - start) - (last - first)) > 0:
                yield f"after line {last}: {gone} removed"


class KitRecord(Stored):
    """What a release's kit held, or what `init` copied into a workspace."""

    format: Literal[1] = 1
    files: dict[str, Fingerprint] = {}
    """By path, with forward slashes."""

    @classmethod
    def of(cls, kit: Path, release: str) -> Self:
        files = kit_files(kit)
        return cls(
            files={name: Fingerprint.of(files[name].read_bytes(), release) for name in files}
        )

    @classmethod
    def read(cls, path: Path) -> Self:
        if not path.is_file():
            return cls()
        try:
            return cls.model_validate_json(plain(path.read_bytes()))
        except ValidationError as error:
            cure = "Upgrade trackproof if a later one wrote it. Otherwise delete it."
            raise InputError("cannot be read by this version", file=path, cure=cure) from error

    def as_bytes(self) -> bytes:
        return f"{self.model_dump_json(indent=1)}\n".encode()


@cache
def released() -> list[KitRecord]:
    return [KitRecord.read(path) for path in sorted(RELEASES.glob("*.json"))]


def kit_files(root: Path) -> dict[str, Path]:
    """The files of a kit, or of a workspace's copy of one, by their paths from its top."""
    paths = [root / "conftest.py", *(p for name in KIT_FOLDERS for p in (root / name).rglob("*"))]
    named = {path.relative_to(root).as_posix(): path for path in paths if path.is_file()}
    return {
        name: named[name]
        for name in sorted(named)
        if "/__pycache__/" not in name and "/." not in name and not is_litter(name)
    }
