"""register.jsonl, format 1: a line for each pack, which holds the hash of the line before."""

import datetime
import hashlib
import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from trackproof.errors import InputError, VerificationError
from trackproof.evidence.os_clutter import is_litter

REGISTER = "register.jsonl"
PACKS = "packs"
SEALS = "seals"
AUTHORITIES = "authorities"
CHECKS = "checks.jsonl"
INCOMING = ".incoming"
PENDING = f"{INCOMING}/pending.json"
"""The line that an `add` is about to register. It excuses that one pack from being unlisted."""
EMPTY_HEAD = "0" * 64
# The chain is over a line's very bytes, so there is only one way to write it.
_LINE = re.compile(
    rf'\{{"format": 1, "pack": "({PACKS}/[A-Za-z0-9][A-Za-z0-9_-]*)", "added": "([0-9T:+-]+)", '
    r'"pack_sha256": "([0-9a-f]{64})", "report_sha256": "([0-9a-f]{64})", '
    r'"summary_sha256": "([0-9a-f]{64})", "previous": "([0-9a-f]{64})"\}'
)


class Entry(NamedTuple):
    """It names no supplier and no verdict, so the whole register can go to any auditor."""

    pack: str
    added: str
    pack_sha256: str
    """Of the pack's tag manifest, which covers every other file in it."""
    report_sha256: str
    summary_sha256: str
    previous: str

    @property
    def added_at(self) -> datetime.datetime:
        try:
            return datetime.datetime.fromisoformat(self.added).astimezone()
        except (ValueError, OverflowError, OSError):  # an edited line, which then proves nothing
            return datetime.datetime.now().astimezone()

    def line(self) -> bytes:
        return json.dumps({"format": 1, **self._asdict()}).encode()


@dataclass
class Register:
    entries: list[Entry] = field(default_factory=list)
    heads: list[str] = field(default_factory=lambda: [EMPTY_HEAD])
    """Every head that it has had."""
    faults: list[str] = field(default_factory=list)
    content: bytes = b""

    @property
    def head(self) -> str:
        return self.heads[-1]


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def parse_entry(line: bytes) -> Entry | None:
    found = _LINE.fullmatch(line.decode("latin-1"))
    return Entry._make(found.groups()) if found else None


def read_register(archive: Path) -> Register:
    if not (archive / REGISTER).is_file():
        if (archive / PACKS).exists():
            return Register(faults=["is missing"])
        cure = (
            "Check --archive and, if it is on a shared disk, that the disk is connected. "
            "An archive is made by the first `trackproof archive add`."
        )
        raise InputError("there is no archive here", file=archive, cure=cure)
    register = Register(content=(archive / REGISTER).read_bytes())
    for number, line in enumerate(register.content.splitlines(), 1):
        if (entry := parse_entry(line)) is None:
            register.faults.append(f"line {number} is damaged, or from a later trackproof")
        else:
            register.entries.append(entry)
            if entry.previous != register.head:
                register.faults.append(
                    f"line {number} does not follow from the line before: "
                    "a line was changed, removed or moved"
                )
        register.heads.append(digest(line))
    return register


def packs_in(archive: Path) -> set[str]:
    """Those on the disk, whatever the register says."""
    names = os.listdir(archive / PACKS) if (archive / PACKS).is_dir() else []  # noqa: PTH208 (speed)
    return {f"{PACKS}/{name}" for name in names if not is_litter(name)}


def archive_around(path: Path) -> Path | None:
    """The archive or unpacked export, if this is one of its packs or inside one."""
    holders = (each.parent for each in path.resolve().parents if each.name == PACKS)
    return next((each for each in holders if (each / REGISTER).is_file()), None)


def read_sound_register(archive: Path) -> Register:
    register = read_register(archive)
    if register.faults:
        raise VerificationError(
            f"{archive / REGISTER}: {register.faults[0]}\n"
            "  Restore it from a backup, then run `trackproof archive verify`."
        )
    return register


def read_pending(archive: Path) -> Entry | None:
    try:
        return parse_entry((archive / PENDING).read_bytes())
    except FileNotFoundError:
        return None
